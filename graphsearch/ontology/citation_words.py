"""The word lists of ``ontology/citations.toml``, which explains each, as sets and patterns."""

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.ontology.phrases import phrase_pattern
from graphsearch.ontology.word_lists import CONJUNCTIONS

_DATA = resources.read_toml("citations.toml")
_AUTHORSHIP = _DATA["authorship"]

AUTHOR_WORDS = frozenset(tokenizer.folded_tokens(_AUTHORSHIP["words"]))
NAME_JOINERS = frozenset(_AUTHORSHIP["joiners"].split()) | CONJUNCTIONS
NAME_PARTICLES = frozenset(_AUTHORSHIP["particles"].split())
OTHER_ROLES = phrase_pattern(_AUTHORSHIP["other_roles"])

CAPTIONS: dict[str, str] = {  # "volume", "issue" or "pages" for each folded caption
    caption: element
    for element, captions in _DATA["host"].items()
    for caption in tokenizer.folded_tokens(captions)
}

DOCTORAL, MASTERS, SCHOOL = (
    phrase_pattern(_DATA["thesis"][name]) for name in ("doctoral", "masters", "school")
)
THESIS = phrase_pattern(
    p for name in ("doctoral", "masters", "other") for p in _DATA["thesis"][name]
)

"""The language-specific words of ``ontology/words.toml``, ready to be matched."""

import re
from collections.abc import Iterable

from graphsearch import resources
from graphsearch.analysis import tokenizer

_DATA = resources.read_toml("words.toml")


def _set(name: str) -> frozenset[str]:
    return frozenset(tokenizer.folded_tokens(_DATA[name]))


def _pattern(phrases: Iterable[str]) -> re.Pattern[str]:
    """Finds the longest of the phrases in a ``text.key``."""
    endings: dict[str, list[str]] = {}
    for phrase in sorted(phrases, key=len, reverse=True):
        spelled = (
            re.escape(tokenizer.normalize(w)) + r"\w*" * w.endswith("*") for w in phrase.split()
        )
        pattern = " ".join(spelled)
        endings.setdefault(pattern[0], []).append(pattern[1:])
    # Branching on the first letter is several times faster than trying every phrase.
    branches = (f"{letter}(?:{'|'.join(rests)})" for letter, rests in endings.items())
    return re.compile(rf"\b(?:{'|'.join(branches)})\b")


ARTICLES = _set("articles")
CONJUNCTIONS = _set("conjunctions")
SMALL_WORDS = _set("small_words") | ARTICLES | CONJUNCTIONS
ALTERNATIVES = _set("alternatives")
FORMS = _set("forms")
EDITION_WORDS = _set("edition_words")
VOLUME_WORDS = _set("volume_words")
PART_WORDS = _set("part_words")
COLLECTION_WORDS = _set("collection_words")
COLLECTIVE_TITLES = frozenset(map(tokenizer.normalize, _DATA["collective_titles"]))
COMMON_TITLE_WORDS = _set("common_titles").union(*map(str.split, COLLECTIVE_TITLES), SMALL_WORDS)

NUMBERS: dict[str, str] = {
    word: digits for digits, words in _DATA["numbers"].items() for word in words.split()
}
ABBREVIATIONS: dict[str, str] = _DATA["abbreviations"]

RELATIONS = {name: _pattern(phrases) for name, phrases in _DATA["relations"].items()}
RDA_RELATIONS: dict[str, str] = {
    element: name
    for name, elements in _DATA["rda_elements"].items()
    for element in elements.split()
}
RESPONSIBILITY = {code: _pattern(phrases) for code, phrases in _DATA["responsibility"].items()}
MARKERS = {name: _pattern(phrases) for name, phrases in _DATA["markers"].items()}

ANY_RESPONSIBILITY = _pattern(p for phrases in _DATA["responsibility"].values() for p in phrases)
SEARCH = _DATA["search"]

ANY_RELATION = _pattern(phrase for phrases in _DATA["relations"].values() for phrase in phrases)


def relation(designator: str) -> str | None:
    """The relation that the longest known phrase in a designator names."""
    key = tokenizer.normalize(designator)
    found = [(len(m[0]), name) for name, phrases in RELATIONS.items() if (m := phrases.search(key))]
    return max(found)[1] if found else None

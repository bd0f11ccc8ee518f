"""The word lists of ``ontology/words.toml``, which explains each, as token sets and patterns."""

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.ontology.phrases import phrase_pattern

_DATA = resources.read_toml("words.toml")


def _tokens(name: str) -> frozenset[str]:
    return frozenset(tokenizer.folded_tokens(_DATA[name]))


ARTICLES = _tokens("articles")
CONJUNCTIONS = _tokens("conjunctions")
SMALL_WORDS = _tokens("small_words") | ARTICLES | CONJUNCTIONS
ALTERNATIVES = _tokens("alternatives")  # words that introduce an alternative title, such as "or"
FORMS = _tokens("forms")  # words for a form, such as "novel"
EDITION_WORDS = _tokens("edition_words")
VOLUME_WORDS = _tokens("volume_words")
SEASON_WORDS = _tokens("season_words")
SUPPLEMENT_WORDS = _tokens("supplement_words")
LEVEL_WORDS = _tokens("level_words")
CARRIER_WORDS = _tokens("carrier_words")
PUBLISHER_WORDS = _tokens("publisher_words")
PART_WORDS = _tokens("part_words")
COLLECTION_WORDS = _tokens("collection_words")
COLLECTIVE_TITLES = frozenset(map(tokenizer.normalize, _DATA["collective_titles"]))
COMMON_TITLE_WORDS = _tokens("common_titles").union(*map(str.split, COLLECTIVE_TITLES), SMALL_WORDS)

NUMBERS: dict[str, str] = {  # the digits for each number word
    word: digits for digits, words in _DATA["numbers"].items() for word in words.split()
}
ABBREVIATIONS: dict[str, str] = _DATA["abbreviations"]

RELATIONS = {name: phrase_pattern(phrases) for name, phrases in _DATA["relations"].items()}
RDA_RELATIONS: dict[str, str] = {  # the relation for each RDA element
    element: name
    for name, elements in _DATA["rda_elements"].items()
    for element in elements.split()
}
RESPONSIBILITY = {
    code: phrase_pattern(phrases) for code, phrases in _DATA["responsibility"].items()
}
MARKERS = {name: phrase_pattern(phrases) for name, phrases in _DATA["markers"].items()}

ANY_RESPONSIBILITY = phrase_pattern(
    p for phrases in _DATA["responsibility"].values() for p in phrases
)
SEARCH = _DATA["search"]
ANY_RELATION = phrase_pattern(
    phrase for phrases in _DATA["relations"].values() for phrase in phrases
)


def find_relation(designator: str) -> str | None:
    """Return the relation named by the longest known phrase in a relationship designator."""
    text = tokenizer.normalize(designator)
    hits = [(len(m[0]), name) for name, phrases in RELATIONS.items() if (m := phrases.search(text))]
    return max(hits)[1] if hits else None

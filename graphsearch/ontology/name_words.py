"""The words of ``ontology/names.toml``, by which personal names are compared."""

from graphsearch import resources

_DATA = resources.read_toml("names.toml")

HONORIFICS = frozenset(_DATA["honorifics"].split())
COMMON_SURNAMES = frozenset(_DATA["common_surnames"].split())
GENERATIONS: dict[str, str] = {  # the usual spelling of each suffix: "jr" for "junior"
    word: suffix for suffix, words in _DATA["generations"].items() for word in words.split()
}

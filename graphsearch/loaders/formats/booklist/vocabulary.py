"""Loads and normalizes the words for reading CSV lists of books (``ontology/booklist.toml``)."""

from graphsearch import resources
from graphsearch.analysis import tokenizer

_DATA = resources.read_toml("booklist.toml")


def _phrases(listed: str) -> list[str]:
    return [tokenizer.normalize(phrase) for phrase in listed.split(",")]


COLUMNS = {
    name.replace(" ", ""): (meaning, rank)
    for meaning, names in (_DATA["columns"] | _DATA["roles"]).items()
    for rank, name in enumerate(_phrases(names))
}
"""The meaning of each column name, and its priority (0 first) among names of the same meaning."""
ROLES: tuple[str, ...] = tuple(_DATA["roles"])  # the relator codes that have a column
FORMATS = [  # words of the format column, with the leader/06 and the 007 that they imply
    (_phrases(entry["words"]), entry["type"], entry["carrier"]) for entry in _DATA["formats"]
]

NOBODY = frozenset(_phrases(_DATA["names"]["nobody"]))  # placeholders such as "anonymous"
BODY_WORDS = frozenset(_phrases(_DATA["names"]["bodies"]))  # these mark a corporate body
PREFIXES = frozenset(_phrases(_DATA["names"]["prefixes"]))  # always begin a surname: Le Guin
PARTICLES = frozenset(_phrases(_DATA["names"]["particles"])) | PREFIXES  # such as van and de
SUFFIXES = frozenset(_phrases(_DATA["names"]["suffixes"]))  # such as Jr.

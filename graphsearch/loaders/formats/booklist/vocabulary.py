"""Loads and normalizes the words for reading lists of books (``ontology/booklist.toml``)."""

from collections.abc import Iterable
from typing import NamedTuple

from graphsearch import resources
from graphsearch.analysis import tokenizer

_DATA = resources.read_toml("booklist.toml")

Columns = dict[str, tuple[str, int]]
"""The meaning of each column name, and its priority (0 first) among names of the same meaning."""


class Format(NamedTuple):
    """Words of the format column, and what they imply for a record."""

    words: tuple[str, ...] = ()
    type: str = "a"  # leader/06
    level: str = "m"  # leader/07
    carrier: str = ""  # the 007
    field: str = ""  # a further field, with $ before its subfield codes


def has_phrase(text: str, phrases: Iterable[str]) -> bool:
    """Return whether normalized text contains one of the phrases as whole words."""
    padded = f" {text} "
    return any(f" {phrase} " in padded for phrase in phrases)


def _phrases(listed: str) -> tuple[str, ...]:
    return tuple(tokenizer.normalize(phrase) for phrase in listed.split(","))


def _columns(names_by_meaning: dict[str, str], first_rank: int = 0) -> Columns:
    return {
        name.replace(" ", ""): (meaning, rank)
        for meaning, names in names_by_meaning.items()
        for rank, name in enumerate(_phrases(names), first_rank)
    }


IDENTIFYING_COLUMNS = _columns(_DATA["columns"] | _DATA["roles"])
IDENTIFYING_TYPES = {code: _phrases(words) for code, words in _DATA["identity"]["types"].items()}
IDENTIFYING_BODY_WORDS = frozenset(_phrases(_DATA["identity"]["bodies"]))

COLUMNS = _columns(_DATA["more_columns"], len(IDENTIFYING_COLUMNS)) | IDENTIFYING_COLUMNS
ROLES: tuple[str, ...] = tuple(_DATA["roles"])  # the relator codes that have a column
COPY_IDS = frozenset(_phrases(_DATA["rows"]["copy_ids"]))  # id columns that number copies
TOTALS = frozenset(_phrases(_DATA["rows"]["totals"]))  # labels of a row of totals
COUNTED = frozenset(_phrases(_DATA["rows"]["counted"]))  # what such a label may add

FORMATS = [Format(**entry | {"words": _phrases(entry["words"])}) for entry in _DATA["formats"]]
BRACKETS = {place: _phrases(words) for place, words in _DATA["brackets"].items()}
MEDIA = frozenset(BRACKETS.pop("medium"))

NOBODY = frozenset(_phrases(_DATA["names"]["nobody"]))  # placeholders such as "anonymous"
BODY_WORDS = frozenset(_phrases(_DATA["names"]["bodies"]))  # these mark a corporate body
BODY_ENDINGS = frozenset(_phrases(_DATA["names"]["body_endings"]))  # these are surnames too
BODY_PHRASES = _phrases(_DATA["names"]["body_phrases"])
PREFIXES = frozenset(_phrases(_DATA["names"]["prefixes"]))  # always begin a surname: Le Guin
PARTICLES = frozenset(_phrases(_DATA["names"]["particles"])) | PREFIXES  # such as van and de
SUFFIXES = frozenset(_phrases(_DATA["names"]["suffixes"]))  # such as Jr.

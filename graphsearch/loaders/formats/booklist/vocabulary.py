"""The words of ``ontology/booklist.toml``, as ``text.key`` spells them."""

import tomllib

from graphsearch import resources
from graphsearch.analysis import tokenizer

_DATA = tomllib.loads((resources.ONTOLOGY / "booklist.toml").read_text(encoding="utf-8"))


def _keys(listed: str) -> list[str]:
    return [tokenizer.normalize(phrase) for phrase in listed.split(",")]


COLUMNS = {
    name.replace(" ", ""): (meaning, rank)
    for meaning, names in (_DATA["columns"] | _DATA["roles"]).items()
    for rank, name in enumerate(_keys(names))
}
"""What a column means, and its rank among those that mean the same."""
ROLES: tuple[str, ...] = tuple(_DATA["roles"])
FORMATS = [
    (frozenset(_keys(entry["words"])), entry["type"], entry["carrier"])
    for entry in _DATA["formats"]
]
LOCALES: list[str] = _DATA["locales"].split()

NOBODY = frozenset(_keys(_DATA["names"]["nobody"]))
BODY_WORDS = frozenset(_keys(_DATA["names"]["bodies"]))
PREFIXES = frozenset(_keys(_DATA["names"]["prefixes"]))
PARTICLES = frozenset(_keys(_DATA["names"]["particles"])) | PREFIXES
SUFFIXES = frozenset(_keys(_DATA["names"]["suffixes"]))

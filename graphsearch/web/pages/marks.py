"""The entities that a reader has chosen or rejected."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated, Literal, Self, cast

from flask import Response, g
from msgspec import Meta

from graphsearch.model import Node
from graphsearch.ontology.terms import LEVELS
from graphsearch.web.http.context import catalog
from graphsearch.web.http.cookies import Cookie

MAX_MARKS = 100
Mark = Literal["chosen", "rejected"]

_Stored = list[tuple[str, Mark]]
_COOKIE = Cookie(
    "chosen", cast(type[_Stored], Annotated[_Stored, Meta(max_length=MAX_MARKS)]), timedelta(90)
)
_UNIT_TYPES = {level.key for level in LEVELS}


def is_unit(node: Node) -> bool:
    """Only a work, a version or an edition can be cited, or have others like it."""
    return node["type"] in _UNIT_TYPES


@dataclass
class Marks:
    """The cookie holds IRIs without their base, so that a list outlives a change of address."""

    base: str
    by_iri: dict[str, Mark]
    """In the order of marking. What was merged stands under its present IRI."""
    nodes: dict[str, Node]
    """Of those that the catalogue still has. The others are kept: a load may bring them back."""
    was_damaged: bool = False

    @classmethod
    def read(cls) -> Self:
        stored, base = _COOKIE.read(), catalog().info()["base_iri"]
        marked = {(base + key[1:] if key[:1] == "/" else key): mark for key, mark in stored or ()}
        found = catalog().nodes(marked)
        by_iri = {found[iri]["id"] if iri in found else iri: mark for iri, mark in marked.items()}
        return cls(base, by_iri, {node["id"]: node for node in found.values()}, stored is None)

    def write(self, response: Response) -> None:
        _COOKIE.write(response, self._stored())

    def of(self, iri: str) -> Mark | None:
        return self.by_iri.get(iri)

    def listed(self, mark: Mark) -> list[Node]:
        return [self.nodes[i] for i, its in self.by_iri.items() if its == mark and i in self.nodes]

    def units(self, mark: Mark) -> tuple[str, ...]:
        return tuple(node["id"] for node in self.listed(mark) if is_unit(node))

    @property
    def gone(self) -> list[str]:
        return [iri for iri in self.by_iri if iri not in self.nodes]

    def add(self, iri: str, mark: Mark) -> bool:
        """False, and nothing changes, if there is no room."""
        before, self.by_iri = self.by_iri, self.by_iri | {iri: mark}
        if len(self.by_iri) <= MAX_MARKS and _COOKIE.holds(self._stored()):
            return True
        self.by_iri = before
        return False

    def remove(self, *iris: str) -> None:
        self.by_iri = {iri: mark for iri, mark in self.by_iri.items() if iri not in iris}

    def _stored(self) -> _Stored:
        return [
            (f"/{iri.removeprefix(self.base)}" if iri.startswith(self.base) else iri, mark)
            for iri, mark in self.by_iri.items()
        ]


def marks() -> Marks:
    """This request's, read once."""
    if "marks" not in g:
        g.marks = Marks.read()
    read: Marks = g.marks
    return read

"""Why a unit is a result: its answer told in words, and laid out for the template to draw.

The drawing is an indented tree with a row for each node, so no two labels can overlap.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from graphsearch.analysis import tokenizer
from graphsearch.model import Answer, Node
from graphsearch.ontology import terms
from graphsearch.ontology.roles import ROLES_BY_IRI
from graphsearch.ontology.terms import FRBR
from graphsearch.render.graph_layout import shorten
from graphsearch.render.wording import kind_label

ROW = 40
_INDENT, _MARGIN, _DOT = 18, 8, 26
_LONGEST = 42
"""Ems. On a narrow screen the style sheet fades out what does not fit."""

_DONE_BY = {
    "aut": "written",
    "com": "compiled",
    "cmp": "composed",
    "drt": "directed",
    "pro": "produced",
    "isb": "issued",
    "spn": "sponsored",
    "rev": "reviewed",
    "trl": "translated",
    "nrt": "narrated",
    "act": "acted",
    "abr": "abridged",
    "adp": "adapted",
    "arr": "arranged",
    "cnd": "conducted",
    "prf": "performed",
    "sng": "sung",
    "pre": "presented",
    "edt": "edited",
    "ill": "illustrated",
    "aui": "introduced",
    "bjd": "designed",
    "pbl": "published",
    "prt": "printed",
}
_ON_THE_WAY: dict[str, str] = {
    FRBR.realized_through: "in a version",
    FRBR.embodied_in: "in an edition",
}
_AT_THE_END: dict[str, str] = {
    FRBR.realized_through: "in the version",
    FRBR.embodied_in: "in the edition",
}


@dataclass(frozen=True)
class Step:
    """A node, how it is reached from its parent, and what lies beyond it."""

    node: Node
    link: str
    is_inverse: bool
    words: list[str]
    onward: list["Step"]

    @property
    def unseen(self) -> list[str]:
        """The words that it holds elsewhere than in its label."""
        label = tokenizer.normalize(self.node["label"])
        return [word for word in self.words if tokenizer.normalize(word) not in label]

    @property
    def relation(self) -> str:
        if not self.link:
            return ""
        if not self.is_inverse and self.link in _AT_THE_END:
            return _AT_THE_END[self.link]
        if not self.is_inverse and (role := ROLES_BY_IRI.get(self.link)):
            done = _DONE_BY.get(role.code)
            return f"{done} by" if done else f"with the {role.label}"
        label = terms.label(self.link) or _local_name(self.link)
        if not self.is_inverse:
            return label
        if label.endswith(" by") and terms.label(self.link, inverse=True) in ("", f"{label} of"):
            return f"who {label.removesuffix(' by')}"
        return terms.label(self.link, inverse=True) or f"reached by “{label}” from"


class Phrase(NamedTuple):
    words: str
    step: Step


class Row(NamedTuple):
    step: Step
    x: int
    y: int
    """Of the node's dot."""
    line: str
    """The SVG path from the parent's dot; empty at the root."""

    @property
    def label(self) -> str:
        return shorten(self.step.node["label"], _LONGEST)

    @property
    def caption(self) -> str:
        return self.step.relation or kind_label(self.step.node["type"]).lower()

    @property
    def matched(self) -> str:
        return shorten(", ".join(self.step.words), _LONGEST / 2)


class Explanation:
    """An answer, read from the unit if it is part of it."""

    def __init__(self, answer: Answer, unit: str) -> None:
        self._answer, self._unit = answer, unit
        self._nodes = {node["id"]: node for node in answer["entities"]}
        self._neighbours: dict[str, list[tuple[str, str, bool]]] = defaultdict(list)
        for subject, link, target in answer["edges"]:
            self._neighbours[subject].append((target, link, False))
            self._neighbours[target].append((subject, link, True))

    @cached_property
    def roots(self) -> list[Step]:
        """One, unless a plug-in's answer is in pieces."""
        seen: set[str] = set()
        starts = sorted(self._nodes, key=lambda iri: iri != self._unit)
        return [self._step(iri, "", False, seen) for iri in starts if iri not in seen]

    @property
    def clauses(self) -> list[list[Phrase]]:
        """Each way from the unit to a word: "adaptation of X, translated by Y"."""
        found = []
        for root in self.roots:
            ways = [way for step in root.onward for way in _ways(step, "")]
            if root.node["id"] != self._unit:
                through = Phrase(f"through the {kind_label(root.node['type']).lower()}", root)
                ways = [[through, *(ways[0] if ways else [])], *ways[1:]]
            found += ways
        return found

    @cached_property
    def rows(self) -> list[Row]:
        rows: list[Row] = []

        def place(step: Step, parent: Row | None) -> None:
            x, y = parent.x + _INDENT if parent else _MARGIN, len(rows) * ROW + _DOT
            rows.append(row := Row(step, x, y, f"M{parent.x} {parent.y}V{y}H{x}" if parent else ""))
            for following in step.onward:
                place(following, row)

        for root in self.roots:
            place(root, None)
        return rows

    @property
    def height(self) -> int:
        return len(self.rows) * ROW

    def _step(self, iri: str, link: str, is_inverse: bool, seen: set[str]) -> Step:
        seen.add(iri)
        words = [word for word, holder in self._answer["matches"].items() if holder == iri]
        onward = [self._step(*way, seen) for way in self._neighbours[iri] if way[0] not in seen]
        onward.sort(key=lambda step: bool(step.onward))
        return Step(self._nodes[iri], link, is_inverse, words, onward)


def _ways(step: Step, lead: str) -> Iterator[list[Phrase]]:
    """A version or an edition that only leads on is not named: "in a version narrated by X"."""
    if step.onward and not step.words and not step.is_inverse and step.link in _ON_THE_WAY:
        for following in step.onward:
            is_folded_too = not following.is_inverse and following.link in _ON_THE_WAY
            yield from _ways(following, "" if is_folded_too else f"{_ON_THE_WAY[step.link]} ")
        return
    own = Phrase(lead + step.relation, step)
    ways = [way for following in step.onward for way in _ways(following, "")]
    joined = [phrase for way in ways[1:] for phrase in [_also(way[0]), *way[1:]]]
    yield [own, *(ways[0] if ways else []), *joined]


def _also(phrase: Phrase) -> Phrase:
    return phrase._replace(words=f"and {phrase.words}")


def _local_name(iri: str) -> str:
    """For a property of another vocabulary: ``…/broaderTransitive`` is "broader transitive"."""
    name = re.split(r"[/#:]", iri.rstrip("/#"))[-1]
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()

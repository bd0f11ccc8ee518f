"""Explains why an entity is a search result, in words and as a drawing.

A result's ``answer`` is the small graph that connects it to the entities in which the query's words
matched. It is drawn as an indented tree with a row for each node, so that no labels can overlap.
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
from graphsearch.render.svg_text import shorten
from graphsearch.render.wording import kind_label

_ROW_HEIGHT, _INDENT, _MARGIN, _DOT_Y = 40, 18, 8, 26
_MAX_LABEL_EMS = 42  # on a narrow screen the style sheet fades out what does not fit

# By MARC relator code, the verb in "translated by".
_ROLE_VERBS = {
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
# The text for a link to an expression or manifestation that is left unnamed, or that is named.
_IN_UNNAMED: dict[str, str] = {
    FRBR.realized_through: "in a version",
    FRBR.embodied_in: "in an edition",
}
_IN_NAMED: dict[str, str] = {
    FRBR.realized_through: "in the version",
    FRBR.embodied_in: "in the edition",
}


@dataclass(frozen=True)
class Step:
    """A node of the answer's tree, with the link by which it is reached from its parent."""

    node: Node
    link: str  # the property's IRI; empty at the root
    is_inverse: bool  # whether the link points from this node to the parent
    words: list[str]  # the query words that matched this node
    children: list["Step"]

    @property
    def words_outside_label(self) -> list[str]:
        """The query words that matched the node somewhere other than in its label."""
        label = tokenizer.normalize(self.node["label"])
        return [word for word in self.words if tokenizer.normalize(word) not in label]

    @property
    def relation(self) -> str:
        """The link from the parent in words, such as "translated by"; empty at the root."""
        if not self.link:
            return ""
        if not self.is_inverse and self.link in _IN_NAMED:
            return _IN_NAMED[self.link]
        if not self.is_inverse and (role := ROLES_BY_IRI.get(self.link)):
            verb = _ROLE_VERBS.get(role.code)
            return f"{verb} by" if verb else f"with the {role.label}"
        label = terms.label(self.link) or _local_name(self.link)
        if not self.is_inverse:
            return label
        if label.endswith(" by") and terms.label(self.link, inverse=True) in ("", f"{label} of"):
            return f"who {label.removesuffix(' by')}"
        return terms.label(self.link, inverse=True) or f"reached by “{label}” from"


class Phrase(NamedTuple):
    """A part of a clause: a text such as "translated by", and the node that it introduces."""

    text: str
    step: Step


class Row(NamedTuple):
    """A row of the drawing, with the position of its node's dot."""

    step: Step
    x: int
    y: int
    line: str  # the SVG path from the parent's dot; empty at the root

    @property
    def label(self) -> str:
        return shorten(self.step.node["label"], _MAX_LABEL_EMS)

    @property
    def caption(self) -> str:
        return self.step.relation or kind_label(self.step.node["type"]).lower()

    @property
    def matched_words(self) -> str:
        return shorten(", ".join(self.step.words), _MAX_LABEL_EMS / 2)


class Explanation:
    """An answer as a tree, rooted at the result (the IRI ``unit``) if the answer includes it."""

    def __init__(self, answer: Answer, unit: str) -> None:
        self._answer, self._unit = answer, unit
        self._nodes = {node["id"]: node for node in answer["entities"]}
        self._neighbours: dict[str, list[tuple[str, str, bool]]] = defaultdict(list)
        for subject, link, target in answer["edges"]:
            self._neighbours[subject].append((target, link, False))
            self._neighbours[target].append((subject, link, True))

    @cached_property
    def roots(self) -> list[Step]:
        """The trees: one, unless a plug-in ranker's answer is disconnected."""
        seen: set[str] = set()
        starts = sorted(self._nodes, key=lambda iri: iri != self._unit)
        return [self._build_step(iri, "", False, seen) for iri in starts if iri not in seen]

    @property
    def clauses(self) -> list[list[Phrase]]:
        """A clause for each path from the result to a word: "adaptation of X, translated by Y"."""
        all_clauses = []
        for root in self.roots:
            clauses = [clause for step in root.children for clause in _clauses(step, "")]
            if root.node["id"] != self._unit:
                through = Phrase(f"through the {kind_label(root.node['type']).lower()}", root)
                clauses = [[through, *(clauses[0] if clauses else [])], *clauses[1:]]
            all_clauses += clauses
        return all_clauses

    @cached_property
    def rows(self) -> list[Row]:
        rows: list[Row] = []

        def place(step: Step, parent: Row | None) -> None:
            x, y = parent.x + _INDENT if parent else _MARGIN, len(rows) * _ROW_HEIGHT + _DOT_Y
            rows.append(row := Row(step, x, y, f"M{parent.x} {parent.y}V{y}H{x}" if parent else ""))
            for child in step.children:
                place(child, row)

        for root in self.roots:
            place(root, None)
        return rows

    @property
    def height(self) -> int:
        return len(self.rows) * _ROW_HEIGHT

    def _build_step(self, iri: str, link: str, is_inverse: bool, seen: set[str]) -> Step:
        seen.add(iri)
        words = [word for word, match_iri in self._answer["matches"].items() if match_iri == iri]
        children = [
            self._build_step(*edge, seen) for edge in self._neighbours[iri] if edge[0] not in seen
        ]
        children.sort(key=lambda step: bool(step.children))
        return Step(self._nodes[iri], link, is_inverse, words, children)


def _clauses(step: Step, prefix: str) -> Iterator[list[Phrase]]:
    """Yield a step's clauses. An expression or manifestation merely passed through is unnamed."""
    if step.children and not step.words and not step.is_inverse and step.link in _IN_UNNAMED:
        for child in step.children:
            is_unnamed_too = not child.is_inverse and child.link in _IN_UNNAMED
            yield from _clauses(child, "" if is_unnamed_too else f"{_IN_UNNAMED[step.link]} ")
        return
    first = Phrase(prefix + step.relation, step)
    clauses = [clause for child in step.children for clause in _clauses(child, "")]
    joined = [phrase for clause in clauses[1:] for phrase in [_with_and(clause[0]), *clause[1:]]]
    yield [first, *(clauses[0] if clauses else []), *joined]


def _with_and(phrase: Phrase) -> Phrase:
    return phrase._replace(text=f"and {phrase.text}")


def _local_name(iri: str) -> str:
    """Name an unknown property by its IRI: ``…/broaderTransitive`` is "broader transitive"."""
    name = re.split(r"[/#:]", iri.rstrip("/#"))[-1]
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", name).lower()

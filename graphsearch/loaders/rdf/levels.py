"""Links the works, expressions, manifestations and items of an RDF graph to each other.

A branch is a complete path from a work through an expression to a manifestation. Where a source
skips a level, a placeholder entity is *supplied*, so that every entity lies on a branch.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from graphsearch.loaders.rdf.kinds import DOWNWARD_LINKS, WORKS, NodeKinds
from graphsearch.loaders.rdf.statements import Statement
from graphsearch.ontology.iris import mint_path
from graphsearch.ontology.terms import FRBR, LEVELS, Iri, Kind

LINKS: dict[tuple[Kind | None, Kind | None], Iri] = {
    (Kind.WORK, Kind.EXPRESSION): FRBR.realized_through,
    (Kind.EXPRESSION, Kind.MANIFESTATION): FRBR.embodied_in,
    (Kind.MANIFESTATION, Kind.ITEM): FRBR.exemplified_by,
}


class LevelLinks:
    """The links between FRBR levels, in both directions, including those of supplied entities."""

    def __init__(self, kinds: NodeKinds, base: str) -> None:
        self._kinds, self._base = kinds, base
        self._below: dict[str, dict[str, None]] = defaultdict(dict)
        self._above: dict[str, dict[str, None]] = defaultdict(dict)
        self.supplied: dict[str, str] = {}
        """Each supplied entity, with the entity from which it takes its label."""

    def connect(self, statements: list[Statement], version: Callable[[str], str]) -> None:
        """Build the links. Editions with equal ``version`` keys share a supplied expression."""
        shortcuts, derived = [], []  # work-manifestation and expression-expression pairs
        for upper, meaning, lower, _ in statements:
            if meaning in DOWNWARD_LINKS and type(lower) is Iri:
                ends = self._kinds.get(upper), self._kinds.get(lower)
                if ends in LINKS:
                    self._link(upper, lower)
                elif ends == (Kind.WORK, Kind.MANIFESTATION):
                    shortcuts.append((upper, lower))
                elif ends == (Kind.EXPRESSION, Kind.EXPRESSION):
                    derived.append((upper, lower))
        self._inherit_links(derived, self._above, lambda lower, upper: self._link(upper, lower))
        wholes = [
            (whole, part)
            for part, meaning, whole, _ in statements
            if meaning == "part_of"
            and self._kinds.get(part) == self._kinds.get(whole) == Kind.EXPRESSION
        ]
        self._inherit_links(wholes, self._below, self._link)
        for work, manifestation in shortcuts:
            if not any(work in self._above[parent] for parent in self._above[manifestation]):
                key = work, version(manifestation)
                expression = self._supply(Kind.EXPRESSION, manifestation, *key)
                self._link(work, expression)
                self._link(expression, manifestation)
        self._supply_missing()

    def links(self) -> Iterator[tuple[str, Iri, str]]:
        """Yield each link as a triple, from the higher level to the lower."""
        for upper, lowers in self._below.items():
            for lower in lowers:
                yield upper, LINKS[self._kinds[upper], self._kinds[lower]], lower

    def at_level(self, level: Kind, node: str) -> list[str]:
        """Return the entities of a level on the node's branches. A cited work has only itself."""
        kind = self._kinds.get(node)
        if kind == level or (kind in WORKS and level == Kind.WORK):
            return [node]
        if kind is None or kind not in LEVELS:
            return []
        adjacent = (self._below if level > kind else self._above).get(node, ())
        return list(dict.fromkeys(end for other in adjacent for end in self.at_level(level, other)))

    def _link(self, upper: str, lower: str) -> None:
        self._below[upper][lower] = self._above[lower][upper] = None

    def _inherit_links(
        self,
        pairs: Iterable[tuple[str, str]],
        links: dict[str, dict[str, None]],
        link: Callable[[str, str], None],
    ) -> None:
        """For each (parent, child) pair, give a child without links those of its parent."""
        children = defaultdict(list)
        for parent, child in pairs:
            if not links[child]:
                children[parent].append(child)
        parents = [parent for parent in children if links[parent]]
        for parent in parents:
            for child in children.pop(parent, ()):
                for other in list(links[parent]):
                    link(child, other)
                parents.append(child)

    def _supply_missing(self) -> None:
        for kind, missing in ((Kind.MANIFESTATION, Kind.EXPRESSION), (Kind.EXPRESSION, Kind.WORK)):
            for node in self._unlinked(kind, self._above):
                self._link(self._supply(missing, node, node), node)
        for kind, missing in ((Kind.WORK, Kind.EXPRESSION), (Kind.EXPRESSION, Kind.MANIFESTATION)):
            for node in self._unlinked(kind, self._below):
                self._link(node, self._supply(missing, node, node))

    def _unlinked(self, kind: Kind, links: dict[str, dict[str, None]]) -> list[str]:
        return [node for node, k in self._kinds.items() if k == kind and not links.get(node)]

    def _supply(self, kind: Kind, label_source: str, *key: str) -> Iri:
        """Create the placeholder that ``key`` identifies, to be labelled as ``label_source``."""
        paths = (part.removeprefix(self._base) for part in key)
        iri = Iri(self._base + mint_path(kind.key, "supplied", *paths))
        self._kinds[iri] = kind
        self.supplied.setdefault(iri, label_source)
        return iri

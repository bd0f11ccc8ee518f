"""The part of the link graph around one entity, cut to what a reader can take in."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.index.arrays import Ints, run_starts
from graphsearch.index.entities import Entities
from graphsearch.index.links import LinkGraph
from graphsearch.model import Edge, FoldedLinks, Graph, GraphNode
from graphsearch.model.browsing import MAX_EXPANSIONS
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.terms import LEVELS, Kind

MAX_NEIGHBOURS = 16
MAX_ONWARD = 16
"""Links that lead on from the neighbours, in all."""
MAX_ONWARD_EACH = 3
MAX_EXPANDED_BY = 12
"""Links that one expansion adds."""

Pairs = list[tuple[int, int]]
"""The links that are shown, each from the end at which it was reached."""

# The versions and editions of a work mostly have its title. These tell them apart.
_TELLING_FACETS = {
    Kind.EXPRESSION: ("language", "content"),
    Kind.MANIFESTATION: ("year", "carrier"),
}


@dataclass(frozen=True)
class Neighbourhood:
    entities: Entities
    links: LinkGraph
    columns: FacetColumns

    def around(self, centre: int, expand: Sequence[str] = ()) -> Graph:
        """The centre's neighbours, one step more along its branches, and then the expansions.

        An expansion of something that is not in the graph by its turn is passed over.
        """
        if len(expand) > MAX_EXPANSIONS:
            raise RequestError(f"expand may be given at most {MAX_EXPANSIONS} times")
        pairs, opened, expanded = self._first_steps(centre), [centre], []
        for value in expand:
            shown = {self.entities.iris[end]: end for end in (centre, *(b for _, b in pairs))}
            if (entity := shown.get(value.partition(" ")[0])) is None:
                continue
            rest = self._unshown(entity, pairs)
            if " " in value:
                wanted = [r for r in self._relations(rest) if self._group(entity, r) == value]
                rest = rest[np.isin(self._relation_of(rest), wanted)]
            if len(rest):
                pairs += ((entity, other) for other in self._choose(rest, MAX_EXPANDED_BY))
                opened.append(entity)
                expanded.append(value)

        links_shown = Counter([centre, *(end for pair in pairs for end in pair)])
        links_shown[centre] -= 1
        nodes = [self._node(entity, links) for entity, links in links_shown.items()]
        return Graph(
            nodes=nodes,
            edges=[self._edge(*pair) for pair in pairs],
            omitted=nodes[0]["more"],
            reached_from=[self.entities.iris[start] for start, _ in pairs],
            groups=[group for one in dict.fromkeys(opened) for group in self._folded(one, pairs)],
            expanded=expanded,
        )

    def _first_steps(self, centre: int) -> Pairs:
        kind = self.entities.kind
        neighbours = self._choose(self._links_of(centre, apart_from=[]), MAX_NEIGHBOURS)
        onward = [n for n in neighbours if kind(n) in LEVELS and kind(n) != kind(centre)]
        each = min(MAX_ONWARD // max(len(onward), 1), MAX_ONWARD_EACH)
        pairs = [(centre, neighbour) for neighbour in neighbours]
        for neighbour in onward:
            further = self._links_of(neighbour, apart_from=[centre, *neighbours])
            pairs += ((neighbour, other) for other in self._choose(further, each))
        return pairs

    def _links_of(self, entity: int, apart_from: list[int]) -> Ints:
        """Their positions in the link graph."""
        own = np.arange(self.links.offsets[entity], self.links.offsets[entity + 1])
        return own[~np.isin(self.links.targets[own], apart_from)]

    def _unshown(self, entity: int, pairs: Pairs) -> Ints:
        return self._links_of(entity, [end for pair in pairs if entity in pair for end in pair])

    def _relation_of(self, positions: Ints) -> Ints:
        """A property and a direction, as one number."""
        return 2 * self.links.properties[positions] + self.links.forward[positions]

    def _relations(self, positions: Ints) -> Counter[int]:
        relations, counts = np.unique(self._relation_of(positions), return_counts=True)
        return Counter(dict(zip(relations.tolist(), counts.tolist(), strict=True)))

    def _group(self, entity: int, relation: int) -> str:
        link = self.links.property_iris[relation // 2]
        return f"{self.entities.iris[entity]} {'' if relation % 2 else '^'}{link}"

    def _folded(self, entity: int, pairs: Pairs) -> Iterator[FoldedLinks]:
        for relation, count in self._relations(self._unshown(entity, pairs)).most_common():
            yield FoldedLinks(
                node=self.entities.iris[entity],
                property=self.links.property_iris[relation // 2],
                inverse=not relation % 2,
                count=count,
                expand=self._group(entity, relation),
            )

    def _choose(self, positions: Ints, limit: int) -> list[int]:
        """Each relationship takes its turn, so that a thousand works do not crowd out one author.

        Within a relationship, the most published go first.
        """
        targets, relations = self.links.targets[positions], self._relation_of(positions)
        order = np.lexsort((-self.entities.editions[targets], relations))
        targets, kinds = targets[order], self.entities.kinds[targets[order]]
        turns = _places_in_runs(relations[order])
        # Versions and editions are what a catalogue is for: they go two at a time.
        turns[(kinds == Kind.EXPRESSION) | (kinds == Kind.MANIFESTATION)] //= 2
        chosen = np.sort(np.argsort(turns, kind="stable")[:limit])
        found: list[int] = targets[chosen].tolist()
        return found

    def _node(self, entity: int, links_shown: int) -> GraphNode:
        more = len(self.links.neighbours(entity)) - links_shown
        return GraphNode(**self.entities.node(entity), note=self._note(entity), more=more)

    def _note(self, entity: int) -> str:
        kind, values = self.entities.kind(entity), self.columns.by_entity[entity].tolist()
        if kind == Kind.WORK:
            return str(self.entities.year(entity) or "")
        stretches = [self.columns.of_facet(FACETS[name]) for name in _TELLING_FACETS.get(kind, ())]
        return ", ".join(self.columns.labels[v] for s in stretches for v in values if v in s)

    def _edge(self, one: int, other: int) -> Edge:
        subject, link, target = self.links.triple(one, other)
        return self.entities.iris[subject], link, self.entities.iris[target]


def _places_in_runs(values: Ints) -> Ints:
    """For 5 5 5 8 8, it is 0 1 2 0 1."""
    places = np.arange(len(values))
    return places - np.maximum.accumulate(np.where(run_starts(values), places, 0))

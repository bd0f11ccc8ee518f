"""Selects the part of the link graph around one entity that is small enough to draw.

A relation here is a property with a direction. The links that are left out are counted in a group
for each relation, which the reader can expand.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.facets.columns import FacetColumns
from graphsearch.index.arrays import Ints
from graphsearch.index.entities import Entities
from graphsearch.index.links import LinkGraph
from graphsearch.model import Edge, FoldedLinks, Graph, GraphNode
from graphsearch.model.browsing import MAX_EXPANSIONS
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.terms import LEVELS, Kind

MAX_NEIGHBOURS = 16
MAX_SECOND_HOPS, MAX_SECOND_HOPS_EACH = 16, 3  # links that lead on from the neighbours
MAX_LINKS_PER_EXPANSION = 12

Pairs = list[tuple[int, int]]  # the links shown, as entity ids in the direction they were followed

# The versions and editions of a work mostly have its title. These facets distinguish them.
_NOTE_FACETS = {
    Kind.EXPRESSION: ("language", "content"),
    Kind.MANIFESTATION: ("year", "carrier"),
}


@dataclass(frozen=True)
class Neighbourhood:
    """Builds the graphs that ``Catalog.graph`` returns."""

    entities: Entities
    links: LinkGraph
    columns: FacetColumns

    def around(self, centre: int, expand: Sequence[str] = ()) -> Graph:
        """Return the centre's links, a second hop from its FRBR neighbours, and the expansions.

        Each of ``expand`` is a node's IRI or a group's key, and is skipped if that node is not yet
        in the graph.
        """
        if len(expand) > MAX_EXPANSIONS:
            raise RequestError(f"expand may be given at most {MAX_EXPANSIONS} times")
        pairs, opened, expanded = self._initial_links(centre), [centre], []
        for value in expand:
            shown = {self.entities.iris[end]: end for end in (centre, *(b for _, b in pairs))}
            if (entity_id := shown.get(value.partition(" ")[0])) is None:
                continue
            hidden = self._hidden_links(entity_id, pairs)
            if " " in value:
                relations = self._relation_counts(hidden)
                wanted = [r for r in relations if self._group_key(entity_id, r) == value]
                hidden = hidden[np.isin(self._relation_ids(hidden), wanted)]
            if len(hidden):
                targets = self._choose(hidden, MAX_LINKS_PER_EXPANSION)
                pairs += ((entity_id, target) for target in targets)
                opened.append(entity_id)
                expanded.append(value)

        links_shown = Counter([centre, *(end for pair in pairs for end in pair)])
        links_shown[centre] -= 1
        nodes = [self._node(entity_id, links) for entity_id, links in links_shown.items()]
        return Graph(
            nodes=nodes,
            edges=[self._edge(*pair) for pair in pairs],
            omitted=nodes[0]["more"],
            reached_from=[self.entities.iris[start] for start, _ in pairs],
            groups=[
                group for end in dict.fromkeys(opened) for group in self._hidden_groups(end, pairs)
            ],
            expanded=expanded,
        )

    def _initial_links(self, centre: int) -> Pairs:
        kind = self.entities.kind
        neighbours = self._choose(self._link_ids(centre, excluded=[]), MAX_NEIGHBOURS)
        other_levels = [n for n in neighbours if kind(n) in LEVELS and kind(n) != kind(centre)]
        quota = min(MAX_SECOND_HOPS // max(len(other_levels), 1), MAX_SECOND_HOPS_EACH)
        pairs = [(centre, neighbour) for neighbour in neighbours]
        for neighbour in other_levels:
            link_ids = self._link_ids(neighbour, excluded=[centre, *neighbours])
            pairs += ((neighbour, other) for other in self._choose(link_ids, quota))
        return pairs

    def _link_ids(self, entity_id: int, excluded: list[int]) -> Ints:
        """Return the positions in the link graph of an entity's links, except to ``excluded``."""
        link_ids = np.arange(self.links.offsets[entity_id], self.links.offsets[entity_id + 1])
        return link_ids[~np.isin(self.links.targets[link_ids], excluded)]

    def _hidden_links(self, entity_id: int, pairs: Pairs) -> Ints:
        shown = [end for pair in pairs if entity_id in pair for end in pair]
        return self._link_ids(entity_id, excluded=shown)

    def _relation_ids(self, link_ids: Ints) -> Ints:
        """Encode each link's relation as twice its property id, plus 1 if it is outgoing."""
        return 2 * self.links.properties[link_ids] + self.links.is_forward[link_ids]

    def _relation_counts(self, link_ids: Ints) -> Counter[int]:
        relations, counts = np.unique(self._relation_ids(link_ids), return_counts=True)
        return Counter(dict(zip(relations.tolist(), counts.tolist(), strict=True)))

    def _group_key(self, entity_id: int, relation: int) -> str:
        """Return a group's ``expand`` value: the node's IRI and the property (^ if incoming)."""
        link = self.links.property_iris[relation // 2]
        return f"{self.entities.iris[entity_id]} {'' if relation % 2 else '^'}{link}"

    def _hidden_groups(self, entity_id: int, pairs: Pairs) -> Iterator[FoldedLinks]:
        hidden = self._hidden_links(entity_id, pairs)
        for relation, count in self._relation_counts(hidden).most_common():
            yield FoldedLinks(
                node=self.entities.iris[entity_id],
                property=self.links.property_iris[relation // 2],
                inverse=not relation % 2,
                count=count,
                expand=self._group_key(entity_id, relation),
            )

    def _choose(self, link_ids: Ints, limit: int) -> list[int]:
        """Pick targets from each relation in turn, the most published first.

        A thousand works then do not crowd out one author.
        """
        targets, relations = self.links.targets[link_ids], self._relation_ids(link_ids)
        order = np.lexsort((-self.entities.editions[targets], relations))
        targets, kinds = targets[order], self.entities.kinds[targets[order]]
        # A link's turn is its rank within its relation: for relations 5 5 5 8 8, 0 1 2 0 1.
        turns = np.arange(len(order)) - np.searchsorted(relations[order], relations[order])
        # Expressions and manifestations matter most, so two of them are picked in each turn.
        turns[(kinds == Kind.EXPRESSION) | (kinds == Kind.MANIFESTATION)] //= 2
        chosen = np.sort(np.argsort(turns, kind="stable")[:limit])
        entity_ids: list[int] = targets[chosen].tolist()
        return entity_ids

    def _node(self, entity_id: int, links_shown: int) -> GraphNode:
        more = len(self.links.neighbours(entity_id)) - links_shown
        return GraphNode(**self.entities.node(entity_id), note=self._note(entity_id), more=more)

    def _note(self, entity_id: int) -> str:
        """Return what tells a node from others of its title, such as its year or language."""
        kind, values = self.entities.kind(entity_id), self.columns.by_entity[entity_id].tolist()
        if kind == Kind.WORK:
            return str(self.entities.year(entity_id) or "")
        id_ranges = [self.columns.value_ids(FACETS[name]) for name in _NOTE_FACETS.get(kind, ())]
        return ", ".join(self.columns.labels[v] for ids in id_ranges for v in values if v in ids)

    def _edge(self, start: int, end: int) -> Edge:
        subject, link, target = self.links.triple(start, end)
        return self.entities.iris[subject], link, self.entities.iris[target]

"""One view of a family: its tree, and a page of what one node holds."""

from collections import deque
from functools import cached_property
from itertools import pairwise

import numpy as np

from graphsearch.browse.family.tables import Rows, Tables
from graphsearch.browse.family.tree import Name, Table, Twig
from graphsearch.errors import RequestError
from graphsearch.facets.filters import Selection
from graphsearch.facets.listing import crumbs
from graphsearch.index.arrays import EMPTY, Ints, distinct
from graphsearch.model import Family, FamilyNode, Unit
from graphsearch.model.family_request import LEVELS, FamilyRequest, View
from graphsearch.ontology.roles import ROLES, ROLES_BY_IRI
from graphsearch.ontology.terms import FRBR, Kind
from graphsearch.search.fetch import fetch_units
from graphsearch.search.lookup import entity_id
from graphsearch.search.outlines import outline
from graphsearch.storage.snapshot import Snapshot

MAX_NODES = 5000
"""No further node is opened once the tree has so many."""

_WORKS = (Kind.WORK, Kind.CITED_WORK, Kind.SERIES)
_BELOW_A_WORK = (Kind.EXPRESSION, Kind.MANIFESTATION, Kind.ITEM)
_CREATED_BY = (FRBR.created_by_person, FRBR.created_by_corporate_body)


class FamilyView:
    def __init__(self, snapshot: Snapshot, request: FamilyRequest) -> None:
        self._snapshot, self._request = snapshot, request
        self._index, self._entities = snapshot.index, snapshot.index.entities
        self._selection = Selection.parse(request.filter, request.logic, self._index.columns)
        self._tables = Tables(self._index, self._selection)
        self._asked = entity_id(snapshot, request.id)
        self._head = self._work_above(self._asked)

    def result(self) -> Family:
        request, counts = self._request, self._counts()
        view = next(name for name in LEVELS if name == (request.view or next(iter(counts))))
        order = request.order(view)
        members, levels = self._rows(view)
        table = Table(members, levels, self._tables.leaf, self._entities, request.fan_out)
        top = self._agent if view == "author" and self._agent is not None else self._head
        name = Name("", self._entities.labels[top], top)
        path = self._path(Twig(table, name, np.arange(len(members)), order).folded())
        return Family(
            **self._tree(path),
            head=self._entities.node(self._head),
            view=view,
            views={str(name): count for name, count in counts.items()},
            levels=list(order),
            agents=[self._entities.node(agent) for agent in self._creators],
            filters=crumbs(self._selection, self._index.columns),
            node=".".join(twig.step for twig in path[1:]),
            results=self._listed(path[-1], view),
        )

    def _work_above(self, entity: int) -> int:
        """An omnibus belongs to the collection's family. An agent or a subject heads its own."""
        if self._entities.kind(entity) not in _BELOW_A_WORK:
            return entity
        if self._entities.kind(entity) == Kind.ITEM:
            others = self._index.links.neighbours(entity)
            editions = others[self._entities.kinds[others] == Kind.MANIFESTATION]
            return self._work_above(int(editions[0])) if len(editions) else entity
        whole = outline(self._index, entity, self._index.branches.reach[entity], 0, 0)
        works = fetch_units(self._snapshot, [whole])[0]["works"]
        return entity_id(self._snapshot, works[0]["id"]) if works else entity

    @cached_property
    def _creators(self) -> list[int]:
        if self._entities.kind(self._head) not in _WORKS:
            return []
        card = self._index.stored_fields.of(self._head)
        with_role = {agent for link in ROLES_BY_IRI for agent in card.links.get(link, ())}
        named = [a for role in ROLES.values() if role.creates for a in card.links.get(role.iri, ())]
        general = [
            a for link in _CREATED_BY for a in card.links.get(link, ()) if a not in with_role
        ]
        return list(dict.fromkeys(named + general))

    @cached_property
    def _agent(self) -> int | None:
        if self._entities.kind(self._head) not in _WORKS:
            return self._head
        if not self._request.agent:
            return next(iter(self._creators), None)
        if (agent := entity_id(self._snapshot, self._request.agent)) not in self._creators:
            raise RequestError(f"agent must be a creator of the work: {self._request.agent!r}")
        return agent

    def _counts(self) -> dict[View, int]:
        """For each view that the head has, the number of its editions or works."""
        kind, branches = self._entities.kind(self._head), self._index.branches
        members: dict[View, Ints] = {}
        if kind == Kind.WORK:
            own = self._tables.own_branches(self._head)
            members["versions"] = branches.paths[Kind.MANIFESTATION][own]
        if kind in _WORKS:
            members["related"], _ = self._related
        if self._agent is not None:
            members["author"] = branches.works[self._tables.passing(branches.reach[self._agent])]
        return {view: len(distinct(found)) for view, found in members.items()}

    @cached_property
    def _related(self) -> Rows:
        return self._tables.related(self._head)

    def _rows(self, view: View) -> Rows:
        if view == "author":
            return self._tables.by_and_about(self._agent)
        return self._tables.versions(self._head) if view == "versions" else self._related

    def _path(self, root: Twig) -> list[Twig]:
        """Down to the node that was asked for, or as far as it still exists."""
        path = [root]
        if not self._request.node and self._asked != self._head:
            return self._path_to_version(root)
        for step in self._request.node.split("."):
            found = [c for c in path[-1].children if c.step == step and not c.is_leaf]
            if not found:
                break
            path.append(found[0])
        return path

    def _path_to_version(self, root: Twig) -> list[Twig]:
        """Whoever comes from an expression or an edition starts at that version."""
        path, level = [root], root.table.levels.get("version")
        branches = self._index.branches
        own = branches.paths[Kind.EXPRESSION][branches.reach[self._asked]]
        while level and path[-1].pending:
            found = [c for c in path[-1].children if np.isin(level.column[c.rows], own).any()]
            if not found:
                break
            path.append(found[0])
        return path

    def _tree(self, path: list[Twig]) -> FamilyNode:
        """The path is opened, and then what lies below its end, nearest first."""
        node = root = self._node(path[0], "")
        for twig, following in pairwise(path):
            self._open(twig, node)
            node = node["children"][[c is following for c in twig.children].index(True)]
        waiting, size = deque([(path[-1], node, 0)]), 0
        while waiting and size < MAX_NODES:
            twig, node, depth = waiting.popleft()
            if depth < self._request.depth:
                self._open(twig, node)
                size += len(twig.children)
                waiting += (
                    (*pair, depth + 1) for pair in zip(twig.children, node["children"], strict=True)
                )
        return root

    def _open(self, twig: Twig, node: FamilyNode) -> None:
        above = node["key"] and f"{node['key']}."
        node["children"] = [self._node(child, above + child.step) for child in twig.children]

    def _node(self, twig: Twig, key: str) -> FamilyNode:
        entity, title = twig.name.entity, self._entities.labels[self._head].lower()
        notes = [note for note in twig.notes if note.lower() != title]
        return FamilyNode(
            label=twig.name.label,
            count=len(twig.members),
            children=[],
            key=key,
            type="group" if entity is None else self._entities.kind(entity).key,
            id=None if entity is None else self._entities.iris[entity],
            note=" · ".join(notes),
            leaf=twig.is_leaf,
        )

    def _listed(self, twig: Twig, view: View) -> list[Unit]:
        """Editions by date; works with the most editions first."""
        entities, members, branches = self._entities, twig.members, self._index.branches
        first = entities.years[members] if view == "versions" else -entities.editions[members]
        ordered = members[np.lexsort((entities.filing_ranks[members], first))]
        outlines = []
        for member in ordered[self._request.offset :][: self._request.limit].tolist():
            own = branches.reach[member] if entities.kind(member) <= Kind.MANIFESTATION else EMPTY
            if view == "versions":
                own = own[branches.works[own] == self._head]
            outlines.append(outline(self._index, member, self._tables.passing(own), 1, 1))
        return fetch_units(self._snapshot, outlines)

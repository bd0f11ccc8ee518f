"""Answers a family request with a tree, and a page of the members under the selected node.

A family belongs to its head: a work, an agent or a subject. It has up to three views: the
work's ``versions``, its ``related`` works, and the works by and about its ``author``. A branch is
one work-expression-manifestation path, and it is branches that pass or fail the filters.
"""

from collections import defaultdict, deque
from functools import cache, cached_property
from itertools import pairwise

import numpy as np

from graphsearch.browse.family.tree import Level, Name, Table, TreeNode
from graphsearch.errors import RequestError
from graphsearch.facets.filters import Selection
from graphsearch.facets.listing import crumbs
from graphsearch.index.arrays import EMPTY, Ints, Mask, concat, distinct
from graphsearch.index.stored_fields import INVERSE
from graphsearch.model import Family, FamilyNode, Unit
from graphsearch.model.family_request import LEVELS, FamilyRequest, View
from graphsearch.ontology import terms
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES, ROLES_BY_IRI
from graphsearch.ontology.terms import FRBR, RELATIONSHIPS, Kind
from graphsearch.search import lookup
from graphsearch.search.fetch import fetch_units, outline_unit
from graphsearch.storage.snapshot import Snapshot

MAX_NODES = 5000  # no further node is opened once the tree has this many

_WORKS = (Kind.WORK, Kind.CITED_WORK, Kind.SERIES)
_CREATED_BY = (FRBR.created_by_person, FRBR.created_by_corporate_body)
_NO_VALUE = {"language": "No language given", "content": "Other content", "form": "Other works"}
_PLURALS = {"language": "languages", "content": "kinds", "form": "forms"}

_Rows = tuple[Ints, dict[str, Level]]  # a view's table: the member in each row, and the levels


class FamilyView:
    """Computes the answer to one family request."""

    def __init__(self, snapshot: Snapshot, request: FamilyRequest) -> None:
        self._snapshot, self._request, self._index = snapshot, request, snapshot.index
        self._entities, self._branches = self._index.entities, self._index.branches
        self._selection = Selection.parse(request.filter, request.logic, self._index.columns)
        self._requested_id = lookup.entity_id(snapshot, request.id)
        self._head = self._find_head(self._requested_id)

    def result(self) -> Family:
        """Build the requested view's tree, and list the members of its selected node."""
        request, counts = self._request, self._view_counts()
        view = next(name for name in LEVELS if name == (request.view or next(iter(counts))))
        order = request.level_order(view)
        if view == "author":
            members, levels = self._author_rows()
        else:
            members, levels = self._version_rows() if view == "versions" else self._related_rows
        table = Table(members, levels, self._leaf_name, self._entities, request.fan_out)
        root_id = self._agent if view == "author" and self._agent is not None else self._head
        name = Name("", self._entities.labels[root_id], root_id)
        path = self._path(TreeNode(table, name, np.arange(len(members)), order).collapse_levels())
        return Family(
            **self._serialize_tree(path),
            head=self._entities.node(self._head),
            view=view,
            views={str(name): count for name, count in counts.items()},
            levels=list(order),
            agents=[self._entities.node(agent) for agent in self._creators],
            filters=crumbs(self._selection, self._index.columns),
            node=".".join(node.key for node in path[1:]),
            results=self._list_members(path[-1].members, view),
        )

    def _find_head(self, entity_id: int) -> int:
        """Return the work above an entity (for an omnibus, the collection), or else the entity."""
        kind = self._entities.kind(entity_id)
        if kind == Kind.ITEM:
            neighbours = self._index.links.neighbours(entity_id)
            editions = neighbours[self._entities.kinds[neighbours] == Kind.MANIFESTATION]
            return self._find_head(int(editions[0])) if len(editions) else entity_id
        if kind not in (Kind.EXPRESSION, Kind.MANIFESTATION):
            return entity_id
        unit = outline_unit(self._index, entity_id, self._branches.reach[entity_id], 0, 0)
        works = fetch_units(self._snapshot, [unit])[0]["works"]
        return lookup.entity_id(self._snapshot, works[0]["id"]) if works else entity_id

    @cached_property
    def _creators(self) -> list[int]:
        if self._entities.kind(self._head) not in _WORKS:
            return []
        links = self._index.stored_fields.read_one(self._head).links
        with_role = {agent for link in ROLES_BY_IRI for agent in links.get(link, ())}
        by_role = [a for role in ROLES.values() if role.creates for a in links.get(role.iri, ())]
        roleless = [a for link in _CREATED_BY for a in links.get(link, ()) if a not in with_role]
        return list(dict.fromkeys(by_role + roleless))

    @cached_property
    def _agent(self) -> int | None:
        """The entity whose works the ``author`` view shows."""
        if self._entities.kind(self._head) not in _WORKS:
            return self._head
        if not self._request.agent:
            return next(iter(self._creators), None)
        if (agent := lookup.entity_id(self._snapshot, self._request.agent)) not in self._creators:
            raise RequestError(f"agent must be a creator of the work: {self._request.agent!r}")
        return agent

    def _view_counts(self) -> dict[View, int]:
        """Count the editions or works in each view that the head has."""
        kind, branches = self._entities.kind(self._head), self._branches
        members: dict[View, Ints] = {}
        if kind == Kind.WORK:
            members["versions"] = branches.paths[Kind.MANIFESTATION][self._head_branches()]
        if kind in _WORKS:
            members["related"], _ = self._related_rows
        if self._agent is not None:
            members["author"] = branches.works[self._filter(branches.reach[self._agent])]
        return {view: len(distinct(ids)) for view, ids in members.items()}

    def _filter(self, branch_ids: Ints) -> Ints:
        return branch_ids[self._filter_mask[branch_ids]] if self._selection.groups else branch_ids

    @cached_property
    def _filter_mask(self) -> Mask:
        branch_ids = np.arange(len(self._branches))
        masks = self._selection.group_masks(branch_ids, self._index.columns, self._branches)
        mask: Mask = np.logical_and.reduce(list(masks.values()))
        return mask

    def _head_branches(self) -> Ints:
        branch_ids = self._branches.reach[self._head]
        return self._filter(branch_ids[self._branches.works[branch_ids] == self._head])

    def _filtered_works(self, entity_ids: Ints) -> Ints:
        """Return the works on those of the entities' branches that pass the filters."""
        on_branches = entity_ids[self._entities.kinds[entity_ids] <= Kind.MANIFESTATION]
        branch_ids, _ = self._branches.reach.gather(on_branches)
        return distinct(self._branches.works[self._filter(branch_ids)])

    def _version_rows(self) -> _Rows:
        """Tabulate the work's editions by language, content type and version (expression)."""
        _, expressions, editions = self._branches.paths[:, self._head_branches()]
        language_rows, languages = self._facet_values("language", expressions)
        content_rows, contents = self._facet_values("content", expressions[language_rows])
        rows = language_rows[content_rows]
        return editions[rows], {
            "language": self._facet_level("language", languages[content_rows]),
            "content": self._facet_level("content", contents),
            "version": Level(expressions[rows], cache(self._version_name), "versions"),
        }

    @cached_property
    def _related_rows(self) -> _Rows:
        links = self._index.stored_fields.read_one(self._head).links
        related: dict[str, list[int]] = defaultdict(list)
        for link in RELATIONSHIPS:
            related[terms.label(link)] += links.get(link, ())
            related[terms.label(link, inverse=True)] += links.get(INVERSE + link, ())
        works: dict[str, Ints] = {label: np.array(ids, np.int32) for label, ids in related.items()}
        if self._selection.groups:  # a work that is only cited has no branch, so passes no filter
            works = {label: self._filtered_works(ids) for label, ids in works.items()}
        return self._work_rows("relationship", works)

    def _author_rows(self) -> _Rows:
        """Tabulate the agent's works by role. A role in a version or edition counts too."""
        index, agent = self._index, self._agent
        if agent is None:
            return self._work_rows("role", {})
        by_link = index.stored_fields.linking_to(agent, index.links.neighbours(agent))
        groups = {f"as {r.label}": by_link[r.iri] for r in ROLES.values() if r.iri in by_link}
        in_any_role = concat(by_link.get(link, EMPTY) for link in FRBR_RESPONSIBILITY.values())
        groups["in another role"] = np.setdiff1d(in_any_role, concat(groups.values()))
        subject = index.columns.value_id(FACETS["subject"], self._entities.iris[agent])
        if subject is not None:
            groups["about"] = distinct(self._branches.works[index.columns.by_value[subject]])
        works = {label: self._filtered_works(ids) for label, ids in groups.items()}
        return self._work_rows("role", works)

    def _work_rows(self, level_name: str, works: dict[str, Ints]) -> _Rows:
        """Tabulate labelled groups of works, with the labels as one level and form as the other."""
        names = [Name(label, label.capitalize()) for label in works]
        members = concat(works.values())
        group_ids = np.repeat(np.arange(len(works)), [len(ids) for ids in works.values()])
        rows, forms = self._facet_values("form", members)
        return members[rows], {
            level_name: Level(group_ids[rows], names.__getitem__, f"{level_name}s"),
            "form": self._facet_level("form", forms),
        }

    def _facet_values(self, facet: str, entity_ids: Ints) -> tuple[Ints, Ints]:
        """Return pairs of a position in ``entity_ids`` and a value id plus 1 (0 for no value)."""
        columns = self._index.columns
        id_range = columns.value_ids(FACETS[facet])
        value_ids, counts = columns.by_entity.gather(entity_ids)
        positions = np.repeat(np.arange(len(entity_ids)), counts)
        in_facet = (value_ids >= id_range.start) & (value_ids < id_range.stop)
        positions, value_ids = positions[in_facet], value_ids[in_facet]
        # Pictures beside any other content are illustrations, not another version.
        if (still_image := columns.value_id(FACETS["content"], "still image")) is not None:
            keep = (value_ids != still_image) | (np.bincount(positions)[positions] == 1)
            positions, value_ids = positions[keep], value_ids[keep]
        missing = np.setdiff1d(np.arange(len(entity_ids)), positions)
        return concat([positions, missing]), concat([value_ids + 1, np.zeros_like(missing)])

    def _facet_level(self, facet: str, value_ids: Ints) -> Level:
        values, labels = self._index.columns.values, self._index.columns.labels

        def name(n: int) -> Name:
            return Name(values[n - 1], labels[n - 1]) if n else Name("", _NO_VALUE[facet])

        return Level(value_ids, name, _PLURALS[facet])

    def _leaf_name(self, member: int) -> Name:
        """Name a work by title, and an edition, whose title is mostly shared, by its imprint."""
        label = self._entities.labels[member]
        if self._entities.kind(member) == Kind.MANIFESTATION:
            publishers = self._index.stored_fields.read([member]).first(FRBR.publisher)
            label = f"{self._entities.year(member) or 'Undated'} {publishers.get(member, '')}"
            label = label.strip()
        return Name(self._entities.iris[member], label, member)

    def _version_name(self, expression: int) -> Name:
        """Name an expression by its contributors and version notes or, failing those, its title."""
        fields, labels = self._index.stored_fields.read_one(expression), self._entities.labels
        credits = [
            f"{labels[agent]} ({role.label})"
            for role in ROLES.values()
            for agent in sorted(fields.links.get(role.iri, ()), key=labels.__getitem__)
        ]
        label = "; ".join(credits[:2] + sorted(fields.texts.get(FRBR.version, ())))
        return Name(self._entities.iris[expression], label or labels[expression], expression)

    def _path(self, root: TreeNode) -> list[TreeNode]:
        """Return the nodes from the root to the requested one, or as far as they still exist."""
        path, level = [root], root.table.levels.get("version")
        if self._request.node or self._requested_id == self._head:
            for key in self._request.node.split("."):
                if not (steps := [c for c in path[-1].children if c.key == key and not c.is_leaf]):
                    break
                path.append(steps[0])
            return path
        # A reader who comes from an expression or an edition starts at that version.
        versions = self._branches.paths[Kind.EXPRESSION][self._branches.reach[self._requested_id]]
        while level and path[-1].pending_levels:
            children = path[-1].children
            steps = [c for c in children if np.isin(level.value_ids[c.rows], versions).any()]
            if not steps:
                break
            path.append(steps[0])
        return path

    def _serialize_tree(self, path: list[TreeNode]) -> FamilyNode:
        """Serialize the nodes along the path, and then those below its end, breadth first."""
        output = root = self._serialize(path[0], "")
        for node, child in pairwise(path):
            output = next(out for c, out in self._add_children(node, output) if c is child)
        queue, size = deque([(path[-1], output, 0)]), 0
        while queue and size < MAX_NODES:
            node, output, depth = queue.popleft()
            if depth < self._request.depth:
                queue += ((*pair, depth + 1) for pair in self._add_children(node, output))
                size += len(node.children)
        return root

    def _add_children(self, node: TreeNode, out: FamilyNode) -> list[tuple[TreeNode, FamilyNode]]:
        prefix = out["key"] and f"{out['key']}."
        out["children"] = [self._serialize(child, prefix + child.key) for child in node.children]
        return list(zip(node.children, out["children"], strict=True))

    def _serialize(self, node: TreeNode, key: str) -> FamilyNode:
        entity_id, title = node.name.entity_id, self._entities.labels[self._head].lower()
        return FamilyNode(
            label=node.name.label,
            count=len(node.members),
            children=[],
            key=key,
            type="group" if entity_id is None else self._entities.kind(entity_id).key,
            id=None if entity_id is None else self._entities.iris[entity_id],
            note=" · ".join(note for note in node.notes if note.lower() != title),
            leaf=node.is_leaf,
        )

    def _list_members(self, members: Ints, view: View) -> list[Unit]:
        """Fetch one page of members: editions by date, or works with the most editions first."""
        entities, branches = self._entities, self._branches
        sort_key = entities.years[members] if view == "versions" else -entities.editions[members]
        ordered = members[np.lexsort((entities.filing_ranks[members], sort_key))]
        outlines = []
        for member in ordered[self._request.offset :][: self._request.limit].tolist():
            on_branches = entities.kind(member) <= Kind.MANIFESTATION
            branch_ids = branches.reach[member] if on_branches else EMPTY
            if view == "versions":
                branch_ids = branch_ids[branches.works[branch_ids] == self._head]
            outlines.append(outline_unit(self._index, member, self._filter(branch_ids), 1, 1))
        return fetch_units(self._snapshot, outlines)

"""The members of a family in each view, and their values at each level."""

from collections import defaultdict
from functools import cache, cached_property

import numpy as np

from graphsearch.browse.family.tree import Level, Name
from graphsearch.facets.filters import Selection
from graphsearch.index.arrays import EMPTY, Ints, Mask, concat, distinct
from graphsearch.index.stored_fields import INVERSE
from graphsearch.ontology import terms
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.roles import FRBR_RESPONSIBILITY, ROLES
from graphsearch.ontology.terms import FRBR, RELATIONSHIPS, Kind
from graphsearch.storage.snapshot import Index

Rows = tuple[Ints, dict[str, Level]]
"""The member in each row, and the levels."""

_UNSTATED = {"language": "No language given", "content": "Other content", "form": "Other works"}
_PLURALS = {"language": "languages", "content": "kinds", "form": "forms"}


class Tables:
    def __init__(self, index: Index, selection: Selection) -> None:
        self._index, self._entities, self._selection = index, index.entities, selection

    def passing(self, branches: Ints) -> Ints:
        return branches[self._passes[branches]] if self._selection.groups else branches

    @cached_property
    def _passes(self) -> Mask:
        every = np.arange(len(self._index.branches))
        tests = self._selection.test(every, self._index.columns, self._index.branches)
        passes: Mask = np.logical_and.reduce(list(tests.values()))
        return passes

    def own_branches(self, work: int) -> Ints:
        """Those that pass the filters."""
        reach = self._index.branches.reach[work]
        return self.passing(reach[self._index.branches.works[reach] == work])

    def versions(self, work: int) -> Rows:
        _, expressions, editions = self._index.branches.paths[:, self.own_branches(work)]
        in_language, languages = self._values("language", expressions)
        in_content, contents = self._values("content", expressions[in_language])
        rows = in_language[in_content]
        return editions[rows], {
            "language": self._facet_level("language", languages[in_content]),
            "content": self._facet_level("content", contents),
            "version": Level(expressions[rows], cache(self._version), "versions"),
        }

    def related(self, work: int) -> Rows:
        """A work that is not held has no branch, and so passes no filter."""
        card = self._index.stored_fields.of(work)
        linked: dict[str, list[int]] = defaultdict(list)
        for link in RELATIONSHIPS:
            linked[terms.label(link)] += card.links.get(link, ())
            linked[terms.label(link, inverse=True)] += card.links.get(INVERSE + link, ())
        works: dict[str, Ints] = {
            label: np.array(found, np.int32) for label, found in linked.items()
        }
        if self._selection.groups:
            works = {label: self._works_of(found) for label, found in works.items()}
        return self._by_form("relationship", works)

    def by_and_about(self, agent: int | None) -> Rows:
        """A translator's works are those that she translated, and so on for every level."""
        if agent is None:
            return self._by_form("role", {})
        index = self._index
        made = index.stored_fields.linking_to(agent, index.links.neighbours(agent))
        linked = {f"as {role.label}": made[role.iri] for role in ROLES.values() if role.iri in made}
        general = concat(made.get(link, EMPTY) for link in FRBR_RESPONSIBILITY.values())
        linked["in another role"] = np.setdiff1d(general, concat(linked.values()))
        subject = index.columns.number(FACETS["subject"], self._entities.iris[agent])
        if subject is not None:
            linked["about"] = distinct(index.branches.works[index.columns.by_value[subject]])
        return self._by_form("role", {label: self._works_of(n) for label, n in linked.items()})

    def leaf(self, member: int) -> Name:
        """A work by its title. Editions mostly share theirs, and go by year and publisher."""
        iri, label = self._entities.iris[member], self._entities.labels[member]
        if self._entities.kind(member) == Kind.MANIFESTATION:
            publisher = (
                self._index.stored_fields.read([member]).first(FRBR.publisher).get(member, "")
            )
            label = f"{self._entities.year(member) or 'Undated'} {publisher}".strip()
        return Name(iri, label, member)

    def _version(self, expression: int) -> Name:
        """By who made it and how it differs; failing those, by its title."""
        card, labels = self._index.stored_fields.of(expression), self._entities.labels
        parts = [
            f"{labels[agent]} ({role.label})"
            for role in ROLES.values()
            for agent in sorted(card.links.get(role.iri, ()), key=labels.__getitem__)
        ]
        parts = parts[:2] + sorted(card.texts.get(FRBR.version, ()))
        label = "; ".join(parts) or labels[expression]
        return Name(self._entities.iris[expression], label, expression)

    def _by_form(self, level: str, works: dict[str, Ints]) -> Rows:
        names = [Name(label, label.capitalize()) for label in works]
        members = concat(works.values())
        kinds = np.repeat(np.arange(len(works)), [len(found) for found in works.values()])
        rows, forms = self._values("form", members)
        return members[rows], {
            level: Level(kinds[rows], names.__getitem__, f"{level}s"),
            "form": self._facet_level("form", forms),
        }

    def _values(self, facet: str, holders: Ints) -> tuple[Ints, Ints]:
        """Pairs of a holder's position and one of its values plus 1; 0 if it has none."""
        columns = self._index.columns
        stretch = columns.of_facet(FACETS[facet])
        values, counts = columns.by_entity.gather(holders)
        places = np.repeat(np.arange(len(holders)), counts)
        own = (values >= stretch.start) & (values < stretch.stop)
        places, values = places[own], values[own]
        # Pictures beside anything else are illustrations, not another version.
        if (pictures := columns.number(FACETS["content"], "still image")) is not None:
            kept = (values != pictures) | (np.bincount(places)[places] == 1)
            places, values = places[kept], values[kept]
        without = np.setdiff1d(np.arange(len(holders)), places)
        return concat([places, without]), concat([values + 1, np.zeros_like(without)])

    def _facet_level(self, facet: str, column: Ints) -> Level:
        values, labels = self._index.columns.values, self._index.columns.labels

        def name(number: int) -> Name:
            if not number:
                return Name("", _UNSTATED[facet])
            return Name(values[number - 1], labels[number - 1])

        return Level(column, name, _PLURALS[facet])

    def _works_of(self, entities: Ints) -> Ints:
        """The works on those of their branches that pass the filters."""
        on_branches = entities[self._entities.kinds[entities] <= Kind.MANIFESTATION]
        branches, _ = self._index.branches.reach.gather(on_branches)
        return distinct(self._index.branches.works[self.passing(branches)])

"""The links from works down to items, with the levels that a source leaves out."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from graphsearch.loaders.rdf.claims import Claim
from graphsearch.loaders.rdf.kinds import DOWNWARD, WORKS, Kinds
from graphsearch.ontology.iris import path_for
from graphsearch.ontology.terms import FRBR, LEVELS, Iri, Kind

LINKS: dict[tuple[Kind | None, Kind | None], Iri] = {
    (Kind.WORK, Kind.EXPRESSION): FRBR.realized_through,
    (Kind.EXPRESSION, Kind.MANIFESTATION): FRBR.embodied_in,
    (Kind.MANIFESTATION, Kind.ITEM): FRBR.exemplified_by,
}


class Levels:
    """Afterwards every work, expression and manifestation lies on a branch."""

    def __init__(self, kinds: Kinds, base: str) -> None:
        self._kinds, self._base = kinds, base
        self._below: dict[str, dict[str, None]] = defaultdict(dict)
        self._above: dict[str, dict[str, None]] = defaultdict(dict)
        self.supplied: dict[str, str] = {}
        """Each entity that was made up, with the one that it is named after."""

    def connect(self, claims: list[Claim], version: Callable[[str], str]) -> None:
        """``version`` is the same for manifestations that can share a supplied expression."""
        shortcuts, derived = [], []
        for upper, meaning, lower, _ in claims:
            if meaning in DOWNWARD and type(lower) is Iri:
                ends = self._kinds.get(upper), self._kinds.get(lower)
                if ends in LINKS:
                    self._link(upper, lower)
                elif ends == (Kind.WORK, Kind.MANIFESTATION):
                    shortcuts.append((upper, lower))
                elif ends == (Kind.EXPRESSION, Kind.EXPRESSION):
                    derived.append((upper, lower))
        self._hand_down(derived, self._above, lambda expression, work: self._link(work, expression))
        wholes = [
            (whole, part)
            for part, meaning, whole, _ in claims
            if meaning == "part_of"
            and self._kinds.get(part) == self._kinds.get(whole) == Kind.EXPRESSION
        ]
        self._hand_down(wholes, self._below, self._link)
        for work, manifestation in shortcuts:
            if not any(
                work in self._above[expression] for expression in self._above[manifestation]
            ):
                expression = self._supply(
                    Kind.EXPRESSION, manifestation, work, version(manifestation)
                )
                self._link(work, expression)
                self._link(expression, manifestation)
        self._complete()

    def links(self) -> Iterator[tuple[str, Iri, str]]:
        for upper, lowers in self._below.items():
            for lower in lowers:
                yield upper, LINKS[self._kinds[upper], self._kinds[lower]], lower

    def at(self, level: Kind, node: str) -> list[str]:
        """The entities of a level on the node's branches. A cited work has only itself."""
        kind = self._kinds.get(node)
        if kind == level or (kind in WORKS and level == Kind.WORK):
            return [node]
        if kind is None or kind not in LEVELS:
            return []
        neighbours = (self._below if level > kind else self._above).get(node, ())
        return list(dict.fromkeys(end for other in neighbours for end in self.at(level, other)))

    def _link(self, upper: str, lower: str) -> None:
        self._below[upper][lower] = self._above[lower][upper] = None

    def _hand_down(
        self,
        pairs: Iterable[tuple[str, str]],
        links: dict[str, dict[str, None]],
        link: Callable[[str, str], None],
    ) -> None:
        """Where the second of a pair has no such links, it gets those of the first."""
        heirs = defaultdict(list)
        for giver, heir in pairs:
            if not links[heir]:
                heirs[giver].append(heir)
        givers = [giver for giver in heirs if links[giver]]
        for giver in givers:
            for heir in heirs.pop(giver, ()):
                for other in list(links[giver]):
                    link(heir, other)
                givers.append(heir)

    def _complete(self) -> None:
        for kind, lacking in ((Kind.MANIFESTATION, Kind.EXPRESSION), (Kind.EXPRESSION, Kind.WORK)):
            for node in self._without(kind, self._above):
                self._link(self._supply(lacking, node, node), node)
        for kind, lacking in ((Kind.WORK, Kind.EXPRESSION), (Kind.EXPRESSION, Kind.MANIFESTATION)):
            for node in self._without(kind, self._below):
                self._link(node, self._supply(lacking, node, node))

    def _without(self, kind: Kind, links: dict[str, dict[str, None]]) -> list[str]:
        return [node for node, its in self._kinds.items() if its == kind and not links.get(node)]

    def _supply(self, kind: Kind, namesake: str, *key: str) -> Iri:
        paths = (part.removeprefix(self._base) for part in key)
        iri = Iri(self._base + path_for(kind.key, "supplied", *paths))
        self._kinds[iri] = kind
        self.supplied.setdefault(iri, namesake)
        return iri

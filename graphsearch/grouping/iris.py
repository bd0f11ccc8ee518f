"""Making IRIs, and keeping them the same from one load to the next."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphsearch.grouping.model import Agent, Expression, Member, Work
from graphsearch.index.arrays import contains, distinct, run_starts
from graphsearch.ontology.iris import fingerprint, path_for
from graphsearch.ontology.terms import Iri

_PRINT = np.dtype(">u8")


@dataclass
class IriAssignments:
    """What one load leaves for the next. Paths are IRIs without their base."""

    anchors: dict[str, bytes] = field(default_factory=dict)
    """For each kind, rows of 16 bytes: the fingerprint of something that an entity is recognized
    by, and the one in that entity's path. They are sorted, and an anchor has one row."""
    redirects: dict[str, str] = field(default_factory=dict)
    """From the path of an entity that was merged, to the one that it is now part of."""


class Minter:
    """An entity keeps the IRI that most of its anchors had, unless another has more of them."""

    def __init__(self, base: str, previous: IriAssignments) -> None:
        self._base, self._previous = base, previous
        self._moved = dict(previous.redirects)
        self._live: set[str] = set()
        self._kept: dict[str, NDArray[Any]] = {}
        self._anchors: dict[str, bytes] = {}

    def keep(self, kind: str, prints: NDArray[Any]) -> None:
        """Leave these entities their IRIs and their anchors: they are not being made anew."""
        if len(prints):
            self._kept[kind] = np.sort(prints)

    def mint_agents(self, agents: list[Agent]) -> None:
        self._assign("agent", agents, (agent.keys for agent in agents))

    def mint_works(self, works: list[Work]) -> IriAssignments:
        """After the agents, whose IRIs are among the anchors of expressions."""
        self._assign("work", works, ([*w.keys, *_record_anchors(w.members)] for w in works))
        expressions = [expression for work in works for expression in work.expressions]
        self._assign(
            "expression",
            expressions,
            (self._expression_anchors(w, e) for w in works for e in w.expressions),
        )
        redirects = {old: self._follow(old) for old in self._moved if not self._is_live(old)}
        return IriAssignments(self._anchors, {old: new for old, new in redirects.items() if new})

    def _expression_anchors(self, work: Work, expression: Expression) -> list[str]:
        languages, contents, makers, version = expression.key
        iris = [work.iri, *sorted(maker.iri for maker in makers)]
        paths = [iri.removeprefix(self._base) for iri in iris]
        return [
            " ".join([*paths, *languages, *contents, version]),
            *_record_anchors(expression.members),
        ]

    def _assign(
        self, kind: str, entities: Sequence[Agent | Work | Expression], held: Iterable[list[str]]
    ) -> None:
        """The first anchor of each entity is its key."""
        keys, sizes, prints = [], [], bytearray()
        for own in held:
            keys.append(own[0])
            sizes.append(len(own))
            prints += b"".join(map(fingerprint, own))
        anchors = np.frombuffer(prints, _PRINT)
        owners = np.repeat(np.arange(len(keys)), np.array(sizes, int))

        paths: dict[int, str] = {}
        votes = _votes(self._previous.anchors.get(kind, b""), anchors, owners)
        claims = [(f"{kind}/{former:016x}", number) for former, number in votes]
        for path, number in claims:
            if number not in paths and not self._is_live(path):
                paths[number] = path
                self._live.add(path)
        for number, (entity, key) in enumerate(zip(entities, keys, strict=True)):
            if number not in paths:
                while self._is_live(path := path_for(kind, key)):
                    key += "'"
                paths[number] = path
                self._live.add(path)
            entity.iri = Iri(self._base + paths[number])
        self._moved |= {path: paths[n] for path, n in reversed(claims) if not self._is_live(path)}

        rows = np.stack([anchors, prints_of(entities)[owners]], 1).astype(np.uint64)
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        if kind in self._kept:
            former = np.frombuffer(self._previous.anchors.get(kind, b""), _PRINT).reshape(-1, 2)
            former = former.astype(np.uint64)
            owned = distinct(former[:, 1])
            is_released = contains(owned[~contains(self._kept[kind], owned)], former[:, 1])
            rows = np.concatenate([former[~is_released], rows])
            rows = rows[np.argsort(rows[:, 0], kind="stable")]  # which merges the two in one pass
        self._anchors[kind] = rows[run_starts(rows[:, 0])].astype(_PRINT).tobytes()

    def _is_live(self, path: str) -> bool:
        if path in self._live:
            return True
        kind, _, digits = path.partition("/")
        if kind not in self._kept:
            return False
        return bool(contains(self._kept[kind], np.array([int(digits, 16)], np.uint64))[0])

    def _follow(self, path: str) -> str | None:
        for _ in self._moved:
            path = self._moved.get(path, "")
            if not path or self._is_live(path):
                break
        return path if self._is_live(path) else None


def prints_of(entities: Iterable[Agent | Work | Expression]) -> NDArray[np.uint64]:
    """What follows the kind in their IRIs."""
    digits = "".join([entity.iri[-16:] for entity in entities])
    return np.frombuffer(bytes.fromhex(digits), _PRINT).astype(np.uint64)


def _votes(former: bytes, anchors: NDArray[Any], owners: NDArray[Any]) -> Iterator[tuple[int, int]]:
    """Each former path with each entity that has its anchors, those with the most first."""
    if not former:
        return iter(())
    known, paths = np.frombuffer(former, _PRINT).astype(np.uint64).reshape(-1, 2).T.copy()
    at = known.searchsorted(anchors.astype(np.uint64)).clip(max=len(known) - 1)
    found = known[at] == anchors
    paths, owners = paths[at[found]], owners[found]
    order = np.lexsort((paths, owners))
    paths, owners = paths[order], owners[order]
    starts = np.flatnonzero((np.diff(owners, prepend=-1) != 0) | (paths != np.roll(paths, 1)))
    ranked = starts[np.lexsort((order[starts], -np.diff(starts, append=len(order))))]
    return zip(paths[ranked].tolist(), owners[ranked].tolist(), strict=True)


def _record_anchors(members: list[Member]) -> Iterator[str]:
    """A record vouches for its work as long as its title or its creator stays the same."""
    for description, _, as_part in members:
        if not as_part:
            record = "/".join(description.key)
            yield f"{record} {description.title.main[:40]}"
            if description.creator:
                yield f"{record} {description.creator.name[:40]}"

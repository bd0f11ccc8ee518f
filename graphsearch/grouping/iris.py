"""Assigns IRIs to the entities of grouping, and keeps them stable from load to load.

An IRI is the base followed by a *path*, such as ``work/3f2a...``, which ends in a 64-bit
fingerprint. An *anchor* is a string by which an entity is recognized in the next load: one of its
normalized names or titles (``keys``), or one of its records with that record's title or creator.

A manifestation needs no anchors. Each record has a path of its own, made of its key. A
manifestation has that of its first record. Those of its others, past and present, redirect to it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graphsearch.grouping.model import Agent, Expression, Member, Work
from graphsearch.grouping.union_find import group_by
from graphsearch.index.arrays import contains, distinct, run_starts
from graphsearch.loaders.record import RecordKey
from graphsearch.ontology.iris import fingerprint, mint_path
from graphsearch.ontology.terms import Iri

_Entity = Agent | Work | Expression
_UINT64 = np.dtype(">u8")
_MAX_NAMESAKES = 100


@dataclass
class IriAssignments:
    """The IRIs that one load assigned, as the next load needs them."""

    anchors: dict[str, bytes] = field(default_factory=dict)
    """For each kind of entity, sorted rows of 16 bytes, one for each anchor: the anchor's
    fingerprint, then the fingerprint in the path of its entity."""
    redirects: dict[str, str] = field(default_factory=dict)
    """From the path of an entity that was merged, to the path of the one that absorbed it."""


class IriMinter:
    """Gives each entity the IRI that most of its anchors had, unless another has more of them."""

    def __init__(self, base: str, previous: IriAssignments) -> None:
        self._base, self._previous = base, previous
        self._redirects = {
            old: new for old, new in previous.redirects.items() if not _is_manifestation(old)
        }
        self._in_use: set[str] = set()
        self._reserved: dict[str, NDArray[Any]] = {}
        self._anchors: dict[str, bytes] = {}
        self._agents: list[Agent] = []

    def reserve(self, kind: str, fingerprints: NDArray[Any]) -> None:
        """Reserve the IRIs and anchors of entities that this load does not regroup."""
        if len(fingerprints):
            self._reserved[kind] = np.sort(fingerprints)

    def mint_agents(self, agents: list[Agent]) -> None:
        """Set the agents' IRIs. Call this first: they are among the anchors of expressions."""
        self._agents = agents
        self._assign("agent", agents, (agent.keys for agent in agents))

    def mint_works(self, works: list[Work]) -> IriAssignments:
        """Set the IRIs of works and their expressions, and return all assignments."""
        self._assign("work", works, ([*w.keys, *_record_anchors(w.members)] for w in works))
        expressions = [expression for work in works for expression in work.expressions]
        anchors = (self._expression_anchors(w, e) for w in works for e in w.expressions)
        self._assign("expression", expressions, anchors)
        targets = {old: self._follow(old) for old in self._redirects if not self._is_in_use(old)}
        redirects = {old: new for old, new in targets.items() if new}
        return IriAssignments(self._anchors, redirects | self._manifestation_redirects(works))

    def _manifestation_redirects(self, works: list[Work]) -> dict[str, str]:
        """Redirect the path of each merged record, and of each that was deleted from a merger."""
        former = {
            old: new for old, new in self._previous.redirects.items() if _is_manifestation(old)
        }
        merged_into = group_by(former, former.__getitem__)
        present = {}  # each record's manifestation, if the record is or was merged
        for member in (member for work in works for member in work.members if not member.as_part):
            path = manifestation_path(member.description.key)
            if member.shared or path in former or path in merged_into:
                present[path] = manifestation_path(member.manifestation_key)
        redirects: dict[str, str] = {}
        for target, paths in merged_into.items():
            if self._is_in_use(target):  # by a manifestation that this load does not regroup
                redirects |= dict.fromkeys(paths, target)
            elif heirs := [present[p] for p in (target, *sorted(paths)) if p in present]:
                redirects |= dict.fromkeys((target, *paths), heirs[0])
        return {old: new for old, new in (redirects | present).items() if old != new}

    def _expression_anchors(self, work: Work, expression: Expression) -> list[str]:
        languages, contents, contributors, version = expression.key
        iris = [work.iri, *sorted(agent.iri for agent in contributors)]
        paths = [iri.removeprefix(self._base) for iri in iris]
        key = " ".join([*paths, *languages, *contents, version])
        return [key, *_record_anchors(expression.members)]

    def _assign(
        self, kind: str, entities: Sequence[_Entity], anchor_lists: Iterable[list[str]]
    ) -> None:
        """Give each entity a former IRI, or one made from its first anchor, and save anchors."""
        keys, sizes, fingerprints = [], [], bytearray()
        for entity_anchors in anchor_lists:
            keys.append(entity_anchors[0])
            sizes.append(len(entity_anchors))
            fingerprints += b"".join(map(fingerprint, entity_anchors))
        anchors = np.frombuffer(fingerprints, _UINT64)
        owners = np.repeat(np.arange(len(keys)), np.array(sizes, int))  # each anchor's entity

        paths: dict[int, str] = {}
        votes = _votes(self._previous.anchors.get(kind, b""), anchors, owners)
        proposals = [(f"{kind}/{former:016x}", index) for former, index in votes]
        if kind == "work" and kind in self._previous.anchors:
            proposals += self._under_namesakes(entities, {index for _, index in proposals})
        for path, index in proposals:
            if index not in paths and not self._is_in_use(path):
                paths[index] = path
                self._in_use.add(path)
        for index, (entity, key) in enumerate(zip(entities, keys, strict=True)):
            if index not in paths:
                while self._is_in_use(path := mint_path(kind, key)):
                    key += "'"
                paths[index] = path
                self._in_use.add(path)
            entity.iri = Iri(self._base + paths[index])
        for path, index in reversed(proposals):
            if not self._is_in_use(path):
                self._redirects[path] = paths[index]

        rows = np.stack([anchors, fingerprints_of(entities)[owners]], 1).astype(np.uint64)
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        if kind in self._reserved:
            former = np.frombuffer(self._previous.anchors.get(kind, b""), _UINT64).reshape(-1, 2)
            former = former.astype(np.uint64)
            former_iris = distinct(former[:, 1])
            released = former_iris[~contains(self._reserved[kind], former_iris)]
            rows = np.concatenate([former[~contains(released, former[:, 1])], rows])
            rows = rows[np.argsort(rows[:, 0], kind="stable")]  # merges the two runs in one pass
        self._anchors[kind] = rows[run_starts(rows[:, 0])].astype(_UINT64).tobytes()

    def _under_namesakes(self, works: Sequence[_Entity], known: set[int]) -> list[tuple[str, int]]:
        """Propose paths for cited and contained works whose creator joined or left a
        namesake. Such a work's only anchor begins with its creator's key, which has then changed.
        """
        namesakes: dict[str, list[str]] = {}
        fingerprints, owners = bytearray(), []
        for index, work in enumerate(works):
            if not isinstance(work, Work) or not work.creator:
                continue
            if not all(member.as_part for member in work.members):
                continue
            own_key, *others = work.creator.keys
            if index not in known:
                keys = (key for agent in self._agents for key in agent.keys)
                namesakes = namesakes or group_by(keys, _surname_and_initial)
                others += namesakes[_surname_and_initial(own_key)][:_MAX_NAMESAKES]
            for other in others:
                fingerprints += fingerprint(other + work.keys[0].removeprefix(own_key))
                owners.append(index)
        anchors = np.frombuffer(fingerprints, _UINT64)
        votes = _votes(self._previous.anchors["work"], anchors, np.array(owners, int))
        return [(f"work/{former:016x}", index) for former, index in votes]

    def _is_in_use(self, path: str) -> bool:
        if path in self._in_use:
            return True
        kind, _, digits = path.partition("/")
        if kind not in self._reserved:
            return False
        return bool(contains(self._reserved[kind], np.array([int(digits, 16)], np.uint64))[0])

    def _follow(self, path: str) -> str | None:
        """Follow redirects to a path that is in use, if they lead to one."""
        for _ in self._redirects:
            path = self._redirects.get(path, "")
            if not path or self._is_in_use(path):
                break
        return path if self._is_in_use(path) else None


def _surname_and_initial(agent_key: str) -> str:
    return agent_key[: agent_key.find(", ") + 3]


def manifestation_path(key: RecordKey) -> str:
    """Return the path of the manifestation that has its IRI from the record with this key."""
    return mint_path("manifestation", *key)


def _is_manifestation(path: str) -> bool:
    return path.startswith("manifestation/")


def fingerprints_of_keys(keys: Iterable[RecordKey]) -> NDArray[np.uint64]:
    """Return the fingerprint that ends the path of each record's manifestation."""
    return _fingerprints(map(manifestation_path, keys))


def fingerprints_of(entities: Iterable[_Entity]) -> NDArray[np.uint64]:
    """Return the fingerprint that ends each entity's IRI."""
    return _fingerprints(entity.iri for entity in entities)


def _fingerprints(iris: Iterable[str]) -> NDArray[np.uint64]:
    digits = "".join([iri[-16:] for iri in iris])
    return np.frombuffer(bytes.fromhex(digits), _UINT64).astype(np.uint64)


def _votes(former: bytes, anchors: NDArray[Any], owners: NDArray[Any]) -> Iterator[tuple[int, int]]:
    """Pair former IRI fingerprints with the ids of entities that share anchors, most first."""
    if not former:
        return iter(())
    known, paths = np.frombuffer(former, _UINT64).astype(np.uint64).reshape(-1, 2).T.copy()
    positions = known.searchsorted(anchors.astype(np.uint64)).clip(max=len(known) - 1)
    is_known = known[positions] == anchors
    paths, owners = paths[positions[is_known]], owners[is_known]
    order = np.lexsort((paths, owners))
    paths, owners = paths[order], owners[order]
    starts = np.flatnonzero((np.diff(owners, prepend=-1) != 0) | (paths != np.roll(paths, 1)))
    ranked = starts[np.lexsort((order[starts], -np.diff(starts, append=len(order))))]
    return zip(paths[ranked].tolist(), owners[ranked].tolist(), strict=True)


def _record_anchors(members: list[Member]) -> Iterator[str]:
    """Yield anchors that hold as long as a record keeps either its title or its creator."""
    for description, _, as_part, _ in members:
        if not as_part:
            record = "/".join(description.key)
            yield f"{record} {description.title.main[:40]}"
            if description.creator:
                yield f"{record} {description.creator.name[:40]}"

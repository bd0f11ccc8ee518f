"""Finds a successor for each IRI that a migration or a merge loses, so that it still resolves.

Grouping keeps most IRIs by their anchors. But that of a subject or a topic is a hash of its term,
that of an item is its position, and a part of an omnibus has few anchors, so these may change when
a record is read differently. They are found by comparing the graphs from before and after. What
only suppressed records describe has no successor.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from graphsearch.analysis import tokenizer
from graphsearch.errors import DamageError
from graphsearch.loaders.record import RecordKey
from graphsearch.ontology.iris import MINTED_PATH, mint_path
from graphsearch.ontology.terms import FRBR, KINDS, LABELS, LEVELS, TYPE
from graphsearch.ontology.topics import BROADER
from graphsearch.sparql.store import EmbeddedStore, Store
from graphsearch.storage.generations import Generation
from graphsearch.storage.iri_store import IriStore


def save_migrated(old: Generation, new: Generation, base_iri: str) -> list[str]:
    """Save in the new generation the successors of the old one's lost IRIs. Return warnings."""
    iri_store = IriStore(new.records)
    try:
        old_graph = EmbeddedStore(old.store)
        old_base = IriStore(old.records).read()[0]
        graphs = _Graphs(old_graph, EmbeddedStore(new.store), old_base, base_iri, iri_store)
        successors = dict(graphs.successors())
    except (DamageError, OSError) as error:
        return [f"IRIs of subjects that are now read differently may not resolve: {error}"]
    iri_store.add_successors(successors)
    return []


def save_merged(new: Generation, merged: dict[RecordKey, RecordKey]) -> None:
    """Save each absorbed record's successor, for its manifestation and its first item."""
    IriStore(new.records).add_successors(
        {
            path: mint_path("manifestation", *kept)
            for key, kept in merged.items()
            for path in (mint_path("manifestation", *key), mint_path("item", *key, "0"))
        }
    )


class _Graphs:
    """The graphs before and after a migration, whose IRIs may have different bases."""

    def __init__(
        self, old: Store, new: Store, old_base: str, new_base: str, iri_store: IriStore
    ) -> None:
        self._old, self._new = old, new
        self._old_base, self._new_base = old_base, new_base
        self._iri_store = iri_store

    def successors(self) -> Iterator[tuple[str, str]]:
        """Yield the paths of each lost entity and of its successor."""
        for class_, kind in KINDS.items():
            find = self._by_editions if kind in LEVELS else self._by_links
            for _, iri in self._old.incoming_links(class_, TYPE):
                is_lost = _is_minted(iri, self._old_base) and not self._current(iri)
                if is_lost and (successor := find(iri)):
                    yield iri.removeprefix(self._old_base), successor.removeprefix(self._new_base)

    def _current(self, old_iri: str) -> str | None:
        """Return a minted entity's IRI in the new graph, or None if it is lost."""
        if not _is_minted(old_iri, self._old_base):
            return None
        paths = self._iri_store.later_paths(old_iri.removeprefix(self._old_base))
        iris = (self._new_base + path for path in paths)
        return next((iri for iri in iris if self._new.values(iri, TYPE)), None)

    def _by_editions(self, lost: str) -> str | None:
        """Return the work or expression that now has most of a lost one's manifestations.

        Of the works in an omnibus, that with the most similar title is taken.
        """
        versions = self._old.values(lost, FRBR.realized_through)  # none, unless it is a work
        editions = (m for e in versions or [lost] for m in self._old.values(e, FRBR.embodied_in))
        found = self._linking_to(filter(None, map(self._current, editions)), FRBR.embodied_in)
        votes = Counter(self._linking_to(found, FRBR.realized_through) if versions else found)
        title = _words(self._old, lost)
        candidates = sorted(iri for iri in votes if _is_minted(iri, self._new_base))
        return max(
            candidates, key=lambda c: (len(title & _words(self._new, c)), votes[c]), default=None
        )

    def _linking_to(self, targets: Iterable[str], predicate: str) -> list[str]:
        return [iri for one in targets for _, iri in self._new.incoming_links(one, predicate)]

    def _by_links(self, lost: str) -> str | None:
        """Return the entity of a similar name that most often took the lost one's place.

        If there is none, return a topic's broader one, or else an entity that linked to the lost
        one: for an item, that is its manifestation.
        """
        holders: list[str] = []
        replacements: Counter[str] = Counter()
        for predicate, old_holder in self._old.incoming_links(lost):
            if holder := self._current(old_holder):
                holders.append(holder)
                kept = set(map(self._current, self._old.values(old_holder, predicate)))
                replacements.update(set(self._new.values(holder, predicate)) - kept)
        if not holders:  # only suppressed records had it
            return None
        name = _words(self._old, lost)
        similar = [
            iri
            for iri in sorted(replacements)
            if _is_minted(iri, self._new_base)
            if (words := _words(self._new, iri)) and (name <= words or words <= name)
        ]
        if similar:
            return max(similar, key=replacements.__getitem__)
        broader = filter(None, map(self._current, self._old.values(lost, BROADER)))
        return min(broader, default=min(holders))


def _is_minted(iri: str, base: str) -> bool:
    return iri.startswith(base) and bool(re.match(MINTED_PATH, iri.removeprefix(base)))


def _words(graph: Store, iri: str) -> set[str]:
    labels = (label for predicate in LABELS for label in graph.values(iri, predicate))
    return set(tokenizer.folded_tokens(next(labels, "")))

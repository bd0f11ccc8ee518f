"""Regroups only the records that a load changed, and those that blocking keys connect to them.

The result is the same as that of grouping every record. A first load is an update of an empty
catalogue. Records are identified by their serials, their ids in the description cache.
"""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple, Protocol

import msgspec
import numpy as np

from graphsearch.grouping import corrections
from graphsearch.grouping.authorities import AuthorityFile
from graphsearch.grouping.blocking_keys import BlockingKeys
from graphsearch.grouping.heading_stats import FeatureRow, HeadingStats, word_test
from graphsearch.grouping.headings import ResolvedHeadings, resolve_headings
from graphsearch.grouping.iris import (
    IriAssignments,
    IriMinter,
    fingerprints_of,
    fingerprints_of_keys,
)
from graphsearch.grouping.model import Work
from graphsearch.grouping.works import pipeline
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.index.arrays import EMPTY, Ints, Mask, concat, contains
from graphsearch.index.triple_batch import NO_RECORD

MAX_REGROUPED_SHARE = 0.5
"""If a larger share of the records is affected, all are regrouped, which saves a second round."""


class RecordSource(Protocol):
    """The records to be grouped. ``ingest.description_cache`` implements and documents this."""

    def serials(self) -> Ints: ...
    def next_serial(self) -> int: ...
    def serials_with_numbers(self, control_numbers: Iterable[str]) -> Ints: ...
    def features(self, serials: Ints) -> list[FeatureRow]: ...


class AssignedIris(msgspec.Struct, frozen=True):
    """The IRIs of all entities of one kind, as two parallel arrays."""

    fingerprints: Ints  # the 64-bit hash that ends each IRI
    source_serials: Ints  # the record whose regrouping rebuilds the entity


class GroupingState(msgspec.Struct, frozen=True):
    """What one load's grouping saves for the next."""

    serials: Ints  # of all records
    stats: HeadingStats
    signatures: Ints  # a hash of the entity that each of ``stats.headings`` resolves to
    rare_words: Ints  # the sorted hashes of the words that occur in only one title
    corrected_serials: Ints  # the records that ``corrections.txt`` names
    blocking_keys: BlockingKeys
    assigned: dict[str, AssignedIris]  # for each of ``_KINDS``
    authorities_hash: int = 0  # of the authority records for titles and subjects


_KINDS = ("work", "expression", "manifestation")
_NO_IRIS = dict.fromkeys(_KINDS, AssignedIris(np.empty(0, np.uint64), EMPTY))
_NO_KEYS = BlockingKeys(EMPTY, EMPTY)
EMPTY_STATE = GroupingState(EMPTY, HeadingStats.empty(), EMPTY, EMPTY, EMPTY, _NO_KEYS, _NO_IRIS)


class GroupingUpdate(NamedTuple):
    """What changed since the previous load."""

    works: list[Work]  # the works that were rebuilt
    headings: ResolvedHeadings
    is_unchanged: Mask  # by serial: whether the previous load's results for the record still hold
    stale_work_iris: list[str]  # the previous load's works that were rebuilt or removed
    iris: IriAssignments
    warnings: list[str]


def regroup(
    source: RecordSource,
    previous: GroupingState,
    manual_corrections: list[corrections.Correction],
    authorities: AuthorityFile,
    previous_iris: IriAssignments,
    base_iri: str,
) -> tuple[GroupingUpdate, GroupingState]:
    """Regroup the affected records. Return the changes, and the state for the next load."""
    serials, minter = source.serials(), IriMinter(base_iri, previous_iris)
    added = source.features(serials[~np.isin(serials, previous.serials)])
    stats = previous.stats.updated(added, serials)
    with ThreadPoolExecutor(1) as thread:  # finding rare words is sorting, which frees the GIL
        future = thread.submit(stats.rare_words)
        headings = resolve_headings(stats, authorities, minter, base_iri, manual_corrections)
        signatures, rare_words = headings.signatures(stats.headings), future.result()
    corrected = source.serials_with_numbers(corrections.control_numbers(manual_corrections))

    affected, old_keys = np.zeros(source.next_serial(), np.bool_), previous.blocking_keys
    changed = [np.array([NO_RECORD]), np.setxor1d(serials, previous.serials, assume_unique=True)]
    changed += corrected, previous.corrected_serials
    changed += _affected_by_stats(previous, stats, signatures, rare_words)
    old_keys.mark_connected(affected, concat(changed))
    if authorities.hash_for_works != previous.authorities_hash:
        affected[:] = True
    while True:  # the keys used in regrouping may connect to further records
        if np.count_nonzero(affected[serials]) > MAX_REGROUPED_SHARE * len(serials):
            affected[:] = True
        selected = serials[affected[serials]]
        records = added if len(added) == len(selected) else source.features(selected)
        candidates = [WorkCandidate.create(*record, headings.agents) for record in records]
        records.clear()  # to save memory
        rebuilt, new_keys, warnings = pipeline.group_works(
            candidates, headings.agents, word_test(rare_words), manual_corrections
        )
        del candidates
        if not old_keys.mark_connected(affected, old_keys.matching_serials(new_keys.keys)):
            break

    rebuilt += dict.fromkeys(headings.series.values())
    iris, assigned = _assign_iris(rebuilt, minter, previous.assigned, ~affected)
    old_works = previous.assigned["work"]
    stale = old_works.fingerprints[affected[old_works.source_serials]].tolist()
    stale_iris = [f"{base_iri}work/{fingerprint:016x}" for fingerprint in stale]
    keys = old_keys.replace(affected, new_keys)
    state = GroupingState(
        serials,
        stats,
        signatures,
        rare_words,
        corrected,
        keys,
        assigned,
        authorities.hash_for_works,
    )
    warnings += headings.warnings
    return GroupingUpdate(rebuilt, headings, ~affected, stale_iris, iris, warnings), state


def _affected_by_stats(
    previous: GroupingState, stats: HeadingStats, signatures: Ints, rare_words: Ints
) -> Iterator[Ints]:
    """Yield records with a heading that now resolves otherwise, or a word whose rarity changed."""
    old = dict(zip(previous.stats.headings, previous.signatures.tolist(), strict=True))
    new = zip(stats.headings, signatures.tolist(), strict=True)
    has_changed = np.fromiter((old.get(heading) != value for heading, value in new), np.bool_)
    yield stats.uses.serials[has_changed[stats.uses.values]]
    words = np.setxor1d(rare_words, previous.rare_words, assume_unique=True)
    yield stats.words.serials[contains(words, stats.words.values)]


def _assign_iris(
    rebuilt: list[Work], minter: IriMinter, previous: dict[str, AssignedIris], is_unchanged: Mask
) -> tuple[IriAssignments, dict[str, AssignedIris]]:
    """Give the rebuilt works and their expressions IRIs that no unchanged entity has."""
    for kind, old in previous.items():
        minter.reserve(kind, old.fingerprints[is_unchanged[old.source_serials]])
    iris = minter.mint_works(rebuilt)

    def merge(kind: str, fingerprints: Ints, serials: Ints) -> AssignedIris:
        old = previous[kind]
        stays = is_unchanged[old.source_serials]
        all_serials = concat([old.source_serials[stays], serials])
        return AssignedIris(np.concatenate([old.fingerprints[stays], fingerprints]), all_serials)

    serials = np.array([work.source_serial for work in rebuilt], np.int32)
    expressions = (expression for work in rebuilt for expression in work.expressions)
    counts = np.array([len(work.expressions) for work in rebuilt], int)
    editions = {
        member.manifestation_key: work.source_serial
        for work in rebuilt
        for member in work.members
        if not member.as_part
    }
    edition_serials = np.fromiter(editions.values(), np.int32)
    return iris, {
        "manifestation": merge("manifestation", fingerprints_of_keys(editions), edition_serials),
        "work": merge("work", fingerprints_of(rebuilt), serials),
        "expression": merge("expression", fingerprints_of(expressions), serials.repeat(counts)),
    }

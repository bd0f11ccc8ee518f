"""Grouping the records that a load has touched, and all that have contact with them.

The result is the same as that of grouping every record. A first load is an update of nothing.
"""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Self

import msgspec
import numpy as np

from graphsearch.grouping import corrections, works
from graphsearch.grouping.blocking_keys import BlockingKeys
from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.corrections import Correction
from graphsearch.grouping.features import Analysis
from graphsearch.grouping.heading_stats import HeadingStats, among
from graphsearch.grouping.iris import IriAssignments, Minter, prints_of
from graphsearch.grouping.model import Work
from graphsearch.index.arrays import EMPTY, Ints, Mask, concat, contains
from graphsearch.index.triple_batch import NO_RECORD
from graphsearch.ingest import serialization
from graphsearch.ingest.description_cache import DescriptionCache
from graphsearch.ingest.headings import Headings
from graphsearch.loaders.description import Evidence

MOST_REGROUPED = 0.5
"""The share of the records. Beyond it, all are grouped at once, which spares a second round."""

Analysed = list[tuple[int, Evidence, Analysis]]


class Minted(msgspec.Struct, frozen=True):
    """The entities of one kind: what follows the kind in their IRIs, and their origins."""

    prints: Ints
    origins: Ints


class GroupingState(msgspec.Struct, frozen=True):
    """What one load's grouping leaves for the next."""

    serials: Ints
    census: HeadingStats
    meanings: Ints
    """Beside the census's headings."""
    rare_words: Ints
    corrected: Ints
    """The records that corrections named."""
    contacts: BlockingKeys
    minted: dict[str, Minted]

    @classmethod
    def empty(cls) -> Self:
        nothing = Minted(np.empty(0, np.uint64), EMPTY)
        minted = {"work": nothing, "expression": nothing}
        return cls(
            EMPTY, HeadingStats.empty(), EMPTY, EMPTY, EMPTY, BlockingKeys(EMPTY, EMPTY), minted
        )


@dataclass(frozen=True)
class Regrouped:
    works: list[Work]
    """Those that were made anew."""
    headings: Headings
    is_kept: Mask
    """By serial: whether what came of the record in the previous load still holds."""
    released: list[str]
    """The works of the previous load that do not."""
    identities: IriAssignments
    warnings: list[str]


def regroup(
    descriptions: DescriptionCache,
    before: GroupingState,
    corrected: list[Correction],
    identities: IriAssignments,
    base: str,
) -> tuple[Regrouped, GroupingState]:
    serials, minter = descriptions.serials(), Minter(base, identities)
    new = _analysed(descriptions, serials[~np.isin(serials, before.serials)])
    census = before.census.updated(new, serials)
    with ThreadPoolExecutor(1) as beside:  # it sorts, which leaves the GIL free
        sorting = beside.submit(census.rare_words)
        headings = Headings.identify(census, minter, base)
        meanings, rare_words = headings.meanings(census.headings), sorting.result()
    named = np.array(descriptions.numbered(corrections.numbers(corrected)), np.int32)

    marked = np.zeros(descriptions.next_serial(), np.bool_)
    touched = [np.setxor1d(serials, before.serials, assume_unique=True), named, before.corrected]
    touched += _unsettled(before, census, meanings, rare_words)
    before.contacts.spread(marked, concat([np.array([NO_RECORD]), *touched]))
    while True:  # the new groups may have contact with further records
        if np.count_nonzero(marked[serials]) > MOST_REGROUPED * len(serials):
            marked[:] = True
        chosen = serials[marked[serials]]
        records = new if len(new) == len(chosen) else _analysed(descriptions, chosen)
        claims = [WorkCandidate.of(*record, headings.agents) for record in records]
        records.clear()
        grouping = works.group(claims, headings.agents, among(rare_words), corrected)
        del claims
        if not before.contacts.spread(marked, before.contacts.meeting(grouping.contacts.keys)):
            break

    made = grouping.works + headings.distinct_series()
    identities, minted = _mint(made, minter, before.minted, ~marked)
    former = before.minted["work"]
    released = [f"{base}work/{one:016x}" for one in former.prints[marked[former.origins]].tolist()]
    contacts = before.contacts.replaced(marked, grouping.contacts)
    return (
        Regrouped(made, headings, ~marked, released, identities, grouping.warnings),
        GroupingState(serials, census, meanings, rare_words, named, contacts, minted),
    )


def _analysed(descriptions: DescriptionCache, serials: Ints) -> Analysed:
    return list(
        zip(serials.tolist(), *serialization.evidence(descriptions.at(serials)), strict=True)
    )


def _unsettled(
    before: GroupingState, census: HeadingStats, meanings: Ints, rare_words: Ints
) -> list[Ints]:
    """The records with a heading that now means another, or a word that is newly rare or not."""
    meant = dict(zip(before.census.headings, before.meanings.tolist(), strict=True))
    now = zip(census.headings, meanings.tolist(), strict=True)
    has_moved = np.fromiter((meant.get(heading) != meaning for heading, meaning in now), np.bool_)
    words = np.setxor1d(rare_words, before.rare_words, assume_unique=True)
    return [
        census.uses.serials[has_moved[census.uses.values]],
        census.words.serials[contains(words, census.words.values)],
    ]


def _mint(
    made: list[Work], minter: Minter, before: dict[str, Minted], is_kept: Mask
) -> tuple[IriAssignments, dict[str, Minted]]:
    stays = {kind: is_kept[former.origins] for kind, former in before.items()}
    for kind, former in before.items():
        minter.keep(kind, former.prints[stays[kind]])
    identities = minter.mint_works(made)
    origins = np.array([work.origin for work in made], np.int32)
    new = {
        "work": Minted(prints_of(made), origins),
        "expression": Minted(
            prints_of(expression for work in made for expression in work.expressions),
            np.repeat(origins, np.array([len(work.expressions) for work in made], int)),
        ),
    }
    return identities, {
        kind: Minted(
            np.concatenate([former.prints[stays[kind]], new[kind].prints]),
            concat([former.origins[stays[kind]], new[kind].origins]),
        )
        for kind, former in before.items()
    }

"""The virtual shelf: works in the order of their Dewey or Library of Congress class numbers."""

import re
import unicodedata
from bisect import bisect_left
from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.errors import NotFoundError, RequestError
from graphsearch.index.arrays import Ints, StringArray
from graphsearch.index.branches import (
    NO_ENTITY,
    Branches,
    chief_creators,
    main_works,
    work_creators,
)
from graphsearch.index.entities import Entities
from graphsearch.index.triple_table import TripleTable
from graphsearch.model import ShelfPage, ShelvedUnit
from graphsearch.model.browsing import SCHEMES, ShelfRequest
from graphsearch.ontology.terms import GS, LEVELS
from graphsearch.search import lookup
from graphsearch.search.fetch import fetch_units, outline_unit
from graphsearch.storage.snapshot import Snapshot

UNSHELVED = -1  # the shelf position of an entity that has no class number
MAX_LISTED = 10  # expressions for each work, and manifestations for each expression

_DEWEY = re.compile(r"([0-9]{1,3})(?:[.,]([0-9]*))?(?![0-9])")
_LCC = re.compile(r"([A-Z]{1,3})(?:$|\s*([0-9]{1,4})(?![0-9])(?:\s*\.([0-9]+))?)")
_LCC_PART = re.compile(
    r"(?P<cutter>[A-Z]{1,2}[0-9]+)(?P<mark>[A-Z]+(?![0-9]))?"
    r"|(?P<number>[0-9]+)(?P<suffix>[A-Z]+(?![0-9]))?"
    r"|(?P<caption>[A-Z]+(?=\.\s*[0-9])|(?:NO|PT|VOL)(?=\s+[0-9]))"  # v. 2, no. 14
    r"|(?P<letters>[A-Z]+)"
)


def dewey_key(number: str) -> str | None:
    """Return a Dewey number's sort key, or None. A prefix such as 82 files where 820 begins."""
    match = _DEWEY.match(re.sub("[/'’′]", "", _normalize(number)))  # without segmentation marks
    return match and match[1] + (match[2] or "").rstrip("0")


def lcc_key(number: str) -> str | None:
    """Return an LC call number's sort key (class, then cutters, years and volumes), or None."""
    number = _normalize(number)
    if not (match := _LCC.match(number)):
        return None
    letters, integer, decimals = match.groups("")
    parts = map(_lcc_part_key, _LCC_PART.finditer(number, match.end()))
    return " ".join([f"{letters:<3}{integer:0>4}{decimals.rstrip('0')}", *parts])


def _lcc_part_key(part: re.Match[str]) -> str:
    """Return a part's sort key. Its first digit puts numbers before volumes before cutters."""
    if part["number"]:
        return f"0{part['number']:0>9}{part['suffix'] or ''}"
    if part["caption"]:
        return f"1{part['caption']}"
    # "!" sorts between the space and the digits: A5 1990, A5b, A52.
    return f"2{part['cutter'] or part['letters']}" + (f"!{part['mark']}" if part["mark"] else "")


def _normalize(number: str) -> str:
    return unicodedata.normalize("NFKC", number).strip().upper()


_SORT_KEYS = {"dewey": dewey_key, "lcc": lcc_key}
_PROPERTIES = {"dewey": GS.dewey, "lcc": GS.lcc}


@dataclass(frozen=True)
class Shelf:
    """The works that have a number in one scheme, each once, by number, creator and title."""

    works: Ints  # entity ids, in shelf order
    numbers: StringArray  # the class number of each
    places: Ints  # by entity id, the position of that entity's work, or UNSHELVED

    @classmethod
    def build(cls, table: TripleTable, scheme: str, filing_ranks: Ints, work_of: Ints) -> Self:
        """Sort works by class number, then filing rank. ``work_of`` gives each entity's work."""
        entity_ids, values = table.literals(_PROPERTIES[scheme])
        numbers = dict(zip(work_of[entity_ids].tolist(), values, strict=True))
        ranks, sort_key = filing_ranks.tolist(), _SORT_KEYS[scheme]
        shelved = sorted(
            (key, ranks[work], work)
            for work, number in numbers.items()
            if work != NO_ENTITY and (key := sort_key(number))
        )
        works = np.array([work for *_, work in shelved], np.int32)
        places = np.full(len(table), UNSHELVED, np.int32)
        places[works] = np.arange(len(works))
        places = np.where(work_of == NO_ENTITY, UNSHELVED, places[work_of])
        return cls(works, StringArray.of(numbers[work] for *_, work in shelved), places)


@dataclass(frozen=True)
class Shelves:
    """The part of the index that has a shelf for each scheme."""

    dewey: Shelf
    lcc: Shelf

    @classmethod
    def build(cls, table: TripleTable, entities: Entities, branches: Branches) -> Self:
        """Build every shelf. A work without a creator files among the creators by its title."""
        chiefs = chief_creators(work_creators(branches), entities.editions)
        titles = entities.filing_ranks.astype(np.int64)
        ranks = np.where(chiefs == NO_ENTITY, titles, titles[chiefs]) << 32 | titles
        work_of = main_works(table, branches)
        return cls(**{scheme: Shelf.build(table, scheme, ranks, work_of) for scheme in SCHEMES})


def _shelf(snapshot: Snapshot, scheme: str) -> Shelf:
    shelf: Shelf = getattr(snapshot.index_part("shelves", Shelves), scheme)
    return shelf


def class_numbers(snapshot: Snapshot, entity_id: int) -> dict[str, str]:
    """Return the class number of an entity's work in each scheme, the longest shelf first."""
    shelves = [(scheme, _shelf(snapshot, scheme)) for scheme in SCHEMES]
    return {
        scheme: shelf.numbers[position]
        for scheme, shelf in sorted(shelves, key=lambda pair: -len(pair[1].works))
        if (position := int(shelf.places[entity_id])) != UNSHELVED
    }


def shelf_page(snapshot: Snapshot, request: ShelfRequest) -> ShelfPage:
    """Return the works around an entity or a class number. The caller fills in the page links."""
    scheme, position = (_locate_entity if request.id else _locate_number)(snapshot, request)
    index, shelf = snapshot.index, _shelf(snapshot, scheme)
    _, start, stop = request.window(position, len(shelf.works))

    def fetch(position: int) -> ShelvedUnit:
        work = int(shelf.works[position])
        work_outline = outline_unit(index, work, index.branches.reach[work], MAX_LISTED, MAX_LISTED)
        (unit,) = fetch_units(snapshot, [work_outline])
        return {**unit, "class": shelf.numbers[position], "position": position}

    return {
        "scheme": scheme,
        "class": shelf.numbers[position] if request.id else request.number.strip(),
        "position": position,
        "total": len(shelf.works),
        "previous": None,
        "next": None,
        "results": list(map(fetch, range(start, stop))),
    }


def _locate_entity(snapshot: Snapshot, request: ShelfRequest) -> tuple[str, int]:
    entity_id, entities = lookup.entity_id(snapshot, request.id), snapshot.index.entities
    name = f"“{entities.labels[entity_id]}”"
    if entities.kind(entity_id) not in LEVELS:
        raise RequestError(f"{name} is no work, expression or manifestation that a shelf can hold")
    if not (schemes := list(class_numbers(snapshot, entity_id))):
        raise NotFoundError(f"{name} has no class number, so it has no place on the shelf")
    scheme = request.scheme or schemes[0]
    if scheme not in schemes:
        missing, available = SCHEMES[scheme].label, SCHEMES[schemes[0]].label
        raise NotFoundError(f"{name} has no {missing} number, only a {available} one")
    return scheme, int(_shelf(snapshot, scheme).places[entity_id])


def _locate_number(snapshot: Snapshot, request: ShelfRequest) -> tuple[str, int]:
    """Return the number's scheme, and where the first work with it stands or would stand."""
    schemes = [request.scheme] if request.scheme else list(SCHEMES)
    for scheme in schemes:
        if key := _SORT_KEYS[scheme](request.number):
            numbers = _shelf(snapshot, scheme).numbers
            return scheme, bisect_left(numbers, key, key=lambda n: _SORT_KEYS[scheme](n) or "")
    expected = (f"a {SCHEMES[s].label} number such as {SCHEMES[s].example}" for s in schemes)
    raise RequestError(f"the class must be {' or '.join(expected)}, not {request.number!r}")

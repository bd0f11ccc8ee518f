"""The cataloguer's last word: which records are one work, and which are not.

    # a comment
    merge  1001 1002 annex/77
    apart  1001 1003

A record is named by its 001, or as collection/001 where that is not enough.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from graphsearch.analysis.tables import typed_files
from graphsearch.errors import SourceError
from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.clusters import Clusters
from graphsearch.grouping.union_find import Partition

FILE_NAME = "corrections.txt"

MAX_CHARACTERS = 1 << 22
MAX_RECORDS = 1000
"""On one line. Those of ``apart`` are compared in pairs."""
MAX_NAME_LENGTH = 300

_LINE = re.compile(r'["“]?(merge|apart)\b\s*:?["”]?(?=[\s,;|]|(?<=:))(.*)', re.IGNORECASE)
_NAME = re.compile(r'"([^"]*)"|“([^“”]*)”|([^\s,;|]+)')


@dataclass(frozen=True)
class Correction:
    line: int
    merges: bool
    records: list[str]

    @property
    def place(self) -> str:
        return f"{FILE_NAME}, line {self.line}"


def of_catalog(folder: Path, tell: Callable[[str], None] = typed_files.warn) -> list[Correction]:
    path = folder / FILE_NAME
    return parse(typed_files.read_text(path, tell=tell)) if path.exists() else []


def parse(content: str) -> list[Correction]:
    if len(content) > MAX_CHARACTERS:
        raise SourceError(f"{FILE_NAME} has more than {MAX_CHARACTERS:,} characters")
    return [_correction(number, line) for number, line in typed_files.entries(content)]


def _correction(number: int, line: str) -> Correction:
    place, found = f"{FILE_NAME}, line {number}", _LINE.fullmatch(_unwrapped(line))
    records = [
        name for parts in _NAME.findall(found[2] if found else "") if (name := "".join(parts))
    ]
    if not found or len(records) < 2:
        raise SourceError(
            f"{place}: expected “merge” or “apart” and at least two record numbers, "
            f"not {line[:80]!r}; a remark begins with #"
        )
    if len(records) > MAX_RECORDS or max(map(len, records)) > MAX_NAME_LENGTH:
        raise SourceError(
            f"{place}: a line may name at most {MAX_RECORDS:,} records, "
            f"each in at most {MAX_NAME_LENGTH} characters"
        )
    return Correction(number, found[1].lower() == "merge", records)


def _unwrapped(line: str) -> str:
    """A spreadsheet puts quotes around a cell that has a comma, which may be the whole line."""
    cell = re.fullmatch(r'"((?:[^"]|"")*+)"', line)
    return cell[1].replace('""', '"') if cell else line


def numbers(corrections: list[Correction]) -> set[str]:
    """Every control number that they may mean. Numbers and collections can both have a slash."""
    names = [name.split("/") for correction in corrections for name in correction.records]
    return {"/".join(parts[at:]) for parts in names for at in range(len(parts))}


def apply(
    corrections: list[Correction], claims: list[WorkCandidate], clusters: Clusters
) -> list[str]:
    """Merge whole works, then take out what must be apart. Returns warnings."""
    by_name: dict[str, list[WorkCandidate]] = {}
    for claim in claims if corrections else ():
        number, _, collection = claim.description.key
        for name in (number, f"{collection}/{number}"):
            by_name.setdefault(name, []).append(claim)

    warnings, named = [], {}
    for correction in corrections:
        for name in correction.records:
            if name not in by_name:
                warnings.append(f"{correction.place}: there is no record {name}; ignored")
            elif len({claim.description.key.collection for claim in by_name[name]}) > 1:
                raise SourceError(
                    f"{correction.place}: several collections have a record {name}; "
                    f"write {by_name[name][0].description.key.collection}/{name}"
                )
        named[correction.line] = [by_name[n][0] for n in correction.records if n in by_name]

    bound: Partition[WorkCandidate] = Partition()
    for correction in (c for c in corrections if c.merges):
        for other in named[correction.line][1:]:
            bound.join(named[correction.line][0], other)
            clusters.merge(named[correction.line][0], other, f"merged by {correction.place}")
    pinned = {claim for group in named.values() for claim in group}
    pairs = (
        (c, *pair) for c in corrections if not c.merges for pair in combinations(named[c.line], 2)
    )
    for correction, stays, goes in pairs:
        if bound.find(stays) is bound.find(goes):
            raise SourceError(f"{correction.place}: it keeps apart records that are also merged")
        if clusters.of(stays) is clusters.of(goes):
            # Records that look like the one that goes, and unlike the one that stays, go with it.
            like = _looks(goes) if _looks(goes) != _looks(stays) else None
            leaving = [
                claim
                for claim in clusters.of(goes).claims
                if bound.find(claim) is bound.find(goes)
                or (_looks(claim) == like and claim not in pinned)
            ]
            clusters.separate(leaving, f"kept apart by {correction.place}")
    return warnings


def _looks(claim: WorkCandidate) -> object:
    return claim.scope, claim.own, claim.subtitle

"""Reads and applies ``corrections.txt``, in which a cataloguer overrules the grouping.

    # a comment
    merge  1001 1002 annex/77
    apart  1001 1003

``merge`` is a must-link constraint and ``apart`` a cannot-link constraint. A record is named by its
001, or as collection/001 where that is ambiguous.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path

from graphsearch.analysis.tables import typed_files
from graphsearch.errors import SourceError
from graphsearch.grouping.candidates import Candidates, Clusters, WorkCandidate
from graphsearch.grouping.union_find import UnionFind

FILE_NAME = "corrections.txt"

MAX_CHARACTERS = 1 << 22
MAX_RECORDS = 1000  # on one line; the records of an ``apart`` line are compared in pairs
MAX_NAME_LENGTH = 300

_LINE = re.compile(r'["“]?(merge|apart)\b\s*:?["”]?(?=[\s,;|]|(?<=:))(.*)', re.IGNORECASE)
_NAME = re.compile(r'"([^"]*)"|“([^“”]*)”|([^\s,;|]+)')


@dataclass(frozen=True)
class Correction:
    """One ``merge`` or ``apart`` line of the file."""

    line: int  # its line number
    is_merge: bool
    records: list[str]  # each a 001, or collection/001

    @property
    def location(self) -> str:
        """The file and line, for messages."""
        return f"{FILE_NAME}, line {self.line}"


def read_corrections(
    folder: Path, warn: Callable[[str], None] = typed_files.warn
) -> list[Correction]:
    """Read the corrections in a catalogue's folder. Without the file there are none."""
    path = folder / FILE_NAME
    return parse(typed_files.read_text(path, on_warning=warn)) if path.exists() else []


def parse(content: str) -> list[Correction]:
    """Parse the text of the file. Raises ``SourceError`` at a line that cannot be read."""
    if len(content) > MAX_CHARACTERS:
        raise SourceError(f"{FILE_NAME} has more than {MAX_CHARACTERS:,} characters")
    return [_parse_line(number, line) for number, line in typed_files.list_entries(content)]


def _parse_line(line_number: int, line: str) -> Correction:
    location, match = f"{FILE_NAME}, line {line_number}", _LINE.fullmatch(_unquote(line))
    records = list(filter(None, map("".join, _NAME.findall(match[2])))) if match else []
    if not match or len(records) < 2:
        raise SourceError(
            f"{location}: expected “merge” or “apart” and at least two record numbers, "
            f"not {line[:80]!r}; a remark begins with #"
        )
    if len(records) > MAX_RECORDS or max(map(len, records)) > MAX_NAME_LENGTH:
        raise SourceError(
            f"{location}: a line may name at most {MAX_RECORDS:,} records, "
            f"each in at most {MAX_NAME_LENGTH} characters"
        )
    return Correction(line_number, match[1].lower() == "merge", records)


def _unquote(line: str) -> str:
    """Remove the quotes that a spreadsheet puts around a line if it has a comma."""
    cell = re.fullmatch(r'"((?:[^"]|"")*+)"', line)
    return cell[1].replace('""', '"') if cell else line


def control_numbers(corrections: list[Correction]) -> set[str]:
    """Return every 001 that the corrections may mean. A 001 or a collection may contain a slash."""
    names = [name.split("/") for correction in corrections for name in correction.records]
    return {"/".join(parts[i:]) for parts in names for i in range(len(parts))}


def apply(corrections: list[Correction], candidates: Candidates, clusters: Clusters) -> list[str]:
    """Merge the clusters of ``merge`` lines, then separate ``apart`` records. Return warnings."""
    by_name: dict[str, Candidates] = {}
    for candidate in candidates if corrections else ():
        number, _, collection = candidate.description.key
        for name in (number, f"{collection}/{number}"):
            by_name.setdefault(name, []).append(candidate)

    warnings, named = [], {}
    for correction in corrections:
        for name in correction.records:
            if name not in by_name:
                warnings.append(f"{correction.location}: there is no record {name}; ignored")
            elif len({c.description.key.collection for c in by_name[name]}) > 1:
                raise SourceError(
                    f"{correction.location}: several collections have a record {name}; "
                    f"write {by_name[name][0].description.key.collection}/{name}"
                )
        named[correction.line] = [by_name[n][0] for n in correction.records if n in by_name]

    must_link: UnionFind[WorkCandidate] = UnionFind()
    for correction in (c for c in corrections if c.is_merge):
        records = named[correction.line]
        for other in records[1:]:
            must_link.union(records[0], other)
            clusters.merge(records[0], other, f"merged by {correction.location}")
    corrected = {c for group in named.values() for c in group}
    apart = (correction for correction in corrections if not correction.is_merge)
    pairs = ((c, *pair) for c in apart for pair in combinations(named[c.line], 2))
    for correction, stays, moves in pairs:
        if must_link.find(stays) is must_link.find(moves):
            raise SourceError(f"{correction.location}: it keeps apart records that are also merged")
        if clusters.find(stays) is clusters.find(moves):
            # Records with the title of the one that moves, and not of the other, move too.
            title = _title_of(moves) if _title_of(moves) != _title_of(stays) else None
            leaving = [
                candidate
                for candidate in clusters.find(moves).members
                if must_link.find(candidate) is must_link.find(moves)
                or (_title_of(candidate) == title and candidate not in corrected)
            ]
            clusters.separate(leaving, f"kept apart by {correction.location}")
    return warnings


def _title_of(candidate: WorkCandidate) -> object:
    return candidate.scope, candidate.own_key, candidate.subtitle

"""Reads and applies ``corrections.txt``, in which a cataloguer overrules the grouping.

    # a comment
    merge  1001 1002 annex/77
    apart  editions 1001 1003
    merge  agents "Moor, Ann" "Moor, A., 1901-"
    title  1001 The tides

``merge`` is a must-link constraint and ``apart`` a cannot-link constraint, on works unless the line
says otherwise. A record is named by its 001, or as collection/001 where that is ambiguous.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Literal

from graphsearch.analysis.tables import typed_files
from graphsearch.errors import SourceError
from graphsearch.grouping.union_find import UnionFind
from graphsearch.grouping.works.candidates import Candidates, Cluster, Clusters, WorkCandidate

FILE_NAME = "corrections.txt"

MAX_CHARACTERS = 1 << 22
MAX_RECORDS = 1000  # on one line; the records of an ``apart`` line are compared in pairs
MAX_NAME_LENGTH = 300

CorrectionKind = Literal["works", "editions", "agents", "title"]

_KINDS: dict[str, CorrectionKind] = {"work": "works", "edition": "editions", "agent": "agents"}
_KEYWORD_END = r'\b(?:\s*:)?["”]?(?=[\s,;|]|(?<=:)|$)'
_LINE = re.compile(
    rf'["“]?(?P<verb>merge|apart|title){_KEYWORD_END}'
    rf'(?:(?<!title)[\s,;|]*+["“]?(?P<kind>work|edition|agent)s?{_KEYWORD_END})?(?P<rest>.*)',
    re.IGNORECASE | re.ASCII,
)
_QUOTED = r'"((?:[^"]|"")*+)"|“([^“”]*+)”'
_NAME = re.compile(r'"([^"]*)"|“([^“”]*)”|([^\s,;|]+)')
_QUOTED_TITLE = re.compile(r'^\W{0,3}title\b[^"“#\n]*+["“][^"”\n]*+["”]', re.I | re.M)
_EMPTY_CELLS = re.compile(r'(?:[\t,;|]""){1,50}$')
_ESCAPED_HASH = "\ue000"


@dataclass(frozen=True)
class Correction:
    """One line of the file."""

    line: int  # its line number
    is_merge: bool
    records: list[str]  # each a 001 or collection/001; for agents, each a heading
    kind: CorrectionKind = "works"
    title: str = ""  # for the work of the one record of a ``title`` line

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
    # In a quoted title, # begins no remark.
    content = _QUOTED_TITLE.sub(lambda match: match[0].replace("#", _ESCAPED_HASH), content)
    corrections = []
    for number, line in typed_files.list_entries(content):
        try:
            corrections.append(_parse_line(number, line.replace(_ESCAPED_HASH, "#")))
        except ValueError as error:
            raise SourceError(f"{FILE_NAME}, line {number}: {error}") from None
    return corrections


def _parse_line(number: int, line: str) -> Correction:
    """Parse one line. Raises ``ValueError``, which says what was expected."""
    found = f"not {line[:80]!r}; a remark begins with #"
    if not (match := _LINE.fullmatch(_unquote(line))):
        raise ValueError(f"expected “merge”, “apart” or “title”, {found}")
    verb, kind = match["verb"].lower(), _KINDS[(match["kind"] or "work").lower()]
    if verb == "title":
        record = _NAME.search(match["rest"])
        cells = match["rest"][record.end() :].lstrip("\t ,;|:") if record else ""
        title = _unquote(_EMPTY_CELLS.sub("", cells))
        if not record or not title.strip('" '):
            raise ValueError(f"expected “title”, a record number and the title, {found}")
        if len(title) > MAX_NAME_LENGTH:
            raise ValueError(f"a title may have at most {MAX_NAME_LENGTH} characters")
        return Correction(number, False, ["".join(record.groups(""))], "title", _squeeze(title))

    names = _headings(match["rest"]) if kind == "agents" else _record_names(match["rest"])
    if len(names) < 2:
        wanted = "headings, each in quotation marks" if kind == "agents" else "record numbers"
        raise ValueError(f"expected “{verb}” and at least two {wanted}, {found}")
    if len(names) > MAX_RECORDS or max(map(len, names)) > MAX_NAME_LENGTH:
        raise ValueError(
            f"a line may name at most {MAX_RECORDS:,} records, "
            f"each in at most {MAX_NAME_LENGTH} characters"
        )
    return Correction(number, verb == "merge", names, kind)


def _record_names(text: str) -> list[str]:
    return list(filter(None, map("".join, _NAME.findall(text))))


def _headings(text: str) -> list[str]:
    """Split headings that are quoted, or are the cells of a row. Each may have commas."""
    separators = "\t;|," if text.startswith(",") else "\t;|"
    cells = re.findall(rf'{_QUOTED}|([^\s,;|"“][^{separators}"“]*)', text)
    return list(filter(None, (_squeeze("".join(cell).replace('""', '"')) for cell in cells)))


def _unquote(text: str) -> str:
    """Remove the quotes around a whole text, which a spreadsheet adds if it has a comma."""
    cell = re.fullmatch(_QUOTED, text)
    return "".join(cell.groups("")).replace('""', '"') if cell else text


def _squeeze(text: str) -> str:
    return " ".join(text.split())


def control_numbers(corrections: list[Correction]) -> set[str]:
    """Return every 001 that the corrections may mean. A 001 or a collection may contain a slash."""
    names = [name.split("/") for c in corrections if c.kind != "agents" for name in c.records]
    return {"/".join(parts[i:]) for parts in names for i in range(len(parts))}


def apply(corrections: list[Correction], candidates: Candidates, clusters: Clusters) -> list[str]:
    """Merge the clusters of ``merge`` lines, then separate ``apart`` records. Return warnings.

    Records that are merged as editions are one work too. Editions kept apart may still be one work.
    """
    corrections = [correction for correction in corrections if correction.kind != "agents"]
    named, warnings = find_records(corrections, candidates)
    same_work: UnionFind[WorkCandidate] = UnionFind()
    same_edition: UnionFind[WorkCandidate] = UnionFind()
    for correction in (c for c in corrections if c.is_merge):
        records = named[correction.line]
        for other in records[1:]:
            same_work.union(records[0], other)
            if correction.kind == "editions":
                same_edition.union(records[0], other)
            clusters.merge(records[0], other, f"merged by {correction.location}")

    on_works = (c for c in corrections if c.is_merge or c.kind == "works")
    corrected = {record for correction in on_works for record in named[correction.line]}
    apart = (correction for correction in corrections if not correction.is_merge)
    pairs = ((c, *pair) for c in apart for pair in combinations(named[c.line], 2))
    for correction, stays, moves in pairs:
        must_link = same_edition if correction.kind == "editions" else same_work
        if must_link.find(stays) is must_link.find(moves):
            raise SourceError(f"{correction.location}: it keeps apart records that are also merged")
        if correction.kind == "works" and clusters.find(stays) is clusters.find(moves):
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


def titles(
    corrections: list[Correction], candidates: Candidates, clusters: Clusters
) -> dict[Cluster, str]:
    """Return the titles that ``title`` lines set. Of two lines for one work, the later counts."""
    lines = [correction for correction in corrections if correction.kind == "title"]
    named, _ = find_records(lines, candidates)
    return {clusters.find(record): line.title for line in lines for record in named[line.line]}


def find_records(
    corrections: list[Correction], candidates: Candidates
) -> tuple[dict[int, Candidates], list[str]]:
    """Return the records that each line names, by line number, and warnings of unknown ones."""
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
    return named, warnings


def _title_of(candidate: WorkCandidate) -> object:
    return candidate.scope, candidate.own_key, candidate.subtitle

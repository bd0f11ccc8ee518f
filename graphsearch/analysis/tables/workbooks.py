"""Reads the sheets of a workbook (.xlsx, .xlsb, .xls or .ods) as rows of text."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain, islice, takewhile
from pathlib import Path
from typing import IO

from graphsearch.analysis.tables import delimited
from graphsearch.analysis.tables.delimited import Row
from graphsearch.errors import SourceError

MAX_BYTES = 1 << 29  # of the file, and of its parts once they are unpacked
MAX_CELLS = 20_000_000  # in the rectangles that the sheets' values span, empty cells included
MAX_CHARACTERS = 1 << 28
MAX_MEMORY_BYTES = 1 << 30
MAX_SECONDS = 120

_WORKER = Path(__file__).with_name("workbook_worker.py")
_END_OF_ROWS = b"{"  # a row is a JSON array; a sheet's name and an error are objects


@dataclass
class Sheet:
    """A worksheet. Its rows can be read only until the next sheet is requested."""

    name: str
    is_hidden: bool  # if so, its rows are not read
    rows: Iterator[Row]  # those that are not empty


def read(path: str) -> Iterator[Sheet]:
    """Yield a workbook's sheets. Any ``SourceError`` is raised before the first of them."""
    with tempfile.TemporaryFile() as output:
        _convert(path, output)
        output.seek(0)
        headings = []
        for line in output:
            if line.startswith(_END_OF_ROWS):
                headings.append((json.loads(line), output.tell()))
        if headings and (cause := headings[-1][0].get("error")):
            raise SourceError(cause)
        for heading, offset in headings:
            output.seek(offset)
            yield Sheet(heading["sheet"], heading["hidden"], _parse_rows(output))


def from_header(rows: Iterator[Row], score: Callable[[Row], int]) -> Iterator[Row]:
    """Yield a sheet's header and the rows below it, as ``delimited.read`` does for text."""
    head = list(islice(rows, delimited.HEADER_LINES))
    header = max(head, key=score, default=None)
    if header and score(header):
        yield header
        below = chain(head[head.index(header) + 1 :], rows)
        yield from (row for row in below if row.cells != header.cells)


def _convert(path: str, output: IO[bytes]) -> None:
    limits = map(str, (MAX_MEMORY_BYTES, MAX_CELLS, MAX_CHARACTERS))
    command = [sys.executable, "-P", str(_WORKER), path, *limits]
    try:
        worker = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            timeout=MAX_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        cause = f"the workbook takes more than {MAX_SECONDS} seconds to open; save it as CSV"
        raise SourceError(cause) from None
    if b"memory allocation" in worker.stderr or b"MemoryError" in worker.stderr:
        raise SourceError(
            f"the workbook needs more than {MAX_MEMORY_BYTES:,} bytes of memory; "
            "delete any stray cell far from the table, or save it as CSV"
        )
    if worker.returncode:
        last_line = worker.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise SourceError(f"the workbook is damaged ({last_line[:200] or 'its reader stopped'})")


def _parse_rows(output: IO[bytes]) -> Iterator[Row]:
    for line in takewhile(lambda line: not line.startswith(_END_OF_ROWS), output):
        number, span, cells = json.loads(line)
        if cleaned := delimited.clean_cells(cells):
            yield Row(number, cleaned, len(cells), merged_width=span)

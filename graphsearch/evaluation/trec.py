"""Read test queries (topics) and relevance judgments (qrels), as TREC files or as tables."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from graphsearch.analysis import markup, tokenizer
from graphsearch.analysis.tables.delimited import SCIENTIFIC
from graphsearch.analysis.tables.typed_files import read_text, strip_invisible
from graphsearch.errors import SourceError

Topics = dict[str, str]
"""The query text of each topic id."""
Qrels = dict[str, dict[str, int]]
"""For each topic id, the relevance grade of each judged record."""

MAX_BYTES = 1 << 24

_HINT = "a title or a remark begins with #"
_HEADER_ROWS = 10
"""A header is looked for in this many rows from the top."""
# Accepted headers of each column, the likeliest first: "topic" and "query" can be an id or a text.
_ID_NAMES = ["id", "qid", "topicid", "queryid", "num", "number", "no", "topic", "query"]
_QUERY_NAMES = ["text", "querytext", "query", "question", "q", "title", "topic"]
_RECORD_NAMES = ["record", "doc", "docid", "docno", "document", "documentid", "corpusid"]
_GRADE_NAMES = ["grade", "rel", "relevance", "score", "judgment", "judgement", "label"]

_TOPIC_ELEMENT = re.compile(r"<top(?:ic)?(\s[^<>]*)?>(.*?)(?=</?top(?:ic)?[\s>]|\Z)", re.I | re.S)
_FIRST_SEPARATOR = re.compile(r'\s*?(?:"[^"]*"|[^\s,;|"]+) *([\t,;|]| (?=\S))')
_NOT_A_ROW = re.compile(r'\s*"?(?:#|```|sep=)|[\s,;|"\x1a]*$')  # a comment or a blank line
_GRADE = re.compile(r"([+-]?[0-9]{1,3})(?:[.,]0*)?")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_topics(path: str) -> Topics:
    """Read rows of an id and a query, with or without a header, or TREC's ``<top>`` elements."""
    content = strip_invisible(read_text(path, MAX_BYTES))
    parse = _parse_trec_topics if _TOPIC_ELEMENT.search(content) else _parse_topic_table
    topics: Topics = {}
    for line, cells in parse(content):
        if len(cells) != 2 or not all(cells):
            raise SourceError(f"{path}, line {line}: a topic needs an id and one text; {_HINT}")
        topic, query = cells[0], " ".join(cells[1].split())
        if topics.setdefault(topic, query) != query:
            raise SourceError(f"{path}, line {line}: topic {topic} has two different texts")
    if not topics:
        raise SourceError(f"{path} holds no topics")
    return topics


def read_qrels(path: str) -> Qrels:
    """Read rows of a topic, an iteration (which all rows may lack), a record and a grade."""
    rows = _parse_qrels_table(strip_invisible(read_text(path, MAX_BYTES)))
    width = 3 if all(len(row.cells) <= 3 for row in rows) else 4
    qrels: Qrels = {}
    for line, cells in rows:
        where = f"{path}, line {line}"
        if len(cells) != width or not all(cells):
            raise SourceError(
                f"{where}: a judgment needs a topic, 0, a record and a grade; {_HINT}"
            )
        topic, record = cells[0], cells[-2]
        if not (number := _GRADE.fullmatch(cells[-1])):
            raise SourceError(
                f"{where}: the grade {cells[-1]!r} is no whole number below 1,000; {_HINT}"
            )
        if SCIENTIFIC.fullmatch(record):
            raise SourceError(f"{where}: a spreadsheet has rounded a record's number to {record}")
        grade = int(number[1])
        if qrels.setdefault(topic, {}).setdefault(record, grade) != grade:
            raise SourceError(f"{where}: record {record} has two grades for topic {topic}")
    if not qrels:
        raise SourceError(f"{path} holds no judgments")
    return qrels


def _parse_trec_topics(content: str) -> Iterator[_Row]:
    """Parse ``<top>`` elements. Classic files close no inner tag and label values: ``Number:``."""
    line, counted_to = 1, 0
    for top in _TOPIC_ELEMENT.finditer(content):
        line, counted_to = line + content.count("\n", counted_to, top.start()), top.start()
        attribute = re.search(r"""number\s*=\s*["']?([^\s"']+)""", top[1] or "")
        topic = attribute[1] if attribute else _element_text(top[2], "num")
        query = (_element_text(top[2], tag) for tag in ("title", "query", "desc"))
        yield _Row(line, [topic, next(filter(None, query), "")])


def _element_text(content: str, tag: str) -> str:
    label = r"(?:(?:number|topic|description)\s*:)?"
    found = re.search(rf"<{tag}>\s*{label}(.*?)(?=</?\w+>|\Z)", content, re.I | re.S)
    return markup.unescape(found[1], lenient=True).strip() if found else ""


def _parse_topic_table(content: str) -> list[_Row]:
    separator = _detect_separator(content, _ID_NAMES, _QUERY_NAMES)
    rows = [_Row(n, _split_cells(line, separator, max_cells=2)) for n, line in _data_lines(content)]
    return _select_columns(rows, _ID_NAMES, _QUERY_NAMES)


def _parse_qrels_table(content: str) -> list[_Row]:
    """Split each row, at spaces too if needed, because TREC's own files mix tabs and spaces."""
    separator = _detect_separator(content, _ID_NAMES, _RECORD_NAMES, _GRADE_NAMES)
    rows = [_Row(n, _split_cells(line, separator)) for n, line in _data_lines(content)]
    rows = [_Row(n, " ".join(cells).split() if len(cells) < 3 else cells) for n, cells in rows]
    return _select_columns(rows, _ID_NAMES, _RECORD_NAMES, _GRADE_NAMES)


def _detect_separator(content: str, *columns: list[str]) -> str:
    """Return the header's separator; else a tab if most lines have one; else the commonest."""
    lines = [line.strip() for _, line in _data_lines(content)]
    for line, separator in product(lines[:_HEADER_ROWS], "\t,;|"):
        if _find_columns(_split_cells(line, separator), columns):
            return separator
    if 2 * sum("\t" in line for line in lines) >= len(lines):
        return "\t"
    counts = Counter(first[1] for first in map(_FIRST_SEPARATOR.match, lines) if first)
    return max(",;| ", key=counts.__getitem__)


def _data_lines(content: str) -> Iterator[tuple[int, str]]:
    numbered = enumerate(content.split("\n"), 1)
    return ((number, line) for number, line in numbered if not _NOT_A_ROW.match(line))


def _split_cells(line: str, separator: str, max_cells: int = 0) -> list[str]:
    if separator == " ":
        return line.split(maxsplit=max_cells - 1)
    if separator == "\t" and not line.startswith('"'):
        cells = [_unquote(cell.strip()) for cell in line.split("\t")]
    else:
        quoted = csv.reader([line[: csv.field_size_limit()]], delimiter=separator)
        cells = [cell.strip() for cell in next(quoted)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _unquote(cell: str) -> str:
    """Remove a spreadsheet's quotes from a tab-separated cell. Other quotes mark a phrase."""
    quoted = re.fullmatch(r'"((?:[^"]|"")*+)"', cell)
    return quoted[1].replace('""', '"') if quoted and re.search('[,"]', quoted[1]) else cell


def _select_columns(rows: list[_Row], *columns: list[str]) -> list[_Row]:
    """Return the named columns of the rows below the header, or all rows if there is no header."""
    for position, header in enumerate(rows[:_HEADER_ROWS]):
        if indexes := _find_columns(header.cells, columns):
            return [
                _Row(line, [cells[index] for index in indexes if index < len(cells)])
                if len(cells) <= len(header.cells)
                else _Row(line, [])
                for line, cells in rows[position + 1 :]
                if cells != header.cells
            ]
    return rows


def _find_columns(cells: list[str], columns: tuple[list[str], ...]) -> list[int] | None:
    """Return each column's position if ``cells`` is a header that names them all, else None."""
    headers = {"".join(tokenizer.folded_tokens(cell)): index for index, cell in enumerate(cells)}
    indexes = []
    for column in columns:
        if not (name := next((name for name in column if name in headers), None)):
            return None
        indexes.append(headers.pop(name))
    return indexes

"""Reading topics and relevance judgments (qrels), in TREC's formats or as tables."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from graphsearch.analysis import markup, tokenizer
from graphsearch.analysis.tables.delimited import SCIENTIFIC
from graphsearch.analysis.tables.typed_files import read_text, visible
from graphsearch.errors import SourceError

Topics = dict[str, str]
"""The text of each topic."""
Qrels = dict[str, dict[str, int]]
"""For each topic, the grade of each judged record."""

MAX_BYTES = 1 << 24

_REMARK = "a title or a remark begins with #"
_HEADER_ROWS = 10
"""How far down the header may stand."""
# The names of each column, the likeliest first: "topic" and "query" can be an id or a text.
_TOPIC = ["id", "qid", "topicid", "queryid", "num", "number", "no", "topic", "query"]
_TEXT = ["text", "querytext", "query", "question", "q", "title", "topic"]
_RECORD = ["record", "doc", "docid", "docno", "document", "documentid", "corpusid"]
_GRADE = ["grade", "rel", "relevance", "score", "judgment", "judgement", "label"]

_TOP = re.compile(r"<top(?:ic)?(\s[^<>]*)?>(.*?)(?=</?top(?:ic)?[\s>]|\Z)", re.I | re.S)
_FIRST_SEPARATOR = re.compile(r'\s*?(?:"[^"]*"|[^\s,;|"]+) *([\t,;|]| (?=\S))')
_NOT_A_ROW = re.compile(r'\s*"?(?:#|```|sep=)|[\s,;|"\x1a]*$')
_WHOLE_NUMBER = re.compile(r"([+-]?[0-9]{1,3})(?:[.,]0*)?")


class _Row(NamedTuple):
    line: int
    cells: list[str]


def read_topics(path: str) -> Topics:
    """Rows of an id and a text, with or without a header; or TREC's ``<top>`` elements."""
    content = _read(path)
    found = _tagged_topics(content) if _TOP.search(content) else _listed_topics(content)
    topics: Topics = {}
    for line, cells in found:
        if len(cells) != 2 or not all(cells):
            raise SourceError(f"{path}, line {line}: a topic needs an id and one text; {_REMARK}")
        topic, words = cells[0], " ".join(cells[1].split())
        if topics.setdefault(topic, words) != words:
            raise SourceError(f"{path}, line {line}: topic {topic} has two different texts")
    if not topics:
        raise SourceError(f"{path} holds no topics")
    return topics


def read_qrels(path: str) -> Qrels:
    """Rows of a topic, an iteration (which may be absent throughout), a record and a grade."""
    rows = _listed_judgments(_read(path))
    width = 3 if all(len(row.cells) <= 3 for row in rows) else 4
    qrels: Qrels = {}
    for line, cells in rows:
        where = f"{path}, line {line}"
        if len(cells) != width or not all(cells):
            raise SourceError(
                f"{where}: a judgment needs a topic, 0, a record and a grade; {_REMARK}"
            )
        topic, record = cells[0], cells[-2]
        if not (number := _WHOLE_NUMBER.fullmatch(cells[-1])):
            raise SourceError(
                f"{where}: the grade {cells[-1]!r} is no whole number below 1,000; {_REMARK}"
            )
        if SCIENTIFIC.fullmatch(record):
            raise SourceError(f"{where}: a spreadsheet has rounded a record's number to {record}")
        grade = int(number[1])
        if qrels.setdefault(topic, {}).setdefault(record, grade) != grade:
            raise SourceError(f"{where}: record {record} has two grades for topic {topic}")
    if not qrels:
        raise SourceError(f"{path} holds no judgments")
    return qrels


def _read(path: str) -> str:
    return visible(read_text(path, MAX_BYTES))


def _tagged_topics(content: str) -> Iterator[_Row]:
    """The classic files close no tag but ``<top>``, and label the values: ``Number: 301``."""
    line, counted_to = 1, 0
    for top in _TOP.finditer(content):
        line, counted_to = line + content.count("\n", counted_to, top.start()), top.start()
        attribute = re.search(r"""number\s*=\s*["']?([^\s"']+)""", top[1] or "")
        topic = attribute[1] if attribute else _element(top[2], "num")
        words = (_element(top[2], tag) for tag in ("title", "query", "desc"))
        yield _Row(line, [topic, next(filter(None, words), "")])


def _element(content: str, tag: str) -> str:
    label = r"(?:(?:number|topic|description)\s*:)?"
    found = re.search(rf"<{tag}>\s*{label}(.*?)(?=</?\w+>|\Z)", content, re.I | re.S)
    return markup.unescape(found[1], lenient=True).strip() if found else ""


def _listed_topics(content: str) -> list[_Row]:
    separator = _separator(content, _TOPIC, _TEXT)
    rows = [_Row(n, _cells(line, separator, most_words=2)) for n, line in _lines(content)]
    return _by_header(rows, _TOPIC, _TEXT)


def _listed_judgments(content: str) -> list[_Row]:
    """TREC's own files mix tabs and spaces."""
    separator = _separator(content, _TOPIC, _RECORD, _GRADE)
    rows = [_Row(n, _cells(line, separator)) for n, line in _lines(content)]
    spaced = [
        _Row(line, " ".join(cells).split() if len(cells) < 3 else cells) for line, cells in rows
    ]
    return _by_header(spaced, _TOPIC, _RECORD, _GRADE)


def _separator(content: str, *columns: list[str]) -> str:
    """The header's; else a tab, if most lines have one; else what mostly follows the first cell."""
    lines = [line.strip() for _, line in _lines(content)]
    for line, separator in product(lines[:_HEADER_ROWS], "\t,;|"):
        if _places(_cells(line, separator), columns):
            return separator
    if 2 * sum("\t" in line for line in lines) >= len(lines):
        return "\t"
    counts = Counter(first[1] for first in map(_FIRST_SEPARATOR.match, lines) if first)
    return max(",;| ", key=counts.__getitem__)


def _lines(content: str) -> Iterator[tuple[int, str]]:
    numbered = enumerate(content.split("\n"), 1)
    return ((number, line) for number, line in numbered if not _NOT_A_ROW.match(line))


def _cells(line: str, separator: str, most_words: int = 0) -> list[str]:
    if separator == " ":
        return line.split(maxsplit=most_words - 1)
    if separator == "\t" and not line.startswith('"'):
        cells = [_unquoted(cell.strip()) for cell in line.split("\t")]
    else:
        quoted = csv.reader([line[: csv.field_size_limit()]], delimiter=separator)
        cells = [cell.strip() for cell in next(quoted)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _unquoted(cell: str) -> str:
    """Between tabs, quotes mark a phrase, unless a spreadsheet had its own reason for them."""
    quoted = re.fullmatch(r'"((?:[^"]|"")*+)"', cell)
    return quoted[1].replace('""', '"') if quoted and re.search('[,"]', quoted[1]) else cell


def _by_header(rows: list[_Row], *columns: list[str]) -> list[_Row]:
    """The named columns of the rows below a header; without one, the rows as they are."""
    for position, header in enumerate(rows[:_HEADER_ROWS]):
        if places := _places(header.cells, columns):
            return [
                _Row(line, [cells[place] for place in places if place < len(cells)])
                if len(cells) <= len(header.cells)
                else _Row(line, [])
                for line, cells in rows[position + 1 :]
                if cells != header.cells
            ]
    return rows


def _places(cells: list[str], columns: tuple[list[str], ...]) -> list[int] | None:
    unclaimed = {"".join(tokenizer.folded_tokens(cell)): place for place, cell in enumerate(cells)}
    places = []
    for column in columns:
        if not (name := next((name for name in column if name in unclaimed), None)):
            return None
        places.append(unclaimed.pop(name))
    return places

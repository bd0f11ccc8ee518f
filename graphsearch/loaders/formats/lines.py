"""Groups lines into records, for the formats with one field per line (Aleph, mnemonic MARC)."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from graphsearch.analysis.encodings.decoding import TextSource, decode_escaped
from graphsearch.loaders.record import ParsedRecord, Record
from graphsearch.loaders.sizes import MAX_RECORD_CHARACTERS, TOO_LONG

_MARC_DELIMITERS = re.compile("[\x1d-\x1f]")


@dataclass
class Block:
    """The lines of one record. Each is a tag and its data, or a space and a continuation."""

    first_line: int = 0  # its line number in the file
    record_id: str = ""  # Aleph's system number; empty in mnemonic MARC
    lines: list[str] = field(default_factory=list)
    tags: set[str] = field(default_factory=set)
    problems: list[str] = field(default_factory=list)
    size: int = 0  # in characters, including lines dropped for exceeding the limit

    def add(self, line: str) -> None:
        """Append a line. Past the size limit it is only counted."""
        self.size += len(line)
        if self.size <= MAX_RECORD_CHARACTERS or not self.lines:
            self.lines.append(line)

    def parse(self, number: int, build: Callable[[list[str]], Record]) -> ParsedRecord:
        """Decode and unwrap the lines, and ``build`` the file's ``number``-th record from them."""
        position = f"record {number}, line {self.first_line}"
        if self.size > MAX_RECORD_CHARACTERS:
            return ParsedRecord(position, None, [TOO_LONG])
        text = decode_escaped("\n".join(self.lines).replace("\n ", " "), self.problems)
        return ParsedRecord(position, build(text.split("\n")), self.problems)


def read_blocks(
    source: TextSource,
    parse_line: Callable[[str], tuple[str, str, str] | None],
    starts_record: Callable[[str, Block, bool], bool],
    damaged_field: re.Pattern[str],
) -> Iterator[Block]:
    """Yield the lines of each record in a file.

    ``parse_line`` returns a field's record id, tag and data. A record ends where the id changes,
    or where ``starts_record(tag, block, after_blank_line)`` is true. Any other line continues the
    field above it, as mail and editors wrap long lines, unless it looks like a ``damaged_field``.
    """
    block, after_blank = Block(), False
    for line_number, line in enumerate(_read_lines(source), 1):
        if parsed := parse_line(line):
            record_id, tag, data = parsed
            if not block.lines:
                block = Block(line_number, record_id)
            elif record_id != block.record_id or starts_record(tag, block, after_blank):
                yield block
                block = Block(line_number, record_id)
            block.tags.add(tag)
            block.add(tag + data)
        elif line.strip() and block.lines:
            if after_blank or damaged_field.match(line):
                if not block.problems:
                    block.problems.append(f"left out what is not a field, from line {line_number}")
                continue
            block.add(" " + line.strip())
        after_blank = not line.strip()
    if block.lines:
        yield block


def _read_lines(source: TextSource) -> Iterator[str]:
    """Yield lines without their endings. An overlong one is cut just past the size limit."""
    while line := source.readline(MAX_RECORD_CHARACTERS + 1):
        rest = line
        while rest and not rest.endswith("\n"):
            rest = source.readline(MAX_RECORD_CHARACTERS)
        # Concatenated files have byte-order marks inside, and DOS ended files with ^Z.
        yield _MARC_DELIMITERS.sub(" ", line.rstrip("\n").strip("\ufeff\x1a"))

"""What the formats with a field on each line have in common."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from graphsearch.analysis.encodings.decoding import TextSource, mend
from graphsearch.loaders.record import MAX_RECORD_CHARACTERS, TOO_LONG, ParsedRecord, Record

_DELIMITERS = re.compile("[\x1d-\x1f]")


def numbered(source: TextSource) -> Iterator[tuple[int, str]]:
    """The lines without their ends. Of one that is past the limit, only enough to show that."""
    number = 0
    while line := source.readline(MAX_RECORD_CHARACTERS + 1):
        number += 1
        rest = line
        while rest and not rest.endswith("\n"):
            rest = source.readline(MAX_RECORD_CHARACTERS)
        # Files that were joined have byte-order marks inside, and DOS ended its own with ^Z.
        yield number, _DELIMITERS.sub(" ", line.rstrip("\n").strip("\ufeff\x1a"))


@dataclass
class Block:
    """The lines of one record, each as its tag and the rest."""

    start: int
    lines: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    size: int = 0

    def add(self, line: str) -> None:
        self.size += len(line)
        if self.size <= MAX_RECORD_CHARACTERS or not self.lines:
            self.lines.append(line)

    def continue_line(self, text: str) -> None:
        """Mail and editors wrap long fields."""
        self.add(" " + text.strip())

    def leave_out(self, number: int) -> None:
        if not self.problems:
            self.problems.append(f"left out what is not a field, from line {number}")

    def reading(self, number: int, parse: Callable[[list[str]], Record]) -> ParsedRecord:
        position = f"record {number}, line {self.start}"
        if self.size > MAX_RECORD_CHARACTERS:
            return ParsedRecord(position, None, [TOO_LONG])
        text = mend("\n".join(self.lines).replace("\n ", " "), self.problems)
        return ParsedRecord(position, parse(text.split("\n")), self.problems)

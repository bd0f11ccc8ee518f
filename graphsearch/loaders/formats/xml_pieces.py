"""Cutting XML text at the tags of its ``record`` elements, without parsing it."""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from graphsearch.loaders.formats.envelopes import PREFIX
from graphsearch.loaders.record import MAX_RECORD_CHARACTERS

_BOUNDARY = re.compile(rf"<!--|<!\[CDATA\[|<(/?){PREFIX}record(?:\s[^<>]*)?(?<!/)>")
_CLOSERS = {"<!--": "-->", "<![CDATA[": "]]>"}
_TAG = 1 << 12
"""Room for the longest record tag."""


class Piece(NamedTuple):
    """The text between two record tags, without its comments."""

    line: int
    text: str
    opened: bool
    """Whether a start tag stands before it."""
    closed: bool
    """Whether an end tag stands after it."""


def cut(source: IO[str]) -> Iterator[Piece]:
    """A piece past the limit of a record comes in several, of which none is closed."""
    window, opened, is_whole = _Window(source), False, True
    while True:
        line = window.line
        text, tag = window.take()
        yield Piece(line, text, opened, is_whole and bool(tag and tag[1]))
        if tag is None and window.has_ended:
            return
        opened, is_whole = bool(tag and not tag[1]), tag is not None


class _Window:
    """The text that has been read, and the place after the last record tag in it."""

    def __init__(self, source: IO[str]) -> None:
        self._source, self._text, self._at = source, "", 0
        self._absent: set[str] = set()
        """Closers that were sought in vain, and need not be again until more is read."""
        self.line, self.has_ended = 1, False

    def take(self) -> tuple[str, re.Match[str] | None]:
        """The text up to the next record tag and that tag; or up to the end or the limit."""
        while True:
            held = len(self._text) - self._at
            if found := self._scan(
                is_last_try=self.has_ended or held > MAX_RECORD_CHARACTERS + _TAG
            ):
                return found
            block = self._source.read(max(1 << 14, held))
            self._text, self._at, self.has_ended = self._text[self._at :] + block, 0, not block
            self._absent.clear()

    def _scan(self, *, is_last_try: bool) -> tuple[str, re.Match[str] | None] | None:
        text, kept, start, at = self._text, [], self._at, self._at
        while (found := _BOUNDARY.search(text, at)) and (closer := _CLOSERS.get(found[0])):
            end = -1 if closer in self._absent else text.find(closer, found.end())
            if end < 0 and not is_last_try:
                return None
            if end < 0:  # one that never ends must not hide the later records
                self._absent.add(closer)
            elif closer == "-->":
                kept.append(text[start : found.start()])
                start = end + len(closer)
            at = max(found.end(), end)
        if found:
            stop, after = found.span()
        elif not is_last_try:
            return None
        else:  # the limit must not fall within a tag
            begun = -1 if self.has_ended else text.rfind("<", max(at, len(text) - _TAG))
            stop = after = len(text) if begun < 0 else begun
        self.line += text.count("\n", self._at, after)
        self._at = after
        return "".join(kept) + text[start:stop], found

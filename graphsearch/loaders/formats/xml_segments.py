"""Splits XML text at the tags of its records, without parsing it, so that each is read alone."""

import re
from collections.abc import Iterator
from typing import IO, NamedTuple

from graphsearch.loaders.formats.envelopes import PREFIX
from graphsearch.loaders.sizes import MAX_RECORD_CHARACTERS

DUBLIN_CORE_ROOTS = ("dc", "qualifieddc", "simpledc", "dublin_core", "dim")

_CLOSERS = {"<!--": "-->", "<![CDATA[": "]]>"}
_MAX_TAG_LENGTH = 1 << 12
_TAG_END = r"(?:\s[^<>]*)?(?<!/)>"
# A ``metadata`` element is a record only if it holds Dublin Core elements directly.
_BARE_METADATA = rf"(?<=<)metadata(?={_TAG_END}\s*<dc(?:terms)?:(?!dc\b))"
_OAI_RECORD = rf"record(?={_TAG_END}\s*<{PREFIX}header\b)"


def _boundary(*names: str) -> re.Pattern[str]:
    """Match a comment, CDATA, or a tag with one of these names; group 1 is an end tag's slash."""
    return re.compile(rf"<!--|<!\[CDATA\[|<(/?){PREFIX}({'|'.join(names)}){_TAG_END}")


_BOUNDARY = _boundary("record", "mods", *DUBLIN_CORE_ROOTS, _BARE_METADATA)
# A MODS extension may hold a record of another format. If an end tag is lost, the next record's
# OAI-PMH header must still be seen.
_INNER_BOUNDARIES = {name: _boundary(name, _OAI_RECORD) for name in ("mods", "metadata")}


class Segment(NamedTuple):
    """The text between two tags of records (start or end tags), without its comments."""

    line: int
    text: str
    opened: bool  # whether a start tag precedes it
    closed: bool  # whether an end tag follows it
    name: str  # of that start tag or else that end tag, without a prefix; "" if there is neither


def split_segments(source: IO[str]) -> Iterator[Segment]:
    """Split XML at its records' tags. An overlong segment comes in parts, none of them closed."""
    text, start, line = "", 0, 1  # the buffer; the next segment's offset and line number
    opened, is_whole, has_ended = False, True, False  # is_whole: not the rest of an overlong one
    inside = ""  # the name of the start tag before the next segment
    unclosed: set[str] = set()
    while True:
        buffered = len(text) - start
        is_final = has_ended or buffered > MAX_RECORD_CHARACTERS + _MAX_TAG_LENGTH
        boundary = _INNER_BOUNDARIES.get(inside, _BOUNDARY)
        tag, comments, searched = _find_tag(boundary, text, start, unclosed, is_final=is_final)
        if tag:
            stop, after = tag.span()
        elif is_final:  # an overlong segment must not be cut within a tag
            cut = -1 if has_ended else text.rfind("<", max(searched, len(text) - _MAX_TAG_LENGTH))
            stop = after = len(text) if cut < 0 else cut
        else:
            block = source.read(max(1 << 14, buffered))
            text, start, has_ended = text[start:] + block, 0, not block
            unclosed.clear()
            continue
        bounds = [start, *comments, stop]
        content = "".join([text[bounds[i] : bounds[i + 1]] for i in range(0, len(bounds), 2)])
        closed = is_whole and bool(tag and tag[1])
        yield Segment(line, content, opened, closed, inside or (tag[2] if tag and closed else ""))
        if tag is None and has_ended:
            return
        line, start = line + text.count("\n", start, after), after
        opened, is_whole = bool(tag and not tag[1]), tag is not None
        inside = tag[2] if tag and opened else ""


def _find_tag(
    boundary: re.Pattern[str], text: str, offset: int, unclosed: set[str], *, is_final: bool
) -> tuple[re.Match[str] | None, list[int], int]:
    """Return the next record tag, the bounds of the comments before it, and the offset reached.

    Tags in comments and CDATA do not count. If no more text will come (``is_final``), one that
    never closes must not hide later records; ``unclosed`` saves searching for its end again.
    """
    comments: list[int] = []
    while (match := boundary.search(text, offset)) and (closer := _CLOSERS.get(match[0])):
        end = -1 if closer in unclosed else text.find(closer, match.end())
        if end < 0 and not is_final:
            return None, comments, offset
        if end < 0:
            unclosed.add(closer)
        elif closer == "-->":
            comments += match.start(), end + len(closer)
        offset = max(match.end(), end)
    return match, comments, offset

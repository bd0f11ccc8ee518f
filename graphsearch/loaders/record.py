"""A MARC record, whatever file it came from."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import blake2b
from typing import NamedTuple, Self

from graphsearch.errors import SourceError

FIELD_END = "\x1e"
SUBFIELD = "\x1f"
DEFAULT_COLLECTION = "main"
LEADER_LENGTH = 24
MAX_RECORD_CHARACTERS = 1 << 23
"""As it is written, markup and all. ``sizes`` has the limits on what it holds."""
TOO_LONG = f"the record is longer than {MAX_RECORD_CHARACTERS:,} characters"

_ODD_SPACE = re.compile("[\x00-\x1c\x7f\xa0][\x00-\x1c\x7f\xa0 ]*")
_HALF_MARK = re.compile("[\ufe20-\ufe23]")


class RecordKey(NamedTuple):
    """What identifies a record: its 001, its 003, and the collection that it was loaded into."""

    number: str
    organization: str
    collection: str


def _whole_mark(half: re.Match[str]) -> str:
    """A tie or tilde over two letters comes as two halves from MARC-8, else often as one mark."""
    return {"\ufe20": "\u0361", "\ufe22": "\u0360"}.get(half[0], "")


class Field:
    """A data field. Its text is in NFC, trimmed, and on one line with plain spaces."""

    __slots__ = ("indicators", "subfields", "tag")

    def __init__(self, tag: str, data: str) -> None:
        if not data.isascii():
            data = unicodedata.normalize("NFC", _HALF_MARK.sub(_whole_mark, data))
        if not data.replace(SUBFIELD, "").isprintable():
            data = _ODD_SPACE.sub(" ", data)
        indicators, *subfields = data.split(SUBFIELD)
        self.tag = tag
        self.indicators = indicators.ljust(2)
        self.subfields = [(part[0], value) for part in subfields if (value := part[1:].strip())]

    def all(self, codes: str) -> list[str]:
        return [value for code, value in self.subfields if code in codes]

    def first(self, codes: str) -> str:
        for code, value in self.subfields:
            if code in codes:
                return value
        return ""

    def text(self, codes: str) -> str:
        return " ".join([value for code, value in self.subfields if code in codes])

    def split(self, code: str) -> tuple["Field", "Field"]:
        """What stands before the first such subfield, and the rest."""
        at = next((n for n, (c, _) in enumerate(self.subfields) if c == code), len(self.subfields))
        before, rest = Field(self.tag, self.indicators), Field(self.tag, self.indicators)
        before.subfields, rest.subfields = self.subfields[:at], self.subfields[at:]
        return before, rest


@lru_cache(maxsize=1 << 14)
def _parsed(field: str) -> Field:
    """Headings recur, and one object for each lets what is read from it be remembered too."""
    return Field(field[:3], field[3:])


class Record:
    """Fields stay text until they are asked for: most are never read."""

    __slots__ = ("_by_tag", "fields", "leader")

    def __init__(self, leader: str, fields: list[str]) -> None:
        self.leader = leader
        self.fields = fields
        """Each is its tag, then its value or its indicators and subfields as in ISO 2709."""
        self._by_tag: dict[str, list[str]] | None = None

    @classmethod
    def from_text(cls, text: str) -> Self:
        leader, *fields = text.split(FIELD_END)
        return cls(leader, fields)

    @property
    def text(self) -> str:
        return FIELD_END.join([self.leader, *self.fields])

    @property
    def is_deleted(self) -> bool:
        return self.leader[5:6] == "d"

    def controls(self, tag: str) -> list[str]:
        return [data[3:] for data in self._tags().get(tag, ())]

    def control(self, tag: str) -> str:
        for data in self.fields if self._by_tag is None else self._by_tag.get(tag, ()):
            if data.startswith(tag):
                return data[3:]
        return ""

    def get(self, *tags: str) -> list[Field]:
        """The fields are shared, and not to be changed."""
        by_tag = self._by_tag or self._tags()
        found: list[Field] = []
        for tag in tags:
            if tag in by_tag:
                found += map(_parsed, by_tag[tag])
        return found

    def values(self, tag: str, codes: str) -> list[str]:
        fields = (self._by_tag or self._tags()).get(tag)
        if not fields:
            return []
        return [
            value for data in fields for code, value in _parsed(data).subfields if code in codes
        ]

    def key(self, collection: str) -> RecordKey:
        """A record without a control number is known by its content."""
        number = self.control("001").strip()
        if not number:
            content = unicodedata.normalize("NFC", FIELD_END.join(self.fields))
            number = "x" + blake2b(content.encode(), digest_size=8).hexdigest()
        return RecordKey(number, self.control("003").strip(), collection)

    def _tags(self) -> dict[str, list[str]]:
        if self._by_tag is None:
            self._by_tag = {}
            for data in self.fields:
                self._by_tag.setdefault(data[:3], []).append(data)
        return self._by_tag


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> str:
    """A data field as ``Record.fields`` holds it."""
    return tag + indicators + "".join(SUBFIELD + code + value for code, value in subfields)


def is_control_tag(tag: str) -> bool:
    return tag.startswith("00")


@dataclass(frozen=True, eq=False)
class OaiItem:
    """An OAI-PMH header. The records that came under one header share one such object."""

    identifier: str
    deleted: bool


@dataclass
class ParsedRecord:
    """What a reader found at one place in a file."""

    position: str
    record: Record | None
    """None for a bare deleted ``item``, or if nothing could be read; ``problems`` then says why."""
    problems: list[str] = field(default_factory=list)
    item: OaiItem | None = None
    is_foreign: bool = False
    """The record is sound but not bibliographic, so leaving it out is no fault."""


@dataclass
class Notice:
    """Something to be said of a file, and not of a record."""

    position: str
    text: str
    is_fault: bool = False


@dataclass
class RdfDocument:
    """All the triples of a file or an endpoint. It is kept, replaced and deleted as one record."""

    position: str
    parts: list[bytes]
    digest: str
    problems: list[str]
    name: str = ""
    """Where it came from. One from a stream is known by its content."""


class StoredDocument(NamedTuple):
    name: str
    collection: str
    parts: list[bytes]


Finding = ParsedRecord | Notice | RdfDocument


class UnreadableRecordError(Exception):
    """Raised and caught within a reader: it costs one record."""


class NoRecordsError(SourceError):
    """A file is of another kind than those that hold records."""

"""Defines the MARC record, whatever file format it came in, and what the format readers yield."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from hashlib import blake2b
from typing import Literal, NamedTuple, Self

from graphsearch.errors import SourceError

FIELD_END = "\x1e"
SUBFIELD = "\x1f"
DEFAULT_COLLECTION = "main"
LEADER_LENGTH = 24

_ODD_SPACE = re.compile("[\x00-\x1c\x7f\xa0][\x00-\x1c\x7f\xa0 ]*")
# MARC-8 writes a tie or tilde over two letters as two halves; other sources use one whole mark.
_HALF_MARK = re.compile("[\ufe20-\ufe23]")
_WHOLE_MARKS = {"\ufe20": "\u0361", "\ufe22": "\u0360"}


RecordKind = Literal["bibliographic", "holdings", "authority", "other"]


class RecordKey(NamedTuple):
    """The identity of a record: its 001, its 003, and the collection that it was loaded into."""

    number: str
    organization: str
    collection: str


class Field:
    """A MARC data field. Its text is in NFC, trimmed, and on one line with plain spaces."""

    __slots__ = ("indicators", "subfields", "tag")

    def __init__(self, tag: str, data: str) -> None:
        if not data.isascii():
            data = _HALF_MARK.sub(lambda half: _WHOLE_MARKS.get(half[0], ""), data)
            data = unicodedata.normalize("NFC", data)
        if not data.replace(SUBFIELD, "").isprintable():
            data = _ODD_SPACE.sub(" ", data)
        indicators, *subfields = data.split(SUBFIELD)
        self.tag = tag
        self.indicators = indicators.ljust(2)
        self.subfields = [(part[0], value) for part in subfields if (value := part[1:].strip())]

    def all(self, codes: str) -> list[str]:
        """Return the values of the subfields whose code is one of the characters of ``codes``."""
        return [value for code, value in self.subfields if code in codes]

    def first(self, codes: str) -> str:
        """Return the value of the first subfield with one of these codes, or ""."""
        for code, value in self.subfields:
            if code in codes:
                return value
        return ""

    def text(self, codes: str) -> str:
        """Return the values of the subfields with these codes, joined by spaces."""
        return " ".join([value for code, value in self.subfields if code in codes])

    def split(self, code: str) -> tuple["Field", "Field"]:
        """Split the field in two before the first subfield with this code."""
        at = next((n for n, (c, _) in enumerate(self.subfields) if c == code), len(self.subfields))
        before, rest = Field(self.tag, self.indicators), Field(self.tag, self.indicators)
        before.subfields, rest.subfields = self.subfields[:at], self.subfields[at:]
        return before, rest


@lru_cache(maxsize=1 << 14)
def _parse_field(field: str) -> Field:
    """Parse a field. Headings recur, and sharing one object lets callers cache by it too."""
    return Field(field[:3], field[3:])


class Record:
    """A MARC record. Fields are parsed only on demand, because most are never read.

    Each of ``fields`` is a tag followed by its data as in ISO 2709: ``"24510\\x1faEmma"``.
    """

    __slots__ = ("_by_tag", "fields", "leader")

    def __init__(self, leader: str, fields: list[str]) -> None:
        self.leader = leader
        self.fields = fields
        self._by_tag: dict[str, list[str]] | None = None

    @classmethod
    def from_text(cls, text: str) -> Self:
        """Rebuild a record from its ``text``: the leader and the fields in one string."""
        leader, *fields = text.split(FIELD_END)
        return cls(leader, fields)

    @property
    def text(self) -> str:
        return FIELD_END.join([self.leader, *self.fields])

    @property
    def is_deleted(self) -> bool:
        return self.leader[5:6] == "d"

    def controls(self, tag: str) -> list[str]:
        """Return the unparsed data of every field with this tag."""
        return [data[3:] for data in self._index_by_tag().get(tag, ())]

    def control(self, tag: str) -> str:
        """Return the unparsed data of the first field with this tag, or ""."""
        for data in self.fields if self._by_tag is None else self._by_tag.get(tag, ()):
            if data.startswith(tag):
                return data[3:]
        return ""

    def get(self, *tags: str) -> list[Field]:
        """Return the data fields with these tags. They are shared, so do not change them."""
        by_tag = self._by_tag or self._index_by_tag()
        fields: list[Field] = []
        for tag in tags:
            if tag in by_tag:
                fields += map(_parse_field, by_tag[tag])
        return fields

    def values(self, tag: str, codes: str) -> list[str]:
        """Return the values of these subfields in every field with this tag."""
        fields = (self._by_tag or self._index_by_tag()).get(tag)
        if not fields:
            return []
        return [v for data in fields for code, v in _parse_field(data).subfields if code in codes]

    def key(self, collection: str) -> RecordKey:
        """Return the record's key. A hash of its content stands in for a missing 001."""
        number = self.control("001").strip()
        if not number:
            content = unicodedata.normalize("NFC", FIELD_END.join(self.fields))
            number = "x" + blake2b(content.encode(), digest_size=8).hexdigest()
        return RecordKey(number, self.control("003").strip(), collection)

    def _index_by_tag(self) -> dict[str, list[str]]:
        if self._by_tag is None:
            self._by_tag = {}
            for data in self.fields:
                self._by_tag.setdefault(data[:3], []).append(data)
        return self._by_tag


def data_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> str:
    """Build a data field in the form that ``Record.fields`` uses."""
    return tag + indicators + "".join(SUBFIELD + code + value for code, value in subfields)


def is_control_tag(tag: str) -> bool:
    """Return whether a tag is that of a control field, which has no subfields."""
    return tag.startswith("00")


@dataclass(frozen=True, eq=False)
class OaiHeader:
    """An OAI-PMH header. Records that came under the same header share one instance."""

    identifier: str
    deleted: bool


@dataclass
class ParsedRecord:
    """The result of reading one record, with its position in the file and any warnings."""

    position: str  # for messages, such as "books.mrc, record 3, byte 2048"
    record: Record | None
    """None if nothing could be read (``problems`` says why), or for an OAI-PMH deletion."""
    problems: list[str] = field(default_factory=list)
    oai_header: OaiHeader | None = None
    kind: RecordKind = "bibliographic"
    """For "other", such as classification data, there is no ``record``."""
    supersedes: tuple[str, ...] = ()  # the 001s that the other rows of a merged record had alone


@dataclass
class Notice:
    """A message about a file, as opposed to one of its records."""

    position: str
    text: str
    is_fault: bool = False  # whether it is an error, which makes a strict load fail


@dataclass
class HarvestEnd:
    """Follows the last record of a complete harvest, and says where the next one may begin."""

    position: str
    selection: str  # the server and the set, without any key
    until: str  # in UTC, as OAI-PMH writes it


@dataclass
class RdfDocument:
    """All triples of a file or an endpoint. It is stored, replaced and deleted like one record."""

    position: str
    parts: list[bytes]  # the triples, serialized in chunks
    digest: str  # a hash of the content
    problems: list[str]  # warnings
    name: str = ""  # its path or URL; a document from a pipe is named by its digest


class StoredDocument(NamedTuple):
    """An ``RdfDocument`` as read back from storage, with the collection it was loaded into."""

    name: str
    collection: str
    parts: list[bytes]


ReadResult = ParsedRecord | Notice | HarvestEnd | RdfDocument  # whatever a reader yields


class RecordError(Exception):
    """One record cannot be read. The reader catches this and goes on to the next."""


class NoRecordsError(SourceError):
    """A file is not of a kind that contains records."""

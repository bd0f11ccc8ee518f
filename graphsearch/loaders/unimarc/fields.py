"""Helpers for reading the fields of a UNIMARC record and for writing MARC 21 fields."""

import re
from collections.abc import Iterable, Mapping

import regex

from graphsearch.loaders.record import Field, Record, data_field

Subfields = list[tuple[str, str]]

# Each system has its own way to mark nonfiling words, such as an initial article.
_NONFILING = re.compile(
    "(?:[\x88\x98]|<<|\x1bH|≠NSB≠)([^\x1e\x1f]{0,200}?)(?:[\x89\x9c]|>>|\x1bI|≠NSE≠)",
)
_MARKS = re.compile("[\x88\x89\x98\x9c]")
_MAX_AGENCY_CHARACTERS = 200
_TAGS_WITH_NONFILING_MARKS = ("130", "240", "245")
_OTHER_SCRIPT = regex.compile(r"[\p{L}--[\p{Latin}\p{Common}]]", regex.V1)


class UnimarcRecord:
    """A UNIMARC record being converted. A field repeated in several scripts is read only once."""

    def __init__(self, record: Record, collection: str) -> None:
        self._record = Record.from_text(_NONFILING.sub("\x98\\1\x9c", record.text))
        self._by_link = _group_by_script_link(self._record) if "\x1f6" in record.text else {}
        self.leader = record.leader
        self.number = record.control("001").strip()  # the control number
        self.catalogue = _slug("local", collection)
        """The value for MARC 21's 003, so that links by record number resolve in a collection."""
        origins = sorted(record.get("801"), key=lambda field: field.indicators[1] != "3")
        agency = origins[0].first("b")[:_MAX_AGENCY_CHARACTERS] if origins else "local"
        self._agency = _slug(agency, collection)  # the issuer (801), to qualify authority numbers

    def get(self, *tags: str) -> list[Field]:
        """Return the fields with these tags. Of one field's scripts ($6), prefer Latin."""
        fields = self._record.get(*tags)
        if not self._by_link:
            return fields
        pending = {(field.tag, script_link(field)) for field in fields}
        preferred = []
        for field in fields:
            key = field.tag, script_link(field)
            if key not in self._by_link:
                preferred.append(field)
            elif key in pending and field.subfields == self._by_link[key][0].subfields:
                pending.remove(key)
                preferred.append(field)
        return preferred

    def in_other_scripts(self, field: Field) -> list[Field]:
        """Return the other fields that $6 links to this one."""
        forms = self._by_link.get((field.tag, script_link(field)), []) if self._by_link else []
        return [other for other in forms if other.subfields != field.subfields]

    def values(self, tag: str, codes: str) -> list[str]:
        """Return the values of the given subfields in all fields with this tag."""
        return [value for field in self.get(tag) for value in field.all(codes)]

    def codes(self, tag: str, code: str = "a") -> str:
        """Return a fixed-length subfield of the first field with this tag, padded with spaces."""
        return fixed_subfield(self._record.control(tag), code)

    def coded_fields(self, tag: str) -> list[str]:
        """Return the raw text of each field with this tag, with its spaces intact."""
        return self._record.controls(tag)

    def authority(self, field: Field) -> Subfields:
        """Return the first $3 as MARC 21's $0. A later $3 belongs to a subdivision."""
        number = field.first("3")
        if not number or number.startswith(("http", "(")):
            return [("0", number)]
        return [("0", f"({self._agency}){_slug(number)}")]


def fixed_subfield(data: str, code: str) -> str:
    """Return a fixed-length subfield of a raw field, untrimmed and padded with spaces."""
    return data.partition("\x1f" + code)[2].partition("\x1f")[0].ljust(36)


def script_link(field: Field) -> str:
    """Return the two digits in $6 that link the forms of one field in several scripts."""
    match = re.match(r"[a-z]?(\d\d)", field.first("6"))
    return match[1] if match else ""


def _group_by_script_link(record: Record) -> dict[tuple[str, str], list[Field]]:
    """Group the fields linked by $6, by tag and link. The first in Latin script leads."""
    groups: dict[tuple[str, str], list[Field]] = {}
    for field in record.get(*{data[:3] for data in record.fields if "\x1f6" in data}):
        if link := script_link(field):
            groups.setdefault((field.tag, link), []).append(field)
    for forms in groups.values():
        preferred = min(forms, key=lambda form: bool(_OTHER_SCRIPT.search(form.text("at"))))
        forms.insert(0, forms.pop(forms.index(preferred)))
    return groups


def _slug(*parts: str) -> str:
    return re.sub(r"\W+", "-", " ".join(parts)).strip("-")


def recode(field: Field, codes: Mapping[str, str]) -> Subfields:
    """Return the subfields listed in ``codes``, in order, under their MARC 21 codes."""
    return [(codes[code], value) for code, value in field.subfields if code in codes]


def marc_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> str:
    """Return a MARC 21 field as text, or the empty string if it has only control subfields."""
    non_empty = [(code, value) for code, value in subfields if value]
    if all(code.isdigit() for code, _ in non_empty):
        return ""
    data = data_field(tag, indicators, non_empty)
    return data if tag in _TAGS_WITH_NONFILING_MARKS else _MARKS.sub("", data)

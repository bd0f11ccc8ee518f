"""Reading the fields of a UNIMARC record, and writing those of MARC 21."""

import re
from collections.abc import Iterable, Mapping

import regex

from graphsearch.loaders.record import Field, Record, data_field

Subfields = list[tuple[str, str]]

# Each system has its own way to mark the words that do not file.
_NONFILING = re.compile(
    "(?:[\x88\x98]|<<|\x1bH|≠NSB≠)([^\x1e\x1f]{0,200}?)(?:[\x89\x9c]|>>|\x1bI|≠NSE≠)",
)
_MARKS = re.compile("[\x88\x89\x98\x9c]")
_LONGEST_AGENCY = 200
_FILED_TITLES = ("130", "240", "245")
_OTHER_SCRIPT = regex.compile(r"[\p{L}--[\p{Latin}\p{Common}]]", regex.V1)


class Source:
    """A UNIMARC record, with one field where it repeats a field in several scripts."""

    def __init__(self, record: Record, collection: str) -> None:
        self._record = Record.from_text(_NONFILING.sub("\x98\\1\x9c", record.text))
        self._tied = _tied(self._record) if "\x1f6" in record.text else {}
        self.leader = record.leader
        self.number = record.control("001").strip()
        self.catalogue = _code("local", collection)
        """What stands for 003, so that links by record number can be followed."""
        origins = sorted(record.get("801"), key=lambda field: field.indicators[1] != "3")
        self._agency = _code(
            origins[0].first("b")[:_LONGEST_AGENCY] if origins else "local", collection
        )

    def get(self, *tags: str) -> list[Field]:
        """Of fields that $6 ties together, only the first in Latin script."""
        fields = self._record.get(*tags)
        if not self._tied:
            return fields
        unmet = {(field.tag, script_link(field)) for field in fields}
        kept = []
        for field in fields:
            tie = field.tag, script_link(field)
            if tie not in self._tied:
                kept.append(field)
            elif tie in unmet and field.subfields == self._tied[tie][0].subfields:
                unmet.remove(tie)
                kept.append(field)
        return kept

    def in_other_scripts(self, field: Field) -> list[Field]:
        forms = self._tied.get((field.tag, script_link(field)), []) if self._tied else []
        return [other for other in forms if other.subfields != field.subfields]

    def values(self, tag: str, codes: str) -> list[str]:
        return [value for field in self.get(tag) for value in field.all(codes)]

    def codes(self, tag: str, code: str = "a") -> str:
        """A subfield of fixed positions, untrimmed and padded."""
        return positions(self._record.control(tag), code)

    def coded_fields(self, tag: str) -> list[str]:
        return self._record.controls(tag)

    def authority(self, field: Field) -> Subfields:
        """The number in $3 as MARC 21's $0. A later $3 belongs to a subdivision."""
        number = field.first("3")
        if not number or number.startswith(("http", "(")):
            return [("0", number)]
        return [("0", f"({self._agency}){_code(number)}")]


def positions(data: str, code: str) -> str:
    return data.partition("\x1f" + code)[2].partition("\x1f")[0].ljust(36)


def script_link(field: Field) -> str:
    """The two digits that the forms of one field in several scripts share."""
    found = re.match(r"[a-z]?(\d\d)", field.first("6"))
    return found[1] if found else ""


def _tied(record: Record) -> dict[tuple[str, str], list[Field]]:
    """The fields that $6 ties together, by their tag and link; the one that leads is first."""
    tied: dict[tuple[str, str], list[Field]] = {}
    for field in record.get(*{data[:3] for data in record.fields if "\x1f6" in data}):
        if link := script_link(field):
            tied.setdefault((field.tag, link), []).append(field)
    for forms in tied.values():
        leading = min(forms, key=lambda form: bool(_OTHER_SCRIPT.search(form.text("at"))))
        forms.insert(0, forms.pop(forms.index(leading)))
    return tied


def _code(*parts: str) -> str:
    return re.sub(r"\W+", "-", " ".join(parts)).strip("-")


def renamed(field: Field, codes: Mapping[str, str]) -> Subfields:
    """The subfields that have a code in MARC 21, in their order."""
    return [(codes[code], value) for code, value in field.subfields if code in codes]


def marc(tag: str, indicators: str, subfields: Iterable[tuple[str, str]]) -> str:
    """A MARC 21 field; empty if it would say nothing."""
    filled = [(code, value) for code, value in subfields if value]
    if all(code.isdigit() for code, _ in filled):
        return ""
    data = data_field(tag, indicators, filled)
    return data if tag in _FILED_TITLES else _MARKS.sub("", data)

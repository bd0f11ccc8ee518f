"""Reads the fields that a MARC 21 record repeats in their original script (880).

An 880's $6 gives the tag of its romanized twin, and an occurrence number that the twin's $6 has
too: "245-02". The number 00 means that it has no twin.
"""

import re

from graphsearch.analysis.scripts import is_romanized
from graphsearch.loaders.description import Attribute, Title
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.marc21.titles import title_of
from graphsearch.loaders.record import Field, Record, data_field
from graphsearch.ontology.terms import FRBR, GS

_MAIN_ENTRIES = ("100", "110", "111")
_NAMES = (*_MAIN_ENTRIES, "700", "710", "711")
_IMPRINTS = ("260", "264")
# The tags whose 880 stands in for a missing twin, each with the tags that would be such a twin.
_TWINS: dict[str, tuple[str, ...]] = {tag: (tag,) for tag in (*_NAMES, "245", "250", "490")}
_TWINS |= dict.fromkeys(_MAIN_ENTRIES, _MAIN_ENTRIES) | dict.fromkeys(_IMPRINTS, _IMPRINTS)
# By tag: the subfields, the property, and the property for an 880 that is itself romanized.
_STATEMENTS = {
    "245": ("c", GS.original_script_responsibility, FRBR.responsibility_statement),
    "250": ("ab", GS.original_script_edition, GS.note),
    **dict.fromkeys(_IMPRINTS, ("abc", GS.original_script_imprint, GS.note)),
    **dict.fromkeys(
        ("440", "490", "800", "810", "811", "830"),
        ("abtnpv", GS.original_script_series, FRBR.series_statement),
    ),
}
_ENTRY = ("abcdgnpqst", GS.original_script_entry, GS.note)


def linked_tag(field: Field) -> str:
    """Return the tag that an 880 stands for."""
    return field.first("6")[:3]


def _occurrence(field: Field) -> int:
    return int(match[1]) if (match := re.match(r"\d{3}-(\d{1,3})", field.first("6"))) else 0


def resolve_unlinked(record: Record) -> Record:
    """Return the record with its unlinked 880s put in place.

    One whose kind of field is missing becomes that field. One for the main entry is linked to it.
    """
    if not record.get("880"):
        return record
    links = {(data[:3], _occurrence(Field(data[:3], data[3:]))) for data in record.fields}
    fields = list(record.fields)
    for position, data in enumerate(record.fields):
        if not data.startswith("880"):
            continue
        field = Field("880", data[3:])
        tag, occurrence = linked_tag(field), _occurrence(field)
        if tag not in _TWINS or (occurrence and (tag, occurrence) in links):
            continue
        twins = record.get(*_TWINS[tag])
        if not any(twin.subfields and not _occurrence(twin) for twin in twins):
            if tag not in _MAIN_ENTRIES or not twins:
                fields[position] = _with_link(tag, field, "")
        elif tag in _MAIN_ENTRIES and twins[0].tag == tag:
            fields[position] = _with_link("880", field, f"{tag}-99")
            main_entry = record.fields.index(tag + record.control(tag))
            fields[main_entry] = _with_link(tag, twins[0], "880-99")
    return Record(record.leader, fields)


def _with_link(tag: str, field: Field, link: str) -> str:
    subfields = [(code, value) for code, value in field.subfields if code != "6"]
    return data_field(tag, field.indicators, [("6", link), *subfields] if link else subfields)


def titles(record: Record) -> list[tuple[Title, Title]]:
    """Return each romanized title proper or uniform title, paired with its original script."""
    pairs = []
    for field in record.get("880"):
        if (tag := linked_tag(field)) in ("130", "240", "245") and (twins := record.get(tag)):
            romanized = title_of(twins[0])
            original = title_of(Field(tag, _with_link("", field, "")))
            if romanized and original and romanized != original and not is_romanized(original.full):
                pairs.append((romanized, original))
    return pairs


def attributes(record: Record) -> list[Attribute]:
    """Return the responsibility, edition, imprint, series and entries in their original script."""
    found: list[Attribute] = []
    for field in record.get("880"):
        tag = linked_tag(field)
        if tag in _STATEMENTS or (tag.startswith(("1", "7")) and not _is_agent(field, record)):
            codes, predicate, if_romanized = _STATEMENTS.get(tag, _ENTRY)
            if tag not in ("130", "740") and (text := trim(field.text(codes))):
                found.append((if_romanized if is_romanized(text) else predicate, text))
    return found


def _is_agent(field: Field, record: Record) -> bool:
    """Whether an 880 is the name of one of the record's agents, which then carries it."""
    tag, occurrence = linked_tag(field), _occurrence(field)
    if tag not in _NAMES or field.first("t") or not occurrence:
        return False
    return any(_occurrence(twin) == occurrence for twin in record.get(tag))

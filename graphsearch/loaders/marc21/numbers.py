"""Reads the numbers that a reader may search by (0XX, 776) as attributes of the manifestation."""

import re
from collections.abc import Callable, Iterator, Mapping

from graphsearch.analysis import identifiers, isbn
from graphsearch.analysis.identifiers import Scheme
from graphsearch.loaders.description import Attribute
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.terms import FRBR, GS

_Numbers = Iterator[tuple[str, str]]  # properties and their values, of which some may be empty

_OCLC_PREFIX = re.compile(r"(?i)\(OCoLC\)|oc[mn]\d{8}|on\d{10}")
# The kind of number in an 024, by its first indicator or by its source ($2).
_STANDARD_NUMBERS = {
    **dict.fromkeys(("0", "isrc"), GS.isrc),
    **dict.fromkeys(("1", "upc"), GS.upc),
    **dict.fromkeys(("2", "ismn"), GS.ismn),
    **dict.fromkeys(("3", "ean", "gtin-14"), GS.ean),
}
# The property of each subfield that holds a whole number, by tag.
_SUBFIELDS: dict[str, Mapping[str, str]] = {
    "010": {"a": GS.lccn, "z": GS.cancelled_lccn},
    "015": {"a": GS.bibliography_number, "z": GS.cancelled_number},
    "020": {"a": GS.isbn, "z": GS.cancelled_isbn},
    "022": {"a": GS.issn, "l": GS.linking_issn} | dict.fromkeys("myz", GS.cancelled_issn),
    "023": {"a": GS.linking_issn} | dict.fromkeys("yz", GS.cancelled_issn),
    "027": {"a": GS.report_number, "z": GS.cancelled_number},
    "030": {"a": FRBR.identifier, "z": GS.cancelled_number},  # CODEN
    "086": {"a": GS.document_number, "z": GS.cancelled_number},
    "088": {"a": GS.report_number, "z": GS.cancelled_number},
    "776": {"z": GS.other_form_isbn, "x": GS.other_form_issn},
}
_CALL_NUMBERS = {
    **dict.fromkeys(("050", "090"), GS.lc_call_number),
    **dict.fromkeys(("082", "092"), GS.dewey_call_number),
    **dict.fromkeys(("055", "060", "070", "096", "099"), GS.other_call_number),
}


def attributes(record: Record) -> list[Attribute]:
    """Return the record's standard numbers, control numbers and call numbers."""
    numbers: list[Attribute] = []
    for field in record.get(*_READERS):
        numbers += _READERS[field.tag](field)
    control_number = record.control("001").strip()
    if record.control("003").strip() == "OCoLC" or _OCLC_PREFIX.match(control_number):
        numbers.append((GS.oclc, identifiers.oclc(control_number)))
    if record.control("003").strip() == "DLC" and not record.control("010"):
        numbers.append((GS.lccn, identifiers.lccn(control_number)))
    issns = {number for predicate, number in numbers if predicate == GS.issn}
    return [
        (predicate, number)
        for predicate, number in dict.fromkeys(numbers)
        if number and not (predicate == GS.linking_issn and number in issns)
    ]


def _whole_subfields(field: Field) -> _Numbers:
    predicates = _SUBFIELDS[field.tag]
    for code, value in field.subfields:
        if predicate := predicates.get(code):
            yield predicate, _CLEANERS.get(predicate, str)(value)


def _isbn(value: str) -> str:
    return isbn.transcribed(value if value[0].isdigit() else identifiers.split_label(value)[1])


def _lccn(value: str) -> str:
    return identifiers.lccn(value) or value


def _standard_numbers(field: Field) -> _Numbers:
    """Read an 024. A DOI is recognized by its form, since many records do not state the source."""
    source = field.first("2").lower()
    predicate = _STANDARD_NUMBERS.get(source) or _STANDARD_NUMBERS.get(field.indicators[0])
    for value in field.all("a"):
        scheme, number = identifiers.split_label(value)
        may_be_doi = source == "doi" or scheme == Scheme.DOI or number.startswith("10.")
        if may_be_doi and (doi := identifiers.doi(number)):
            yield GS.doi, doi
        else:
            yield (predicate, number) if predicate else (FRBR.identifier, value)
    yield from ((GS.cancelled_number, value) for value in field.all("z"))


def _publisher_numbers(field: Field) -> _Numbers:
    """Read an 028, with the label or publisher in brackets after the number."""
    source = field.first("b").rstrip(" .,;:")
    for number in field.all("a"):
        yield GS.publisher_number, f"{number} ({source})" if source else number


def _system_numbers(field: Field) -> _Numbers:
    """Read an 035, or an 016, which has the organization's code in $2."""
    source = f"({field.first('2')})" if field.tag == "016" and field.first("2") else ""
    for code, value in field.subfields:
        if code not in "az":
            continue
        if _OCLC_PREFIX.match(value) and (n := identifiers.oclc(identifiers.without_source(value))):
            yield GS.oclc if code == "a" else GS.cancelled_oclc, n
        elif value.startswith("(DLC)") and (lccn := identifiers.lccn(value.removeprefix("(DLC)"))):
            yield GS.lccn if code == "a" else GS.cancelled_lccn, lccn
        else:
            yield GS.system_number if code == "a" else GS.cancelled_number, source + value


def _merged_oclc_numbers(field: Field) -> _Numbers:
    """Read OCLC's 019. Other networks use the tag for other things, with other subfields."""
    if field.indicators == "  " and all(c == "a" and v.isdecimal() for c, v in field.subfields):
        yield from ((GS.cancelled_oclc, identifiers.oclc(value)) for value in field.all("a"))


def _call_numbers(field: Field) -> _Numbers:
    """Read a call number. A further $a is an alternative class, but in 099 it is the next line."""
    predicate, classes = _CALL_NUMBERS[field.tag], field.all("a")
    if field.tag == "099":
        yield predicate, field.text("aef")
    elif classes:
        if predicate == GS.dewey_call_number:  # without the marks at which it may be shortened
            classes = [number.replace("/", "").replace("'", "") for number in classes]
        yield predicate, " ".join([classes[0], *field.all("b")])
        yield from ((predicate, other) for other in classes[1:] if not other.isalpha())


_CLEANERS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys((GS.isbn, GS.cancelled_isbn, GS.other_form_isbn), _isbn),
    **dict.fromkeys((GS.lccn, GS.cancelled_lccn), _lccn),
    **dict.fromkeys(
        (GS.issn, GS.linking_issn, GS.cancelled_issn, GS.other_form_issn),
        lambda value: identifiers.issn(value) or value,
    ),
}
_READERS: dict[str, Callable[[Field], _Numbers]] = {
    **dict.fromkeys(_SUBFIELDS, _whole_subfields),
    **dict.fromkeys(_CALL_NUMBERS, _call_numbers),
    **dict.fromkeys(("016", "035"), _system_numbers),
    "019": _merged_oclc_numbers,
    "024": _standard_numbers,
    "028": _publisher_numbers,
}

"""Reads and normalizes the identifiers that link a MARC 21 record to others, for grouping.

These are authority links ($0, $1), control numbers, ISBNs, ISSNs and numbers within a series.
"""

import re

from graphsearch.analysis import tokenizer
from graphsearch.analysis.identifiers import lccn
from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.record import Field, Record

_IRI = re.compile(r"https?://[A-Za-z0-9.-]+/[A-Za-z0-9._~:/()+,;=@-]+")
_PREFIXED_NUMBER = re.compile(r"\(([\w-]+)\)\s*(\w[\w .-]*)")
_ISSN = re.compile(r"\d{4}-\d{3}[\dXx]")
# A 758's relationship to the record's own work, in words or as a BIBFRAME or RDA property.
_OWN_WORK = re.compile(r"^(?:has )?work\b|work manifested|instanceof|p30135|p10072")
_NAMESPACES = {
    "DE-588": "http://d-nb.info/gnd/",
    "viaf": "http://viaf.org/viaf/",
    "isni": "http://isni.org/isni/",
}
# The path at id.loc.gov of each of the Library of Congress's vocabularies, by its numbers' prefix.
_LC_VOCABULARIES = {
    **dict.fromkeys(("", "n", "nb", "no", "nr", "ns"), "authorities/names"),
    "sh": "authorities/subjects",
    "sj": "authorities/childrensSubjects",
    "gf": "authorities/genreForms",
    "dg": "authorities/demographicTerms",
    "mp": "authorities/performanceMediums",
    "tgm": "vocabulary/graphicMaterials",
    "afset": "vocabulary/ethnographicTerms",
}
_DIGITS = re.compile(r"\d+")
# A government document number, without its suffixes for edition, language or change: /2020, /SPAN.
_DOCUMENT_NUMBER = re.compile(r"[^/]*(?:/[1-8]?\d{1,2}(?!\d)[^/]*|/\d{3,4}/\w*\d[^/]*)*")


def identifiers(field: Field) -> tuple[str, ...]:
    """Return the field's authority links, as IRIs where possible, else as ``(source)number``."""
    return tuple(link for value in field.all("01") if (link := normalize_link(value)))


def normalize_link(value: str) -> str:
    """Return one authority link as ``identifiers`` does, or "" if it is not one."""
    value = value.removeprefix("(uri)").strip(" .")
    if _IRI.fullmatch(value):
        return value.replace("https://", "http://", 1).rstrip("/")
    if match := _PREFIXED_NUMBER.fullmatch(value):
        source, number = match[1], match[2].replace(" ", "")
        if source == "DLC" and number.isascii():
            number = lccn(number) or number
            if vocabulary := _LC_VOCABULARIES.get(_DIGITS.split(number)[0]):
                return f"http://id.loc.gov/{vocabulary}/{number}"
        if source in _NAMESPACES and number.isascii():
            return _NAMESPACES[source] + number
        return f"({source}){number}"
    return ""


def work_identifiers(record: Record) -> tuple[str, ...]:
    """Return the authority links of the uniform title, and of a 758 for the record's own work."""
    fields = [f for f in record.get("130", "240") if not f.first("k")]  # $k is "Selections"
    fields += [f for f in record.get("758") if _OWN_WORK.search(f.text("4i").lower() or "work")]
    return tuple(link for field in fields for link in identifiers(field))


def record_numbers(record: Record) -> list[str]:
    """Return the normalized control numbers, ISBNs and ISSNs of the record itself."""
    control_number = f"({record.control('003').strip()}){record.control('001')}"
    lccns = [f"(DLC){value}" for value in record.values("010", "a")]
    controls = [control_number, *lccns, *record.values("035", "a")]
    return normalize_numbers(controls, record.values("020", "a"), record.values("022", "a"))


def normalize_numbers(controls: list[str], isbns: list[str], issns: list[str]) -> list[str]:
    """Return each number in one canonical form: "ISBN 9780806513287", "(OCoLC)12345"."""
    normalized = [f"ISBN {number}" for value in isbns if (number := isbn13(value))]
    normalized += [f"ISSN {match[0].upper()}" for v in issns if (match := _ISSN.match(v))]
    for value in controls:
        source, _, number = value.replace(" ", "").rpartition(")")
        if source == "(OCoLC":
            number = number.lstrip("ocmn0")  # OCLC's prefixes (ocm, ocn, on) and leading zeros
        if number:
            normalized.append(f"{source}){number}" if source else f"(){number}")
    return normalized


def series_numbering(record: Record) -> list[tuple[str, str]]:
    """Return (series name, digits) for each series, report, document or map sheet number."""
    pairs = [
        (field.first("t") or field.first("a"), field.first("v"))
        for field in record.get("800", "810", "811", "830") or record.get("440", "490")
    ]
    for number in record.values("027", "a") + record.values("088", "a"):
        pairs.append(("report " + _DIGITS.split(number)[0], number))
    for number in record.values("086", "a")[:1]:
        stem, _, rest = number.partition(":")
        pairs += [("document", f"{stem}:{item}") for item in _DOCUMENT_NUMBER.findall(rest)[:1]]
    pairs += [("sheet", field.text("defg")) for field in record.get("034")[:1]]
    return [
        (tokenizer.normalize(series), " ".join(digits))
        for series, number in pairs
        if (digits := _DIGITS.findall(number))
    ]

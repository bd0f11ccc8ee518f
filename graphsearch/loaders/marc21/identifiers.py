"""Authority identifiers in $0 and $1."""

import re

from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.record import Field, Record

_IRI = re.compile(r"https?://[A-Za-z0-9.-]+/[A-Za-z0-9._~:/()+,;=@-]+")
_CODED = re.compile(r"\(([\w-]+)\)\s*(\w[\w .-]*)")
_ISSN = re.compile(r"\d{4}-\d{3}[\dXx]")
_IS_OWN = re.compile(r"^(?:has )?work\b|work manifested|instanceof|p30135|p10072")
_NAMESPACES = {
    "DLC": "http://id.loc.gov/authorities/names/",
    "DE-588": "http://d-nb.info/gnd/",
    "viaf": "http://viaf.org/viaf/",
    "isni": "http://isni.org/isni/",
}


def identifiers(field: Field) -> tuple[str, ...]:
    """Each as an IRI where its file has them, else as ``(source)number``."""
    return tuple(found for value in field.all("01") if (found := _identifier(value)))


def _identifier(value: str) -> str:
    value = value.removeprefix("(uri)").strip(" .")
    if _IRI.fullmatch(value):
        return value.replace("https://", "http://", 1).rstrip("/")
    if coded := _CODED.fullmatch(value):
        source, number = coded[1], coded[2].replace(" ", "")
        if source in _NAMESPACES and number.isascii() and not number.startswith("sh"):
            return _NAMESPACES[source] + number
        return f"({source}){number}"
    return ""


def of_work(record: Record) -> tuple[str, ...]:
    """From the uniform title, and from a 758 that does not speak of some other work."""
    fields = [f for f in record.get("130", "240") if not f.first("k")]
    fields += [f for f in record.get("758") if _IS_OWN.search(f.text("4i").lower() or "work")]
    return tuple(known for field in fields for known in identifiers(field))


def of_record(record: Record) -> list[str]:
    own = f"({record.control('003').strip()}){record.control('001')}"
    lccns = [f"(DLC){value}" for value in record.values("010", "a")]
    return numbers(
        [own, *lccns, *record.values("035", "a")],
        record.values("020", "a"),
        record.values("022", "a"),
    )


def numbers(controls: list[str], isbns: list[str], issns: list[str]) -> list[str]:
    """Control numbers, ISBNs and ISSNs, each in one spelling."""
    found = [f"ISBN {number}" for value in isbns if (number := isbn13(value))]
    found += [f"ISSN {match[0].upper()}" for v in issns if (match := _ISSN.match(v))]
    for value in controls:
        source, _, number = value.replace(" ", "").rpartition(")")
        if source == "(OCoLC":
            number = number.lstrip("ocmn0")
        if number:
            found.append(f"{source}){number}" if source else f"(){number}")
    return found

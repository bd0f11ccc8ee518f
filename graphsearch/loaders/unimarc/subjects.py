"""Converts UNIMARC subject headings and class numbers (6XX) to MARC 21."""

from collections.abc import Iterator

from graphsearch.loaders.record import Field
from graphsearch.loaders.unimarc import links, names, titles
from graphsearch.loaders.unimarc.fields import Subfields, UnimarcRecord, marc_field, recode

# The codes for place and period ($y and $z) are the other way round in MARC 21.
_SUBDIVISIONS = {"j": "v", "x": "x", "y": "z", "z": "y"}
_TERM_TAGS = {"606": "650", "607": "651", "608": "655", "615": "650", "616": "650"}


def convert(source: UnimarcRecord) -> Iterator[str]:
    """Yield subject headings (6XX), uncontrolled terms (653) and class numbers (082, 050)."""
    for field in source.get("600", "601", "602", "604", "605", *_TERM_TAGS):
        tag, heading = _heading(field)
        yield marc_field(tag, "04", [*heading, *source.authority(field)])
        for other in source.in_other_scripts(field):
            yield marc_field("880", "04", [("6", f"{tag}-00"), *_heading(other)[1]])
    for field in source.get("610", "617"):
        yield marc_field("653", "  ", [("a", term) for term in field.all("abcdekmno")])
    for field in source.get("676"):
        yield marc_field("082", "04", [("a", field.first("a"))])
    for field in source.get("680"):
        yield marc_field("050", " 4", recode(field, {"a": "a", "b": "b"}))


def _heading(field: Field) -> tuple[str, Subfields]:
    """Return the MARC 21 tag and subfields for a term, title, name or name-title subject."""
    subdivisions = recode(field, _SUBDIVISIONS)
    if field.tag in _TERM_TAGS:
        return _TERM_TAGS[field.tag], [("a", field.first("a")), *subdivisions]
    if field.tag == "605":
        return "630", [*recode(field, {"a": "a"} | titles.UNIFORM_CODES), *subdivisions]
    name, title = field, recode(field, {"t": "t"})
    for inner in links.embedded(field):
        if inner.tag.startswith("7"):
            name = inner
        elif inner.tag.startswith("5"):
            title = recode(inner, {"a": "t"} | titles.UNIFORM_CODES)
    tag_suffix, heading = names.heading(name.split("t")[0])
    return "6" + tag_suffix, [*heading, *title, *subdivisions]

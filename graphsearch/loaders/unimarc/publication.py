"""Converts UNIMARC numbers (0XX), description (2XX), notes (3XX) and URLs to MARC 21."""

from collections.abc import Iterator

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.unimarc.fields import UnimarcRecord, marc_field, recode
from graphsearch.ontology import word_lists

_TABLES = resources.read_toml("unimarc.toml")
_CONTENTS_LABELS = frozenset(map(tokenizer.normalize, _TABLES["contents_labels"]))
_NOTES: dict[str, str] = _TABLES["notes"]  # the MARC 21 tag of each UNIMARC note
_COPIED = _TABLES["copied_fields"]  # fields that need only a new tag and new subfield codes
_IMPRINT: dict[str, str] = _COPIED["210"]["subfields"]
# The second indicators of 214 and 264 have publication and production the other way round.
_FUNCTIONS = {"0": "1", "1": "0"}
# The second indicator of 856 marks a thumbnail, and front matter such as the table of contents.
_RELATED_LINKS = {"1": "Cover image", "2": ""}
_ACCESS_METHODS = ("http", "https", "ftp")


def convert_numbers(source: UnimarcRecord) -> Iterator[str]:
    """Yield the control number (001, 003), and an ISBN for each EAN that 010 does not repeat."""
    if source.number:
        yield "001" + source.number
        yield "003" + source.catalogue  # UNIMARC's 003 is the address of the record itself
    isbns = set(map(isbn13, source.values("010", "a")))
    for ean in source.values("073", "a"):
        if len(ean) == 13 and (isbn := isbn13(ean)) and isbn not in isbns:
            yield marc_field("020", "  ", [("a", isbn)])


def convert(source: UnimarcRecord) -> Iterator[str]:
    """Yield the standard numbers, edition, imprint, extent, series, notes and links."""
    for field in source.get(*_COPIED):
        tag, codes = _COPIED[field.tag]["tag"], _COPIED[field.tag]["subfields"]
        yield marc_field(tag, "  ", recode(field, codes))
        for other in source.in_other_scripts(field):
            yield marc_field("880", "  ", [("6", f"{tag}-00"), *recode(other, codes)])
    for field in source.get("205"):
        yield marc_field("250", "  ", [("a", ", ".join(field.all("ab")))])
    for field in source.get("225"):
        series = ". ".join(part.rstrip(". ") for part in field.all("ahi"))
        yield marc_field("490", "0 ", [("a", series), *recode(field, {"v": "v", "x": "x"})])
    for field in source.get("214"):
        function = _FUNCTIONS.get(field.indicators[1], field.indicators[1])
        yield marc_field("264", " " + function, recode(field, _IMPRINT))
    for field in source.get(*_NOTES):
        for form in [field, *source.in_other_scripts(field)]:
            yield marc_field(_NOTES[field.tag], "  ", [("a", form.text("abcde"))])
    yield from _contents(source)
    yield from _access(source)


def _contents(source: UnimarcRecord) -> Iterator[str]:
    for field in source.get("327", "359"):
        lines = filter(None, map(_without_label, field.all("abcdefghi")))
        yield marc_field("505", "0 ", [("a", " -- ".join(lines))])


def _without_label(line: str) -> str:
    """Return only the titles of a contents note such as “Contient : A ; B”."""
    label, colon, rest = line.partition(":")
    key = tokenizer.normalize(label)
    if colon and (key in _CONTENTS_LABELS or word_lists.RELATIONS["contains"].fullmatch(key)):
        line = rest
    return " ; ".join(map(_unquoted, line.split(" ; ")))


def _unquoted(title: str) -> str:
    title = title.strip()
    is_quoted = title[:1] in '"«“' and title[-1:] in '"»”'
    return title[1:-1].strip() if is_quoted else title


def _access(source: UnimarcRecord) -> Iterator[str]:
    """Yield the terms of access and of use (371), and the links (856)."""
    for field in source.get("371"):
        tag = "540" if field.indicators[0] == "1" else "506"
        yield marc_field(
            tag, "  ", recode(field, {"a": "a", "b": "b", "c": "c", "d": "d", "8": "3"})
        )
    for field in source.get("856"):
        related = _RELATED_LINKS.get(field.indicators[1])
        # The link text is in $2. $y is the access method, but many use it as MARC 21 does.
        texts = [("y", text) for text in field.all("2y") if text.lower() not in _ACCESS_METHODS]
        subfields = [("3", related or ""), *recode(field, {"u": "u", "q": "q", "z": "z"}), *texts]
        yield marc_field("856", "4 " if related is None else "42", subfields)

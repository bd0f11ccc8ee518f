"""Numbers (0XX), the description (2XX), notes (3XX), addresses and copies."""

from collections.abc import Iterator

from graphsearch.analysis import tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.unimarc.codes import CONTENTS_LABELS
from graphsearch.loaders.unimarc.fields import Source, marc, renamed
from graphsearch.ontology import word_lists

_IMPRINT = {"a": "a", "c": "b", "d": "c"}
_COPIED = {
    "010": ("020", {"a": "a", "b": "q", "z": "z"}),
    "011": ("022", {"a": "a"}),
    "022": ("086", {"b": "a"}),
    "035": ("035", {"a": "a"}),
    "210": ("260", _IMPRINT),
    "215": ("300", {"a": "a", "c": "b", "d": "c", "e": "e"}),
    "856": ("856", {"u": "u"}),
    # Copies: the present field and its forerunner.
    "852": ("852", {"a": "a", "b": "b", "g": "k", "j": "j", "l": "m", "m": "p"}),
    "899": ("852", {"1": "a", "a": "a", "b": "b", "j": "j", "x": "p"}),
}
_FUNCTIONS = {"0": "1", "1": "0"}
"""The second indicator of 214 and 264, where they differ: publication and production."""
_NOTES = {
    **dict.fromkeys(map(str, (*range(300, 318), 321, 324, 325, 333, 337)), "500"),
    "320": "504",
    "322": "508",
    "323": "511",
    "328": "502",
    "330": "520",
    "334": "586",
}


def numbers(source: Source) -> Iterator[str]:
    if source.number:
        yield "001" + source.number
        yield "003" + source.catalogue  # UNIMARC's 003 is the address of the record itself
    isbns = set(map(isbn13, source.values("010", "a")))
    for ean in source.values("073", "a"):
        if len(ean) == 13 and (isbn := isbn13(ean)) and isbn not in isbns:
            yield marc("020", "  ", [("a", isbn)])


def convert(source: Source) -> Iterator[str]:
    for field in source.get(*_COPIED):
        tag, codes = _COPIED[field.tag]
        yield marc(tag, "  ", renamed(field, codes))
        for other in source.in_other_scripts(field):
            yield marc("880", "  ", [("6", f"{tag}-00"), *renamed(other, codes)])
    for field in source.get("205"):
        yield marc("250", "  ", [("a", ", ".join(field.all("ab")))])
    for field in source.get("225"):
        series = ". ".join(part.rstrip(". ") for part in field.all("ahi"))
        yield marc("490", "0 ", [("a", series), *renamed(field, {"v": "v", "x": "x"})])
    for field in source.get("214"):
        function = _FUNCTIONS.get(field.indicators[1], field.indicators[1])
        yield marc("264", " " + function, renamed(field, _IMPRINT))
    for field in source.get(*_NOTES):
        for form in [field, *source.in_other_scripts(field)]:
            yield marc(_NOTES[field.tag], "  ", [("a", form.text("abcde"))])
    yield from _contents(source)
    yield from _copies(source)


def _contents(source: Source) -> Iterator[str]:
    for field in source.get("327", "359"):
        lines = filter(None, map(_without_label, field.all("abcdefghi")))
        yield marc("505", "0 ", [("a", " -- ".join(lines))])


def _without_label(line: str) -> str:
    """The titles alone in “Contient : A ; B”."""
    label, colon, rest = line.partition(":")
    key = tokenizer.normalize(label)
    if colon and (key in CONTENTS_LABELS or word_lists.RELATIONS["contains"].fullmatch(key)):
        line = rest
    return " ; ".join(map(_unquoted, line.split(" ; ")))


def _unquoted(title: str) -> str:
    title = title.strip()
    is_quoted = title[:1] in '"«“' and title[-1:] in '"»”'
    return title[1:-1].strip() if is_quoted else title


def _copies(source: Source) -> Iterator[str]:
    for field in source.get("995"):
        # $c holds the copy and $a or $b owns it. Koha has the shelf in $e.
        library = field.first("c") or field.first("ab")
        yield marc("852", "  ", [("a", library), *renamed(field, {"e": "c", "k": "j", "f": "p"})])
    for field in source.get("930"):
        if field.first("5"):  # as French union catalogues exchange copies; else it is local
            yield marc("852", "  ", renamed(field, {"b": "a", "c": "b", "d": "c", "a": "j"}))

"""Linking fields (4XX), whether they embed whole fields or use standard subfields."""

from collections.abc import Iterator

from graphsearch.analysis import tokenizer
from graphsearch.loaders.record import Field, is_control_tag
from graphsearch.loaders.unimarc import names
from graphsearch.loaders.unimarc.fields import Source, Subfields, marc

_TAGS = {
    "410": "760",
    "412": "773",
    "413": "774",
    "421": "770",
    "422": "772",
    "423": "777",
    **dict.fromkeys(("424", "425", "453", "470", "488"), "787"),
    **dict.fromkeys(map(str, range(430, 438)), "780"),
    **dict.fromkeys(map(str, range(440, 448)), "785"),
    "451": "775",
    **dict.fromkeys(("452", "455", "456"), "776"),
    "454": "765",
    **dict.fromkeys(("461", "462", "463"), "773"),
    "464": "774",
}
_DESIGNATORS = {"453": "Translated as", "470": "Review of"}
_SERIES, _CONTAINS = "760", "774"
# For each embedded field, the standard subfield that says the same as each of its own.
_STANDARD = {
    "001": {"a": "0"},
    "010": {"a": "y"},
    "011": {"a": "x"},
    "200": {"a": "t", "f": "f", "h": "h", "i": "i", "v": "v"},
    "210": {"d": "d"},
    "225": {"a": "t", "v": "v"},
    "500": {"a": "t", "h": "h", "i": "i", "v": "v", "3": "3"},
    "530": {"a": "t", "v": "v"},
}
_TITLE_SOURCES = ("500", "200", "530", "225")
_CREATORS = ("700", "710", "720", "701")


def convert(source: Source) -> Iterator[str]:
    if not (fields := source.get(*_TAGS)):
        return
    creator = names.main_entry(source)
    agents = [(f" {tokenizer.normalize(one.first('a'))} ", one) for one in names.agents(source)]
    has_several_titles = len(source.values("200", "ac")) > len(source.get("200"))
    for field in fields:
        tag, link = _tag(field, source, has_several_titles), _standard(field)
        author = _author(link, tag, creator, agents)
        cited = [("a", author), ("t", title(link)), *_numbers(link, source)]
        if any(value for _, value in cited[1:]):
            place = ", ".join(link.all("v") + link.all("d"))
            yield marc(tag, "0 ", [("i", _DESIGNATORS.get(field.tag, "")), *cited, ("g", place)])


def _tag(field: Field, source: Source, has_several_titles: bool) -> str:
    """Some links name a level, not a direction; the record's own level tells which way they go."""
    is_top = source.leader[8] == "1" and source.leader[7] != "a"
    if field.tag in ("462", "463") and is_top:
        return _CONTAINS
    if field.tag == "423" and has_several_titles:
        return _CONTAINS  # what it is "issued with" is on its own title page
    return _TAGS[field.tag]


def title(field: Field) -> str:
    link = _standard(field)
    # Some libraries put the title in $a, and some let the authors follow it.
    main = (link.first("t") or link.first("a")).partition(" / ")[0]
    return ". ".join([main.rstrip("."), *link.all("hi")]) if link.first("hi") else main


def _numbers(link: Field, source: Source) -> Subfields:
    return [
        *(("w", f"({source.catalogue}){number}") for number in link.all("0")),
        *(("w", number) for _, number in source.authority(link)),
        *(("x", issn) for issn in link.all("x")),
        *(("z", isbn) for isbn in link.all("y")),
    ]


def _author(link: Field, tag: str, creator: Field | None, agents: list[tuple[str, Field]]) -> str:
    """Failing a heading, the record's own that $f names. A part without $f is the creator's."""
    if link.first("a") and link.first("t"):
        return link.first("a")
    statement = f" {tokenizer.normalize(link.first('f'))} "
    if tag == _CONTAINS and not link.first("f"):
        author = creator
    elif tag != _SERIES and link.first("f"):
        author = next((agent for surname, agent in agents if surname in statement), None)
    else:
        return ""
    return names.undivided(author) if author else ""


def embedded(field: Field) -> list[Field]:
    """Each $1 begins a field. The value of a control field is given as its $a."""
    fields: list[Field] = []
    for code, value in field.subfields:
        if code == "1" and is_control_tag(value):
            fields.append(Field(value[:3], "  \x1fa" + value[3:]))
        elif code == "1":
            fields.append(Field(value[:3], value[3:5]))
        elif fields:
            fields[-1].subfields.append((code, value))
    return fields


def _standard(field: Field) -> Field:
    """The link in standard subfields. Real records mix the two techniques."""
    if not field.first("1"):
        return field
    link = field.split("1")[0]
    inner = {one.tag: one for one in reversed(embedded(field))}
    best_title = next((tag for tag in _TITLE_SOURCES if tag in inner), None)
    for tag, one in inner.items():
        if tag in _CREATORS:
            continue
        codes = _STANDARD.get(tag, {}) | {"t": "t", "x": "x", "v": "v"}
        skipped = "ahi" if tag in _TITLE_SOURCES and tag != best_title else ""
        link.subfields += [
            (codes[c], v) for c, v in one.subfields if c in codes and c not in skipped
        ]
    authors = [names.undivided(inner[tag]) for tag in _CREATORS if tag in inner]
    link.subfields += [("a", author) for author in authors[:1] if link.first("t")]
    return link

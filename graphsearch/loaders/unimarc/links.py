"""Converts UNIMARC linking fields (4XX) to MARC 21 linking entries (76X-78X).

A link either embeds whole fields of the linked record, each after a $1, or uses standard subfields.
Embedded fields are rewritten as standard subfields first.
"""

from collections.abc import Iterator

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.loaders.record import Field, is_control_tag
from graphsearch.loaders.unimarc import names
from graphsearch.loaders.unimarc.fields import Subfields, UnimarcRecord, marc_field

_TAGS: dict[str, str] = resources.read_toml("unimarc.toml")["linking_fields"]
_DESIGNATORS = {"453": "Translated as", "470": "Review of"}  # MARC 21's $i, by UNIMARC tag
_SERIES, _CONTAINS = "760", "774"  # MARC 21's main series and constituent unit entries
_STANDARD_CODES: dict[str, dict[str, str]] = resources.read_toml("unimarc.toml")["embedded_fields"]
_TITLE_SOURCES = ("500", "200", "530", "225")  # embedded title fields, the best first
_CREATORS = ("700", "710", "720", "701")


def convert(source: UnimarcRecord) -> Iterator[str]:
    """Yield a linking entry for each link that has a title or an identifier."""
    if not (fields := source.get(*_TAGS)):
        return
    creator = names.main_entry(source)
    agents = [(f" {tokenizer.normalize(f.first('a'))} ", f) for f in names.agents(source)]
    has_several_titles = len(source.values("200", "ac")) > len(source.get("200"))
    for field in fields:
        tag, link = _marc21_tag(field, source, has_several_titles), _to_standard(field)
        author = _author(link, tag, creator, agents)
        cited = [("a", author), ("t", title(link)), *_numbers(link, source)]
        if any(value for _, value in cited[1:]):
            volume_and_date = ", ".join(link.all("v") + link.all("d"))
            designator = _DESIGNATORS.get(field.tag, "")
            yield marc_field(tag, "0 ", [("i", designator), *cited, ("g", volume_and_date)])


def _marc21_tag(field: Field, source: UnimarcRecord, has_several_titles: bool) -> str:
    """Return the MARC 21 tag. From the top of a set, a 462 or 463 points down to a part."""
    is_top = source.leader[8] == "1" and source.leader[7] != "a"  # highest level, not analytic
    if field.tag in ("462", "463") and is_top:
        return _CONTAINS
    if field.tag == "423" and has_several_titles:
        return _CONTAINS  # what it is "issued with" is on its own title page
    return _TAGS[field.tag]


def title(field: Field) -> str:
    """Return the title of the linked resource, with the number and name of its part."""
    link = _to_standard(field)
    # Some libraries put the title in $a, and some let the authors follow it.
    main = (link.first("t") or link.first("a")).partition(" / ")[0]
    return ". ".join([main.rstrip("."), *link.all("hi")]) if link.first("hi") else main


def _numbers(link: Field, source: UnimarcRecord) -> Subfields:
    """Return the linked record's control and authority numbers ($w), ISSNs ($x), ISBNs ($z)."""
    return [
        *(("w", f"({source.catalogue}){number}") for number in link.all("0")),
        *(("w", number) for _, number in source.authority(link)),
        *(("x", issn) for issn in link.all("x")),
        *(("z", isbn) for isbn in link.all("y")),
    ]


def _author(link: Field, tag: str, creator: Field | None, agents: list[tuple[str, Field]]) -> str:
    """Return the link's $a, else the record's agent named in $f, or for a part the creator."""
    if link.first("a") and link.first("t"):
        return link.first("a")
    statement = f" {tokenizer.normalize(link.first('f'))} "
    if tag == _CONTAINS and not link.first("f"):
        author = creator
    elif tag != _SERIES and link.first("f"):
        author = next((agent for surname, agent in agents if surname in statement), None)
    else:
        return ""
    return names.heading_text(author) if author else ""


def embedded(field: Field) -> list[Field]:
    """Return the fields embedded after each $1. A control field's value becomes its $a."""
    fields: list[Field] = []
    for code, value in field.subfields:
        if code == "1" and is_control_tag(value):
            fields.append(Field(value[:3], "  \x1fa" + value[3:]))
        elif code == "1":
            fields.append(Field(value[:3], value[3:5]))
        elif fields:
            fields[-1].subfields.append((code, value))
    return fields


def _to_standard(field: Field) -> Field:
    """Rewrite a link in standard subfields. Real records mix the two techniques."""
    if not field.first("1"):
        return field
    link = field.split("1")[0]
    inner = {part.tag: part for part in reversed(embedded(field))}
    best_title = next((tag for tag in _TITLE_SOURCES if tag in inner), None)
    for tag, part in inner.items():
        if tag in _CREATORS:
            continue
        codes = _STANDARD_CODES.get(tag, {}) | {"t": "t", "x": "x", "v": "v"}
        skipped = "ahi" if tag in _TITLE_SOURCES and tag != best_title else ""
        link.subfields += [
            (codes[c], v) for c, v in part.subfields if c in codes and c not in skipped
        ]
    authors = [names.heading_text(inner[tag]) for tag in _CREATORS if tag in inner]
    link.subfields += [("a", author) for author in authors[:1] if link.first("t")]
    return link

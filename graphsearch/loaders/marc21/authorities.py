"""Reads a MARC 21 authority record: a heading, its see-references and its identifiers."""

from typing import Literal

from graphsearch.loaders.description import CompactStruct, Name
from graphsearch.loaders.marc21.agents import read_name
from graphsearch.loaders.marc21.identifiers import identifiers, normalize_link
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.marc21.titles import title_of
from graphsearch.loaders.record import Field, Record

_HEADING_TAGS = [str(tag) for tag in range(100, 200)]
_REFERENCE_TAGS = [str(tag) for tag in (*range(400, 500), *range(700, 780))]
"""See-references (4XX), and the same heading in another language or thesaurus (7XX)."""
_NAME_TAGS = ("00", "10", "11")  # the last two digits, as below
_TERM_SUBFIELDS = {"47": "acdg", "48": "a", "50": "ab", "51": "a", "55": "a", "62": "a"}
_SUBDIVISION_TAGS = ("80", "81", "82", "85")
_SUBDIVISIONS = "vxyz"
_SOURCES_IN_024 = {"gnd": "DE-588"}  # where its code differs from the one that $0 uses


AuthorityKind = Literal["name", "title", "subject", "genre"]


class Form(CompactStruct, frozen=True):
    """One wording of a heading."""

    name: Name | None  # the agent, or a title's creator
    texts: tuple[str, ...]  # a title; or a subject term, and any subdivisions


class Authority(CompactStruct, frozen=True):
    """What an authority record says of one agent, work, subject or genre."""

    kind: AuthorityKind
    forms: tuple[Form, ...]  # the authorized one first
    identifiers: tuple[str, ...]


def read_authority(record: Record) -> Authority | None:
    """Return the record's content, or None if it has no heading or is one of a subdivision."""
    heading = next(iter(record.get(*_HEADING_TAGS)), None)
    if heading is None or heading.tag[1:] in _SUBDIVISION_TAGS:
        return None
    kind: AuthorityKind = "genre" if heading.tag == "155" else "subject"
    if not heading.first(_SUBDIVISIONS):
        if heading.first("t") or heading.tag == "130":
            kind = "title"
        elif heading.tag[1:] in _NAME_TAGS:
            kind = "name"
    read = {"name": _name_forms, "title": _title_forms}.get(kind, _subject_forms)
    if not (authorized := read(heading)):
        return None
    scripts = [f for f in record.get("880") if f.first("6")[:1] in ("1", "4")]
    references = [*record.get(*_REFERENCE_TAGS), *map(_with_linked_tag, scripts)]
    variants = [form for field in references for form in read(field)]
    return Authority(kind, tuple(dict.fromkeys(authorized + variants)), _identifiers(record))


def _with_linked_tag(field: Field) -> Field:
    linked = Field(field.first("6")[:3], field.indicators)
    linked.subfields = field.subfields
    return linked


def _name(field: Field) -> Name | None:
    name = read_name(field) if field.tag[1:] in _NAME_TAGS else None
    return name and Name(name.kind, name.name, name.dates, name.fuller_form, addition=name.addition)


def _name_forms(field: Field) -> list[Form]:
    name = None if field.first("t" + _SUBDIVISIONS) else _name(field)
    return [Form(name, ())] if name else []


def _title_forms(field: Field) -> list[Form]:
    if field.first("t"):
        title = title_of(field.split("t")[1], "t")
    else:
        title = title_of(field) if field.tag.endswith("30") else None
    is_selection = "k" in dict(field.subfields)  # "Poems. Selections" is not the work "Poems"
    return [Form(_name(field), (title.proper,))] if title and not is_selection else []


def _subject_forms(field: Field) -> list[Form]:
    ending = field.tag[1:]
    subdivisions = tuple(filter(None, map(trim, field.all(_SUBDIVISIONS))))
    if ending in (*_NAME_TAGS, "30"):
        terms = [field.text("abcdnpqt")]
    elif ending in _TERM_SUBFIELDS:
        terms = [field.text(_TERM_SUBFIELDS[ending])]
    else:  # a local tag, whose subfields are taken to be the term in several languages
        terms = [] if ending in _SUBDIVISION_TAGS else field.all("abcdef")
    return [Form(None, (term, *subdivisions)) for text in terms if (term := trim(text))]


def _identifiers(record: Record) -> tuple[str, ...]:
    """Return the forms in which a heading's $0 or $1 may name this record or its entity."""
    values = [f"({record.control('003').strip()}){record.control('001')}"]
    values += [f"(DLC){number}" for number in record.values("010", "az")]
    values += record.values("035", "a")
    links = [link for field in record.get("024") for link in identifiers(field)]
    for field in record.get("024"):
        source, number = field.first("2").lower(), field.first("a")
        source = _SOURCES_IN_024.get(source, source)
        values.append(number if "://" in number else f"({source}){number}")
    return tuple(dict.fromkeys(filter(None, [*map(normalize_link, values), *links])))

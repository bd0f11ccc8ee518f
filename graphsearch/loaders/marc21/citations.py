"""Other works that a record names in headings and linking fields: 6XX, 7XX, 4XX and 8XX."""

import re
from collections.abc import Iterator
from functools import lru_cache

from graphsearch.loaders.description import Citation, Name, Title
from graphsearch.loaders.marc21 import agents
from graphsearch.loaders.marc21.identifiers import identifiers, numbers
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.marc21.titles import title_of
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.terms import Kind

_LINKING = {
    "760": "series",
    "765": "original",
    "770": "supplemented_by",
    "772": "supplements",
    "773": "part_of",
    "774": "contains",
    "775": "same_work",
    "776": "same_work",
    "777": "complements",
    "780": "successor_to",
    "785": "predecessor_of",
    "787": "related",
}
_PERSON = re.compile(r"([^,.]+, [^,(]+?)(?: \(.*\))?(?:,? (\d{4}-(?:\d{4})?))?(?:, \w+)?")


def citations(record: Record) -> Iterator[Citation]:
    for field in record.get("600", "610", "611", "630"):
        yield from _heading(field, "about")
    for field in record.get("700", "710", "711", "730", "758"):
        default = "contains" if field.indicators[1] == "2" else "related"
        stated = _stated(field)
        if field.tag != "758" or stated:
            yield from _heading(field, stated or default)
    yield from _series(record)
    for field in record.get(*_LINKING):
        relation = _LINKING[field.tag]
        yield _linked(field, (relation == "related" and _stated(field)) or relation)


def _stated(field: Field) -> str | None:
    for element in field.all("4"):
        if relation := word_lists.RDA_RELATIONS.get(element.rpartition("/")[2]):
            return relation
    return word_lists.relation(designator) if (designator := field.text("i")) else None


@lru_cache(maxsize=1 << 14)
def _heading(field: Field, relation: str) -> tuple[Citation, ...]:
    """The work in a name-and-title or title heading, if it is one."""
    if field.tag[1] in "345":
        creator, heading, code = None, field, "a"
    elif field.first("t"):
        creator, heading, code = agents.name(field), field.split("t")[1], "t"
    else:
        return ()
    if heading.first(code) and (title := title_of(heading, code)):
        known = () if field.first("vxyz") and relation == "about" else identifiers(heading)
        return (Citation(relation, title, creator, known),)
    return ()


def _series(record: Record) -> Iterator[Citation]:
    traced = record.get("800", "810", "811", "830", "440")
    for field in traced:
        yield from _heading(field, "series")
    if not traced and not record.control("760"):
        for statement in record.values("490", "a"):
            if name := trim(re.sub(r"[;.,] (?:\w+\.? )?\d+\W*$", "", statement)):
                yield Citation("series", Title(name))


def _linked(field: Field, relation: str) -> Citation:
    name, title = trim(field.first("a")), trim(field.first("s") or field.first("t"))
    if not title and not _PERSON.fullmatch(name):
        name, title = "", name  # a title in the wrong subfield
    known = numbers(field.all("w"), field.all("z"), field.all("x"))
    return Citation(relation, Title(title), _name(name), numbers=tuple(known))


def _name(heading: str) -> Name | None:
    """A heading that is not divided into subfields."""
    if person := _PERSON.fullmatch(heading):
        return Name(Kind.PERSON, trim(person[1]), person[2] or "")
    return Name(Kind.CORPORATE_BODY, heading) if heading else None

"""Reads references to other works from MARC 21 headings and linking entries (4XX, 6XX-8XX)."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Citation, Name, Title
from graphsearch.loaders.marc21 import agents
from graphsearch.loaders.marc21.identifiers import identifiers, normalize_numbers
from graphsearch.loaders.marc21.punctuation import trim, unbracket
from graphsearch.loaders.marc21.titles import title_of
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.terms import Kind

_LINKING_RELATIONS: dict[str, str] = resources.read_toml("marc21.toml")["linking_entries"]  # by tag
_INLINE_NUMBER = re.compile(r"[;.,] ((?:\w+\.? )?\d+)\W*$")
_CAPTIONED_NUMBER = re.compile(r"([^\W\d]+)(\.?) ?(\d[\w./-]*)")
_PERSON = re.compile(r"([^,.]+, [^,(]+?)(?: \(.*\))?(?:,? (\d{4}-(?:\d{4})?))?(?:, \w+)?")


def citations(record: Record) -> Iterator[Citation]:
    """Yield the works named in subject headings, added entries, series and linking entries."""
    for field in record.get("600", "610", "611", "630"):
        yield from _from_heading(field, "about")
    for field in record.get("700", "710", "711", "730", "758"):
        default = "contains" if field.indicators[1] == "2" else "related"  # 2: analytical entry
        stated = _stated_relation(field)
        if field.tag != "758" or stated:
            yield from _from_heading(field, stated or default)
    yield from _series(record)
    # Of the 785s of a merger, the last names the new serial, and the others its partners.
    partners = [field for field in record.get("785") if field.indicators[1] == "7"][:-1]
    for field in record.get(*_LINKING_RELATIONS):
        relation = "related" if field in partners else _LINKING_RELATIONS[field.tag]
        stated = _stated_relation(field) if relation == "related" else None
        yield _from_linking_entry(field, stated or relation)


def _stated_relation(field: Field) -> str | None:
    """Return the relation that $4 or the relationship designator in $i states, if any."""
    for element in field.all("4"):
        if relation := word_lists.RDA_RELATIONS.get(element.rpartition("/")[2]):
            return relation
    return word_lists.find_relation(designator) if (designator := field.text("i")) else None


@lru_cache(maxsize=1 << 14)
def _from_heading(field: Field, relation: str) -> tuple[Citation, ...]:
    """Return the work in a name-title or title heading, or nothing for any other heading."""
    if field.tag[1] in "345":  # a title without a name: X30, 440 or 758
        creator, heading, code = None, field, "a"
    elif field.first("t"):
        creator, heading, code = agents.read_name(field), field.split("t")[1], "t"
    else:
        return ()
    if heading.first(code) and (title := title_of(heading, code)):
        authority_ids = () if field.first("vxyz") and relation == "about" else identifiers(heading)
        return (Citation(relation, title, creator, authority_ids),)
    return ()


def _series(record: Record) -> Iterator[Citation]:
    """Yield the series added entries (8XX, 440) or, failing those and a 760, the 490 statements."""
    traced = record.get("800", "810", "811", "830", "440")
    for field in traced:
        yield from _from_heading(field, "series")
    if not traced and not record.control("760"):
        for title, _ in _series_statements(record):
            yield Citation("series", title)


def series_numbers(record: Record) -> list[tuple[Title, str]]:
    """Return the title of each series in which the record has a number, and that number."""
    traced = [
        (cited.title, field.first("v"))
        for field in record.get("800", "810", "811", "830", "440")
        for cited in _from_heading(field, "series")
    ]
    traced += [(_from_linking_entry(f, "series").title, f.first("g")) for f in record.get("760")]
    stated = list(_series_statements(record))
    if len(traced) == len(stated) == 1 and not traced[0][1]:
        traced = [(traced[0][0], stated[0][1])]  # only the statement has the number
    return [(title, _without_caption(number)) for title, number in stated + traced if number]


def _series_statements(record: Record) -> Iterator[tuple[Title, str]]:
    """Yield each series in a 490 with its number, which is in the next $v or ends the title."""
    for field in record.get("490"):
        subfields = [(code, value) for code, value in field.subfields if code in "av"]
        for (code, text), (next_code, next_text) in pairwise([*subfields, ("", "")]):
            inline = _INLINE_NUMBER.search(text)
            if code == "a" and (name := trim(text[: inline.start()] if inline else text)):
                yield Title(name), next_text if next_code == "v" else inline[1] if inline else ""


@lru_cache(maxsize=1 << 12)
def _without_caption(number: str) -> str:
    """Return "3" for "vol. 3." and "[book 3]", but all of "v. 3, no. 2"."""
    number = unbracket(number).strip("()#; ")
    simple = _CAPTIONED_NUMBER.fullmatch(number)
    is_caption = simple and (simple[2] or tokenizer.normalize(simple[1]) in word_lists.VOLUME_WORDS)
    return simple[3] if simple and is_caption else number


def _from_linking_entry(field: Field, relation: str) -> Citation:
    name, title = trim(field.first("a")), trim(field.first("s") or field.first("t"))
    if not title and not _PERSON.fullmatch(name):
        name, title = "", name  # a title in the wrong subfield
    numbers = normalize_numbers(field.all("w"), field.all("z"), field.all("x"))
    return Citation(relation, Title(title), _parse_name(name), record_numbers=tuple(numbers))


def _parse_name(heading: str) -> Name | None:
    """Parse a name heading that is not divided into subfields."""
    if person := _PERSON.fullmatch(heading):
        return Name(Kind.PERSON, trim(person[1]), person[2] or "")
    return Name(Kind.CORPORATE_BODY, heading) if heading else None

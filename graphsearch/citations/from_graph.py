"""Builds bibliographic references from the catalogue's graph.

A reference always describes one manifestation. To cite a work or an expression, one of its branches
(work-expression-manifestation paths) is chosen first.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np
from stdnum import issn

from graphsearch.analysis import identifiers, isbn, tokenizer
from graphsearch.errors import RequestError
from graphsearch.index.entities import NO_YEAR
from graphsearch.model import Unit
from graphsearch.model.citations import Genre, Name, Reference
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import FRBR, GS, LEVELS, TYPE, Kind
from graphsearch.ontology.values import language_name
from graphsearch.search import lookup
from graphsearch.search.fetch import fetch_units, outline_unit
from graphsearch.sparql.store import Statements
from graphsearch.storage.snapshot import Snapshot

MAX_CITED = 1000

_CREATORS = {role.label for role in ROLES.values() if role.creates}
_DIRECTOR, _EDITOR, _TRANSLATOR = (ROLES[code].label for code in ("drt", "edt", "trl"))
_UNCITED = {ROLES[code].label for code in ("pbl", "prt", "fmo", "asn")}  # publisher, printer, ...

# The first of these that is found in the RDA content type decides.
_BY_CONTENT = {
    "cartographic": Genre.MAP,
    "moving image": Genre.FILM,
    "spoken word": Genre.SOUND,
    "performed music": Genre.SOUND,
    "sounds": Genre.SOUND,
    "notated music": Genre.SCORE,
    "image": Genre.PICTURE,
    "program": Genre.SOFTWARE,
    "dataset": Genre.DATA,
    "form": Genre.OTHER,
}
_BY_FORM = {"Thesis": Genre.THESIS, "Conference papers": Genre.PROCEEDINGS}
_BY_COMPONENT_TYPE = {"article": Genre.ARTICLE, "chapter": Genre.PART}
_BREAKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def build_references(snapshot: Snapshot, ids: list[str]) -> list[Reference]:
    """Return a reference for each IRI or record number, in order."""
    if len(ids) > MAX_CITED:
        raise RequestError(f"at most {MAX_CITED:,} units can be cited at once, not {len(ids):,}")
    entity_ids = [_citable_entity_id(snapshot, id) for id in ids]
    builder = _ReferenceBuilder(snapshot)
    branches = (_branch_to_cite(snapshot, entity_id) for entity_id in entity_ids)
    return list(map(builder.reference, branches, ids))


def _citable_entity_id(snapshot: Snapshot, id: str) -> int:
    index, (entity_id, *others) = snapshot.index, lookup.entity_ids(snapshot, id)
    if others:
        iris = ", ".join(index.entities.iris[match] for match in (entity_id, *others))
        raise RequestError(f"several records have the number {id!r}; cite one of {iris}")
    if index.entities.kind(entity_id) not in LEVELS or not len(index.branches.reach[entity_id]):
        raise RequestError(f"{index.entities.labels[entity_id]!r} ({id}) has no edition to cite")
    return entity_id


class _ReferenceBuilder:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._index = snapshot, snapshot.index
        self._statements = cache(snapshot.store.statements)

    def reference(self, branch: int, asked: str) -> Reference:
        """Cite a branch's edition, under the record number that was asked for if it has that."""
        edition = int(self._index.branches.paths[Kind.MANIFESTATION, branch])
        (unit,) = fetch_units(
            self._snapshot, [outline_unit(self._index, edition, np.array([branch]), 1, 1)]
        )
        properties, expression = self._statements(unit["id"]), unit["expressions"][0]
        is_part = _is_part(self._snapshot, branch)
        genre = _genre(unit, properties, is_part)
        names = _in_title_page_order(self._names(unit), properties)
        creators = [name for name in names if genre == Genre.FILM and name.role == _DIRECTOR]
        creators = creators or [name for name in names if name.role in _CREATORS]
        others = [name for name in names if name not in creators]
        numbers = [
            *sorted(properties.get(GS.issn, ())),
            *sorted(properties.get(FRBR.identifier, ())),
        ]
        dois = [*sorted(properties.get(GS.doi, ())), *map(identifiers.doi, numbers)]
        addresses = sorted(properties.get(FRBR.access_address, ()))
        reference = Reference(
            id=unit["id"],
            genre=genre,
            title=_one_line(expression["title"] if is_part else unit["title"]),
            container=_one_line(unit["title"]) if is_part else "",
            creators=tuple({name.text: name for name in creators}.values()),
            editors=tuple(name for name in others if name.role == _EDITOR),
            translators=tuple(name for name in others if name.role == _TRANSLATOR),
            contributors=tuple(name for name in others if name.role not in (_EDITOR, _TRANSLATOR)),
            year=unit["year"],
            edition=_first(properties, FRBR.edition),
            place=_first(properties, FRBR.publication_place),
            publisher=_first(properties, FRBR.publisher),
            series=_first(properties, FRBR.series_statement),
            extent=_first(properties, FRBR.extent),
            carrier=_first(properties, FRBR.carrier_type),
            language=language_name(expression["language"]) if expression["language"] else "",
            isbn=_isbn(properties),
            issn=_one_line(next(filter(issn.is_valid, numbers), "")),
            url=next((_one_line(url) for url in addresses if re.match("(?i)https?://", url)), ""),
            call_number=self._call_number(properties, unit["works"][0]["id"]),
            record=asked if asked in unit["record_numbers"] else _first(properties, GS.record),
            doi=_one_line(next(filter(None, dois), "")),
            degree=_first(properties, GS.degree) if genre == Genre.THESIS else "",
            school=_first(properties, GS.school) if genre == Genre.THESIS else "",
        )
        return _in_host(reference, properties) if GS.host_title in properties else reference

    def _names(self, unit: Unit) -> Iterator[Name]:
        for agent in unit["agents"] + unit["expressions"][0]["agents"]:
            if agent["role"] not in _UNCITED:
                is_person = Kind.PERSON.iri in self._statements(agent["id"]).get(TYPE, ())
                # A qualifier such as "(Poet)" belongs to the catalogue, not to the name.
                name = agent["name"].partition(" (")[0] if is_person else agent["name"]
                yield Name(_one_line(name), agent["role"], is_person)

    def _call_number(self, edition: Statements, work: str) -> str:
        """Return the call number of a copy, or else the work's class number."""
        statements = self._statements
        copies = sorted(edition.get(FRBR.exemplified_by, ()))
        numbers = [_first(statements(copy), GS.call_number) for copy in copies]
        numbers += [_first(statements(work), scheme) for scheme in (GS.lcc, GS.dewey)]
        return next(filter(None, numbers), "")


def _in_host(part: Reference, properties: Statements) -> Reference:
    """Complete the reference to an article or a chapter with the details of its host."""
    editors = filter(None, _first(properties, GS.host_editors).split(" | "))
    year = _first(properties, GS.host_year)
    return replace(
        part,
        container=_first(properties, GS.host_title),
        editors=tuple(Name(name, _EDITOR, True) for name in editors) or part.editors,
        year=part.year or (int(year) if year.isdecimal() else None),
        edition=_first(properties, GS.host_edition) or part.edition,
        place=_first(properties, GS.host_place) or part.place,
        publisher=_first(properties, GS.host_publisher) or part.publisher,
        isbn=isbn.hyphenate(_first(properties, GS.host_isbn)) or part.isbn,
        issn=_first(properties, GS.host_issn) or part.issn,
        volume=_first(properties, GS.host_volume),
        issue=_first(properties, GS.host_issue),
        pages=_first(properties, GS.host_pages),
    )


def _genre(unit: Unit, properties: Statements, is_part: bool) -> Genre:
    component = _BY_COMPONENT_TYPE.get(_first(properties, GS.component_type))
    if "Periodical" in unit["forms"] and not component:
        return Genre.SERIAL
    content = unit["expressions"][0]["content"] or ""
    genres = [genre for words, genre in _BY_CONTENT.items() if words in content]
    genres += [component] if component else [Genre.PART] * is_part
    genres += [Genre.THESIS] * (GS.degree in properties or GS.school in properties)
    genres += [genre for form, genre in _BY_FORM.items() if form in unit["forms"]]
    return genres[0] if genres else Genre.BOOK


def _in_title_page_order(names: Iterator[Name], properties: Statements) -> list[Name]:
    """Sort names as the statement of responsibility has them, and the rest as the record does."""
    statements = sorted(properties.get(FRBR.responsibility_statement, ()))
    printed = f" {tokenizer.normalize(' '.join(statements))} "
    headings = _first(properties, GS.name_order).split(" | ")

    def position(name: Name) -> tuple[float, int]:
        surname, _, rest = (tokenizer.normalize(part) for part in name.text.partition(","))
        forename = rest.partition(" ")[0]
        # Two authors may share a surname: "Ann B. Moor, C. Moor", "Ann and Cy Moor".
        family, initial = re.escape(surname), re.escape(forename[:1])
        spellings = (
            f" {re.escape(rest)} {family} ",
            rf" {re.escape(forename)} (?:\w+ ){{0,2}}{family} ",
            rf" {initial}\w* (?:\w )*{family} ",
            f" {family} ",
        )
        offset = next((m.start() for s in spellings if (m := re.search(s, printed))), math.inf)
        rank = headings.index(name.text) if name.text in headings else len(headings)
        is_main_entry = rank == 0 and name.role in _CREATORS
        return -1 if is_main_entry and offset == math.inf else offset, rank

    return sorted(dict.fromkeys(names), key=position)


def _isbn(properties: Statements) -> str:
    """Return the longest valid ISBN, hyphenated, which also stops a spreadsheet rounding it."""
    valid = sorted(filter(isbn.hyphenate, properties.get(GS.isbn, ())))
    return isbn.hyphenate(max(valid, key=len)) if valid else ""


def _first(properties: Statements, predicate: str) -> str:
    return _one_line(min(properties.get(predicate, ()), default=""))


def _one_line(value: str) -> str:
    return _BREAKS.sub(" ", value).strip()


def _branch_to_cite(snapshot: Snapshot, entity_id: int) -> int:
    """Return the branch with the newest edition of the entity's most published expression.

    An edition of the work alone is preferred to an omnibus, and a text to an audiobook. For a
    manifestation, return the branch of its main work.
    """
    entities, branches = snapshot.index.entities, snapshot.index.branches
    branch_ids = branches.reach[entity_id]  # the branches that pass through the entity
    if entities.kind(entity_id) == Kind.MANIFESTATION:
        wholes = (branch for branch in branch_ids if not _is_part(snapshot, branch))
        return int(next(wholes, branch_ids[0]))

    _, expressions, editions = branches.paths[:, branch_ids]
    is_omnibus = branches.reach.lengths(editions) > 1
    years = entities.years
    newest_first = -(years[editions] % NO_YEAR)  # an unknown year counts as 0, and so comes last
    most_published = -entities.editions[expressions]
    order = np.lexsort((newest_first, expressions, years[expressions], most_published, is_omnibus))
    texts = (i for i in order if not is_omnibus[i] and not _is_spoken(snapshot, expressions[i]))
    return int(branch_ids[next(texts, order[0])])


def _is_part(snapshot: Snapshot, branch: int) -> bool:
    """Return whether the branch's work is only one of several that its edition contains."""
    iris, branches = snapshot.index.entities.iris, snapshot.index.branches
    work, _, edition = branches.paths[:, branch]
    wholes = snapshot.store.values(iris[work], FRBR.part_of)
    return any(iris[other] in wholes for other in branches.works[branches.reach[edition]])


def _is_spoken(snapshot: Snapshot, expression: int) -> bool:
    iri = snapshot.index.entities.iris[expression]
    return "spoken word" in snapshot.store.values(iri, FRBR.content_type)

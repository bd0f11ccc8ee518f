"""Reading references from the graph."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np
from stdnum import issn

from graphsearch.analysis import isbn, tokenizer
from graphsearch.citations import editions
from graphsearch.errors import RequestError
from graphsearch.model import Unit
from graphsearch.model.citations import Genre, Name, Reference
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import FRBR, GS, LEVELS, TYPE, Kind
from graphsearch.ontology.values import language_name
from graphsearch.search import lookup
from graphsearch.search.fetch import fetch_units
from graphsearch.search.outlines import outline
from graphsearch.sparql.store import Statements
from graphsearch.storage.snapshot import Snapshot

MAX_CITED = 1000

_CREATORS = {role.label for role in ROLES.values() if role.creates}
_DIRECTOR, _EDITOR, _TRANSLATOR = (ROLES[code].label for code in ("drt", "edt", "trl"))
_UNCITED = {ROLES[code].label for code in ("pbl", "prt", "fmo", "asn")}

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
_BREAKS = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def references(snapshot: Snapshot, ids: list[str]) -> list[Reference]:
    """One for each IRI or record number, in order."""
    if len(ids) > MAX_CITED:
        raise RequestError(f"at most {MAX_CITED:,} units can be cited at once, not {len(ids):,}")
    units = [_citable(snapshot, id) for id in ids]
    citer = _Citer(snapshot)
    return [citer.reference(editions.branch_to_cite(snapshot, unit)) for unit in units]


def _citable(snapshot: Snapshot, id: str) -> int:
    index, (unit, *others) = snapshot.index, lookup.named_by(snapshot, id)
    if others:
        iris = ", ".join(index.entities.iris[one] for one in (unit, *others))
        raise RequestError(f"several records have the number {id!r}; cite one of {iris}")
    if index.entities.kind(unit) not in LEVELS or not len(index.branches.reach[unit]):
        raise RequestError(f"{index.entities.labels[unit]!r} ({id}) has no edition to cite")
    return unit


class _Citer:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot, self._index = snapshot, snapshot.index
        self._statements = cache(snapshot.store.statements)

    def reference(self, branch: int) -> Reference:
        edition = int(self._index.branches.paths[Kind.MANIFESTATION, branch])
        (unit,) = fetch_units(
            self._snapshot, [outline(self._index, edition, np.array([branch]), 1, 1)]
        )
        stated, version = self._statements(unit["id"]), unit["expressions"][0]
        is_part = editions.is_part(self._snapshot, branch)
        genre = _genre(unit, is_part)
        names = _in_order_of(_first(stated, FRBR.responsibility_statement), self._names(unit))
        creators = [name for name in names if genre == Genre.FILM and name.role == _DIRECTOR]
        creators = creators or [name for name in names if name.role in _CREATORS]
        others = [name for name in names if name not in creators]
        addresses = sorted(stated.get(FRBR.access_address, ()))
        return Reference(
            id=unit["id"],
            genre=genre,
            title=_line(version["title"] if is_part else unit["title"]),
            container=_line(unit["title"]) if is_part else "",
            creators=tuple({name.text: name for name in creators}.values()),
            editors=tuple(name for name in others if name.role == _EDITOR),
            translators=tuple(name for name in others if name.role == _TRANSLATOR),
            contributors=tuple(name for name in others if name.role not in (_EDITOR, _TRANSLATOR)),
            year=unit["year"],
            edition=_first(stated, FRBR.edition),
            place=_first(stated, FRBR.publication_place),
            publisher=_first(stated, FRBR.publisher),
            series=_first(stated, FRBR.series_statement),
            extent=_first(stated, FRBR.extent),
            carrier=_first(stated, FRBR.carrier_type),
            language=language_name(version["language"]) if version["language"] else "",
            isbn=_isbn(stated),
            issn=min(
                map(_line, filter(issn.is_valid, stated.get(FRBR.identifier, ()))), default=""
            ),
            url=next((_line(url) for url in addresses if re.match("(?i)https?://", url)), ""),
            call_number=self._call_number(stated, unit["works"][0]["id"]),
            record=_first(stated, GS.record),
        )

    def _names(self, unit: Unit) -> Iterator[Name]:
        for agent in unit["agents"] + unit["expressions"][0]["agents"]:
            if agent["role"] not in _UNCITED:
                is_person = Kind.PERSON.iri in self._statements(agent["id"]).get(TYPE, ())
                yield Name(_line(agent["name"]), agent["role"], is_person)

    def _call_number(self, edition: Statements, work: str) -> str:
        """That of a copy; failing that, the work's class number."""
        statements = self._statements
        copies = sorted(edition.get(FRBR.exemplified_by, ()))
        numbers = [_first(statements(copy), GS.call_number) for copy in copies]
        numbers += [_first(statements(work), scheme) for scheme in (GS.lcc, GS.dewey)]
        return next(filter(None, numbers), "")


def _genre(unit: Unit, is_part: bool) -> Genre:
    if "Periodical" in unit["forms"]:
        return Genre.SERIAL
    content = unit["expressions"][0]["content"] or ""
    genres = [genre for words, genre in _BY_CONTENT.items() if words in content]
    genres += [Genre.PART] * is_part
    genres += [genre for form, genre in _BY_FORM.items() if form in unit["forms"]]
    return genres[0] if genres else Genre.BOOK


def _in_order_of(statement: str, names: Iterator[Name]) -> list[Name]:
    """The graph keeps no order of names, but the title page does, and a citation must."""
    printed = f" {tokenizer.normalize(statement)} "

    def place(name: Name) -> tuple[bool, int]:
        surname, _, rest = (tokenizer.normalize(part) for part in name.text.partition(","))
        forename = rest.partition(" ")[0]
        spellings = (f" {rest} {surname} ", f" {forename} {surname} ", f" {surname} ")
        places = [printed.find(spelling) for spelling in spellings if spelling in printed]
        return not places, places[0] if places else 0

    return sorted(dict.fromkeys(names), key=place)


def _isbn(stated: Statements) -> str:
    """The longest, with its hyphens, which also keep a spreadsheet from rounding it."""
    valid = sorted(filter(isbn.hyphenate, stated.get(GS.isbn, ())))
    return isbn.hyphenate(max(valid, key=len)) if valid else ""


def _first(stated: Statements, predicate: str) -> str:
    return _line(min(stated.get(predicate, ()), default=""))


def _line(value: str) -> str:
    return _BREAKS.sub(" ", value).strip()

"""Who made a book, from all the columns of its row that name people."""

import re
from collections.abc import Iterator
from dataclasses import replace

from graphsearch.loaders.formats.booklist import names
from graphsearch.loaders.formats.booklist.columns import Book
from graphsearch.loaders.formats.booklist.names import Heading
from graphsearch.loaders.formats.booklist.vocabulary import ROLES
from graphsearch.loaders.record import data_field
from graphsearch.ontology.roles import find_role


def fields(book: Book) -> Iterator[str]:
    """The first author is the main entry."""
    authors = _with_roles(_authors(book), book.take("author_role"))
    others = [
        replace(heading, role=heading.role or role)
        for role in ROLES
        for cell in book.take_all(role)
        for heading in names.headings(cell, book.problems)
    ]
    # Programs write this column, and their commas always separate people.
    further = [one for cell in book.take_all("contributor") for one in names.headings(cell, [])]
    others += _with_roles(further, book.take("contributor_role"))
    authors = [replace(heading, role=heading.role or "aut") for heading in authors]
    main = next((heading for heading in authors if _creates(heading)), None)
    for heading in dict.fromkeys(authors + others):
        yield _field(heading, is_main=heading == main)


def _authors(book: Book) -> list[Heading]:
    surname, forename = book.take("author_surname"), book.take("author_forename")
    filed = [one for cell in book.take_all("author_filed") for one in names.headings(cell, [])]
    if surname:
        filed.insert(0, names.person(f"{surname}, {forename}") if forename else Heading(surname))
    typed = [one for cell in book.take_all("author") for one in names.headings(cell, book.problems)]
    if forename and not surname:
        typed = typed or [Heading(forename)]
    by_surname = sorted(filed, key=lambda one: -len(one.surname))
    inverted = {one.words: one for one in reversed(by_surname) if "," in one.name}
    return [
        _best_filed(heading, inverted.get(heading.words, heading)) for heading in typed
    ] or filed


def _best_filed(heading: Heading, filed: Heading) -> Heading:
    """Inverting by rule cuts surnames short, so of two inversions the longer surname is right."""
    is_better = not heading.is_body and len(filed.surname) > len(heading.surname)
    return replace(heading, name=filed.name) if is_better else heading


def _with_roles(headings: list[Heading], cell: str) -> list[Heading]:
    """A column of roles lists them in the order of the names."""
    roles = [role.code if (role := find_role(term)) else "" for term in re.split("[|;]", cell)]
    roles += [""] * len(headings)
    return [replace(one, role=one.role or role) for one, role in zip(headings, roles, strict=False)]


def _creates(heading: Heading) -> bool:
    role = find_role(heading.role)
    return role is not None and role.creates


def _field(heading: Heading, *, is_main: bool) -> str:
    tag = ("1" if is_main else "7") + ("10" if heading.is_body else "00")
    entry = "2" if heading.is_body else "1" if "," in heading.name else "0"
    subfields = {"a": heading.name, "c": heading.addition, "d": heading.dates, "4": heading.role}
    return data_field(tag, entry + " ", ((code, v) for code, v in subfields.items() if v))

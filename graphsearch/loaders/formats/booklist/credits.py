"""Reads the people and corporate bodies in a book list's row, with their roles."""

import re
from collections.abc import Iterator
from dataclasses import replace

from graphsearch.loaders.formats.booklist import names
from graphsearch.loaders.formats.booklist.columns import BookRow
from graphsearch.loaders.formats.booklist.fields import field
from graphsearch.loaders.formats.booklist.names import BodyTest, Heading, parse_person
from graphsearch.loaders.formats.booklist.vocabulary import ROLES
from graphsearch.ontology.roles import find_role


def name_fields(book: BookRow) -> Iterator[str]:
    """Take the cells with names, and yield the 1XX and 7XX fields."""
    authors = take_authors(book, names.is_body)
    bodies = _take_names(book, "corporate_author", [], lambda _: True)
    authors += [body.in_role("aut") for body in bodies]
    others = [
        heading.in_role(role)
        for role in ROLES
        for heading in _take_names(book, role, book.problems)
    ]
    # Only programs write this column. Their commas always separate people, so warnings are dropped.
    others += _with_roles(_take_names(book, "contributor", []), book.take("contributor_role"))
    main = main_entry(authors)
    for heading in dict.fromkeys(authors + others):
        yield name_field(heading, is_main=heading == main)


def take_authors(book: BookRow, is_body: BodyTest) -> list[Heading]:
    """Take the row's authors. Each has the role that the row states, or else that of author."""
    authors = _with_roles(_authors(book, is_body), book.take("author_role"))
    return [heading.in_role("aut") for heading in authors]


def main_entry(authors: list[Heading]) -> Heading | None:
    """Return the first author in a creating role."""
    return next((a for a in authors if (relator := find_role(a.role)) and relator.creates), None)


def _take_names(
    book: BookRow, meaning: str, problems: list[str], is_body: BodyTest = names.is_body
) -> list[Heading]:
    cells = book.take_all(meaning)
    return [name for cell in cells for name in names.parse_headings(cell, problems, is_body)]


def _authors(book: BookRow, is_body: BodyTest) -> list[Heading]:
    """Return the authors, using any columns of inverted names to find their surnames."""
    surname, forename = book.take("author_surname"), book.take("author_forename")
    sortable = _take_names(book, "author_filed", [], is_body)
    if surname:
        sortable.insert(0, parse_person(f"{surname}, {forename}") if forename else Heading(surname))
    authors = _take_names(book, "author", book.problems, is_body)
    if forename and not surname:
        authors = authors or [Heading(forename)]
    by_surname = sorted(sortable, key=lambda name: -len(name.surname))
    inverted = {name.tokens: name for name in reversed(by_surname) if "," in name.name}
    for index, heading in enumerate(authors):
        # Inverting by rule cuts surnames short, so of two inversions the longer surname is right.
        other = inverted.get(heading.tokens, heading)
        if not heading.is_body and len(other.surname) > len(heading.surname):
            authors[index] = replace(heading, name=other.name)
    return authors or sortable


def _with_roles(headings: list[Heading], cell: str) -> list[Heading]:
    """Assign roles from a cell that lists them in the order of the names."""
    roles = [role.code if (role := find_role(term)) else "" for term in re.split("[|;]", cell)]
    roles += [""] * len(headings)
    return [h.in_role(role) for h, role in zip(headings, roles, strict=False)]


def name_field(heading: Heading, *, is_main: bool) -> str:
    """Return the 1XX or 7XX field of a heading."""
    tag = ("1" if is_main else "7") + ("10" if heading.is_body else "00")
    name_type = "2" if heading.is_body else "1" if "," in heading.name else "0"
    subfields = {"a": heading.name, "c": heading.addition, "d": heading.dates, "4": heading.role}
    return field(tag, name_type + " ", **subfields)

"""Collects what a source says about one resource, as named elements such as "title" or "isbn"."""

import re
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from graphsearch.analysis import markup
from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.formats.booklist.names import Heading, parse_headings
from graphsearch.loaders.record import data_field

_URL = re.compile(r"(?:https?|ftp)://\S+", re.I)
_IDENTIFIERS = {  # how each kind of identifier is written; group 1 is its value
    element: re.compile(pattern, re.I)
    for element, pattern in {
        "doi": r"(?:https?://(?:dx\.)?doi\.org/|(?:info:|urn:)?doi[:/ ] ?)?(10\.\d{4,9}/\S+)",
        "handle": r"(?:https?://hdl\.handle\.net/|hdl: ?|info:hdl/)(\d\S*/\S+)",
        "isbn": r"(?:urn:)?\(?isbn(?:-?1[03](?=[: ]))?\)?[: ]*(\d.*)",
        "issn": r"(?:urn:)?\(?(?:[ep]-?)?issn\)?[: ]*(\d{4}-?\d{3}[\dx]).*",
        "oclc": r"(?:\(ocolc\)|oclc[: ]+|info:oclcnum/)(\w+)",
        "lccn": r"(?:lccn[: ]+|info:lccn/)(.+)",
        "urn": r"(urn:nbn:\S+|ark:/\S+)",
    }.items()
}
_BARE_ISSN = re.compile(r"\d{4}-\d{3}[\dXx]")


class Agent(NamedTuple):
    """A name heading with its role, and the IRIs that identify the agent."""

    heading: Heading
    iris: tuple[str, ...] = ()
    is_primary: bool = False  # whether the source marks it as the main entry


@dataclass
class Resource:
    """The description of one resource, in the order of the source."""

    elements: dict[str, dict[str, None]] = field(default_factory=dict)  # ordered sets of texts
    agents: list[Agent] = field(default_factory=list)
    fields: list[str] = field(default_factory=list)
    """MARC fields that a format builds itself, because it has more structure than an element."""

    def add(self, element: str, text: str) -> None:
        """Add a value, as plain text on one line. An identifier is filed under its kind."""
        if not (text := markup.plain_text(text)):
            return
        if element == "identifier":
            element, text = classify_identifier(text)
        elif element in _IDENTIFIERS and (match := _IDENTIFIERS[element].fullmatch(text)):
            text = match[1]
        self.elements.setdefault(element, {})[text] = None

    def add_names(self, text: str, role: str) -> None:
        """Add the agents in free text. A role in the text, as in "(ed.)", overrides ``role``."""
        # The semicolon says that a comma inverts a name, and does not separate two.
        for heading in parse_headings(markup.plain_text(text) + ";", []):
            self.agents.append(Agent(replace(heading, role=heading.role or role)))

    def add_field(self, tag: str, indicators: str, *subfields: tuple[str, str]) -> None:
        """Add a MARC field with those subfields that are not empty, unless all are."""
        if filled := [(code, text) for code, v in subfields if (text := markup.plain_text(v))]:
            self.fields.append(data_field(tag, indicators, filled))

    def all(self, *elements: str) -> list[str]:
        """Return the values of these elements."""
        return [text for element in elements for text in self.elements.get(element, ())]

    def first(self, *elements: str) -> str:
        """Return the first value of the first of these elements that has one, or ""."""
        return next(iter(self.all(*elements)), "")


def is_url(text: str) -> bool:
    """Return whether a text is a web address and nothing else."""
    return _URL.fullmatch(text) is not None


def classify_identifier(text: str) -> tuple[str, str]:
    """Return an identifier's element, such as "doi" or "url", and its value without a label."""
    for element, pattern in _IDENTIFIERS.items():
        if match := pattern.fullmatch(text):
            return element, match[1]
    if is_url(text):
        return "url", text
    if isbn13(text):
        return "isbn", text
    return "issn" if _is_issn(text) else "identifier", text


def _is_issn(text: str) -> bool:
    """Return whether a text is a valid ISSN. Its shape is also that of a range of years."""
    from stdnum import issn  # late: most loads never need it

    return bool(_BARE_ISSN.fullmatch(text) and issn.is_valid(text))

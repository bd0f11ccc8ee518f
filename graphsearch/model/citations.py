"""The content of a citation, independent of its format, and the list of formats."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Genre(StrEnum):
    """The kind of resource that is cited."""

    BOOK = "book"
    PART = "part of a book"
    ARTICLE = "article"
    SERIAL = "serial"
    THESIS = "thesis"
    PROCEEDINGS = "proceedings"
    SOUND = "sound recording"
    FILM = "film or video"
    SCORE = "score"
    MAP = "map"
    PICTURE = "picture"
    SOFTWARE = "software"
    DATA = "data set"
    OTHER = "other"


class Name(NamedTuple):
    """A name in a citation, with its role."""

    text: str
    role: str
    is_person: bool


@dataclass(frozen=True)
class Reference:
    """The citation of one edition. Each text is one line, and empty if the record lacks it."""

    id: str
    """The manifestation's IRI."""
    genre: Genre
    title: str
    container: str = ""
    """The title of the journal or book that contains what is cited."""
    creators: tuple[Name, ...] = ()
    editors: tuple[Name, ...] = ()
    translators: tuple[Name, ...] = ()
    contributors: tuple[Name, ...] = ()
    year: int | None = None
    edition: str = ""
    place: str = ""
    publisher: str = ""
    series: str = ""
    extent: str = ""
    carrier: str = ""
    language: str = ""
    isbn: str = ""
    issn: str = ""
    url: str = ""
    call_number: str = ""
    record: str = ""  # the source record's control number
    volume: str = ""  # of the container, as are the issue and the pages
    issue: str = ""
    pages: str = ""  # such as "45-67"
    doi: str = ""
    degree: str = ""  # of a thesis, as the record words it
    school: str = ""

    @property
    def credits(self) -> str:
        """The contributors with their roles, for formats that have no field for them."""
        return "; ".join(f"{name.text} ({name.role})" for name in self.contributors)


class CitationFormat(NamedTuple):
    """A file format for citations."""

    label: str
    media_type: str
    extension: str


CITATION_FORMATS = {
    "ris": CitationFormat("RIS", "application/x-research-info-systems", "ris"),
    "bibtex": CitationFormat("BibTeX", "application/x-bibtex", "bib"),
    "csv": CitationFormat("CSV", "text/csv", "csv"),
}

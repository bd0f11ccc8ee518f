"""Writes references as RIS. A tag's meaning varies by type, and we follow Zotero's reading."""

from collections.abc import Iterator

from graphsearch.model.citations import Genre, Reference

_TYPES = {
    Genre.BOOK: "BOOK",
    Genre.PART: "CHAP",
    Genre.ARTICLE: "JOUR",
    Genre.SERIAL: "JFULL",
    Genre.THESIS: "THES",
    Genre.PROCEEDINGS: "CONF",
    Genre.SOUND: "SOUND",
    Genre.FILM: "VIDEO",
    Genre.SCORE: "MUSIC",
    Genre.MAP: "MAP",
    Genre.PICTURE: "ART",
    Genre.SOFTWARE: "COMP",
    Genre.DATA: "DATA",
    Genre.OTHER: "GEN",
}
_EDITOR_TAGS = {Genre.BOOK: "A3", Genre.PART: "A2"}


def write(references: list[Reference]) -> str:
    """Return one RIS record for each reference."""
    return "\r\n".join(map(_entry, references))


def _entry(reference: Reference) -> str:
    lines = [f"{tag}  - {value}\r\n" for tag, value in _fields(reference) if value]
    return "".join([*lines, "ER  - \r\n"])


def _fields(reference: Reference) -> Iterator[tuple[str, str | int | None]]:
    genre = reference.genre
    yield "TY", _TYPES[genre]
    yield from (("AU", name.text) for name in reference.creators)
    yield from ((_EDITOR_TAGS.get(genre, "ED"), name.text) for name in reference.editors)
    yield from (("A4", name.text) for name in reference.translators)
    yield "TI", reference.title
    yield "T2", reference.container
    yield "T2" if genre == Genre.BOOK else "T3", reference.series
    yield "VL", reference.volume
    yield "IS", reference.issue
    yield from zip(("SP", "EP"), reference.pages.split("-", 1), strict=False)
    yield "ET", reference.edition
    yield "PY", reference.year
    yield "CY", reference.place
    yield "PB", reference.school or reference.publisher
    yield "M3", reference.degree
    yield "SN", reference.isbn or reference.issn
    yield "DO", reference.doi
    yield "LA", reference.language
    yield "CN", reference.call_number
    yield "AN", reference.record
    yield "UR", reference.url
    yield "N1", reference.credits
    yield "N1", reference.extent

"""Writes references as BibTeX in UTF-8.

Where BibTeX has no entry type, biblatex's is used, which BibTeX's own styles read as ``misc``.
"""

import re
from collections import Counter
from urllib.parse import quote

from anyascii import anyascii

from graphsearch.analysis import tokenizer
from graphsearch.model.citations import Genre, Name, Reference
from graphsearch.ontology import citation_words

_TYPES = {
    Genre.BOOK: "book",
    Genre.PART: "incollection",
    Genre.ARTICLE: "article",
    Genre.SERIAL: "periodical",
    Genre.THESIS: "thesis",
    Genre.PROCEEDINGS: "proceedings",
    Genre.SOUND: "audio",
    Genre.FILM: "video",
    Genre.SCORE: "book",
    Genre.PICTURE: "artwork",
    Genre.SOFTWARE: "software",
    Genre.DATA: "dataset",
}
_STANDARD_TYPES = ("article", "book", "incollection", "proceedings")
_ESCAPES = str.maketrans(
    {character: rf"\{character}" for character in "#$%&_"}
    | {
        # Not \{ and \}: BibTeX counts those too, and an unbalanced one would break the file.
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
_AND = re.compile(r"\band\b", re.IGNORECASE)


def write(references: list[Reference]) -> str:
    """Return one entry for each reference. A repeated key gets a suffix: -2, -3 and so on."""
    key_counts: Counter[str] = Counter()
    entries = []
    for reference in references:
        key = _key(reference)
        key_counts[key] += 1
        suffix = f"-{key_counts[key]}" if key_counts[key] > 1 else ""
        entries.append(_entry(reference, key + suffix))
    return "\n".join(entries)


def _key(reference: Reference) -> str:
    """Return a key such as christie1934murder. It has no hyphen, so a suffix cannot collide."""
    surnames = [name.text.partition(",")[0] for name in reference.creators + reference.editors]
    words = tokenizer.tokenize(reference.title)
    long_words = [word for word in words if len(word) > 3] or words
    parts = [*surnames[:1], str(reference.year or ""), *long_words[:1]]
    return "".join(re.sub("[^a-z0-9]", "", anyascii(p).lower())[:20] for p in parts) or "untitled"


def _entry_type(reference: Reference) -> str:
    degree = tokenizer.normalize(reference.degree)
    if citation_words.DOCTORAL.search(degree):
        return "phdthesis"
    if citation_words.MASTERS.search(degree):
        return "mastersthesis"
    return _TYPES.get(reference.genre, "misc")


def _entry(reference: Reference, key: str) -> str:
    entry_type, is_thesis = _entry_type(reference), reference.genre == Genre.THESIS
    medium = reference.genre.capitalize() + (reference.carrier and f" ({reference.carrier})")
    if entry_type in _STANDARD_TYPES:
        medium = ""
    texts = {
        "edition": reference.edition,
        "series": reference.series,
        "volume": reference.volume,
        "number": reference.issue,
        "pages": reference.pages.replace("-", "--"),
        "school": reference.school,
        "institution" if is_thesis and not reference.school else "publisher": reference.publisher,
        "address": reference.place,
        "year": str(reference.year or ""),
        "type" if is_thesis else "howpublished": reference.degree or medium,
        "isbn": reference.isbn,
        "issn": reference.issn,
        "language": reference.language,
        "note": reference.credits,
    }
    fields = {
        "author": " and ".join(map(_name, reference.creators)),
        "editor": " and ".join(map(_name, reference.editors)),
        "translator": " and ".join(map(_name, reference.translators)),
        "title": _protected(reference.title),
        "journal": reference.container.translate(_ESCAPES) if entry_type == "article" else "",
        "booktitle": _protected(reference.container) if entry_type != "article" else "",
        **{name: value.translate(_ESCAPES) for name, value in texts.items()},
        "doi": quote(reference.doi, safe="%/:?#[]@!$&'()*+,;=<>"),  # read verbatim, like a URL
        "url": quote(reference.url, safe="%/:?#[]@!$&'()*+,;="),
    }
    lines = [f"  {name} = {{{value}}},\n" for name, value in fields.items() if value]
    return "".join([f"@{entry_type}{{{key},\n", *lines, "}\n"])


def _name(name: Name) -> str:
    """Reorder "King, Martin Luther, Jr." as BibTeX expects: "King, Jr., Martin Luther"."""
    parts = [part.strip() for part in name.text.split(",") if part.strip()]
    if not name.is_person or len(parts) < 2 or _AND.search(name.text):
        return _protected(name.text)
    surname, forenames, *additions = parts
    return ", ".join(filter(None, [surname, " ".join(additions), forenames])).translate(_ESCAPES)


def _protected(value: str) -> str:
    """Escape and wrap in braces, so that styles keep a title's capitals and a name whole."""
    return value and f"{{{value.translate(_ESCAPES)}}}"

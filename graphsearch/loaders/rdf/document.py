"""An RDF source as it is kept: sorted N-Triples, compressed in parts, without blank nodes."""

import zlib
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import blake2b
from typing import Any

import pyoxigraph as ox

from graphsearch.errors import SourceError
from graphsearch.loaders.rdf import blanks
from graphsearch.loaders.record import NoRecordsError, RdfDocument
from graphsearch.ontology.iris import path_for
from graphsearch.ontology.ntriples import term
from graphsearch.ontology.source import expand
from graphsearch.ontology.terms import Iri, Literal, Triple

PLACEHOLDER = "http://base.invalid/"
"""Stands for the catalogue's base IRI, which may change while the source is kept."""
GENERATED = ".well-known/genid/"
"""RDF's own mark of an IRI that was a blank node. It outlasts an export."""
BLANK = "_:"

MAX_TRIPLES = 5_000_000
MAX_SPELLED_CHARACTERS = 1 << 30
"""With every IRI in full: a prefix lets a short file spell long ones."""
TOO_MANY_TRIPLES = f"it has more than {MAX_TRIPLES:,} triples, which are all held in memory"

_PART_LINES = 100_000
_PLAIN = ("", expand("xsd:string"), expand("rdf:langString"))


def literal(text: str, language: str, datatype: str) -> str:
    if language:
        return Literal(text, language=language)
    return text if datatype in _PLAIN else Literal(text, datatype=datatype)


def was_blank(iri: str) -> bool:
    return GENERATED in iri


def collect(triples: Iterable[Triple]) -> list[Triple]:
    """Raises ``SourceError`` as soon as they are past a limit."""
    found, size = [], 0
    for triple in triples:
        found.append(triple)
        subject, predicate, value = triple
        size += len(subject) + len(predicate) + len(str(value))
        if isinstance(value, Literal):
            size += len(value.datatype) + len(value.language)
        if len(found) > MAX_TRIPLES:
            raise SourceError(TOO_MANY_TRIPLES)
        if size > MAX_SPELLED_CHARACTERS:
            raise SourceError(f"its triples spell more than {MAX_SPELLED_CHARACTERS:,} characters")
    return found


def pack(triples: list[Triple], problems: list[str]) -> RdfDocument:
    """The same graph gives the same document, in whatever syntax and order it came."""
    if not triples:
        raise NoRecordsError("it is RDF without a single triple")
    named = {
        blank: Iri(PLACEHOLDER + GENERATED + name)
        for blank, name in blanks.names(triples, BLANK).items()
    }
    lines = sorted(
        {
            f"<{named.get(s, s)}> <{p}> {term(named.get(o, o) if type(o) is Iri else o)} .\n"
            for s, p, o in triples
        }
    )
    digest, parts = blake2b(digest_size=8), []
    for start in range(0, len(lines), _PART_LINES):
        content = "".join(lines[start : start + _PART_LINES]).encode()
        digest.update(content)
        parts.append(zlib.compress(content, 1))
    return RdfDocument("RDF", parts, digest.hexdigest(), problems)


def unpack(name: str, parts: Iterable[bytes], base: str) -> Iterator[tuple[Iri, Iri, str]]:
    """Relative IRIs get a folder of their source's own: ``<#it>`` is not one thing in two files."""
    folder = f"{base}{path_for('source', name)}/"

    @cache
    def iri(kept: str) -> Iri:
        if not kept.startswith(PLACEHOLDER):
            return Iri(kept)
        return Iri((base if was_blank(kept) else folder) + kept.removeprefix(PLACEHOLDER))

    for part in parts:
        quads: Iterator[Any] = ox.parse(zlib.decompress(part), ox.RdfFormat.N_TRIPLES, lenient=True)
        for subject, predicate, value, _ in quads:
            if type(value) is ox.NamedNode:
                stated: str = iri(value.value)
            else:
                stated = literal(value.value, value.language, iri(value.datatype.value))
            yield iri(subject.value), iri(predicate.value), stated

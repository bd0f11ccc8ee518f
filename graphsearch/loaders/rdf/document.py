"""Packs an RDF source for the record store, and unpacks it again.

The stored form is sorted N-Triples, compressed in parts, with blank nodes replaced by stable IRIs.
"""

import zlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from hashlib import blake2b
from typing import Any

import pyoxigraph as ox

from graphsearch.errors import SourceError
from graphsearch.loaders.record import NoRecordsError, RdfDocument
from graphsearch.ontology.iris import mint_path
from graphsearch.ontology.ntriples import term
from graphsearch.ontology.reader import expand
from graphsearch.ontology.terms import Iri, Literal, Triple

PLACEHOLDER_BASE = "http://base.invalid/"
"""Stands for the catalogue's base IRI, which may change while the source is stored."""
SKOLEM_PATH = ".well-known/genid/"
"""The standard path of a Skolem IRI, which replaces a blank node. It survives an export."""
BLANK = "_:"  # the prefix of a blank node's temporary IRI

MAX_TRIPLES = 5_000_000
MAX_SPELLED_CHARACTERS = 1 << 30
"""Counted with every IRI in full, because prefixes let a short file expand enormously."""
TOO_MANY_TRIPLES = f"it has more than {MAX_TRIPLES:,} triples, which are all held in memory"

_PART_LINES = 100_000
_PLAIN = ("", expand("xsd:string"), expand("rdf:langString"))  # datatypes that need not be kept
_HASH_ROUNDS = 4
"""Rounds of hashing. Each lets triples one link further away affect a blank node's name."""


def literal(text: str, language: str, datatype: str) -> str:
    """Return a ``Literal`` if the text has a language or a datatype, else the plain string."""
    if language:
        return Literal(text, language=language)
    return text if datatype in _PLAIN else Literal(text, datatype=datatype)


def was_blank(iri: str) -> bool:
    """Return whether the IRI was minted to replace a blank node."""
    return SKOLEM_PATH in iri


def collect(triples: Iterable[Triple]) -> list[Triple]:
    """Return the triples as a list. Raises ``SourceError`` as soon as they exceed a size limit."""
    collected, size = [], 0
    for triple in triples:
        collected.append(triple)
        subject, predicate, value = triple
        size += len(subject) + len(predicate) + len(str(value))
        if isinstance(value, Literal):
            size += len(value.datatype) + len(value.language)
        if len(collected) > MAX_TRIPLES:
            raise SourceError(TOO_MANY_TRIPLES)
        if size > MAX_SPELLED_CHARACTERS:
            raise SourceError(f"its triples spell more than {MAX_SPELLED_CHARACTERS:,} characters")
    return collected


def pack(triples: list[Triple], problems: list[str]) -> RdfDocument:
    """Build the stored document. Equal graphs give equal bytes, whatever their syntax and order."""
    if not triples:
        raise NoRecordsError("it is RDF without a single triple")
    skolem = {
        blank: Iri(PLACEHOLDER_BASE + SKOLEM_PATH + name)
        for blank, name in _blank_node_names(triples).items()
    }
    lines = sorted(
        {
            f"<{skolem.get(s, s)}> <{p}> {term(skolem.get(o, o) if type(o) is Iri else o)} .\n"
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
    """Yield the stored triples. Relative IRIs resolve per source, so ``<#it>`` differs by file."""
    folder = f"{base}{mint_path('source', name)}/"

    @cache
    def iri(stored: str) -> Iri:
        if not stored.startswith(PLACEHOLDER_BASE):
            return Iri(stored)
        return Iri((base if was_blank(stored) else folder) + stored.removeprefix(PLACEHOLDER_BASE))

    for part in parts:
        quads: Iterator[Any] = ox.parse(zlib.decompress(part), ox.RdfFormat.N_TRIPLES, lenient=True)
        for subject, predicate, value, _ in quads:
            if type(value) is ox.NamedNode:
                parsed: str = iri(value.value)
            else:
                parsed = literal(value.value, value.language, iri(value.datatype.value))
            yield iri(subject.value), iri(predicate.value), parsed


def _blank_node_names(triples: list[Triple]) -> dict[str, str]:
    """Name each blank node by a hash of its neighbourhood (Weisfeiler-Leman), not by its label.

    Nodes with equal hashes are numbered, so that no two in one source are ever merged.
    """
    ground: dict[str, set[str]] = defaultdict(set)  # edges to IRIs and literals
    linked: dict[str, set[tuple[str, str]]] = defaultdict(set)  # edges to other blank nodes
    for subject, predicate, value in triples:
        from_blank = subject.startswith(BLANK)
        if type(value) is not Iri or not value.startswith(BLANK):
            if from_blank:
                ground[subject].add(f">{predicate} {term(value)}")
        elif from_blank:
            linked[subject].add((f">{predicate}", value))
            linked[value].add((f"<{predicate}", subject))
        else:
            ground[value].add(f"<{predicate} {subject}")

    hashes = {node: _hash(*sorted(ground.get(node, ()))) for node in [*ground, *linked]}
    for _ in range(_HASH_ROUNDS):
        hashes |= {
            node: _hash(hashes[node], *sorted(link + hashes[other] for link, other in links))
            for node, links in linked.items()
        }
    seen: Counter[str] = Counter()
    for node, name in hashes.items():
        seen[name] += 1
        if seen[name] > 1:
            hashes[node] = f"{name}-{seen[name]}"
    return hashes


def _hash(*parts: str) -> str:
    return blake2b("\n".join(parts).encode(), digest_size=10).hexdigest()

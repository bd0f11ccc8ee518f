"""Makes MARC 21 records of the publications that RDF describes flatly, each in a single node.

Such RDF (schema.org, BIBO, Dublin Core terms) has no works of its own, so its records are grouped
like any others. ``ontology/flat-rdf.toml`` has the mapping.
"""

from collections.abc import Container, Iterator
from typing import NamedTuple

from graphsearch.analysis.tokenizer import normalize
from graphsearch.loaders.formats.metadata.records import ControlNumbers, build_record
from graphsearch.loaders.rdf.flat.paths import DATA, ELEMENTS, PATHS, ROLES, PathReader, Paths
from graphsearch.loaders.rdf.flat.publication import Publication
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.loaders.record import Record
from graphsearch.ontology.crosswalks import canonical_iri
from graphsearch.ontology.terms import GS, Iri

_CLASSES = frozenset(map(normalize, DATA["classes"].split()))
_CREDITS: Paths = sum(ROLES.values(), ())
_DATES: Paths = ELEMENTS["issued"] + ELEMENTS["date"]


class FlatRecord(NamedTuple):
    """The record of a node, with what went wrong in making it."""

    node: str
    record: Record
    problems: list[str]
    unnamed_agents: set[str]


def records(graph: Graph, base: str, excluded: Container[str]) -> Iterator[FlatRecord]:
    """Yield a record for each publication, but not for the ``excluded`` nodes."""
    reader, numbers = PathReader(graph, base), ControlNumbers()
    # A catalogue's own export holds both a source's nodes and the manifestations made of them.
    exported = {str(number) for _, predicate, number in graph if predicate == GS.record}
    for node, work in _publications(reader, excluded):
        publication = Publication(reader, node, work)
        if not publication.resource.first("title"):
            continue
        problems: list[str] = []
        record = build_record(publication.resource, problems)
        numbers.assign(record, reader.public_iri(node))
        if record.control("001") not in exported:
            yield FlatRecord(node, record, problems, publication.unnamed_agents)


def _publications(reader: PathReader, excluded: Container[str]) -> list[tuple[Iri, Iri | None]]:
    """Return each publication, with the work of which it is an example (in schema.org), if any."""
    titled = {subject for subject, _ in _links(reader.graph, PATHS["title"])}
    pairs = list(_links(reader.graph, PATHS["work"]))
    pairs += [(example, work) for work, example in _links(reader.graph, PATHS["example"])]
    works = {e: Iri(w) for e, w in sorted(pairs) if type(w) is Iri and e != w and e in reader.graph}
    cited = {value for _, value in _links(reader.graph, PATHS["cited"]) if type(value) is Iri}
    found = {
        node: works.get(node)
        for node in map(Iri, sorted({*titled, *works}))
        if node not in excluded and _is_publication(reader, node, is_cited=node in cited)
    }
    exemplified = set(found.values())
    return [(node, work) for node, work in found.items() if node not in exemplified]


def _links(graph: Graph, paths: Paths) -> Iterator[tuple[str, str]]:
    """Yield the subject and value of each triple whose property is one of these one-step paths."""
    properties = {path[0] for path in paths}
    return ((s, value) for s, predicate, value in graph if canonical_iri(predicate) in properties)


def _is_publication(reader: PathReader, node: str, *, is_cited: bool) -> bool:
    """Decide by a node's class. One without a class needs an author or an ISBN as well as a title.

    A node that another cites, or is part of, counts only if it is fully described itself.
    """

    def has(paths: Paths) -> bool:
        return bool(reader.values(node, paths))

    if has(PATHS["primary_topic"]):
        return False
    is_described = has(_CREDITS) and has(_DATES + ELEMENTS["isbn"])
    if is_cited and not (is_described and reader.public_iri(node)):
        return False
    if classes := reader.class_names(node):
        return not _CLASSES.isdisjoint(map(normalize, classes)) or has(ELEMENTS["isbn"])
    return has(_CREDITS + ELEMENTS["isbn"]) or (has(ELEMENTS["publisher"]) and has(_DATES))

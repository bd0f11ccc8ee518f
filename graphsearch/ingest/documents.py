"""Keeps the records that are derived from RDF documents in step with those documents.

They are made again at each build from all documents together, because one document may name the
agents that another links to.
"""

from collections.abc import Iterable

from graphsearch.loaders import sizes
from graphsearch.loaders.rdf import flat
from graphsearch.loaders.rdf.kinds import BIBLIOGRAPHIC
from graphsearch.loaders.rdf.translation import MergedSources
from graphsearch.loaders.record import Record, RecordKey
from graphsearch.ontology.terms import Iri, Kind
from graphsearch.storage.record_store import RecordStore

MAX_LISTED = 20  # warnings about single records
MAX_NAMED = 3  # sources in one warning


def derive_records(store: RecordStore, sources: MergedSources, base: str) -> list[str]:
    """Replace the store's derived records. Return warnings about the documents just loaded."""
    translated = {node for node, kind in sources.kinds.items() if kind in BIBLIOGRAPHIC}
    records: dict[RecordKey, tuple[str, Record]] = {}
    publications, unnamed, problems = set[str](), set[str](), list[str]()
    for node, record, faults, agents in flat.records(sources.graph, base, translated):
        publications.add(node)
        documents, number = sorted(sources.documents_of[node]), record.control("001")
        if excess := sizes.exceeded_limit(record, is_unimarc=False):
            faults = [f"skipped: {excess}"]
        else:
            records |= {RecordKey(number, "", c): (name, record) for name, c in documents}
        for name, _ in sorted(store.loaded_documents.intersection(documents))[:1]:
            problems += [f"{name}, {number}: {fault}" for fault in faults]
            unnamed |= agents
    store.replace_derived(records)
    warnings = problems[:MAX_LISTED]
    if more := problems[MAX_LISTED:]:
        warnings.append(f"{len(more):,} more warnings about publications in RDF sources")
    if unnamed:
        warnings.append(
            f"agents that no RDF source names, such as {min(unnamed)}: {len(unnamed):,}. "
            "Nothing is fetched; they are credited once their descriptions are loaded"
        )
    return warnings + _without_works(store.loaded_documents, sources, publications | translated)


def _without_works(
    loaded: set[tuple[str, str]], sources: MergedSources, described: set[str]
) -> list[str]:
    """Warn of the documents that have no work or topic, and nothing that one leads to."""
    topics = {n for n, kind in (sources.kinds.hints | sources.kinds).items() if kind == Kind.TOPIC}
    topics.update(s.subject for s in sources.statements if s.meaning == "broader")
    idle = set(loaded)
    reached = described | topics
    frontier: Iterable[str] = reached.copy()
    while idle and frontier:
        for node in frontier:
            idle.difference_update(sources.documents_of.get(node, ()))
        linked = (value for node in frontier for _, value in sources.graph.predicate_objects(node))
        frontier = {value for value in linked if type(value) is Iri} - reached
        reached.update(frontier)
    if not idle:
        return []
    names = sorted(name for name, _ in idle)
    more = f" and {len(names) - MAX_NAMED:,} more" if len(names) > MAX_NAMED else ""
    return [
        f"{', '.join(names[:MAX_NAMED])}{more}: the RDF describes no work in a vocabulary that is "
        "known, so the default search finds nothing in it. Search it with display=entity "
        "(--display entity), or query it with SPARQL"
    ]

"""Checks that the graph conforms to the SHACL shapes in ``ontology/shapes.ttl``."""

from collections.abc import Iterator

from graphsearch import resources
from graphsearch.model import Finding
from graphsearch.ontology.iris import MINTED_PATH
from graphsearch.ontology.ntriples import term
from graphsearch.ontology.reader import expand
from graphsearch.sparql.store import Store
from graphsearch.storage.checks import shacl
from graphsearch.storage.checks.shapes_graph import ShapesGraph
from graphsearch.storage.snapshot import Snapshot

EXAMPLES = 3  # violating nodes shown for each rule


def findings(snapshot: Snapshot) -> Iterator[Finding]:
    """Yield the violations: errors in what was made from records, warnings in loaded RDF."""
    store, from_marc = snapshot.store, _from_records_test(snapshot)
    for rule in shacl.rules(ShapesGraph(resources.SHAPES), store):
        counts = f"""SELECT ?is_marc (COUNT(DISTINCT ?this) AS ?n)
            {{ {{ {rule.pattern} }} BIND({from_marc} AS ?is_marc) }}
            GROUP BY ?is_marc ORDER BY DESC(?is_marc)"""
        for is_marc, count in store.select(counts):
            yield Finding(
                severity="error" if is_marc == "true" else "warning",
                message=rule.message,
                count=int(count),
                examples=_examples(store, f"{{ {rule.pattern} }} FILTER({from_marc} = {is_marc})"),
            )


def _from_records_test(snapshot: Snapshot) -> str:
    """Return a SPARQL test of whether ``?this`` was made from records, not from loaded RDF."""
    path = f"STRAFTER(STR(?this), {term(snapshot.manifest.base_iri)})"
    is_minted = f"COALESCE(REGEX({path}, {term(MINTED_PATH)}), false)"
    return f"({is_minted} && NOT EXISTS {{ ?this <{expand('gs:supplied')}> [] }})"


def _examples(store: Store, pattern: str) -> list[str]:
    query = f"""SELECT ?this (COALESCE(SUBSTR(MIN(STR(?value)), 1, 120), "") AS ?shown)
        {{ {pattern} }} GROUP BY ?this ORDER BY ?this LIMIT {EXAMPLES}"""
    return [f"{node} has {value!r}" if value else node for node, value in store.select(query)]

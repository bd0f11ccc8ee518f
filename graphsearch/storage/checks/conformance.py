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

EXAMPLES = 3


def findings(snapshot: Snapshot) -> Iterator[Finding]:
    """Yield the violations: errors in what was made from records, warnings in loaded RDF."""
    store, is_ours = snapshot.store, _is_ours(snapshot)
    for rule in shacl.rules(ShapesGraph(resources.SHAPES), store):
        counts = f"""SELECT ?ours (COUNT(DISTINCT ?this) AS ?n)
            {{ {{ {rule.pattern} }} BIND({is_ours} AS ?ours) }}
            GROUP BY ?ours ORDER BY DESC(?ours)"""
        for ours, count in store.select(counts):
            yield Finding(
                severity="error" if ours == "true" else "warning",
                message=rule.message,
                count=int(count),
                examples=_examples(store, f"{{ {rule.pattern} }} FILTER({is_ours} = {ours})"),
            )


def _is_ours(snapshot: Snapshot) -> str:
    """Return a SPARQL test of whether ``?this`` was made from records, not from loaded RDF."""
    path = f"STRAFTER(STR(?this), {term(snapshot.manifest.base_iri)})"
    is_minted = f"COALESCE(REGEX({path}, {term(MINTED_PATH)}), false)"
    return f"({is_minted} && NOT EXISTS {{ ?this <{expand('gs:supplied')}> [] }})"


def _examples(store: Store, pattern: str) -> list[str]:
    query = f"""SELECT ?this (COALESCE(SUBSTR(MIN(STR(?value)), 1, 120), "") AS ?shown)
        {{ {pattern} }} GROUP BY ?this ORDER BY ?this LIMIT {EXAMPLES}"""
    return [f"{node} has {value!r}" if value else node for node, value in store.select(query)]

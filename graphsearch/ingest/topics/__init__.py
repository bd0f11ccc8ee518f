"""Giving works their topics, whichever loader made the works.

``clues`` gathers what the triples say of each work's subjects. ``thesaurus`` matches those to a
loaded SKOS file. Without one, ``headings`` makes topics of them, which ``placing`` classifies.
"""

from collections.abc import Iterator

from graphsearch.ingest.topics import headings, thesaurus
from graphsearch.ingest.topics.evidence import Clues
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.ontology.terms import Triple


def triples(clues: Clues, loaded: Graph, base: str) -> Iterator[Triple]:
    """A thesaurus among the loaded RDF replaces the default, if any work is about a part of it."""
    concepts = thesaurus.concepts(loaded)
    matches = thesaurus.Matcher(loaded, concepts).of_headings(clues) if concepts else []
    if any(matches):
        yield from thesaurus.tops(loaded, concepts)
        yield from clues.filed_under(matches)
    else:
        yield from thesaurus.tops(loaded, thesaurus.in_use(loaded))
        yield from headings.triples(clues, base)

"""Assigns topics to works, whether the works came from MARC or from RDF.

``evidence`` gathers each work's class and subject headings. ``thesaurus`` matches the headings to
a loaded SKOS file. Without one, ``default_taxonomy`` makes topics of the headings themselves, and
``classification`` decides which class each belongs under.
"""

from collections.abc import Iterator

from graphsearch.ingest.topics import default_taxonomy, thesaurus
from graphsearch.ingest.topics.evidence import TopicEvidence
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.ontology.terms import Triple


def topic_triples(evidence: TopicEvidence, loaded: Graph, base_iri: str) -> Iterator[Triple]:
    """Yield the topics and each work's links to them. A loaded thesaurus is used if any matches."""
    concepts = thesaurus.find_concepts(loaded)
    matches = thesaurus.ConceptMatcher(loaded, concepts).match_all(evidence) if concepts else []
    if any(matches):
        yield from thesaurus.top_concepts(loaded, concepts)
        yield from evidence.topic_links(matches)
    else:
        yield from thesaurus.top_concepts(loaded, thesaurus.concepts_in_use(loaded))
        yield from default_taxonomy.DefaultTaxonomy(evidence, base_iri).triples()

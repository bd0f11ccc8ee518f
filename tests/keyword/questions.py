"""Test helpers: build a ranker's ``Question``, and read a catalogue's text without its index."""

from collections import Counter, defaultdict

import networkx as nx
from pyoxigraph import Literal, RdfFormat, parse

from graphsearch.analysis import tokenizer
from graphsearch.keyword.query import gosee, parser
from graphsearch.keyword.query.context import QueryContext
from graphsearch.ontology.topics import is_below_area
from graphsearch.ontology.user_model import USER_MODEL


def question_of(catalog, words, *, require_all=True, display="work"):
    """Return the ``Question`` that a ranker would get for a query."""
    context = QueryContext(catalog._snapshot().index, gosee.load(catalog.path), display)
    return context.question(parser.parse(words), require_all=require_all)


def exported(catalog, folder):
    """Return the directed link graph and each entity's word counts, from the exported triples."""
    path = folder / "graph.nt"
    with path.open("wb") as output:
        catalog.export(output, "ntriples")
    triples = list(parse(path=path, format=RdfFormat.N_TRIPLES))
    graph, words = nx.MultiDiGraph(), defaultdict(Counter)
    graph.add_nodes_from(triple.subject.value for triple in triples)
    for triple in triples:
        subject, link, value = triple.subject.value, triple.predicate.value, triple.object.value
        if not isinstance(triple.object, Literal):
            if value in graph:
                graph.add_edge(subject, value, link)
        elif link in USER_MODEL.text and not is_below_area(subject):  # those repeat headings
            words[subject].update(word.removesuffix("'s") for word in tokenizer.tokenize(value))
    return graph, words

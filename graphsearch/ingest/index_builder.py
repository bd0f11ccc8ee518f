"""Builds every part of the index from the graph's triples. A new part is added here."""

from collections.abc import Callable, Iterator

from graphsearch.browse.shelf import Shelves
from graphsearch.facets.columns import FacetColumns
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities, non_english_mask
from graphsearch.index.links import LinkGraph
from graphsearch.index.stored_fields import StoredFields
from graphsearch.index.triple_table import TripleTable
from graphsearch.keyword.postings.doc_lengths import DocLengths
from graphsearch.keyword.postings.inverted_index import Postings
from graphsearch.keyword.postings.lexicon import Lexicon
from graphsearch.keyword.postings.name_index import NameIndex
from graphsearch.keyword.postings.number_index import NumberIndex
from graphsearch.keyword.postings.word_forms import WordForms
from graphsearch.keyword.scoring.element_rank import ElementRank
from graphsearch.keyword.suggest.prefix_index import PrefixIndex
from graphsearch.ontology.user_model import UserModel

Parts = Iterator[tuple[str, object]]
"""Parts of the index with their field names, one at a time, so each can be saved and freed."""
IndexBuilder = Callable[[TripleTable, UserModel], Parts]


def _text_parts(table: TripleTable, model: UserModel) -> Parts:
    yield "names", NameIndex.build(table, model)
    yield "stored_fields", StoredFields.build(table)
    yield "links", (links := LinkGraph.build(table, model))
    yield "elements", ElementRank.build(links, table.kinds)
    branches = Branches.build(table)
    yield "postings", (postings := Postings.build(table, model, non_english_mask(table, branches)))
    yield "lengths", DocLengths.build(postings, branches, links)
    yield "forms", WordForms.build(postings.words)
    yield "lexicon", Lexicon.build(postings)


def _entity_parts(table: TripleTable, _: UserModel) -> Parts:
    yield "branches", (branches := Branches.build(table))
    yield "entities", (entities := Entities.build(table, branches))
    yield "columns", FacetColumns.build(table, entities, branches)
    yield "suggestions", PrefixIndex.build(table, entities, branches)
    yield "numbers", NumberIndex.build(table)
    yield "shelves", Shelves.build(table, entities, branches)


INDEX_BUILDERS: tuple[IndexBuilder, ...] = (_text_parts, _entity_parts)
"""The builders take about equally long, and run in parallel."""

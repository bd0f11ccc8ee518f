"""One generation, opened for reading: its index and its store."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from graphsearch.browse.shelf.order import Shelves
from graphsearch.errors import DamageError
from graphsearch.facets.columns import Columns
from graphsearch.facets.costs import CountingCosts
from graphsearch.index import array_files
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities, foreign
from graphsearch.index.links import Links
from graphsearch.index.stored_fields import BACKLINKS, LINKS, TEXTS, Cards, Sheet
from graphsearch.index.triple_table import TripleTable
from graphsearch.keyword.postings.doc_lengths import Lengths
from graphsearch.keyword.postings.inverted_index import Postings
from graphsearch.keyword.postings.lexicon import Lexicon
from graphsearch.keyword.postings.name_index import Names
from graphsearch.keyword.postings.word_forms import Forms
from graphsearch.keyword.scoring.element_rank import Elements
from graphsearch.keyword.suggest.prefix_index import Suggestions
from graphsearch.ontology.user_model import UserModel
from graphsearch.sparql import views
from graphsearch.sparql.external import published
from graphsearch.sparql.store import EmbeddedStore, Store
from graphsearch.storage.generations import Generation, Hold
from graphsearch.storage.ledger import Ledger
from graphsearch.storage.lineage import Lineage
from graphsearch.storage.manifest import Manifest


@dataclass(frozen=True)
class Index:
    entities: Entities
    branches: Branches
    links: Links
    postings: Postings
    forms: Forms
    lexicon: Lexicon
    names: Names
    columns: Columns
    suggestions: Suggestions
    shelves: Shelves
    cards: Cards
    lengths: Lengths
    elements: Elements


Parts = Iterator[tuple[str, object]]
"""Fields of the index, each by its name. One that has been saved need not stay in memory."""
IndexBuilder = Callable[[TripleTable, UserModel], Parts]


def _text_parts(table: TripleTable, model: UserModel) -> Parts:
    yield "names", Names.build(table, model)
    yield "cards", Cards.build(table)
    yield "links", (links := Links.build(table, model))
    yield "elements", Elements.build(links, table.kinds)
    branches = Branches.build(table)
    yield "postings", (postings := Postings.build(table, model, foreign(table, branches)))
    yield "lengths", Lengths.build(postings, branches, links)
    yield "forms", Forms.build(postings.words)
    yield "lexicon", Lexicon.build(postings)


def _entity_parts(table: TripleTable, _: UserModel) -> Parts:
    yield "branches", (branches := Branches.build(table))
    yield "entities", (entities := Entities.build(table, branches))
    yield "columns", Columns.build(table, entities, branches)
    yield "suggestions", Suggestions.build(table, entities, branches)
    yield "shelves", Shelves.build(table, entities, branches)


INDEX_BUILDERS: tuple[IndexBuilder, ...] = (_text_parts, _entity_parts)
"""They take about equally long, and run side by side."""


class Snapshot:
    """Whatever is loaded meanwhile, a request reads from one snapshot from start to end."""

    def __init__(self, generation: Generation, external: str | None = None) -> None:
        """``external`` is the query address of a store that the generation was published to."""
        self.generation = generation
        try:
            self.hold = Hold(generation)
            self.manifest = Manifest.read(generation.manifest)
            self.index = array_files.load(Index, generation.index)
        except OSError as error:
            raise DamageError(f"cannot read {error.filename}: {error.strerror}") from None
        base, digest = self.manifest.base_iri, self.manifest.digest
        self.store: Store = published(external, base, digest) if external else self.embedded
        self.ledger, self.lineage = Ledger(generation.ledger), Lineage(generation.records)
        # A request to another store for each facet cannot win.
        self.counting_costs = CountingCosts(tries_sparql=not external)

    @cached_property
    def embedded(self) -> EmbeddedStore:
        return EmbeddedStore(self.generation.store)

    def cards(self, entities: list[int]) -> Sheet:
        if isinstance(self.store, EmbeddedStore):
            return self.index.cards.read(entities)
        return _cards_from(self.store, entities, self.index.entities)


def _cards_from(store: Store, numbers: list[int], entities: Entities) -> Sheet:
    wanted, sheet = {entities.iris[number]: number for number in numbers}, Sheet({}, {})
    for iri, predicate, value in views.around(store, list(wanted), (*TEXTS, *LINKS), BACKLINKS):
        if predicate in TEXTS:
            sheet.texts.setdefault(predicate, []).append((wanted[iri], value))
        elif (other := entities.find(value)) is not None:
            sheet.links.setdefault(predicate, []).append((wanted[iri], other))
    return sheet

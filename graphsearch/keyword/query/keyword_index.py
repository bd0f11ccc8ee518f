"""The parts of the index that keyword search reads."""

from dataclasses import dataclass

from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.doc_lengths import DocLengths
from graphsearch.keyword.postings.inverted_index import Postings
from graphsearch.keyword.postings.lexicon import Lexicon
from graphsearch.keyword.postings.name_index import NameIndex
from graphsearch.keyword.postings.word_forms import WordForms
from graphsearch.keyword.scoring.element_rank import ElementRank


@dataclass(frozen=True)
class KeywordIndex:
    """Each field is saved as one file for each of its arrays, under the field's name."""

    entities: Entities
    branches: Branches
    links: LinkGraph
    postings: Postings
    forms: WordForms
    lexicon: Lexicon
    names: NameIndex
    lengths: DocLengths
    elements: ElementRank

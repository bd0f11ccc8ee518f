"""Turning terms into the question that a ranker is asked."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.index.arrays import Ints, Mask, run_starts
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.doc_lengths import DocLengths
from graphsearch.keyword.postings.hits import Hits, Term
from graphsearch.keyword.postings.inverted_index import Postings
from graphsearch.keyword.postings.lexicon import Lexicon
from graphsearch.keyword.postings.name_index import Mention, NameIndex
from graphsearch.keyword.postings.term_scorer import TermScorer
from graphsearch.keyword.postings.word_forms import WordForms
from graphsearch.keyword.query import synonyms
from graphsearch.keyword.query.gosee import GoSee
from graphsearch.keyword.scoring.element_rank import ElementRank
from graphsearch.keyword.scoring.interface import Question
from graphsearch.keyword.scoring.rows import level_of
from graphsearch.model.request import Display
from graphsearch.ontology.user_model import USER_MODEL, Field

MAX_WORDS = 1000
MAX_PAIRS = 40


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


class QueryContext:
    """One request's view of the index."""

    def __init__(self, index: KeywordIndex, gosee: GoSee, display: Display) -> None:
        self.index, self.gosee, self.display = index, gosee, display
        self.scorer = TermScorer(
            index.postings, index.forms, index.entities, index.branches, USER_MODEL
        )

    def interpret(self, terms: list[Term]) -> list[Term]:
        if (count := word_count(terms)) > MAX_WORDS:
            raise RequestError(f"q may have at most {MAX_WORDS:,} words, and has {count:,}")
        return synonyms.interpret(terms, self.gosee)

    def question(
        self, terms: list[Term], *, require_all: bool, stop_words: bool = True
    ) -> Question:
        pooled = not require_all
        kept = terms if stop_words else without_stopwords(terms)
        searched = set(kept)
        places = [at for at, term in enumerate(terms) if term in searched]

        def pairs() -> list[Hits]:
            following = list(dict.fromkeys(pairwise(without_stopwords(terms))))[:MAX_PAIRS]
            return [self.scorer.neighbouring(*pair, pooled=pooled) for pair in following]

        by_text = {term.text: term for term in sorted(kept, key=lambda term: not term.is_quoted)}

        def counts(hits: Hits) -> Ints:
            found = self.scorer.occurrences(by_text[hits.text])
            holders = self.index.postings.passages.entities[found.passages]
            starts = np.flatnonzero(run_starts(holders))
            return np.diff(starts, append=len(holders))[holders[starts].searchsorted(hits.entities)]

        return Question(
            terms=self.scorer.hits_of_each(kept, pooled=pooled),
            require_all=require_all,
            display=self.display,
            mentions=[m for found in self.mentions(terms) if (m := found.among(places))],
            entities=self.index.entities,
            branches=self.index.branches,
            links=self.index.links,
            model=USER_MODEL,
            elements=self.index.elements,
            lengths=self.index.lengths,
            counts=counts,
            pairs=pairs,
        )

    def units_holding(self, term: Term) -> Mask:
        """By entity: whether it is a unit of the displayed level that the term finds."""
        hits = self.scorer.hits(term)
        holding = np.zeros(len(self.index.entities), np.bool_)
        if self.display == "entity":
            holding[hits.entities] = True
        else:
            holding[self.index.branches.paths[level_of(self.display)][hits.branches]] = True
        return holding

    def mentions(self, terms: list[Term]) -> list[Mention]:
        """The titles and names that the terms spell out, in the fields that they ask for."""
        names = self.index.names
        found = names.mentions([list(term.folded) for term in terms])
        if len(terms) == 1 and terms[0].text.isdecimal():  # 1984 is Nineteen eighty-four
            found += [m for words in terms[0].equivalents for m in names.mentions([list(words)])]
        return [m for m in found if _allow(terms[m.start : m.stop], m.field)]


def without_stopwords(terms: list[Term]) -> list[Term]:
    """Without the stop words, unless there is nothing else: "to be or not to be"."""
    return [term for term in terms if not term.is_stop] or terms


def word_count(terms: list[Term]) -> int:
    return sum(len(term.words) for term in terms)


def _allow(terms: list[Term], field: Field) -> bool:
    return all(term.field in (None, field) for term in terms)

"""Turns parsed query terms into the ``Question`` that a ranker takes, by looking them up."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from graphsearch.errors import RequestError
from graphsearch.index.arrays import Ints, Mask
from graphsearch.index.branches import Branches
from graphsearch.index.entities import Entities
from graphsearch.index.links import LinkGraph
from graphsearch.keyword.postings.doc_lengths import DocLengths
from graphsearch.keyword.postings.inverted_index import Postings
from graphsearch.keyword.postings.lexicon import Lexicon
from graphsearch.keyword.postings.name_index import Mention, NameIndex
from graphsearch.keyword.postings.number_index import NumberIndex
from graphsearch.keyword.postings.term_hits import Hits, Term
from graphsearch.keyword.postings.term_scorer import TermScorer
from graphsearch.keyword.postings.word_forms import WordForms
from graphsearch.keyword.query import parser, synonyms
from graphsearch.keyword.query.gosee import GoSee
from graphsearch.keyword.query.numbers import NumberRecognizer
from graphsearch.keyword.scoring.element_rank import ElementRank
from graphsearch.keyword.scoring.interface import Question
from graphsearch.keyword.scoring.rows import display_level
from graphsearch.model.request import Display
from graphsearch.ontology.user_model import USER_MODEL

MAX_WORDS = 1000
MAX_PAIRS = 40  # the most pairs of adjacent terms that get a proximity score


@dataclass(frozen=True)
class KeywordIndex:
    """The parts of the index that keyword search reads. Field names are the files' prefixes."""

    entities: Entities
    branches: Branches
    links: LinkGraph
    postings: Postings
    forms: WordForms
    lexicon: Lexicon
    names: NameIndex
    numbers: NumberIndex
    lengths: DocLengths
    elements: ElementRank


class QueryContext:
    """One request's access to the index, its stop and synonym list, and its result level."""

    def __init__(self, index: KeywordIndex, gosee: GoSee, display: Display) -> None:
        self.index, self.gosee, self.display = index, gosee, display
        self.scorer = TermScorer(
            index.postings, index.forms, index.entities, index.branches, USER_MODEL
        )

    def parse(self, query: str) -> list[Term]:
        """Split a query into terms, and mark its numbers. Raises ``RequestError`` if too long."""
        index = self.index
        recognizer = NumberRecognizer(
            index.numbers, lambda word: bool(index.forms.expand(word, index.postings.words))
        )
        clauses = parser.split_clauses(query)
        if (count := sum(word_count(clause.terms) for clause in clauses)) > MAX_WORDS:
            raise RequestError(f"q may have at most {MAX_WORDS:,} words, and has {count:,}")
        return recognizer.terms(clauses)

    def interpret(self, terms: list[Term]) -> list[Term]:
        """Add synonyms and mark stop words."""
        return synonyms.interpret(terms, self.gosee)

    def question(
        self, terms: list[Term], *, require_all: bool, keep_stopwords: bool = True
    ) -> Question:
        """Look the terms up for a ranker, leaving out stop words unless ``keep_stopwords``."""
        pooled = not require_all  # a best-match search scores each branch as one text
        searched = terms if keep_stopwords else without_stopwords(terms)
        by_text = {term.text: term for term in sorted(searched, key=lambda t: not t.is_quoted)}

        def pair_hits() -> list[Hits]:
            pairs = list(dict.fromkeys(pairwise(without_stopwords(terms))))[:MAX_PAIRS]
            return [self.scorer.pair_hits(*pair, pooled=pooled) for pair in pairs]

        def term_freqs(hits: Hits) -> Ints:
            passages = self.scorer.occurrences(by_text[hits.text]).passages
            entities = self.index.postings.passages.entities[passages]
            starts = entities.searchsorted(hits.entities)
            stops = entities.searchsorted(hits.entities, "right")
            counts: Ints = np.maximum(stops - starts, 1)  # a number counts, though no text has it
            return counts

        return Question(
            terms=self.scorer.hits_per_term(searched, pooled=pooled),
            require_all=require_all,
            display=self.display,
            mentions=list(self._searched_mentions(terms, set(searched))),
            entities=self.index.entities,
            branches=self.index.branches,
            links=self.index.links,
            model=USER_MODEL,
            elements=self.index.elements,
            lengths=self.index.lengths,
            counts=term_freqs,
            pairs=pair_hits,
        )

    def matching_units(self, term: Term) -> Mask:
        """Return a mask, by entity id, of the results at the displayed level that match a term."""
        hits = self.scorer.hits(term)
        mask = np.zeros(len(self.index.entities), np.bool_)
        if self.display == "entity":
            mask[hits.entities] = True
        else:
            mask[self.index.branches.paths[display_level(self.display)][hits.branches]] = True
        return mask

    def mentions(self, terms: list[Term]) -> list[Mention]:
        """Return the spans of terms that are whole titles or names, respecting field prefixes."""
        names = self.index.names
        spans = names.mentions([list(term.folded) for term in terms])
        if len(terms) == 1 and terms[0].text.isdecimal():  # 1984 is Nineteen eighty-four
            spans += [m for words in terms[0].equivalents for m in names.mentions([list(words)])]
        return [
            m for m in spans if all(t.field in (None, m.field) for t in terms[m.start : m.stop])
        ]

    def _searched_mentions(self, terms: list[Term], searched: set[Term]) -> Iterator[Mention]:
        """Yield the mentions with their spans renumbered to count only the searched terms."""
        before = list(accumulate((int(term in searched) for term in terms), initial=0))
        for mention in self.mentions(terms):
            if (start := before[mention.start]) < (stop := before[mention.stop]):
                yield Mention(start, stop, mention.field, mention.entities)


def without_stopwords(terms: list[Term]) -> list[Term]:
    """Drop the stop words, unless there is nothing else, as in "to be or not to be"."""
    return [term for term in terms if not term.is_stop] or terms


def word_count(terms: list[Term]) -> int:
    """Count the words of a query, including those within phrases."""
    return sum(len(term.words) for term in terms)

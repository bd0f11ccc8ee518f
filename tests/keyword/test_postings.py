"""Phrase and proximity matching, checked against a scan of the text."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from graphsearch.index.triple_batch import TripleBatch
from graphsearch.index.triple_table import TripleTable
from graphsearch.keyword.postings.inverted_index import Postings, near, phrase
from graphsearch.ontology.terms import FRBR, GS
from graphsearch.ontology.user_model import USER_MODEL

word = st.sampled_from("abcd")
passages = st.lists(st.tuples(st.integers(0, 4), st.lists(word, max_size=9)), max_size=8)


def matching_ids(texts, find, words):
    texts = [*texts, (5, list("abcd"))]
    properties = [FRBR.work_title, GS.note]
    table = TripleTable(
        [
            TripleBatch.of(
                (f"urn:{entity}", properties[n % 2], " ".join(text))
                for n, (entity, text) in enumerate(texts)
            )
        ]
    )
    postings = Postings.build(table, USER_MODEL, np.zeros(len(table), bool))
    matches = find([postings.occurrences(postings.words.find(w)) for w in words])
    return {int(table.iris[e][4:]) for e in postings.passages.entities[matches.passages]} - {5}


@given(passages, st.lists(word, min_size=1, max_size=4))
def test_phrase(texts, words):
    expected = {entity for entity, text in texts if "".join(words) in "".join(text)}
    assert matching_ids(texts, phrase, words) == expected


@given(passages, st.sets(word, min_size=1), st.integers(1, 6))
def test_near(texts, words, window):
    expected = {
        entity
        for entity, text in texts
        for start in range(len(text))
        if words <= set(text[start:][:window])
    }
    assert matching_ids(texts, lambda matches: near(matches, window), sorted(words)) == expected

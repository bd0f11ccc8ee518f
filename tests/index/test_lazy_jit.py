"""A ``LazyJit`` loop gives the same results interpreted and compiled."""

import numpy as np

from graphsearch.facets import index_counter
from graphsearch.index import lazy_jit
from graphsearch.keyword.postings import term_scorer
from graphsearch.keyword.scoring import rows

LOOPS = [
    loop
    for module in (index_counter, term_scorer, rows)
    for loop in vars(module).values()
    if isinstance(loop, lazy_jit.LazyJit)
]


def test_interpreted_and_compiled_loops_give_the_same_answers(demo, monkeypatch):
    def answers():
        queries = ["christie murder", "a history of java and its people", ""]
        return [demo.search(q, filter="language:eng", facets="index") for q in queries]

    for loop in LOOPS:
        monkeypatch.setattr(loop, "_compiled", None)
    monkeypatch.setattr(lazy_jit, "COMPILE_AFTER_SECONDS", float("inf"))
    interpreted = answers()
    assert not any(loop._compiled for loop in LOOPS)
    with lazy_jit.eager_compilation():
        assert answers() == interpreted
    assert all(loop._compiled for loop in LOOPS)


def test_a_loop_is_compiled_where_nothing_can_be_cached():
    """Numba has no folder for code without a file, as for a user who may write to none."""
    names = {}
    exec("def total(values): return values.sum()", names)
    with lazy_jit.eager_compilation():
        assert lazy_jit.LazyJit(names["total"])(np.arange(5)) == 10

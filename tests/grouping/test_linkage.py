"""The machinery that works, editions and agents share: clustering, scoring and fitting."""

import json
from collections import Counter
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize

from graphsearch import resources
from graphsearch.evaluation.linkage import regression
from graphsearch.grouping.linkage.clustering import Link, cluster
from graphsearch.grouping.linkage.model import Model, load_model

SIZE = 7
PAIRS = list(combinations(range(SIZE), 2))
SCORES = st.lists(st.integers(-8, 8), min_size=len(PAIRS), max_size=len(PAIRS))
YEARS = st.lists(st.sampled_from([None, None, 1901, 1902]), min_size=SIZE, max_size=SIZE)


def clusters_of(scores, years, order=1):
    table = dict(zip(PAIRS, scores, strict=True))
    links = [Link(score, *pair) for pair, score in table.items()][::order]
    return cluster(
        range(SIZE),
        links,
        lambda a, b: table[min(a, b), max(a, b)],
        lambda item: {"born": frozenset([years[item]])} if years[item] else {},
    ).clusters


@given(SCORES, YEARS)
def test_a_cluster_is_connected_keeps_the_constraints_and_ignores_order(scores, years):
    found = clusters_of(scores, years)
    graph = nx.empty_graph(SIZE)
    graph.add_edges_from(pair for pair, score in zip(PAIRS, scores, strict=True) if score > 0)
    assert sorted(item for members in found for item in members) == list(range(SIZE))
    for members in found:
        assert nx.is_connected(graph.subgraph(members))
        assert len({years[item] for item in members} - {None}) < 2
    assert clusters_of(scores, years, order=-1) == found


def test_an_item_that_resembles_two_clusters_does_not_chain_them():
    def score(a, b):
        return 3 if b == 6 else 5 if (a < 3) == (b < 3) else -8

    found = clusters_of([score(*pair) for pair in PAIRS], [None] * SIZE)
    assert found == [[0, 1, 2, 6], [3, 4, 5]]


def test_the_fit_finds_the_optimum_that_scipy_finds():
    priors = {"bias": -2.0, "same": 3.0, "near": 1.0, "unseen": 4.0}
    examples = Counter(
        {(("same",), True): 40, (("same",), False): 2, (("near",), False): 25, ((), False): 9}
    )

    def cost(values):
        weights = dict(zip(priors, values, strict=True))
        total = sum((weights[name] - prior) ** 2 / 2 for name, prior in priors.items())
        for (levels, is_same), count in examples.items():
            score = weights["bias"] + sum(map(weights.get, levels))
            total += count * np.logaddexp(0, -score if is_same else score)
        return total

    fitted = regression.fit(Model(priors, priors, {}, 0), [examples]).weights
    assert list(fitted.values()) == pytest.approx(minimize(cost, [0] * 4).x, abs=0.01)
    assert fitted["unseen"] == priors["unseen"]


@pytest.mark.parametrize("question", ["work", "manifestation", "agent"])
def test_the_saved_weights_were_fitted_with_the_present_levels(question):
    saved = json.loads((resources.ONTOLOGY / "linkage" / f"{question}.json").read_text())
    assert saved["weights"].keys() == load_model(question).priors.keys()

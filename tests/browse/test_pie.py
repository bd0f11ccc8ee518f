"""The pie's rules, on random taxonomies with several parents, cycles and many roots."""

import random
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

from graphsearch.browse.topics import Bounds, Pie
from graphsearch.facets.taxonomy import Taxonomy


class Model:
    """A taxonomy under test, with plain sets to check its answers against."""

    def __init__(self, size, broader, topics_of):
        self.graph = nx.DiGraph(broader)
        self.graph.add_nodes_from(range(size))
        self.above = {t: nx.descendants(self.graph, t) for t in self.graph}
        self.within = [{a for t in own for a in (t, *self.above[t])} for own in topics_of]
        filed = [(work, topic) for work, own in enumerate(topics_of) for topic in own]
        self.taxonomy = Taxonomy.from_pairs(
            np.arange(size), np.zeros(size, bool), columns(broader), columns(filed), len(topics_of)
        )

    def sectors(self, works, within=(), **options):
        works = np.array(sorted(works), np.int32)
        everything = np.arange(len(self.within), dtype=np.int32)
        counts, total = self.taxonomy.count(works, works, np.ones(len(works), bool), everything)
        return Pie(self.taxonomy, counts, total, within, **options).sectors(within)

    def works_with(self, topic, works):
        return {work for work in works if topic in self.within[work]}


def columns(pairs):
    return tuple(np.array(pairs, np.int32).reshape(-1, 2).T)


def random_model(rng):
    size, rooted = rng.choice([1, 4, 30, 150]), rng.choice([0.02, 0.1, 0.7])
    reach = rng.choice([2, size])  # long chains, or bushes
    broader = [
        (t, rng.randrange(max(t - reach, 0), t)) for t in range(1, size) if rng.random() > rooted
    ]
    broader += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.choice([0, 0, 12]))]
    weights = [rng.paretovariate(1) for _ in range(size)]
    return Model(
        size, broader, [rng.choices(range(size), weights, k=rng.randint(0, 3)) for _ in range(120)]
    )


@pytest.mark.parametrize("seed", range(6))
def test_every_rule_holds_all_the_way_down(seed):
    rng, pies = random.Random(seed), 0
    for _ in range(40):
        model = random_model(rng)
        bounds = rng.choice([Bounds(), Bounds(), Bounds(3, 4, 6), Bounds(1, 12, 10)])
        options = {"bounds": bounds, "weighting": rng.choice(["count", "tfidf"])}
        works, within = set(rng.sample(range(120), rng.choice([0, 1, 5, 40, 120]))), []
        while sectors := model.sectors(works, within, **options):
            pies += 1
            segments = [topic for major, minors in sectors for topic in (major, *minors)]
            assert bounds.min_majors <= len(sectors) <= bounds.max_majors
            assert len(set(segments)) == len(segments) <= bounds.max_segments
            for topic in segments:
                assert 0 < len(model.works_with(topic, works)) < len(works)
                assert set(within) <= model.above[topic]
            for major, minors in sectors:
                for minor in minors:
                    assert major in model.above[minor] and minor not in model.above[major]
                assert not any(a in model.above[b] for a, b in permutations(minors, 2))
            assert not any(a.major in model.above[b.major] for a, b in permutations(sectors, 2))
            within = [rng.choice(segments)]
            works = model.works_with(within[0], works)
    assert pies > 10


@pytest.mark.parametrize("seed", range(4))
def test_only_the_lightest_clusters_are_dropped_and_only_from_a_full_ring(seed):
    rng, dropped = random.Random(seed), 0
    for _ in range(40):
        model, works = random_model(rng), set(rng.sample(range(120), 60))
        majors = [sector.major for sector in model.sectors(works)]
        roots = [t for t in model.graph if not model.above[t]]
        sizes = {t: len(model.works_with(t, works)) for t in model.graph}
        clusters = [root for root in roots if 0 < sizes[root] < len(works)]
        assert [sizes[t] for t in majors] == sorted((sizes[t] for t in majors), reverse=True)
        if any(degree > 1 for _, degree in model.graph.out_degree):
            continue  # two clusters may then be one
        assert majors or len(clusters) < 2
        for root in clusters:
            is_shown = any(root == t or root in model.above[t] for t in majors)
            if majors and not is_shown and not model.graph.in_degree[root]:
                dropped += 1
                assert len(majors) == 8 and sizes[root] <= sizes[majors[-1]]
    assert dropped


@pytest.mark.parametrize("seed", range(3))
def test_a_unit_counts_once_however_many_rows_and_works_it_has(seed):
    rng = random.Random(seed)
    for _ in range(10):
        model = random_model(rng)
        rows = sorted((rng.randrange(50), rng.randrange(-1, 200)) for _ in range(90))
        works, passing = rng.choices(range(120), k=200), [rng.random() < 0.7 for _ in rows]
        counts, total = model.taxonomy.count(
            *columns(rows), np.array(passing), np.array(works, np.int32)
        )
        passed = [row for row, passes in zip(rows, passing, strict=True) if passes]
        assert total == len({unit for unit, _ in passed})
        for topic in model.graph:
            units = {u for u, b in passed if b >= 0 and topic in model.within[works[b]]}
            assert counts[model.taxonomy.leaders[topic]] == len(units)


def test_major_topics_are_the_lowest_common_ancestors():
    # 0 > 1 > 2 > (3, 4) and 0 > 5 > 6
    model = Model(7, [(1, 0), (2, 1), (3, 2), (4, 2), (5, 0), (6, 5)], [[3], [3], [4], [6], [6]])
    assert model.sectors(range(5)) == [(2, [3, 4]), (6, [])]


def test_clusters_are_opened_while_their_parts_fit():
    parents = {2: 0, 3: 0, 4: 1, 5: 1} | {leaf: 2 + (leaf - 6) // 2 for leaf in range(6, 14)}
    model = Model(14, list(parents.items()), [[leaf] for leaf in range(6, 14)])
    assert [sector.major for sector in model.sectors(range(8))] == [2, 3, 4, 5]
    assert [sector.major for sector in model.sectors(range(8), bounds=Bounds(2, 2))] == [0, 1]


def test_a_light_cluster_keeps_a_place_in_the_outer_ring():
    broader = [(leaf, leaf % 3) for leaf in range(3, 63)]
    topics_of = [[leaf] for leaf in range(3, 63) for _ in range(20 if leaf % 3 else 3)]
    sectors = Model(63, broader, topics_of).sectors(range(len(topics_of)))
    assert [sector.major for sector in sectors] == [1, 2, 0]
    assert all(sector.minors for sector in sectors)
    assert sum(len(sector.minors) for sector in sectors) == 21


def test_tfidf_prefers_what_is_rare_in_the_catalogue():
    model = Model(2, [], [[1]] * 2 + [[0]] * 98)
    assert [s.major for s in model.sectors(range(5))] == [0, 1]
    assert [s.major for s in model.sectors(range(5), weighting="tfidf")] == [1, 0]

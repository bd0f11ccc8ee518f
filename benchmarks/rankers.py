"""Time the graph rankings, and compare bidirectional with backward search.

    python benchmarks/rankers.py CATALOG [--queries 120] [--baseline 12] [--cpu]

Queries have two to four words, drawn from the catalogue's own titles and names.
"""

import argparse
import random
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from heapq import nsmallest
from pathlib import Path
from typing import Any, TypeVar

import networkx as nx
import numpy as np

from graphsearch import Catalog
from graphsearch.analysis import tokenizer
from graphsearch.keyword import rankers
from graphsearch.keyword.graph.keyword_graph import KeywordGraph, distinct_terms
from graphsearch.keyword.query import gosee
from graphsearch.keyword.query import parser as query
from graphsearch.keyword.query.context import QueryContext
from graphsearch.keyword.rankers.backward import BackwardRanker
from graphsearch.keyword.rankers.bidirectional import BidirectionalRanker
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.terms import Kind
from graphsearch.search.pipeline import Search

T = TypeVar("T")

TOP = 10
RARE, COMMON = 50, 0.01
"""A rare word is in at most so many nodes, and a common one in at least this share of them."""


class Bench:
    """An open catalogue, a clock, and generators of queries from the catalogue's own words."""

    def __init__(self, path: Path, clock: Callable[[], float]) -> None:
        self.snapshot, self._clock = Catalog(path)._snapshot(), clock
        self.index, self._gosee = self.snapshot.index, gosee.load(path)
        self._random = random.Random(1)

    def timed(self, run: Callable[[], T]) -> tuple[T, float]:
        start = self._clock()
        return run(), 1000 * (self._clock() - start)

    def search(self, words: str, ranking: str) -> Search:
        """Run a search as far as the first results, without fetching their fields."""
        search = Search(
            self.snapshot, SearchRequest(q=words, ranking=ranking, match="all", limit=TOP)
        )
        search.page_rows()
        return search

    def graph(self, words: str) -> KeywordGraph:
        context = QueryContext(self.index, self._gosee, "work")
        question = context.question(context.interpret(query.parse(words)), require_all=True)
        return KeywordGraph.from_question(question, distinct_terms(question))

    def mixed_query(self, number: int) -> str:
        """Return words of one work and its agents or, for odd numbers, of unrelated works."""
        count = 2 + number % 3
        while True:
            if number % 2:
                words = {self._random.choice(self._random_work_words()) for _ in range(count)}
            else:
                own = self._random_work_words()
                words = set(self._random.sample(own, min(count, len(own))))
            if len(words) == count:
                return " ".join(sorted(words))

    def rare_and_common(self, number: int) -> str:
        """Return a query of a rare word, a common one, and up to two of any kind."""
        rare = self._random_word(lambda nodes: nodes <= RARE)
        common = self._random_word(lambda nodes: nodes >= COMMON * len(self.index.links))
        others = [self._random_word(lambda _: True) for _ in range(number % 3)]
        return " ".join([rare, common, *others])

    def _random_word(self, accepts: Callable[[int], bool]) -> str:
        while True:
            word = self._random.choice(self._random_work_words())
            if accepts(len(self.graph(word).matches[0])):
                return word

    def _random_work_words(self) -> list[str]:
        entities, context = self.index.entities, QueryContext(self.index, self._gosee, "work")
        while True:
            work = self._random.choice(entities.ids_of_kind(Kind.WORK))
            near = self.index.links.neighbours(work)
            labels = [entities.labels[node] for node in (work, *near[entities.are_agents(near)])]
            words = [
                word
                for word in sorted(set(tokenizer.tokenize(" ".join(labels))))
                for term in context.interpret(query.parse(word))
                if not term.is_stop and len(word) > 2 and len(context.scorer.hits(term).entities)
            ]
            if words:
                return words


def time_methods(bench: Bench, queries: list[str]) -> None:
    """Time each graph ranker with its defaults, which seek 500 answers for the facets to count."""
    print("| ranking | median, ms | 95th percentile, ms | nodes visited | inexact | no result |")
    print("|---|---|---|---|---|---|")
    for name, method in rankers.describe_all().items():
        if not method["links_across_branches"]:
            continue
        for words in queries[:5]:
            bench.search(words, name)
        rows = []
        for words in queries:
            search, spent = bench.timed(partial(bench.search, words, name))
            found = search.outcome.ranking
            rows.append((spent, found.visited or 0, not found.exact, not len(found.units)))
        times, visited, inexact, empty = np.array(rows).T
        print(
            f"| `{name}` | {np.median(times):.0f} | {np.percentile(times, 95):.0f} "
            f"| {np.median(visited):,.0f} | {inexact.mean():.0%} | {empty.mean():.0%} |"
        )


def count_incomplete(bench: Bench, queries: list[str]) -> None:
    """Print how often a limit stops a search for the top few. With 500, most are inexact."""
    graphs = list(map(bench.graph, queries))
    print(
        f"\nWith answers={TOP}, the share of searches that a limit stops before they are certain:"
    )
    for name in ("backward", "bidirectional", "rclique", "rclique-approx", "steiner", "size"):
        method: Any = rankers.create_ranker(f"{name}(answers={TOP})")
        print(
            f"  {name:<15}{np.mean([not method.search(graph).complete for graph in graphs]):4.0%}"
        )


def compare_visits(bench: Bench, queries: list[str]) -> None:
    """Compare the nodes that backward and bidirectional search visit, with no limit on work."""
    limits = {"answers": TOP, "seeds": len(bench.index.links), "budget": 10**9}
    rows = []
    for graph in map(bench.graph, queries):
        back, back_time = bench.timed(partial(BackwardRanker(**limits).search, replace(graph)))
        both, both_time = bench.timed(partial(BidirectionalRanker(**limits).search, replace(graph)))
        assert back.complete and both.complete
        assert len(back.scores) == len(both.scores) and np.allclose(back.scores, both.scores)
        rows.append((back.visited, both.visited, both.visited / back.visited, back_time, both_time))
    back_nodes, both_nodes, share, back_time, both_time = np.median(rows, axis=0)
    print(
        f"\nA rare and a common word, {len(queries)} queries, the same {TOP} best scores; medians:"
    )
    print(f"  backward       {back_nodes:9,.0f} nodes {back_time:7.1f} ms")
    print(f"  bidirectional  {both_nodes:9,.0f} nodes {both_time:7.1f} ms")
    print(f"  bidirectional's nodes as a share of backward's: {share:.3f}")


def networkx_backward(backwards: nx.DiGraph, graph: KeywordGraph, radius: float) -> list[int]:
    """Run Dijkstra from each term and return the lightest roots, without building trees."""
    first, *others = (
        nx.multi_source_dijkstra_path_length(backwards, nodes.tolist(), cutoff=radius)
        for nodes in graph.matches
    )
    roots = (root for root in first if all(root in other for other in others))
    return nsmallest(TOP, roots, key=lambda root: first[root] + sum(o[root] for o in others))


def compare_with_networkx(bench: Bench, mixes: dict[str, list[str]]) -> None:
    links, backwards = bench.index.links, nx.DiGraph()
    sources = np.repeat(np.arange(len(links)), np.diff(links.offsets))
    backwards.add_nodes_from(range(len(links)))
    backwards.add_weighted_edges_from(
        zip(sources.tolist(), links.targets.tolist(), links.in_costs.tolist(), strict=True)
    )
    method = BidirectionalRanker(answers=TOP, seeds=len(links), budget=10**9)
    print(f"\nnetworkx against bidirectional without a budget, best {TOP}; medians:")
    for name, queries in mixes.items():
        rows = []
        for graph in map(bench.graph, queries):
            _, plain = bench.timed(partial(networkx_backward, backwards, graph, method.radius))
            _, ours = bench.timed(partial(method.search, graph))
            rows.append((plain, ours, plain / ours))
        plain, ours, factor = np.median(rows, axis=0)
        overall = sum(row[0] for row in rows) / sum(row[1] for row in rows)
        print(
            f"  {len(queries)} queries, {name}: {plain:,.0f} ms and {ours:.1f} ms, "
            f"{factor:.0f} times faster ({overall:.0f} in total)"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalog", type=Path)
    parser.add_argument("--queries", type=int, default=120)
    parser.add_argument("--baseline", type=int, default=12, help="queries for networkx, or 0")
    parser.add_argument("--cpu", action="store_true", help="process time, for a busy machine")
    arguments = parser.parse_args()
    bench = Bench(arguments.catalog, time.process_time if arguments.cpu else time.perf_counter)
    mixed = [bench.mixed_query(number) for number in range(arguments.queries)]
    uneven = [bench.rare_and_common(number) for number in range(arguments.queries // 2)]
    links = bench.index.links
    print(f"{len(links):,} nodes, {len(links.targets) // 2:,} links, {len(mixed)} queries\n")
    rankers.warm_up()
    time_methods(bench, mixed)
    count_incomplete(bench, mixed)
    compare_visits(bench, uneven)
    if count := arguments.baseline:
        compare_with_networkx(bench, {"mixed": mixed[:count], "rare and common": uneven[:count]})


if __name__ == "__main__":
    main()

"""The decisions on works that came nearest to going the other way, for a cataloguer to review."""

from collections.abc import Iterable, Iterator

from graphsearch.grouping.corrections import FILE_NAME
from graphsearch.grouping.linkage.clustering import Link, conflict
from graphsearch.grouping.linkage.model import Model
from graphsearch.grouping.model import CloseCall
from graphsearch.grouping.works.candidates import Candidates, Cluster, Clusters
from graphsearch.grouping.works.comparisons import compare
from graphsearch.grouping.works.constraints import constraints_of

MARGIN = 1.5
"""A score is close if it lies within this much of the threshold, in log odds."""


def close_calls(
    links: Iterable[Link], candidates: Candidates, clusters: Clusters, model: Model
) -> Iterator[tuple[Cluster, CloseCall]]:
    """Yield the weak links that hold a work together, and the best link between two works.

    ``links`` has the joins that were made and the links that failed, all within the margin. One
    that a correction or other evidence has overruled since is left out.
    """
    seen: set[frozenset[Cluster]] = set()
    for score, first, second in sorted(links, key=lambda link: (-link.score, link[1:])):
        a, b = candidates[first], candidates[second]
        works = frozenset([clusters.find(a), clusters.find(b)])
        is_joined = len(works) == 1
        if is_joined != (score > 0) or any(FILE_NAME in c.reason for c in (a, b)):
            continue
        if not is_joined and (works in seen or conflict(constraints_of(a), constraints_of(b))):
            continue
        seen.add(works)
        evidence = model.explain(compare(a, b))
        yield clusters.find(a), CloseCall(a.description, b.description, score, evidence)

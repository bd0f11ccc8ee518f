"""Measure what relevance feedback ("more like these") gains on records not yet seen.

    python benchmarks/feedback.py CATALOG TOPICS QRELS

For each topic the judged-relevant records among the first ten are chosen. The first ten are then
taken out of both rankings and of the judgments. Topics are ``id<TAB>text``.
"""

import sys
from pathlib import Path

import ir_measures

from graphsearch import Catalog

SEEN, DEPTH = 10, 1000


def ranked_records(catalog: Catalog, q: str, chosen: list[str]) -> list[str]:
    """Return the record numbers of a search's results, in order."""
    parameters = {"match": "best", "display": "manifestation", "facets": "none", "limit": DEPTH}
    return [unit["record"] for unit in catalog.search(q, chosen=chosen, **parameters)["results"]]


def main(folder: str, topics: str, qrels: str) -> None:
    """Print the residual average precision before and after feedback."""
    catalog, judged = Catalog(folder), {}
    for qrel in ir_measures.read_trec_qrels(qrels):
        if qrel.relevance > 0:
            judged.setdefault(qrel.query_id, set()).add(qrel.doc_id)
    residual, runs = {}, ({}, {})
    for line in Path(topics).read_text().splitlines():
        topic, q = line.split("\t")
        first, relevant = ranked_records(catalog, q, []), judged.get(topic, set())
        seen = set(first[:SEEN])
        if relevant & seen and relevant - seen:
            residual[topic] = dict.fromkeys(relevant - seen, 1)
            second = ranked_records(catalog, q, sorted(relevant & seen))
            for run, records in zip(runs, (first, second), strict=True):
                run[topic] = {r: -float(at) for at, r in enumerate(records) if r not in seen}
    before, after = (ir_measures.AP.calc_aggregate(residual, run) for run in runs)
    print(f"{len(residual)} topics: AP {before:.3f} -> {after:.3f} ({after / before - 1:+.0%})")


if __name__ == "__main__":
    main(*sys.argv[1:])

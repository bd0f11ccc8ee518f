"""Load, update and search a catalogue, beside pymarc, tantivy and Virtuoso.

    python benchmarks/scale.py 1000000 --work DIR          a synthetic catalogue of that size
    python benchmarks/scale.py records.mrc --work DIR      real records, in ISO 2709

Needs the extra ``bench``, and for that step Debian's virtuoso-opensource-7-bin. What is in DIR is
used again, so steps can be run one at a time. No answer is cached, here or in graphsearch.
"""

import argparse
import gzip
import http.client
import random
import shutil
import statistics
import subprocess
import time
from functools import cached_property
from itertools import islice
from pathlib import Path
from urllib.parse import urlencode

import pymarc
import queries
import synthetic
from measuring import GRAPHSEARCH, free_port, milliseconds, run, spread, table
from peers import flat, triple_store
from queries import Query

from graphsearch import Catalog
from graphsearch.index import lazy_jit
from graphsearch.model.request import SearchRequest
from graphsearch.search.pipeline import Search

STEPS = ("load", "tantivy", "virtuoso", "counting", "http", "update")
REPLACED = 1000


class Bench:
    def __init__(self, records: str, work: Path, rounds: int) -> None:
        work.mkdir(parents=True, exist_ok=True)
        self._work, self._rounds, self._catalog = work, rounds, Catalog(work / "catalog")
        self._source = work / "synthetic.mrc" if records.isdecimal() else Path(records)
        self._load_seconds = 0.0
        if not self._source.exists():
            synthetic.write(self._source, int(records))

    def load(self) -> None:
        shutil.rmtree(self._catalog.path, ignore_errors=True)
        seconds, memory = run([*GRAPHSEARCH, "load", self._source, "--catalog", self._catalog.path])
        self._load_seconds = seconds
        with self._open_source() as file:
            reading = milliseconds(lambda: sum(1 for _ in pymarc.MARCReader(file))) / 1000
        info = self._catalog.info()
        counts = [f"{info[name]:,}" for name in ("records", "works", "triples")]
        header = ["records", "works", "triples", "load, s", "GiB", "pymarc reads, s", "ratio"]
        table(header, [[*counts, seconds, memory, reading, seconds / reading]])

    def update(self) -> None:
        """Gives records from all over the file another title, so their works change."""
        chosen = set(random.Random(0).sample(range(self._catalog.info()["records"]), REPLACED))
        changes = self._work / "changes.mrc"
        with self._open_source() as file, changes.open("wb") as output:
            for number in range(max(chosen) + 1):
                length = file.read(5)
                raw = length + file.read(int(length) - 5)
                if number in chosen and "a" in (record := pymarc.Record(raw)).get("245", ""):
                    record["245"]["a"] = f"Revised {time.time_ns()} {record['245']['a']}"
                    output.write(record.as_marc())
        seconds, memory = run([*GRAPHSEARCH, "load", changes, "--catalog", self._catalog.path])
        share = f"{seconds / self._load_seconds:.0%}" if self._load_seconds else ""
        table(["replaced", "update, s", "GiB", "of the load"], [[REPLACED, seconds, memory, share]])

    def tantivy(self) -> None:
        peer = flat.Tantivy(self._catalog, self._work / "tantivy")
        with lazy_jit.eager_compilation():
            for query in self._mix:  # maps the pages of both
                self._rank_and_count(query), peer.search(query)
        times = {
            query_number: (milliseconds(self._rank_and_count, q), milliseconds(peer.search, q))
            for query_number, q in enumerate(self._mix)
        }
        rows = []
        for kind, numbers in self._kinds.items():
            ours, theirs = (spread([times[n][side] for n in numbers]) for side in (0, 1))
            rows.append([kind, *ours, *theirs, ours[1] / theirs[1]])
        table(["ms", "median", "95%", "tantivy median", "tantivy 95%", "ratio at 95%"], rows)

        totals = [(self._records_found(query), peer.search(query)[0]) for query in self._mix]
        ratios = [ours / theirs for ours, theirs in totals if theirs]
        covered = sum(ratio >= 0.95 for ratio in ratios) / len(ratios)
        print(
            f"\nRecords found, as a multiple of tantivy's: median {statistics.median(ratios):.2f};"
        )
        print(f"at least 0.95 for {covered:.0%} of the searches.")
        if covered < 0.9 or statistics.median(ratios) > 1.5:
            raise SystemExit("The two do not do the same job.")

    def virtuoso(self) -> None:
        common = queries.commonest_words(self._catalog, 50)
        large = (w for w in common if self._catalog.search(w, limit=0)["total"] > 10_000)
        header = ["word", "works", "in Virtuoso", "whole search, ms", "Virtuoso, ms", "ratio"]
        with (
            triple_store.running(self._catalog, self._work / "virtuoso") as peer,
            lazy_jit.eager_compilation(),
        ):
            table(header, (self._beside_virtuoso(peer, word) for word in islice(large, 8)))

    def _beside_virtuoso(self, peer: triple_store.Virtuoso, word: str) -> list[object]:
        """Each is timed the second time that it is asked."""
        ours, (total, facets) = self._catalog.search(word, match="all"), peer.search(word)
        language = ours["facets"]["language"]["values"][0]
        pairs = (total, ours["total"]), (facets["language"][language["value"]], language["count"])
        if any(abs(theirs / own - 1) > 0.1 for theirs, own in pairs):
            raise SystemExit(f"The two do not do the same job for {word!r}: {pairs}")
        own, theirs = milliseconds(self._catalog.search, word), milliseconds(peer.search, word)
        return [word, f"{ours['total']:,}", f"{total:,}", own, theirs, theirs / own]

    def counting(self) -> None:
        """The two ways of counting facets, for searches that find more and more."""
        with lazy_jit.eager_compilation():
            words = {word for query in self._mix for word in query.q.split() if word.isalpha()}
            totals = {word: self._catalog.search(word, limit=0)["total"] for word in sorted(words)}
        rows = []
        for size in (1, 25, 200, 2000):
            q = min(totals, key=lambda q: abs(totals[q] - size))
            requests = [SearchRequest(q, limit=0, facets=way) for way in ("sparql", "index")]
            best = [min(milliseconds(self._catalog.search, r) for _ in range(3)) for r in requests]
            rows.append([totals[q], *best])
        table(["results", "facets=sparql, ms", "facets=index, ms"], rows)

    def http(self) -> None:
        mix, port, start = self._mix, free_port(), time.perf_counter()
        command = [*GRAPHSEARCH, "serve", f"--catalog={self._catalog.path}", f"--port={port}"]
        server = subprocess.Popen(command, stderr=subprocess.DEVNULL)
        try:
            while not _answers(port):
                time.sleep(0.02)
            ready = time.perf_counter() - start
            connection = http.client.HTTPConnection("127.0.0.1", port)
            for query in queries.mix(self._catalog, self._rounds, seed=2):  # others than are timed
                _get(connection, "/api/search", query)
            routes = ("/api/search", "/search", "/api/topics")
            times = [[milliseconds(_get, connection, route, q) for q in mix] for route in routes]
        finally:
            server.terminate()
            server.wait()
        header = ["ms", *(f"{route} {share}" for route in routes for share in ("median", "95%"))]
        rows = (
            [kind, *(figure for spent in times for figure in spread([spent[n] for n in numbers]))]
            for kind, numbers in self._kinds.items()
        )
        table(header, rows)
        helps = [milliseconds(subprocess.check_output, [*GRAPHSEARCH, "--help"]) for _ in range(5)]
        print(f"\nThe server answers a search {ready:.1f} s after starting.")
        print(f"--help takes {statistics.median(helps):.0f} ms.")

    @cached_property
    def _mix(self) -> list[Query]:
        return queries.mix(self._catalog, self._rounds)

    @property
    def _kinds(self) -> dict[str, list[int]]:
        kinds: dict[str, list[int]] = {}
        for number, query in enumerate(self._mix):
            kinds.setdefault(query.kind, []).append(number)
        return kinds | {"all": list(range(len(self._mix)))}

    def _open_source(self):
        return gzip.open(self._source) if self._source.suffix == ".gz" else self._source.open("rb")

    def _rank_and_count(self, query: Query) -> None:
        request = SearchRequest(query.q, match="all", filter=query.filters)
        search = Search(self._catalog._snapshot(), request)
        search.top_units(request.limit), search.facets()

    def _records_found(self, query: Query) -> int:
        options = {"match": "all", "display": "manifestation", "limit": 0, "facets": "none"}
        return self._catalog.search(**query.parameters, **options)["total"]


def _get(connection: http.client.HTTPConnection, route: str, query: Query) -> None:
    connection.request("GET", f"{route}?{urlencode(query.parameters, doseq=True)}")
    response = connection.getresponse()
    if not response.read() or response.status != 200:
        raise SystemExit(f"{route} answered {query} with {response.status}")


def _answers(port: int) -> bool:
    try:
        _get(http.client.HTTPConnection("127.0.0.1", port), "/api/search", Query("", "lighthouse"))
    except ConnectionError:
        return False
    return True


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("records", help="a number of synthetic records, or a file")
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--steps", nargs="+", choices=STEPS, default=STEPS)
    parser.add_argument("--rounds", type=int, default=20, help="searches of each kind")
    arguments = parser.parse_args()
    bench = Bench(arguments.records, arguments.work, arguments.rounds)
    for step in arguments.steps:
        getattr(bench, step)()


if __name__ == "__main__":
    main()

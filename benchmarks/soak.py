"""Clients search a served catalogue while it is updated again and again.

    python benchmarks/soak.py records.mrc --work DIR

Each update gives a set of probe records its own number in their titles, and adds one. An answer
that shows two numbers, or a count that is not its number's, was made from two generations.
"""

import argparse
import http.client
import json
import random
import re
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from threading import Event
from urllib.parse import urlencode

import psutil
import queries
from measuring import GRAPHSEARCH, free_port, run, table

from graphsearch import Catalog

PROBES = 10
_STATE = re.compile(r"state(\d+)x")
_TITLES = 'SELECT ?t { SERVICE gs:search { ?w gs:matches "soakprobe" } ?w rdfs:label ?t }'


def update(catalog: Path, state: int) -> None:
    source = catalog.with_name("probes.csv")
    rows = [f"p{n},Soakprobe {n} state{state}x,Soaker Ann\n" for n in range(PROBES + state)]
    source.write_text("id,title,author\n" + "".join(rows))
    run([*GRAPHSEARCH, "load", source, "--collection=probes", f"--catalog={catalog}"])


class Client:
    def __init__(self, port: int, mix: list[queries.Query], author: str, seed: int) -> None:
        self._connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        self._mix, self._author, self._chance = mix, author, random.Random(seed)
        self.requests, self.states, self.faults = 0, [0], list[str]()

    def run(self, stop: Event) -> None:
        while not stop.is_set():
            try:
                self._round()
            except (OSError, http.client.HTTPException, ValueError) as error:
                self.faults.append(repr(error))
                self._connection.close()

    def _round(self) -> None:
        for route in ("/api/search", "/search", "/api/topics"):
            self._get(route, **self._chance.choice(self._mix).parameters)
        answer = json.loads(text := self._get("/api/search", q="soakprobe"))
        counted = answer["facets"]["collection"]["values"][0]["count"]
        self._expect(text, answer["total"], counted, len(answer["results"]))
        self._expect(self._get("/search", q="soakprobe"))
        self._expect(self._get("/entity", id=self._author))
        text = self._get("/sparql", query=_TITLES)
        self._expect(text, len(_STATE.findall(text)))

    def _expect(self, text: str, *counts: int) -> None:
        states = set(map(int, _STATE.findall(text)))
        if len(states) != 1 or min(states) < self.states[-1]:
            raise ValueError(f"an answer of the states {states}, after {self.states[-1]}")
        self.states.append(states.pop())
        if set(counts) - {PROBES + self.states[-1]}:
            raise ValueError(f"the counts {counts} in state {self.states[-1]}")

    def _get(self, route: str, **parameters: object) -> str:
        self._connection.request("GET", f"{route}?{urlencode(parameters, doseq=True)}")
        response = self._connection.getresponse()
        text, self.requests = response.read().decode(), self.requests + 1
        if response.status != 200:
            raise ValueError(f"{route} {parameters}: status {response.status}")
        return text


def memory(server: psutil.Process) -> float:
    """MiB. A page that several processes map counts once."""
    total = 0
    for process in (server, *server.children(True)):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("sources", nargs="+")
    parser.add_argument("--work", type=Path, required=True)
    parser.add_argument("--clients", type=int, default=8)
    parser.add_argument("--seconds", type=float, default=120, help="at least")
    parser.add_argument("--updates", type=int, default=5)
    given = parser.parse_args()

    shutil.rmtree(path := given.work / "catalog", ignore_errors=True)
    run([*GRAPHSEARCH, "load", *given.sources, f"--catalog={path}"])
    update(path, 0)
    mix, port = queries.mix(Catalog(path), 20), free_port()
    author = Catalog(path).search("soakprobe")["results"][0]["agents"][0]["id"]
    clients = [Client(port, mix, author, seed) for seed in range(given.clients)]
    command = [*GRAPHSEARCH, "serve", f"--catalog={path}", f"--port={port}"]
    server, stop, rows = psutil.Popen(command, stderr=subprocess.PIPE), Event(), []
    server.stderr.readline()  # it listens
    with ThreadPoolExecutor(len(clients)) as threads:
        running, start = [threads.submit(one.run, stop) for one in clients], time.monotonic()
        try:
            for state in range(given.updates + 1):
                if state:
                    update(path, state)
                due = start + (state + 1) * given.seconds / (given.updates + 1)
                time.sleep(max(due - time.monotonic(), 3))
                kept = len(list((path / "generations").iterdir()))
                requests = sum(one.requests for one in clients)
                rows.append([state, time.monotonic() - start, requests, memory(server), kept])
        finally:
            stop.set()
            for one in running:
                one.exception()
            server.terminate()
    for one in running:
        one.result()
    table(["updates", "seconds", "requests", "server, MiB", "generations"], rows)
    faults = [fault for one in clients for fault in one.faults] + server.stderr.readlines()
    print(f"\nStates seen: {sorted({s for one in clients for s in one.states})}.")
    print(f"Errors and mixed answers: {len(faults)}.", *faults[:10], sep="\n")
    raise SystemExit(bool(faults))


if __name__ == "__main__":
    main()

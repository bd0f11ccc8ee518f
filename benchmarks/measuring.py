"""Clocks, memory and tables for the benchmarks."""

import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np
import psutil

GRAPHSEARCH = [sys.executable, "-m", "graphsearch"]


def milliseconds(task: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    task(*arguments)
    return 1000 * (time.perf_counter() - start)


def spread(times: Sequence[float]) -> list[float]:
    """The median and the 95th percentile."""
    return np.percentile(times, [50, 95]).tolist()


def run(command: Sequence[object]) -> tuple[float, float]:
    """Its seconds, and the most GiB that it and all its children had in memory at one time."""
    start, most = time.perf_counter(), 0
    process = psutil.Popen(
        list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while True:
        with suppress(psutil.Error):
            most = max(most, sum(p.memory_info().rss for p in [process, *process.children(True)]))
        with suppress(psutil.TimeoutExpired):
            if status := process.wait(0.25):
                sys.exit(f"{command} ended with status {status}: run it to see why")
            return time.perf_counter() - start, most / 2**30


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """In Markdown."""
    print()
    for row in chain([header, ["---"] * len(header)], rows):
        cells = (f"{cell:,.1f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)

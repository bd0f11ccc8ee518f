"""File locks: the writer's lock on a catalogue, and ``flock`` itself."""

import os
import socket
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path
from types import ModuleType

from graphsearch.errors import CatalogError


def require_fcntl() -> ModuleType:
    """The ``fcntl`` module. Raises ``CatalogError`` on a system that has none."""
    try:
        import fcntl
    except ImportError:
        raise CatalogError(
            "this system has no file locks (fcntl), which a catalogue needs: "
            "run graphsearch on Linux or macOS, or on Windows under WSL"
        ) from None
    return fcntl


def flock(descriptor: int, *, exclusive: bool, wait: bool) -> None:
    """Lock an open file. Without ``wait``, raises ``BlockingIOError`` if another holds it."""
    fcntl = require_fcntl()
    mode = fcntl.LOCK_EX if exclusive else fcntl.LOCK_SH
    fcntl.flock(descriptor, mode if wait else mode | fcntl.LOCK_NB)


@contextmanager
def write_lock(
    catalog: Path, task: str, on_wait: Callable[[str], None] | None = None
) -> Iterator[None]:
    """Hold the catalogue's writer's lock, which the system frees even if the process is killed.

    If another process is writing, this raises ``CatalogError``; or, given ``on_wait``, passes it
    a message and waits.
    """
    with (catalog / "LOCK").open("a+b", buffering=0) as file:
        try:
            flock(file.fileno(), exclusive=True, wait=False)
        except BlockingIOError:
            file.seek(0)
            owner = file.read().decode(errors="replace") or "another process"
            if on_wait is None:
                raise CatalogError(
                    f"{catalog} is being written by {owner}: try again when that has ended"
                ) from None
            on_wait(f"Waiting for {owner}")
            flock(file.fileno(), exclusive=True, wait=True)
        owner = f"process {os.getpid()} on {socket.gethostname()}"
        with suppress(OSError):  # on a full disk, the writer may be about to make room
            file.truncate(0)
            file.write(f"{owner} ({task}, since {datetime.now():%Y-%m-%d %H:%M:%S})".encode())
        yield

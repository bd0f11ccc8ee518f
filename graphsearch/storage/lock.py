"""One writer at a time."""

import fcntl
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from graphsearch.errors import CatalogError


@contextmanager
def writing(catalog: Path, task: str) -> Iterator[None]:
    """The system frees the lock when its holder ends, however that happens."""
    with (catalog / "LOCK").open("a+b", buffering=0) as file:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.seek(0)
            holder = file.read().decode(errors="replace") or "another process"
            raise CatalogError(
                f"{catalog} is being written by {holder}: try again when that has ended"
            ) from None
        holder = f"process {os.getpid()} on {socket.gethostname()}"
        with suppress(OSError):  # on a full disk, the holder may be about to make room
            file.truncate(0)
            file.write(f"{holder} ({task}, since {datetime.now():%Y-%m-%d %H:%M:%S})".encode())
        yield

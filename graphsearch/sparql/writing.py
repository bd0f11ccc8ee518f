"""Making a generation's store: in bulk, or from the previous store and what differs from it."""

from collections.abc import Iterable
from pathlib import Path

import pyoxigraph as ox

_FORMAT = ox.RdfFormat.N_TRIPLES


def load(folder: Path, ntriples: Iterable[bytes]) -> None:
    pending = folder.with_suffix(".nt")  # Oxigraph parses a file on several threads
    with pending.open("wb") as file:
        file.writelines(ntriples)
    store = ox.Store(folder)
    store.bulk_load(path=pending, format=_FORMAT, lenient=True)
    pending.unlink()
    store.optimize()  # one sorted run in place of many: reads take half the time
    del store  # which closes it
    _drop_log(folder)


def patch(folder: Path, previous: Path, removed: bytes, added: bytes) -> None:
    """The new store shares the files of the previous one, as hard links."""
    ox.Store.read_only(str(previous)).backup(folder)
    store = ox.Store(folder)
    for quad in ox.parse(removed, _FORMAT, lenient=True):
        store.remove(quad)
    store.load(added, format=_FORMAT, lenient=True)
    store.flush()
    del store
    _drop_log(folder)


def _drop_log(folder: Path) -> None:
    """RocksDB's diary names this machine's paths, and would travel with every copy."""
    for log in folder.glob("LOG*"):
        log.unlink()

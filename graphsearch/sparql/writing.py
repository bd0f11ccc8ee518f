"""Creating an Oxigraph store on disk: by a bulk load, or by patching a copy of an earlier one."""

from collections.abc import Iterable
from pathlib import Path

import pyoxigraph as ox

_FORMAT = ox.RdfFormat.N_TRIPLES


def create_store(folder: Path, ntriples: Iterable[bytes]) -> None:
    """Create a store in the folder from chunks of N-Triples."""
    pending = folder.with_suffix(".nt")  # Oxigraph parses a file on several threads
    with pending.open("wb") as file:
        file.writelines(ntriples)
    store = ox.Store(folder)
    store.bulk_load(path=pending, format=_FORMAT, lenient=True)
    pending.unlink()
    store.optimize()  # one sorted run in place of many: reads take half the time
    del store  # which closes it
    _drop_log(folder)


def patch_store(folder: Path, previous: Path, removed: bytes, added: bytes) -> None:
    """Create a store from the previous one, whose files it shares as hard links, and a change."""
    ox.Store.read_only(str(previous)).backup(folder)
    store = ox.Store(folder)
    for quad in ox.parse(removed, _FORMAT, lenient=True):
        store.remove(quad)
    store.load(added, format=_FORMAT, lenient=True)
    store.flush()
    del store
    _drop_log(folder)


def _drop_log(folder: Path) -> None:
    """Delete RocksDB's log, which names local paths and would travel with every copy."""
    for log in folder.glob("LOG*"):
        log.unlink()

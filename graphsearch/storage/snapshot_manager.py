"""Keeps a catalogue's current generation (version) open, like Lucene's ``SearcherManager``."""

import gc
from collections.abc import Callable
from threading import Lock
from weakref import WeakSet

from graphsearch.errors import UnpublishedError
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.snapshot import Snapshot


class SnapshotManager:
    """Keeps one snapshot open, and replaces it when another generation has become current."""

    def __init__(
        self, folder: CatalogFolder, store_url: str | None, migrate: Callable[[], object]
    ) -> None:
        """``migrate`` is called before a generation is opened, to bring it to today's format."""
        self._folder, self._store_url, self._migrate = folder, store_url, migrate
        self._current: Snapshot | None = None
        self._alive: WeakSet[Snapshot] = WeakSet()  # includes old ones that are still in use
        self._lock = Lock()

    def snapshot(self) -> Snapshot:
        """Return the current snapshot, or the old one while an external RDF store lags behind."""
        current = self._current
        if current and self._store_url and self._lock.locked():
            return current  # no request waits while another asks the store whether it has caught up
        with self._lock:
            current = self._current
            if current and current.read_lock.is_for(self._folder.require_current()):
                return current
            self._migrate()
            try:
                with self._folder.read_current() as generation:
                    current = self._current = Snapshot(generation, self._store_url)
            except UnpublishedError:
                if current is None:
                    raise
            self._alive.add(current)
            return current

    def refresh(self) -> None:
        """Open the current generation, and remove past ones that nothing reads any more."""
        self.snapshot()
        if len(self._alive) > 1:
            # Rendered pages hold snapshots in reference cycles, which an idle server never frees.
            gc.collect()
        self._folder.sweep()

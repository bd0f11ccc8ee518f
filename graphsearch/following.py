"""Keeping a snapshot of whichever generation is current."""

from threading import Lock

from graphsearch.errors import DamageError, UnpublishedError
from graphsearch.snapshot import Snapshot
from graphsearch.storage.folder import CatalogFolder


class Follower:
    def __init__(self, folder: CatalogFolder, external: str | None) -> None:
        self._folder, self._external = folder, external
        self._opened: Snapshot | None = None
        self._opening = Lock()

    def snapshot(self) -> Snapshot:
        with self._opening:
            while True:
                current = self._folder.require_current()
                if self._opened and self._opened.hold.is_on(current):
                    return self._opened
                try:
                    self._opened = Snapshot(current, self._external)
                except UnpublishedError:
                    if self._opened is None:
                        raise
                except DamageError:
                    if self._folder.current() == current:
                        raise
                    continue  # it was overtaken and removed before we held it
                return self._opened

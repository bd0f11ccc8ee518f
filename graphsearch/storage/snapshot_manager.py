"""Keeping a snapshot of whichever generation is current."""

from threading import Lock

from graphsearch.errors import UnpublishedError
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.snapshot import Snapshot


class Follower:
    def __init__(self, folder: CatalogFolder, external: str | None) -> None:
        self._folder, self._external = folder, external
        self._opened: Snapshot | None = None
        self._opening = Lock()

    def snapshot(self) -> Snapshot:
        opened = self._opened
        if opened and self._external and self._opening.locked():
            return opened  # no request waits while another asks the store whether it has caught up
        with self._opening:
            opened = self._opened
            if opened and opened.hold.is_on(self._folder.require_current()):
                return opened
            try:
                with self._folder.holding() as current:
                    opened = self._opened = Snapshot(current, self._external)
            except UnpublishedError:
                if opened is None:
                    raise
            return opened

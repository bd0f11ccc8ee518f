"""One generation of a catalogue: where its parts are, and who is reading it."""

import os
import shutil
import weakref
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from graphsearch.errors import DamageError
from graphsearch.storage import checksums, databases, lock

DISCARDED = ".old"
LOST_RECORDS = "only `graphsearch rollback` or a backup can bring back the source records"


@dataclass(frozen=True)
class Generation:
    """The paths of one generation's parts."""

    path: Path

    @property
    def catalog(self) -> Path:
        """The folder that holds the generations, and the library's own files."""
        return self.path.parent.parent

    @property
    def manifest(self) -> Path:
        return self.path / "manifest.json"

    @property
    def records(self) -> Path:
        return self.path / "records.sqlite"

    @property
    def placements(self) -> Path:
        return self.path / "ledger.sqlite"

    @property
    def store(self) -> Path:
        return self.path / "store"

    @property
    def index(self) -> Path:
        return self.path / "index"

    @property
    def cache(self) -> Path:
        """What only the next load reads, and can do without."""
        return self.path / "cache"

    @property
    def essentials(self) -> list[Path]:
        """All but the cache."""
        return [self.manifest, self.records, self.placements, self.store, self.index]

    def has_sound_records(self) -> bool:
        try:
            return not checksums.damaged(self.path, [self.records])
        except DamageError:  # the checksums are themselves lost
            return databases.is_consistent(self.records)

    def remove_unless_held(self) -> None:
        """It loses its name first, so a half-removed generation is never taken for a whole one."""
        with suppress(OSError), ReadLock(self, exclusive=True):
            shutil.rmtree(self.path.rename(self.path.with_suffix(DISCARDED)))


class ReadLock:
    """Keeps a generation from being removed, until this is collected or its block ends."""

    def __init__(self, generation: Generation, *, exclusive: bool = False) -> None:
        """An ``exclusive`` lock is for removing it, and raises ``OSError`` if it has a reader."""
        descriptor = os.open(generation.path, os.O_RDONLY)
        self._release = weakref.finalize(self, os.close, descriptor)
        lock.flock(descriptor, exclusive=exclusive, wait=not exclusive)
        self._held = os.fstat(descriptor)

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._release()

    def is_for(self, generation: Generation) -> bool:
        """Not by name: a catalogue that was restored or made anew uses the same names again."""
        try:
            return os.path.samestat(self._held, generation.path.stat())
        except OSError:
            return False

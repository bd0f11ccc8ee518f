"""A generation, which is one immutable state of a catalogue: its files, and its readers' lock."""

import os
import shutil
import weakref
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from graphsearch.errors import DamageError
from graphsearch.storage import checksums, databases, lock

DISCARDED = ".old"  # the suffix of a generation's folder while it is being deleted
LOST_RECORDS = "only `graphsearch rollback` or a backup can bring back the source records"


@dataclass(frozen=True)
class Generation:
    """The paths of one generation's files. ``docs/format.md`` says what each contains."""

    path: Path

    @property
    def catalog(self) -> Path:
        """The catalogue's folder, which also has ``corrections.txt`` and ``gosee.txt``."""
        return self.path.parent.parent

    @property
    def manifest(self) -> Path:
        return self.path / "manifest.json"

    @property
    def records(self) -> Path:
        return self.path / "records.sqlite"

    @property
    def placements(self) -> Path:
        return self.path / "placements.sqlite"  # each record's work and expression

    @property
    def store(self) -> Path:
        return self.path / "store"  # the RDF triple store

    @property
    def index(self) -> Path:
        return self.path / "index"

    @property
    def cache(self) -> Path:
        """The folder of files that only speed up the next load."""
        return self.path / "cache"

    @property
    def essentials(self) -> list[Path]:
        """Every part of the generation except the cache."""
        return [self.manifest, self.records, self.placements, self.store, self.index]

    def has_intact_records(self) -> bool:
        """Whether the source records are undamaged, so that a rebuild is possible."""
        try:
            return not checksums.damaged(self.path, [self.records])
        except DamageError:  # the checksums are themselves lost
            return databases.is_consistent(self.records)

    def remove_unless_locked(self) -> None:
        """Delete the generation if no one reads it. Renaming it first hides a partial delete."""
        with suppress(OSError), ReadLock(self, exclusive=True):
            shutil.rmtree(self.path.rename(self.path.with_suffix(DISCARDED)))


class ReadLock:
    """A shared lock that keeps a generation on disk until garbage collection or ``__exit__``."""

    def __init__(self, generation: Generation, *, exclusive: bool = False) -> None:
        """An ``exclusive`` lock is for removing it, and raises ``OSError`` if it has a reader."""
        descriptor = os.open(generation.path, os.O_RDONLY)
        self._release = weakref.finalize(self, os.close, descriptor)
        lock.flock(descriptor, exclusive=exclusive, wait=not exclusive)
        self._stat = os.fstat(descriptor)

    def __enter__(self) -> None:
        pass

    def __exit__(self, *_: object) -> None:
        self._release()

    def is_for(self, generation: Generation) -> bool:
        """Whether this locks that folder, by inode: a restored catalogue reuses the names."""
        try:
            return os.path.samestat(self._stat, generation.path.stat())
        except OSError:
            return False

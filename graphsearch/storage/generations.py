"""Writing the next generation beside the current one, and switching to it in one step."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from graphsearch.errors import CatalogError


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
    def ledger(self) -> Path:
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

    def hold(self) -> IO[bytes]:
        """Keep the generation from being removed while the returned file is open."""
        file = self.manifest.open("rb")
        fcntl.flock(file, fcntl.LOCK_SH)
        return file

    def remove_unless_held(self) -> None:
        try:
            with self.manifest.open("rb") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(self.path)
        except FileNotFoundError:  # never finished, or half removed
            shutil.rmtree(self.path)
        except BlockingIOError:
            pass


class CatalogFolder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._pointer = path / "CURRENT"
        self._generations = path / "generations"

    def current(self) -> Generation | None:
        try:
            return Generation(self._generations / self._pointer.read_text().strip())
        except (FileNotFoundError, NotADirectoryError):
            return None

    def require_current(self) -> Generation:
        if (generation := self.current()) is None:
            raise CatalogError(
                f"there is no catalogue in {self.path}: make one with `graphsearch load`"
            )
        return generation

    @contextmanager
    def next_generation(self) -> Iterator[Generation]:
        """An empty generation, which becomes current if the block ends without an error."""
        with self._lock():
            previous = self.current()
            numbers = [int(p.name) for p in self._generations.iterdir() if p.name.isdecimal()]
            generation = Generation(self._generations / f"{max(numbers, default=0) + 1:06}")
            generation.path.mkdir()
            try:
                yield generation
                self._switch_to(generation)
            finally:
                self._remove_all_but(self.current(), previous)

    @contextmanager
    def _lock(self) -> Iterator[None]:
        try:
            self._generations.mkdir(parents=True, exist_ok=True)
            file = (self.path / "LOCK").open("a+")
        except OSError as error:
            raise CatalogError(f"cannot write to {self.path}: {error.strerror}") from None
        with file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.seek(0)
                raise CatalogError(f"{self.path} is being written by {file.read()}") from None
            file.truncate(0)
            file.write(f"process {os.getpid()}")
            file.flush()
            yield

    def _switch_to(self, generation: Generation) -> None:
        """Everything is on disk before the pointer names it, whenever the power fails."""
        pending = self._pointer.with_suffix(".new")
        pending.write_text(generation.path.name + "\n")
        for path in (*generation.path.rglob("*"), generation.path, self._generations, pending):
            _sync(path)
        pending.replace(self._pointer)
        _sync(self.path)

    def _remove_all_but(self, *kept: Generation | None) -> None:
        for path in self._generations.iterdir():
            if path.name.isdecimal() and Generation(path) not in kept:
                Generation(path).remove_unless_held()


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

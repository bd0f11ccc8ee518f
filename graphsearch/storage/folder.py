"""A catalogue's folder: its generations, and the atomic switch from one to the next.

A generation is one complete, immutable state of the catalogue. It is built as ``000008.new``, and
renamed to ``000008`` when complete. The file ``CURRENT`` names the generation that readers use,
and on a second line the previous one, for a rollback.
"""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from graphsearch.errors import CatalogError, NoCatalogError
from graphsearch.storage import checksums, lock
from graphsearch.storage.generations import DISCARDED, Generation, ReadLock
from graphsearch.storage.manifest import refuse_newer

_UNFINISHED = ".new"
_NUMBER = re.compile("[0-9]{6,12}")


class CatalogFolder:
    """Finds, creates and removes the generations in a catalogue's folder."""

    def __init__(self, path: Path) -> None:
        lock.require_fcntl()
        self.path = path
        self._pointer = path / "CURRENT"
        self._generations = path / "generations"

    def listed_generations(self) -> list[Generation]:
        """Return the generations that ``CURRENT`` names: none if it is missing or damaged."""
        try:
            names = self._pointer.read_text("ascii", "replace").split()
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise CatalogError(f"cannot read {self._pointer}: {error.strerror}") from None
        is_valid = all(map(_NUMBER.fullmatch, names))
        return [Generation(self._generations / name) for name in names] if is_valid else []

    def current(self) -> Generation | None:
        """Return the current generation, or None if there is no catalogue here."""
        return next(iter(self._in_use()), None)

    def require_current(self) -> Generation:
        """Return the current generation, or raise ``CatalogError``."""
        if (generation := self.current()) is None:
            raise NoCatalogError(
                f"there is no catalogue in {self.path}: make one with `graphsearch load`"
            )
        return generation

    @contextmanager
    def read_current(self) -> Iterator[Generation]:
        """Yield the current generation, read-locked so that it is not removed during the block."""
        while True:
            generation = self.require_current()
            with suppress(FileNotFoundError):
                read_lock = ReadLock(generation)
                if read_lock.is_for(generation):
                    break
            if self.current() == generation:  # else a writer replaced it before we locked it
                raise self._missing_error(generation)
        with read_lock:
            yield generation

    def write_lock(
        self, task: str, on_wait: Callable[[str], None] | None = None
    ) -> AbstractContextManager[None]:
        """Create the folder if need be, and take its writer's lock: see ``lock.write_lock``."""
        self._generations.mkdir(parents=True, exist_ok=True)
        return lock.write_lock(self.path, task, on_wait)

    @contextmanager
    def next_generation(self, *, replace_current: bool = False) -> Iterator[Generation]:
        """Yield an empty generation, which becomes current if the block ends without an error.

        The caller holds the writer's lock. A rollback will then lead to the generation that is
        current now; or, with ``replace_current``, to the one that it leads to now.
        """
        in_use = self._in_use()
        for current in in_use[:1]:
            if not current.path.is_dir():
                raise self._missing_error(current)
            refuse_newer(current.manifest)
        previous = in_use[1:2] if replace_current else in_use[:1]
        # Never reuse the number of a killed writer, whose workers may still be writing there.
        number = max((int(path.stem) for path in self._paths()), default=0) + 1
        complete = self._generations / f"{number:06}"
        self._clean()  # first, since what that writer left may have filled the disk
        try:
            (unfinished := complete.with_suffix(_UNFINISHED)).mkdir()
            yield Generation(unfinished)
            checksums.write(unfinished, checksums.compute(unfinished))
            sync_tree(unfinished)
            with self._switch_to(Generation(complete), *previous):
                unfinished.rename(complete)
        finally:
            with suppress(OSError):  # the next writer will clean up
                self._clean()

    def roll_back(self) -> None:
        """Swap the current and the previous generation, so a second rollback undoes the first."""
        self.require_current()
        with self.write_lock("a rollback"):
            current, *before = self._in_use()
            refuse_newer(current.manifest)
            if not before or not (earlier := before[0]).path.is_dir():
                raise CatalogError(f"{self.path} has no earlier state to go back to")
            refuse_newer(earlier.manifest)
            # If the current records are damaged, intact earlier ones suffice for a rebuild.
            needed = earlier.essentials if current.has_intact_records() else [earlier.records]
            for name, fault in checksums.damaged(earlier.path, needed).items():
                raise CatalogError(
                    f"the earlier state is damaged, so it is not used: {name} {fault}"
                )
            self.point_to(earlier, current)

    def point_to(self, *generations: Generation) -> None:
        """Write ``CURRENT`` so that it names these generations."""
        with self._switch_to(*generations):
            pass

    def sweep(self) -> None:
        """Remove the past generations that no reader has locked.

        This needs no writer's lock: a generation that is older than the current one, and not
        named in ``CURRENT``, can never become current again.
        """
        if not (named := self.listed_generations()) or not named[0].path.is_dir():
            return
        for path in self._paths():
            if path.suffix == DISCARDED:
                shutil.rmtree(path, ignore_errors=True)
        for generation in self._complete():
            if generation not in named and int(generation.path.name) < int(named[0].path.name):
                generation.remove_unless_locked()

    @contextmanager
    def _switch_to(self, *generations: Generation) -> Iterator[None]:
        """Replace ``CURRENT`` after the block. It is written first, in case the disk fills."""
        pending = self._pointer.with_suffix(_UNFINISHED)
        pending.write_text("".join(f"{generation.path.name}\n" for generation in generations))
        sync(pending)
        yield
        sync(self._generations)
        pending.replace(self._pointer)
        sync(self.path)

    def _missing_error(self, generation: Generation) -> CatalogError:
        return CatalogError(
            f"the catalogue's current state, {generation.path}, is missing: run `graphsearch "
            f"rollback`, restore a backup, or delete {self._pointer} to use the newest that is left"
        )

    def _clean(self) -> None:
        """Remove what earlier writers left behind. The caller holds the writer's lock."""
        for path in self._paths():
            if path.suffix in (_UNFINISHED, DISCARDED):
                shutil.rmtree(path, ignore_errors=True)
        in_use = self._in_use()
        for generation in self._complete():
            if generation not in in_use:
                generation.remove_unless_locked()

    def _in_use(self) -> list[Generation]:
        """Return the current and previous generations; the two newest, if ``CURRENT`` is lost."""
        return self.listed_generations() or self._complete()[:2]

    def _complete(self) -> list[Generation]:
        """Return the complete generations, newest first."""
        return [Generation(path) for path in self._paths() if not path.suffix]

    def _paths(self) -> list[Path]:
        found = (path for path in self._generations.glob("*") if _NUMBER.fullmatch(path.stem))
        return sorted(found, key=lambda path: -int(path.stem))


def sync_tree(folder: Path) -> None:
    """Flush a folder and everything below it to disk."""
    for path in (*folder.rglob("*"), folder):
        sync(path)


def sync(path: Path) -> None:
    """Flush a file or a folder's entries to disk."""
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

"""A catalogue's folder: writing the next generation beside the current one, and switching to it.

A generation has a plain number for its name only while it is whole. ``CURRENT`` names the one that
is read, and on a second line the one before.
"""

import os
import re
import shutil
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path

from graphsearch.errors import CatalogError
from graphsearch.storage import checksums, lock
from graphsearch.storage.generations import DISCARDED, Generation, ReadLock
from graphsearch.storage.manifest import refuse_newer

_UNFINISHED = ".new"
_NUMBER = re.compile("[0-9]{6,12}")


class CatalogFolder:
    def __init__(self, path: Path) -> None:
        lock.require_fcntl()
        self.path = path
        self._pointer = path / "CURRENT"
        self._generations = path / "generations"

    def named(self) -> list[Generation]:
        """The current generation and the one before. Empty if ``CURRENT`` is lost or damaged."""
        try:
            names = self._pointer.read_text("ascii", "replace").split()
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise CatalogError(f"cannot read {self._pointer}: {error.strerror}") from None
        is_sound = all(map(_NUMBER.fullmatch, names))
        return [Generation(self._generations / name) for name in names] if is_sound else []

    def current(self) -> Generation | None:
        return next(iter(self._in_use()), None)

    def require_current(self) -> Generation:
        if (generation := self.current()) is None:
            raise CatalogError(
                f"there is no catalogue in {self.path}: make one with `graphsearch load`"
            )
        return generation

    @contextmanager
    def read_current(self) -> Iterator[Generation]:
        """The current generation, which stays for as long as the block lasts."""
        while True:
            generation = self.require_current()
            with suppress(FileNotFoundError):
                hold = ReadLock(generation)
                if hold.is_for(generation):
                    break
            if self.current() == generation:  # else it was overtaken before we held it
                raise self._lost(generation)
        with hold:
            yield generation

    def write_lock(
        self, task: str, on_wait: Callable[[str], None] | None = None
    ) -> AbstractContextManager[None]:
        """Create the folder if need be, and take its writer's lock: see ``lock.write_lock``."""
        self._generations.mkdir(parents=True, exist_ok=True)
        return lock.write_lock(self.path, task, on_wait)

    @contextmanager
    def next_generation(self, *, replace_current: bool = False) -> Iterator[Generation]:
        """An empty generation, which becomes current if the block ends without an error.

        The caller holds the writer's lock. A rollback will then lead to the generation that is
        current now; or, with ``replace_current``, to the one that it leads to now.
        """
        in_use = self._in_use()
        for current in in_use[:1]:
            if not current.path.is_dir():
                raise self._lost(current)
            refuse_newer(current.manifest)
        previous = in_use[1:2] if replace_current else in_use[:1]
        # Not a killed writer's number: its workers may live a moment longer.
        number = max((int(path.stem) for path in self._numbered()), default=0) + 1
        whole = self._generations / f"{number:06}"
        self._clean()  # first, since what that writer left may have filled the disk
        try:
            (unfinished := whole.with_suffix(_UNFINISHED)).mkdir()
            yield Generation(unfinished)
            checksums.write(unfinished, checksums.take(unfinished))
            sync_tree(unfinished)
            with self._pointing_to(Generation(whole), *previous):
                unfinished.rename(whole)
        finally:
            with suppress(OSError):  # the next writer will
                self._clean()

    def roll_back(self) -> None:
        """The two generations change places, so doing it again undoes it."""
        self.require_current()
        with self.write_lock("a rollback"):
            current, *before = self._in_use()
            refuse_newer(current.manifest)
            if not before or not (earlier := before[0]).path.is_dir():
                raise CatalogError(f"{self.path} has no earlier state to go back to")
            refuse_newer(earlier.manifest)
            # If its records are the only sound ones, a rebuild can do the rest.
            needed = earlier.essentials if current.has_sound_records() else [earlier.records]
            for name, fault in checksums.damaged(earlier.path, needed).items():
                raise CatalogError(
                    f"the earlier state is damaged, so it is not used: {name} {fault}"
                )
            self.point_to(earlier, current)

    def point_to(self, *generations: Generation) -> None:
        with self._pointing_to(*generations):
            pass

    def sweep(self) -> None:
        """Remove the generations that are past and unread. This needs no lock.

        One that is not named, and older than the current one, can never become current again.
        """
        if not (named := self.named()) or not named[0].path.is_dir():
            return
        for path in self._numbered():
            if path.suffix == DISCARDED:
                shutil.rmtree(path, ignore_errors=True)
        for generation in self._whole():
            if generation not in named and int(generation.path.name) < int(named[0].path.name):
                generation.remove_unless_held()

    @contextmanager
    def _pointing_to(self, *generations: Generation) -> Iterator[None]:
        """All that needs room is done before the block, and all is on disk before the switch."""
        pending = self._pointer.with_suffix(_UNFINISHED)
        pending.write_text("".join(f"{generation.path.name}\n" for generation in generations))
        sync(pending)
        yield
        sync(self._generations)
        pending.replace(self._pointer)
        sync(self.path)

    def _lost(self, generation: Generation) -> CatalogError:
        return CatalogError(
            f"the catalogue's current state, {generation.path}, is missing: run `graphsearch "
            f"rollback`, restore a backup, or delete {self._pointer} to use the newest that is left"
        )

    def _clean(self) -> None:
        for path in self._numbered():
            if path.suffix in (_UNFINISHED, DISCARDED):
                shutil.rmtree(path, ignore_errors=True)
        in_use = self._in_use()
        for generation in self._whole():
            if generation not in in_use:
                generation.remove_unless_held()

    def _in_use(self) -> list[Generation]:
        """Without a pointer, the newest: its loss must not make the catalogue look empty."""
        return self.named() or self._whole()[:2]

    def _whole(self) -> list[Generation]:
        """The newest first."""
        return [Generation(path) for path in self._numbered() if not path.suffix]

    def _numbered(self) -> list[Path]:
        found = (path for path in self._generations.glob("*") if _NUMBER.fullmatch(path.stem))
        return sorted(found, key=lambda path: -int(path.stem))


def sync_tree(folder: Path) -> None:
    for path in (*folder.rglob("*"), folder):
        sync(path)


def sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)

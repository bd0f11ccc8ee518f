"""A catalogue's folder: writing the next generation beside the current one, and switching to it.

A generation has a plain number for its name only while it is whole. ``CURRENT`` names the one that
is read, and on a second line the one before.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from graphsearch.errors import CatalogError
from graphsearch.storage import checksums, lock
from graphsearch.storage.generations import DISCARDED, Generation
from graphsearch.storage.manifest import refuse_newer

_UNFINISHED = ".new"


class CatalogFolder:
    def __init__(self, path: Path) -> None:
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
        found = [Generation(self._generations / name) for name in names]
        is_sound = found and all(map(str.isdecimal, names)) and found[0].path.is_dir()
        return found if is_sound else []

    def current(self) -> Generation | None:
        return next(iter(self._in_use()), None)

    def require_current(self) -> Generation:
        if (generation := self.current()) is None:
            raise CatalogError(
                f"there is no catalogue in {self.path}: make one with `graphsearch load`"
            )
        return generation

    @contextmanager
    def next_generation(self, task: str) -> Iterator[Generation]:
        """An empty generation, which becomes current if the block ends without an error."""
        self._generations.mkdir(parents=True, exist_ok=True)
        with self._writing(task):
            before = self._in_use()[:1]
            number = max((int(path.stem) for path in self._numbered()), default=0) + 1
            whole = self._generations / f"{number:06}"
            unfinished = whole.with_suffix(_UNFINISHED)
            unfinished.mkdir()
            yield Generation(unfinished)
            checksums.write(unfinished, checksums.take(unfinished))
            sync_tree(unfinished)
            self.point_to(Generation(unfinished.rename(whole)), *before)

    def roll_back(self) -> None:
        """The two generations change places, so doing it again undoes it."""
        self.require_current()
        with self._writing("a rollback"):
            current, *before = self._in_use()
            if not before or not before[0].path.is_dir():
                raise CatalogError(f"{self.path} has no earlier state to go back to")
            refuse_newer(before[0].manifest)
            for name, fault in checksums.damaged(before[0].path, before[0].essentials).items():
                raise CatalogError(
                    f"the earlier state is damaged, so it is not used: {name} {fault}"
                )
            self.point_to(before[0], current)

    def point_to(self, *generations: Generation) -> None:
        """All that the pointer names is on disk before it does, whenever the power fails."""
        pending = self._pointer.with_suffix(_UNFINISHED)
        pending.write_text("".join(f"{generation.path.name}\n" for generation in generations))
        sync(pending)
        sync(self._generations)
        pending.replace(self._pointer)
        sync(self.path)

    def sweep(self) -> None:
        """Remove the generations that are past and unread. This needs no lock.

        One that is not named, and older than one that is, can never become current again.
        """
        named = self.named()
        newest = max((int(generation.path.name) for generation in named), default=0)
        for generation in self._whole():
            if generation not in named and int(generation.path.name) < newest:
                generation.remove_unless_held()

    @contextmanager
    def _writing(self, task: str) -> Iterator[None]:
        with lock.writing(self.path, task):
            if current := self.current():
                refuse_newer(current.manifest)
            self._clean()  # first, since what a killed writer left may have filled the disk
            try:
                yield
            finally:
                with suppress(OSError):  # the next writer will
                    self._clean()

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
        found = (path for path in self._generations.glob("*") if path.stem.isdecimal())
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

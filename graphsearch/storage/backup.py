"""Backs up a catalogue's current generation (version) to a folder that is itself a catalogue."""

import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from graphsearch.errors import CatalogError, RequestError
from graphsearch.storage import checksums
from graphsearch.storage.folder import CatalogFolder, sync, sync_tree
from graphsearch.storage.generations import Generation
from graphsearch.storage.manifest import refuse_newer


def back_up(folder: CatalogFolder, target: Path, local_files: Iterable[str]) -> None:
    """Copy the current generation and ``local_files``, such as the corrections, to ``target``.

    It may run during a load. The target appears only once the copy is complete and verified.
    """
    folder.require_current()
    if target.resolve().is_relative_to(folder.path.resolve()):
        raise RequestError(f"a backup must lie outside the catalogue, and {target} is inside it")
    try:
        if target.exists() and (not target.is_dir() or any(target.iterdir())):
            raise RequestError(f"{target} already exists: name a new or empty folder")
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(".unfinished", f"{target.name}.", target.parent)
        with scratch, folder.read_current() as generation:
            refuse_newer(generation.manifest)
            copy = Path(scratch.name, "catalog")
            copied = _copy(generation, copy / generation.path.relative_to(folder.path))
            for name in local_files:
                if (folder.path / name).exists():
                    shutil.copy(folder.path / name, copy)
            CatalogFolder(copy).point_to(copied)
            sync_tree(copy)
            copy.replace(target)
        sync(target.parent)
    except OSError as error:
        raise CatalogError(f"no backup was made in {target}: {error.strerror or error}") from None


def _copy(generation: Generation, folder: Path) -> Generation:
    """Copy and verify a generation's files, except the cache, which can be rebuilt."""
    sums = {
        name: expected
        for name, expected in checksums.read(generation.path).items()
        if not (generation.path / name).is_relative_to(generation.cache)
    }
    for name, expected in sums.items():
        source, copy = generation.path / name, folder / name
        copy.parent.mkdir(parents=True, exist_ok=True)
        if not source.exists() or checksums.checksum(shutil.copyfile(source, copy)) != expected:
            raise CatalogError(f"no backup was made: {source} is damaged; see `graphsearch check`")
    checksums.write(folder, sums)
    return Generation(folder)

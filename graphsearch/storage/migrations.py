"""Brings a catalogue of an earlier format version to the current one.

A migration is a rebuild from the source records and the IRI assignments, which every version keeps
in ``records.sqlite``. Its result replaces the current generation (the catalogue's built files) in
one step, so a kill leaves the old one whole. The generation before that stays for ``rollback``.
"""

import logging
import shlex
import sqlite3
from collections.abc import Callable
from contextlib import suppress

from graphsearch.errors import CatalogError, DamageError, GraphsearchError, MigrationNeededError
from graphsearch.model.progress import Progress
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import Generation
from graphsearch.storage.iri_store import IriStore
from graphsearch.storage.manifest import FORMAT_VERSION, read_format_version

Rebuild = Callable[[Generation, Progress], list[str]]
"""Fills an empty generation from the current one's records, and returns warnings."""

_log = logging.getLogger(__name__)


def outdated_version(folder: CatalogFolder) -> int | None:
    """The catalogue's format version if it is an earlier one, else None."""
    if (generation := folder.current()) is None:
        return None
    version = FORMAT_VERSION  # if both files are damaged, opening the catalogue reports it
    try:
        version = read_format_version(generation.manifest)
    except DamageError:
        with suppress(DamageError):
            version = IriStore(generation.records).format_version()
    return version if version < FORMAT_VERSION else None


def migrate(folder: CatalogFolder, rebuild: Rebuild, progress: Progress) -> bool:
    """Migrate the catalogue if it needs it, and return whether this call did.

    It waits for any other writer, since that may be another process doing the same migration.
    """
    if (version := outdated_version(folder)) is None:
        return False
    change = f"from format version {version} to {FORMAT_VERSION}"
    try:
        with folder.write_lock("a migration", on_wait=progress.stage):
            if outdated_version(folder) is None:
                return False
            _log.warning("Migrating %s %s, which takes as long as a rebuild.", folder.path, change)
            with folder.next_generation(replace_current=True) as generation:
                warnings = rebuild(generation, progress)
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        command = f"graphsearch migrate --catalog {shlex.quote(str(folder.path))}"
        raise MigrationNeededError(
            f"the catalogue must be migrated {change}, but its folder cannot be written to "
            f"({cause}): run `{command}` as a user who can write there, or on a writable copy"
        ) from None
    except GraphsearchError as error:
        raise CatalogError(f"the catalogue cannot be migrated {change}: {error}") from None
    for warning in warnings:
        _log.warning("warning: %s", warning)
    return True

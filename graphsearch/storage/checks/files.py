"""Checks a catalogue's files: generated ones by checksum, hand-edited ones for mistakes."""

from collections.abc import Iterator
from typing import Literal

from graphsearch.errors import DamageError, SourceError
from graphsearch.grouping import corrections
from graphsearch.keyword.query import gosee
from graphsearch.loaders.systems import Systems
from graphsearch.model import Finding
from graphsearch.storage import checksums
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import LOST_RECORDS, Generation
from graphsearch.storage.snapshot import Snapshot

_EXAMPLES = 10
_REBUILD = "`graphsearch rebuild` repairs this"


def finding(severity: Literal["error", "warning"], message: str) -> Finding:
    """Return a finding that has a message and no examples."""
    return Finding(severity=severity, message=message, count=1, examples=[])


def damaged_files(folder: CatalogFolder, generation: Generation) -> Iterator[Finding]:
    """Yield the missing or changed files of a catalogue version, with how to repair them."""
    if not folder.listed_generations():
        message = f"CURRENT is missing or damaged, so the newest generation is read; {_REBUILD}"
        yield finding("warning", message)
    try:
        faults = checksums.damaged(generation.path)
    except DamageError as error:
        yield finding("error", f"{error.cause}; {_REBUILD}")
        return
    if not generation.cache.exists():  # it may be deleted, and left out of copies
        faults = {name: fault for name, fault in faults.items() if not name.startswith("cache/")}
    if faults:
        remedy = LOST_RECORDS if generation.records.name in faults else _REBUILD
        yield Finding(
            severity="error",
            message=f"{generation.path} is damaged; {remedy}",
            count=len(faults),
            examples=[f"{name} {fault}" for name, fault in faults.items()][:_EXAMPLES],
        )


def local_file_mistakes(snapshot: Snapshot) -> Iterator[Finding]:
    """Yield the mistakes in the library's own files. An error is one that would stop a load."""
    folder = snapshot.generation.catalog
    warnings = gosee.check(folder)
    try:
        corrections.read_corrections(folder, warnings.append)
        Systems.load(folder)
    except SourceError as error:
        yield finding("error", str(error))
    yield from (finding("warning", warning) for warning in warnings)

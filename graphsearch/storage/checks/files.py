"""Finding damaged files, and saying what mends them."""

from collections.abc import Iterator

from graphsearch.errors import DamageError
from graphsearch.model import Finding
from graphsearch.storage import checksums
from graphsearch.storage.checks import finding
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import LOST_RECORDS, Generation

_EXAMPLES = 10
_REBUILD = "`graphsearch rebuild` mends this"


def findings(folder: CatalogFolder, generation: Generation) -> Iterator[Finding]:
    if not folder.named():
        message = f"CURRENT is missing or damaged, so the newest generation is read; {_REBUILD}"
        yield finding.warning(message)
    try:
        faults = checksums.damaged(generation.path)
    except DamageError as error:
        yield finding.error(f"{error.cause}; {_REBUILD}")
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

"""Mistakes in the files that the library writes itself."""

from collections.abc import Iterator

from graphsearch.errors import SourceError
from graphsearch.keyword import gosee
from graphsearch.loaders.grouping import corrections
from graphsearch.loaders.tables import read_text
from graphsearch.results import Finding
from graphsearch.snapshot import Snapshot


def findings(snapshot: Snapshot) -> Iterator[Finding]:
    """A fault in the corrections is an error, since it stops the next load."""
    folder = snapshot.generation.catalog
    warnings = gosee.faults(folder)
    if (path := folder / corrections.FILE_NAME).exists():
        try:
            corrections.parse(read_text(path, tell=warnings.append))
        except SourceError as error:
            yield Finding(severity="error", message=str(error), count=1, examples=[])
    for warning in warnings:
        yield Finding(severity="warning", message=warning, count=1, examples=[])

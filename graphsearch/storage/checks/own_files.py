"""Mistakes in the files that the library writes itself."""

from collections.abc import Iterator

from graphsearch.errors import SourceError
from graphsearch.grouping import corrections
from graphsearch.keyword.query import gosee
from graphsearch.model import Finding
from graphsearch.storage.checks import finding
from graphsearch.storage.snapshot import Snapshot


def findings(snapshot: Snapshot) -> Iterator[Finding]:
    """A fault in the corrections is an error, since it stops the next load."""
    folder = snapshot.generation.catalog
    warnings = gosee.faults(folder)
    try:
        corrections.of_catalog(folder, warnings.append)
    except SourceError as error:
        yield finding.error(str(error))
    yield from map(finding.warning, warnings)

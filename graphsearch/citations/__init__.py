"""Citations: which edition stands for a unit, and the formats that it is written in."""

from collections.abc import Iterable

from graphsearch.citations import bibtex, ris, spreadsheet
from graphsearch.errors import RequestError
from graphsearch.model.citations import Reference

_WRITERS = {"ris": ris.write, "bibtex": bibtex.write, "csv": spreadsheet.write}


def write(references: Iterable[Reference], format: str) -> str:
    """A work and the edition that stands for it make one entry."""
    if format not in _WRITERS:
        raise RequestError(f"format must be one of: {', '.join(_WRITERS)}")
    return _WRITERS[format](list(dict.fromkeys(references)))

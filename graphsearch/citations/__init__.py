"""Exports citations: ``from_graph`` builds references, and ``write`` formats them."""

from collections.abc import Iterable

from graphsearch.citations import bibtex, ris, spreadsheet
from graphsearch.errors import RequestError
from graphsearch.model.citations import Reference

_WRITERS = {"ris": ris.write, "bibtex": bibtex.write, "csv": spreadsheet.write}


def write(references: Iterable[Reference], format: str) -> str:
    """Return the references as RIS, BibTeX or CSV. References to one edition make one entry."""
    if format not in _WRITERS:
        raise RequestError(f"format must be one of: {', '.join(_WRITERS)}")
    return _WRITERS[format](list(dict.fromkeys(references)))

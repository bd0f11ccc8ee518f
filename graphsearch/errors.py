"""The faults that a user can cause or mend. Each message names the cause."""


class GraphsearchError(Exception):
    """The base of every error that is meant to be shown without a traceback."""


class RequestError(GraphsearchError, ValueError):
    """A parameter, filter or query cannot be used."""


class NotFoundError(GraphsearchError, LookupError):
    """The catalogue holds no such entity or record."""


class SourceError(GraphsearchError):
    """A file given to be read cannot be read."""


class CatalogError(GraphsearchError):
    """The catalogue is missing, locked, damaged or of an unknown format."""


class DamageError(CatalogError):
    """One of the catalogue's files is missing, or not what was written."""

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"the catalogue is damaged, and needs `graphsearch check`: {self.cause}"


class UnpublishedError(CatalogError):
    """The external store does not yet hold the catalogue's current state."""


class LimitError(RequestError):
    """A SPARQL query is past one of the stated limits. No part of its answer is given."""


class FormatError(RequestError):
    """A SPARQL query's answer cannot be written in the format that was asked for."""


class BusyError(GraphsearchError):
    """Too many SPARQL queries are running. The same query may succeed later."""

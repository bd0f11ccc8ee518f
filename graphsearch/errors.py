"""The errors that a user can cause or correct. Each message names the cause."""


class GraphsearchError(Exception):
    """The base of every error that is meant to be shown without a traceback."""

    public_message = ""
    """If set, the site says this instead of the message, which may have a server's path or URL."""


class RequestError(GraphsearchError, ValueError):
    """A parameter, filter or query cannot be used."""


class NotFoundError(GraphsearchError, LookupError):
    """The catalogue has no such entity or record."""


class SourceError(GraphsearchError):
    """An input file, or another source of data, cannot be read."""

    public_message = "a file on the server cannot be read; the server's log has the cause"


class CatalogError(GraphsearchError):
    """The catalogue is missing, locked, damaged or of an unknown format, or its store failed."""

    public_message = "the catalogue cannot be read at the moment; the server's log has the cause"


class NoCatalogError(CatalogError):
    """The folder contains no catalogue."""

    public_message = "there is no catalogue here yet"


class MigrationNeededError(CatalogError):
    """The catalogue has an earlier format version, and this process cannot write to migrate it."""

    public_message = "the catalogue's administrator must first run graphsearch migrate"


class DamageError(CatalogError):
    """One of the catalogue's files is missing, or not what was written."""

    public_message = "the catalogue is damaged, and its administrator must run graphsearch check"

    def __init__(self, cause: str) -> None:
        super().__init__(cause)
        self.cause = cause

    def __str__(self) -> str:
        return f"the catalogue is damaged, and needs `graphsearch check`: {self.cause}"


class UnpublishedError(CatalogError):
    """The external store does not yet have the catalogue's current state."""


class LimitError(RequestError):
    """A SPARQL query exceeds one of the stated limits. No partial answer is given."""


class FormatError(RequestError):
    """A SPARQL query's answer cannot be written in the requested format."""


class BusyError(GraphsearchError):
    """Too many SPARQL queries are running. The same query may succeed later."""

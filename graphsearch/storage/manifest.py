"""Reads and writes ``manifest.json``, which describes a generation (a catalogue version)."""

from contextlib import suppress
from pathlib import Path
from typing import Self, TypeVar

import msgspec

from graphsearch.errors import CatalogError, DamageError

FORMAT_VERSION = 2

T = TypeVar("T")


class Manifest(msgspec.Struct, frozen=True):
    """The manifest of the current format version."""

    format_version: int
    created: str  # an ISO 8601 time
    base_iri: str
    records: int  # the number of MARC records and RDF sources
    triples: int
    collections: list[str]
    digest: str
    """A hash of the graph, which names this state of the catalogue in an external store."""
    made_by: str
    """A hash of the code and data that built the generation. No other may reuse its cache."""
    rdf_sources: list[str] = msgspec.field(default_factory=list)  # the names of loaded RDF

    @classmethod
    def read(cls, path: Path) -> Self:
        """Read a manifest. Raises ``CatalogError`` if it has any other format version."""
        if (version := read_format_version(path)) < FORMAT_VERSION:
            raise CatalogError(f"the catalogue has format version {version}: migrate it first")
        return _decode(path, cls)

    def write(self, path: Path) -> None:
        path.write_bytes(msgspec.json.format(msgspec.json.encode(self)) + b"\n")


class _AnyManifest(msgspec.Struct):
    format_version: int


def read_format_version(manifest: Path) -> int:
    """The version that a manifest states. Raises ``CatalogError`` if it is newer than ours."""
    return require_known(_decode(manifest, _AnyManifest).format_version)


def require_known(version: int) -> int:
    """Return the format version, or raise ``CatalogError`` if it is newer than ours."""
    if version > FORMAT_VERSION:
        raise CatalogError(
            f"the catalogue has format version {version}, and this graphsearch reads "
            f"up to {FORMAT_VERSION}: upgrade graphsearch"
        )
    return version


def refuse_newer(manifest: Path) -> None:
    """Raise ``CatalogError`` for a newer format. A damaged manifest passes, to be repaired."""
    with suppress(DamageError):
        read_format_version(manifest)


def _decode(path: Path, structure: type[T]) -> T:
    try:
        return msgspec.json.decode(path.read_bytes(), type=structure)
    except (OSError, msgspec.DecodeError) as error:
        raise DamageError(f"cannot read {path}: {error}") from None

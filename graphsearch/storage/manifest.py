"""What a generation says of itself."""

from contextlib import suppress
from pathlib import Path
from typing import Self

import msgspec

from graphsearch.errors import CatalogError, DamageError

FORMAT_VERSION = 1


def require_known(version: int) -> None:
    if version > FORMAT_VERSION:
        raise CatalogError(
            f"the catalogue has format version {version}, and this graphsearch reads "
            f"up to {FORMAT_VERSION}: upgrade graphsearch"
        )


class _Version(msgspec.Struct):
    format_version: int


class Manifest(msgspec.Struct, frozen=True):
    format_version: int
    created: str
    base_iri: str
    records: int
    triples: int
    collections: list[str]
    digest: str
    """Of the graph: it names this state of the catalogue in an external store."""
    made_by: str
    """The fingerprint of the program that described the records."""
    rdf_sources: list[str] = msgspec.field(default_factory=list)

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            content = path.read_bytes()
            require_known(msgspec.json.decode(content, type=_Version).format_version)
            return msgspec.json.decode(content, type=cls)
        except (OSError, msgspec.DecodeError) as error:
            raise DamageError(f"cannot read {path}: {error}") from None

    def write(self, path: Path) -> None:
        path.write_bytes(msgspec.json.format(msgspec.json.encode(self)) + b"\n")


def refuse_newer(manifest: Path) -> None:
    """Before anything else is read: all else may have changed. A damaged one is let pass."""
    with suppress(DamageError):
        Manifest.read(manifest)

"""Gathers what a new generation is built from, and decides what it may reuse of the previous one.

A generation is one immutable version of the catalogue. Damaged files are never reused.
"""

from dataclasses import dataclass, field
from pathlib import Path

from graphsearch import resources
from graphsearch.errors import CatalogError, DamageError
from graphsearch.grouping import corrections
from graphsearch.grouping.corrections import Correction
from graphsearch.grouping.iris import IriAssignments
from graphsearch.loaders.systems import Systems
from graphsearch.ontology.iris import DEFAULT_BASE
from graphsearch.storage import checksums
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import LOST_RECORDS, Generation
from graphsearch.storage.iri_store import IriStore
from graphsearch.storage.manifest import FORMAT_VERSION, Manifest


@dataclass
class BuildInputs:
    """Everything that a generation is built from, apart from the changes to its records."""

    corrections: list[Correction]
    systems: Systems
    base_iri: str
    previous_records: Path | None = None  # the record store to start from
    iris: IriAssignments = field(default_factory=IriAssignments)  # those of the previous load
    reusable: Generation | None = None  # the previous one, if its derived files can be updated
    outdated: Generation | None = None  # the previous one, if it has an earlier format version
    warnings: list[str] = field(default_factory=list)

    @property
    def made_by(self) -> str:
        """A hash of the code and data that a description depends on, besides its record."""
        return resources.fingerprint() + self.systems.digest


def read_inputs(folder: CatalogFolder, base_iri: str | None, *, reuse: bool) -> BuildInputs:
    """Read the inputs from a catalogue. Without ``reuse``, only its records and IRIs are kept."""
    manual_corrections, previous = corrections.read_corrections(folder.path), folder.current()
    systems = Systems.load(folder.path)
    if previous is None:
        return BuildInputs(manual_corrections, systems, base_iri or DEFAULT_BASE)
    if not previous.has_intact_records():
        raise CatalogError(f"{previous.records} is damaged, so nothing was changed: {LOST_RECORDS}")
    previous_base, iris = IriStore(previous.records).read()
    inputs = BuildInputs(
        manual_corrections, systems, base_iri or previous_base, previous.records, iris
    )
    if IriStore(previous.records).format_version() < FORMAT_VERSION:
        inputs.outdated = previous
        return inputs
    try:
        checksums.read(previous.path)  # raises if the checksums are damaged
        is_same_program = Manifest.read(previous.manifest).made_by == inputs.made_by
        is_compatible = is_same_program and inputs.base_iri == previous_base
        if reuse and is_compatible and previous.cache.exists():
            reused = [previous.manifest, previous.cache, previous.placements, previous.store]
            for name, fault in checksums.damaged(previous.path, reused).items():
                raise DamageError(f"{previous.path / name} {fault}")
            inputs.reusable = previous
    except DamageError as error:
        inputs.warnings.append(f"{error.cause}, so everything was rebuilt from the source records")
    return inputs

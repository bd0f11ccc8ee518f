"""What a new generation may take from the one before. Damage is never handed on."""

from dataclasses import dataclass, field
from typing import Self

from graphsearch import resources
from graphsearch.errors import CatalogError, DamageError
from graphsearch.grouping.iris import IriAssignments
from graphsearch.ontology.iris import DEFAULT_BASE
from graphsearch.storage import checksums
from graphsearch.storage.generations import LOST_RECORDS, Generation
from graphsearch.storage.iri_store import IriStore
from graphsearch.storage.manifest import FORMAT_VERSION, Manifest


@dataclass(frozen=True)
class InheritedState:
    base_iri: str
    identities: IriAssignments = field(default_factory=IriAssignments)
    reusable: Generation | None = None
    """One whose cache, ledger and store are sound, and were made as they would be made now."""
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, previous: Generation | None, base_iri: str | None, *, anew: bool) -> Self:
        if previous is None:
            return cls(base_iri or DEFAULT_BASE)
        if not previous.has_sound_records():
            raise CatalogError(
                f"{previous.records} is damaged, so nothing was changed: {LOST_RECORDS}"
            )
        former_base, identities = IriStore(previous.records).read()
        base_iri = base_iri or former_base
        try:
            if IriStore(previous.records).format_version() < FORMAT_VERSION:
                return cls(base_iri, identities)
            checksums.read(previous.path)  # without them, the records could not be verified
            made_by = Manifest.read(previous.manifest).made_by
            is_alike = (former_base, made_by) == (base_iri, resources.fingerprint())
            if anew or not is_alike or not previous.cache.exists():
                return cls(base_iri, identities)
            reused = [previous.manifest, previous.cache, previous.placements, previous.store]
            for name, fault in checksums.damaged(previous.path, reused).items():
                raise DamageError(f"{previous.path / name} {fault}")
        except DamageError as error:
            warning = f"{error.cause}, so everything was made anew from the kept records"
            return cls(base_iri, identities, warnings=[warning])
        return cls(base_iri, identities, previous)

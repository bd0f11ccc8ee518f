"""What a new generation may take from the one before. Damage is never handed on."""

from dataclasses import dataclass, field
from typing import Self

from graphsearch import resources
from graphsearch.errors import CatalogError, DamageError
from graphsearch.grouping.iris import DEFAULT_BASE, Identities
from graphsearch.storage import checksums
from graphsearch.storage.generations import Generation
from graphsearch.storage.lineage import Lineage
from graphsearch.storage.manifest import Manifest

LOST_RECORDS = "only `graphsearch rollback` or a backup can bring back the kept records"


@dataclass(frozen=True)
class Inheritance:
    base_iri: str
    identities: Identities = field(default_factory=Identities)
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
        former_base, identities = Lineage(previous.records).read()
        base_iri = base_iri or former_base
        try:
            checksums.read(previous.path)  # without them, the records could not be verified
            made_by = Manifest.read(previous.manifest).made_by
            is_alike = (former_base, made_by) == (base_iri, resources.fingerprint())
            if anew or not is_alike or not previous.cache.exists():
                return cls(base_iri, identities)
            reused = [previous.manifest, previous.cache, previous.ledger, previous.store]
            for name, fault in checksums.damaged(previous.path, reused).items():
                raise DamageError(f"{previous.path / name} {fault}")
        except DamageError as error:
            warning = f"{error.cause}, so everything was made anew from the kept records"
            return cls(base_iri, identities, warnings=[warning])
        return cls(base_iri, identities, previous)

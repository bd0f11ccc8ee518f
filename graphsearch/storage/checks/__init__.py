"""Runs ``graphsearch check`` on a catalogue's current generation (version on disk)."""

from collections.abc import Callable, Iterable, Iterator

from graphsearch.errors import CatalogError, DamageError
from graphsearch.model import Check, CheckReport, Finding
from graphsearch.model.progress import Progress
from graphsearch.storage.checks import conformance
from graphsearch.storage.checks.files import damaged_files, finding, local_file_mistakes
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.migrations import outdated_version
from graphsearch.storage.snapshot import Snapshot


def _triple_count(snapshot: Snapshot) -> Iterator[Finding]:
    ((stored,),) = snapshot.store.select("SELECT (COUNT(*) AS ?n) { ?s ?p ?o }")
    if int(stored) != (written := snapshot.manifest.triples):
        message = f"the store has {int(stored):,} triples, but {written:,} were written"
        yield finding("error", message)


CHECKS: list[tuple[str, str, Callable[[Snapshot], Iterable[Finding]]]] = [
    ("lists", "the library's own files can be read", local_file_mistakes),
    ("triples", "the store holds as many triples as were written", _triple_count),
    ("shapes", "the graph conforms to the SHACL shapes", conformance.findings),
]
"""The name, description and function of each check on the open catalogue. Add new ones here."""


def check(folder: CatalogFolder, migrate: Callable[[], object], progress: Progress) -> CheckReport:
    """Run every check on the current generation, after migrating it if it needs that.

    The generation is opened anew: what a running program has open says nothing of the disk.
    """
    migration_error = None
    try:
        migrate()
    except CatalogError as error:
        if outdated_version(folder) is None:
            raise
        migration_error = DamageError(str(error))
    with folder.read_current() as generation:
        progress.stage("Checking files")
        faults = list(damaged_files(folder, generation))
        checks = [Check(name="files", description="each is as it was written", findings=faults)]
        opens = Check(name="opens", description="the manifest, index and store open", findings=[])
        checks.append(opens)
        try:
            if migration_error:
                raise migration_error
            snapshot = Snapshot(generation)
        except DamageError as error:
            opens["findings"].append(finding("error", error.cause))
        else:
            for name, description, find in CHECKS:
                progress.stage(f"Checking {name}")
                found = _run(find, snapshot)
                checks.append(Check(name=name, description=description, findings=found))
    severities = {each["severity"] for one in checks for each in one["findings"]}
    return CheckReport(ok="error" not in severities, checks=checks)


def _run(find: Callable[[Snapshot], Iterable[Finding]], snapshot: Snapshot) -> list[Finding]:
    try:
        return list(find(snapshot))
    except (CatalogError, OSError, RuntimeError) as error:  # the last is Oxigraph's, for damage
        return [finding("error", f"the catalogue cannot be read: {error}")]

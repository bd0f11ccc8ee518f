"""The operations that write to a catalogue."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from graphsearch.errors import CatalogError, NotFoundError, RequestError, SourceError
from graphsearch.grouping import corrections
from graphsearch.ingest.intake import Intake
from graphsearch.ingest.pipeline import BuildInputs, build_generation
from graphsearch.ingest.reuse import InheritedState
from graphsearch.loaders import oai, sources
from graphsearch.loaders.record import RecordKey
from graphsearch.model import LoadReport
from graphsearch.model.progress import Progress
from graphsearch.ontology import iris
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import Generation
from graphsearch.storage.record_store import RecordStore


def load(
    folder: CatalogFolder,
    names: list[str],
    collection: str,
    strict: bool,
    progress: Progress,
    scheduler: str | None = None,
    base_iri: str | None = None,
) -> LoadReport:
    if not names:
        raise RequestError("name at least one file to load")
    _check_collection(collection)
    sizes = [sources.size(name, folder.path) for name in names]
    with _editing(folder, "a load", progress, base_iri, scheduler=scheduler) as (kept, warnings):
        progress.stage("Reading", None if None in sizes else sum(filter(None, sizes)))
        intake = Intake(kept, collection, strict=strict)
        for name in names:
            for finding in sources.read(name, progress.advance, folder.path):
                intake.take(finding)
        report = intake.report()
        is_quiet_harvest = not report["read"] and all(map(oai.is_address, names))
        if not intake.understood and not is_quiet_harvest:
            cause = report["warnings"][0] if report["warnings"] else f"there is none in {names[0]}"
            raise SourceError(f"no record could be loaded: {cause}")
    report["warnings"] += warnings
    return report


def delete(
    folder: CatalogFolder, numbers: list[str], collection: str | None, progress: Progress
) -> LoadReport:
    if not numbers:
        raise RequestError("name at least one record to delete")
    if collection is not None:
        _check_collection(collection)
    folder.require_current()
    with _editing(folder, "a deletion", progress) as (kept, warnings):
        named = {name: _documents(kept, name, collection) for name in numbers}
        documents = {document for found in named.values() for document in found}
        keys = {_only_record(kept, name.strip(), collection) for name in named if not named[name]}
        for key in keys:
            kept.remove(key)
        for document in documents:
            kept.remove_document(*document)
    count = len(keys) + len(documents)
    return LoadReport(read=count, added=0, replaced=0, deleted=count, skipped=0, warnings=warnings)


def _check_collection(collection: str) -> None:
    if not collection.strip() or not collection.isprintable():
        raise RequestError(f"a collection needs a printable name, not {collection!r}")


def _documents(kept: RecordStore, name: str, collection: str | None) -> list[tuple[str, str]]:
    """The RDF sources that were loaded as ``name``; else the one whose name ends so."""
    keys = [key for key in kept.document_keys() if collection in (None, key[1])]
    if (
        not keys
        or not name.strip()
        or not name.isprintable()
        or kept.keys_with_number(name.strip())
    ):
        return []
    whole = sources.document_name(name)
    # Not by folder: a slip such as "." would empty the catalogue.
    within = () if Path(whole).is_dir() else (whole + "/",)
    found = [key for key in keys if key[0] in (name, whole) or key[0].startswith(within)]
    by_ending = [] if found else [key for key in keys if key[0].endswith("/" + name)]
    if len(by_ending) > 1 or len({its_collection for _, its_collection in found}) > 1:
        choices = ", ".join(f"{source} in {its}" for source, its in found or by_ending)
        raise RequestError(
            f"{name!r} names several RDF sources: {choices}. Name the collection, "
            "or write the name as it is shown here; nothing was deleted"
        )
    return found or by_ending


def _only_record(kept: RecordStore, name: str, collection: str | None) -> RecordKey:
    """``name`` is a 001, which may have its 003 before it as in a 035: ``(OCoLC)123``."""
    keys = kept.keys_with_number(name.encode(errors="replace").decode())
    if not keys and name.isprintable() and (qualified := re.fullmatch(r"\((.*?)\)(.+)", name)):
        keys = [
            key for key in kept.keys_with_number(qualified[2]) if key.organization == qualified[1]
        ]
    keys = [key for key in keys if collection in (None, key.collection)]
    if not keys:
        where = "" if collection is None else f" in the collection {collection!r}"
        raise NotFoundError(f"there is no record {name!r}{where}; nothing was deleted")
    if len(keys) > 1:
        choices = ", ".join(f"({k.organization}){k.number} in {k.collection}" for k in keys)
        raise RequestError(
            f"{name!r} is the number of {len(keys)} records: {choices}. Name the collection, "
            "or write the number as it is shown here; nothing was deleted"
        )
    return keys[0]


def rebuild(folder: CatalogFolder, base_iri: str | None, progress: Progress) -> list[str]:
    folder.require_current()
    with _editing(folder, "a rebuild", progress, base_iri, anew=True) as (_, warnings):
        return warnings


@contextmanager
def _editing(
    folder: CatalogFolder,
    task: str,
    progress: Progress,
    base_iri: str | None = None,
    *,
    anew: bool = False,
    scheduler: str | None = None,
) -> Iterator[tuple[RecordStore, list[str]]]:
    """A copy of the kept records, and a list for warnings.

    When the block ends, the catalogue is made anew from the copy, and the list is filled.
    """
    base_iri = base_iri and iris.checked_base(base_iri)
    with (
        _reporting(folder),
        folder.write_lock(task),
        folder.next_generation() as generation,
        _building(folder, generation, progress, base_iri, anew, scheduler) as edited,
    ):
        yield edited


@contextmanager
def _building(
    folder: CatalogFolder,
    generation: Generation,
    progress: Progress,
    base_iri: str | None = None,
    anew: bool = True,
    scheduler: str | None = None,
) -> Iterator[tuple[RecordStore, list[str]]]:
    """Copy the current records into an empty generation, and build it when the block ends."""
    corrected = corrections.of_catalog(folder.path)
    previous = folder.current()
    inherited = InheritedState.of(previous, base_iri, anew=anew)
    warnings = [*inherited.warnings]
    kept = RecordStore.create(generation.records, previous.records if previous else None)
    with closing(kept):
        yield kept, warnings
        kept.commit()
        base, identities = inherited.base_iri, inherited.identities
        recipe = BuildInputs(kept, corrected, identities, base, inherited.reusable, scheduler)
        warnings += build_generation(generation, recipe, progress)


def rebuild_into(folder: CatalogFolder, generation: Generation, progress: Progress) -> list[str]:
    """Fill an empty generation from the current one's records, for a migration."""
    with _building(folder, generation, progress) as (_, warnings):
        return warnings


def rollback(folder: CatalogFolder) -> None:
    with _reporting(folder):
        folder.roll_back()


@contextmanager
def _reporting(folder: CatalogFolder) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise CatalogError(f"cannot write to {folder.path}, which is unchanged: {cause}") from None

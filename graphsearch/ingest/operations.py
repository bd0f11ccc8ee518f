"""The operations that write to a catalogue: load, delete, rebuild and roll back.

Each takes the writer's lock. All but a rollback edit a copy of the source records and build a new
generation (an immutable version of the catalogue) from it, so a failure changes nothing.
"""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path

from graphsearch.errors import CatalogError, NotFoundError, RequestError, SourceError
from graphsearch.ingest import successors
from graphsearch.ingest.intake import Intake
from graphsearch.ingest.pipeline import Build
from graphsearch.loaders import oai, sources
from graphsearch.loaders.record import RecordKey
from graphsearch.model import LoadReport
from graphsearch.model.progress import Progress
from graphsearch.ontology import iris
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import Generation
from graphsearch.storage.linked_records import LinkedRecords
from graphsearch.storage.record_store import RecordStore

_Table = RecordStore | LinkedRecords


def load(
    folder: CatalogFolder,
    names: list[str],
    collection: str,
    strict: bool,
    progress: Progress,
    scheduler: str | None = None,
    base_iri: str | None = None,
    system: str | None = None,
    incremental: bool = False,
) -> LoadReport:
    """Add the records of some files, folders or URLs to a collection."""
    if not names:
        raise RequestError("name at least one file to load")
    _check_collection(collection)
    if incremental and not any(map(sources.is_harvest, names)):
        raise RequestError("incremental is for the address of an OAI-PMH server, and none is named")
    sizes = [sources.size_in_bytes(name, folder.path) for name in names]
    base_iri = base_iri and iris.validate_base(base_iri)
    with _new_generation(folder, "a load") as new, closing(Build(folder, new, base_iri)) as build:
        progress.stage("Reading", None if None in sizes else sum(filter(None, sizes)))
        stated = build.systems.require(system) if system else ""
        intake = Intake(build.records, collection, build.systems, stated, strict=strict)
        last_harvest = partial(build.records.last_harvest, collection=collection)
        for name in names:
            resume = last_harvest if incremental else None
            for result in sources.read(name, progress.advance, folder.path, resume):
                intake.apply(result)
        report = intake.report()
        is_empty_harvest = not report["read"] and all(map(oai.is_url, names))
        if not intake.valid_count and not is_empty_harvest:
            cause = report["warnings"][0] if report["warnings"] else f"there is none in {names[0]}"
            raise SourceError(f"no record could be loaded: {cause}")
        report["warnings"] += build.run(progress, scheduler)
        successors.save_merged(new, intake.merged)
    return report


def delete(
    folder: CatalogFolder, numbers: list[str], collection: str | None, progress: Progress
) -> LoadReport:
    """Delete records by their 001 and RDF sources by name: all of them, or else none."""
    if not numbers:
        raise RequestError("name at least one record to delete")
    if collection is not None:
        _check_collection(collection)
    folder.require_current()
    with _new_generation(folder, "a deletion") as new, closing(Build(folder, new)) as build:
        store = build.records
        named = {name: _find_documents(store, name, collection) for name in numbers}
        documents = {document for matches in named.values() for document in matches}
        keys = {_find_record(store, name.strip(), collection) for name in named if not named[name]}
        for table, key in keys:
            table.remove(key)
        for document in documents:
            store.remove_document(*document)
        warnings = build.run(progress)
    count = len(keys) + len(documents)
    return LoadReport(read=count, added=0, replaced=0, deleted=count, skipped=0, warnings=warnings)


def _check_collection(collection: str) -> None:
    if not collection.strip() or not collection.isprintable():
        raise RequestError(f"a collection needs a printable name, not {collection!r}")


def _find_documents(store: RecordStore, name: str, collection: str | None) -> list[tuple[str, str]]:
    """Return the (name, collection) of the RDF sources that ``name`` names, or is the end of."""
    keys = [key for key in store.document_keys() if collection in (None, key[1])]
    is_valid = name.strip() and name.isprintable()
    if not keys or not is_valid or store.keys_with_number(name.strip()):
        return []
    full_name = sources.document_name(name)
    # A folder on disk does not name its files: a mistake such as "." would delete them all.
    prefixes = () if Path(full_name).is_dir() else (full_name + "/",)
    matches = [key for key in keys if key[0] in (name, full_name) or key[0].startswith(prefixes)]
    by_ending = [] if matches else [key for key in keys if key[0].endswith("/" + name)]
    if len(by_ending) > 1 or len({key[1] for key in matches}) > 1:
        choices = ", ".join(f"{key[0]} in {key[1]}" for key in matches or by_ending)
        raise RequestError(
            f"{name!r} names several RDF sources: {choices}. Name the collection, "
            "or write the name as it is shown here; nothing was deleted"
        )
    return matches or by_ending


def _find_record(store: RecordStore, name: str, collection: str | None) -> tuple[_Table, RecordKey]:
    """Find the one bibliographic, or else holdings or authority, record with this number."""
    tables: list[_Table] = [store, store.holdings, store.authorities]
    for table in tables:
        if keys := [k for k in _keys_named(table, name) if collection in (None, k.collection)]:
            break
    else:
        table, collections = store, [collection] if collection else store.collections()
        keys = [k for c in collections for k in store.keys_with_system_number(_valid(name), c)]
    if not keys:
        where = "" if collection is None else f" in the collection {collection!r}"
        raise NotFoundError(f"there is no record {name!r}{where}; nothing was deleted")
    if len(keys) > 1:
        choices = ", ".join(f"({k.organization}){k.number} in {k.collection}" for k in keys)
        raise RequestError(
            f"{name!r} is the number of {len(keys)} records: {choices}. Name the collection, "
            "or write the number as it is shown here; nothing was deleted"
        )
    if table is store and (source := store.derived().get(keys[0])):
        raise RequestError(
            f"the record {name!r} is made from the RDF source {source}. Delete that source, or "
            "load it again without this publication; nothing was deleted"
        )
    return table, keys[0]


def _keys_named(table: _Table, name: str) -> list[RecordKey]:
    """Return the keys with this 001, which may have its 003 before it: ``(OCoLC)123``."""
    keys = table.keys_with_number(_valid(name))
    if not keys and name.isprintable() and (qualified := re.fullmatch(r"\((.*?)\)(.+)", name)):
        keys = [k for k in table.keys_with_number(qualified[2]) if k.organization == qualified[1]]
    return keys


def _valid(name: str) -> str:
    """Replace the undecodable bytes of an argument, which SQLite would refuse."""
    return name.encode(errors="replace").decode()


def rebuild(folder: CatalogFolder, base_iri: str | None, progress: Progress) -> list[str]:
    """Build the catalogue again from its source records, reusing no cache. Return warnings."""
    folder.require_current()
    base_iri = base_iri and iris.validate_base(base_iri)
    with _new_generation(folder, "a rebuild") as generation:
        return rebuild_into(folder, generation, progress, base_iri)


@contextmanager
def _new_generation(folder: CatalogFolder, task: str) -> Iterator[Generation]:
    """Lock the catalogue and yield an empty generation, which becomes current on success."""
    with _write_errors(folder), folder.write_lock(task), folder.next_generation() as generation:
        yield generation


def rebuild_into(
    folder: CatalogFolder, generation: Generation, progress: Progress, base_iri: str | None = None
) -> list[str]:
    """Rebuild into an empty generation, as a migration does. The caller holds the writer's lock."""
    with closing(Build(folder, generation, base_iri, reuse=False)) as build:
        return build.run(progress)


def rollback(folder: CatalogFolder) -> None:
    """Make the previous generation current."""
    with _write_errors(folder):
        folder.roll_back()


@contextmanager
def _write_errors(folder: CatalogFolder) -> Iterator[None]:
    try:
        yield
    except (OSError, sqlite3.Error) as error:
        cause = getattr(error, "strerror", None) or error
        raise CatalogError(f"cannot write to {folder.path}, which is unchanged: {cause}") from None

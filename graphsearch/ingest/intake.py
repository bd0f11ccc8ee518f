"""Applies what the readers found to the record store, and accounts for every record in a report."""

from collections import Counter

from graphsearch.errors import SourceError
from graphsearch.ingest import identity
from graphsearch.loaders import sources
from graphsearch.loaders.record import (
    HarvestEnd,
    Notice,
    OaiHeader,
    ParsedRecord,
    RdfDocument,
    ReadResult,
    Record,
    RecordKey,
)
from graphsearch.loaders.systems import Systems
from graphsearch.model import LoadReport
from graphsearch.storage.record_store import RecordStore

MAX_REPEATS = 20
"""How often one warning is listed with its position. An unreadable record is always reported."""

_NO_001 = "the record has no 001; it is identified by its content"
_NO_004 = "skipped: it is a holdings record with no 004 to name its bibliographic record"


class Intake:
    """Adds, replaces and deletes the records of one load in one collection, and counts them."""

    def __init__(
        self,
        store: RecordStore,
        collection: str,
        systems: Systems,
        stated_system: str = "",
        *,
        strict: bool = False,
    ) -> None:
        self._store, self._collection, self._strict = store, collection, strict
        self._systems, self._stated_system = systems, stated_system
        self._layout_warnings: set[str] = set()
        self._holdings_targets: Counter[str] = Counter()
        self._outcomes: Counter[str] = Counter()
        self._warning_counts: Counter[str] = Counter()
        self._warnings: list[str] = []
        self._last_oai_header: OaiHeader | None = None
        self.merged: dict[RecordKey, RecordKey] = {}  # from a record to the one that absorbed it
        self.valid_count = 0  # records and deletions, whether or not they changed anything

    def apply(self, result: ReadResult) -> None:
        """Apply one record, deletion, RDF document or notice. A strict load raises at a fault."""
        if isinstance(result, Notice):
            if result.is_fault:
                self._fail_if_strict(result.position, result.text)
            self._warnings.append(f"{result.position}: {result.text}")
        elif isinstance(result, RdfDocument):
            self._apply_document(result)
        elif isinstance(result, HarvestEnd):
            self._store.set_last_harvest(result.selection, self._collection, result.until)
        elif result.oai_header and result.oai_header.deleted:
            self._apply_oai_deletion(result, result.oai_header.identifier)
        elif result.kind == "other":
            self._outcomes["skipped"] += 1
            self._warn(result.position, f"skipped: {result.problems[0]}")
        elif result.record:
            for problem in dict.fromkeys(result.problems):
                self._report_fault(result.position, problem)
            if result.kind == "bibliographic":
                self._apply_record(result, result.record)
            else:
                self._apply_linked_record(result, result.record)
        else:
            cause = "; ".join(result.problems)
            self._fail_if_strict(result.position, cause)
            self._outcomes["skipped"] += 1
            self._warnings.append(f"{result.position}: skipped: {cause}")

    def report(self) -> LoadReport:
        """Return the counts and warnings so far."""
        repeats = [
            f"{count - MAX_REPEATS:,} more records: {warning}"
            for warning, count in self._warning_counts.items()
            if count > MAX_REPEATS
        ]
        return LoadReport(
            read=self._outcomes.total(),
            added=self._outcomes["added"],
            replaced=self._outcomes["replaced"],
            deleted=self._outcomes["deleted"],
            skipped=self._outcomes["skipped"],
            warnings=[*self._warnings, *repeats, *self._unmatched_holdings()],
        )

    def _unmatched_holdings(self) -> list[str]:
        targets = self._holdings_targets
        missing = [n for n in targets if not self._store.keys_linked_from(n, self._collection)]
        if not missing:
            return []
        return [
            f"holdings records whose bibliographic record, such as {missing[0]}, is not in the "
            f"collection: {sum(map(targets.__getitem__, missing)):,}. They are stored, and will be "
            "shown when it is loaded"
        ]

    def _apply_record(self, parsed: ParsedRecord, record: Record) -> None:
        store, header = self._store, parsed.oai_header
        stated = self._stated_system or store.stated_system(record.key(self._collection))
        number, oai_identifier = self._systems.number(record, stated), header and header.identifier
        if not (number or record.control("001").strip()):
            self._report_fault(parsed.position, _NO_001)
        key, superseded = identity.identify(
            store, record, self._collection, number, oai_identifier or ""
        )
        superseded += [key._replace(number=merged) for merged in parsed.supersedes]
        if record.is_deleted:
            self._count_deletion(
                parsed.position, sum(map(store.remove, [key, *superseded])), key.number
            )
            return
        if header and header is not self._last_oai_header:  # its old record may have another 001
            self._last_oai_header = header
            superseded += store.keys_with_oai_identifier(header.identifier, self._collection)
        previous = next(filter(None, map(store.get, [key, *superseded])), None)
        if previous and (clash := identity.describe_clash(previous, record)):
            warning = "it replaces a record with another title and creator"
            self._warn(parsed.position, warning, f" ({key.number}: {clash})")
        for other in set(superseded) - {key}:
            if store.remove(other):
                self.merged[other] = key
        store.put(key, record)
        store.set_system(key, stated, number)
        if header:
            store.set_oai_identifier(key, header.identifier)
        for warning in self._systems.warnings(record, stated):
            if warning not in self._layout_warnings:
                self._layout_warnings.add(warning)
                self._warnings.append(f"{parsed.position}: {warning}")
        self._outcomes["replaced" if previous else "added"] += 1
        self.valid_count += 1

    def _apply_linked_record(self, parsed: ParsedRecord, record: Record) -> None:
        """Add, replace or delete a holdings or authority record."""
        key, target, table = record.key(self._collection), "", self._store.authorities
        if parsed.kind == "holdings":
            number, target = self._systems.holdings_link(record)
            key, table = key._replace(number=number or key.number), self._store.holdings
        # Leader/05 s and x are headings that were deleted by splitting or replacing them.
        if record.is_deleted or (parsed.kind == "authority" and record.leader[5] in "sx"):
            self._count_deletion(parsed.position, table.remove(key), key.number)
        elif parsed.kind == "holdings" and not target:
            self._outcomes["skipped"] += 1
            self._warn(parsed.position, _NO_004)
        else:
            header = parsed.oai_header
            replaced = table.put(key, record, target, header.identifier if header else None)
            self._holdings_targets.update([target] if target else [])
            self._outcomes["replaced" if replaced else "added"] += 1
            self.valid_count += 1

    def _apply_oai_deletion(self, parsed: ParsedRecord, identifier: str) -> None:
        store, collection = self._store, self._collection
        removed = sum(
            table.remove(key)
            for table in (store.holdings, store.authorities)
            for key in table.keys_with_oai_identifier(identifier, collection)
        )
        if not removed and parsed.kind == "bibliographic":
            keys = identity.keys_to_delete(store, identifier, collection)
            if parsed.record and not keys:
                keys = [parsed.record.key(collection)]
            removed = sum(map(store.remove, keys))
        self._count_deletion(parsed.position, removed, identifier)

    def _apply_document(self, document: RdfDocument) -> None:
        for problem in document.problems:
            self._fail_if_strict(document.position, problem)
            self._warnings.append(f"{document.position}: {problem}")
        # A file that was moved or renamed must not leave its old triples behind at its next change.
        copies = self._store.identical_documents(document, self._collection)
        moved = [name for name in copies if sources.is_missing_file(name)]
        for name in moved:
            self._store.remove_document(name, self._collection)
        replaced = self._store.put_document(document, self._collection) or moved
        self._outcomes["replaced" if replaced else "added"] += 1
        self.valid_count += 1

    def _count_deletion(self, position: str, removed: int, name: str) -> None:
        if not removed:
            warning = "skipped: it deletes a record that is not in the collection"
            self._warn(position, warning, f" ({name})")
        self._outcomes["deleted" if removed else "skipped"] += removed or 1
        self.valid_count += 1

    def _report_fault(self, position: str, problem: str) -> None:
        self._fail_if_strict(position, problem)
        self._warn(position, problem)

    def _fail_if_strict(self, position: str, cause: str) -> None:
        if self._strict:
            raise SourceError(f"the load is strict, so nothing was changed: {position}: {cause}")

    def _warn(self, position: str, warning: str, detail: str = "") -> None:
        self._warning_counts[warning] += 1
        if self._warning_counts[warning] <= MAX_REPEATS:
            self._warnings.append(f"{position}: {warning}{detail}")

"""Applies what the readers found to the record store, and accounts for every record in a report."""

from collections import Counter

from graphsearch.analysis.tokenizer import normalize
from graphsearch.errors import SourceError
from graphsearch.loaders import sources, unimarc
from graphsearch.loaders.marc21 import agents, titles
from graphsearch.loaders.record import (
    Notice,
    OaiHeader,
    ParsedRecord,
    RdfDocument,
    ReadResult,
    Record,
    RecordKey,
)
from graphsearch.model import LoadReport
from graphsearch.storage.record_store import RecordStore

MAX_REPEATS = 20
"""How often one warning is listed with its position. An unreadable record is always reported."""


class Intake:
    """Adds, replaces and deletes the records of one load in one collection, and counts them."""

    def __init__(self, store: RecordStore, collection: str, *, strict: bool = False) -> None:
        self._store, self._collection, self._strict = store, collection, strict
        self._outcomes: Counter[str] = Counter()
        self._warning_counts: Counter[str] = Counter()
        self._warnings: list[str] = []
        self._last_oai_header: OaiHeader | None = None
        self.valid_count = 0  # records and deletions, whether or not they changed anything

    def apply(self, result: ReadResult) -> None:
        """Apply one record, deletion, RDF document or notice. A strict load raises at a fault."""
        if isinstance(result, Notice):
            if result.is_fault:
                self._fail_if_strict(result.position, result.text)
            self._warnings.append(f"{result.position}: {result.text}")
        elif isinstance(result, RdfDocument):
            self._apply_document(result)
        elif result.is_other_kind:  # not a bibliographic record
            self._outcomes["skipped"] += 1
            self._warn(result.position, f"skipped: {result.problems[0]}")
        elif result.oai_header and result.oai_header.deleted:
            identifier = result.oai_header.identifier
            keys = self._store.keys_with_oai_identifier(identifier, self._collection)
            if result.record and not keys:
                keys = [result.record.key(self._collection)]
            self._delete(result.position, keys, identifier)
        elif result.record:
            self._apply_record(result, result.record)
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
            warnings=self._warnings + repeats,
        )

    def _apply_record(self, parsed: ParsedRecord, record: Record) -> None:
        for problem in dict.fromkeys(parsed.problems):
            self._fail_if_strict(parsed.position, problem)
            self._warn(parsed.position, problem)
        key, header = record.key(self._collection), parsed.oai_header
        if record.is_deleted:
            self._delete(parsed.position, [key], key.number)
            return
        previous = self._store.get(key)
        if header and header is not self._last_oai_header:  # its old record may have another 001
            self._last_oai_header = header
            for other in self._store.keys_with_oai_identifier(header.identifier, self._collection):
                previous = previous or self._store.get(other)
                self._store.remove(other)
        if previous and (change := _change_of_identity(previous, record)):
            warning = "it replaces a record with another title and creator"
            self._warn(parsed.position, warning, f" ({key.number}: {change})")
        self._store.put(key, record)
        if header:
            self._store.set_oai_identifier(key, header.identifier)
        self._outcomes["replaced" if previous else "added"] += 1
        self.valid_count += 1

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

    def _delete(self, position: str, keys: list[RecordKey], name: str) -> None:
        removed = sum(map(self._store.remove, keys))
        if not removed:
            warning = "skipped: it deletes a record that is not in the collection"
            self._warn(position, warning, f" ({name})")
        self._outcomes["deleted" if removed else "skipped"] += removed or 1
        self.valid_count += 1

    def _fail_if_strict(self, position: str, cause: str) -> None:
        if self._strict:
            raise SourceError(f"the load is strict, so nothing was changed: {position}: {cause}")

    def _warn(self, position: str, warning: str, detail: str = "") -> None:
        self._warning_counts[warning] += 1
        if self._warning_counts[warning] <= MAX_REPEATS:
            self._warnings.append(f"{position}: {warning}{detail}")


def _change_of_identity(previous: Record, record: Record) -> str:
    """Describe a change of both title and creator, a sign that two systems' numbers clash."""
    if previous.fields == record.fields:
        return ""
    old_title, old_creator = _title_and_creator(previous)
    new_title, new_creator = _title_and_creator(record)
    same_creator = old_creator and normalize(old_creator) == normalize(new_creator)
    if same_creator or normalize(old_title) == normalize(new_title):
        return ""
    return f"{_format_title(old_title, old_creator)} is now {_format_title(new_title, new_creator)}"


def _title_and_creator(record: Record) -> tuple[str, str]:
    record = unimarc.as_marc21(record)
    names = filter(None, map(agents.read_name, record.get("100", "110", "111")))
    return titles.title(record).main, next((name.name for name in names), "")


def _format_title(title: str, creator: str) -> str:
    return f"“{title}” by {creator}" if creator else f"“{title}”"

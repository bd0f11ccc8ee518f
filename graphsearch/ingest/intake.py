"""Taking what the readers found into the kept records, and accounting for every record."""

from collections import Counter

from graphsearch.analysis import tokenizer
from graphsearch.errors import SourceError
from graphsearch.loaders import sources, unimarc
from graphsearch.loaders.marc21 import agents, titles
from graphsearch.loaders.record import (
    Finding,
    Notice,
    OaiItem,
    ParsedRecord,
    RdfDocument,
    Record,
    RecordKey,
)
from graphsearch.model import LoadReport
from graphsearch.storage.record_store import RecordStore

MAX_REPEATS = 20
"""How often one warning is given with its place. An unreadable record is always reported."""


class Intake:
    def __init__(self, kept: RecordStore, collection: str, *, strict: bool = False) -> None:
        self._kept, self._collection, self._strict = kept, collection, strict
        self._outcomes: Counter[str] = Counter()
        self._repeats: Counter[str] = Counter()
        self._warnings: list[str] = []
        self._item: OaiItem | None = None
        self.understood = 0
        """How many records and deletions there were, whether or not they changed anything."""

    def take(self, finding: Finding) -> None:
        """Raises ``SourceError`` at a fault, if the load is strict."""
        if isinstance(finding, Notice):
            if finding.is_fault:
                self._fault(finding.position, finding.text)
            self._warnings.append(f"{finding.position}: {finding.text}")
        elif isinstance(finding, RdfDocument):
            self._take_document(finding)
        elif finding.is_foreign:
            self._outcomes["skipped"] += 1
            self._warn(finding.position, f"skipped: {finding.problems[0]}")
        elif finding.item and finding.item.deleted:
            keys = self._kept.harvested_as(finding.item.identifier, self._collection)
            if finding.record and not keys:
                keys = [finding.record.key(self._collection)]
            self._delete(finding.position, keys, finding.item.identifier)
        elif finding.record:
            self._take_record(finding, finding.record)
        else:
            cause = "; ".join(finding.problems)
            self._fault(finding.position, cause)
            self._outcomes["skipped"] += 1
            self._warnings.append(f"{finding.position}: skipped: {cause}")

    def report(self) -> LoadReport:
        repeats = [
            f"{count - MAX_REPEATS:,} more records: {warning}"
            for warning, count in self._repeats.items()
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

    def _take_record(self, reading: ParsedRecord, record: Record) -> None:
        for problem in dict.fromkeys(reading.problems):
            self._fault(reading.position, problem)
            self._warn(reading.position, problem)
        key, item = record.key(self._collection), reading.item
        if record.is_deleted:
            self._delete(reading.position, [key], key.number)
            return
        former = self._kept.get(key)
        if item and item is not self._item:  # what the item held before may have had another 001
            self._item = item
            for other in self._kept.harvested_as(item.identifier, self._collection):
                former = former or self._kept.get(other)
                self._kept.remove(other)
        if former and (change := _change_of_identity(former, record)):
            warning = "it replaces a record with another title and creator"
            self._warn(reading.position, warning, f" ({key.number}: {change})")
        self._kept.put(key, record)
        if item:
            self._kept.note_identifier(key, item.identifier)
        self._outcomes["replaced" if former else "added"] += 1
        self.understood += 1

    def _take_document(self, document: RdfDocument) -> None:
        for problem in document.problems:
            self._fault(document.position, problem)
            self._warnings.append(f"{document.position}: {problem}")
        # A file that was moved or renamed must not leave its old triples behind at its next change.
        copies = self._kept.documents_like(document, self._collection)
        moved = [name for name in copies if sources.has_gone(name)]
        for name in moved:
            self._kept.remove_document(name, self._collection)
        replaced = self._kept.put_document(document, self._collection) or moved
        self._outcomes["replaced" if replaced else "added"] += 1
        self.understood += 1

    def _delete(self, position: str, keys: list[RecordKey], name: str) -> None:
        removed = sum(map(self._kept.remove, keys))
        if not removed:
            warning = "skipped: it deletes a record that is not in the collection"
            self._warn(position, warning, f" ({name})")
        self._outcomes["deleted" if removed else "skipped"] += removed or 1
        self.understood += 1

    def _fault(self, position: str, cause: str) -> None:
        if self._strict:
            raise SourceError(f"the load is strict, so nothing was changed: {position}: {cause}")

    def _warn(self, position: str, warning: str, detail: str = "") -> None:
        self._repeats[warning] += 1
        if self._repeats[warning] <= MAX_REPEATS:
            self._warnings.append(f"{position}: {warning}{detail}")


def _change_of_identity(former: Record, record: Record) -> str:
    """Says so if the two share neither title nor creator: two systems' numbers may have clashed."""
    if former.fields == record.fields:
        return ""
    (old_title, old_creator), (new_title, new_creator) = _identity(former), _identity(record)
    same_creator = old_creator and tokenizer.normalize(old_creator) == tokenizer.normalize(
        new_creator
    )
    if same_creator or tokenizer.normalize(old_title) == tokenizer.normalize(new_title):
        return ""
    return f"{_cited(old_title, old_creator)} is now {_cited(new_title, new_creator)}"


def _identity(record: Record) -> tuple[str, str]:
    record = unimarc.as_marc21(record)
    names = filter(None, map(agents.read_name, record.get("100", "110", "111")))
    return titles.title(record).main, next((name.name for name in names), "")


def _cited(title: str, creator: str) -> str:
    return f"“{title}” by {creator}" if creator else f"“{title}”"

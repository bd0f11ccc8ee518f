"""Score the grouping of records into works against labels, by B-cubed and pairwise measures."""

from collections import Counter
from collections.abc import Mapping
from typing import Literal, TypedDict

from graphsearch.analysis.tables.typed_files import read_table
from graphsearch.errors import SourceError
from graphsearch.grouping.union_find import group_by

MAX_ERRORS = 10


class Scores(TypedDict):
    """Precision, recall and their harmonic mean."""

    precision: float
    recall: float
    f: float


class WorkError(TypedDict):
    """A work that merges records of several labels, or a label that is split over several works."""

    kind: Literal["merged", "split"]
    pairs: int
    """The number of pairs of records that are wrongly together, or wrongly apart."""
    work: str
    """The catalogue's work that merges, or the label that is split."""
    groups: dict[str, list[str]]
    """Its records: by label if merged, and by the catalogue's work if split."""


class GroupingScores(TypedDict):
    """The report of ``eval grouping``, with the errors that affect the most pairs."""

    records: int
    missing: list[str]
    """Labelled records that the catalogue lacks. They are not scored."""
    bcubed: Scores
    pairwise: Scores
    errors: list[WorkError]


def read_labels(path: str) -> dict[str, str]:
    """Read each record's true work from a table with the columns ``record`` and ``work``."""
    labels: dict[str, str] = {}
    for line, row in read_table(path, ("record", "work")):
        record, work = row["record"], row["work"]
        if not record or not work:
            raise SourceError(f"{path}, line {line}: a record and a work are both needed")
        if labels.setdefault(record, work) != work:
            raise SourceError(f"{path}, line {line}: record {record} has two different labels")
    return labels


def score(labels: Mapping[str, str], works: Mapping[str, str]) -> GroupingScores:
    """Compare each labelled record's true work (``labels``) with the catalogue's (``works``)."""
    records = [record for record in labels if record in works]
    if not records:
        raise SourceError("the catalogue has none of the labelled records")
    label_sizes = Counter(labels[record] for record in records)
    work_sizes = Counter(works[record] for record in records)
    overlaps = Counter((labels[record], works[record]) for record in records)

    precision = sum(n * n / work_sizes[work] for (_, work), n in overlaps.items()) / len(records)
    recall = sum(n * n / label_sizes[label] for (label, _), n in overlaps.items()) / len(records)
    correct, totals = _count_pairs(overlaps), map(_count_pairs, (work_sizes, label_sizes))
    errors = _find_errors("merged", records, works, labels)
    errors += _find_errors("split", records, labels, works)
    return GroupingScores(
        records=len(records),
        missing=[record for record in labels if record not in works],
        bcubed=_with_f_measure(precision, recall),
        pairwise=_with_f_measure(*(correct / total if total else 1.0 for total in totals)),
        errors=sorted(errors, key=lambda error: -error["pairs"])[:MAX_ERRORS],
    )


def _with_f_measure(precision: float, recall: float) -> Scores:
    f = 2 * precision * recall / (precision + recall) if precision + recall else 0.0
    return Scores(precision=precision, recall=recall, f=f)


def _count_pairs(sizes: Counter[str] | Counter[tuple[str, str]]) -> int:
    return sum(size * (size - 1) // 2 for size in sizes.values())


def _find_errors(
    kind: Literal["merged", "split"],
    records: list[str],
    cluster_of: Mapping[str, str],
    part_of: Mapping[str, str],
) -> list[WorkError]:
    """Return the clusters (by ``cluster_of``) whose records differ in ``part_of``."""
    errors = []
    for name, members in group_by(records, cluster_of.__getitem__).items():
        parts = group_by(members, part_of.__getitem__)
        groups = dict(sorted(parts.items(), key=lambda part: -len(part[1])))
        pairs = (len(members) ** 2 - sum(len(group) ** 2 for group in groups.values())) // 2
        if pairs:
            errors.append(WorkError(kind=kind, pairs=pairs, work=name, groups=groups))
    return errors

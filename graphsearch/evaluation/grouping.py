"""How well records are grouped into works: B-cubed and pairwise measures, and the worst errors."""

from collections import Counter
from collections.abc import Mapping
from typing import Literal, TypedDict

from graphsearch.analysis.tables.typed_files import read_table
from graphsearch.errors import SourceError
from graphsearch.grouping.union_find import grouped

MAX_ERRORS = 10


class Scores(TypedDict):
    precision: float
    recall: float
    f: float


class Mistake(TypedDict):
    kind: Literal["merged", "split"]
    pairs: int
    """The pairs of records that it puts wrongly together, or wrongly apart."""
    work: str
    """The catalogue's work that merges, or the label that is split."""
    groups: dict[str, list[str]]
    """Its records: by their label if merged, by the catalogue's work if split."""


class GroupingScores(TypedDict):
    records: int
    missing: list[str]
    """Labelled records that the catalogue lacks. They are not scored."""
    bcubed: Scores
    pairwise: Scores
    errors: list[Mistake]


def read_labels(path: str) -> dict[str, str]:
    """A table with the columns ``record`` and ``work``."""
    labels: dict[str, str] = {}
    for line, row in read_table(path, ("record", "work")):
        record, work = row["record"], row["work"]
        if not record or not work:
            raise SourceError(f"{path}, line {line}: a record and a work are both needed")
        if labels.setdefault(record, work) != work:
            raise SourceError(f"{path}, line {line}: record {record} has two different labels")
    return labels


def score(labels: Mapping[str, str], works: Mapping[str, str]) -> GroupingScores:
    """Both map records to names of works. Only the labelled records count."""
    records = [record for record in labels if record in works]
    if not records:
        raise SourceError("the catalogue has none of the labelled records")
    true = Counter(labels[record] for record in records)
    found = Counter(works[record] for record in records)
    both = Counter((labels[record], works[record]) for record in records)

    right = _pairs(both)
    mistakes = _mistakes("merged", records, works, labels) + _mistakes(
        "split", records, labels, works
    )
    return GroupingScores(
        records=len(records),
        missing=[record for record in labels if record not in works],
        bcubed=_scores(
            sum(n * n / found[work] for (_, work), n in both.items()) / len(records),
            sum(n * n / true[label] for (label, _), n in both.items()) / len(records),
        ),
        pairwise=_scores(*(right / all_ if (all_ := _pairs(c)) else 1.0 for c in (found, true))),
        errors=sorted(mistakes, key=lambda mistake: -mistake["pairs"])[:MAX_ERRORS],
    )


def _scores(precision: float, recall: float) -> Scores:
    f = 2 * precision * recall / (precision + recall) if precision + recall else 0.0
    return Scores(precision=precision, recall=recall, f=f)


def _pairs(sizes: Counter[str] | Counter[tuple[str, str]]) -> int:
    return sum(size * (size - 1) // 2 for size in sizes.values())


def _mistakes(
    kind: Literal["merged", "split"],
    records: list[str],
    outer: Mapping[str, str],
    inner: Mapping[str, str],
) -> list[Mistake]:
    mistakes = []
    for name, members in grouped(records, outer.__getitem__).items():
        groups = dict(sorted(grouped(members, inner.__getitem__).items(), key=lambda g: -len(g[1])))
        wrong = (len(members) ** 2 - sum(len(group) ** 2 for group in groups.values())) // 2
        if wrong:
            mistakes.append(Mistake(kind=kind, pairs=wrong, work=name, groups=groups))
    return mistakes

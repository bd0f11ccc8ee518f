"""The labelled pairs and the figures for the question "the same manifestation?"."""

from dataclasses import dataclass
from pathlib import Path

from graphsearch.evaluation.linkage import labelled_sets, regression
from graphsearch.evaluation.linkage.labelled_sets import is_held_out
from graphsearch.evaluation.linkage.works import Blocked
from graphsearch.grouping.linkage.clustering import conflict
from graphsearch.grouping.linkage.model import Model, load_model
from graphsearch.grouping.manifestations.clusters import Overrides, merge_records
from graphsearch.grouping.manifestations.comparisons import TOO_LITTLE, VETOES, compare
from graphsearch.grouping.manifestations.editions import Edition
from graphsearch.grouping.union_find import group_by
from graphsearch.grouping.works.candidates import WorkCandidate

LabelledPair = tuple[WorkCandidate, WorkCandidate, bool]


@dataclass
class PairSet:
    """Pairs of records that are, or are not, one edition, and the work of every record."""

    work_of: dict[WorkCandidate, str]
    pairs: list[LabelledPair]

    def half(self, held_out: bool | None) -> list[LabelledPair]:
        """Return the pairs of one half; for None, of both."""
        return [
            (a, b, is_same)
            for a, b, is_same in self.pairs
            if held_out in (None, is_held_out(min(a.description.key, b.description.key).number))
        ]

    def examples(self) -> regression.Examples:
        """Count the pairs that the weights can decide, whether or not they are in one work."""
        vetoes = VETOES | {TOO_LITTLE}
        editions = ((Edition.of(a), Edition.of(b), is_same) for a, b, is_same in self.half(False))
        return regression.count_examples(
            (levels, is_same)
            for a, b, is_same in editions
            if not conflict(a.constraints(), b.constraints())
            and vetoes.isdisjoint(levels := compare(a, b))
        )

    def measure(self, model: Model) -> dict[bool | None, str]:
        """Give the share of pairs that agree with their label, and the errors by cause."""
        works = group_by(self.work_of, self.work_of.__getitem__).values()
        merged, figures = merge_records(works, model, Overrides()), {}

        def is_merged(a: WorkCandidate, b: WorkCandidate) -> bool:
            return merged.get(a.description.key, a) is merged.get(b.description.key, b)

        for held_out in (False, True, None):
            pairs = self.half(held_out)
            errors = [(a, b, is_same) for a, b, is_same in pairs if is_merged(a, b) != is_same]
            false = sum(not is_same for _, _, is_same in errors)
            split = sum(self.work_of[a] != self.work_of[b] for a, b, _ in errors)
            figures[held_out] = (
                f"{1 - len(errors) / len(pairs):.4f} of {len(pairs)}: {false} false merges, "
                f"{len(errors) - false - split} missed, {split} in different works"
            )
        return figures


def read_sets(data: Path) -> dict[str, PairSet]:
    """Read HathiTrust's pairs, and group all its records into works."""
    blocked = Blocked(data / labelled_sets.RECORDS["hathi"])
    records = blocked.by_number
    work_of = {records[n]: work for n, work in blocked.works(load_model("work")).items()}
    pairs = [(records[a], records[b], same) for a, b, same in labelled_sets.edition_pairs(data)]
    return {"hathi": PairSet(work_of, pairs)}

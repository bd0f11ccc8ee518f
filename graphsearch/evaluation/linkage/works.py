"""The labelled pairs and the figures for the question "the same work?"."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from graphsearch.evaluation import grouping
from graphsearch.evaluation.linkage import labelled_sets, regression
from graphsearch.evaluation.linkage.labelled_sets import is_held_out
from graphsearch.grouping.agents import surname
from graphsearch.grouping.authorities import AuthorityFile
from graphsearch.grouping.blocking_keys import KeyCollector
from graphsearch.grouping.heading_stats import HeadingStats, word_test
from graphsearch.grouping.headings import resolve_headings
from graphsearch.grouping.iris import IriAssignments, IriMinter
from graphsearch.grouping.linkage.clustering import conflict
from graphsearch.grouping.linkage.model import Model
from graphsearch.grouping.relationships.citations import CitationResolver
from graphsearch.grouping.relationships.linker import merge_collections
from graphsearch.grouping.works import pipeline
from graphsearch.grouping.works.blocking import candidate_pairs
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.comparisons import compare
from graphsearch.grouping.works.constraints import constraints_of
from graphsearch.ontology.iris import DEFAULT_BASE

_LABELS = ("linked", "linked_both_ways", "series_number_differs")
_FICTION = ("fosse", "golding", "mccarthy")


class Blocked:
    """A set's records as a load has them just before scoring: normalized, with their pairs."""

    def __init__(self, path: Path) -> None:
        rows = labelled_sets.read_records(path)
        stats = HeadingStats.empty().updated(rows, np.array([row[0] for row in rows], np.int32))
        minter = IriMinter(DEFAULT_BASE, IriAssignments())
        self.agents = resolve_headings(stats, AuthorityFile(), minter, DEFAULT_BASE).agents
        self.candidates = [WorkCandidate.create(*row, self.agents) for row in rows]
        self._spellings = pipeline.normalize(
            self.candidates, self.agents, word_test(stats.rare_words()), KeyCollector()
        )
        self.pairs = sorted(candidate_pairs(self.candidates, KeyCollector()))
        self.by_number = {c.description.key.number: c for c in self.candidates}

    def works(self, model: Model) -> dict[str, str]:
        """Return each record's work, named by its first record."""
        clusters, _ = pipeline.link(self.candidates, self.pairs, model)
        resolver = CitationResolver(
            self.candidates, clusters, self.agents, self._spellings, KeyCollector()
        )
        merge_collections(clusters, resolver)
        return {
            n: clusters.find(c).members[0].description.key.number for n, c in self.by_number.items()
        }

    def labelled_pairs(
        self, labels: dict[str, str]
    ) -> Iterator[tuple[WorkCandidate, WorkCandidate, bool]]:
        """Yield the blocked pairs of labelled records, each with whether the labels agree."""
        for pair in self.pairs:
            a, b = map(self.candidates.__getitem__, pair)
            one, other = (labels.get(c.description.key.number) for c in (a, b))
            if one and other:
                yield a, b, one == other


def _examples(pairs: Iterator[tuple[WorkCandidate, WorkCandidate, bool]]) -> regression.Examples:
    """Count the pairs that a weight can decide: those that no constraint keeps apart."""
    return regression.count_examples(
        (compare(a, b), is_same)
        for a, b, is_same in pairs
        if not conflict(constraints_of(a), constraints_of(b))
    )


@dataclass
class ClusterSet:
    """Records that are labelled with their works, in two halves by creator or by work."""

    blocked: Blocked
    labels: list[dict[str, str]]  # of one or more parts, whose figures are averaged
    is_by_creator: bool

    def half(self, labels: dict[str, str], held_out: bool | None) -> dict[str, str]:
        """Return the labels of one half; for None, of both. A work is never divided."""
        keys: dict[str, str] = {}
        for number, work in sorted(labels.items()):
            creator = surname(self.blocked.by_number[number].description.creator)
            keys.setdefault(work, (self.is_by_creator and creator) or work)
        return {
            n: work for n, work in labels.items() if held_out in (None, is_held_out(keys[work]))
        }

    def examples(self) -> regression.Examples:
        labels = {n: work for part in self.labels for n, work in self.half(part, False).items()}
        return _examples(self.blocked.labelled_pairs(labels))

    def measure(self, model: Model) -> dict[bool | None, str]:
        found, figures = self.blocked.works(model), {}
        for held_out in (False, True, None):
            parts = [
                grouping.score(self.half(part, held_out), found)["bcubed"] for part in self.labels
            ]
            p, r, f = np.mean([(s["precision"], s["recall"], s["f"]) for s in parts], axis=0)
            figures[held_out] = f"P {p:.3f} R {r:.3f} F {f:.3f}"
        return figures


@dataclass
class EditionSet:
    """Pairs of records of one edition, which must be one work. Other pairs may be one work too."""

    blocked: Blocked
    pairs: list[tuple[str, str]]

    def half(self, held_out: bool | None) -> list[tuple[str, str]]:
        return [pair for pair in self.pairs if held_out in (None, is_held_out(min(pair)))]

    def examples(self) -> regression.Examples:
        records = self.blocked.by_number
        return _examples((records[a], records[b], True) for a, b in self.half(False))

    def measure(self, model: Model) -> dict[bool | None, str]:
        found = self.blocked.works(model)
        shares = {
            held_out: np.mean([found[a] == found[b] for a, b in self.half(held_out)])
            for held_out in (False, True, None)
        }
        return {held_out: f"in one work {share:.4f}" for held_out, share in shares.items()}


@dataclass
class DocumentSet:
    """Government documents, which their own numbers label, though not without mistakes.

    Two records that are linked as print and online versions are one work. Two of one year,
    language, edition and carrier are two works if they differ in title and in document number. So
    are two unlinked ones that differ in creator and in document number.
    """

    blocked: Blocked

    def half(self, held_out: bool | None) -> Iterator[tuple[WorkCandidate, WorkCandidate, bool]]:
        for pair in self.blocked.pairs:
            a, b = map(self.blocked.candidates.__getitem__, pair)
            is_same = _label_documents(a, b)
            if is_same is not None and held_out in (None, is_held_out(a.own_whole[0])):
                yield a, b, is_same

    def examples(self) -> regression.Examples:
        examples: regression.Examples = Counter()
        for (levels, is_same), count in _examples(self.half(False)).items():
            # What gives the label cannot be evidence too.
            examples[tuple(level for level in levels if level not in _LABELS), is_same] += count
        return examples

    def measure(self, model: Model) -> dict[bool | None, str]:
        found, figures = self.blocked.works(model), {}
        for held_out in (False, True, None):
            outcomes = Counter(
                (is_same, found[a.description.key.number] == found[b.description.key.number])
                for a, b, is_same in self.half(held_out)
            )
            right = [outcomes[s, s] / (outcomes[s, s] + outcomes[s, not s]) for s in (True, False)]
            figures[held_out] = "linked in one work {:.3f}, others apart {:.3f}".format(*right)
        return figures


def _label_documents(a: WorkCandidate, b: WorkCandidate) -> bool | None:
    numbers = [dict(c.description.series_numbering).get("document") for c in (a, b)]
    if a.linked_numbers & b.numbers and b.linked_numbers & a.numbers:
        return True if numbers[0] == numbers[1] else None
    one, other = (
        (c.description.year, c.language, c.description.edition, c.description.types.carriers)
        for c in (a, b)
    )
    if not all(numbers) or numbers[0] == numbers[1]:
        return None
    is_rival = one == other and one[0] and a.own_whole != b.own_whole
    creators = {a.scope.creator, b.scope.creator} - {None}
    is_linked = a.linked_numbers & b.numbers or b.linked_numbers & a.numbers
    return False if is_rival or (len(creators) == 2 and not is_linked) else None


def read_sets(data: Path) -> dict[str, ClusterSet | EditionSet | DocumentSet]:
    """Read, normalize and block every set that says which records are one work."""

    def blocked(name: str) -> Blocked:
        return Blocked(data / labelled_sets.RECORDS[name])

    def labels(*names: str) -> list[dict[str, str]]:
        return [labelled_sets.read_labels(data, name, "work") for name in names]

    same_edition = [(a, b) for a, b, is_same in labelled_sets.edition_pairs(data) if is_same]
    return {
        "fiction": ClusterSet(blocked("fiction"), labels(*_FICTION), is_by_creator=False),
        **{n: ClusterSet(blocked(n), labels(n), True) for n in ("music", "classics", "popular")},
        "hathi": EditionSet(blocked("hathi"), same_edition),
        "gpo": DocumentSet(blocked("gpo")),
    }

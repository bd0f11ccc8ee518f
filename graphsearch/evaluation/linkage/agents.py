"""The labelled pairs and the figures for the question "the same agent?"."""

from pathlib import Path

import numpy as np

from graphsearch.evaluation import grouping
from graphsearch.evaluation.linkage import labelled_sets, regression
from graphsearch.evaluation.linkage.labelled_sets import is_held_out
from graphsearch.grouping.agents import surname
from graphsearch.grouping.agents.candidates import candidate_pairs, collect_candidates
from graphsearch.grouping.agents.contexts import Contexts
from graphsearch.grouping.agents.linkage import compare_pairs, link_candidates
from graphsearch.grouping.heading_stats import HeadingStats
from graphsearch.grouping.linkage.model import Model
from graphsearch.grouping.union_find import by_frequency, group_by


class PersonSet:
    """Records with one heading each, labelled with its person, in two halves by surname."""

    def __init__(self, path: Path, labels: dict[str, str]) -> None:
        rows = labelled_sets.read_records(path)
        stats = HeadingStats.empty().updated(rows, np.array([row[0] for row in rows], np.int32))
        self.labels = labels
        self.headings = {record.key.number: record.credits[0].agent for _, record, _ in rows}
        self.candidates = collect_candidates(stats.name_counts())
        pairs = candidate_pairs(self.candidates, stats.creators_by_title())
        self.compared = list(compare_pairs(self.candidates, pairs, Contexts(stats).of))

    def half(self, held_out: bool | None) -> dict[str, str]:
        """Return the labels of one half; for None, of both."""
        return {
            number: person
            for number, person in self.labels.items()
            if held_out in (None, is_held_out(surname(self.headings[number])))
        }

    def examples(self) -> regression.Examples:
        """Return the compared pairs. A heading is labelled with the person whom it mostly names."""
        records = group_by(self.half(False), self.headings.__getitem__)
        persons = [
            by_frequency([self.labels[n] for name in c.names for n in records.get(name, ())])[:1]
            for c in self.candidates
        ]
        return regression.count_examples(
            (levels, persons[a] == persons[b])
            for (a, b), levels in self.compared
            if persons[a] and persons[b]
        )

    def measure(self, model: Model) -> dict[bool | None, str]:
        """Return B-cubed precision, recall and F of the fitted half, the held-out half, and all."""
        clusters = enumerate(link_candidates(self.candidates, self.compared, model))
        agents = {name: str(i) for i, members in clusters for c in members for name in c.names}
        found = {number: agents[name] for number, name in self.headings.items()}
        scores = {h: grouping.score(self.half(h), found)["bcubed"] for h in (False, True, None)}
        wording = "P {precision:.3f} R {recall:.3f} F {f:.3f}"
        return {held_out: wording.format_map(score) for held_out, score in scores.items()}


def read_sets(data: Path) -> dict[str, PersonSet]:
    """Read and compare every set that says which headings name one person."""
    labels = labelled_sets.read_labels(data, "namesakes", "person")
    return {"namesakes": PersonSet(data / labelled_sets.RECORDS["namesakes"], labels)}

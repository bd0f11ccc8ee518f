"""Map relevance judgments from source records to the results that a search displays.

Judgments name records, but a result is a unit: a work, expression or manifestation. A unit is
relevant if it contains a relevant record.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from graphsearch.errors import RequestError, SourceError
from graphsearch.evaluation.trec import Qrels, Topics
from graphsearch.keyword.scoring.rows import display_level
from graphsearch.model.request import Display, SearchRequest
from graphsearch.storage.snapshot import Snapshot


class TopicJudgments:
    """The grades of one topic's relevant units, by entity id."""

    def __init__(self) -> None:
        self.grades: dict[int, int] = {}
        self._unit_of: dict[int, int] = {}  # from an entity to the relevant unit that it is part of

    def add(self, unit: int, branch: Iterable[int], grade: int) -> None:
        """Add a relevant unit, and in ``branch`` the entities below it. Its best grade is kept."""
        if grade > 0:
            self.grades[unit] = max(grade, self.grades.get(unit, 0))
            for entity in branch:
                self._unit_of.setdefault(entity, unit)

    def to_judged_units(self, results: list[int]) -> list[int]:
        """Replace each result by its judged unit, and a repeat of one by a negative dummy id.

        Where results mix FRBR levels, only the first from each relevant work is thus credited.
        """
        units: dict[int, None] = {}
        for rank, entity in enumerate(results, 1):
            unit = self._unit_of.get(entity, entity)
            units[-rank if unit in units else unit] = None
        return list(units)


class Judgments:
    """The topics that can be scored at one display level, and what had to be left out."""

    def __init__(self, snapshot: Snapshot, display: Display, topics: Topics, qrels: Qrels) -> None:
        qrels = _align_topic_ids(topics, qrels)
        self.records = {record for grades in qrels.values() for record in grades}
        editions = _find_manifestations(snapshot, self.records)
        self.judged = {
            topic: judged
            for topic in topics
            if (judged := _judge_topic(snapshot, display, qrels.get(topic, {}), editions)).grades
        }
        if not editions:
            raise SourceError("the catalogue has none of the judged records")
        if not self.judged:
            raise SourceError(
                "no topic has a relevant record in the catalogue: the topics begin with "
                f"{next(iter(topics))!r}, and the judgments with {next(iter(qrels))!r}"
            )
        self.queries = {topic: _parse_query(topic, topics[topic]) for topic in self.judged}
        self.unjudged_topics = [topic for topic in topics if topic not in self.judged]
        self.unknown_topics = [topic for topic in qrels if topic not in topics]
        self.unknown_records = sorted(self.records - editions.keys())


def _parse_query(topic: str, text: str) -> str:
    try:
        return SearchRequest.parse({"q": text}).q
    except RequestError as error:
        raise SourceError(f"topic {topic} cannot be searched for: {error}") from None


def _align_topic_ids(topics: Topics, qrels: Qrels) -> Qrels:
    """Give the qrels the topics' ids: TREC writes ``051`` in one file and ``51`` in the other."""
    padded = {topic.lstrip("0"): topic for topic in topics if topic not in qrels}
    return {t if t in topics else padded.get(t.lstrip("0"), t): qrels[t] for t in qrels}


def _find_manifestations(snapshot: Snapshot, records: set[str]) -> dict[str, list[int]]:
    """Return each record's manifestations: several if sources share a control number."""
    editions: dict[str, list[int]] = defaultdict(list)
    for placement in snapshot.placements.main_placements():
        if placement.record in records:
            edition = snapshot.index.entities.find(placement.manifestation)
            editions[placement.record] += [] if edition is None else [edition]
    return dict(editions)


def _judge_topic(
    snapshot: Snapshot,
    display: Display,
    grades: Mapping[str, int],
    editions: Mapping[str, list[int]],
) -> TopicJudgments:
    branches, level, judged = snapshot.index.branches, display_level(display), TopicJudgments()
    for record, grade in grades.items():
        for edition in editions.get(record, ()):
            for path in branches.paths[:, branches.reach[edition]].T.tolist():
                judged.add(path[level], path[level:], grade)
    return judged

"""Topics and judgments, carried over to the units of one catalogue."""

from collections import defaultdict
from collections.abc import Iterable, Mapping

from graphsearch.errors import RequestError, SourceError
from graphsearch.evaluation.trec import Qrels, Topics
from graphsearch.keyword.scoring.rows import level_of
from graphsearch.model.request import Display, SearchRequest
from graphsearch.storage.snapshot import Snapshot


class Judged:
    """One topic's judgments, carried from records to the units that hold them."""

    def __init__(self) -> None:
        self.grades: dict[int, int] = {}
        self._units: dict[int, int] = {}

    def add(self, unit: int, branch: Iterable[int], grade: int) -> None:
        """A unit has the grade of its best record."""
        if grade > 0:
            self.grades[unit] = max(grade, self.grades.get(unit, 0))
            for entity in branch:
                self._units.setdefault(entity, unit)

    def credited(self, found: list[int]) -> list[int]:
        """Where results are of mixed levels, the first from a judged work stands for that work."""
        units: dict[int, None] = {}
        for rank, entity in enumerate(found, 1):
            unit = self._units.get(entity, entity)
            units[-rank if unit in units else unit] = None
        return list(units)


class Judgments:
    """The topics that can be scored at one level of display, and what had to be left out."""

    def __init__(self, snapshot: Snapshot, display: Display, topics: Topics, qrels: Qrels) -> None:
        qrels = _with_ids_of(topics, qrels)
        records = {record for one in qrels.values() for record in one}
        editions = _manifestations(snapshot, records)
        self.judged = {
            topic: judged
            for topic in topics
            if (judged := _judged(snapshot, display, qrels.get(topic, {}), editions)).grades
        }
        if not editions:
            raise SourceError("the catalogue has none of the judged records")
        if not self.judged:
            raise SourceError(
                "no topic has a relevant record in the catalogue: the topics begin with "
                f"{next(iter(topics))!r}, and the judgments with {next(iter(qrels))!r}"
            )
        self.queries = {topic: _query(topic, topics[topic]) for topic in self.judged}
        self.unjudged_topics = [topic for topic in topics if topic not in self.judged]
        self.unknown_topics = [topic for topic in qrels if topic not in topics]
        self.unknown_records = sorted(records - editions.keys())


def _query(topic: str, words: str) -> str:
    try:
        return SearchRequest.parse({"q": words}).q
    except RequestError as error:
        raise SourceError(f"topic {topic} cannot be searched for: {error}") from None


def _with_ids_of(topics: Topics, qrels: Qrels) -> Qrels:
    """TREC's own files number a topic 051 in one and 51 in the other."""
    padded = {topic.lstrip("0"): topic for topic in topics if topic not in qrels}
    return {t if t in topics else padded.get(t.lstrip("0"), t): one for t, one in qrels.items()}


def _manifestations(snapshot: Snapshot, records: set[str]) -> dict[str, list[int]]:
    """Records from different sources may have one control number."""
    found: dict[str, list[int]] = defaultdict(list)
    for placed in snapshot.placements.main_placements():
        if placed.record in records:
            edition = snapshot.index.entities.find(placed.manifestation)
            found[placed.record] += [] if edition is None else [edition]
    return dict(found)


def _judged(
    snapshot: Snapshot,
    display: Display,
    grades: Mapping[str, int],
    editions: Mapping[str, list[int]],
) -> Judged:
    branches, level, judged = snapshot.index.branches, level_of(display), Judged()
    for record, grade in grades.items():
        for edition in editions.get(record, ()):
            for path in branches.paths[:, branches.reach[edition]].T.tolist():
                judged.add(path[level], path[level:], grade)
    return judged

"""Decides which of the relationships that a work's records state are true of the work.

A record describes one edition. That it is bound with another novel, or was reprinted from a
newspaper, says nothing of the others. So each relationship needs a share of the work's records.
"""

from collections import Counter
from collections.abc import Iterator

from graphsearch.grouping.model import Work
from graphsearch.grouping.works.candidates import Candidates, WorkCandidate

Statement = tuple[str, Work]
"""A relation, such as "contains", and the cited work."""

_SEQUELS = ("successor_to", "predecessor_of")
# The shares of a work's records that must state a relationship. Most records state none.
_USUAL_SHARE = 1 / 10
_TITLE_STORY_SHARE = 1 / 6
_VAGUE_SHARE = 1 / 3


class RelationshipVotes:
    """The records of one work that state each of its relationships."""

    def __init__(self, work: Work, records: Candidates) -> None:
        self._work, self._records = work, records
        self._voters: dict[Statement, set[WorkCandidate]] = {}
        self._stated: set[tuple[WorkCandidate, str]] = set()

    def add(self, record: WorkCandidate, relation: str, cited: Work) -> None:
        """Count a record's statement. It may cite its own work, as one of its contents."""
        self._voters.setdefault((relation, cited), set()).add(record)
        if cited is not self._work:
            self._stated.add((record, relation))

    def has(self, record: WorkCandidate, relation: str) -> bool:
        """Return whether a record states this relation to any other work."""
        return (record, relation) in self._stated

    def believed(self, sizes: dict[Work, int]) -> Iterator[tuple[int, Statement]]:
        """Yield the votes of each believed statement. ``sizes`` counts each work's own records."""
        contents = {w: v for (relation, w), v in self._voters.items() if relation == "contains"}
        yield from self._believed_parts(contents, sizes)
        for (relation, cited), voters in self._voters.items():
            if relation == "contains" or cited is self._work:
                continue
            if len(voters) >= self._votes_needed(relation, cited, sizes.get(cited, 0)):
                yield len(voters), (relation, cited)

    def _votes_needed(self, relation: str, cited: Work, cited_size: int) -> float:
        size = len(self._records)
        if relation == "related":
            return _VAGUE_SHARE * size
        if relation == "part_of":  # one printing in an anthology makes a work a part of that
            return _USUAL_SHARE * min(size, cited_size)
        is_own_sequel = relation in _SEQUELS and cited_size and cited.creator is self._work.creator
        # No edition has these to itself.
        return 1 if is_own_sequel or relation == "adapted_as" else _USUAL_SHARE * size

    def _believed_parts(
        self, contents: dict[Work, set[WorkCandidate]], sizes: dict[Work, int]
    ) -> Iterator[tuple[int, Statement]]:
        """Yield the work's parts, without the works that some editions only add to it."""
        size, listing_itself = len(self._records), contents.pop(self._work, set())
        is_collection = 2 * sum(record.description.is_collection for record in self._records) > size
        counts = Counter(record for voters in contents.values() for record in voters)
        for part, voters in contents.items():
            listing_several = {record for record in voters if counts[record] > 1}
            dividing = voters if is_collection else listing_several - listing_itself
            # A book of stories may be named after one. The others are seldom books themselves.
            is_story = sizes.get(part, 0) <= len(voters)
            if (
                2 * len(voters) > size
                or len(dividing) >= _USUAL_SHARE * size
                or (is_story and len(listing_several) >= max(2, _TITLE_STORY_SHARE * size))
            ):
                yield len(voters), ("contains", part)

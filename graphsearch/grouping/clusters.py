"""Groups of claims that are taken for one work, and that further evidence may merge."""

from collections.abc import Iterable, Iterator

from graphsearch.grouping.candidates import WorkCandidate


class Cluster:
    __slots__ = ("claims",)

    def __init__(self, claims: list[WorkCandidate]) -> None:
        self.claims = claims

    def __len__(self) -> int:
        return len(self.claims)

    @property
    def first(self) -> WorkCandidate:
        return self.claims[0]


class Clusters:
    def __init__(self, groups: Iterable[list[WorkCandidate]]) -> None:
        self._of = {claim: c for c in map(Cluster, groups) for claim in c.claims}

    def __iter__(self) -> Iterator[Cluster]:
        return iter(dict.fromkeys(self._of.values()))

    def of(self, claim: WorkCandidate) -> Cluster:
        return self._of[claim]

    def merge(self, one: WorkCandidate, other: WorkCandidate, reason: str) -> None:
        """Merge the clusters of two claims. Those of the smaller get the reason."""
        kept, moved = sorted((self._of[one], self._of[other]), key=len, reverse=True)
        if kept is not moved:
            for claim in moved.claims:
                self._of[claim], claim.reason = kept, reason
            kept.claims += moved.claims

    def separate(self, claims: list[WorkCandidate], reason: str) -> None:
        """Move claims of one cluster to a new one."""
        source, leaving = self._of[claims[0]], set(claims)
        source.claims = [claim for claim in source.claims if claim not in leaving]
        cluster = Cluster(claims)
        for claim in claims:
            self._of[claim], claim.reason = cluster, reason

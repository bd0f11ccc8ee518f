"""Finding the work that a citation means."""

from collections import Counter
from itertools import islice

from graphsearch.analysis import tokenizer
from graphsearch.grouping.agents import surname
from graphsearch.grouping.blocking_keys import Notes
from graphsearch.grouping.candidates import Scope, WorkCandidate
from graphsearch.grouping.clusters import Cluster, Clusters
from graphsearch.grouping.model import Agent
from graphsearch.grouping.spelling import Spellings
from graphsearch.grouping.titles import TitleKey, Words, analyse, is_common, unqualified
from graphsearch.grouping.work_types import FILM, SERIAL, TEXT
from graphsearch.loaders.description import Citation, Name
from graphsearch.ontology import word_lists

_GENERA = (TEXT, "music", SERIAL, "map", "picture")
_MAX_CANDIDATES = 200
"""Bounds the cost of one record, whatever the number of namesakes."""


class Directory:
    """The catalogue's works by identifier, by record number, and by creator and title."""

    def __init__(
        self,
        claims: list[WorkCandidate],
        clusters: Clusters,
        agents: dict[Name, Agent],
        spellings: Spellings,
        notes: Notes,
    ) -> None:
        self._notes = notes
        self._clusters, self._agents, self._spellings = clusters, agents, spellings
        self._by_number: dict[str, WorkCandidate] = {}
        self._by_title: dict[tuple[Scope, TitleKey], list[WorkCandidate]] = {}
        self._texts: dict[Words, dict[Agent, WorkCandidate]] = {}
        self._by_author: dict[Agent, dict[Words, WorkCandidate]] = {}
        for claim in claims:
            for number in (*claim.description.numbers, *claim.description.work_identifiers):
                self._by_number.setdefault(number, claim)
            author = claim.scope.creator if claim.by_person and claim.scope.genus == TEXT else None
            for title in dict.fromkeys(() if claim.is_derived else (claim.title, claim.own)):
                self._by_title.setdefault((claim.scope, title), []).append(claim)
                if author:
                    self._texts.setdefault(title.main, {}).setdefault(author, claim)
                    self._by_author.setdefault(author, {}).setdefault(title.main, claim)
        self._found: dict[object, WorkCandidate | None] = {}

    def forget_answers(self) -> None:
        """They may be others once clusters have been merged or separated."""
        self._found.clear()

    def key(
        self, citation: Citation, citing: WorkCandidate
    ) -> tuple[Agent | None, TitleKey, Words]:
        """The creator, title and subtitle of the cited work."""
        name = citation.creator
        if name is None and not citation.certain and citation.relation != "adaptation_of":
            name = citing.description.creator  # contents and notes leave the author unsaid
        creator = self._agents[name] if name else None
        key, subtitle = analyse(citation.title, surname(name))
        self._notes.title(citing, creator, key.main)
        return creator, self._spellings.respell(Scope(creator, TEXT), key), subtitle

    def find(self, citation: Citation, citing: WorkCandidate) -> Cluster | None:
        for number in (*citation.identifiers, *citation.numbers):
            claim = self._by_number.get(number)
            if claim and claim is not citing and not number.startswith("()"):
                return self._clusters.of(claim)
        creator, key, subtitle = self.key(citation, citing)
        is_film = bool(
            word_lists.MARKERS["film"].search(
                tokenizer.normalize(citation.title.main.partition("(")[2])
            )
        )
        qualifier = ""
        if creator is None:
            title, qualifier = unqualified(citation.title)
            key, subtitle = analyse(title)
            self._notes.title(citing, None, key.main)
        genera = (FILM,) if is_film else _GENERA
        if citation.relation in ("contains", "successor_to", "predecessor_of", "part_of"):
            genera = (citing.scope.genus, *genera)
        question = (creator, key, subtitle, qualifier, genera)
        if question not in self._found:
            scopes = (Scope(creator, genus) for genus in genera)
            found = (self._best(scope, key, subtitle, qualifier) for scope in scopes)
            self._found[question] = next(filter(None, found), None)
        claim = self._found[question]
        return self._clusters.of(claim) if claim else None

    def _best(
        self, scope: Scope, key: TitleKey, subtitle: Words, qualifier: str
    ) -> WorkCandidate | None:
        key = self._spellings.respell(scope, key)
        claims = [
            claim
            for claim in self._by_title.get((scope, key), ())
            if not claim.needs_subtitle or claim.subtitle == subtitle
        ]
        if scope.creator is None:
            claims = [claim for claim in claims if claim.qualifier == qualifier]
        counts = Counter(map(self._clusters.of, claims))
        if scope.creator is None and (len(counts) > 1 or (is_common(key.main) and not qualifier)):
            return None
        return counts.most_common(1)[0][0].first if counts else None

    def source_of(self, claim: WorkCandidate, title: Words) -> Cluster | None:
        """A text of this title, by someone whom the record credits or mentions."""
        description = claim.description
        credited = {self._agents[credit.agent] for credit in description.credits}
        said = tokenizer.folded_tokens(f"{description.responsibility} {description.title.subtitle}")
        said += [word.removesuffix("s") for word in tokenizer.folded_tokens(description.title.main)]
        self._notes.texts_called(claim, title)
        texts = self._texts.get(title, {})
        is_unmistakable = claim.scope.genus == FILM and len(texts) == 1 and len(_telling(title)) > 3
        found = [
            self._clusters.of(other)
            for author, other in islice(texts.items(), _MAX_CANDIDATES)
            if author in credited or surname(author.names[0]) in said or is_unmistakable
        ]
        others = [cluster for cluster in found if cluster is not self._clusters.of(claim)]
        return max(others, key=len, default=None)

    def closest_of(self, author: Name, claim: WorkCandidate) -> Cluster | None:
        """The author's text that shares most of its title with the record's."""
        own = _telling(claim.own.main + claim.subtitle)
        self._notes.texts_by(claim, self._agents[author])
        texts = islice(self._by_author.get(self._agents[author], {}).items(), _MAX_CANDIDATES)
        shares = {
            other: len(own & telling) / min(len(own), len(telling))
            for title, other in texts
            if (telling := _telling(title)) and own
        }
        best = max(shares, key=shares.__getitem__, default=None)
        return self._clusters.of(best) if best and shares[best] >= 0.4 else None


def _telling(title: Words) -> set[str]:
    return set(title) - word_lists.COMMON_TITLE_WORDS - word_lists.FORMS

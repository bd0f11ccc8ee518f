"""Resolves a citation, such as an added entry or a contents note, to a cluster of records."""

from collections import Counter
from itertools import islice

from graphsearch.analysis.tokenizer import folded_tokens, normalize
from graphsearch.grouping.agents import surname
from graphsearch.grouping.blocking_keys import KeyCollector
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import TitleKey, Tokens, is_generic, parse_title, split_qualifier
from graphsearch.grouping.works.candidates import (
    Candidates,
    Cluster,
    Clusters,
    Scope,
    WorkCandidate,
)
from graphsearch.grouping.works.spelling import TitleSpellings
from graphsearch.grouping.works.work_types import FILM, SERIAL, TEXT
from graphsearch.loaders.description import Citation, Name
from graphsearch.ontology import word_lists

_CITABLE_TYPES = (TEXT, "music", SERIAL, "map", "picture")
_MAX_COMPARED = 200  # bounds the cost of one record, whatever the number of namesakes


class CitationResolver:
    """Indexes candidates (records) by identifier, control number, and creator and title."""

    def __init__(
        self,
        candidates: Candidates,
        clusters: Clusters,
        agents: dict[Name, Agent],
        spellings: TitleSpellings,
        collector: KeyCollector,
    ) -> None:
        self._collector = collector
        self._clusters, self._agents, self._spellings = clusters, agents, spellings
        self._by_number: dict[str, WorkCandidate] = {}
        self._by_title: dict[tuple[Scope, TitleKey], Candidates] = {}
        self._texts_by_title: dict[Tokens, dict[Agent, WorkCandidate]] = {}  # by title, then author
        self._by_author: dict[Agent, dict[Tokens, WorkCandidate]] = {}
        self._by_part: dict[tuple[Agent | None, Tokens], WorkCandidate] = {}
        first_works = {cluster: key for cluster in clusters if (key := _first_work(cluster))}
        for candidate in candidates:
            description = candidate.description
            for number in (*description.record_numbers, *description.work_identifiers):
                self._by_number.setdefault(number, candidate)
            if candidate.is_derived:
                continue
            creator, work_type = candidate.scope
            if candidate.by_person and _is_named_part(candidate):
                self._by_part.setdefault((creator, candidate.own_key.part), candidate)
            for title in dict.fromkeys((candidate.title, candidate.own_key)):
                if title.main == first_works.get(clusters.find(candidate)):
                    continue  # whoever cites this title means the novel, and not the omnibus
                self._by_title.setdefault((candidate.scope, title), []).append(candidate)
                if creator and candidate.by_person and work_type == TEXT:
                    self._texts_by_title.setdefault(title.main, {}).setdefault(creator, candidate)
                    self._by_author.setdefault(creator, {}).setdefault(title.main, candidate)
        self._cache: dict[object, WorkCandidate | None] = {}

    def clear_cache(self) -> None:
        """Discard the cached matches, which may change when clusters are merged or separated."""
        self._cache.clear()

    def parse(
        self, citation: Citation, citing: WorkCandidate
    ) -> tuple[Agent | None, TitleKey, Tokens]:
        """Return the creator, title key and subtitle of the cited work."""
        name = citation.creator
        if name is None and not citation.is_certain and citation.relation != "adaptation_of":
            name = citing.description.creator  # contents and notes leave the author unsaid
        creator = self._agents[name] if name else None
        key, subtitle = parse_title(citation.title, surname(name))
        self._collector.add_title(citing, creator, key.main)
        return creator, self._spellings.respell(Scope(creator, TEXT), key), subtitle

    def find(self, citation: Citation, citing: WorkCandidate) -> Cluster | None:
        """Return the cluster that a citation refers to, by identifier or else by title."""
        for number in (*citation.identifiers, *citation.record_numbers):
            candidate = self._by_number.get(number)
            lacks_agency = number.startswith("()")  # so it may be any library's control number
            if candidate and candidate is not citing and not lacks_agency:
                return self._clusters.find(candidate)
        creator, key, subtitle = self.parse(citation, citing)
        in_brackets = normalize(citation.title.main.partition("(")[2])
        is_film = word_lists.MARKERS["film"].search(in_brackets)
        qualifier = ""
        if creator is None:
            title, qualifier = split_qualifier(citation.title)
            key, subtitle = parse_title(title)
            self._collector.add_title(citing, None, key.main)
        work_types = (FILM,) if is_film else _CITABLE_TYPES
        if citation.relation in ("contains", "successor_to", "predecessor_of", "part_of"):
            work_types = (citing.scope.work_type, *work_types)
        lookup = (creator, key, subtitle, qualifier, work_types)
        if lookup not in self._cache:
            scopes = (Scope(creator, work_type) for work_type in work_types)
            matches = (self._best_match(scope, key, subtitle, qualifier) for scope in scopes)
            self._cache[lookup] = next(filter(None, matches), None)
        candidate = self._cache[lookup]
        if candidate is None and key == TitleKey(key.main):
            candidate = self._by_part.get((creator, key.main))
        return self._clusters.find(candidate) if candidate else None

    def _best_match(
        self, scope: Scope, key: TitleKey, subtitle: Tokens, qualifier: str
    ) -> WorkCandidate | None:
        """Return a record of the cluster that most often has this title, creator and work type."""
        key = self._spellings.respell(scope, key)
        namesakes = self._by_title.get((scope, key), ())
        candidates = [c for c in namesakes if not c.needs_subtitle or c.subtitle == subtitle]
        if scope.creator is None:
            candidates = [c for c in candidates if c.qualifier == qualifier]
        counts = Counter(map(self._clusters.find, candidates))
        if scope.creator is None and (len(counts) > 1 or (is_generic(key.main) and not qualifier)):
            return None
        return counts.most_common(1)[0][0].members[0] if counts else None

    def find_source(self, candidate: WorkCandidate, title: Tokens) -> Cluster | None:
        """Find a text with this title by someone whom the record credits or mentions."""
        description = candidate.description
        credited = {self._agents[credit.agent] for credit in description.credits}
        is_film = candidate.scope.work_type == FILM
        mentioned = folded_tokens(f"{description.responsibility} {description.title.subtitle}")
        if is_film:  # "Moor, Ann -- Film adaptations", or a summary that speaks of "Moor's novel"
            credited |= {self._agents[s] for s in description.subjects if isinstance(s, Name)}
            summary = folded_tokens(description.summary_start)
            mentioned += [*summary, *(word.removesuffix("s") for word in summary)]
        mentioned += [word.removesuffix("s") for word in folded_tokens(description.title.main)]
        self._collector.add_title_lookup(candidate, title)
        texts = self._texts_by_title.get(title, {})
        is_unmistakable = is_film and len(texts) == 1 and len(_content_words(title)) > 3
        matches = [
            self._clusters.find(other)
            for author, other in islice(texts.items(), _MAX_COMPARED)
            if author in credited or surname(author.names[0]) in mentioned or is_unmistakable
        ]
        others = [cluster for cluster in matches if cluster is not self._clusters.find(candidate)]
        return max(others, key=len, default=None)

    def find_closest(self, author: Name, candidate: WorkCandidate) -> Cluster | None:
        """Find the author's text whose title shares the most words with the record's."""
        words = _content_words(candidate.own_key.main + candidate.subtitle)
        self._collector.add_author_lookup(candidate, self._agents[author])
        texts = islice(self._by_author.get(self._agents[author], {}).items(), _MAX_COMPARED)
        shares = {
            other: len(words & other_words) / min(len(words), len(other_words))
            for title, other in texts
            if (other_words := _content_words(title)) and words
        }
        best = max(shares, key=shares.__getitem__, default=None)
        return self._clusters.find(best) if best and shares[best] >= 0.4 else None


def _first_work(cluster: Cluster) -> Tokens:
    """Return "Tides" for an omnibus that mostly goes by "Tides ; Reefs", else nothing."""
    mains = [c.own_key.main for c in cluster.members if ";" in c.own_key.main]
    return mains[0][: mains[0].index(";")] if 2 * len(mains) > len(cluster) else ()


def _is_named_part(candidate: WorkCandidate) -> bool:
    """Return whether a record is titled as a part of a set, though its work has its own title."""
    part = candidate.own_key.part
    return bool(part) and not candidate.title.part and not is_generic(part)


def _content_words(title: Tokens) -> set[str]:
    return set(title) - word_lists.COMMON_TITLE_WORDS - word_lists.FORMS

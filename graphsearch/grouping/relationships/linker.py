"""Links works to the works that their records cite, and creates those that are only cited."""

import re
from collections import Counter

from graphsearch.grouping.model import Member, Work, work_key
from graphsearch.grouping.relationships.citations import CitationResolver
from graphsearch.grouping.relationships.votes import RelationshipVotes
from graphsearch.grouping.titles import Tokens, is_generic, names_a_work, parse_title, title_tokens
from graphsearch.grouping.union_find import group_by
from graphsearch.grouping.works.candidates import Candidates, Cluster, Clusters, WorkCandidate
from graphsearch.grouping.works.work_types import FILM, SERIAL, TEXT, is_literature
from graphsearch.loaders.description import Citation, Name, Title
from graphsearch.ontology.terms import FRBR, GS, Kind

# Each relation's property, and whether that runs from the cited work to the citing one.
_LINKS = {
    "contains": (FRBR.part_of, True),
    "part_of": (FRBR.part_of, False),
    "adaptation_of": (FRBR.adaptation_of, False),
    "adapted_as": (FRBR.adaptation_of, True),
    "successor_to": (FRBR.successor_to, False),
    "predecessor_of": (FRBR.successor_to, True),
    "supplements": (FRBR.supplements, False),
    "supplemented_by": (FRBR.supplements, True),
    "complements": (FRBR.complements, False),
    "about": (FRBR.about_work, False),
    "related": (GS.related_to, False),
}
_MAX_READ = 50  # of the records of a cited work, to tell what kind of work it is
_POSSESSIVE = re.compile(r".{2,40}?\w['’]s? (.+)")  # "Ann Moor's Tides"
_HELD_COLLECTION = re.compile(r".+ collection \(.+\)", re.IGNORECASE)  # with its holder in brackets


def merge_collections(clusters: Clusters, resolver: CitationResolver) -> None:
    """Merge a creator's collections that have the same parts, whatever their titles."""
    first: dict[object, WorkCandidate] = {}
    for cluster in list(clusters):
        collections = [c for c in cluster.members if c.by_person and len(c.parts) > 1]
        size = len(cluster)
        for parts, candidates in group_by(collections, lambda c: _parts(c, resolver)).items():
            candidate = candidates[0]
            if 6 * len(candidates) < size or candidate.is_derived:  # too few records list these
                continue
            if len(parts) > 1:
                other = first.setdefault((candidate.scope, parts), candidate)
                if len({other.title.number, candidate.title.number} - {""}) < 2:
                    clusters.merge(other, candidate, "a collection of the same works")
            elif (
                len(candidates) == size
                and candidate.description.original_titles
                and isinstance(only := next(iter(parts)), Cluster)
            ):
                target = clusters.find(only.members[0]).members[0]
                clusters.merge(target, candidate, "its original titles are all this work's")


def _parts(candidate: WorkCandidate, resolver: CitationResolver) -> frozenset[object]:
    """Return each part's cluster, or its creator and title if it is not in the catalogue."""
    parts = candidate.parts
    return frozenset(resolver.find(p, candidate) or resolver.parse(p, candidate)[:2] for p in parts)


class WorkLinker:
    """Collects the relationships that records state, and gives works those that are believed."""

    def __init__(
        self, works: dict[Cluster, Work], clusters: Clusters, resolver: CitationResolver
    ) -> None:
        self._works, self._clusters, self._resolver = works, clusters, resolver
        self._records = {work: cluster.members for cluster, work in works.items()}
        self._votes: dict[Work, RelationshipVotes] = {}
        self._embodied: set[tuple[WorkCandidate, Work]] = set()
        self.cited: dict[str, Work] = {}  # by key: the works created because a record cites them

    def link_all(self, candidates: Candidates) -> None:
        """Add the relationships of all these records."""
        # Certain citations come first, so that contents notes can find the works they create.
        for candidate in candidates:
            for citation in candidate.description.citations:
                if citation.is_certain and citation.relation in _LINKS:
                    cited = self._find(citation, candidate, create=True)
                    self._link(candidate, citation.relation, cited)
        for candidate in candidates:
            if candidate.description.citations:
                self._link_uncertain(candidate)
            self._link_by_title(candidate)
        self._add_believed_links()

    def _add_believed_links(self) -> None:
        sizes = {work: len(records) for work, records in self._records.items()}
        believed = [
            (count, work, *statement)
            for work, votes in self._votes.items()
            for count, statement in votes.believed(sizes)
        ]
        specific: set[frozenset[Work]] = set()
        # "Related to" and "about" come last, and give way to any other link between the two works.
        vagueness = {"about": 1, "related": 2}
        believed.sort(key=lambda entry: (vagueness.get(entry[2], 0), -entry[0]))
        for _, work, relation, cited in believed:
            link, inverse = _LINKS[relation]
            source, target = (cited, work) if inverse else (work, cited)
            pair = frozenset((work, cited))
            is_implied = (relation == "related" and pair in specific) or (
                relation == "about" and (FRBR.adaptation_of, cited) in work.links
            )
            if not is_implied and (link, source) not in target.links:  # no part of its own part
                source.links[link, target] = None
                specific.add(pair)

    def _link_uncertain(self, candidate: WorkCandidate) -> None:
        """Link the citations that may not be works at all, such as the lines of a contents note."""
        listed: Counter[Work] = Counter()
        for citation in candidate.description.citations:
            if citation.is_certain:
                continue
            if citation.relation in ("contains", "related"):
                if not candidate.by_person or is_generic(parse_title(citation.title)[0].main):
                    continue
                if part := self._find(citation, candidate, create=False):
                    listed[part] += 1
            elif citation.relation in ("adaptation_of", "about"):
                source = self._resolver.find_source(candidate, parse_title(citation.title)[0].main)
                self._link(candidate, citation.relation, self._works[source] if source else None)
            else:
                cited = self._find(citation, candidate, create=candidate.by_person)
                self._link(candidate, citation.relation, cited)
        # A single match proves nothing: a chapter may have the title of another book.
        others = listed.keys() - {self._work_of(candidate)}
        if len(others) > 1 or candidate.description.is_collection:
            for part in listed:
                self._link(candidate, "contains", part)

    def _link_by_title(self, candidate: WorkCandidate) -> None:
        """Link a film, play or comic to the book of the same title, if it names its author."""
        description, form = candidate.description, candidate.derivative_form
        is_new_form = candidate.scope.work_type not in (TEXT, SERIAL, "map") or candidate.is_derived
        may_derive = candidate.says_based_on or is_new_form or form in ("comic", "guide")
        votes = self._votes.get(self._work_of(candidate)) if may_derive else None
        names_source = votes is not None and votes.has(candidate, "adaptation_of")
        # A film of one volume is often named after the whole trilogy, and adapts that too.
        if may_derive and (not names_source or candidate.scope.work_type == FILM):
            found = (self._resolver.find_source(candidate, t) for t in _source_titles(candidate))
            sources: list[Work | None] = [self._works[source] for source in found if source]
            if not sources and not names_source:
                sources.append(self._source_work(candidate))
            for source in sources:
                self._link(candidate, "about" if form == "guide" else "adaptation_of", source)
        if candidate.own_key.part and candidate.by_person:
            whole = Citation("part_of", Title(description.title.main), description.creator)
            self._link(candidate, "part_of", self._find(whole, candidate, create=False))

    def _source_work(self, candidate: WorkCandidate) -> Work | None:
        """Find the source work by its credited author, where the record does not give its title."""
        description, form = candidate.description, candidate.derivative_form
        authors = [c.agent for c in description.credits if c.role == "ant"]  # antecedent
        for author in authors:
            if source := self._resolver.find_closest(author, candidate):
                return self._works[source]
        if len(authors) == 1 and (candidate.scope.work_type == FILM or form == "comic"):
            same_title = Citation("adaptation_of", Title(description.title.main), authors[0])
            return self._find(same_title, candidate, create=True)
        return None

    def _find(self, citation: Citation, candidate: WorkCandidate, *, create: bool) -> Work | None:
        if cluster := self._resolver.find(citation, candidate):
            work = self._works[cluster]
            if create and work.creator and cluster.members[0].by_person:
                # If it was once only cited by this title, the key makes that IRI redirect to it.
                creator, title, _ = self._resolver.parse(citation, candidate)
                key = work_key(creator, TEXT, title)
                if creator is work.creator and key not in work.keys:
                    work.keys.append(key)
            return work
        if not names_a_work(citation.title):
            return None
        creator, title, subtitle = self._resolver.parse(citation, candidate)
        key = work_key(creator, TEXT, title)
        if creator is None or creator.names[0].kind != Kind.PERSON:
            key += " ".join(subtitle)
            if creator is None and is_generic(title.main + title.part + subtitle):
                key += candidate.description.key.number  # somebody's "Annual report"
        if create and key not in self.cited:
            self.cited[key] = Work(citation.title, creator, [key], candidate.serial)
        return self.cited.get(key)

    def _work_of(self, candidate: WorkCandidate) -> Work:
        return self._works[self._clusters.find(candidate)]

    def _link(self, candidate: WorkCandidate, relation: str, cited: Work | None) -> None:
        """Count a record's statement. Its edition embodies its contents, however the vote goes."""
        work = self._work_of(candidate)
        if cited is None:
            return
        if cited not in self._records:
            if _is_about_copy_or_edition(candidate, relation, cited):
                return
        elif cited is not work and _retells(candidate, relation, self._records[cited]):
            relation = "adaptation_of"
        if work not in self._votes:
            self._votes[work] = RelationshipVotes(work, self._records[work])
        self._votes[work].add(candidate, relation, cited)
        if (
            relation == "contains"
            and cited is not work
            and (candidate, cited) not in self._embodied
        ):
            self._embodied.add((candidate, cited))
            cited.kind = Kind.WORK
            reason = f"part of “{work.title.proper}”"
            cited.members.append(Member(candidate.description, reason, as_part=True))


def _source_titles(candidate: WorkCandidate) -> list[Tokens]:
    """Return the titles that the book may have from which a record's work was made."""
    titles = [candidate.title.main]
    if possessive := _POSSESSIVE.fullmatch(candidate.description.title.main):
        titles.append(title_tokens(possessive[1]))
    if candidate.scope.work_type == FILM:  # it may be an episode: "Mysteries. The tides"
        subtitle = title_tokens(" ".join(candidate.subtitle)) if candidate.subtitle else ()
        others = (candidate.own_key.main, candidate.own_key.part, subtitle)
        titles += [title for title in others if not is_generic(title)]
    return list(dict.fromkeys(titles))


def _is_about_copy_or_edition(candidate: WorkCandidate, relation: str, cited: Work) -> bool:
    """Return whether a cited title is only another edition, or the collection that has a copy."""
    if relation == "part_of" and candidate.scope.work_type == FILM:
        return _HELD_COLLECTION.fullmatch(cited.title.main) is not None
    is_plain = relation == "related" and cited.creator is None and "(" not in cited.title.main
    return is_plain and parse_title(cited.title)[0] == candidate.own_key


def _retells(candidate: WorkCandidate, relation: str, cited: Candidates) -> bool:
    """Return whether a record that cites another author's story, or lists it, is an adaptation."""
    source = cited[0]
    if relation not in ("contains", "related") or source.scope.creator is candidate.scope.creator:
        return False
    if source.scope.work_type != TEXT or not source.by_person:
        return False
    if relation == "contains":  # an anthology of comics has the comic, and not the novel
        return candidate.derivative_form == "comic" and all(
            c.derivative_form != "comic" for c in cited[:_MAX_READ]
        )
    author = source.description.creator
    subjects = (s.name for s in candidate.description.subjects if isinstance(s, Name))
    is_study = any(c.relation == "about" for c in candidate.description.citations) or (
        author is not None and author.name in subjects
    )
    has_its_title = set(candidate.own_key.main) <= set(source.title.main)
    return (
        has_its_title
        and not (is_study or candidate.has_generic_title or candidate.distinctive_subtitle)
        and any(is_literature(c.description) for c in cited[:_MAX_READ])
    )

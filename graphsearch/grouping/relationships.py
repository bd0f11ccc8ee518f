"""Links works to the works that their records cite, and creates those that are only cited."""

from collections import Counter

from graphsearch.grouping.candidates import Candidates, Cluster, Clusters, WorkCandidate
from graphsearch.grouping.citations import CitationResolver
from graphsearch.grouping.model import Member, Work, work_key
from graphsearch.grouping.titles import is_generic, names_a_work, parse_title
from graphsearch.grouping.union_find import group_by
from graphsearch.grouping.work_types import FILM, SERIAL, TEXT
from graphsearch.loaders.description import Citation, Title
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
    """Adds the relationships of each candidate (a record) to the work that it belongs to."""

    def __init__(
        self, works: dict[Cluster, Work], clusters: Clusters, resolver: CitationResolver
    ) -> None:
        self._works, self._clusters, self._resolver = works, clusters, resolver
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
        # Drop the vague "related to" wherever a specific relationship to the same work is known.
        for work in (w for w in [*self._works.values(), *self.cited.values()] if len(w.links) > 1):
            stated = {other for link, other in work.links if link != GS.related_to}
            for link, other in list(work.links):
                if link == GS.related_to and other in stated:
                    del work.links[link, other]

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
        listed.pop(self._works[self._clusters.find(candidate)], None)
        if len(listed) > 1 or candidate.description.is_collection:
            for part in listed:
                self._link(candidate, "contains", part)

    def _link_by_title(self, candidate: WorkCandidate) -> None:
        """Link a film, play or comic to the book of the same title, if it names its author."""
        description, form = candidate.description, candidate.derivative_form
        is_new_form = candidate.scope.work_type not in (TEXT, SERIAL, "map") or candidate.is_derived
        work = self._works[self._clusters.find(candidate)]
        may_derive = candidate.says_based_on or is_new_form or form in ("comic", "guide")
        if may_derive and not any(link == FRBR.adaptation_of for link, _ in work.links):
            source = self._resolver.find_source(candidate, candidate.title.main)
            relation = "about" if form == "guide" else "adaptation_of"
            cited = self._works[source] if source else self._source_work(candidate)
            self._link(candidate, relation, cited)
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
            return self._works[cluster]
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

    def _link(self, candidate: WorkCandidate, relation: str, cited: Work | None) -> None:
        work = self._works[self._clusters.find(candidate)]
        if cited is None or cited is work:
            return
        link, inverse = _LINKS[relation]
        source, target = (cited, work) if inverse else (work, cited)
        if (link, source) not in target.links:  # nothing is a part of its own part
            source.links[link, target] = None
        if relation == "contains" and (candidate, cited) not in self._embodied:
            self._embodied.add((candidate, cited))
            cited.kind = Kind.WORK
            reason = f"part of “{work.title.proper}”"
            cited.members.append(Member(candidate.description, reason, as_part=True))

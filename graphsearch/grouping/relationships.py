"""The relationships between works, and the works that are only cited or only parts."""

from collections import Counter

from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.clusters import Cluster, Clusters
from graphsearch.grouping.directory import Directory
from graphsearch.grouping.model import Member, Work
from graphsearch.grouping.titles import analyse, is_common, names_a_work
from graphsearch.grouping.union_find import grouped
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


def merge_collections(clusters: Clusters, directory: Directory) -> None:
    """Collections of one creator with the same parts are one, whatever they are called."""
    first: dict[object, WorkCandidate] = {}
    for cluster in list(clusters):
        listing = [claim for claim in cluster.claims if claim.by_person and len(claim.parts) > 1]
        size = len(cluster)
        for parts, claims in grouped(listing, lambda c: _parts(c, directory)).items():
            claim = claims[0]
            if 6 * len(claims) < size or claim.is_derived:
                continue
            if len(parts) > 1:
                other = first.setdefault((claim.scope, parts), claim)
                if (
                    not other.title.number
                    or other.title.number == claim.title.number
                    or not claim.title.number
                ):
                    clusters.merge(other, claim, "a collection of the same works")
            elif (
                len(claims) == size
                and claim.description.originals
                and isinstance(only := next(iter(parts)), Cluster)
            ):
                clusters.merge(
                    clusters.of(only.first).first, claim, "its original titles are all this work's"
                )


def _parts(claim: WorkCandidate, directory: Directory) -> frozenset[object]:
    return frozenset(directory.find(c, claim) or directory.key(c, claim)[:2] for c in claim.parts)


class Relater:
    """Links each record's work to those that it cites, which it makes where there are none."""

    def __init__(
        self, works: dict[Cluster, Work], clusters: Clusters, directory: Directory
    ) -> None:
        self._works, self._clusters, self._directory = works, clusters, directory
        self._embodied: set[tuple[WorkCandidate, Work]] = set()
        self.cited: dict[str, Work] = {}

    def relate(self, claims: list[WorkCandidate]) -> None:
        # First what is certain, so that lines of contents can find the works that it makes.
        for claim in claims:
            for citation in claim.citations:
                if citation.certain and citation.relation in _LINKS:
                    self._link(claim, citation.relation, self._find(citation, claim, make=True))
        for claim in claims:
            if claim.citations:
                self._relate_uncertain(claim)
            self._relate_by_title(claim)
        for work in (w for w in [*self._works.values(), *self.cited.values()] if len(w.links) > 1):
            stated = {other for link, other in work.links if link != GS.related_to}
            for link, other in list(work.links):
                if link == GS.related_to and other in stated:
                    del work.links[link, other]

    def _relate_uncertain(self, claim: WorkCandidate) -> None:
        listed: Counter[Work] = Counter()
        for citation in claim.citations:
            if citation.certain:
                continue
            if citation.relation in ("contains", "related"):
                is_telling = claim.by_person and not is_common(analyse(citation.title)[0].main)
                if is_telling and (part := self._find(citation, claim, make=False)):
                    listed[part] += 1
            elif citation.relation in ("adaptation_of", "about"):
                source = self._directory.source_of(claim, analyse(citation.title)[0].main)
                self._link(claim, citation.relation, self._works[source] if source else None)
            else:
                self._link(
                    claim, citation.relation, self._find(citation, claim, make=claim.by_person)
                )
        # One chapter may well be called like another book.
        listed.pop(self._works[self._clusters.of(claim)], None)
        if len(listed) > 1 or claim.description.is_collection:
            for part in listed:
                self._link(claim, "contains", part)

    def _relate_by_title(self, claim: WorkCandidate) -> None:
        """A film, play or comic with the title of a book whose author it names is made from it."""
        is_other = claim.scope.genus not in (TEXT, SERIAL, "map") or claim.is_derived
        work = self._works[self._clusters.of(claim)]
        if (claim.is_based or is_other or claim.guise in ("comic", "guide")) and not any(
            link == FRBR.adaptation_of for link, _ in work.links
        ):
            source = self._directory.source_of(claim, claim.title.main)
            relation = "about" if claim.guise == "guide" else "adaptation_of"
            self._link(claim, relation, self._works[source] if source else self._antecedent(claim))
        if claim.own.part and claim.by_person:
            whole = Citation(
                "part_of", Title(claim.description.title.main), claim.description.creator
            )
            self._link(claim, "part_of", self._find(whole, claim, make=False))

    def _antecedent(self, claim: WorkCandidate) -> Work | None:
        """The work of someone who is credited as the source, where the record does not name it."""
        authors = [credit.agent for credit in claim.description.credits if credit.role == "ant"]
        for author in authors:
            if source := self._directory.closest_of(author, claim):
                return self._works[source]
        if len(authors) == 1 and (claim.scope.genus == FILM or claim.guise == "comic"):
            same_title = Citation("adaptation_of", Title(claim.description.title.main), authors[0])
            return self._find(same_title, claim, make=True)
        return None

    def _find(self, citation: Citation, claim: WorkCandidate, *, make: bool) -> Work | None:
        if cluster := self._directory.find(citation, claim):
            return self._works[cluster]
        if not names_a_work(citation.title):
            return None
        creator, title, subtitle = self._directory.key(citation, claim)
        key = f"{creator.keys[0] if creator else ''}/{TEXT}/{title}"
        if creator is None or creator.names[0].kind != Kind.PERSON:
            key += " ".join(subtitle)
            if creator is None and is_common(title.main + title.part + subtitle):
                key += claim.description.key.number  # somebody's "Annual report"
        if make and key not in self.cited:
            self.cited[key] = Work(citation.title, creator, [key], claim.serial)
        return self.cited.get(key)

    def _link(self, claim: WorkCandidate, relation: str, cited: Work | None) -> None:
        work = self._works[self._clusters.of(claim)]
        if cited is None or cited is work:
            return
        link, inverse = _LINKS[relation]
        source, target = (cited, work) if inverse else (work, cited)
        if (link, source) not in target.links:  # nothing is a part of its own part
            source.links[link, target] = None
        description = claim.description
        if relation == "contains" and (claim, cited) not in self._embodied:
            self._embodied.add((claim, cited))
            cited.kind = Kind.WORK
            cited.members.append(
                Member(description, f"part of “{work.title.proper}”", as_part=True)
            )

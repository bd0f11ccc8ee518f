"""Work candidates, one for each record, and the clusters of them that become works."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from sys import intern
from typing import Any, NamedTuple, Self

from msgspec.structs import astuple

from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import TitleKey, Tokens
from graphsearch.grouping.works.features import Features
from graphsearch.grouping.works.music import MusicElements
from graphsearch.loaders.description import Citation, GroupingFields, Name, OriginalTitle
from graphsearch.ontology.terms import Kind

_NONE: frozenset[Any] = frozenset()


class Scope(NamedTuple):
    """A creator and a work type (text, film, ...). Titles are compared only within one scope."""

    creator: Agent | None
    work_type: str


@dataclass(eq=False, slots=True)
class WorkCandidate:
    """What one record says about its work, and what the grouping rules have concluded so far."""

    serial: int  # the record's id in the description cache
    description: GroupingFields
    scope: Scope
    title: TitleKey  # the key that it is clustered under, which may come from another record

    # Copied by position from the record's ``Features``, so the order must match.
    own_key: TitleKey  # of the title on the item (245)
    subtitle: Tokens
    original: OriginalTitle | None  # the original or uniform title that the record states
    original_key: TitleKey | None
    qualifier: str  # what a uniform title adds in brackets, for a work without a creator
    derivative_form: str  # "stage", "comic", "guide", "retelling" or empty
    adapter: str  # the surname of whoever adapted the creator's work, if the record says
    says_based_on: bool  # the record says that its work is based on another

    original_subtitle: Tokens
    stated_whole: Tokens  # the content words of the title on the item, with its part and subtitle
    false_article: str  # a first word that the keys drop as an article, though here it is none
    level: str  # of a textbook: "b" for "Level B"
    edition_number: str
    printing: str  # the year and the number of pages, or empty
    volumes: int  # how many, if it has several; else 0
    call_number: str  # the Library of Congress's, with its book number; or empty
    music: MusicElements | None

    # Set by the votes among the records of one creator and title.
    reason: str = ""  # why the record is in its work, as users are told
    is_derived: bool = False  # it was made from the creator's own work of this title
    stands_alone: bool = True  # the title names a work without any subtitle
    numbering: str = ""  # its number in a series, if only that distinguishes it
    is_omnibus: bool = False  # it contains the work of its title, and others
    trusted_identifier: str = ""  # a work identifier that other records confirm
    needs_subtitle: bool = False  # another work has its creator and title

    # Set by ``prepare``, so that each comparison need not compute them again.
    own_whole: Tokens = ()  # ``stated_whole`` without the author's name
    title_keys: tuple[TitleKey, ...] = ()
    variant_keys: tuple[Tokens, ...] = ()
    has_generic_title: bool = False
    distinctive_subtitle: Tokens = ()  # empty if it only names a form or an edition
    further_titles: Tokens = ()  # what its title adds to the first work: "and other stories"
    own_numbers: frozenset[str] = _NONE  # the numbers in its title
    creator_tokens: Tokens = ()
    contributors: frozenset[Agent] = _NONE  # the other agents who made the content
    directors: frozenset[Agent] = _NONE
    release_year: int | None = None
    publisher: frozenset[str] = _NONE  # the distinctive words of the publisher's name
    numbers: frozenset[str] = _NONE  # its own standard and control numbers
    linked_numbers: frozenset[str] = _NONE  # those of its other formats and editions
    cites_source: bool = False  # it says that it is based on, or is about, another work
    revises: TitleKey | None = None  # the title of an earlier edition that it names
    cited_creators: tuple[Agent, ...] = ()

    @classmethod
    def create(
        cls, serial: int, description: GroupingFields, features: Features, agents: dict[Name, Agent]
    ) -> Self:
        """Create a record's candidate, with its creator's heading resolved to an agent."""
        creator, work_type, *other_features = astuple(features)
        scope = Scope(agents[creator] if creator else None, intern(work_type))
        return cls(serial, description, scope, features.own_key, *other_features)

    @property
    def derivation(self) -> str:
        """How and by whom it was made from the creator's own work; empty for that work itself."""
        return f"{self.derivative_form} {self.adapter}" if self.is_derived else ""

    @property
    def language(self) -> str:
        """The record's first language code, or the empty string."""
        languages = self.description.types.languages
        return languages[0] if languages else ""

    @property
    def by_person(self) -> bool:
        """Whether the creator is a person."""
        return self.scope.creator is not None and self.scope.creator.names[0].kind == Kind.PERSON

    @property
    def parts(self) -> list[Citation]:
        """The works that the record certainly contains."""
        return [c for c in self.description.citations if c.relation == "contains" and c.is_certain]


Candidates = list[WorkCandidate]


@dataclass(eq=False, slots=True)
class Cluster:
    """Candidates that are taken to be one work."""

    members: Candidates

    def __len__(self) -> int:
        return len(self.members)


class Clusters:
    """A division of all candidates into clusters, which further evidence may merge or separate."""

    def __init__(self, groups: Iterable[Candidates]) -> None:
        self._cluster_of = {member: c for c in map(Cluster, groups) for member in c.members}

    def __iter__(self) -> Iterator[Cluster]:
        return iter(dict.fromkeys(self._cluster_of.values()))

    def find(self, candidate: WorkCandidate) -> Cluster:
        """Return the cluster that a candidate is in."""
        return self._cluster_of[candidate]

    def merge(self, one: WorkCandidate, other: WorkCandidate, reason: str) -> None:
        """Merge the clusters of two candidates. The members of the smaller get the reason."""
        larger, smaller = sorted((self.find(one), self.find(other)), key=len, reverse=True)
        if larger is not smaller:
            for member in smaller.members:
                self._cluster_of[member], member.reason = larger, reason
            larger.members += smaller.members

    def separate(self, candidates: Candidates, reason: str) -> None:
        """Move some members of one cluster to a new cluster."""
        source, leaving = self.find(candidates[0]), set(candidates)
        source.members = [member for member in source.members if member not in leaving]
        cluster = Cluster(candidates)
        for member in candidates:
            self._cluster_of[member], member.reason = cluster, reason

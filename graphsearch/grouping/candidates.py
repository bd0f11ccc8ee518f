"""What each record claims about its work, in the terms that grouping compares."""

from dataclasses import dataclass
from sys import intern
from typing import NamedTuple, Self

from graphsearch.grouping.features import Analysis
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import TitleKey, Words, title_words
from graphsearch.loaders.description import Citation, Evidence, Name, Original
from graphsearch.ontology.terms import Kind


class Scope(NamedTuple):
    """Titles are compared only within one creator and one genus of work."""

    creator: Agent | None
    genus: str


@dataclass(eq=False, slots=True)
class WorkCandidate:
    serial: int
    description: Evidence
    scope: Scope
    own: TitleKey
    subtitle: Words
    stated: Original | None
    original: TitleKey | None
    qualifier: str
    """What a uniform title adds in brackets to tell works without a creator apart."""
    guise: str
    """One of stage, comic, guide and retelling, if the record shows signs of being one."""
    adapter: str
    """The surname of whoever made this from the creator's work, if the record says so."""
    is_based: bool
    """Whether the record says that its work is based on another."""
    title: TitleKey
    """The title that the claim is filed under, once the other records have been heard."""
    reason: str = ""
    is_derived: bool = False
    """Whether it was told apart from the creator's own work of this title."""
    needs_subtitle: bool = False
    """Whether only its subtitle tells it from another work."""
    place: str = ""
    """Its number in a series, if only that tells it from another work."""

    @classmethod
    def of(
        cls, serial: int, description: Evidence, analysis: Analysis, agents: dict[Name, Agent]
    ) -> Self:
        return cls(
            serial,
            description,
            Scope(agents[analysis.creator] if analysis.creator else None, intern(analysis.genus)),
            analysis.own,
            analysis.subtitle,
            analysis.stated,
            analysis.original,
            analysis.qualifier,
            analysis.guise,
            analysis.adapter,
            analysis.is_based,
            title=analysis.own,
        )

    @property
    def citations(self) -> tuple[Citation, ...]:
        return self.description.citations

    @property
    def language(self) -> str:
        languages = self.description.types.languages
        return languages[0] if languages else ""

    @property
    def by_person(self) -> bool:
        return self.scope.creator is not None and self.scope.creator.names[0].kind == Kind.PERSON

    @property
    def variants(self) -> list[Words]:
        return list(map(title_words, self.description.variants))

    @property
    def parts(self) -> list[Citation]:
        return [c for c in self.citations if c.relation == "contains" and c.certain]

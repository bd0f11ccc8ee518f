"""Resolves the catalogue's headings to the agents, subjects and series that they name."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from msgspec import Struct

from graphsearch.analysis import tokenizer
from graphsearch.grouping.agents import cluster_agents, surname
from graphsearch.grouping.agents.contexts import Contexts
from graphsearch.grouping.agents.corrections import match_corrections
from graphsearch.grouping.authorities import AuthorityFile, join_agents
from graphsearch.grouping.corrections import Correction
from graphsearch.grouping.heading_stats import HeadingStats, hash_text
from graphsearch.grouping.iris import IriMinter
from graphsearch.grouping.model import Agent, Work, work_key
from graphsearch.grouping.titles import parse_title
from graphsearch.grouping.union_find import group_by
from graphsearch.index.arrays import Ints
from graphsearch.index.triple_batch import NO_RECORD
from graphsearch.loaders.description import Heading, Name, Series, Subject
from graphsearch.ontology.iris import mint_path
from graphsearch.ontology.terms import Kind


class EntityRef(Struct, frozen=True, array_like=True, gc=False):
    """A reference to the agent, subject or series that a heading names."""

    iri: str
    kind: Kind


class ResolvedHeadings(NamedTuple):
    """The entities that the headings name."""

    agents: dict[Name, Agent]
    subjects: dict[str, list[Subject]]  # each subject's IRI, with its spellings
    series: dict[Series, Work]
    warnings: list[str]  # about corrections

    def signatures(self, headings: list[Heading]) -> Ints:
        """Hash what each heading resolves to. If that changes, its records must be regrouped."""
        resolved: dict[Heading, str] = {name: work.keys[0] for name, work in self.series.items()}
        for name, agent in self.agents.items():
            resolved[name] = f"{agent.iri} {agent.keys[0]} {agent.names[0].label}"
        for spellings in self.subjects.values():
            resolved |= dict.fromkeys(spellings, spellings[0].kind.key)
        return np.fromiter((hash_text(resolved[heading]) for heading in headings), np.int64)

    def entity_refs(self) -> dict[Heading, EntityRef]:
        """Return the IRI and kind of the entity that each heading names."""
        refs: dict[Heading, EntityRef] = {}
        for name, agent in self.agents.items():
            refs[name] = EntityRef(str(agent.iri), agent.names[0].kind)
        for heading, work in self.series.items():
            refs[heading] = EntityRef(str(work.iri), work.kind)
        for iri, spellings in self.subjects.items():
            refs |= dict.fromkeys(spellings, EntityRef(iri, spellings[0].kind))
        return refs


def resolve_headings(
    stats: HeadingStats,
    authorities: AuthorityFile,
    minter: IriMinter,
    base_iri: str,
    corrections: Iterable[Correction] = (),
) -> ResolvedHeadings:
    """Resolve every heading, and give agents and subjects their IRIs. Series get theirs later."""
    agents, warnings = _resolve_names(stats, authorities, corrections)
    minter.mint_agents(list(dict.fromkeys(agents.values())))

    # Subjects are the same if they differ only in case, accents and punctuation.
    subject_headings = (heading for heading in stats.headings if isinstance(heading, Subject))
    by_term = group_by(subject_headings, lambda s: tokenizer.normalize(s.term) or s.term)
    subjects = {base_iri + mint_path("subject", term): group for term, group in by_term.items()}

    # Series are the same if creator and title are. The most used spelling becomes the title.
    by_key: dict[str, Work] = {}
    series = {}
    for heading in (heading for heading in stats.headings if isinstance(heading, Series)):
        creator = agents[heading.creator] if heading.creator else None
        title, subtitle = parse_title(heading.title, surname(heading.creator))
        key = work_key(creator, "series", title) + " ".join(subtitle) + heading.record_number
        work = Work(heading.title, creator, [key], NO_RECORD, Kind.SERIES)
        series[heading] = by_key.setdefault(key, work)
    return ResolvedHeadings(agents, subjects, series, warnings)


def _resolve_names(
    stats: HeadingStats, authorities: AuthorityFile, corrections: Iterable[Correction]
) -> tuple[dict[Name, Agent], list[str]]:
    """Return the agent of each name heading, and warnings about the corrections."""
    uses = stats.name_counts()
    must_link, cannot_link, warnings = match_corrections(corrections, uses)
    same_title = stats.creators_by_title()
    agents = cluster_agents(uses, same_title, Contexts(stats).of, must_link, cannot_link)
    matches = authorities.of_names(agents)
    for pair in cannot_link:  # the cataloguer also overrules an authority record
        one, other = ({matches.get(name) for name in agents[n].names} - {None} for n in pair)
        if one & other:
            for name in agents[pair[1]].names:
                matches.pop(name, None)
    return join_agents(agents, matches), warnings

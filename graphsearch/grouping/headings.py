"""Resolves the catalogue's headings to the agents, subjects and series that they name."""

from typing import NamedTuple

import numpy as np
from msgspec import Struct

from graphsearch.analysis import tokenizer
from graphsearch.grouping.agent_contexts import Contexts
from graphsearch.grouping.agents import cluster_agents, surname
from graphsearch.grouping.authorities import AuthorityFile, join_agents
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
    stats: HeadingStats, authorities: AuthorityFile, minter: IriMinter, base_iri: str
) -> ResolvedHeadings:
    """Resolve every heading, and give agents and subjects their IRIs. Series get theirs later."""
    agents = cluster_agents(stats.name_counts(), stats.creators_by_title(), Contexts(stats).of)
    agents = join_agents(agents, authorities.of_names(agents))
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
    return ResolvedHeadings(agents, subjects, series)

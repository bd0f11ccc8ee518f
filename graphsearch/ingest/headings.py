"""What the catalogue's headings name: its agents, subjects and series."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from graphsearch.grouping import agents, series, subjects
from graphsearch.grouping.heading_stats import HeadingStats, hashed
from graphsearch.grouping.iris import Minter
from graphsearch.grouping.model import Agent, Work
from graphsearch.index.arrays import Ints
from graphsearch.ingest.triples.batches import Party
from graphsearch.loaders.description import Heading, Name, Series, Subject
from graphsearch.ontology.iris import path_for


@dataclass(frozen=True)
class Headings:
    agents: dict[Name, Agent]
    subjects: dict[str, list[Subject]]
    """The spellings of each, by IRI."""
    series: dict[Series, Work]

    @classmethod
    def identify(cls, census: HeadingStats, minter: Minter, base: str) -> Self:
        """The series get their IRIs later, with the works."""
        named = agents.identify(census.names(), census.of_one_title())
        minter.mint_agents(list(dict.fromkeys(named.values())))
        terms = subjects.identify(one for one in census.headings if isinstance(one, Subject))
        return cls(
            named,
            {base + path_for("subject", key): spellings for key, spellings in terms.items()},
            series.identify((one for one in census.headings if isinstance(one, Series)), named),
        )

    def distinct_agents(self) -> list[Agent]:
        return list(dict.fromkeys(self.agents.values()))

    def distinct_series(self) -> list[Work]:
        return list(dict.fromkeys(self.series.values()))

    def meanings(self, headings: list[Heading]) -> Ints:
        """For each, a hash of all that the records which use it depend on."""
        meant: dict[Heading, str] = {name: work.keys[0] for name, work in self.series.items()}
        for name, agent in self.agents.items():
            meant[name] = f"{agent.iri} {agent.keys[0]} {agent.names[0].name}"
        for spellings in self.subjects.values():
            meant |= dict.fromkeys(spellings, spellings[0].kind.key)
        return np.fromiter((hashed(meant[heading]) for heading in headings), np.int64)

    def parties(self) -> dict[Heading, Party]:
        found: dict[Heading, Party] = {}
        for name, agent in self.agents.items():
            found[name] = Party(str(agent.iri), name.kind)
        for heading, work in self.series.items():
            found[heading] = Party(str(work.iri), work.kind)
        for iri, spellings in self.subjects.items():
            found |= dict.fromkeys(spellings, Party(iri, spellings[0].kind))
        return found

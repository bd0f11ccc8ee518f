"""The state shared by the steps that translate an RDF graph into the catalogue's terms."""

from dataclasses import dataclass, field

from graphsearch.loaders.rdf.graph import Graph, local_name
from graphsearch.loaders.rdf.kinds import NodeKinds
from graphsearch.loaders.rdf.levels import LevelLinks
from graphsearch.loaders.rdf.naming import NameResolver
from graphsearch.loaders.rdf.statements import Statement

STATED = "https://w3id.org/graphsearch/stated/"  # for properties whose value is unusable


@dataclass(frozen=True)
class Context:
    """The graph being translated, with what is known of its names, kinds and FRBR levels."""

    graph: Graph
    resolver: NameResolver
    kinds: NodeKinds
    levels: LevelLinks
    base: str  # the catalogue's base IRI
    minted: dict[str, str] = field(default_factory=dict)
    """The entities created for a name that had no IRI, each with that name."""

    def set_aside(self, statement: Statement) -> None:
        """Take a triple out of use, but keep it, by moving its property to ``STATED``."""
        self.graph.discard(statement.subject, statement.predicate, statement.value)
        self.graph.add(statement.subject, STATED + local_name(statement.predicate), statement.value)

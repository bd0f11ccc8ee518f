"""The SPARQL aggregates that define the facets' counts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import Facet
from graphsearch.ontology.ntriples import prefixed, term
from graphsearch.ontology.source import PREFIXES
from graphsearch.ontology.terms import FRBR, GS, LEVELS, Iri, Kind
from graphsearch.sparql.endpoint.search_clause import UNIT, SearchClause

_PROLOGUE = "".join(
    f"PREFIX {name}: <{PREFIXES[name]}>\n" for name in ("frbrer", "gs", "rel", "skos")
)
_MATCHING = ("q", "match", "display", "ranking", "chosen", "rejected")


@dataclass(frozen=True)
class Condition:
    """That a branch has one of these values."""

    facet: Facet
    values: list[Iri | str | int]

    def __str__(self) -> str:
        values = ", ".join(str(v) if isinstance(v, int) else term(v) for v in self.values)
        return f"EXISTS {{ {_pattern(self.facet, '?chosen')} FILTER(?chosen IN ({values})) }}"


@dataclass(frozen=True)
class Aggregates:
    """The queries for one search."""

    rows: list[list[str]] | SearchClause | None
    """The matching branches as IRIs, or the search that finds them; None for all.

    In a row the unit follows the branch, if it is of no one level.
    """
    level: Kind | None
    """The level of the units."""
    groups: dict[str, list[Condition]]
    """A passing branch meets one condition of each group."""
    topics: list[Iri] = field(default_factory=list)
    """Those selected. Of a taxonomy's values only these and the top ones are counted."""

    def count(self, facet: Facet) -> str:
        """How many results have each value on a passing branch."""
        return self._query(facet, self._filters(), self.topics)

    def offered(self, facet: Facet, group: str) -> str:
        """How many units have each value on a branch that only this group holds back."""
        return self._query(facet, self._filters(failing=group))

    def more(self, facet: Facet, group: str) -> str:
        """The same, of the units that are not yet results."""
        results = f"SELECT {self._unit} WHERE {{\n{self._branches}{self._filters()}  }}"
        return self._query(facet, f"{self._filters(failing=group)}  MINUS {{ {results} }}\n")

    def _query(self, facet: Facet, restrictions: str, also: Sequence[Iri] = ()) -> str:
        return (
            f"{_PROLOGUE}\n"
            f"SELECT ?value (COUNT(DISTINCT {self._unit}) AS ?count) WHERE {{\n"
            f"{self._branches}"
            f"  {_pattern(facet, '?value')} .\n"
            f"{_listed(also) if facet.upwards else ''}"
            f"{restrictions}"
            "}\nGROUP BY ?value\nORDER BY DESC(?count) ?value\n"
        )

    def _filters(self, failing: str | None = None) -> str:
        return "".join(
            f"  FILTER({'!' * (name == failing)}({' || '.join(map(str, group))}))\n"
            for name, group in self.groups.items()
        )

    @property
    def _unit(self) -> str:
        return _variable(self.level)

    @cached_property
    def _branches(self) -> str:
        if self.rows is None:
            return (
                f"  ?work {prefixed(FRBR.realized_through)} ?expression .\n"
                f"  ?expression {prefixed(FRBR.embodied_in)} ?manifestation .\n"
            )
        if isinstance(self.rows, SearchClause):
            return str(self.rows)
        variables = dict.fromkeys([*(f"?{level.key}" for level in LEVELS), self._unit])
        lines = "".join(f"    (<{'> <'.join(row)}>)\n" for row in self.rows)
        return f"  VALUES ({' '.join(variables)}) {{\n{lines}  }}\n"


def branch_search(request: SearchRequest, level: Kind | None) -> SearchClause:
    """Finds a request's matching branches. The filters are left to the query around it."""
    words = SearchRequest().replace(**{name: getattr(request, name) for name in _MATCHING})
    outputs = {UNIT: _variable(level)} | {up.key: _variable(up) for up in LEVELS if up != level}
    return SearchClause(words, None, outputs)


def _variable(level: Kind | None) -> str:
    return "?unit" if level is None else f"?{level.key}"


def _pattern(facet: Facet, variable: str) -> str:
    path = "|".join(map(prefixed, facet.path))
    if facet.upwards:  # with p/q* Oxigraph would evaluate q* from every node of the graph
        path = f"{path}|({path})/{prefixed(facet.upwards)}+"
    return f"?{facet.level.key} {path} {variable}"


def _listed(selected: Sequence[Iri]) -> str:
    is_selected = f" || ?value IN ({', '.join(map(term, selected))})" if selected else ""
    return f"  FILTER(EXISTS {{ ?value {prefixed(GS.is_top)} true }}{is_selected})\n"

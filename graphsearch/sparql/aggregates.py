"""The SPARQL aggregates that define the facets' counts.

Each counts distinct units (results) over the branches that match a search. A branch binds
``?work``, ``?expression`` and ``?manifestation``.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import Facet
from graphsearch.ontology.ntriples import prefixed_name, term
from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.terms import FRBR, GS, LEVELS, Iri, Kind
from graphsearch.sparql.endpoint.search_clause import UNIT, SearchClause

_PROLOGUE = "".join(
    f"PREFIX {name}: <{PREFIXES[name]}>\n" for name in ("frbrer", "gs", "rel", "skos")
)
_MATCH_PARAMETERS = ("q", "match", "display", "ranking", "chosen", "rejected")


@dataclass(frozen=True)
class Condition:
    """The condition that a branch has one of these values of a facet."""

    facet: Facet
    values: list[Iri | str | int]
    spanned: Sequence[int] = ()
    """Those of the values, in order, that lie in some span. A span that has one will do too."""

    def __str__(self) -> str:
        values = ", ".join(str(v) if isinstance(v, int) else term(v) for v in self.values)
        stated = f"EXISTS {{ {_pattern(self.facet, '?chosen')} FILTER(?chosen IN ({values})) }}"
        if not self.spanned:
            return stated
        overlaps = f"?from <= {self.spanned[-1]} && ?to >= {self.spanned[0]}"
        return f"{stated} || EXISTS {{ {_span(self.facet, '?from', '?to')} FILTER({overlaps}) }}"


@dataclass(frozen=True)
class Aggregates:
    """Writes the aggregate queries for one search."""

    rows: list[list[str]] | SearchClause | None
    """The matching branches as IRIs, or the search that finds them; None for all.

    If the units are not all of one level, each row ends with its unit.
    """
    level: Kind | None
    """The level of the units, if they all have the same."""
    groups: dict[str, list[Condition]]
    """The filters. A branch passes if it meets one condition of each group."""
    topics: list[Iri]
    """The selected topics. Only these and the top topics are counted."""
    spanned: dict[Facet, list[int]]
    """The numbers that lie in some span of a facet, such as the years in which serials ran."""

    def count(self, facet: Facet) -> str:
        """Return the query that counts the results that have each value on a passing branch."""
        return self._query(facet, self._filters(), self.topics)

    def excluded(self, facet: Facet, group: str) -> str:
        """Return the query that counts units by value on branches that fail only this group."""
        return self._query(facet, self._filters(failing=group))

    def more(self, facet: Facet, group: str) -> str:
        """Return a query like ``excluded`` that counts only units that are not yet results."""
        results = f"SELECT {self._unit} WHERE {{\n{self._branches}{self._filters()}  }}"
        return self._query(facet, f"{self._filters(failing=group)}  MINUS {{ {results} }}\n")

    def _query(self, facet: Facet, restrictions: str, topics: Sequence[Iri] = ()) -> str:
        return (
            f"{_PROLOGUE}\n"
            f"SELECT ?value (COUNT(DISTINCT {self._unit}) AS ?count) WHERE {{\n"
            f"{self._branches}"
            f"{self._values(facet)}"
            f"{_topic_filter(topics) if facet.upwards else ''}"
            f"{restrictions}"
            "}\nGROUP BY ?value\nORDER BY DESC(?count) ?value\n"
        )

    def _values(self, facet: Facet) -> str:
        """Return the pattern that binds ``?value`` to each of a branch's values of the facet."""
        if not (numbers := self.spanned.get(facet)):
            return f"  {_pattern(facet, '?value')} .\n"
        # The numbers are joined outside the UNION, or every span in the store would be expanded.
        rows = " ".join(f"(true {number})" for number in numbers)
        return (
            f"  {{ {_pattern(facet, '?stated')} }} UNION {{ {_span(facet, '?first', '?last')} }}\n"
            "  BIND(BOUND(?first) AS ?isSpan)\n"
            f"  VALUES (?isSpan ?number) {{ (false 0) {rows} }}\n"
            "  FILTER(!?isSpan || (?first <= ?number && ?number <= ?last))\n"
            "  BIND(COALESCE(?stated, ?number) AS ?value)\n"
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
        """The graph pattern that binds the variables of the matching branches."""
        if self.rows is None:
            return (
                f"  ?work {prefixed_name(FRBR.realized_through)} ?expression .\n"
                f"  ?expression {prefixed_name(FRBR.embodied_in)} ?manifestation .\n"
            )
        if isinstance(self.rows, SearchClause):
            return str(self.rows)
        variables = dict.fromkeys([*(f"?{level.key}" for level in LEVELS), self._unit])
        lines = "".join(f"    (<{'> <'.join(row)}>)\n" for row in self.rows)
        return f"  VALUES ({' '.join(variables)}) {{\n{lines}  }}\n"


def branch_search(request: SearchRequest, level: Kind | None) -> SearchClause:
    """Return the clause that finds a request's matching branches, without applying its filters."""
    parameters = {name: getattr(request, name) for name in _MATCH_PARAMETERS}
    other_levels = {other.key: _variable(other) for other in LEVELS if other != level}
    outputs = {UNIT: _variable(level)} | other_levels
    return SearchClause(SearchRequest().replace(**parameters), None, outputs)


def _variable(level: Kind | None) -> str:
    return "?unit" if level is None else f"?{level.key}"


def _pattern(facet: Facet, variable: str) -> str:
    path = "|".join(map(prefixed_name, facet.path))
    if facet.upwards:  # include broader values; not as p/q*, which Oxigraph runs from every node
        path = f"{path}|({path})/{prefixed_name(facet.upwards)}+"
    return f"?{facet.level.key} {path} {variable}"


def _span(facet: Facet, first: str, last: str) -> str:
    start, end = map(prefixed_name, facet.span)
    return f"?{facet.level.key} {start} {first} ; {end} {last}"


def _topic_filter(selected: Sequence[Iri]) -> str:
    is_selected = f" || ?value IN ({', '.join(map(term, selected))})" if selected else ""
    return f"  FILTER(EXISTS {{ ?value {prefixed_name(GS.is_top)} true }}{is_selected})\n"

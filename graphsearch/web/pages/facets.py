"""A search's facets as the page offers them."""

from dataclasses import dataclass

from graphsearch.model import Bin, FacetCounts, FacetValue, SearchResult
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.web.pages.search_state import SearchState

FEW = 6
MANY = 200
LONG = 30
"""A facet with more values has a box to search them. So has any that is expanded."""
BARS = 14
EDITIONS = 3
"""Of each version in a result."""
OPEN_AT_FIRST = 2
IN_FRONT = list(FACETS)[:8]
"""The others are a click away, until one of them is used."""


@dataclass(frozen=True)
class Choice:
    label: str
    figure: str
    """What a click brings. Never a zero."""
    selected: bool
    url: str


@dataclass(frozen=True)
class Bar:
    label: str
    count: int
    height: int
    """In hundredths of the tallest."""
    selected: bool
    url: str


@dataclass(frozen=True)
class Years:
    bars: list[Bar]
    span: tuple[int | str, int | str]
    """The first and the last year that there are."""
    chosen: tuple[str, str]


@dataclass(frozen=True)
class Panel:
    name: str
    label: str
    sparql: str
    choices: list[Choice]
    unlisted: int
    years: Years | None
    searchable: bool
    expanded: bool
    in_front: bool
    open: bool


def request_for(state: SearchState) -> SearchRequest:
    """The search, with a histogram, and with the values of the facet that is expanded."""
    request = state.request.replace(bins=BARS, edition_limit=EDITIONS)
    if not state.expanded:
        return request
    sought = state.sought and f"{state.expanded}:{state.sought}"
    return request.replace(facet_limit=max(request.facet_limit, MANY), facet_search=sought)


def panels(result: SearchResult, state: SearchState) -> list[Panel]:
    """The facets that have something to offer. One that cannot narrow the search stands back."""
    found: list[Panel] = []
    for name, facet in result["facets"].items():
        in_use = name == state.expanded or bool(state.values_of(name))
        if facet["values"] or facet["versions"] or in_use:
            counts = [value["count"] for value in facet["values"] + facet["versions"]]
            in_front = in_use or (name in IN_FRONT and counts != [result["total"]])
            leads = in_front and sum(panel.in_front for panel in found) < OPEN_AT_FIRST
            found.append(_panel(name, facet, state, in_front, is_open=leads or in_use))
    return found


def _panel(
    name: str, facet: FacetCounts, state: SearchState, in_front: bool, is_open: bool
) -> Panel:
    values = sorted(facet["values"], key=lambda value: (not value["selected"], -value["more"]))
    values += facet["versions"]
    selected, expanded = sum(value["selected"] for value in values), name == state.expanded
    years = _years(facet["histogram"], state) if "histogram" in facet else None
    few = 0 if years and years.bars else FEW
    listed = values if expanded else values[: max(few, selected)]
    available = max(facet["value_count"] + len(facet["versions"]), len(values))
    sought = state.sought if expanded else ""
    return Panel(
        name=name,
        label=facet["label"],
        sparql=facet["sparql"],
        choices=[_choice(name, value, facet["widens"], state, sought) for value in listed],
        unlisted=available - len(listed),
        years=years,
        searchable=not years and (expanded or available > LONG),
        expanded=expanded,
        in_front=in_front,
        open=is_open,
    )


def _choice(facet: str, value: FacetValue, widens: bool, state: SearchState, sought: str) -> Choice:
    text = value["value"]
    if value["selected"]:  # an IRI may have been given in angle brackets
        target = state.without_filters(f"{facet}:{text}", f"{facet}:<{text}>")
    else:
        target = state.with_filter(facet, text)
    if sought:  # so that several of the values found can be picked
        target = target.expanding(facet, sought)
    return Choice(value["label"], _figure(value, widens), value["selected"], target.url)


def _years(histogram: list[Bin], state: SearchState) -> Years:
    tallest = max((span["count"] for span in histogram), default=0)
    bars = [_bar(span, tallest, state) for span in histogram] if histogram[1:] else []
    chosen = state.values_of("year")
    ends = chosen[0].split("..") if len(chosen) == 1 else [""]
    span = (histogram[0]["first"], histogram[-1]["last"]) if histogram else ("", "")
    return Years(bars, span, (ends[0], ends[-1]))


def _bar(span: Bin, tallest: int, state: SearchState) -> Bar:
    first, last, count = str(span["first"]), str(span["last"]), span["count"]
    return Bar(
        label=first if first == last else f"{first}–{last}",
        count=count,
        height=max(round(100 * count / tallest), 4),
        selected=span["selected"],
        url=state.with_years(first, last).url,
    )


def _figure(value: FacetValue, widens: bool) -> str:
    if value["selected"] or not widens:
        return f"{value['count']:,}" if value["count"] else "none"
    if value["more"]:
        return f"+{value['more']:,}"
    return "included" if value["count"] else "+ editions"

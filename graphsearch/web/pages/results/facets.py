"""Builds the facet panels of the results page from a search's facet counts."""

from typing import NamedTuple

from graphsearch.model import Bin, FacetValue, SearchResult
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.web.pages.search_state import SearchState

COLLAPSED_VALUES, EXPANDED_VALUES = 6, 200
SEARCHABLE_ABOVE = 30  # a facet with more values, or an expanded one, has a box to search them
HISTOGRAM_BINS = 14
EDITIONS_PER_VERSION = 3
OPEN_PANELS = 2  # how many panels start unfolded
PRIMARY_FACETS = list(FACETS)[:8]  # the others are under "More filters" unless they are in use


class ValueLink(NamedTuple):
    """A link that selects or deselects one value of a facet."""

    label: str
    count_text: str  # what a click brings, such as "12" or "+3"; never "0"
    selected: bool
    url: str


class Bar(NamedTuple):
    """A bar of a histogram, which links to the search for its range."""

    label: str
    total: int
    height: int  # as a percentage of the tallest
    selected: bool
    url: str


class Range(NamedTuple):
    """A ranged facet's histogram and range form."""

    bars: list[Bar]
    span: tuple[int | str, int | str]  # the first and last number among the results
    selected: tuple[str, str]  # the first and last number of the filter


class Panel(NamedTuple):
    """One facet, as the template shows it."""

    name: str
    label: str
    sparql: str  # the URL of the page that shows the query behind the counts
    values: list[ValueLink]
    unlisted: int  # the number of values that are not shown
    range: Range | None  # only for a ranged facet, such as the year
    searchable: bool  # whether it has a box to search its values
    expanded: bool  # whether the reader asked for its long list of values
    primary: bool  # False if it is under "More filters"
    open: bool  # whether it starts unfolded


def request_for(state: SearchState) -> SearchRequest:
    """Return the page's search, asking also for a histogram and the expanded facet's values."""
    request = state.request.replace(bins=HISTOGRAM_BINS, edition_limit=EDITIONS_PER_VERSION)
    if not state.expanded:
        return request
    query = state.facet_query and f"{state.expanded}:{state.facet_query}"
    limit = max(request.facet_limit, EXPANDED_VALUES)
    return request.replace(facet_limit=limit, facet_search=query)


def panels(result: SearchResult, state: SearchState) -> list[Panel]:
    """Build a panel for each facet with values. One that cannot narrow the search is secondary."""
    built: list[Panel] = []
    for name, facet in result["facets"].items():
        in_use = name == state.expanded or bool(state.filter_values(name))
        if facet["values"] or facet["versions"] or in_use:
            counts = [value["count"] for value in facet["values"] + facet["versions"]]
            primary = in_use or (name in PRIMARY_FACETS and counts != [result["total"]])
            is_open = in_use or (primary and sum(panel.primary for panel in built) < OPEN_PANELS)
            built.append(_panel(name, result, state, primary, is_open))
    return built


def _panel(name: str, result: SearchResult, state: SearchState, primary: bool, open: bool) -> Panel:
    facet = result["facets"][name]
    values = sorted(facet["values"], key=lambda value: (not value["selected"], -value["more"]))
    values += facet["versions"]  # values that add only editions to the works already found
    selected, expanded = sum(value["selected"] for value in values), name == state.expanded
    numbers = _range(name, facet["histogram"], state) if "histogram" in facet else None
    limit = 0 if numbers and numbers.bars else COLLAPSED_VALUES
    listed = values if expanded else values[: max(limit, selected)]
    available = max(facet["value_count"] + len(facet["versions"]), len(values))
    return Panel(
        name=name,
        label=facet["label"],
        sparql=facet["sparql"],
        values=[_value_link(name, value, result, state) for value in listed],
        unlisted=available - len(listed),
        range=numbers,
        searchable=not numbers and (expanded or available > SEARCHABLE_ABOVE),
        expanded=expanded,
        primary=primary,
        open=open,
    )


def _value_link(
    facet: str, value: FacetValue, result: SearchResult, state: SearchState
) -> ValueLink:
    text, widens = value["value"], result["facets"][facet]["widens"]
    if value["selected"]:  # it may have been typed as a label or a code, or in angle brackets
        typed = [f["filter"] for f in result["filters"] if f["label"] == value["label"]]
        typed = [one for one in typed if one.startswith(f"{facet}:") and "://" not in one]
        target = state.without_filters(f"{facet}:{text}", f"{facet}:<{text}>", *typed)
    else:
        target = state.with_filter(facet, text)
    if state.facet_query and facet == state.expanded:  # so that several matches can be picked
        target = target.with_expanded(facet, state.facet_query)
    return ValueLink(value["label"], _count_text(value, widens), value["selected"], target.url)


def _count_text(value: FacetValue, widens: bool) -> str:
    """Return a value's count or, if selecting it ``widens`` the search (OR), what it would add."""
    if value["selected"] or not widens:
        return f"{value['count']:,}" if value["count"] else "none"
    if value["more"]:
        return f"+{value['more']:,}"
    return "included" if value["count"] else "+ editions"


def _range(facet: str, histogram: list[Bin], state: SearchState) -> Range:
    tallest = max((bin["count"] for bin in histogram), default=0)
    bars = [_bar(facet, bin, tallest, state) for bin in histogram] if len(histogram) > 1 else []
    filters = state.filter_values(facet)
    ends = filters[0].split("..") if len(filters) == 1 else [""]
    span = (histogram[0]["first"], histogram[-1]["last"]) if histogram else ("", "")
    return Range(bars, span, (ends[0], ends[-1]))


def _bar(facet: str, bin: Bin, tallest: int, state: SearchState) -> Bar:
    first, last = str(bin["first"]), str(bin["last"])
    label = first if first == last else f"{first}–{last}"
    height = max(round(100 * bin["count"] / tallest), 4)
    url = state.with_range(facet, first, last).url
    return Bar(label, bin["count"], height, bin["selected"], url)

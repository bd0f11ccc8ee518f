"""The results page's menus. ``SearchRequest`` defines their values, and the labels are here."""

from typing import NamedTuple

from graphsearch.model import RankingMethod
from graphsearch.model.request import SearchRequest, choices
from graphsearch.web.pages.search_state import SearchState

# By search parameter: the menu's label, and the labels of its values.
_LABELS = {
    "sort": ("Sort by", {"newest": "Newest", "oldest": "Oldest", "title": "Title"}),
    "display": (
        "Show",
        {
            "work": "Works",
            "expression": "Versions",
            "manifestation": "Editions",
            "auto": "The level that fits best",
            "entity": "Anything, people and subjects too",
        },
    ),
    "match": (
        "Match",
        {
            "auto": "As many words as possible",
            "all": "All the words",
            "any": "Any of the words",
            "phrase": "The exact phrase",
            "near": "Words near each other",
            "best": "Best match, spelled as typed",
        },
    ),
    "ranking": ("Ranking method", {}),
    "logic": (
        "Combine filters",
        {"andor": "Any in a facet, all facets", "and": "All filters", "or": "Any filter"},
    ),
    "subtree": ("Editions listed", {"true": "Only those that match", "false": "All of them"}),
}


class Menu(NamedTuple):
    """A drop-down menu for one search parameter."""

    parameter: str
    label: str
    options: dict[str, str]  # the label of each value, the default first
    selected: str

    @property
    def is_changed(self) -> bool:
        return self.selected != next(iter(self.options))


def changed_options(request: SearchRequest) -> list[str]:
    """Describe the options that are not at their defaults, as in "Sort by: newest"."""
    return [
        f"{_LABELS[name][0]}: {_LABELS[name][1].get(value, value).lower()}"
        for name, value in request.parameters()
        if name in _LABELS
    ]


def sort_links(state: SearchState) -> list[tuple[str, str, bool]]:
    """Return each sort order's label and URL, and whether it is the current one."""
    # Without words there is nothing to match, and relevance is the number of editions.
    relevance = "Best match" if state.request.q or state.request.chosen else "Most published"
    labels = _LABELS["sort"][1] | {"relevance": relevance}
    return [
        (labels[value], state.replace(sort=value).url, value == state.request.sort)
        for value in choices("sort")
    ]


def build_menus(request: SearchRequest, rankings: list[RankingMethod]) -> list[Menu]:
    """Build a menu for each option of a search, with its current value selected."""
    given = dict(request.parameters())
    other_values = {
        "ranking": [ranking["name"] for ranking in rankings],
        "subtree": ["true", "false"],
    }
    other_values["ranking"].append(request.ranking)  # it may have parameters
    built = []
    for parameter, (label, labels) in _LABELS.items():
        values = choices(parameter) or other_values[parameter]
        options = {value: labels.get(value, value.capitalize()) for value in values}
        built.append(Menu(parameter, label, options, given.get(parameter, values[0])))
    return built


def options_form(
    state: SearchState, rankings: list[RankingMethod], collections: list[str]
) -> tuple[list[Menu], list[tuple[str, str]]]:
    """Return the menus under "Options", and the form's hidden fields. Sorting is not among them."""
    built = [menu for menu in build_menus(state.request, rankings) if menu.parameter != "sort"]
    dropped, selected = [menu.parameter for menu in built], state.filter_values("collection")
    if len(collections) > 1 and len(selected) <= 1:  # a menu cannot show several as selected
        filters = {"": "All"} | {f"collection:{name}": name for name in collections + selected}
        current = f"collection:{selected[0]}" if selected else ""
        built.insert(1, Menu("filter", "Collection", filters, current))
        state = state.without_facet("collection")
    return built, state.hidden_fields(*dropped)

"""The menus of the results page. The request type says what they offer; the words are here."""

from dataclasses import dataclass
from typing import NamedTuple

from graphsearch.model import RankingMethod
from graphsearch.model.request import SearchRequest, choices
from graphsearch.web.pages.search_state import SearchState

_WORDS = {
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


@dataclass(frozen=True)
class Menu:
    parameter: str
    label: str
    options: dict[str, str]
    """The words for each value, the default first."""
    chosen: str

    @property
    def is_changed(self) -> bool:
        return self.chosen != next(iter(self.options))


class Options(NamedTuple):
    menus: list[Menu]
    carried: list[tuple[str, str]]
    """The rest of the search, for their form."""


class Order(NamedTuple):
    label: str
    url: str
    is_chosen: bool


def changed_options(request: SearchRequest) -> list[str]:
    """In words, the options that are not at their defaults."""
    return [
        f"{_WORDS[name][0]}: {_WORDS[name][1].get(value, value).lower()}"
        for name, value in request.parameters()
        if name in _WORDS
    ]


def orders(state: SearchState) -> list[Order]:
    """Without words there is nothing to match, and relevance is the number of editions."""
    request = state.request
    words = _WORDS["sort"][1] | {
        "relevance": "Best match" if request.q or request.chosen else "Most published"
    }
    return [
        Order(words[value], state.changed(sort=value).url, value == request.sort)
        for value in choices("sort")
    ]


def menus(request: SearchRequest, rankings: list[RankingMethod]) -> list[Menu]:
    given = dict(request.parameters())
    unlisted = {"ranking": [ranking["name"] for ranking in rankings], "subtree": ["true", "false"]}
    unlisted["ranking"].append(request.ranking)  # it may have parameters
    found = []
    for parameter, (label, words) in _WORDS.items():
        values = choices(parameter) or unlisted[parameter]
        options = {value: words.get(value, value.capitalize()) for value in values}
        found.append(Menu(parameter, label, options, given.get(parameter, values[0])))
    return found


def options(state: SearchState, rankings: list[RankingMethod], collections: list[str]) -> Options:
    """The menus that are a click away. The order is in front, as links."""
    found = [menu for menu in menus(state.request, rankings) if menu.parameter != "sort"]
    dropped, chosen = [menu.parameter for menu in found], state.values_of("collection")
    if collections[1:] and not chosen[1:]:  # a menu cannot hold several: the facet does
        filters = {"": "All"} | {f"collection:{name}": name for name in collections + chosen}
        in_force = f"collection:{chosen[0]}" if chosen else ""
        found.insert(1, Menu("filter", "Collection", filters, in_force))
        state = state.without_facet("collection")
    return Options(found, state.carried(*dropped))

"""The ranking methods by name, one file each."""

import inspect
from contextlib import suppress
from importlib import import_module

from graphsearch.errors import RequestError
from graphsearch.keyword.scoring import parameters, plugins
from graphsearch.keyword.scoring.interface import Ranker
from graphsearch.model import RankingMethod

# Imported on first use: the graph rankers bring in Numba, which takes most of a second.
_RANKERS = {
    "branch": "branch:BranchRanker",
    "okapi": "okapi:OkapiRanker",
    "bm25": "bm25:Bm25Ranker",
    "entity-hits": "entity_hits:EntityHitsRanker",
    "publications": "publications:PublicationsRanker",
    "backward": "backward:BackwardRanker",
    "bidirectional": "bidirectional:BidirectionalRanker",
    "rclique": "rclique:RCliqueRanker",
    "rclique-approx": "rclique_approx:ApproximateRCliqueRanker",
    "steiner": "steiner:SteinerRanker",
    "size": "size:SizeRanker",
    "xrank": "xrank:XRankRanker",
    "lm": "lm:LanguageModelRanker",
}


def ranker(ranking: str) -> Ranker:
    """The method for a name and any parameters: ``bm25(k1=2)``. Raises ``RequestError``."""
    name, given = parameters.parse(ranking)
    method = _method(name)
    arguments = parameters.checked(name, method, given)
    found: Ranker = (
        method(**arguments) if name in _RANKERS else plugins.Guarded(name, method, arguments)
    )
    return found


def links_across_branches(method: Ranker | type) -> bool:
    """If it does, its results may lack a branch with the words, and bands mean nothing for it."""
    return bool(getattr(method, "links_across_branches", False))


def described(ranking: str) -> RankingMethod:
    name, _ = parameters.parse(ranking)
    method = _method(name)
    return RankingMethod(
        name=name,
        description=inspect.cleandoc(method.__doc__ or "").partition("\n")[0],
        links_across_branches=links_across_branches(method),
        parameters=parameters.parameters_of(method),
    )


def settings(ranking: str) -> dict[str, float]:
    """The value of every parameter, whether it is given or not."""
    name, given = parameters.parse(ranking)
    defaults = {one["name"]: one["default"] for one in described(name)["parameters"]}
    return defaults | parameters.checked(name, _method(name), given)


def descriptions() -> dict[str, RankingMethod]:
    """Every method that can be used, by name."""
    found = {}
    for name in _names():
        with suppress(plugins.PluginError):
            found[name] = described(name)
    return found


def _names() -> list[str]:
    return [*_RANKERS, *plugins.registered(tuple(_RANKERS))]


def _method(name: str) -> type:
    if name in _RANKERS:
        module, _, class_name = _RANKERS[name].partition(":")
        method: type = getattr(import_module(f"{__name__}.{module}"), class_name)
        return method
    if point := plugins.registered(tuple(_RANKERS)).get(name):
        return plugins.load(point)
    raise RequestError(f"ranking must be one of: {', '.join(_names())}")


def warm_up() -> None:
    """Compile the graph rankers' kernels, or load them from disk, before a search has to."""
    import_module("graphsearch.keyword.warmup").run()

"""The registry of rankers. Each built-in one has a module here; plug-ins add to them."""

import inspect
from contextlib import suppress
from importlib import import_module
from typing import cast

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


def create_ranker(ranking: str) -> Ranker:
    """Create the ranker for a string such as ``bm25(k1=2)``. Raises ``RequestError``."""
    name, texts = parameters.parse(ranking)
    method = _ranker_class(name)
    arguments = parameters.validate(name, method, texts)
    if name in _RANKERS:
        return cast(Ranker, method(**arguments))
    return plugins.GuardedRanker(name, method, arguments)


def links_across_branches(method: Ranker | type) -> bool:
    """Return whether a ranker can connect terms that no one work-to-edition path contains."""
    return bool(getattr(method, "links_across_branches", False))


def describe(ranking: str) -> RankingMethod:
    """Return a ranker's name, description and parameters, as the API lists them."""
    name, _ = parameters.parse(ranking)
    method = _ranker_class(name)
    return RankingMethod(
        name=name,
        description=inspect.cleandoc(method.__doc__ or "").partition("\n")[0],
        links_across_branches=links_across_branches(method),
        parameters=parameters.parameters_of(method),
    )


def parameter_values(ranking: str) -> dict[str, float]:
    """Return the value of each of a ranker's parameters, whether given or default."""
    name, arguments = parameters.parse(ranking)
    defaults = {p["name"]: p["default"] for p in describe(name)["parameters"]}
    return defaults | parameters.validate(name, _ranker_class(name), arguments)


def describe_all() -> dict[str, RankingMethod]:
    """Describe every usable ranker, by name. A plug-in that cannot be loaded is left out."""
    methods = {}
    for name in _names():
        with suppress(plugins.PluginError):
            methods[name] = describe(name)
    return methods


def _names() -> list[str]:
    return [*_RANKERS, *plugins.installed_rankers(tuple(_RANKERS))]


def _ranker_class(name: str) -> type:
    if name in _RANKERS:
        module, _, class_name = _RANKERS[name].partition(":")
        method: type = getattr(import_module(f"{__name__}.{module}"), class_name)
        return method
    if point := plugins.installed_rankers(tuple(_RANKERS)).get(name):
        return plugins.load(point)
    raise RequestError(f"ranking must be one of: {', '.join(_names())}")


def warm_up() -> None:
    """Compile the graph rankers' kernels, or load them from disk, before a search has to."""
    import_module("graphsearch.keyword.warmup").run()

"""Loads rankers from other packages by entry point, and keeps their failures contained."""

import logging
import re
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import EntryPoint, entry_points
from pathlib import Path

import numpy as np

from graphsearch.errors import GraphsearchError, RequestError
from graphsearch.keyword.scoring.interface import NO_BRANCH, Question, Ranker, Ranking, Subgraph

GROUP = "graphsearch.rankers"

_NAME = re.compile(r"[\w.-]+")
_log = logging.getLogger(__name__)


class PluginError(RequestError):
    """A plug-in ranker cannot be loaded, has raised an exception, or has returned invalid data."""

    public_message = "the ranking's plug-in failed; the server's log has the cause"


@cache
def installed_rankers(reserved: tuple[str, ...]) -> dict[str, EntryPoint]:
    """Return the installed entry points by name, without importing them."""
    points: dict[str, EntryPoint] = {}
    for point in sorted(entry_points(group=GROUP), key=lambda point: (point.name, point.value)):
        if point.name in ("all", *reserved, *points) or not _NAME.fullmatch(point.name):
            _log.warning("the ranker %s cannot have the name %r", point.value, point.name)
        else:
            points[point.name] = point
    return points


def load(point: EntryPoint) -> type:
    """Import a plug-in's ranker class. Raises ``PluginError``."""
    if isinstance(loaded := _load_cached(point), str):
        raise PluginError(loaded)
    return loaded


@cache
def _load_cached(point: EntryPoint) -> type | str:
    """Return the class or an error message. Cached, because every results page lists rankers."""
    try:
        with _as_plugin_error(point.name):
            method = point.load()
            if not (isinstance(method, type) and callable(getattr(method(), "rank", None))):
                raise TypeError(f"{point.value} is not a class with a method rank")
            return method
    except GraphsearchError as error:
        _log.warning("%s", error)
        return str(error)


@dataclass(frozen=True)
class GuardedRanker:
    """Wraps a plug-in and validates its output, so that an error names the plug-in at fault."""

    name: str
    method: type
    arguments: dict[str, float]

    @property
    def links_across_branches(self) -> bool:
        return bool(getattr(self.method, "links_across_branches", False))

    def rank(self, question: Question) -> Ranking:
        with _as_plugin_error(self.name):
            ranker: Ranker = self.method(**self.arguments)
            ranking = _validate_ranking(question, ranker.rank(question))

        def explain(unit: int, branch: int) -> Subgraph | None:
            with _as_plugin_error(self.name):
                answer = ranking.explain(unit, branch)
                return answer and _validate_answer(question, answer)

        return replace(ranking, explain=explain)


@contextmanager
def _as_plugin_error(name: str) -> Iterator[None]:
    try:
        yield
    except GraphsearchError:
        raise
    except (Exception, SystemExit) as error:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        where = f" ({Path(frame.filename).name}, line {frame.lineno})"
        cause = f"{type(error).__name__}: {error}{where * (frame.filename != __file__)}"
        raise PluginError(f"the ranking {name} failed: {cause}") from error


def _validate_ranking(question: Question, ranking: object) -> Ranking:
    if not isinstance(ranking, Ranking):
        raise TypeError(f"rank must return a Ranking, not {type(ranking).__name__}")
    units, branches = np.asarray(ranking.units, np.int32), np.asarray(ranking.branches, np.int32)
    scores = np.asarray(ranking.scores, np.float32)
    if not units.shape == branches.shape == scores.shape == (units.size,):
        raise ValueError("units, branches and scores must be arrays of one length")
    if not (np.isfinite(scores) & (scores >= 0)).all():
        raise ValueError("scores must be finite and not negative")
    known = (units >= 0) & (units < len(question.entities))
    if not (known & (branches >= NO_BRANCH) & (branches < len(question.branches))).all():
        raise ValueError("there is no such unit or branch")
    if (np.diff((units.astype(np.int64) << 32) + branches) <= 0).any():
        raise ValueError("rows must be sorted by unit and then branch, and none repeated")
    visited = None if ranking.visited is None else int(ranking.visited)
    rows = replace(ranking, units=units, branches=branches, scores=np.abs(scores))  # not -0.0
    return replace(rows, exact=bool(ranking.exact), visited=visited)


def _validate_answer(question: Question, answer: Subgraph) -> Subgraph:
    nodes = [int(node) for node in answer.nodes]
    edges = [(int(source), int(target)) for source, target in answer.edges]
    matches = {str(word): int(node) for word, node in answer.matches.items()}
    if not nodes or not all(0 <= node < len(question.entities) for node in nodes):
        raise ValueError("an answer's nodes must be one or more entities")
    if not {*matches.values(), *(end for edge in edges for end in edge)} <= set(nodes):
        raise ValueError("an answer's edges and matches must be among its nodes")
    if any(question.links.position(*edge) is None for edge in edges):
        raise ValueError("an answer's edges must be links of the graph")
    parts = {str(name): float(value) for name, value in answer.parts.items()}
    return Subgraph(nodes, edges, float(answer.weight), parts, matches)

"""A linkage model: a weight for each outcome of comparing two records, as in Fellegi-Sunter.

Comparing two records gives *levels*, such as ``title_same`` and ``year_differs``. The pair's score
is the sum of their weights: the log odds that the two are the same. ``ontology/linkage/NAME.toml``
defines the levels, each with a prior weight and its wording. ``NAME.json`` has the fitted weights.
"""

import json
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from graphsearch import resources

Levels = list[str]
BIAS = "bias"
"""The level that every pair has."""


@dataclass(frozen=True)
class Model:
    """The weights and the wording of one question, such as "the same work?"."""

    weights: dict[str, float]
    priors: dict[str, float]
    wording: dict[str, str]
    threshold: float
    """The score that a link needs. It is above 0 if a false link costs more than a missed one."""

    def score(self, levels: Levels) -> float:
        """Return by how much a pair's log odds exceed the threshold."""
        return sum(map(self.weights.__getitem__, levels), self.weights[BIAS] - self.threshold)

    def explain(self, levels: Iterable[str]) -> str:
        """Say what speaks for a pair, the strongest evidence first, and what speaks against it."""
        ranked = sorted(levels, key=lambda level: -abs(self.weights[level]))
        worded = [(self.wording[level], self.weights[level]) for level in ranked]
        pros = ", ".join(words for words, weight in worded if words and weight > 0)
        cons = ", ".join(words for words, weight in worded if words and weight <= 0)
        return "; but ".join(filter(None, (pros, cons)))


@cache
def load_model(name: str) -> Model:
    """Read a model. A level that has not been fitted has its prior weight."""
    definition = resources.read_toml(f"linkage/{name}.toml")
    levels = definition["levels"]
    priors = {level: float(prior) for level, (prior, _) in levels.items()}
    fitted = resources.ONTOLOGY / "linkage" / f"{name}.json"
    weights = json.loads(fitted.read_text("utf-8"))["weights"] if fitted.exists() else {}
    return Model(
        weights={level: weights.get(level, prior) for level, prior in priors.items()},
        priors=priors,
        wording={level: words for level, (_, words) in levels.items()},
        threshold=definition["threshold"],
    )

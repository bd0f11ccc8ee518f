"""Fits a linkage model by logistic regression, with each weight drawn towards its prior."""

import json
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from graphsearch import resources
from graphsearch.grouping.linkage.model import BIAS, Levels, Model

Examples = Counter[tuple[tuple[str, ...], bool]]
"""How many labelled pairs show each combination of levels, and are or are not the same."""

PRIOR_DEVIATION = 1.0  # in log odds: how far a weight is expected to lie from its prior
MAX_SET_WEIGHT = 2500  # a larger set counts as this many pairs, so that none drowns the others


def count_examples(pairs: Iterable[tuple[Levels, bool]]) -> Examples:
    """Count labelled pairs by their levels and their label."""
    return Counter((tuple(levels), is_same) for levels, is_same in pairs)


def fit(model: Model, sets: Iterable[Examples]) -> Model:
    """Return the model with the weights of highest posterior probability, by Newton's method."""
    column = {level: index for index, level in enumerate(model.priors)}
    rows = [
        (levels, is_same, count * min(1, MAX_SET_WEIGHT / examples.total()))
        for examples in sets
        for (levels, is_same), count in sorted(examples.items())
    ]
    x = np.zeros((len(rows), len(column)))
    for row, (levels, _, _) in zip(x, rows, strict=True):
        np.add.at(row, [column[level] for level in (BIAS, *levels)], 1)
    y, counts = (np.array([row[index] for row in rows], float) for index in (1, 2))
    priors, precision = np.array(list(model.priors.values())), PRIOR_DEVIATION**-2
    weights = priors.copy()
    for _ in range(200):
        p = 1 / (1 + np.exp(-x @ weights))
        gradient = x.T @ (counts * (p - y)) + precision * (weights - priors)
        hessian = (x.T * (counts * p * (1 - p))) @ x + precision * np.eye(len(priors))
        step = np.linalg.solve(hessian, gradient)
        weights -= step / max(1, 2 * np.abs(step).max())  # a full step may overshoot
        if np.abs(step).max() < 1e-6:
            break
    return replace(model, weights=dict(zip(column, weights.round(2).tolist(), strict=True)))


def save(name: str, model: Model, sets: dict[str, Examples]) -> None:
    """Write a model's weights to ``ontology/linkage/NAME.json``, with the sets that gave them."""
    content = {
        "command": f"python -m graphsearch.evaluation.linkage DATA {name} --write",
        "pairs": {set_name: examples.total() for set_name, examples in sets.items()},
        "weights": model.weights,
    }
    path = resources.ONTOLOGY / "linkage" / f"{name}.json"
    path.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")

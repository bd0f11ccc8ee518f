"""The order of results."""

import numpy as np

from graphsearch.index.arrays import Floats, Ints, arg_smallest
from graphsearch.index.entities import NO_YEAR, Entities
from graphsearch.model.request import Sort


def first(
    count: int,
    units: Ints,
    scores: Floats,
    sort: Sort,
    entities: Entities,
    newest_first: bool = False,
) -> Ints:
    """The positions of the first units. Equal scores go by date; the undated come last."""
    # Floats that are not negative have the order of their bits, so one integer can be the key.
    relevance = -scores.astype(np.float32).view(np.int32).astype(np.int64)
    years = entities.years[units].astype(np.int64)
    match sort:
        case "relevance":
            keys = (relevance << 16) + (NO_YEAR - years % NO_YEAR if newest_first else years)
        case "newest":
            keys = (-(years % NO_YEAR) << 32) + relevance
        case "oldest":
            keys = (years << 32) + relevance
        case "title":
            keys = entities.filing_ranks[units].astype(np.int64)
    return arg_smallest(keys, count)

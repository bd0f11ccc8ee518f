"""What a ranker of your own needs. The names in ``__all__`` are public.

``docs/extending.md`` has a worked example.
"""

from graphsearch.errors import RequestError
from graphsearch.keyword.hits import Hits
from graphsearch.keyword.rankers.base import Question, Ranker, Ranking, Subgraph
from graphsearch.keyword.rankers.parameters import parameter
from graphsearch.keyword.rankers.rows import rank_branches, rank_entities

__all__ = [
    "Hits",
    "Question",
    "Ranker",
    "Ranking",
    "RequestError",
    "Subgraph",
    "parameter",
    "rank_branches",
    "rank_entities",
]

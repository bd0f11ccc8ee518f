"""The public interface for writing a ranker plug-in. ``docs/extending.md`` has an example."""

from graphsearch.errors import RequestError
from graphsearch.keyword.postings.term_hits import Hits
from graphsearch.keyword.scoring.interface import Question, Ranker, Ranking, Subgraph
from graphsearch.keyword.scoring.parameters import parameter
from graphsearch.keyword.scoring.rows import rank_branches, rank_entities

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

"""The request and answer types. Python callers get answers as dictionaries, the API as JSON."""
# ruff: noqa: F401

from graphsearch.model.browsing import ShelfPage, ShelvedUnit, Suggestion
from graphsearch.model.entities import (
    Attribute,
    Entity,
    Family,
    FamilyNode,
    FoldedLinks,
    Graph,
    GraphNode,
    Links,
    Reason,
)
from graphsearch.model.rankings import (
    Column,
    Compared,
    Comparison,
    Overlap,
    RankingMethod,
    RankingParameter,
)
from graphsearch.model.reports import (
    Check,
    CheckReport,
    DoubtfulPair,
    Finding,
    Group,
    Health,
    Info,
    LoadReport,
)
from graphsearch.model.searches import (
    Aggregate,
    Bin,
    Crumb,
    FacetCounts,
    FacetValue,
    SearchResult,
    TermCount,
    Topic,
    TopicPie,
    TopResults,
)
from graphsearch.model.units import (
    Agent,
    Answer,
    Edge,
    Expression,
    Item,
    Manifestation,
    ManifestationDetails,
    Node,
    OnlineLink,
    Related,
    Unit,
)

"""The JSON API. Each route sends what the catalogue's method of the same name returns.

A route's signature and docstring are also its description in ``/openapi.json``.
"""

from typing import Annotated

from flask import Blueprint, Response
from msgspec import Meta, structs

from graphsearch.model import (
    Aggregate,
    Comparison,
    Entity,
    Family,
    Graph,
    Health,
    RankingMethod,
    SearchResult,
    ShelfPage,
    Suggestion,
    TopicPie,
)
from graphsearch.model.browsing import MAX_SUGGEST_LENGTH, MAX_SUGGESTIONS, WEIGHTINGS, ShelfRequest
from graphsearch.model.citations import CITATION_FORMATS
from graphsearch.model.family_request import FamilyRequest
from graphsearch.model.rankings import CompareRequest
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.web.api.operations import Api, one_of
from graphsearch.web.http.context import as_citations, catalog

blueprint = Blueprint("api", __name__)
routes = Api(blueprint)

Id = Annotated[str, Meta(description="An entity's IRI.")]


@routes.get("/api/search")
def search(asked: SearchRequest) -> SearchResult:
    """Results and their facets."""
    return catalog().search(asked)


@routes.get("/api/similar")
def similar(asked: SearchRequest) -> SearchResult:
    """A search for more like the chosen units, of which there must be one."""
    return catalog().similar(asked)


@routes.get("/api/aggregate")
def aggregate(facet: Annotated[str, one_of(FACETS, "A facet.")], asked: SearchRequest) -> Aggregate:
    """The SPARQL query that defines a facet's counts in a search, and its answer."""
    return catalog().aggregate(facet, asked)


@routes.get("/api/compare")
def compare(asked: CompareRequest) -> Comparison:
    """One query under two to four rankings, with rank changes, overlap and time."""
    return catalog().compare(asked)


@routes.get("/api/topics")
def topics(
    asked: SearchRequest,
    weighting: Annotated[str, one_of(WEIGHTINGS, "What makes a topic weigh more.")] = "count",
) -> TopicPie:
    """The topic pie of a search: major topics, each with narrower ones."""
    return catalog().topics(asked, weighting)


@routes.get("/api/suggest")
def suggest(
    q: Annotated[str, Meta(max_length=MAX_SUGGEST_LENGTH, description="What is typed.")] = "",
    limit: Annotated[int, Meta(ge=1, le=MAX_SUGGESTIONS, description="How many.")] = 10,
) -> list[Suggestion]:
    """Works, agents and subjects for words of which the last may be unfinished."""
    return catalog().suggest(q, limit)


@routes.get("/api/shelf")
def shelf(asked: ShelfRequest) -> ShelfPage:
    """The works in class order, around either an entity or a class number."""
    return catalog().shelf(**asked.parameters())


@routes.get("/api/rankings")
def rankings() -> list[RankingMethod]:
    """The values that a search's ranking may have."""
    return catalog().rankings()


@routes.get("/api/entity")
def entity(id: Id) -> Entity:
    """One entity with its attributes and links."""
    return catalog().entity(id)


@routes.get("/api/graph")
def graph(
    id: Id,
    expand: Annotated[
        tuple[str, ...], Meta(description="A node's IRI, or a group's expand: add its links.")
    ] = (),
) -> Graph:
    """An entity's surroundings, cut to a number that can be drawn."""
    return catalog().graph(id, expand)


@routes.get("/api/family")
def family(asked: FamilyRequest) -> Family:
    """A work's versions, its related works, or what is by and about its author, as a tree."""
    return catalog().family(**structs.asdict(asked))


@routes.get("/api/cite", *(format.media_type for format in CITATION_FORMATS.values()))
def cite(
    id: Annotated[list[str], Meta(description="A unit's IRI or record number.")],
    format: Annotated[str, one_of(CITATION_FORMATS, "The file's format.")] = "ris",
) -> Response:
    """Citations of works, expressions or manifestations, as a file."""
    return as_citations(id, "citations", format)


@routes.get("/healthz")
def health() -> Health:
    """Whether the catalogue can be read."""
    return Health(status="ok", records=catalog().info()["records"])

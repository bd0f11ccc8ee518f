"""The JSON API. Each route sends what the catalogue's method of the same name returns.

A route's signature and docstring are also its description in ``/openapi.json``.
"""

from typing import Annotated

from flask import Blueprint, Response
from msgspec import Meta, structs

from graphsearch import model
from graphsearch.model.browsing import MAX_SUGGEST_LENGTH, MAX_SUGGESTIONS, WEIGHTINGS, ShelfRequest
from graphsearch.model.citations import CITATION_FORMATS
from graphsearch.model.family_request import FamilyRequest
from graphsearch.model.rankings import CompareRequest
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.facets import FACETS
from graphsearch.web.api.operations import Api, one_of
from graphsearch.web.http.context import catalog, citations_response

blueprint = Blueprint("api", __name__)
routes = Api(blueprint)

Id = Annotated[str, Meta(description="An entity's IRI.")]


@routes.get("/api/search")
def search(request: SearchRequest) -> model.SearchResult:
    """One page of results, with their facets."""
    return catalog().search(request)


@routes.get("/api/similar")
def similar(request: SearchRequest) -> model.SearchResult:
    """Results that are similar to the chosen units, of which there must be at least one."""
    return catalog().similar(request)


@routes.get("/api/aggregate")
def aggregate(
    facet: Annotated[str, one_of(FACETS, "A facet.")], request: SearchRequest
) -> model.Aggregate:
    """The SPARQL query that defines a facet's counts in a search, and its answer."""
    return catalog().aggregate(facet, request)


@routes.get("/api/compare")
def compare(request: CompareRequest) -> model.Comparison:
    """One query under two to four rankings, with rank changes, overlap and time."""
    return catalog().compare(request)


@routes.get("/api/topics")
def topics(
    request: SearchRequest,
    weighting: Annotated[str, one_of(WEIGHTINGS, "How topics are weighted.")] = "count",
) -> model.TopicPie:
    """The topic pie of a search: major topics, each with narrower ones."""
    return catalog().topics(request, weighting)


@routes.get("/api/suggest")
def suggest(
    q: Annotated[str, Meta(max_length=MAX_SUGGEST_LENGTH, description="The typed text.")] = "",
    limit: Annotated[int, Meta(ge=1, le=MAX_SUGGESTIONS, description="How many.")] = 10,
) -> list[model.Suggestion]:
    """Works, agents and subjects for words of which the last may be unfinished."""
    return catalog().suggest(q, limit)


@routes.get("/api/shelf")
def shelf(request: ShelfRequest) -> model.ShelfPage:
    """The works in class order, around either an entity or a class number."""
    return catalog().shelf(**request.parameters())


@routes.get("/api/rankings")
def rankings() -> list[model.RankingMethod]:
    """The ranking methods, with their parameters."""
    return catalog().rankings()


@routes.get("/api/entity")
def entity(id: Id) -> model.Entity:
    """One entity with its attributes and links."""
    return catalog().entity(id)


@routes.get("/api/graph")
def graph(
    id: Id,
    expand: Annotated[
        tuple[str, ...], Meta(description="A node's IRI, or a group's expand: add its links.")
    ] = (),
) -> model.Graph:
    """As much of an entity's neighbourhood as can be drawn."""
    return catalog().graph(id, expand)


@routes.get("/api/family")
def family(request: FamilyRequest) -> model.Family:
    """A work's versions, its related works, or what is by and about its author, as a tree."""
    return catalog().family(**structs.asdict(request))


@routes.get("/api/cite", *(format.media_type for format in CITATION_FORMATS.values()))
def cite(
    id: Annotated[list[str], Meta(description="A unit's IRI or record number.")],
    format: Annotated[str, one_of(CITATION_FORMATS, "The file's format.")] = "ris",
) -> Response:
    """Citations of works, expressions or manifestations, as a file."""
    return citations_response(id, "citations", format)


@routes.get("/healthz")
def health() -> model.Health:
    """Whether the catalogue can be read."""
    return model.Health(status="ok", records=catalog().info()["records"])

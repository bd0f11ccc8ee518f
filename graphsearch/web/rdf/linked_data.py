"""Linked data: serves an entity as a page, JSON or RDF, and redirects merged entities' IRIs."""

from functools import partial
from http import HTTPStatus
from urllib.parse import quote, urlencode, urlsplit

from flask import Blueprint, Response, abort, render_template, request, url_for

from graphsearch.ontology.iris import MINTED_KINDS
from graphsearch.ontology.serialization import RDF_FORMATS
from graphsearch.render import turtle
from graphsearch.web.http.context import catalog, json_response, required_parameter
from graphsearch.web.http.negotiation import MEDIA_TYPES, add_alternates, negotiate, vary_by_accept
from graphsearch.web.http.urls import with_mount_path
from graphsearch.web.pages.entity import entity_page

blueprint = Blueprint("linked_data", __name__)
blueprint.after_request(vary_by_accept)

_MINTED = f"<any({', '.join(MINTED_KINDS)}):kind>/<key>"


@blueprint.get("/rdf")
def rdf() -> Response:
    """Serve the triples of the entity that ``id`` names, or a page that shows them."""
    iri, offered = catalog().resolve(required_parameter("id")), [*RDF_FORMATS, "html"]
    format = negotiate(*offered)
    response = Response(_turtle_page(iri)) if format == "html" else _rdf_response(iri, format)
    urls = {name: url_for(".rdf", id=iri, format=name) for name in offered}
    return add_alternates(response, urls, format)


@blueprint.get(f"/{_MINTED}")
@blueprint.get(f"/<path:folder>/{_MINTED}")
def minted(kind: str, key: str, folder: str | None = None) -> Response:
    """Dereference an IRI that this catalogue minted, in the format that the client accepts.

    The base IRI may have a path, of which a proxy in front may strip all, some or none.
    """
    base = catalog().info()["base_iri"]
    if folder and not urlsplit(base).path.endswith(f"/{folder}/"):
        abort(404)
    iri, url_with = f"{base}{kind}/{key}", partial(url_for, ".minted", folder=folder)
    if (current := catalog().resolve(iri)) != iri:
        kind, key = current.removeprefix(base).split("/")
        return _redirect_permanently(
            url_with(kind=kind, key=key, format=request.args.get("format"))
        )
    match format := negotiate(*MEDIA_TYPES):
        case "html":
            response = Response(entity_page(iri))
        case "json":
            response = json_response(catalog().entity(iri))
        case _:
            response = _rdf_response(iri, format)
    return add_alternates(
        response, {name: url_with(kind=kind, key=key, format=name) for name in MEDIA_TYPES}, format
    )


@blueprint.before_app_request
def follow_merges() -> Response | None:
    """Redirect any request whose ``id`` was merged into another entity to that entity."""
    iri = request.args.get("id")
    # /api/cite takes many ids, and resolves merged ones itself.
    if not iri or request.endpoint in (None, "api.cite") or request.method not in ("GET", "HEAD"):
        return None
    node = catalog().nodes([iri]).get(iri)  # an unknown one is for the route to refuse or ignore
    if node is None or node["id"] == iri:
        return None
    arguments = request.args.copy()
    arguments["id"] = node["id"]
    return _redirect_permanently(
        with_mount_path(f"{quote(request.path)}?{urlencode([*arguments.items(multi=True)])}")
    )


def _redirect_permanently(location: str) -> Response:
    # Not to be cached for good: a correction may separate the two again.
    headers = {"Location": location, "Cache-Control": "max-age=3600"}
    return Response(status=HTTPStatus.MOVED_PERMANENTLY, headers=headers)


def _rdf_response(iri: str, format: str) -> Response:
    return Response(catalog().rdf(iri, format), mimetype=MEDIA_TYPES[format])


def _turtle_page(iri: str) -> str:
    text, node = catalog().rdf(iri).decode(), catalog().nodes([iri])[iri]
    tokens = turtle.annotate(text, catalog().nodes, lambda id: url_for(".rdf", id=id))
    return render_template("rdf.html", node=node, tokens=tokens)

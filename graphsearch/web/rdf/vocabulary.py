"""Serves the ontology and the SHACL shapes of the running release."""

from functools import cache

import pyoxigraph as ox
from flask import Blueprint, Response, render_template, url_for

from graphsearch import resources
from graphsearch.ontology import terms
from graphsearch.ontology.ntriples import prefixed_name
from graphsearch.ontology.reader import FILES, ONTOLOGY, PREFIXES
from graphsearch.ontology.serialization import RDF_FORMATS, serialize
from graphsearch.web.http.negotiation import MEDIA_TYPES, add_alternates, negotiate, vary_by_accept

blueprint = Blueprint("vocabulary", __name__)
blueprint.after_request(vary_by_accept)


@blueprint.get("/ontology")
def ontology() -> Response:
    """Serve the ontology as RDF, or as a page that lists its terms."""
    offered = [*RDF_FORMATS, "html"]
    if (format := negotiate(*offered)) == "html":
        response = Response(
            render_template("ontology.html", sections=_term_sections(), prefixes=PREFIXES)
        )
    else:
        response = _document(FILES, format)
    return add_alternates(
        response, {name: url_for(".ontology", format=name) for name in offered}, format
    )


@blueprint.get("/shapes")
def shapes() -> Response:
    """Serve the SHACL shapes as RDF."""
    format = negotiate(*RDF_FORMATS)
    urls = {name: url_for(".shapes", format=name) for name in RDF_FORMATS}
    return add_alternates(_document((resources.SHAPES.name,), format), urls, format)


def _document(files: tuple[str, ...], format: str) -> Response:
    return Response(_serialized(files, format), mimetype=MEDIA_TYPES[format])


@cache
def _serialized(files: tuple[str, ...], format: str) -> bytes:
    paths = [resources.ONTOLOGY / name for name in files]
    if format == "turtle":  # as written, with the comments; Turtle files can be joined
        return b"\n".join(path.read_bytes() for path in paths)
    return serialize((quad.triple for path in paths for quad in ox.parse(path=path)), format)


def _term_sections() -> dict[str, list[tuple[str, str, str]]]:
    """Return, by section, each term's prefixed name, its meaning and any comment."""
    named = [term for term in ONTOLOGY.subjects_with("gs:name") if term.startswith("http")]
    roles = [term for term in terms.RESPONSIBILITIES if term not in named]
    sections = {
        "Classes": [term for term in named if term in terms.KINDS],
        "Properties": [term for term in named if term not in terms.KINDS],
        "Roles": roles,
    }
    return {
        heading: [
            (
                prefixed_name(term),
                terms.name(term).replace("_", " ") or terms.label(term),
                ONTOLOGY.value(term, "rdfs:comment"),
            )
            for term in members
        ]
        for heading, members in sections.items()
    }

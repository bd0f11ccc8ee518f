"""``/sparql``: the query operation of the SPARQL 1.1 Protocol, and the dataset's description."""

from http import HTTPStatus

from flask import Blueprint, Response, abort, request
from werkzeug.datastructures import CombinedMultiDict, MultiDict

from graphsearch.errors import FormatError, RequestError
from graphsearch.model.sparql import READ_ONLY, Dataset, Formats
from graphsearch.ontology.serialization import RDF_FORMATS, RESULT_FORMATS, serialize
from graphsearch.render.spreadsheet import escape_formulas
from graphsearch.web.http.context import HTML, JSON, catalog
from graphsearch.web.http.negotiation import accepted_type, vary_by_accept
from graphsearch.web.rdf import query_page, service_description

blueprint = Blueprint("sparql", __name__)
blueprint.after_request(vary_by_accept)

_FORM, _QUERY = "application/x-www-form-urlencoded", "application/sparql-query"
_FORMATS = RESULT_FORMATS | RDF_FORMATS
# Format names by media type. A format's own type comes before the aliases that clients use.
_TABLE_TYPES = {
    format.media_type.partition(";")[0]: name for name, format in RESULT_FORMATS.items()
}
_TABLE_TYPES |= {JSON: "json", "application/xml": "xml", "text/xml": "xml"}
_GRAPH_TYPES = {format.media_type: name for name, format in RDF_FORMATS.items()}
_GRAPH_TYPES |= {JSON: "jsonld", "application/xml": "rdfxml", "text/xml": "rdfxml"}
_GRAPH_TYPES |= {"application/x-turtle": "turtle", "text/n3": "turtle", "text/plain": "ntriples"}
# Without named graphs, Turtle is TriG and N-Triples are N-Quads.
_GRAPH_TYPES |= {"application/trig": "turtle", "application/n-quads": "ntriples"}


@blueprint.route("/sparql", methods=["GET", "POST"])
def endpoint() -> Response:
    """Answer a query, or show the query page, or without a query describe the service."""
    parameters = _parameters()
    query = _query(parameters)
    dataset = Dataset(*(_iris(parameters, f"{kind}-graph-uri") for kind in ("default", "named")))
    # Clients send a `format` of their own naming along with Accept, so an unknown one is no error.
    requested = parameters.get("format", "")
    if requested not in _FORMATS and accepted_type([*_TABLE_TYPES, *_GRAPH_TYPES, HTML]) == HTML:
        return query_page.render(query, dataset)

    formats = (
        Formats.named(requested)
        if requested in _FORMATS
        else Formats(_accepted_format(_TABLE_TYPES), _accepted_format(_GRAPH_TYPES))
    )
    if query is None:
        return _description(formats.graph)
    answer = catalog().sparql_answer(query, formats, dataset)
    response = _response(answer.content, answer.format)
    if not answer.exact:
        response.headers["Search-Exact"] = "false"
    if "download" in parameters:
        if answer.format == "csv":  # for a spreadsheet; programs get the values as they are
            response.set_data(escape_formulas(answer.content.decode()))
        name = f"answer.{_FORMATS[answer.format].file_extension}"
        response.headers.set("Content-Disposition", "attachment", filename=name)
    return response


@blueprint.get("/.well-known/void")
def void() -> Response:
    """Describe the endpoint and its dataset in RDF."""
    requested = request.args.get("format", "")
    return _description(
        requested if requested in RDF_FORMATS else _accepted_format(_GRAPH_TYPES) or "turtle"
    )


def _parameters() -> MultiDict[str, str]:
    """Return the parameters of the URL and the body. A raw query body becomes ``query``."""
    if request.method != "POST":
        return request.args
    if request.mimetype == "application/sparql-update":
        raise RequestError(READ_ONLY)
    if request.mimetype not in (_FORM, _QUERY):
        abort(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, f"Content-Type must be {_QUERY} or {_FORM}")
    body = _body()
    if request.mimetype == _FORM:
        return CombinedMultiDict([request.args, request.form])
    try:
        return CombinedMultiDict([request.args, MultiDict({"query": body.decode()})])
    except UnicodeError:
        raise RequestError("the query must be in UTF-8") from None


def _body() -> bytes:
    length = catalog().limits.query_length
    max_bytes = 12 * length + 8192  # a character is up to 12 bytes in a form
    # One more, because a body of unknown length is cut at the maximum silently.
    request.max_content_length = request.max_form_memory_size = max_bytes + 1
    if (request.content_length or 0) > max_bytes or len(body := request.get_data()) > max_bytes:
        abort(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, f"a query has at most {length:,} characters")
    return body


def _query(parameters: MultiDict[str, str]) -> str | None:
    if "update" in parameters:
        raise RequestError(READ_ONLY)
    queries = parameters.getlist("query")
    if len(queries) > 1 or (request.method == "POST" and not queries):
        raise RequestError("the request must have exactly one query")
    return queries[0] if queries else None


def _iris(parameters: MultiDict[str, str], name: str) -> tuple[str, ...]:
    return tuple(filter(None, parameters.getlist(name)))


def _accepted_format(offers: dict[str, str]) -> str | None:
    return offers.get(accepted_type(offers) or "")


def _description(format: str | None) -> Response:
    if format is None:
        raise FormatError(f"the description's format is one of: {', '.join(RDF_FORMATS)}")
    return _response(serialize(service_description.triples(), format), format)


def _response(content: bytes, format: str) -> Response:
    """Return content under the media type that the client prefers for its format."""
    names = {
        type_: name
        for type_, name in (*_TABLE_TYPES.items(), *_GRAPH_TYPES.items())
        if name == format
    }
    return Response(content, mimetype=accepted_type(names) or next(iter(names)))

"""Putting the application together."""

from pathlib import Path

from flask import Flask, Response
from jinja2 import StrictUndefined

from graphsearch.catalog import Catalog, StrPath
from graphsearch.model.limits import Limits
from graphsearch.render import wording
from graphsearch.render.explanations import Explanation
from graphsearch.render.highlighting import Highlighter
from graphsearch.web.api import openapi, routes
from graphsearch.web.branding import Branding
from graphsearch.web.http import compression, context, cookies, cors, errors, negotiation, urls
from graphsearch.web.pages import (
    chosen,
    compare,
    discovery,
    family,
    history,
    languages,
    menus,
    shelf,
    topics,
    versions,
)
from graphsearch.web.pages import routes as pages
from graphsearch.web.pages.search_state import SearchState
from graphsearch.web.rdf import dumps, linked_data, sparql, vocabulary

_FOR_READERS = (pages, family, compare, shelf, topics, chosen, history)
_FOR_PROGRAMS = (routes, openapi, linked_data, sparql, vocabulary, dumps, discovery)
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'self'; img-src 'self'; "
    "script-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    # What a reader searched for is no business of the sites that records link to.
    "Referrer-Policy": "same-origin",
}


def create_app(
    path: StrPath,
    *,
    limits: Limits | None = None,
    store: str | None = None,
    branding: Branding | None = None,
) -> Flask:
    """The WSGI application for the catalogue in a folder.

    The first request opens the catalogue, so a server may fork after this call.
    """
    app = Flask(__name__)
    app.before_request(urls.refuse_long)
    context.attach(app, Catalog(Path(path).absolute(), limits=limits, store=store))
    for module in (*_FOR_READERS, *_FOR_PROGRAMS, errors):
        app.register_blueprint(module.blueprint)
    (branding or Branding()).apply_to(app)
    compression.attach(app)
    app.after_request(_add_headers)
    app.after_request(cors.open_the_data)
    app.after_request(cookies.keep_private)

    templates = app.jinja_env
    templates.undefined = StrictUndefined
    templates.trim_blocks = templates.lstrip_blocks = True
    templates.filters.update(wording.FILTERS, grouped=versions.grouped)
    templates.tests["web_address"] = wording.is_web_address
    templates.globals.update(address_of=urls.address_of, lang=languages.lang)
    templates.globals["everything"] = SearchState()
    templates.globals["changed_options"] = menus.changed_options
    templates.globals["explained"] = Explanation
    templates.globals["highlight"] = Highlighter()  # a results page brings its own
    templates.globals.update(rdf_labels=negotiation.RDF_LABELS, media_types=negotiation.MEDIA_TYPES)
    return app


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response

"""Putting the application together."""

from pathlib import Path

from flask import Flask, Response

from graphsearch.catalog import Catalog, StrPath
from graphsearch.model.limits import Limits
from graphsearch.web import pages
from graphsearch.web.api import openapi, routes
from graphsearch.web.branding import Branding
from graphsearch.web.http import compression, context, cookies, cors, errors, urls
from graphsearch.web.rdf import dumps, linked_data, sparql, vocabulary

_FOR_PROGRAMS = (routes, openapi, linked_data, sparql, vocabulary, dumps)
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
    pages.register(app)
    for module in (*_FOR_PROGRAMS, errors):
        app.register_blueprint(module.blueprint)
    (branding or Branding()).apply_to(app)
    compression.attach(app)
    app.after_request(_add_headers)
    app.after_request(cors.open_the_data)
    app.after_request(cookies.keep_private)
    return app


def _add_headers(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response

"""Assembles the Flask application from its blueprints, hooks and template helpers."""

from pathlib import Path

from flask import Flask

from graphsearch.catalog import Catalog, StrPath
from graphsearch.model.limits import Limits
from graphsearch.model.request import CountMethod
from graphsearch.web import pages
from graphsearch.web.api import openapi, routes
from graphsearch.web.branding import Branding
from graphsearch.web.http import context, errors, headers, urls
from graphsearch.web.rdf import dumps, linked_data, sparql, vocabulary

_DATA_MODULES = (routes, openapi, linked_data, sparql, vocabulary, dumps)


def create_app(
    path: StrPath,
    *,
    limits: Limits | None = None,
    store: str | None = None,
    branding: Branding | None = None,
    facets: CountMethod = "index",
) -> Flask:
    """Return the WSGI application for the catalogue in a folder. Options are as in ``Catalog``.

    The first request opens the catalogue, so a server may fork after this call.
    """
    app = Flask(__name__)
    app.before_request(urls.reject_long_url)
    context.attach(app, Catalog(Path(path).absolute(), limits=limits, store=store, facets=facets))
    pages.register(app)
    for module in (*_DATA_MODULES, errors):
        app.register_blueprint(module.blueprint)
    (branding or Branding()).apply_to(app)
    headers.attach(app)
    return app

"""The HTML pages for readers, and the functions that their templates call."""

from flask import Flask
from jinja2 import StrictUndefined

from graphsearch.render import wording
from graphsearch.render.explanations import Explanation
from graphsearch.render.highlighting import Highlighter
from graphsearch.web.http import negotiation, urls
from graphsearch.web.pages import (
    chosen,
    compare,
    discovery,
    family,
    history,
    languages,
    menus,
    routes,
    shelf,
    topics,
    versions,
)
from graphsearch.web.pages.search_state import SearchState


def register(app: Flask) -> None:
    """Add the pages' routes, and their template filters and globals, to an application."""
    for module in (routes, family, compare, shelf, topics, chosen, history, discovery):
        app.register_blueprint(module.blueprint)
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

"""The HTML pages for readers, a module for each, with the functions that their templates call."""

from flask import Flask
from jinja2 import StrictUndefined

from graphsearch.model.citations import CITATION_FORMATS
from graphsearch.render import pie, wording
from graphsearch.render.explanations import Explanation
from graphsearch.render.highlighting import Highlighter
from graphsearch.web.http import negotiation, urls
from graphsearch.web.pages import chosen, compare, discovery, family, history, routes, shelf, topics
from graphsearch.web.pages.search_state import SearchState

_FILTERS = (
    wording.capfirst,
    wording.facet_label,
    wording.format_label,
    wording.group_in_order,
    wording.group_versions,
    wording.host,
    wording.kind_label,
    wording.leading_agents,
    wording.pluralize,
    wording.result_noun,
    wording.title_language,
    wording.version_label,
)


def register(app: Flask) -> None:
    """Add the pages' routes, and their template filters and globals, to an application."""
    for module in (routes, family, compare, shelf, topics, chosen, history, discovery):
        app.register_blueprint(module.blueprint)
    jinja = app.jinja_env
    jinja.undefined = StrictUndefined
    jinja.trim_blocks = jinja.lstrip_blocks = True
    jinja.filters.update({f.__name__: f for f in _FILTERS}, number="{:,}".format)
    jinja.tests["web_address"] = wording.is_linkable
    jinja.globals.update(
        url_of=urls.url_of,
        citation_formats=CITATION_FORMATS,
        empty_search=SearchState(),
        explain=Explanation,
        highlight=Highlighter(),  # highlights nothing; a results page passes its own
        lang_attribute=wording.lang_attribute,
        media_types=negotiation.MEDIA_TYPES,
        pie_segments=pie.segments,
        rdf_labels=negotiation.RDF_LABELS,
    )

"""Serves what crawlers and browsers look for: robots.txt, sitemaps and OpenSearch."""

from collections.abc import Iterable
from math import ceil
from xml.sax.saxutils import escape

from flask import Blueprint, Response, abort, current_app, render_template, url_for

from graphsearch.web.http.context import catalog
from graphsearch.web.http.urls import EntityUrls, with_mount_path

blueprint = Blueprint("discovery", __name__)

PAGE_SIZE = 50_000  # the most URLs that the sitemap protocol allows in one file
_MAX_URL_LENGTH = 1000  # keeps a full file under the protocol's 50 MB
# Expressions and items are reached from these, and say little by themselves.
_SITEMAP_TYPES = ("work", "manifestation", "person", "corporate_body", "concept", "place", "entity")
# Every other route is closed to crawlers: filters and drawings make pages without end.
_CRAWLABLE_ENDPOINTS = {
    "static",
    "branding",
    "pages.home",
    "pages.entity",
    "linked_data.minted",
    "vocabulary.ontology",
}


@blueprint.get("/robots.txt")
def robots() -> Response:
    """Disallow every route but the crawlable ones, and point to the sitemap index."""
    disallowed = {
        rule.rule.partition("<")[0]
        for rule in current_app.url_map.iter_rules()
        if rule.endpoint not in _CRAWLABLE_ENDPOINTS and not rule.endpoint.startswith("discovery.")
    }
    lines = [
        "User-agent: *",
        *(f"Disallow: {with_mount_path(path)}" for path in sorted(disallowed - {"/"})),
        f"Sitemap: {url_for('.sitemap_index', _external=True)}",
    ]
    return Response("\n".join(lines) + "\n", mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def sitemap_index() -> Response:
    """List the sitemaps: one or more for each type of entity."""
    pages = [
        url_for(".sitemap", type=type, page=page + 1, _external=True)
        for type in _SITEMAP_TYPES
        for page in range(ceil(catalog().entity_counts()[type] / PAGE_SIZE))
    ]
    return _sitemap_xml("sitemapindex", "sitemap", pages)


# Served from the root, because a sitemap may only list URLs at or below its own folder.
@blueprint.get("/sitemap-<type>-<int(min=1, max=50000):page>.xml")
def sitemap(type: str, page: int) -> Response:
    """List the URLs of one page of the entities of a type."""
    iris = catalog().iris(type, (page - 1) * PAGE_SIZE, PAGE_SIZE) if type in _SITEMAP_TYPES else []
    if not iris:
        abort(404, "there is no such sitemap: sitemap.xml lists them")
    return _sitemap_xml("urlset", "url", map(EntityUrls().page_url, iris))


@blueprint.get("/opensearch.xml")
def opensearch() -> Response:
    """Describe the search, so that a browser can offer it as a search engine."""
    description = render_template("opensearch.xml")
    return Response(description, mimetype="application/opensearchdescription+xml")


def _sitemap_xml(root: str, entry: str, urls: Iterable[str]) -> Response:
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<{root} xmlns="http://www.sitemaps.org/schemas/sitemap/0.9">',
        *(
            f"<{entry}><loc>{escape(url)}</loc></{entry}>"
            for url in urls
            if len(url) <= _MAX_URL_LENGTH
        ),
        f"</{root}>\n",
    ]
    return Response("\n".join(lines), mimetype="application/xml")

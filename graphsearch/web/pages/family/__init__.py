"""The work family's page."""

from graphsearch.web.pages.family.views import blueprint

__all__ = ["blueprint"]

"""Reads the example SPARQL queries from the manual, so that it, the page and the tests agree."""

import re
from functools import cache

from graphsearch import resources

_RECIPE = re.compile(r"^### ([^\n]+)\n(?:(?!^#).)*?^```sparql\n(.*?)^```", re.DOTALL | re.MULTILINE)


@cache
def examples() -> dict[str, str]:
    """Return the example queries by their titles."""
    _, _, cookbook = resources.SPARQL_MANUAL.read_text("utf-8").partition("\n## Cookbook\n")
    return dict(_RECIPE.findall(cookbook))

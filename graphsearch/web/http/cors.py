"""Letting other sites' scripts read the data, all of which is public."""

from flask import Response, request

_DATA = {"api", "discovery", "dumps", "linked_data", "openapi", "sparql", "vocabulary"}


def open_the_data(response: Response) -> Response:
    """With ``*`` a browser shows no answer to a request with cookies, so marks stay private."""
    if request.blueprint not in _DATA:
        return response
    headers = response.headers
    headers["Access-Control-Allow-Origin"] = "*"
    headers["Access-Control-Expose-Headers"] = "Content-Location, Link, Retry-After, Search-Exact"
    if request.method == "OPTIONS":
        headers["Access-Control-Allow-Headers"] = "*"
        headers["Access-Control-Max-Age"] = "86400"
    return response

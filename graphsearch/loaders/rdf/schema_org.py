"""Builds in schema.org's JSON-LD context, which nearly every user of it names by its address."""

import json
import re

_SCHEMA = "http://schema.org/"
_LINKS = ("url", "sameAs", "image", "thumbnailUrl", "contentUrl", "license", "additionalType")
_CONTEXT = json.dumps(
    {"@vocab": _SCHEMA, "schema": _SCHEMA, "id": "@id", "type": "@type"}
    | {name: {"@id": _SCHEMA + name, "@type": "@id"} for name in _LINKS}
)
_ADDRESS = re.compile(
    r"https?://(?:www\.)?schema\.org(?:/(?:docs/jsonldcontext\.json(?:ld)?)?)?", re.IGNORECASE
)
_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def inline_schema_org(text: str) -> str:
    """Replace schema.org's address by its context wherever it is one, keeping line numbers."""
    if "schema.org" not in text.lower():
        return text
    in_list = [False]  # for each open bracket, whether it is a list of contexts
    previous = ""

    def replace(match: re.Match[str]) -> str:
        nonlocal previous
        token, is_context = match[0], previous == '"@context"' or in_list[-1]
        previous = token
        if token in ("[", "{"):
            in_list.append(is_context and token == "[")
        elif token in ("]", "}") and len(in_list) > 1:
            in_list.pop()
        elif is_context and _ADDRESS.fullmatch(token.strip('"').replace("\\/", "/")):
            return _CONTEXT
        return token

    return _TOKEN.sub(replace, text)

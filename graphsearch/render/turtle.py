"""Prepares Turtle for display: spaces it out, links its IRIs, and labels its opaque terms."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from graphsearch.model import Node
from graphsearch.ontology import terms
from graphsearch.ontology.reader import PREFIXES, expand
from graphsearch.render.svg_text import shorten
from graphsearch.render.wording import is_web_address

_TOKEN = re.compile(
    r'(?P<prefix>^@prefix .*\n)|(?P<string>"(?:[^"\\]|\\.)*")|<(?P<iri>[^>]*)>'
    rf"|(?P<term>\b(?:{'|'.join(PREFIXES)}):\w+)| , | \.\n(?=<)",
    re.MULTILINE,
)
_SPACING = {" , ": " ,\n\t\t", " .\n": " .\n\n"}
_MAX_GLOSS_EMS = 24


class Token(NamedTuple):
    """A piece of Turtle text, and how to display it."""

    text: str
    kind: str = ""  # "prefix", "string", "iri" or "term"; empty for punctuation
    url: str = ""
    gloss: str = ""  # a label; CSS shows it, so that what a reader copies is only Turtle


def annotate(
    turtle: str, find_nodes: Callable[[set[str]], dict[str, Node]], url_of: Callable[[str], str]
) -> Iterator[Token]:
    """Yield the same Turtle as tokens, with a line for each value and a paragraph per subject.

    An IRI that ``find_nodes`` knows gets its entity's label, and a link to ``url_of(iri)``.
    """
    matches = list(_TOKEN.finditer(turtle))
    nodes = find_nodes({match["iri"] for match in matches if match["iri"]})
    end, previous = 0, None
    for match in matches:
        between, text, iri = turtle[end : match.start()], match[0], match["iri"]
        if previous and previous["prefix"] and not match["prefix"]:
            between = "\n" + between
        elif previous and previous["iri"] and turtle[previous.start() - 1] == "\n":  # a subject
            between = "\n\t" + between.lstrip(" ")
        yield Token(between)
        if iri in nodes:
            yield Token(text, "iri", url_of(iri), shorten(nodes[iri]["label"], _MAX_GLOSS_EMS))
        elif iri:
            yield Token(text, "iri", iri if is_web_address(iri) else "")
        elif match["term"]:
            yield Token(text, "term", gloss=terms.label(expand(text)))
        else:
            yield Token(_SPACING.get(text, text), match.lastgroup or "")
        end, previous = match.end(), match
    yield Token(turtle[end:])

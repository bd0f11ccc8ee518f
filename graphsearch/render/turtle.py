"""Turtle for people: spaced out, its IRIs links, and its numbered terms explained."""

import re
from typing import NamedTuple

from flask import url_for

from graphsearch.model import Node
from graphsearch.ontology import terms
from graphsearch.ontology.source import PREFIXES, expand
from graphsearch.render.graph_layout import shorten
from graphsearch.render.wording import is_web_address
from graphsearch.web.http.context import catalog

_TOKEN = re.compile(
    r'(?P<prefix>^@prefix .*\n)|(?P<string>"(?:[^"\\]|\\.)*")|<(?P<iri>[^>]*)>'
    rf"|(?P<term>\b(?:{'|'.join(PREFIXES)}):\w+)| , | \.\n(?=<)",
    re.MULTILINE,
)
_SPACING = {" , ": " ,\n\t\t", " .\n": " .\n\n"}
_LONGEST_GLOSS = 24  # ems


class Piece(NamedTuple):
    text: str
    kind: str = ""
    url: str = ""
    gloss: str = ""
    """What it means. The style sheet shows it, so that what a reader copies is only Turtle."""


def pieces(turtle: str) -> list[Piece]:
    """The same triples, with a line for each value and a paragraph for each subject."""
    tokens = list(_TOKEN.finditer(turtle))
    nodes = catalog().nodes({token["iri"] for token in tokens if token["iri"]})
    found: list[Piece] = []
    end, previous = 0, None
    for token in tokens:
        between = turtle[end : token.start()]
        if previous and previous["prefix"] and not token["prefix"]:
            between = "\n" + between
        elif previous and _is_subject(previous):
            between = "\n\t" + between.lstrip(" ")
        found += Piece(between), _piece(token, nodes)
        end, previous = token.end(), token
    return [*found, Piece(turtle[end:])]


def _is_subject(token: re.Match[str]) -> bool:
    return bool(token["iri"]) and token.string[token.start() - 1] == "\n"


def _piece(token: re.Match[str], nodes: dict[str, Node]) -> Piece:
    text, iri = token[0], token["iri"]
    if iri in nodes:
        gloss = shorten(nodes[iri]["label"], _LONGEST_GLOSS)
        return Piece(text, "iri", url_for("linked_data.rdf", id=iri), gloss)
    if iri:
        return Piece(text, "iri", iri if is_web_address(iri) else "")
    if token["term"]:
        return Piece(text, "term", gloss=terms.label(expand(text)))
    return Piece(_SPACING.get(text, text), token.lastgroup or "")

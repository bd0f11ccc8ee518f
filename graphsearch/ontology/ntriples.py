"""Writes RDF terms in the syntax that N-Triples and SPARQL share."""

from json.encoder import encode_basestring  # JSON's string escapes are all valid in both

from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.terms import Iri, Literal

_INTEGER = f"^^<{PREFIXES['xsd']}integer>"


def term(value: Iri | str | int) -> str:
    """Return an IRI in angle brackets, or a literal in quotes with its language or datatype."""
    if type(value) is Iri:
        return f"<{value}>"
    if type(value) is str:
        return encode_basestring(value)
    return encode_basestring(str(value)) + literal_suffix(value)


def literal_suffix(value: str | int) -> str:
    """Return what follows a literal's closing quote: ``@language``, ``^^<datatype>`` or nothing."""
    if type(value) is Literal:
        return f"@{value.language}" if value.language else f"^^<{value.datatype}>"
    return "" if isinstance(value, str) else _INTEGER


def prefixed_name(iri: str) -> str:
    """Return the IRI as a prefixed name such as ``frbr:Work``, or else in angle brackets."""
    for prefix, namespace in PREFIXES.items():
        if iri.startswith(namespace) and iri[len(namespace) :].isalnum():
            return f"{prefix}:{iri[len(namespace) :]}"
    return f"<{iri}>"

"""Repairs invalid RDF terms, so that every triple can be stored and exported in every format."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from urllib.parse import quote

import pyoxigraph as ox

from graphsearch.loaders.rdf.document import BLANK, PLACEHOLDER_BASE, literal
from graphsearch.ontology.terms import TYPE, Iri, Triple

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_IRI = re.compile(r'[\x00-\x20"<>\\^`{|}\[\]\x7f-\x9f]|%(?![0-9A-Fa-f]{2})|#(?=.*#)')
_ABSOLUTE = re.compile(r"[A-Za-z][\w+.-]*://\S+")


class TermCleaner:
    """Builds valid terms from parsed ones, and counts the repairs. Equal IRIs share one object."""

    def __init__(self) -> None:
        self._iris: dict[str, Iri] = {}
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def iri(self, raw: str) -> Iri:
        """Return the IRI, percent-encoded if it is not valid."""
        if (iri := self._iris.get(raw)) is None:
            iri = self._iris[raw] = Iri(raw if _is_iri(raw) else self._repair_iri(raw))
        return iri

    def blank(self, label: str) -> Iri:
        """Return a blank node's temporary IRI, which ``document.pack`` replaces by a stable one."""
        return Iri(BLANK + label)

    def literal(self, text: str, language: str | None, datatype: str) -> str:
        """Return the literal in NFC, without control characters and with a valid language tag."""
        if not text.isprintable() and _NOT_IN_XML.search(text):
            self.warn("a control character is read as a space", text)
            text = _NOT_IN_XML.sub(" ", text)
        text = unicodedata.normalize("NFC", text)
        if language is None:
            return literal(text, "", datatype and self.iri(datatype))
        tag = _language_tag(language)
        if tag != language.lower():
            self.warn("a language tag is not valid, and is repaired or left out", language)
        return literal(text, tag, "")

    def triple(self, subject: Iri, predicate: Iri, value: str) -> Triple:
        """Return a triple with a literal value. An IRI in quotes as ``rdf:type`` becomes an IRI."""
        if predicate == TYPE and _ABSOLUTE.fullmatch(value.strip()):
            self.warn("rdf:type is written as a literal, and is read as an IRI", value)
            return subject, predicate, self.iri(value.strip())
        return subject, predicate, value

    def warn(self, problem: str, example: str) -> None:
        """Count one occurrence of a problem, and remember its first example."""
        self._counts[problem] += 1
        self._examples.setdefault(problem, str(example[:100]))

    def problems(self) -> list[str]:
        """Return one warning for each kind of problem, with its count and an example."""
        return [
            f"{problem} ({f'{count:,} times, as in ' * (count > 1)}{self._examples[problem]!r})"
            for problem, count in self._counts.items()
        ]

    def _repair_iri(self, raw: str) -> str:
        self.warn("an IRI is not valid, and is percent-encoded", raw.removeprefix(PLACEHOLDER_BASE))
        encoded = _NOT_IN_IRI.sub(lambda match: quote(match[0], safe=""), raw.strip())
        if _is_iri(encoded):
            return encoded
        return PLACEHOLDER_BASE + quote(raw, safe="", errors="replace")


def _is_iri(text: str) -> bool:
    try:
        ox.NamedNode(text)
    except ValueError:
        return False
    return True


@lru_cache(maxsize=1024)
def _language_tag(raw: str) -> str:
    try:
        return ox.Literal("", language=raw.strip().replace("_", "-")).language or ""
    except ValueError:
        return ""

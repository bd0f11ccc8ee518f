"""Adds an RDF source's attributes to the graph in the catalogue's terms, at the right FRBR level.

Values are normalized for the facets and the index: MARC language codes, RDA terms, years, ISBNs.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.rdf.context import Context
from graphsearch.loaders.rdf.document import was_blank
from graphsearch.loaders.rdf.graph import is_web_address, local_name
from graphsearch.loaders.rdf.kinds import BIBLIOGRAPHIC, WORKS
from graphsearch.loaders.rdf.statements import Statement
from graphsearch.ontology.crosswalks import TERMS
from graphsearch.ontology.reader import ONTOLOGY, expand
from graphsearch.ontology.terms import Iri, Kind, Literal
from graphsearch.ontology.values import find_type, preferred_form

_SINGLE_VALUED = ("year", "work_date", "dewey", "lcc")  # of several values, the least is kept
_AGENT_ATTRIBUTES = ("person_dates", "authority")
_OBJECT_PROPERTY = expand("owl:ObjectProperty")
_INTEGER = expand("xsd:integer")

_LEVEL_OF = {
    **dict.fromkeys(("form", "genre", "dewey", "lcc", "work_date"), Kind.WORK),
    **dict.fromkeys(("language", "content_type", "version", "summary"), Kind.EXPRESSION),
    **dict.fromkeys(("year", "media_type", "carrier_type"), Kind.MANIFESTATION),
}
"""The attributes that belong to one FRBR level. Others stay where the source states them."""
_CONTROLLED = {"language", "content_type", "media_type", "carrier_type", "year"}  # fixed form

_NO_LANGUAGE = ("und", "zxx", "mul", "mis")  # MARC's codes for unknown, none, several, uncoded
_ISBN_PREFIX = re.compile(r"(?i)^(?:urn:)?isbn[\s:-]*")
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?=\D|$|\d{4}$)")

_Normalizer = Callable[[str, str], list[str]]  # from a value's IRI, if any, and its text


def add_attributes(context: Context, statements: list[Statement]) -> None:
    """Add a triple for each attribute statement (a triple as a crosswalk reads it)."""
    # The lowest rank wins: an entity's own value, then another level's, then a secondary date.
    ranked: dict[tuple[str, str], dict[int, list[str]]] = defaultdict(lambda: defaultdict(list))
    for statement in statements:
        kind = context.kinds.get(statement.subject)
        is_mapped = kind in BIBLIOGRAPHIC or statement.meaning in _AGENT_ATTRIBUTES
        if kind is None or not is_mapped:
            continue
        if statement.is_native:
            if _is_valid(context, statement):
                continue
            context.set_aside(statement)
        meaning = _meaning(statement, kind)
        values = _values(context, statement, meaning)
        for target in _targets(context, statement.subject, meaning) if values else ():
            rank = (target != statement.subject) + 2 * (statement.meaning == "other_year")
            ranked[target, meaning][rank] += values

    for (target, meaning), by_rank in ranked.items():
        rank = min(by_rank)
        if (rank or meaning in _SINGLE_VALUED) and context.graph.values(target, TERMS[meaning]):
            continue
        chosen = by_rank[rank]
        for value in [min(chosen)] if meaning in _SINGLE_VALUED else chosen:
            isbn = isbn13(_ISBN_PREFIX.sub("", value)) if meaning == "identifier" else None
            context.graph.add(target, TERMS["isbn" if isbn else meaning], isbn or value)


def version_keys(context: Context, statements: list[Statement]) -> dict[str, str]:
    """Return a key for each entity that combines its languages and content types."""
    by_node = defaultdict(set)
    for statement in statements:
        if statement.meaning in ("language", "content_type"):
            by_node[statement.subject].update(_values(context, statement, statement.meaning))
    return {node: " ".join(sorted(values)) for node, values in by_node.items()}


def _is_valid(context: Context, statement: Statement) -> bool:
    """Return whether a statement in the catalogue's own vocabulary can be used as it is."""
    if statement.meaning == "authority":
        return is_web_address(statement.value)
    if type(statement.value) is Iri:
        return _OBJECT_PROPERTY in ONTOLOGY.values(statement.predicate, "rdf:type")
    if statement.meaning in _CONTROLLED or statement.meaning == "form":
        return _values(context, statement, statement.meaning) in ([statement.value], [])
    return True


def _meaning(statement: Statement, kind: Kind) -> str:
    """Return the name of the attribute that the statement sets, or "" if it sets none."""
    if statement.meaning == "category":
        return "form" if kind in WORKS else ""
    return "year" if statement.meaning == "other_year" else statement.meaning


def _values(context: Context, statement: Statement, meaning: str) -> list[str]:
    """Return the statement's value as zero or more normalized literals."""
    value = statement.value
    if meaning == "authority":
        return [value] if type(value) is Iri and is_web_address(value) else []
    if not meaning or (meaning == "contents" and value in context.kinds):
        return []
    text = context.resolver.text(value)
    if meaning == "identifier" and is_web_address(text):
        return []
    if not text and type(value) is Iri and not was_blank(value) and meaning == "identifier":
        text = str(value) * value.startswith("urn:")
    if normalizer := _NORMALIZERS.get(meaning):
        return normalizer(value if type(value) is Iri and not was_blank(value) else "", text)
    return [text] if text else []


def _targets(context: Context, node: str, meaning: str) -> list[str]:
    """Return the entities that should carry an attribute that the source states of ``node``."""
    level = _LEVEL_OF.get(meaning)
    if level is None:
        return [node]
    targets = context.levels.at_level(level, node)
    if level == Kind.MANIFESTATION and targets != [node]:  # a work's date is not each edition's
        return [target for target in targets if target in context.levels.supplied]
    return targets


def _languages(iri: str, text: str) -> list[str]:
    single = _language(local_name(iri)) or _language(text)
    codes = [single] if single else [_language(part.strip()) for part in re.split("[,;/]", text)]
    return [code for code in codes if code and code not in _NO_LANGUAGE]


@lru_cache(maxsize=1024)
def _language(text: str) -> str:
    """Return the MARC code for an ISO 639 code, a language tag or an English name, else ""."""
    import iso639  # late: it reads its tables on import

    code = re.fullmatch(r"([A-Za-z]{2,3})(?:[-_]\w+)*", text)
    for name in [code[1].lower()] if code else [text, text.title()]:
        if iso639.is_language(name):
            return str(iso639.Lang(name).pt2b or iso639.Lang(name).pt3)  # bibliographic code
    return ""


def _rda_type(facet: str) -> _Normalizer:
    def normalizer(iri: str, text: str) -> list[str]:
        code = local_name(iri) if "id.loc.gov/" in iri else ""
        terms = (find_type(facet, candidate) for candidate in (iri, code, text))
        return [term] if (term := next(filter(None, terms), text.lower())) else []

    return normalizer


def _year(iri: str, text: str) -> list[str]:
    match = _YEAR.search(text or local_name(iri))
    return [Literal(match[0], datatype=_INTEGER)] if match else []


def _form(iri: str, text: str) -> list[str]:
    term = text.rstrip(".")
    return [preferred_form(term)] if term and not is_web_address(text) else []


_NORMALIZERS: dict[str, _Normalizer] = {
    "language": _languages,
    "content_type": _rda_type("content"),
    "media_type": _rda_type("media"),
    "carrier_type": _rda_type("carrier"),
    "year": _year,
    "work_date": _year,
    "form": _form,
    "dewey": lambda _, text: re.findall(r"^\d{3}(?:\.\d+)?", re.sub("[/']", "", text)),
    "lcc": lambda _, text: re.findall(r"^[A-Z]{1,3}\d.*", text),
    "access_address": lambda iri, text: [str(a) for a in [iri or text] if is_web_address(a)],
}

"""Describes an entity in schema.org's vocabulary, which is the one that web search engines read."""

import re
from collections.abc import Iterable, Iterator

from graphsearch.model import Entity, Expression, Node
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import FRBR, GS, LEVELS, SUBJECT_LINKS, Kind
from graphsearch.ontology.values import language_tag
from graphsearch.render.wording import is_web_address

Thing = dict[str, object]  # a JSON-LD object
Statement = tuple[str, object]  # a schema.org property and its value

MAX_VALUES = 25  # values of one property; the RDF views have them all

_CREATIVE_WORK = "CreativeWork"
_TYPES = {
    **dict.fromkeys((*LEVELS, Kind.CITED_WORK, Kind.ITEM), _CREATIVE_WORK),
    Kind.SERIES: "CreativeWorkSeries",
    Kind.PERSON: "Person",
    Kind.CORPORATE_BODY: "Organization",
    Kind.CONCEPT: "DefinedTerm",
    Kind.TOPIC: "DefinedTerm",
    Kind.PLACE: "Place",
}
_TYPES_BY_CONTENT = {
    "text": "Book",
    "tactile text": "Book",
    "spoken word": "Audiobook",
    "two-dimensional moving image": "Movie",
    "notated music": "MusicComposition",
    "cartographic image": "Map",
}
# By MARC relator code. Only properties that every CreativeWork may have.
_ROLES = {"aut": "author", "trl": "translator", "edt": "editor", "pbl": "publisher"}
_ROLES_BY_LABEL = {
    role.label: _ROLES.get(code, "creator" if role.creates else "contributor")
    for code, role in ROLES.items()
    if code != "fmo"  # a former owner had no hand in it
}
_ATTRIBUTES: dict[str, str] = {
    GS.variant_title: "alternateName",
    GS.variant_name: "alternateName",
    FRBR.form: "genre",
    GS.genre: "genre",
    FRBR.year: "datePublished",
}
_BOOK_ATTRIBUTES: dict[str, str] = {GS.isbn: "isbn", FRBR.edition: "bookEdition"}
# By property, and whether the link is followed in reverse.
_LINKS: dict[tuple[str, bool], str] = {
    **{(link, False): "about" for link in (*SUBJECT_LINKS, FRBR.about_work)},
    (FRBR.about_work, True): "subjectOf",
    (FRBR.adaptation_of, False): "isBasedOn",
    (FRBR.part_of, False): "isPartOf",
    (FRBR.part_of, True): "hasPart",
    (GS.in_series, False): "isPartOf",
    (GS.in_series, True): "hasPart",
    (FRBR.exemplified_by, True): "exampleOfWork",
}
_LIFE_DATES = re.compile(r"(\d{4})?-(\d{4})?")


def describe(entity: Entity, summary: str, url: str) -> Thing:
    """Return the JSON-LD for an entity whose page is at ``url``."""
    schema_type = _schema_type(entity["type"], entity["expressions"], entity["forms"])
    values: dict[str, list[object]] = {}
    statements = (*_attributes(entity, schema_type), *_links(entity), *_frbr_statements(entity))
    for name, value in statements:
        if len(listed := values.setdefault(name, [])) < MAX_VALUES and value not in listed:
            listed.append(value)
    if summary:
        values["description"] = [summary]
    return {
        "@context": "https://schema.org",
        **_thing(entity["id"], schema_type, entity["title"]),
        "url": url,
        **{name: listed if len(listed) > 1 else listed[0] for name, listed in values.items()},
    }


def _schema_type(
    kind_key: str, expressions: Iterable[Expression] = (), forms: Iterable[str] = ()
) -> str:
    """Choose a type by the most published expression's content. A work is never an audiobook."""
    kind = Kind[kind_key.upper()]
    if kind not in LEVELS:
        return _TYPES.get(kind, "Thing")
    if "Periodical" in forms:
        return "Periodical"
    content = next((expression["content"] for expression in expressions), None)
    schema_type = _TYPES_BY_CONTENT.get(content or "", _CREATIVE_WORK)
    return "Book" if (kind, schema_type) == (Kind.WORK, "Audiobook") else schema_type


def _attributes(entity: Entity, schema_type: str) -> Iterator[Statement]:
    names = _ATTRIBUTES | (_BOOK_ATTRIBUTES if schema_type in ("Book", "Audiobook") else {})
    for attribute in entity["attributes"]:
        term = attribute["property"]
        for value in attribute["values"]:
            if term == GS.authority:
                if is_web_address(value):
                    yield "sameAs", value
            elif term in names:
                yield names[term], value
            elif term == FRBR.publisher:
                yield "publisher", {"@type": "Organization", "name": value}
            elif term == FRBR.person_dates and (life := _LIFE_DATES.fullmatch(value)):
                dates = zip(("birthDate", "deathDate"), life.groups(), strict=True)
                yield from (date for date in dates if date[1])


def _links(entity: Entity) -> Iterator[Statement]:
    for links in entity["links"]:
        if name := _LINKS.get((links["property"], links["inverse"])):
            yield from ((name, _node(node)) for node in links["entities"])


def _frbr_statements(entity: Entity) -> Iterator[Statement]:
    """Yield the agents, language, works and editions of a work, expression or manifestation."""
    kind = Kind[entity["type"].upper()]
    if kind not in LEVELS:
        return
    versions = entity["expressions"][:1] if kind != Kind.WORK else []
    contributors = [agent for version in versions for agent in version["agents"]]
    for agent in (*entity["agents"], *contributors):
        if name := _ROLES_BY_LABEL.get(agent["role"]):
            # Without a type: a result does not say whether its agents are persons or organizations.
            yield name, {**_id_field(agent["id"]), "name": agent["name"]}
    yield from (("inLanguage", language_tag(v["language"])) for v in versions if v["language"])
    yield from (("exampleOfWork", _node(work)) for work in entity.get("works", ()))
    if kind != Kind.MANIFESTATION:
        for expression in entity["expressions"]:
            schema_type = _schema_type(Kind.MANIFESTATION.key, [expression], entity["forms"])
            for edition in expression["manifestations"][:MAX_VALUES]:
                yield "workExample", _thing(edition["id"], schema_type, edition["title"])


def _node(node: Node) -> Thing:
    return _thing(node["id"], _schema_type(node["type"]), node["label"])


def _thing(iri: str, schema_type: str, name: str) -> Thing:
    return {**_id_field(iri), "@type": schema_type, "name": name}


def _id_field(iri: str) -> Thing:
    """Return ``@id`` only for a web address: programs link to it, and RDF may use any scheme."""
    return {"@id": iri} if is_web_address(iri) else {}

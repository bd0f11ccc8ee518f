"""An entity in schema.org's words, which are the ones that web search engines read."""

import re
from collections.abc import Iterable, Iterator

from graphsearch.model import Entity, Expression, Node
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import FRBR, GS, LEVELS, SUBJECT_LINKS, Kind
from graphsearch.ontology.values import language_tag
from graphsearch.render.wording import is_web_address
from graphsearch.web.pages.entity import Profile

Thing = dict[str, object]
Statement = tuple[str, object]

MAX_LISTED = 25
"""Values of one property. The RDF views have them all."""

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
# Only properties that every CreativeWork may have.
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
_LIFE = re.compile(r"(\d{4})?-(\d{4})?")


def describe(profile: Profile, url: str) -> Thing:
    entity = profile.entity
    type = _type(entity["type"], entity["expressions"], entity["forms"])
    values: dict[str, list[object]] = {}
    for name, value in (*_attributes(entity, type), *_links(entity), *_branches(entity)):
        if len(given := values.setdefault(name, [])) < MAX_LISTED and value not in given:
            given.append(value)
    if profile.summary:
        values["description"] = [profile.summary]
    return {
        "@context": "https://schema.org",
        **_thing(entity["id"], type, entity["title"]),
        "url": url,
        **{name: given if given[1:] else given[0] for name, given in values.items()},
    }


def _type(kind_key: str, expressions: Iterable[Expression] = (), forms: Iterable[str] = ()) -> str:
    """By the content of its most published expression. A novel is no audiobook for being read."""
    kind = Kind[kind_key.upper()]
    if kind not in LEVELS:
        return _TYPES.get(kind, "Thing")
    if "Periodical" in forms:
        return "Periodical"
    content = next((expression["content"] for expression in expressions), None)
    type = _TYPES_BY_CONTENT.get(content or "", _CREATIVE_WORK)
    return "Book" if (kind, type) == (Kind.WORK, "Audiobook") else type


def _attributes(entity: Entity, type: str) -> Iterator[Statement]:
    names = _ATTRIBUTES | (_BOOK_ATTRIBUTES if type in ("Book", "Audiobook") else {})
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
            elif term == FRBR.person_dates and (life := _LIFE.fullmatch(value)):
                dates = zip(("birthDate", "deathDate"), life.groups(), strict=True)
                yield from (date for date in dates if date[1])


def _links(entity: Entity) -> Iterator[Statement]:
    for links in entity["links"]:
        if name := _LINKS.get((links["property"], links["inverse"])):
            yield from ((name, _node(node)) for node in links["entities"])


def _branches(entity: Entity) -> Iterator[Statement]:
    kind = Kind[entity["type"].upper()]
    if kind not in LEVELS:
        return
    own = entity["expressions"][:1] if kind != Kind.WORK else []
    for agent in (*entity["agents"], *(agent for one in own for agent in one["agents"])):
        if name := _ROLES_BY_LABEL.get(agent["role"]):
            # Without a type: a unit does not say whether its agents are persons or organizations.
            yield name, {**_identified(agent["id"]), "name": agent["name"]}
    yield from (("inLanguage", language_tag(one["language"])) for one in own if one["language"])
    yield from (("exampleOfWork", _node(work)) for work in entity.get("works", ()))
    if kind != Kind.MANIFESTATION:
        for expression in entity["expressions"]:
            type = _type(Kind.MANIFESTATION.key, [expression], entity["forms"])
            for edition in expression["manifestations"][:MAX_LISTED]:
                yield "workExample", _thing(edition["id"], type, edition["title"])


def _node(node: Node) -> Thing:
    return _thing(node["id"], _type(node["type"]), node["label"])


def _thing(iri: str, type: str, name: str) -> Thing:
    return {**_identified(iri), "@type": type, "name": name}


def _identified(iri: str) -> Thing:
    """Programs make links of these, and loaded RDF may use any scheme."""
    return {"@id": iri} if is_web_address(iri) else {}

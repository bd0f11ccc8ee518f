"""What an entity's page shows, section by section."""

from dataclasses import dataclass
from typing import NamedTuple

from graphsearch.catalog import Catalog
from graphsearch.model import Attribute, Entity, Links, Node, SearchResult, Unit
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.terms import FRBR, GS, LEVELS, RELATIONSHIPS, RESPONSIBILITIES, Kind
from graphsearch.ontology.values import value_label
from graphsearch.render.wording import gathered, is_web_address, sentence
from graphsearch.web.pages.marks import is_unit
from graphsearch.web.pages.search_state import SearchState

WORKS_LISTED = 10
"""In the first list of an agent or a subject. Any other list has half as many."""
WAYS_LISTED = 6

_FACET_OF = {link: facet.name for facet in FACETS.values() for link in facet.path}
# The heading and the list of versions say these already.
_SHOWN_ABOVE = {FRBR.realized_through, FRBR.embodied_in, *RESPONSIBILITIES}
_SHOWN_APART = (FRBR.summary, GS.contents, FRBR.person_dates)
_NARROWING = ("subject", "author", "form", "language")


@dataclass(frozen=True)
class Shelf:
    """The works that are linked to the entity in one way."""

    label: str
    total: int
    units: list[Unit]
    state: SearchState | None
    """The search that lists them all, if a facet follows this link."""
    rest: list[Node]
    """If none does: those that come after ``units``."""


class Way(NamedTuple):
    label: str
    size: int
    url: str


@dataclass(frozen=True)
class Profile:
    entity: Entity
    edition: Entity | None
    """The only one that a work or a version has, whose details its page then gives."""
    dates: list[str]
    summary: str
    online: list[str]
    subjects: list[Node]
    details: list[Attribute]
    edition_details: list[Attribute]
    shelves: list[Shelf]
    ways: dict[str, list[Way]]
    """By the facet's label, parts of the first shelf."""
    links: list[Links]
    """Those that no other section shows."""


def of(catalog: Catalog, iri: str) -> Profile:
    entity = catalog.entity(iri)
    on_branch = Kind[entity["type"].upper()] in LEVELS
    links = [one for one in entity["links"] if not (on_branch and one["property"] in _SHOWN_ABOVE)]
    about = [
        one for one in links if _FACET_OF.get(one["property"]) == "subject" and not one["inverse"]
    ]
    shelved = [one for one in links if one not in about and _leads_to_works(one, on_branch)]
    shelves = _shelves(catalog, entity["id"], shelved, on_branch)
    edition = _only_edition(catalog, entity)
    addresses = _values(edition or entity, FRBR.access_address)
    return Profile(
        entity=entity,
        edition=edition,
        dates=_values(entity, FRBR.person_dates),
        summary=_summary(catalog, entity),
        online=list(filter(is_web_address, addresses)),
        subjects=[node for one in about for node in one["entities"]],
        details=_details(entity),
        edition_details=_details(edition) if edition else [],
        shelves=shelves,
        ways=_ways(catalog, shelves[0]) if shelves and not on_branch else {},
        links=[one for one in links if one not in about and one not in shelved],
    )


def _details(entity: Entity) -> list[Attribute]:
    found = []
    for attribute in entity["attributes"]:
        if attribute["property"] not in _SHOWN_APART and attribute["values"] != [entity["title"]]:
            facet = _FACET_OF.get(attribute["property"], "")
            values = [value_label(facet, value) for value in attribute["values"]]
            found.append(Attribute({**attribute, "values": values}))
    return found


def _leads_to_works(links: Links, on_branch: bool) -> bool:
    is_wanted = links["property"] in RELATIONSHIPS if on_branch else links["inverse"]
    return is_wanted and any(map(is_unit, links["entities"]))


def _shelves(catalog: Catalog, iri: str, links: list[Links], on_branch: bool) -> list[Shelf]:
    """An agent's or a subject's largest comes first. A work's keep the ontology's order."""
    groups = [alike for _, alike in gathered(links, "label")]
    if not on_branch:
        groups.sort(key=lambda alike: -sum(one["count"] for one in alike))
    shelves: dict[object, Shelf] = {}
    for alike in groups:
        size = WORKS_LISTED // 2 if shelves or on_branch else WORKS_LISTED
        shelf = _shelf(catalog, iri, alike, size)
        shelves.setdefault(shelf.state or shelf.label, shelf)  # two roles may share a facet
    return list(shelves.values())


def _shelf(catalog: Catalog, iri: str, alike: list[Links], size: int) -> Shelf:
    label, facet = sentence(alike[0]["label"]), _FACET_OF.get(alike[0]["property"])
    if facet and alike[0]["inverse"]:
        state = SearchState().with_filter(facet, iri)
        found = catalog.search(state.request.replace(limit=size, facets="none", edition_limit=1))
        if found["total"]:
            return Shelf(label, found["total"], found["results"], state, [])
    nodes = list({node["id"]: node for one in alike for node in one["entities"]}.values())
    total = len(nodes) + sum(one["count"] - len(one["entities"]) for one in alike)
    return Shelf(
        label, total, catalog.units(node["id"] for node in nodes[:size]), None, nodes[size:]
    )


def _ways(catalog: Catalog, shelf: Shelf) -> dict[str, list[Way]]:
    if not (state := shelf.state) or shelf.total <= len(shelf.units):
        return {}
    # Under `and`, a second subject or author narrows the list instead of adding to it.
    state = state.changed(logic="and")
    found = catalog.search(state.request.replace(limit=0, facet_limit=WAYS_LISTED))
    ways = {found["facets"][name]["label"]: _parts(found, name, state) for name in _NARROWING}
    return {label: parts for label, parts in ways.items() if parts[1:]}


def _parts(found: SearchResult, facet: str, state: SearchState) -> list[Way]:
    if not state.values_of(facet):
        state = state.changed(logic="andor")
    return [
        Way(value["label"], value["count"], state.with_filter(facet, value["value"]).url)
        for value in found["facets"][facet]["values"]
        if not value["selected"]
    ]


def _only_edition(catalog: Catalog, entity: Entity) -> Entity | None:
    is_above = entity["type"] in (Kind.WORK.key, Kind.EXPRESSION.key)
    if is_above and entity["manifestation_count"] == 1:
        return catalog.entity(entity["expressions"][0]["manifestations"][0]["id"])
    return None


def _summary(catalog: Catalog, entity: Entity) -> str:
    """Summaries belong to expressions. A work borrows that of its most published one."""
    if entity["type"] == Kind.WORK.key and entity["expressions"]:
        entity = catalog.entity(entity["expressions"][0]["id"])
    return max(_values(entity, FRBR.summary), key=len, default="")


def _values(entity: Entity, predicate: str) -> list[str]:
    return [
        v for one in entity["attributes"] if one["property"] == predicate for v in one["values"]
    ]

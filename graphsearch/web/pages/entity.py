"""An entity's details page, which sorts the entity's attributes and links into sections."""

from typing import NamedTuple

from flask import render_template

from graphsearch.model import Attribute, Entity, Links, Node, SearchResult, Unit
from graphsearch.ontology import terms
from graphsearch.ontology.facets import FACETS
from graphsearch.ontology.links import Link
from graphsearch.ontology.terms import FRBR, GS, RELATIONSHIPS, RESPONSIBILITIES, Kind
from graphsearch.ontology.values import value_label
from graphsearch.render import schema_org
from graphsearch.render.wording import UNIT_TYPES, capfirst, group_in_order
from graphsearch.web.http.context import catalog
from graphsearch.web.http.urls import EntityUrls
from graphsearch.web.pages.search_state import SearchState

WORKS_LISTED = 10  # in the first list of an agent or a subject; any other has half as many
SERIES_WORKS_LISTED = 50
REFINEMENTS_LISTED = 6

_FACET_BY_PROPERTY = {link: f.name for f in reversed(FACETS.values()) for link in f.path}
# The heading and the list of versions show these already.
_SHOWN_ABOVE = {FRBR.realized_through, FRBR.embodied_in, *RESPONSIBILITIES}
_SHOWN_SEPARATELY = (
    *(FRBR.summary, GS.contents, FRBR.person_dates, GS.run),
    *(GS.original_script_title, GS.original_script_name),
    *(FRBR.access_address, GS.link_text, GS.related_link, GS.cover),
)
# A variant title or name is not listed if it only repeats the beginning of one of these.
_FULLER_FORMS = (GS.former_title, GS.original_script_title, GS.original_script_name)
_REFINING_FACETS = ("subject", "author", "form", "language")


class WorkList(NamedTuple):
    """The works that are linked to the entity in one way, such as "Author of"."""

    label: str
    total: int
    units: list[Unit]  # the first few works
    state: SearchState | None  # the search that lists them all, if this link is a facet
    rest: list[Node]  # if there is no such search, the works after ``units``
    numbers: dict[str, str]  # for a series and its works, the numbers by IRI


class Refinement(NamedTuple):
    """A link to the part of a work list that has one facet value."""

    label: str
    total: int
    url: str


def entity_page(iri: str) -> str:
    """Render the details page of the entity with this IRI."""
    entity = catalog().entity(iri)
    is_unit = entity["type"] in UNIT_TYPES
    subjects, work_links, other_links = [], [], []
    for links in entity["links"]:
        link, inverse = links["property"], links["inverse"]
        if is_unit and link in _SHOWN_ABOVE:
            continue
        has_units = any(node["type"] in UNIT_TYPES for node in links["entities"])
        if _FACET_BY_PROPERTY.get(link) == "subject" and not inverse:
            subjects += links["entities"]
        elif has_units and (link in RELATIONSHIPS if is_unit else inverse):
            work_links.append(links)
        else:
            other_links.append(links)
    work_lists = _work_lists(entity["id"], work_links, is_unit)
    edition, summary = _only_edition(entity), _summary(entity)
    has_citation = is_unit and entity["expressions"]
    return render_template(
        "entity.html",
        entity=entity,
        json_ld=schema_org.describe(entity, summary, EntityUrls().page_url(entity["id"])),
        edition=edition,
        original_script=_values(entity, GS.original_script_title, GS.original_script_name),
        run=next(iter(_values(entity, GS.run) or _values(edition or entity, GS.run)), None),
        dates=_values(entity, FRBR.person_dates),
        summary=summary,
        related_links=list(map(Link.unpack, _values(edition or entity, GS.related_link))),
        covers=_values(edition or entity, GS.cover),
        subjects=subjects,
        attributes=_listed_attributes(entity),
        edition_attributes=_listed_attributes(edition) if edition else [],
        work_lists=work_lists,
        refinements=_refinements(work_lists[0]) if work_lists and not is_unit else {},
        other_links=other_links,
        cited=catalog().references([entity["id"]])[0] if has_citation else None,
    )


def _listed_attributes(entity: Entity) -> list[Attribute]:
    listed, fuller_forms = [], _values(entity, *_FULLER_FORMS)
    for attribute in entity["attributes"]:
        predicate, values = attribute["property"], attribute["values"]
        if predicate in _SHOWN_SEPARATELY or (attribute["name"] and not terms.label(predicate)):
            continue  # the ontology gives no label to what is stated only for programs
        if predicate in (GS.variant_title, GS.variant_name):
            values = [v for v in values if not any(form.startswith(v) for form in fuller_forms)]
        if values and values != [entity["title"]]:
            labels = [value_label(_FACET_BY_PROPERTY.get(predicate, ""), value) for value in values]
            listed.append(Attribute({**attribute, "values": labels}))
    return listed


def _work_lists(iri: str, work_links: list[Links], is_unit: bool) -> list[WorkList]:
    """List works by link label: an agent's or subject's largest first, else in ontology order."""
    groups = [group for _, group in group_in_order(work_links, "label")]
    if not is_unit:
        groups.sort(key=lambda group: -sum(links["count"] for links in group))
    lists: dict[object, WorkList] = {}
    for group in groups:
        works = _work_list(iri, group, WORKS_LISTED // 2 if lists or is_unit else WORKS_LISTED)
        lists.setdefault(works.state or works.label, works)  # two roles may share a facet
    return list(lists.values())


def _work_list(iri: str, group: list[Links], size: int) -> WorkList:
    label, facet = capfirst(group[0]["label"]), _FACET_BY_PROPERTY.get(group[0]["property"])
    if facet and group[0]["inverse"]:
        state = SearchState().with_filter(facet, iri)
        result = catalog().search(state.request.replace(limit=size, facets="none", edition_limit=1))
        if result["total"]:
            return WorkList(label, result["total"], result["results"], state, [], {})
    nodes = list({node["id"]: node for links in group for node in links["entities"]}.values())
    total = len(nodes) + sum(links["count"] - len(links["entities"]) for links in group)
    numbers = {iri: n for links in group for iri, n in links.get("numbers", {}).items()}
    if any(links["property"] == GS.in_series and links["inverse"] for links in group):
        size = SERIES_WORKS_LISTED
    units = catalog().units(node["id"] for node in nodes[:size])
    return WorkList(label, total, units, None, nodes[size:], numbers)


def _refinements(works: WorkList) -> dict[str, list[Refinement]]:
    """Return, by facet label, the commonest values in a list that is too long to show whole."""
    if not works.state or works.total <= len(works.units):
        return {}
    # Under `and`, a second subject or author narrows the list instead of adding to it.
    state = works.state.replace(logic="and")
    result = catalog().search(state.request.replace(limit=0, facet_limit=REFINEMENTS_LISTED))
    by_label = {result["facets"][f]["label"]: _refine(result, f, state) for f in _REFINING_FACETS}
    return {label: links for label, links in by_label.items() if len(links) > 1}


def _refine(result: SearchResult, facet: str, state: SearchState) -> list[Refinement]:
    """Return a link for each value of a facet that is not yet a filter."""
    if not state.filter_values(facet):
        state = state.replace(logic="andor")
    return [
        Refinement(value["label"], value["count"], state.with_filter(facet, value["value"]).url)
        for value in result["facets"][facet]["values"]
        if not value["selected"]
    ]


def _only_edition(entity: Entity) -> Entity | None:
    """Return a work's or version's sole edition, whose details its page then shows."""
    has_editions = entity["type"] in (Kind.WORK.key, Kind.EXPRESSION.key)
    if has_editions and entity["manifestation_count"] == 1:
        return catalog().entity(entity["expressions"][0]["manifestations"][0]["id"])
    return None


def _summary(entity: Entity) -> str:
    """Return the longest summary. A work borrows that of its most published expression."""
    if entity["type"] == Kind.WORK.key and entity["expressions"]:
        entity = catalog().entity(entity["expressions"][0]["id"])
    return max(_values(entity, FRBR.summary), key=len, default="")


def _values(entity: Entity, *predicates: str) -> list[str]:
    return [v for a in entity["attributes"] if a["property"] in predicates for v in a["values"]]

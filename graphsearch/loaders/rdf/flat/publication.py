"""Reads what a graph says about one publication into a ``Resource``."""

import re
from dataclasses import replace
from itertools import chain

from graphsearch.loaders.formats.booklist.names import Heading, parse_headings, parse_person
from graphsearch.loaders.formats.metadata.records import add_subject, is_online, name_subfields
from graphsearch.loaders.formats.metadata.resource import (
    Agent,
    Resource,
    classify_identifier,
    is_url,
)
from graphsearch.loaders.rdf.flat.paths import (
    CODED_ELEMENTS,
    DATA,
    ELEMENTS,
    PATHS,
    ROLES,
    PathReader,
    Paths,
    parse_paths,
)
from graphsearch.loaders.rdf.graph import local_name
from graphsearch.ontology.crosswalks import crosswalks
from graphsearch.ontology.reader import PREFIXES
from graphsearch.ontology.roles import find_role
from graphsearch.ontology.terms import Iri, Kind, Literal

_ONLINE_CLASSES = {iri for (iri,) in parse_paths(DATA["online_classes"])}
_WORK_ELEMENTS = ("language", "summary", "genre", "keyword")  # an edition may leave to its work
# The German rules (RAK) mark a translation's uniform title with its language: "Sult <dt.>".
_UNIFORM_TITLE = re.compile(r"(.+?) <[^\W\d]+\.>")
_DEWEY_IRI = re.compile(r"(?:dewey\.info/class|/ddc(?:-sg)?)/(\d{3}(?:\.\d+)?)")
_CLASSIFICATIONS = {"LCC": "lcc", "DDC": "dewey", "UDC": "classification"}
_YEAR = re.compile(r"(?<![\d-])\d{3,4}(?!\d)")
_COVER = re.compile(r"cover.*\.(?:jpe?g|png)$")
_MAX_LEVELS = 4  # an article is in an issue, of a volume, of a journal, of a series


class Publication:
    """Reads one node. What it does not say itself is taken from its ``work``, if it has one."""

    def __init__(self, reader: PathReader, node: str, work: str | None) -> None:
        self._reader, self._node, self._work = reader, node, work
        self.resource = Resource()
        self.unnamed_agents: set[str] = set()
        """The IRIs of the agents that are left out, because the graph has no name for them."""
        self._add_titles()
        self._add_elements()
        self._add_agents(node)
        if work and not any(agent.heading.role == "aut" for agent in self.resource.agents):
            self._add_agents(work)
        for subject in sorted(self._values(PATHS["subject"]), key=reader.text):
            self._add_subject(subject)
        self._add_parents()
        self._add_links()

    def _values(self, paths: Paths) -> list[str]:
        own = self._reader.values(self._node, paths)
        return own or (self._reader.values(self._work, paths) if self._work else [])

    def _add_titles(self) -> None:
        reader, resource = self._reader, self.resource
        for title in self._values(PATHS["title"]):
            if type(title) is not Iri:  # Project Gutenberg puts a subtitle on a line of its own
                resource.add("title", title.strip().replace("\r\n", " : "))
        for title in reader.texts(self._node, PATHS["variant_title"]):
            uniform = _UNIFORM_TITLE.fullmatch(title)
            resource.add(
                "uniform_title" if uniform else "variant_title", uniform[1] if uniform else title
            )

    def _add_elements(self) -> None:
        reader, node, resource = self._reader, self._node, self.resource
        for element, paths in (ELEMENTS | CODED_ELEMENTS).items():
            inherits = element in _WORK_ELEMENTS
            for value in self._values(paths) if inherits else reader.values(node, paths):
                text = reader.text(value) or reader.public_iri(value) * (element in CODED_ELEMENTS)
                for part in text.split(",") if element == "keyword" else [text]:
                    resource.add(element, part)
        if self._work and (title := reader.text(self._work)) != resource.first("title"):
            resource.add("uniform_title", title)
        pages = (reader.first(node, PATHS[end]) for end in ("first_page", "last_page"))
        resource.add("pages", "-".join(filter(None, pages)))
        for name in sorted(reader.class_names(node)):
            resource.add("class", name)
        if classify_identifier(node)[0] not in ("url", "identifier"):  # such as urn:isbn:
            resource.add("identifier", node)

    def _add_agents(self, node: str) -> None:
        reader = self._reader
        credits = [(role, (path,)) for role, paths in ROLES.items() for path in paths]
        credits += [
            (role.code, ((predicate,),))
            for predicate in reader.properties(node)
            if predicate.startswith(PREFIXES["rel"]) and (role := find_role(predicate))
        ]
        credited: set[str] = set()
        for code, paths in sorted(credits, key=lambda credit: not credit[0]):
            values = sorted(reader.values(node, paths), key=self._heading_order)
            for value in chain.from_iterable(map(reader.members, values)):
                if code or value not in credited:  # a contributor may have a more exact role too
                    credited.add(value)
                    self._add_agent(value, code)

    def _heading_order(self, value: str) -> list[str]:
        return [heading.name for heading in self._headings(value)]

    def _add_agent(self, value: str, role: str) -> None:
        reader, headings = self._reader, self._headings(value)
        if not headings and not reader.text(value) and reader.public_iri(value):
            self.unnamed_agents.add(value)
        iris = [reader.public_iri(value), *reader.values(value, PATHS["same_as"])]
        links = tuple(str(iri) for iri in iris if is_url(iri)) if len(headings) == 1 else ()
        self.resource.agents += [Agent(replace(h, role=h.role or role), links) for h in headings]

    def _kind(self, node: str) -> Kind | None:
        """Return whether a node is a person, a corporate body or a place, if the graph says."""
        reader = self._reader
        names = {
            "person_name": Kind.PERSON,
            "body_name": Kind.CORPORATE_BODY,
            "place_name": Kind.PLACE,
        }
        kinds = [kind for paths, kind in names.items() if reader.values(node, PATHS[paths])]
        kinds += filter(None, map(crosswalks().classes.get, sorted(reader.graph.classes(node))))
        return kinds[0] if kinds and type(node) is Iri else None

    def _headings(self, value: str) -> list[Heading]:
        reader, kind = self._reader, self._kind(value)
        name = reader.text(value)
        surname, forename = (reader.first(value, PATHS[part]) for part in ("surname", "forename"))
        if surname and forename:
            headings = [Heading(f"{surname}, {forename}")]
        elif name and kind in (Kind.CORPORATE_BODY, Kind.PLACE):
            headings = [Heading(name, is_body=True)]
        elif name and kind == Kind.PERSON:
            headings = [parse_person(name)]
        else:  # Zotero writes the name of a body as a person's surname
            headings = parse_headings(f"{name or surname};", [])
        birth, death = (_year(reader.first(value, PATHS[event])) for event in ("birth", "death"))
        dates = f"{birth}-{death}" if birth or death else ""
        return [replace(h, dates=h.dates or dates) for h in headings if h.name]

    def _add_subject(self, value: str) -> None:
        reader, resource = self._reader, self.resource
        text, iri, kind = reader.text(value), reader.public_iri(value), self._kind(value)
        schemes = reader.values(value, PATHS["scheme"])
        schemes += [value.datatype] if isinstance(value, Literal) else []
        if dewey := _DEWEY_IRI.search(iri):
            resource.add("dewey", dewey[1])
        elif element := next(filter(None, map(_CLASSIFICATIONS.get, map(local_name, schemes))), ""):
            resource.add(element, text)
        elif kind in (Kind.PERSON, Kind.CORPORATE_BODY):
            for heading in self._headings(value):
                ending, indicator, subfields = name_subfields(heading)
                resource.add_field("6" + ending, indicator + "4", *subfields, ("0", iri))
        elif text:
            add_subject(resource, "651" if kind == Kind.PLACE else "650", text, iri)

    def _add_parents(self) -> None:
        """Add the series, and the journal or book, that the publication is a part of."""
        reader, resource, parents = self._reader, self.resource, [self._node]
        for _ in range(_MAX_LEVELS):
            above = (p for child in parents for p in reader.values(child, PATHS["parent"]))
            parents = sorted(dict.fromkeys(above), key=reader.text)
            for parent in parents:
                classes = " ".join(reader.class_names(parent))
                if "Series" in classes and (title := reader.text(parent)):
                    number = reader.first(parent, CODED_ELEMENTS["identifier"])  # as in Zotero
                    resource.add("series", f"{title};{number}" if number.isdecimal() else title)
                elif "Issue" not in classes and not is_url(title := reader.text(parent)):
                    resource.add("host", title)
                    self._add_host_numbers(parent)

    def _add_host_numbers(self, host: str) -> None:
        reader = self._reader
        numbers = [(e, text) for e in ("issn", "isbn") for text in reader.texts(host, ELEMENTS[e])]
        numbers += map(classify_identifier, reader.texts(host, CODED_ELEMENTS["identifier"]))
        for element, number in numbers:
            if element in ("issn", "isbn"):
                self.resource.add(f"host_{element}", number)
            elif element == "doi" and not reader.public_iri(host).startswith("http"):
                self.resource.add("doi", number)  # Zotero gives an article's DOI to its journal

    def _add_links(self) -> None:
        reader, node, resource = self._reader, self._node, self.resource
        if not _ONLINE_CLASSES.isdisjoint(reader.graph.classes(node)):
            resource.add("url", reader.public_iri(node))
        for file in reader.values(node, PATHS["file"]):
            if _COVER.search(file) and not resource.first("cover"):
                resource.add("cover", file)
        for page in filter(is_url, reader.values(node, PATHS["page"])):
            resource.add("url" if is_online(resource) else "relation", page)


def _year(date: str) -> str:
    return match[0] if (match := _YEAR.search(date)) else ""

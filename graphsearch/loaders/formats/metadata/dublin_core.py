"""Reads a Dublin Core record: simple, qualified, or as DSpace's ``dcvalue`` and ``dim`` fields."""

import re

from lxml import etree

from graphsearch import resources
from graphsearch.loaders.formats.metadata.resource import Resource, classify_identifier, is_url
from graphsearch.ontology.roles import find_role

_DATA = resources.read_toml("metadata.toml")
_ELEMENTS = {name: e for e, names in _DATA["dublin_core"].items() for name in names.split()}
# "Tidal Studies; Vol. 3 No. 2 (1987); 10-20", as Open Journal Systems writes an article's source.
_JOURNAL_SOURCE = re.compile(r"([^;]+); ([^;]*\d[^;]*)(?:; (\w+ ?[-–] ?\w+|\d+))?")
_DEWEY = re.compile(r"(?:ddc:|info:eu-repo/classification/ddc/)(\d{3}[\d.]*)", re.I)


def read(record: etree._Element) -> Resource:
    """Return what a record says. Its elements and attributes must be without namespaces."""
    resource = Resource()
    first = next(record.iter("title", "dcvalue", "field"), None)
    parent = None if first is None else first.getparent()  # there may be wrappers around it
    for child in record if parent is None else parent:
        name, qualifier = child.get("element") or str(child.tag), child.get("qualifier", "")
        scheme = (child.get("xsi-type") or child.get("scheme") or "").rpartition(":")[2]
        text = " ".join(map(str, child.itertext())).strip() or child.get("rdf-resource", "")
        if text:
            _add(resource, name.lower(), (qualifier or scheme).lower(), text, child.get("opf-role"))
    return resource


def _add(resource: Resource, name: str, qualifier: str, text: str, role: str | None) -> None:
    element = _ELEMENTS.get(f"{name}.{qualifier}") or _ELEMENTS.get(name, "unmapped")
    if element in ("creator", "contributor"):
        relator = find_role(role or qualifier)
        default = "aut" if element == "creator" else ""
        resource.add_names(text, relator.code if relator and relator.code != "asn" else default)
    elif element == "subject":
        _add_subject(resource, text)
    elif element == "coverage":
        resource.add("period" if re.search(r"\d{3}", text) else "about_place", text)
    elif element in ("source", "host", "relation"):
        _add_related(resource, element, text)
    elif element == "unmapped":  # 887 is MARC's field for what it has no field for
        resource.add_field("887", "  ", ("a", text), ("2", f"{name}.{qualifier}".rstrip(".")))
    else:
        resource.add(element, text)


def _add_subject(resource: Resource, text: str) -> None:
    if dewey := _DEWEY.fullmatch(text):
        resource.add("dewey", dewey[1])
    elif is_url(text):
        resource.add_field("887", "  ", ("a", text), ("2", "subject"))
    else:
        for term in text.split("; "):
            resource.add("subject", term)


def _add_related(resource: Resource, element: str, text: str) -> None:
    """Add a source, host or other related resource, which may be a title, a number or a URL."""
    kind, value = classify_identifier(text)
    if kind in ("issn", "isbn") and element != "relation":
        resource.add(f"host_{kind}", value)
        resource.add_field("887", "  ", ("a", text), ("2", element))  # only a part has a 773
    elif is_url(text) or element == "relation":
        resource.add("relation", text)
    elif element == "host":
        resource.add("host", text)
    elif source := _JOURNAL_SOURCE.fullmatch(text):
        if not resource.first("host"):  # it is repeated in each of the journal's languages
            resource.add("host", source[1])
            resource.add("host_part", source[2] + (f", p. {source[3]}" if source[3] else ""))
    else:
        resource.add("note", f"Source: {text}")

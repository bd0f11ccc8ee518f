"""Reads a MODS 3 record, after the Library of Congress's mapping from MODS to MARC 21."""

from dataclasses import replace

from lxml import etree

from graphsearch import resources
from graphsearch.loaders.formats.booklist.names import Heading, parse_headings, parse_person
from graphsearch.loaders.formats.metadata.records import name_subfields
from graphsearch.loaders.formats.metadata.resource import Agent, Resource, is_url
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.ontology.roles import find_role
from graphsearch.ontology.values import find_type

_Element = etree._Element

_DATA = resources.read_toml("metadata.toml")
_COPIED = {  # the element that the text at each path is
    "typeOfResource": "type",
    "originInfo/issuance": "class",
    "originInfo/edition": "edition",
    "originInfo/frequency": "frequency",
    "physicalDescription/extent": "extent",
    "physicalDescription/internetMediaType": "format",
    "physicalDescription/digitalOrigin": "class",
    "physicalDescription/note": "note",
    "abstract": "summary",
    "tableOfContents": "contents",
    "targetAudience": "audience",
}
_RDA_TYPES = {"content": "336", "media": "337", "carrier": "338"}
_CLASSIFICATIONS = {"ddc": "dewey", "lcc": "lcc"}
_IDENTIFIERS = {n: n for n in ("isbn", "issn", "doi", "lccn", "oclc")} | {"hdl": "handle"}
_CANCELLED = {"isbn": "020", "issn": "022", "lccn": "010"}  # the fields with a $z for them
_SUBJECT_TAGS = {"geographic": "651", "temporal": "648", "genre": "655", "occupation": "656"}
_SUBDIVISIONS = {"topic": "x", "geographic": "z", "temporal": "y", "genre": "v", "occupation": "x"}
_THESAURI = {"lcsh": "0", "lcshac": "1", "mesh": "2", "nal": "3", "": "4"}  # second indicators
_NOT_PUBLICATION = ("manufacture", "distribution")  # types of event in an originInfo


def read(mods: _Element) -> Resource:
    """Return what a record says. Its elements and attributes must be without namespaces."""
    resource = Resource()
    for hidden in mods.findall("*[@shareable='no']"):
        resource.add("action", _text(hidden))
        mods.remove(hidden)
    for path, element in _COPIED.items():
        for text in _texts(mods, path):
            resource.add(element, text)
    _add_names(resource, mods)
    _add_titles(resource, mods)
    _add_origin(resource, mods)
    _add_forms(resource, mods)
    _add_notes(resource, mods)
    _add_identifiers(resource, mods)
    for language in mods.iterfind("language"):
        _add_language(resource, language)
    for subject in mods.iterfind("subject"):
        _add_subject(resource, subject)
    for item in mods.iterfind("relatedItem"):
        _add_related_item(resource, item)
    for part in mods.iterfind("part"):
        _add_part(resource, part)
    for location in mods.iterfind("location"):
        _add_links(resource, location)
        _add_copies(resource, location)
    return resource


def _text(element: _Element | None) -> str:
    return "" if element is None else " ".join("".join(map(str, element.itertext())).split())


def _texts(parent: _Element, path: str) -> list[str]:
    return list(filter(None, map(_text, parent.iterfind(path))))


def _first(parent: _Element, *paths: str) -> str:
    return next((text for path in paths for text in _texts(parent, path)), "")


def _iris(element: _Element) -> tuple[str, ...]:
    """Return the authority IRIs of a name, title or subject."""
    iris = [element.get("valueURI", ""), element.get("xlink-href", "")]
    for identifier in element.iterfind("nameIdentifier"):
        text = _text(identifier)
        is_orcid = identifier.get("type", "").lower() == "orcid" and not is_url(text)
        iris.append(f"https://orcid.org/{text}" if is_orcid else text)
    return tuple(iri for iri in iris if is_url(iri) or iri.startswith("("))


def _title(info: _Element) -> str:
    """Return a title with its initial article."""
    article = _first(info, "nonSort")
    space = "" if article.endswith(("'", "’", "-", "[", '"', "¿", "¡")) else " "
    return f"{article}{space}{_first(info, 'title')}".strip()


def _title_subfields(info: _Element, code: str) -> list[tuple[str, str]]:
    numbers = [("n", text) for text in _texts(info, "partNumber")]
    return [(code, _title(info)), *numbers, *[("p", text) for text in _texts(info, "partName")]]


def _add_titles(resource: Resource, mods: _Element) -> None:
    infos = [info for info in mods.iterfind("titleInfo") if _title(info)]
    if not infos:
        return
    proper = min(infos, key=lambda info: (bool(info.get("type")), info.get("usage") != "primary"))
    resource.add("title", _title(proper))
    resource.add("article", _first(proper, "nonSort"))
    resource.add("subtitle", " : ".join(_texts(proper, "subTitle")))
    for code, text in _title_subfields(proper, "a")[1:]:
        resource.add("part_number" if code == "n" else "part_name", text)
    uniform = next((info for info in infos if info.get("type") == "uniform"), None)
    for info in infos:
        subfields = _title_subfields(info, "a")
        if info is uniform:
            tag, indicators = ("240", "10") if resource.agents else ("130", "0 ")
            resource.add_field(tag, indicators, *subfields, *[("0", iri) for iri in _iris(info)])
        elif info is not proper:
            tag, indicators = ("242", "10") if info.get("type") == "translated" else ("246", "3 ")
            label, subtitle = info.get("displayLabel", ""), _first(info, "subTitle")
            resource.add_field(tag, indicators, ("i", label), *subfields, ("b", subtitle))


def _heading(name: _Element) -> Heading | None:
    parts: dict[str, list[str]] = {}
    for part in name.iterfind("namePart"):
        if text := trim(_text(part)):
            parts.setdefault(part.get("type", ""), []).append(text)
    family, given, dates, address = (
        " ".join(parts.get(kind, ())) for kind in ("family", "given", "date", "termsOfAddress")
    )
    untyped = parts.get("", []) or _texts(name, "displayForm") * (not family and not given)
    if name.get("type") in ("corporate", "conference"):
        return Heading(". ".join(untyped), is_body=True) if untyped else None
    whole = " ".join(untyped)
    if family or given:
        heading = Heading(", ".join(filter(None, (family or whole, given or whole * bool(family)))))
    elif not whole:
        return None
    elif "," not in whole and (name.get("authority") or address):  # established in direct order
        heading = Heading(whole)
    elif name.get("type"):
        heading = parse_person(whole)
    else:
        heading = next(iter(parse_headings(whole + ";", [])), Heading(""))
    heading = replace(heading, dates=dates or heading.dates, addition=address or heading.addition)
    return heading if heading.name else None


def _add_names(resource: Resource, mods: _Element) -> None:
    """Add the agents. If none is marked as primary, a first name without a role is the author."""
    has_primary = mods.find("name[@usage='primary']") is not None
    for name in mods.iterfind("name"):
        if (heading := _heading(name)) is None:
            continue
        terms = [_text(term) or term.get("valueURI", "") for term in name.iterfind("role/roleTerm")]
        roles = [role.code for term in terms if (role := find_role(term))] or [heading.role]
        is_first = not has_primary and not resource.agents and not any(terms) and not heading.role
        is_primary = name.get("usage") == "primary" or is_first
        resource.agents += [Agent(replace(heading, role=r), _iris(name), is_primary) for r in roles]


def _add_origin(resource: Resource, mods: _Element) -> None:
    origins = mods.findall("originInfo")
    for origin in [o for o in origins if o.get("eventType") not in _NOT_PUBLICATION] or origins:
        for term in origin.iterfind("place/placeTerm"):
            if term.get("type") != "code":
                resource.add("place", trim(_text(term)))
        for publisher in _texts(origin, "publisher") + _texts(origin, "agent/namePart"):
            resource.add("publisher", trim(publisher))
        if start := _first(origin, "dateIssued[@point='start']"):
            end = _first(origin, "dateIssued[@point='end']").replace("9999", "")
            resource.add("issued", f"{start}-{end}")
        else:  # a transcribed date may be in another calendar
            resource.add("issued", _first(origin, "dateIssued[@encoding]", "dateIssued"))
        resource.add("date", _first(origin, "copyrightDate", "dateCreated", "dateOther"))
    resource.add("date", _first(mods, "part/date", "relatedItem[@type='host']/part/date"))
    resource.add("date", _first(mods, "relatedItem[@type='host']/originInfo/dateIssued"))


def _add_forms(resource: Resource, mods: _Element) -> None:
    for element in [*mods.iterfind("genre"), *mods.iterfind("physicalDescription/form")]:
        authority, text = element.get("authority", ""), _text(element)
        facet = authority.removeprefix("rda")
        if facet in _RDA_TYPES and find_type(facet, text):
            resource.add_field(_RDA_TYPES[facet], "  ", ("a", text), ("2", authority))
        else:
            resource.add("type" if element.tag == "genre" else "format", text)


def _add_language(resource: Resource, language: _Element) -> None:
    text = _first(language, "languageTerm[@type='code']", "languageTerm")
    part = language.get("objectPart", "")
    if part in ("translation", "original"):  # the first is how 041 $h is converted
        resource.add("original_language", text)
    elif not part or "text" in part:
        resource.add("language", text)


def _add_notes(resource: Resource, mods: _Element) -> None:
    for note in mods.iterfind("note"):
        resource.add(_DATA["mods_notes"].get(note.get("type", "").lower(), "note"), _text(note))
    for condition in mods.iterfind("accessCondition"):
        is_restriction = "restriction" in condition.get("type", "").lower()
        text = _text(condition) or condition.get("xlink-href", "")
        resource.add("access" if is_restriction else "rights", text)
    for number in mods.iterfind("classification"):
        element = _CLASSIFICATIONS.get(number.get("authority", ""), "classification")
        resource.add(element, _text(number))


def _add_identifiers(resource: Resource, mods: _Element) -> None:
    for identifier in mods.iterfind("identifier"):
        kind, text = identifier.get("type", "").lower(), _text(identifier)
        if identifier.get("invalid") != "yes":
            resource.add(_IDENTIFIERS.get(kind, "identifier"), text)
        elif kind in _CANCELLED:
            resource.add_field(_CANCELLED[kind], "  ", ("z", text))
        else:
            resource.add_field("024", "8 ", ("z", text))
    if (number := mods.find("recordInfo/recordIdentifier")) is not None:
        resource.add("record_number", _text(number))
        resource.add("record_source", number.get("source", ""))


def _add_subject(resource: Resource, subject: _Element) -> None:
    """Add one heading: the first child is its main term, and the others subdivide it."""
    for hierarchy in subject.iterfind("hierarchicalGeographic"):
        for place in _texts(hierarchy, "*"):
            resource.add("about_place", place)
    terms = [c for c in subject if c.tag in (*_SUBDIVISIONS, "name", "titleInfo") and _text(c)]
    if not terms:
        return
    main, indicator = terms[0], " "
    if main.tag == "name" and (heading := _heading(main)):
        ending, indicator, subfields = name_subfields(heading)
        tag = "6" + ending
    elif main.tag == "titleInfo":
        tag, indicator, subfields = "630", "0", _title_subfields(main, "a")
    else:
        tag, subfields = _SUBJECT_TAGS.get(str(main.tag), "650"), [("a", _text(main))]
    for term in terms[1:]:
        if term.tag == "titleInfo":
            subfields += _title_subfields(term, "t")
        else:
            subfields.append((_SUBDIVISIONS.get(str(term.tag), "x"), _text(term)))
    authority = subject.get("authority") or main.get("authority") or ""
    if not authority and all(term.tag == "topic" for term in terms):  # a list of keywords
        for term in terms:
            resource.add_field("650", " 4", ("a", _text(term)), *[("0", i) for i in _iris(term)])
        return
    subfields += [("0", iri) for iri in _iris(subject) or _iris(main) * (len(terms) == 1)]
    subfields.append(("2", "" if authority in _THESAURI else authority))
    resource.add_field(tag, indicator + _THESAURI.get(authority, "7"), *subfields)


def _add_related_item(resource: Resource, item: _Element) -> None:
    kind, info = item.get("type", ""), item.find("titleInfo")
    for url in [*_texts(item, "location/url"), item.get("xlink-href", "")]:
        label = item.get("displayLabel", "") or ("" if info is None else _title(info))
        if is_url(url):
            resource.add_field("856", "42", ("3", label), ("u", url))
    if info is None or not (title := _title(info)):
        return
    issn, isbn = (_first(item, f"identifier[@type='{name}']") for name in ("issn", "isbn"))
    creator = next(filter(None, map(_heading, item.iterfind("name"))), None)
    if kind == "host":
        if not resource.first("host"):
            resource.add("host_issn", issn)
            resource.add("host_isbn", isbn)
            resource.add("host_imprint", _first(item, "originInfo/publisher"))
            for part in item.iterfind("part"):
                _add_part(resource, part)
        resource.add("host", title)
    elif kind == "series":
        name = ". ".join([title, *_texts(info, "partName")])
        number = _first(item, "titleInfo/partNumber", "part/detail/number")
        resource.add_field("490", "0 ", ("a", name), ("x", issn), ("v", number))
    elif kind == "constituent" and creator:
        ending, indicator, subfields = name_subfields(creator)
        resource.add_field("7" + ending, indicator + "2", *subfields, *_title_subfields(info, "t"))
    elif kind == "constituent":
        resource.add_field("740", "02", *_title_subfields(info, "a"))
    else:
        target = _DATA["mods_relations"].get(kind, "7870 ")
        label = item.get("otherType") or item.get("displayLabel") or ""
        if "translation of" in label.lower():
            target = "7650 "
        names = [("i", label), ("a", creator.name if creator else ""), ("t", title)]
        resource.add_field(target[:3], target[3:], *names, ("x", issn), ("z", isbn))


def _add_part(resource: Resource, part: _Element) -> None:
    """Add the resource's place in its host."""
    resource.add("volume", _first(part, "detail[@type='volume']/number"))
    resource.add(
        "issue", _first(part, *(f"detail[@type='{t}']/number" for t in ("issue", "number")))
    )
    pages = "-".join(_texts(part, "extent/start")[:1] + _texts(part, "extent/end")[:1])
    resource.add("pages", pages or _first(part, "extent/list", "detail[@type='page']/number"))
    resource.add("host_part", _first(part, "text"))


def _add_links(resource: Resource, location: _Element) -> None:
    for url in location.iterfind("url"):
        if url.get("access") == "preview":
            resource.add("cover", _text(url))
        elif _text(url):
            label, note = url.get("displayLabel", ""), url.get("note", "")
            resource.add_field("856", "40", ("3", label), ("u", _text(url)), ("z", note))


def _add_copies(resource: Resource, location: _Element) -> None:
    library, shelfmark = _first(location, "physicalLocation"), _first(location, "shelfLocator")
    for copy in location.findall("holdingSimple/copyInformation") or [location]:
        resource.add_field(
            "852",
            "  ",
            ("a", library),
            ("b", _first(copy, "subLocation")),
            ("h", _first(copy, "shelfLocator") or shelfmark),
            ("p", _first(copy, "itemIdentifier[@type='barcode']", "itemIdentifier")),
            ("3", _first(copy, "enumerationAndChronology")),
        )

"""Builds the MARC 21 record for a ``Resource``, and chooses its control number."""

import re
from dataclasses import replace
from functools import lru_cache
from hashlib import blake2b

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.analysis.isbn import isbn13
from graphsearch.loaders.formats.booklist import cells
from graphsearch.loaders.formats.booklist.names import Heading
from graphsearch.loaders.formats.metadata.resource import Agent, Resource, is_url
from graphsearch.loaders.record import Record
from graphsearch.ontology.roles import find_role
from graphsearch.ontology.values import find_type, language_code

_DATA = resources.read_toml("metadata.toml")
_TYPES = {  # each word's rank and entry
    tokenizer.normalize(word).replace(" ", ""): (rank, entry)
    for rank, entry in enumerate(_DATA["types"])
    for word in entry["words"].split(",")
}
_MEDIA_TYPE = re.compile(r"(?:application|audio|image|text|video)/[\w.+-]+(?:;.*)?", re.I)
_YEAR = re.compile(r"(?<!\d)(?:1\d|20)\d\d(?=\D|$|[01]\d[0-3]\d$)")
_ISO_DATE = re.compile(r"(\d{4})(?:-[01]\d(?:-[0-3]\d)?|[01]\d[0-3]\d)(?:[TZ+ ].*)?")
_TIMESTAMP = re.compile(r"\dT\d\d:|^info:")  # of a deposit or an embargo, not of publication
_LANGUAGE_CODE = re.compile("[a-z]{3}")
_PARTS = "ab"  # the bibliographic levels of a chapter and an article
_RESOLVERS = {"doi": "https://doi.org/", "handle": "https://hdl.handle.net/"}
# The fields that tell apart resources without an identifier. Subjects and notes may be revised.
_EDITION_TAGS = ("020", "041", "1", "245", "250", "264", "773", "856")


def build_record(resource: Resource, problems: list[str]) -> Record:
    """Build the record, without a control number. This adds to the resource's ``fields``."""
    kind = _kind(resource)
    level = kind.get("level") or _level_by_host(resource)
    _add_titles(resource, has_main_entry=_add_agents(resource))
    _add_identifiers(resource, is_part=level in _PARTS)
    _add_host_and_series(resource, level)
    _add_subjects(resource, kind)
    _add_links(resource)
    date, languages = _date(resource), _add_languages(resource, problems)
    places = [("a", place) for place in resource.all("place")]
    publishers = [("b", publisher) for publisher in resource.all("publisher")]
    resource.add_field("264", " 1", *places, *publishers, ("c", date))
    _add_physical_description(resource)
    for element, target in _DATA["fields"].items():
        for text in resource.all(element):
            resource.add_field(target[:3], target[3:5], (target[5], text))
    controls = ["007" + kind["carrier"]] if "carrier" in kind else []
    controls.append("008" + _fixed_data(date, languages, kind))
    fields = sorted(dict.fromkeys(controls + resource.fields), key=lambda field: field[:3])
    return Record(f"00000n{kind.get('type', 'a')}{level} a22000003  4500", fields)


class ControlNumbers:
    """Gives the records of one source their 001, so that loading it again replaces them."""

    def __init__(self) -> None:
        self._contents: dict[str, str] = {}  # a hash of the record that has each derived number

    def assign(self, record: Record, stated: str, organization: str = "") -> None:
        """Set the 001 to the ``stated`` number, else to a standard number, else to a hash."""
        number = stated or self._derive(record)
        record.fields[:0] = ["001" + number, *(["003" + organization] if organization else [])]

    def _derive(self, record: Record) -> str:
        """Return the best number that no different record has: a set's volumes share an ISBN."""
        record = Record(record.leader, record.fields)  # its index of tags would lack the 001
        content = _hash(record.fields)
        edition = [tokenizer.normalize(f) for f in record.fields if f.startswith(_EDITION_TAGS)]
        for number in [*_standard_numbers(record)[:1], _hash([record.leader[6], *edition])]:
            if self._contents.setdefault(number, content) == content:
                return number
        return content


def _standard_numbers(record: Record) -> list[str]:
    numbers = sorted(
        f"{field.first('2')}:{field.first('a')}".removeprefix("urn:")
        for field in record.get("024")
        if field.first("2")
    )
    numbers += sorted(f"isbn:{n}" for value in record.values("020", "a") if (n := isbn13(value)))
    if record.leader[7] == "s":
        numbers += sorted(f"issn:{value}" for value in record.values("022", "a"))
    return numbers + [f"lccn:{v}" for v in record.values("010", "a")] + record.values("035", "a")


def _hash(parts: list[str]) -> str:
    return "x" + blake2b("\n".join(parts).encode(), digest_size=8).hexdigest()


@lru_cache(maxsize=1024)
def _find_kind(text: str) -> tuple[int, dict[str, str]] | None:
    """Return the rank and the entry of ``[[types]]`` for a word or an IRI."""
    if _MEDIA_TYPE.fullmatch(text):
        return _TYPES["online"]
    return _TYPES.get(tokenizer.normalize(re.split("[/#:]", text)[-1]).replace(" ", ""))


def _kind(resource: Resource) -> dict[str, str]:
    """Return the type, level, carrier and genre that the resource's types and formats imply."""
    found = filter(None, map(_find_kind, resource.all("type", "format", "class")))
    best_last = sorted(found, key=lambda ranked: -ranked[0])
    return {key: value for _, entry in best_last for key, value in entry.items()}


def is_online(resource: Resource) -> bool:
    """Return whether a resource's types or formats say that it is an online resource."""
    return _kind(resource).get("carrier") == "cr"


def _level_by_host(resource: Resource) -> str:
    """A resource with pages in a host is a part of it. Without pages the host may be any set."""
    if not (resource.first("host") and resource.first("pages", "issue")):
        return "m"
    return "b" if resource.first("host_issn", "issue") else "a"


def _fixed_data(date: str, languages: list[str], kind: dict[str, str]) -> str:
    """Build the 008. What the source cannot say is "|", no attempt to code."""
    years = _YEAR.findall(date)
    dates = f"s{years[0]}    " if years else "nuuuuuuuu"
    if years and kind.get("level") == "s":
        dates = f"d{years[0]}{years[1]}" if years[1:] else f"u{years[0]}uuuu"
    nature = "m   " if "genre" in kind and kind.get("type", "a") in "at" else "||||"  # m: thesis
    return f"000000{dates}xx ||||||{nature}|||||||{languages[0] if languages else 'und'} d"


def _date(resource: Resource) -> str:
    """Return the date of issue, else the earliest date that is not a repository's timestamp."""
    dates = resource.all("issued") or resource.all("date")
    dates = [date for date in dates if not _TIMESTAMP.search(date)] or dates
    dates = [iso[1] if (iso := _ISO_DATE.fullmatch(date)) else date for date in dates]
    return min(dates, key=lambda date: _YEAR.findall(date)[:1] or ["none"], default="")


def _add_languages(resource: Resource, problems: list[str]) -> list[str]:
    """Add the 041, and return the codes of the text's languages."""
    codes: list[str] = []
    for text in resource.all("language"):
        name = text.rstrip("/").rpartition("/")[2] if is_url(text) else text
        if code := language_code(name) or "".join(_LANGUAGE_CODE.findall(name) * (len(name) == 3)):
            codes.append(code)
        elif not _find_kind(name):  # DSpace offers "other"
            known = len(problems)
            codes += cells.languages(name, problems)
            if len(problems) > known:
                resource.add("language_note", text)
    codes = list(dict.fromkeys(codes))
    originals = [("h", language_code(text)) for text in resource.all("original_language")]
    if originals or len(codes) > 1:
        resource.add_field(
            "041", "1 " if originals else "0 ", *[("a", c) for c in codes], *originals
        )
    return codes


def _add_titles(resource: Resource, *, has_main_entry: bool) -> None:
    title, *others = resource.all("title") or [""]
    title, _, responsibility = title.partition(" / ")
    subtitle = resource.first("subtitle")
    if not subtitle and (parts := re.fullmatch(r"(.+?) ?: (.+)", title)):
        title, subtitle = parts.groups()
    if title:
        article = resource.first("article")
        nonfiling = len(article) + (title[len(article) :][:1] == " ") if article else 0
        resource.add_field(
            "245",
            f"{has_main_entry:d}{nonfiling if nonfiling < 10 else 0}",
            ("a", title),
            *[("n", number) for number in resource.all("part_number")],
            *[("p", name) for name in resource.all("part_name")],
            ("b", subtitle),
            ("c", " ; ".join(resource.all("responsibility")) or responsibility),
        )
    for other in others:
        resource.add("variant_title", other)
    tag, indicators = ("240", "10") if has_main_entry else ("130", "0 ")
    resource.add_field(tag, indicators, ("a", resource.first("uniform_title").partition(" : ")[0]))


def _add_agents(resource: Resource) -> bool:
    """Add a 1XX or 7XX for each agent, with all its roles. Return whether one is a main entry."""
    by_name: dict[Heading, list[Agent]] = {}
    for agent in resource.agents:
        by_name.setdefault(replace(agent.heading, role=""), []).append(agent)
    creators = [agent for agent in resource.agents if agent.is_primary] or [
        agent
        for agent in resource.agents
        if (role := find_role(agent.heading.role)) and role.creates
    ]
    main = replace(creators[0].heading, role="") if creators else None
    for heading, mentions in by_name.items():
        tag, indicator, subfields = name_subfields(heading)
        subfields += [("4", role) for role in dict.fromkeys(a.heading.role for a in mentions)]
        subfields += [("0", iri) for iri in dict.fromkeys(i for a in mentions for i in a.iris)]
        resource.add_field(("1" if heading == main else "7") + tag, indicator + " ", *subfields)
    return main is not None


def name_subfields(heading: Heading) -> tuple[str, str, list[tuple[str, str]]]:
    """Return the last two digits of a name heading's tag, its first indicator and its subfields."""
    if heading.is_body:
        return "10", "2", [("a", heading.name)]
    is_inverted = "," in heading.name
    addition = "q" if is_inverted and heading.addition.startswith("(") else "c"
    subfields = [("a", heading.name), (addition, heading.addition), ("d", heading.dates)]
    return "00", f"{is_inverted:d}", subfields


def _add_identifiers(resource: Resource, *, is_part: bool) -> None:
    for element, tag in (("isbn", "020"), ("issn", "022")):
        for number in resource.all(element):
            if is_part:  # the number is its book's or its journal's
                resource.add(f"host_{element}", number)
            else:
                resource.add_field(tag, "  ", ("a", number))
    for element, source in (("doi", "doi"), ("handle", "hdl"), ("urn", "urn")):
        for number in resource.all(element):
            resource.add_field("024", "7 ", ("a", number), ("2", source))
    for number in resource.all("identifier"):
        resource.add_field("024", "8 ", ("a", number))
    for number in resource.all("oclc"):
        resource.add_field("035", "  ", ("a", f"(OCoLC){number}"))


def _add_host_and_series(resource: Resource, level: str) -> None:
    labels = {"volume": "Vol.", "issue": "no.", "pages": "p."}
    place = ", ".join(
        f"{label} {text}" for e, label in labels.items() if (text := resource.first(e))
    )
    hosts = resource.all("host")
    if level in _PARTS and (hosts or resource.first("host_issn", "host_isbn")):
        resource.add_field(
            "773",
            "0 ",
            ("7", "nnas" if level == "b" else "nnam"),
            ("t", resource.first("host")),
            ("d", resource.first("host_imprint")),
            ("g", place or resource.first("host_part")),
            ("x", resource.first("host_issn")),
            ("z", resource.first("host_isbn")),
        )
        hosts = hosts[1:]
    for title in hosts:  # of a whole book, it is a set or a collection
        resource.add_field("490", "0 ", ("a", title), ("v", resource.first("volume")))
    for statement in resource.all("series"):
        title, _, number = statement.partition(";")
        number = number or resource.first("series_number", *["volume"] * (level not in _PARTS))
        resource.add_field("490", "0 ", ("a", title), ("v", number))


def _add_subjects(resource: Resource, kind: dict[str, str]) -> None:
    for element, tag in (("subject", "650"), ("about_place", "651")):
        for heading in resource.all(element):
            add_subject(resource, tag, heading)
    resource.add("genre", kind.get("genre", ""))
    for text in resource.all("type"):
        if not _find_kind(text) and not is_url(text):
            resource.add("genre", text.removeprefix("info:eu-repo/semantics/"))


def add_subject(resource: Resource, tag: str, heading: str, iri: str = "") -> None:
    """Add a subject heading (650 or 651), whose subdivisions follow ``--``."""
    main, *subdivisions = heading.split("--")
    resource.add_field(tag, " 4", ("a", main), *[("x", part) for part in subdivisions], ("0", iri))


def _add_physical_description(resource: Resource) -> None:
    extents = [f"{text} pages" if text.isdecimal() else text for text in resource.all("extent")]
    for text in resource.all("format"):
        if carrier := find_type("carrier", text):
            resource.add_field("338", "  ", ("a", carrier), ("2", "rdacarrier"))
        elif _MEDIA_TYPE.fullmatch(text):
            resource.add_field("347", "  ", ("b", text))
        elif not _find_kind(text) and not is_url(text):
            extents.append(text)
    for extent in extents:
        resource.add_field("300", "  ", ("a", extent))


def _add_links(resource: Resource) -> None:
    covers = list(filter(is_url, resource.all("cover")))
    urls = [url for url in resource.all("url") if url not in covers]
    urls += [
        resolver + n for element, resolver in _RESOLVERS.items() for n in resource.all(element)
    ]
    for url in filter(is_url, urls):
        resource.add_field("856", "40", ("u", url))
    for url in covers:
        resource.add_field("856", "42", ("3", "Cover image"), ("u", url))
    for text in resource.all("relation"):
        if not is_url(text):
            resource.add("note", f"Related: {text}")
        elif text not in urls:
            resource.add_field("856", "42", ("u", text))

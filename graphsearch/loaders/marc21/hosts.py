"""Reads the host item entry (773): the journal or book in which an article or chapter appears."""

import re
from functools import lru_cache

from graphsearch.analysis import identifiers, isbn, tokenizer
from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21.agents import persons_after_by
from graphsearch.loaders.marc21.punctuation import trim, unbracket
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import citation_words, word_lists
from graphsearch.ontology.terms import GS

_COMPONENT_TYPES = {"a": "chapter", "b": "article"}  # by bibliographic level (leader/07)
_MAX_CHARACTERS = 1000  # of a subfield that is parsed
_NUMBER = r"[A-Za-z]?\d+[a-z]?|[ivxlc]+|[IVXLC]+"
_CAPTIONED = re.compile(
    rf"(?<!\w)(?P<caption>№|[^\W\d]+)(?:[.:°]+ ?| |(?=\d))\[?"
    rf"(?P<number>(?:{_NUMBER})(?:\]? ?[-–/]+ ?\[?(?:{_NUMBER}))?)(?!\w)"
)
# Without captions: "12(3)", "12 (2001) 3", "12:3", and then perhaps ", 45-67".
_UNCAPTIONED = re.compile(
    r"(?P<volume>\d{1,3})(?!\d)(?: ?\(\d{4}\),? ?|[ ]?\(|:|\.\d{4}, ?)"
    r"(?:(?P<issue>\d{1,3}(?:[-/]\d{1,3}(?=\)))?)(?![\d–-]))?"
)
_LAST_RANGE = re.compile(r"(?:^|[,:] ?)(\d+ ?[-–] ?\d+)\.?$")
_YEAR_RANGE = re.compile(r"(?:1[89]|20)\d\d ?[-–] ?(?:1[89]|20)\d\d")
_SICI = re.compile(r"(?P<volume>[^:<]*)(?::(?P<issue>[^:<]*))?[^<]*(?:<(?P<pages>.*))?")  # 12:3<45
_YEAR = re.compile(r"(?<![\d-])(?:1[5-9]|20)\d\d(?!\d)")
_IMPRINT_DATE = re.compile(r"(?:^|[, ]+)[c©]?\d{4}[\d. -]*$")


def attributes(record: Record) -> list[Attribute]:
    """Return each host as readers see it and, for a component part, the elements of its first."""
    level = record.leader[7]
    fields = [field for field in record.get("773") if field.first("tsap")]
    shown: list[Attribute] = [(GS.host, _statement(f)) for f in fields if f.indicators[0] != "1"]
    # A whole book may name the set or package that it belongs to. Only a part of one has pages.
    hosts = [f for f in fields if level in _COMPONENT_TYPES or "pages" in _location(f)]
    if not hosts or level in "si":  # a serial or an integrating resource
        component_type = _COMPONENT_TYPES.get(level)
        return [*shown, (GS.component_type, component_type)] if component_type else shown
    host = max(hosts, key=lambda field: bool(_location(field)))
    elements = {GS.component_type: _component_type(host, level), **_elements(host)}
    return [*shown, *((predicate, value) for predicate, value in elements.items() if value)]


@lru_cache(maxsize=1 << 12)
def _statement(field: Field) -> str:
    """Return the entry as one line: "Essays on water. Oss : Reed, 2001. p. 5-20"."""
    title = field.first("t") or field.first("s") or field.first("p")
    location = ", ".join(map(trim, field.all("g"))) or field.first("q")
    parts = [field.first("a"), title, field.first("b"), field.first("d"), location]
    parts += [f"ISSN {number}" for number in field.all("x")]
    parts += [f"ISBN {number}" for number in field.all("z")]
    return ". ".join(part.rstrip(" .,;:-") for part in parts if part)


def _component_type(host: Field, level: str) -> str:
    host_level = host.first("7")[3:4]
    if host_level in ("m", "s"):
        return "article" if host_level == "s" else "chapter"
    if host.first("z"):
        return "chapter"
    # With a publisher, a volume is one of a set, and "1:12" is a disc and its track.
    is_numbered = _location(host).keys() - {"pages"} and ":" not in host.first("d")
    return "article" if level == "b" or host.first("xy") or is_numbered else "chapter"


def _elements(host: Field) -> dict[str, str]:
    title, _, responsibility = (host.first("t") or host.first("sp")).partition(" / ")
    imprint, location = unbracket(host.first("d")[:_MAX_CHARACTERS]), _location(host)
    place, colon, publisher = _IMPRINT_DATE.sub("", imprint).rpartition(":")
    if not colon and not host.first("z"):  # a serial's entry often gives the place alone
        place, publisher = publisher, ""
    dates = host.text("g").replace(location.get("pages", ""), "") + " " + imprint
    return {
        GS.host_title: trim((title or host.first("a")).rstrip(" -")),
        GS.host_editors: " | ".join(_editors(host, responsibility[:_MAX_CHARACTERS])),
        GS.host_edition: trim(host.first("b")),
        GS.host_place: trim(place),
        GS.host_publisher: trim(publisher),
        GS.host_year: year[0] if (year := _YEAR.search(dates)) else "",
        GS.host_isbn: isbn.transcribed(host.first("z")),
        GS.host_issn: identifiers.issn(host.first("x")),
        GS.host_volume: location.get("volume", ""),
        GS.host_issue: location.get("issue", ""),
        GS.host_pages: location.get("pages", ""),
    }


def _editors(host: Field, responsibility: str) -> list[str]:
    """Return the editors in the host's statement of responsibility, or in its heading ($a)."""
    for clause in responsibility.split(";"):
        if not word_lists.RESPONSIBILITY["edt"].search(tokenizer.normalize(clause)):
            continue
        persons = persons_after_by(clause)
        names = [word for word in clause.split() if not _is_editor_word(word)]
        if not persons and names != clause.split():  # "A and B, editors", or "Hrsg.: A"
            persons = persons_after_by(" ".join(["by", *names]))
        if persons:
            return [person.name for person in persons]
    name, _, role = host.first("a").rpartition(" ")
    if "," in trim(name) and _is_editor_word(role):
        return [trim(re.sub(r",? \d{4}-(?:\d{4})?", "", name))]
    return []


def _is_editor_word(word: str) -> bool:
    is_forename = word.istitle() and word.isalpha()  # Ed, Edith
    role = word_lists.RESPONSIBILITY["edt"].fullmatch(tokenizer.normalize(word))
    return bool(role) and not is_forename


@lru_cache(maxsize=1 << 12)
def _location(host: Field) -> dict[str, str]:
    """Return the volume, issue and pages that the entry gives, in words ($g) or in code ($q)."""
    text = ", ".join(host.all("g"))[:_MAX_CHARACTERS]
    location: dict[str, str] = {}
    for match in _CAPTIONED.finditer(text):
        if element := citation_words.CAPTIONS.get(tokenizer.normalize(match["caption"])):
            location.setdefault(element, match["number"])
    if (pages := _LAST_RANGE.search(text)) and not _YEAR_RANGE.fullmatch(pages[1]):
        location.setdefault("pages", pages[1])
    for coded in (_UNCAPTIONED.match(text), _SICI.match(host.first("q"))):
        stated = coded.groupdict() if coded else {}
        location = {element: number for element, number in stated.items() if number} | location
    return {
        element: re.sub(r"[-–]+", "-", re.sub(r"[][ ]", "", number))
        for element, number in location.items()
    }

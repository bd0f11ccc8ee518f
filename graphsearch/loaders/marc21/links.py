"""Reads the links (856, 857) of a MARC 21 record: to the resource, related ones, and a cover."""

import re
from collections.abc import Iterator

from graphsearch import resources
from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21.link_kinds import LinkKind, classify
from graphsearch.loaders.marc21.linkage import other_scripts
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.links import Link
from graphsearch.ontology.terms import FRBR, GS

_DATA = resources.read_toml("links.toml")
_FILE_TYPES: dict[str, str] = _DATA["file_types"]
_NOTE_LABELS: dict[str, str] = _DATA["notes"]
_TAGS = ("856", "857")
_URL = re.compile(r"(https?|ftp):[/\\]{1,3}([^\s/\\?#|]*[^\s/\\?#|.]\.?)([/?#].*)?", re.IGNORECASE)
_DOI = re.compile(r"(?:doi: ?)?(10\.\d{4,9}/\S+)", re.IGNORECASE)
_OPEN, _RESTRICTED = "0", "1"  # the access status in $7
_OTHER_VERSION = "14"  # second indicators


def attributes(record: Record) -> list[Attribute]:
    """Return the record's links as attributes of the manifestation."""
    links: dict[LinkKind, list[Link]] = {}
    for kind, link in _links(record):
        links.setdefault(kind, []).append(link)
    if not links:
        return []
    related = links.get(LinkKind.RELATED, [])
    superseded = links.get(LinkKind.SUPERSEDED, [])
    if online := links.get(LinkKind.RESOURCE, []):
        related += [_labelled(link) for link in superseded]
    online = _merged(online or superseded)
    urls = {link.url for link in online}
    found: list[Attribute] = [(GS.access, "online")] if online else []
    found += [(FRBR.access_address, link.url) for link in online]
    found += [(GS.link_text, link.pack()) for link in online if link.label or link.note]
    found += [(GS.related_link, link.pack()) for link in _merged(related) if link.url not in urls]
    if covers := links.get(LinkKind.COVER) or links.get(LinkKind.THUMBNAIL):
        found.append((GS.cover, covers[0].url))
    return found


def web_address(text: str) -> str:
    """Return the HTTP, HTTPS or FTP address in a subfield, with slips mended, or "" if none."""
    text = text.strip('<>" ')
    if doi := _DOI.fullmatch(text):
        return "https://doi.org/" + doi[1]
    if match := _URL.fullmatch("http://" + text if text.startswith("www.") else text):
        scheme, host, rest = match.groups("")
        rest = rest if rest[:1] in "/" else "/" + rest
        return f"{scheme.lower()}://{host}" + "%20".join(rest.replace("|", "%7C").split())
    return ""


def _links(record: Record) -> Iterator[tuple[LinkKind, Link]]:
    fields = [(field.tag, field) for field in record.get(*_TAGS)]
    fields += [(tag, field) for tag, field in other_scripts(record) if tag in _TAGS]
    for tag, field in fields:
        label, note = _label(tag, field), _note(field)
        for url in _addresses(field):
            kind, address_label = classify(field, url, record.leader)
            if kind == LinkKind.RELATED:
                yield kind, _labelled(Link(url, _prefixed(address_label, label), note))
            else:
                yield (
                    kind,
                    Link(url, label or _file_type(field), note or _restriction(field, record)),
                )
    for field in record.get(*_NOTE_LABELS):
        for url in filter(None, map(web_address, field.all("u"))):
            yield LinkKind.RELATED, Link(url, _NOTE_LABELS[field.tag])


def _addresses(field: Field) -> list[str]:
    """Return the addresses in $u; else the persistent one ($g), or one typed in another place."""
    texts = field.all("u") or field.all("g") or list(filter(_URL.fullmatch, field.all("az")))
    return [url for text in texts if (url := web_address(text))]


def _label(tag: str, field: Field) -> str:
    """Return the link text ($y), and the part or the years that the link covers ($3)."""
    text, coverage = _text(field, "y"), _text(field, "3")
    if tag == "857":
        text = text or _text(field, "c") or "Archived copy"
        coverage = coverage or _text(field, "d")
    return _prefixed(text, coverage)


def _prefixed(text: str, detail: str) -> str:
    """Return "text (detail)", or either if it says all."""
    if not text or detail.casefold() in text.casefold():
        return text or detail
    return f"{text} {detail}" if detail.startswith("(") else f"{text} ({detail})"


def _note(field: Field) -> str:
    # Until 2020 $n was the place of the host. Beside the newer $7 it is the terms of access.
    return _text(field, "zn" if field.first("7") else "z")


def _text(field: Field, codes: str) -> str:
    if not (texts := field.all(codes)):
        return ""
    return "; ".join(filter(None, (t.rstrip(" :;,") for t in texts if not _URL.fullmatch(t))))


def _file_type(field: Field) -> str:
    if not (file_type := field.first("q").lower()):
        return ""
    return next((label for word, label in _FILE_TYPES.items() if word in file_type), "")


def _restriction(field: Field, record: Record) -> str:
    """Return what restricts a link: the record's 506, if that applies to it, or its own $7."""
    status = field.first("7")
    if status == _OPEN:
        return ""
    # What restricts a manuscript does not restrict its digitized version.
    if status == _RESTRICTED or field.indicators[1] not in _OTHER_VERSION:
        for note in record.get("506"):
            applies = note.indicators[0] == "1" and note.first("3") in ("", field.first("3"))
            if applies and (text := note.text("ac") or note.text("f")):
                return text
    return "Restricted access" if status == _RESTRICTED else ""


def _labelled(link: Link) -> Link:
    """Give a related link a label: many libraries put it in the note."""
    return link if link.label else Link(link.url, link.note or "Related resource")


def _merged(links: list[Link]) -> list[Link]:
    """Return one link for each address, with all its labels and notes."""
    if len(links) < 2:
        return links
    by_url: dict[str, tuple[dict[str, None], dict[str, None]]] = {}
    for link in links:
        labels, notes = by_url.setdefault(link.url, ({}, {}))
        labels[link.label] = notes[link.note] = None
    return [
        Link(url, "; ".join(filter(None, labels)), "; ".join(filter(None, notes)))
        for url, (labels, notes) in by_url.items()
    ]

"""Decides what a link (856, 857) leads to, from its indicator, its words and its address.

The indicator alone will not do: tables of contents are commonly coded as a version of the resource,
and covers not at all. The words and addresses are in ``ontology/links.toml``.
"""

import re
from enum import Enum, auto
from functools import lru_cache

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.loaders.record import Field
from graphsearch.ontology.phrases import phrase_pattern


class LinkKind(Enum):
    """What a link leads to."""

    RESOURCE = auto()  # the resource itself, a version of it, or a part
    SUPERSEDED = auto()  # the resource, at an address that a persistent one stands for
    RELATED = auto()
    COVER = auto()
    THUMBNAIL = auto()  # a cover in another size


def _phrases(listed: str) -> re.Pattern[str]:
    """Compile a list of ``links.toml`` to a pattern for normalized text."""
    return phrase_pattern(listed.split(","))


def _by_label(patterns: dict[str, str]) -> dict[str, re.Pattern[str]]:
    return {label: re.compile(pattern) for label, pattern in patterns.items()}


_DATA = resources.read_toml("links.toml")
_FILLER = _phrases(_DATA["filler"])
_PHRASES = {name: _phrases(listed) for name, listed in _DATA["phrases"].items()}
_WORDS = {name: _phrases(listed) for name, listed in _DATA["words"].items()}
_ADDRESSES = _by_label(_DATA["addresses"])
_LIKELY_ADDRESSES = _by_label(_DATA["likely_addresses"])
_COVER_ADDRESS = re.compile(_DATA["images"]["cover_address"], re.IGNORECASE)
_IMAGE = re.compile(r"\.(?:jpe?g|png|gif|webp)(?:$|[?&#])", re.IGNORECASE)
_DOCUMENT = re.compile(r"(?:^|[./])(?:html?|pdf)$", re.IGNORECASE)
_MAX_LABEL_WORDS = 8  # a longer $z is an instruction: "Scroll to the table of contents, and ..."
_MAX_CHARACTERS = 300
_RESOURCE, _RELATED = "0", "2"  # second indicators
_PICTURES = "efkt"  # leader/06 of maps, pictures and manuscripts, of which an image is the content


def classify(field: Field, url: str, leader: str) -> tuple[LinkKind, str]:
    """Return the kind of one of a field's addresses, and its label if the address decided it."""
    relationship = field.indicators[1]
    is_doubtful = relationship != _RESOURCE and leader[7:8] not in ("s", "i")
    kind = _kind_by_words(
        field.text("3"), field.text("y"), field.text("z"), relationship, is_doubtful
    )
    if kind in (LinkKind.COVER, LinkKind.THUMBNAIL):
        # A page cannot show these as an image.
        is_document = _DOCUMENT.search(url) or _DOCUMENT.search(field.first("q"))
        return LinkKind.RELATED if is_document or url.startswith("ftp") else kind, ""
    if kind:
        return kind, ""
    if _is_cover_image(field, url, leader):
        return LinkKind.COVER, ""
    is_labelled = relationship == _RELATED and field.first("3yz")
    for patterns in (_ADDRESSES, _LIKELY_ADDRESSES) if is_doubtful else (_ADDRESSES,):
        for label, pattern in patterns.items():
            if pattern.search(url):
                return LinkKind.RELATED, "" if is_labelled else label
    return LinkKind.RELATED if relationship == _RELATED else LinkKind.RESOURCE, ""


@lru_cache(maxsize=1 << 12)
def _kind_by_words(
    materials: str, link_text: str, note: str, relationship: str, is_doubtful: bool
) -> LinkKind | None:
    """Return the kind that $3, else $y, else $z names, or None if they name none."""
    texts = [tokenizer.normalize(text[:_MAX_CHARACTERS]) for text in (materials, link_text, note)]
    if any(map(_PHRASES["dead"].search, texts)):
        return LinkKind.RELATED
    if relationship != _RELATED and any(map(_PHRASES["superseded"].search, texts)):
        return LinkKind.SUPERSEDED
    if len(texts[2].split()) > _MAX_LABEL_WORDS:
        texts.pop()
    for text in filter(None, texts):
        if kind := _kind_named(text, relationship):
            return kind
    return LinkKind.RELATED if is_doubtful and _WORDS["related"].search(texts[0]) else None


def _kind_named(text: str, relationship: str) -> LinkKind | None:
    resource = _PHRASES["resource"]
    # Against the indicator, only the bare phrase counts: not "Full text of the bill".
    if _says_only(resource, text) or (relationship != _RELATED and resource.search(text)):
        return LinkKind.RESOURCE
    if _PHRASES["related"].search(text) or _says_only(_WORDS["related"], text):
        return LinkKind.RELATED
    if _PHRASES["cover"].search(text) or _says_only(_WORDS["cover"], text):
        return LinkKind.COVER
    return LinkKind.THUMBNAIL if _PHRASES["thumbnail"].search(text) else None


def _says_only(phrases: re.Pattern[str], text: str) -> bool:
    rest, count = phrases.subn("", text)
    return count > 0 and not _FILLER.sub("", rest).strip()


def _is_cover_image(field: Field, url: str, leader: str) -> bool:
    """Return whether a link whose words name no kind is to an image that must be a cover."""
    if not (_IMAGE.search(url) or field.first("q").lower().startswith("image")):
        return False
    relationship = field.indicators[1]
    if url.startswith("ftp") or (leader[6:7] in _PICTURES and relationship != _RELATED):
        return False
    return bool(_COVER_ADDRESS.search(url)) or (relationship in " 28" and not field.first("3yz"))

"""The formats that readers know, such as "audiobook" and "dvd", from ``ontology/formats.toml``."""

from collections.abc import Iterable

from graphsearch import resources
from graphsearch.ontology.phrases import PhraseTable

ONLINE = "cr"  # the MARC code of the carrier "online resource"

_DATA = resources.read_toml("formats.toml")
_FORMATS: dict[str, dict[str, str]] = _DATA["formats"]
_NAMES = PhraseTable({name: f"{name}, {entry['label']}" for name, entry in _FORMATS.items()})
_PLAYED = {"audiobook", "music-recording", "sound-recording", "video"}
_TEXT_ON_MEDIUM = {"s": "audiobook", "v": "video", "m": "video"}


def label(name: str) -> str:
    """Return a format's display label."""
    return _FORMATS.get(name, {}).get("label", name)


def find_format(spelling: str) -> str:
    """Return the format with this name or label, however it is punctuated, or the empty string."""
    return _NAMES.lookup(spelling)


def search_words(names: Iterable[str]) -> str:
    """Return the words by which a search finds a manifestation with these formats."""
    return " ".join(filter(None, (_FORMATS[name].get("search") for name in names)))


def in_order(names: set[str]) -> tuple[str, ...]:
    """Return the formats with the main one first."""
    return tuple(name for name in _FORMATS if name in names)


def by_types(content: str, carrier: str, text_format: str = "book") -> set[str]:
    """Return the formats for an RDA content type and a main carrier, both given as MARC codes.

    ``text_format`` is the format if the content is text.
    """
    # Some systems call everything text. One that is on a sound or video carrier is not.
    kind = _DATA["by_content"].get(content) or _TEXT_ON_MEDIUM.get(carrier[:1], text_format)
    if kind == "score" and carrier.startswith("s"):
        kind = "music-recording"
    names = {kind, _DATA["by_carrier"].get(carrier) or _DATA["by_carrier"].get(carrier[:1], kind)}
    if kind == "book" and carrier.startswith("c"):  # read by computer
        names.add("ebook")
    if kind in _PLAYED and carrier == ONLINE:
        names.add("streaming")
    if content in ("tct", "tcm"):  # tactile text or music
        names.add("braille")
    return names

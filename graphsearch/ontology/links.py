"""A link's label and note, packed with its URL into one literal.

A node for each link would add several entities for every record of an online collection.
"""

from collections.abc import Iterable
from typing import NamedTuple

_SEPARATOR = " | "


class Link(NamedTuple):
    """A URL, with the text to show for it and a note on access. Either text may be empty."""

    url: str
    label: str = ""
    note: str = ""

    def pack(self) -> str:
        """Return the literal, such as ``https://example.org/1 | Volume 1 | Members only``."""
        parts = (self.url.replace(" ", "%20"), self.label.replace("|", "¦"), self.note)
        return _SEPARATOR.join(parts).rstrip(" |")

    @classmethod
    def unpack(cls, literal: str) -> "Link":
        """Read a literal that ``pack`` wrote, or a bare URL."""
        return cls(*literal.split(_SEPARATOR, 2))


def labelled_links(urls: Iterable[str], packed: Iterable[str]) -> list[Link]:
    """Return a link for each URL, with the label and note that a packed literal has for it."""
    described = {link.url: link for link in map(Link.unpack, packed)}
    return [described.get(url) or Link(url) for url in urls]

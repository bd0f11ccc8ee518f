"""Removes the ISBD punctuation that cataloguers put between the elements of a description."""

import re
from functools import lru_cache

_NONFILING_MARKS = re.compile("<<|>>|[\x88\x89\x98\x9c]")
_ABBREVIATION = re.compile(
    r"(?:(?<![\w'’])[^\W\d]|\b(?:etc|Jr|Sr|Inc|Co|Ltd|Dept|Corp|St|eds?|al|cm|in|min|ill)|\.)\.$"
)


@lru_cache(maxsize=1 << 14)
def trim(text: str) -> str:
    """Remove trailing punctuation, but keep the full stop of an initial or an abbreviation."""
    if "<<" in text or not text.isascii():
        text = _NONFILING_MARKS.sub("", text)
    text = " ".join(text.split()).rstrip(" /:;=,")
    if text.endswith(".") and not _ABBREVIATION.search(text[-8:]):
        text = text[:-1].rstrip(" /:;=,")
    return text


def unbracket(text: str) -> str:
    """Remove the square brackets around text that the cataloguer supplied, and trim it."""
    return trim(text.replace("[", "").replace("]", ""))

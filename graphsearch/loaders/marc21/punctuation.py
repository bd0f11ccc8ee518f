"""Removes the ISBD punctuation that cataloguers put between the elements of a description."""

import re
from functools import lru_cache

_NONFILING_MARKS = re.compile("<<|>>|[\x88\x89\x98\x9c]")
_DIRECTION_MARKS = "\u200e\u200f\u202a\u202b\u202c\u202d\u202e"
# The Arabic comma and semicolon, and the full-width punctuation of Chinese and Japanese.
_OTHER_SCRIPTS_ENDS = _DIRECTION_MARKS + " \u060c\u061b\u3002\uff0c\uff0f\uff1a\uff1b\uff1d"
_ABBREVIATION = re.compile(
    r"(?:(?<![\w'’])[^\W\d]|\b(?:etc|Jr|Sr|Inc|Co|Ltd|Dept|Corp|St|eds?|al|cm|in|min|ill)|\.)\.$"
)


@lru_cache(maxsize=1 << 14)
def trim(text: str) -> str:
    """Remove trailing punctuation, but keep the full stop of an initial or an abbreviation."""
    if "<<" in text or not text.isascii():
        text = _NONFILING_MARKS.sub("", text).lstrip(_DIRECTION_MARKS).rstrip(_OTHER_SCRIPTS_ENDS)
    text = " ".join(text.split()).rstrip(" /:;=,")
    if text.endswith(".") and not _ABBREVIATION.search(text[-8:]):
        text = text[:-1].rstrip(" /:;=,")
    return text


def unbracket(text: str) -> str:
    """Remove the square brackets around text that the cataloguer supplied, and trim it."""
    return trim(text.replace("[", "").replace("]", ""))

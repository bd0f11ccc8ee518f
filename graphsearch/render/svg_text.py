"""Measures and shortens text for SVG drawings, which cannot wrap or clip it as HTML does."""

import re
import unicodedata

_NOT_XML = re.compile(r"[\x00-\x1f\ufffe\uffff]")


def shorten(text: str, max_ems: float) -> str:
    """Return the text, cut with an ellipsis if it is wider than ``max_ems``."""
    width = 0.0
    for length, character in enumerate(text):
        width += _character_width(character)
        if width > max_ems:
            return text[: max(length - 2, 0)].rstrip(" ,:;") + "…"
    return text


def fit_text(text: str, pixels: float, font_size: float) -> str:
    """Return the text as one line of at most this width, without characters that XML forbids."""
    text = shorten(" ".join(_NOT_XML.sub(" ", text).split()), pixels / font_size)
    # SVG has no dir="auto", so right-to-left text is isolated to run in its own direction.
    is_rtl = any(unicodedata.bidirectional(character) in ("R", "AL") for character in text)
    return f"\N{FIRST STRONG ISOLATE}{text}\N{POP DIRECTIONAL ISOLATE}" if is_rtl else text


def text_width(text: str) -> float:
    """Estimate a text's width in ems, erring on the wide side since the font is unknown."""
    return sum(map(_character_width, text))


def _character_width(character: str) -> float:
    if unicodedata.combining(character):
        return 0
    if unicodedata.east_asian_width(character) in "WF" or character in "MWmw@%—…":
        return 1
    if character in " .,:;'!()-Ifijlrt":
        return 0.34
    return 0.74 if character.isupper() else 0.6

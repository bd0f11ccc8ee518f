"""Turns text that contains HTML into plain text."""

import html
import re

# The length is bounded because html.unescape raises an error on a number of thousands of digits.
_REFERENCE = re.compile(r"&#?\w{1,32}(;?)")
_EVIDENT_HTML = re.compile(r"</(?:p|div|span|b|i)>|<br ?/?>")
_LINE_BREAK = re.compile(r"</(?:p|div|li)>|<br ?/?>")
_TAG = re.compile(r"</?[A-Za-z!][^<>]*>")


def unescape(text: str, *, lenient: bool = False) -> str:
    """Replace references such as ``&amp;``. If ``lenient``, their semicolon may be missing."""
    return _REFERENCE.sub(lambda m: html.unescape(m[0]) if m[1] or lenient else m[0], text)


def plain_text(text: str) -> str:
    """Return a text on one line, without its tags and references if it is evidently HTML."""
    if _EVIDENT_HTML.search(text):
        text = unescape(_TAG.sub("", _LINE_BREAK.sub(" ", text)))
    return " ".join(text.split())

"""The language of a title, by which a browser picks its glyphs and a screen reader its voice."""

from functools import cache

import regex
from babel.core import get_global
from markupsafe import Markup

from graphsearch.ontology.values import language_tag

_NOT_LATIN = regex.compile(r"[\p{L}--\p{Latin}--\p{Common}]", regex.V1)
_NONE = Markup()


def lang(title: str, code: str | None) -> Markup:
    """The attribute for the title of something in this MARC language, if it is needed and safe.

    A title in another script than the language's is romanized, or the original's: it gets none.
    """
    tag, is_latin = _tag(code or "und")
    if not tag or is_latin != (title.isascii() or not _NOT_LATIN.search(title)):
        return _NONE
    return Markup(' lang="%s"') % tag


@cache
def _tag(code: str) -> tuple[str, bool]:
    """Empty for the page's own language, and for codes such as "several" that name none."""
    tag = language_tag(code)
    locale = get_global("likely_subtags").get(tag, "") if tag not in ("en", "und") else ""
    return tag if locale else "", "_Latn" in locale

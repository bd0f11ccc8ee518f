"""Tells romanized text from text in another script."""

import regex

_OTHER_LETTER = regex.compile(r"[\p{L}--\p{Latin}--\p{Common}]", regex.V1)


def is_romanized(text: str) -> bool:
    """Return whether all the letters of a text are Latin."""
    return text.isascii() or not _OTHER_LETTER.search(text)

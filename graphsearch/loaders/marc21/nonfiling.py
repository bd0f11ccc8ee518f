"""Finds how many characters at the start of a title are not filed on, such as "The "."""

import re
import unicodedata

from graphsearch import resources
from graphsearch.analysis import tokenizer

_DATA = resources.read_toml("articles.toml")
_ARTICLES = frozenset(word for words in _DATA["articles"].values() for word in words.split())
_CERTAIN = {language: words.split() for language, words in _DATA["certain"].items()}
_FIRST_WORD = re.compile(r"\W*([^\W\d]{1,5})(?:['’-] ?| )(?=\W*\w)")


def from_indicator(title: str, count: int) -> int:
    """Return the nonfiling length that an indicator's count means.

    MARC counts a diacritic as a character, which some libraries do not. A count that cuts a word
    in two either way is wrong, and the length of the title's article, if any, takes its place.
    """
    if not count:
        return 0
    counted = unicodedata.normalize("NFC", unicodedata.normalize("NFD", title)[:count])
    for length in (len(counted), count):
        if length < len(title) and not title[length - 1].isalnum():
            return length
    first = _FIRST_WORD.match(title)
    return first.end() if first and tokenizer.normalize(first[1]) in _ARTICLES else 0


def for_language(title: str, length: int, language: str) -> int:
    """Mend a length that skips a word which is no article, or leaves a certain article in."""
    if language not in _DATA["articles"]:
        return length
    skipped = tokenizer.folded_tokens(title[:length]) if length else []
    if skipped and _ARTICLES.issuperset(skipped):
        return length
    first = _FIRST_WORD.match(title)
    word = first[1].lower() if first and first[0].endswith(" ") else ""
    if first and word in (_ARTICLES if skipped else _CERTAIN.get(language, ())):
        return first.end()
    return 0 if skipped else length

"""The keys under which a word is found: its folded spellings, and its English stem."""

import re
from collections.abc import Callable
from functools import cache

import regex
import Stemmer
from anyascii import anyascii

from graphsearch import resources
from graphsearch.analysis import tokenizer

_RULES = resources.read_toml("words.toml")["search"]

ELISIONS = frozenset(_RULES["elisions"].split())
_MOST_ELISIONS = 4
_DIGRAPHS = str.maketrans(_RULES["digraphs"])
_AMERICAN: list[str] = list(_RULES["american"].values())
_BRITISH = re.compile("|".join(f"({pattern})" for pattern in _RULES["american"]))
_ROMANIZED = regex.compile(r"[\p{Cyrillic}\p{Greek}]{4}")
_HAN = regex.compile(r"\p{Han}")
_STEMMER = Stemmer.Stemmer("english", 0)  # without its cache, which threads would share


def keys(word: str, elisions: int = _MOST_ELISIONS) -> list[str]:
    """The plain spellings of one of ``text.words``; ``text.fold`` is the first."""
    found = [tokenizer.fold(word)]
    before, apostrophe, rest = word.partition("'")
    if elisions and apostrophe and before in ELISIONS and len(rest) > 1:
        found += keys(rest, elisions - 1)
    if not word.isascii():
        found.append(tokenizer.fold(word.translate(_DIGRAPHS)))
        if _HAN.match(word):
            found.append(_simplifier()(word))
        elif _ROMANIZED.match(word):
            # Война is voyna to most readers, and without its breve voina, as libraries have it.
            found += [anyascii(one).lower().replace("'", "") for one in (word, found[0])]
    return list(dict.fromkeys(found))


def stem(folded: str) -> str | None:
    """The same for a word's endings and for its British spelling; None if it is not English."""
    if len(folded) < 3 or not folded.isascii() or not folded.isalpha():
        return None
    american = _BRITISH.sub(lambda found: _AMERICAN[(found.lastindex or 1) - 1], folded)
    return str(_STEMMER.stemWord(american))


@cache
def _simplifier() -> Callable[[str], str]:
    import opencc  # late: its dictionaries take 50 ms to read

    convert: Callable[[str], str] = opencc.OpenCC("t2s").convert
    return convert

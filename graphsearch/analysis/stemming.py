"""Gives the forms under which a token is indexed: its spelling variants and its English stem."""

import re
from collections.abc import Callable
from functools import cache

import regex
import Stemmer
from anyascii import anyascii

from graphsearch import resources
from graphsearch.analysis import tokenizer

_RULES = resources.read_toml("words.toml")["search"]

ELISIONS = frozenset(_RULES["elisions"].split())  # such as the l of "l'amour"
_MAX_ELISIONS = 4
_DIGRAPHS = str.maketrans(_RULES["digraphs"])  # such as ü to ue
_AMERICAN: list[str] = list(_RULES["american"].values())  # a replacement for each group of _BRITISH
_BRITISH = re.compile("|".join(f"({pattern})" for pattern in _RULES["american"]))
_ROMANIZABLE = regex.compile(r"[\p{Cyrillic}\p{Greek}]{4}")
_HAN = regex.compile(r"\p{Han}")
_STEMMER = Stemmer.Stemmer("english", 0)  # without its cache, which threads would share


def spelling_variants(token: str, max_elisions: int = _MAX_ELISIONS) -> list[str]:
    """Return the folded spellings of a token, with ``tokenizer.fold(token)`` first.

    For example, "müller" gives muller and mueller, and "l'amour" gives lamour and amour.
    """
    variants = [tokenizer.fold(token)]
    prefix, apostrophe, rest = token.partition("'")
    if max_elisions and apostrophe and prefix in ELISIONS and len(rest) > 1:
        variants += spelling_variants(rest, max_elisions - 1)
    if not token.isascii():
        variants.append(tokenizer.fold(token.translate(_DIGRAPHS)))
        if _HAN.match(token):
            variants.append(_to_simplified_chinese()(token))
        elif _ROMANIZABLE.match(token):
            # Most people type Война as voyna; libraries romanize the folded form, as voina.
            variants += [anyascii(form).lower().replace("'", "") for form in (token, variants[0])]
    return list(dict.fromkeys(variants))


def stem(folded: str) -> str | None:
    """Return the English stem of a folded token, in American spelling, or None if it has none."""
    if len(folded) < 3 or not folded.isascii() or not folded.isalpha():
        return None
    american = _BRITISH.sub(lambda match: _AMERICAN[(match.lastindex or 1) - 1], folded)
    return str(_STEMMER.stemWord(american))


@cache
def _to_simplified_chinese() -> Callable[[str], str]:
    import opencc  # imported late: its dictionaries take 50 ms to read

    convert: Callable[[str], str] = opencc.OpenCC("t2s").convert
    return convert

"""Sort keys that put the numbers in titles, and numbers in a series, in numeric order."""

import re
from itertools import pairwise

from graphsearch.analysis import tokenizer
from graphsearch.analysis.numerals import roman
from graphsearch.ontology.word_lists import NUMBERS, VOLUME_WORDS

_FILED_CHARACTERS = 200  # the number of a part may follow a long title
_DIGITS = re.compile("[0-9]+")
_THOUSANDS_COMMA = re.compile(r",(?<=\d,)(?=\d{3}(?!\d))")


def title_key(title: str) -> str:
    """Return a key for filing a title, by which "Part 2", "Part IX" and "Part 10" are in order."""
    tokens = tokenizer.folded_tokens(_THOUSANDS_COMMA.sub("", title[:_FILED_CHARACTERS]))
    if not VOLUME_WORDS.isdisjoint(tokens):
        tokens[1:] = [
            _as_digits(token) if before in VOLUME_WORDS else token
            for before, token in pairwise(tokens)
        ]
    return _DIGITS.sub(_with_length, " ".join(tokens))


def number_key(designation: str) -> str:
    """Return a key for a number in a series that ignores its caption: "bk. 2", "III", "no. 10"."""
    tokens = tokenizer.folded_tokens(_THOUSANDS_COMMA.sub("", designation))
    if not _DIGITS.search(designation):
        tokens = [*(t for t in tokens[:-1] if t not in VOLUME_WORDS), *tokens[-1:]]
        tokens = list(map(_as_digits, tokens))
    text = " ".join(tokens)
    numbers = " ".join(map(_with_length, _DIGITS.finditer(text)))
    suffix = re.split("[0-9]", text)[-1]  # as in "12a"; all of it, if there is no number
    return f"{numbers}\0{suffix}" if numbers else f"~{text}"


def _as_digits(token: str) -> str:
    is_numeral = set(token) <= set("ivxl")  # with c, d and m, too many words would be numerals
    return NUMBERS.get(token) or str((is_numeral and roman(token)) or token)


def _with_length(number: re.Match[str]) -> str:
    """Write a number after its length, so that a longer one sorts later."""
    digits = number[0].lstrip("0")
    return f"{len(digits):03}{digits}"

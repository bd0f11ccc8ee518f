"""Splits text into tokens and folds their spelling, the same way for records and queries."""

import re
import unicodedata
from functools import lru_cache

import regex
from anyascii import anyascii

# These scripts put no spaces between words: each character is a token, and a run is a phrase.
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}ー"
_SUFFIX = r"(?:\+\+(?!\w)|(?<=\b[a-z])#(?!\w))?"  # C++, C#
_ASCII_TOKEN = re.compile(rf"[a-z0-9]+(?:'[a-z0-9]+)*{_SUFFIX}")
_ASCII_FOLDING = bytes(ord(c.lower() if c.isalnum() else " ") for c in map(chr, range(128))) * 2
_LETTERS = rf"[[\p{{L}}\p{{N}}]--[{_UNSPACED}]][[\p{{L}}\p{{N}}\p{{M}}]--[{_UNSPACED}]]*"
_TOKEN = regex.compile(
    rf"[[{_UNSPACED}]&&[\p{{L}}\p{{N}}]]\p{{M}}*|{_LETTERS}(?:'{_LETTERS})*{_SUFFIX}", regex.V1
)
UNSPACED = regex.compile(f"[{_UNSPACED}]")  # matches one character of those scripts

_CHAR_FILTER = str.maketrans(
    dict.fromkeys("’‘ʼʹʺʻʾʿ′´`", "'")
    | {"♯": "#"}
    # Soft hyphen, joiners, direction marks, tatweel, ligature ties, MARC's non-filing marks.
    | dict.fromkeys("\xad\u200c\u200d\u200e\u200f\u0640\u0361\ufe20\ufe21\ufe22\ufe23\x98\x9c")
)
# Diacritics that people omit in queries. Those of Indic scripts and kana change the letter.
_OPTIONAL_MARKS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670']")
_TO_TRANSLITERATE = regex.compile(r"[\p{Latin}--\p{ASCII}]|[\d--\p{ASCII}]", regex.V1)
_MAX_CACHED_LENGTH = 40  # or junk queries could fill a server's memory


def tokenize(text: str) -> list[str]:
    """Split a text into lower-case tokens, which keep their accents and inner apostrophes."""
    if text.isascii():
        if "'" in text or "+" in text or "#" in text:
            return _ASCII_TOKEN.findall(text.lower())
        return text.encode().translate(_ASCII_FOLDING).decode().split()  # twice as fast
    return _TOKEN.findall(unicodedata.normalize("NFKC", text.translate(_CHAR_FILTER)).lower())


def fold(token: str) -> str:
    """Fold a token to what is typed on a plain keyboard: łódź to lodz, straße to strasse."""
    if token.isascii():
        return token.replace("'", "")
    return (_fold_unicode if len(token) <= _MAX_CACHED_LENGTH else _fold_unicode.__wrapped__)(token)


@lru_cache(maxsize=1 << 17)
def _fold_unicode(token: str) -> str:
    unaccented = _OPTIONAL_MARKS.sub("", unicodedata.normalize("NFD", token.casefold()))
    latin = _TO_TRANSLITERATE.sub(lambda match: anyascii(match[0]).lower(), unaccented)
    return unicodedata.normalize("NFC", latin)


def folded_tokens(text: str) -> list[str]:
    """Split a text into tokens and fold each one."""
    if text.isascii():
        return tokenize(text.replace("'", ""))
    return [fold(token) for token in tokenize(text)]


def normalize(text: str) -> str:
    """Return a text without case, accents and punctuation, as a key for comparing and sorting."""
    return " ".join(folded_tokens(text))

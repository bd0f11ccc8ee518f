"""Cutting text into words and folding their spelling, the same way for records and queries."""

import re
import unicodedata
from functools import lru_cache

import regex
from anyascii import anyascii

# These scripts put no spaces between words, so each character is one, and runs become phrases.
_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}ー"
_SUFFIX = r"(?:\+\+(?!\w)|(?<=\b[a-z])#(?!\w))?"  # C++, C#
_ASCII_WORD = re.compile(rf"[a-z0-9]+(?:'[a-z0-9]+)*{_SUFFIX}")
_ASCII_PLAIN = bytes(ord(c.lower() if c.isalnum() else " ") for c in map(chr, range(128))) * 2
_LETTERS = rf"[[\p{{L}}\p{{N}}]--[{_UNSPACED}]][[\p{{L}}\p{{N}}\p{{M}}]--[{_UNSPACED}]]*"
_WORD = regex.compile(
    rf"[[{_UNSPACED}]&&[\p{{L}}\p{{N}}]]\p{{M}}*|{_LETTERS}(?:'{_LETTERS})*{_SUFFIX}", regex.V1
)
UNSPACED = regex.compile(f"[{_UNSPACED}]")

_PLAIN = str.maketrans(
    dict.fromkeys("’‘ʼʹʺʻʾʿ′´`", "'")
    | {"♯": "#"}
    # Soft hyphen, joiners, direction marks, tatweel, ligature ties, MARC's non-filing marks.
    | dict.fromkeys("\xad\u200c\u200d\u200e\u200f\u0640\u0361\ufe20\ufe21\ufe22\ufe23\x98\x9c")
)
# Marks that readers leave out. Those of Indic scripts and of kana change the letter, and stay.
_OPTIONAL_MARKS = re.compile("[\u0300-\u036f\u0591-\u05c7\u064b-\u065f\u0670']")
_SPECIAL_LATIN = regex.compile(r"[\p{Latin}--\p{ASCII}]|[\d--\p{ASCII}]", regex.V1)
_LONGEST_CACHED = 40
"""Or queries of junk could fill a server's memory."""


def tokenize(text: str) -> list[str]:
    """The words of a text in lower case, with their accents and inner apostrophes."""
    if text.isascii():
        if "'" in text or "+" in text or "#" in text:
            return _ASCII_WORD.findall(text.lower())
        return text.encode().translate(_ASCII_PLAIN).decode().split()  # twice as fast
    return _WORD.findall(unicodedata.normalize("NFKC", text.translate(_PLAIN)).lower())


def fold(word: str) -> str:
    """A word as it is typed on a plain keyboard: łódź is lodz, straße is strasse."""
    if word.isascii():
        return word.replace("'", "")
    return (_folded if len(word) <= _LONGEST_CACHED else _folded.__wrapped__)(word)


@lru_cache(maxsize=1 << 17)
def _folded(word: str) -> str:
    bare = _OPTIONAL_MARKS.sub("", unicodedata.normalize("NFD", word.casefold()))
    latin = _SPECIAL_LATIN.sub(lambda match: anyascii(match[0]).lower(), bare)
    return unicodedata.normalize("NFC", latin)


def folded_tokens(text: str) -> list[str]:
    if text.isascii():
        return tokenize(text.replace("'", ""))
    return [fold(word) for word in tokenize(text)]


def normalize(text: str) -> str:
    """A text without case, accents and punctuation, for comparing and filing."""
    return " ".join(folded_tokens(text))

"""Decodes ISO 5426, UNIMARC's extended Latin set, in which a diacritic precedes its letter."""

import re
import unicodedata

_DIACRITICS = {
    **dict(zip(range(0xC0, 0xC8), "\u0309\u0300\u0301\u0302\u0303\u0304\u0306\u0307", strict=True)),
    **dict(zip(range(0xC8, 0xD0), "\u0308\u0308\u030a\u0315\u0313\u030b\u031b\u030c", strict=True)),
    **dict(zip(range(0xD0, 0xD8), "\u0327\u031c\u0326\u0328\u0325\u032e\u0323\u0324", strict=True)),
    **dict(zip(range(0xD8, 0xDC), "\u0332\u0333\u0329\u032d", strict=True)),
    0xDD: "\u0360",
}
# Rows A to F of the code table, with a blank where there is no character.
_ROWS = {
    0xA0: " ¡„£$¥†§′‘“«♭©℗®",
    0xB0: "ʻʼ‚   ‡·″’”»♯ʹʺ¿",
    0xE0: " ÆĐ   Ĳ ŁØŒ Þ   ",
    0xF0: " æđð ıĳ łøœßþ   ",
}
_CHARACTERS = {
    **{start + at: c for start, row in _ROWS.items() for at, c in enumerate(row) if c != " "},
    **_DIACRITICS,
    # The start and end of non-filing words, such as an initial article.
    **dict.fromkeys((0x88, 0x98), "\x98"),
    **dict.fromkeys((0x89, 0x9C), "\x9c"),
}
_DIACRITICS_THEN_LETTER = re.compile("([\u0300-\u036f]+)([^\x1d-\x1f\u0300-\u036f])")
# Signs of misreading: a loose diacritic, one on an unlikely letter, a capital within a word.
_IMPLAUSIBLE = re.compile("[\u0300-\u036f]|[ẗḧẅẍ]|(?<=[a-z])[ÆĐĲŁØŒÞ]|(?<![^\\W\\d])[ÆĐĲŁØŒÞ]\\b")
# Misread as Latin-1, the diacritics become capitals: "misÂerables", "ÂEtudes", "Áa".
_IMPLAUSIBLE_LATIN1 = re.compile(rb"(?<![\x1f$])[a-z][\xc0-\xdd]|[\xc0-\xdd][A-Z][a-z]|\W\xc1a\b")
# UNIMARC 100 $a: a date, the type of date, 17 more positions, then character sets (03 is ISO 5426).
_DECLARATION = re.compile(rb"a\W{0,4}\d{8}[a-lu][^\x1e\x1f<]{17}(?:01)?03")


def decode(data: bytes) -> str:
    """Decode ISO 5426. Bytes that it lacks are read as Latin-1, so that nothing is dropped."""
    text = data.decode("latin-1").translate(_CHARACTERS)
    return unicodedata.normalize("NFC", _DIACRITICS_THEN_LETTER.sub(r"\2\1", text))


def is_declared(data: bytes) -> bool:
    """Return whether a record, in any file format, has a UNIMARC field 100 that names ISO 5426."""
    return _DECLARATION.search(data) is not None


def fits(data: bytes, *, declared: bool) -> bool:
    """Return whether the bytes read better as ISO 5426 than Latin-1. ``declared`` breaks a tie."""
    unassigned = sum(byte > 0x7F and byte not in _CHARACTERS for byte in data)
    anomalies = unassigned + len(_IMPLAUSIBLE.findall(decode(data)))
    return anomalies < len(_IMPLAUSIBLE_LATIN1.findall(data)) + declared

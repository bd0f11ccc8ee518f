"""The encoding of a UNIMARC record. Field 100 declares it, and is often wrong."""

import re

from graphsearch.analysis.encodings import decoding, iso5426
from graphsearch.analysis.encodings.decoding import ISO5426

_DECLARATION = re.compile(rb"\x1fa[\d |-]{8}[^\x1e\x1f]{18}(\d\d)(..)")
# 79, 89 and 99 are RUSMARC's.
_SETS = {b"03": ISO5426, b"50": decoding.UTF8, b"79": "CP866", b"89": decoding.CYRILLIC,
         b"99": "KOI8-R"}  # fmt: skip
_NONFILING_MARKS = str.maketrans("ˆ‰", "\x98\x9c")


def decode(body: bytes, problems: list[str]) -> str:
    """The text of a record's fields."""
    if body.isascii():
        return body.decode()
    found = _DECLARATION.search(body)
    declared = (_SETS.get(found[1]) or _SETS.get(found[2])) if found else None
    encoding = _encoding(body, declared)
    if declared and encoding != declared:
        problems.append(f"field 100 says {declared}; read as {encoding}")
    elif encoding != declared and encoding != decoding.UTF8:
        problems.append(decoding.describe_guess(encoding))
    text = decoding.decode(body, encoding)
    if encoding == decoding.UTF8 and text.encode() != body:
        problems.append(decoding.describe_guess(encoding))
    if encoding == decoding.WESTERN:
        return re.sub(
            "ˆ[^\x1f]{0,80}?‰", lambda marked: marked[0].translate(_NONFILING_MARKS), text
        )
    return text


def _encoding(body: bytes, declared: str | None) -> str:
    guessed = decoding.guess_encoding(body, claims_marc8=False)
    if guessed == decoding.UTF8:
        return guessed
    if declared not in (None, ISO5426, decoding.UTF8):
        return declared
    if guessed == decoding.CYRILLIC:
        return guessed
    return ISO5426 if iso5426.fits(body, declared=declared == ISO5426) else decoding.WESTERN

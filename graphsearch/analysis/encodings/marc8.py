"""MARC-8, by pymarc's converter, which is given only the escape sequences that it reads well."""

import re

from pymarc.marc8 import MARC8ToUnicode

_DELIMITERS = re.compile(rb"(\x1e|\x1f.)", re.DOTALL)
_ESCAPE = re.compile(rb"(?:\$?([)-])|\$?[(,]|\$|(?=[bgps]))!?([0-~])")
_LATIN, _EAST_ASIAN = b"B", b"1"


def decode(data: bytes) -> str:
    """Every subfield begins in Latin."""
    return "".join(
        piece.decode("latin-1") if piece[:1] in (b"\x1e", b"\x1f") else _subfield(piece)
        for piece in _DELIMITERS.split(data)
    )


def _subfield(data: bytes) -> str:
    converter = MARC8ToUnicode(quiet=True)
    return str(converter.translate(_plainly_escaped(data)))  # type: ignore[no-untyped-call]


def _plainly_escaped(data: bytes) -> bytes:
    """With each escape in its three-byte form, without broken ones, and with no half characters.

    pymarc would take the next escape for the rest of such a character, or write to standard error.
    """
    first, *runs = data.split(b"\x1b")
    pieces, g0 = [first], _LATIN
    for run in runs:
        if escape := _ESCAPE.match(run):
            is_g1, final = escape[1], _LATIN if escape[0] == b"s" else escape[2]
            g0 = g0 if is_g1 else final
            pieces.append((b"\x1b)" if is_g1 else b"\x1b(") + final)
            run = run[escape.end() :]
        pieces.append(run + b" " * (-len(run) % 3) if g0 == _EAST_ASIAN else run)
    return b"".join(pieces)

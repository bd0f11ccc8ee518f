"""A query's text as SPARQL's tokens. A character that belongs to none is an error."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from graphsearch.errors import RequestError

# The grammar's PN_CHARS_BASE, and what may follow it in a variable and in a name.
_LETTER = (
    r"A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d"
    r"\u2070-\u218f\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_IN_VARIABLE = rf"{_LETTER}_0-9\u00b7\u0300-\u036f\u203f\u2040"
_IN_NAME = rf"{_IN_VARIABLE}\-"
_NAME_TAIL = rf"(?:\.*+[{_IN_NAME}])*+"
_LOCAL_ESCAPE = r"%[0-9A-Fa-f]{2}|\\[_~.\-!$&'()*+,;=/?#@%]"
_LOCAL = rf"(?:[{_LETTER}_0-9:]|{_LOCAL_ESCAPE})(?:\.*+(?:[{_IN_NAME}:]|{_LOCAL_ESCAPE}))*+"
_CODE_POINT = r"\\u[0-9A-Fa-f]{4}|\\U[0-9A-Fa-f]{8}"
_ESCAPE = rf"""\\[tbnrf"'\\]|{_CODE_POINT}"""
_STRINGS = [
    rf"{q * 3}(?:{q}{{0,2}}(?:[^{q}\\]|{_ESCAPE}))*+{q * 3}"
    rf"|(?!{q * 3}){q}(?:[^{q}\\\n\r]|{_ESCAPE})*+{q}"
    for q in "\"'"
]
# The repeats are possessive, and a word spans what a prefix would, so the time is linear.
_KINDS = {
    "space": r"[ \t\r\n]+",
    "comment": r"#[^\r\n]*",
    "string": "|".join(_STRINGS),
    "iri": rf"<(?:[^<>\"{{}}|^`\\\x00-\x20]|{_CODE_POINT})*+>",
    "variable": rf"[?$][{_LETTER}_0-9][{_IN_VARIABLE}]*",
    "blank": rf"_:[{_LETTER}_0-9]{_NAME_TAIL}",
    "prefixed": rf"(?:[{_LETTER}]{_NAME_TAIL})?:(?:{_LOCAL})?",
    "word": rf"[{_LETTER}]{_NAME_TAIL}",
    "language": r"@[A-Za-z][A-Za-z0-9-]*",
    "number": r"[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?",
    "mark": r"<<|>>|\^\^|[{}()\[\].,;*/|^?+\-!=<>&~]",
}
_ANY_ESCAPE = re.compile(rf"{_CODE_POINT}|\\.")
_CONTROLS = {"t": "\t", "b": "\b", "n": "\n", "r": "\r", "f": "\f"}


class Token(NamedTuple):
    kind: str
    text: str

    @property
    def keyword(self) -> str:
        return self.text.upper() if self.kind == "word" else ""

    @property
    def is_layout(self) -> bool:
        return self.kind in ("space", "comment")

    @property
    def content(self) -> str:
        """What a string or an IRI says, without its delimiters and escapes."""
        width = 3 if self.text.startswith(('"""', "'''")) else 1
        return unescaped(self.text[width:-width])


def tokenize(query: str) -> Iterator[Token]:
    """Tokens whose texts, joined, are the query."""
    pattern, position = _token_pattern(), 0
    while position < len(query):
        if not (match := pattern.match(query, position)):
            raise _unreadable(query, position)
        yield Token(str(match.lastgroup), match[0])
        position = match.end()


@cache
def _token_pattern() -> re.Pattern[str]:
    """Compiled late: with its ranges of Unicode that takes longer than a search."""
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))


def unescaped(text: str) -> str:
    return _ANY_ESCAPE.sub(lambda escape: _character(escape[0]), text)


def _character(escape: str) -> str:
    if len(escape) == 2:
        return _CONTROLS.get(escape[1], escape[1])
    code = int(escape[2:], 16)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise not_a_query(f"{escape} is not a character")
    return chr(code)


def not_a_query(cause: str) -> RequestError:
    return RequestError(f"this is not a SPARQL query: {cause}")


def _unreadable(query: str, position: int) -> RequestError:
    line, column = query.count("\n", 0, position) + 1, position - query.rfind("\n", 0, position)
    character = query[position]
    if character in "\"'":
        cause = "a string is not closed, or has a bad escape"
    elif character == "\\":
        cause = "an escape such as \\u0041 may stand only in a string or an IRI"
    else:
        cause = f"unexpected {character!r}"
    return not_a_query(f"error at {line}:{column}: {cause}")

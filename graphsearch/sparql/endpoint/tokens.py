"""The tokenizer for SPARQL queries. A character that belongs to no token is an error."""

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

_OPERAND_KINDS = ("variable", "number", "string", "language", "iri", "prefixed")
_OPERAND_ENDS = (")", "}", ">>", "true", "false")
OPENING, CLOSING = ("(", "[", "{", "<<"), (")", "]", "}", ">>")


class Token(NamedTuple):
    """A piece of a query's text, with its kind: ``iri``, ``variable``, ``comment`` and so on."""

    kind: str
    text: str

    @property
    def keyword(self) -> str:
        """The text in upper case if this is a bare word, or else an empty string."""
        return self.text.upper() if self.kind == "word" else ""

    @property
    def is_layout(self) -> bool:
        """Whether this is white space or a comment."""
        return self.kind in ("space", "comment")

    @property
    def content(self) -> str:
        """The value of a string or an IRI, without its delimiters and escapes."""
        width = 3 if self.text.startswith(('"""', "'''")) else 1
        return unescape(self.text[width:-width])


def tokenize(query: str) -> Iterator[Token]:
    """Yield tokens whose texts, joined, are the query."""
    pattern, position, context = _token_pattern(), 0, _Context()
    while position < len(query):
        if not (match := pattern.match(query, position)):
            raise _token_error(query, position)
        token = Token(str(match.lastgroup), match[0])
        if token.text.startswith("<") and context.expects_operator:
            token = Token("mark", "<")
        context.advance(token)
        position += len(token.text)
        yield token


class _Context:
    """Follows enough grammar to tell that ``FILTER(0<?a&&?a>0)`` has no IRI ``<?a&&?a>``."""

    def __init__(self) -> None:
        self.expects_operator = False
        # Each open bracket, and whether parentheses directly within it enclose an expression.
        self._brackets = [("", True)]
        self._last_keywords = ("", "")

    def advance(self, token: Token) -> None:
        if token.is_layout:
            return
        if token.keyword == "SELECT":
            self._brackets[-1] = (self._brackets[-1][0], True)
        elif token.text in OPENING:
            # A function's name may stand between FILTER and the parenthesis.
            follows_keyword = "FILTER" in self._last_keywords or self._last_keywords[1] == "BIND"
            is_expression = token.text == "(" and (self._brackets[-1][1] or follows_keyword)
            self._brackets.append((token.text, is_expression))
        elif token.text in CLOSING and len(self._brackets) > 1:
            self._brackets.pop()
        self._last_keywords = (self._last_keywords[1], token.keyword)
        ends_operand = token.kind in _OPERAND_KINDS or token.text.lower() in _OPERAND_ENDS
        self.expects_operator = ends_operand and self._brackets[-1] == ("(", True)


@cache
def _token_pattern() -> re.Pattern[str]:
    """Compile on first use, because the Unicode ranges make that slower than a search."""
    return re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))


def unescape(text: str) -> str:
    """Replace the backslash escapes in a string, an IRI or a local name."""
    return _ANY_ESCAPE.sub(lambda escape: _character(escape[0]), text)


def _character(escape: str) -> str:
    if len(escape) == 2:
        return _CONTROLS.get(escape[1], escape[1])
    code = int(escape[2:], 16)
    if code > 0x10FFFF or 0xD800 <= code <= 0xDFFF:
        raise not_a_query(f"{escape} is not a character")
    return chr(code)


def not_a_query(cause: str) -> RequestError:
    """Return the error for text that is not valid SPARQL."""
    return RequestError(f"this is not a SPARQL query: {cause}")


def _token_error(query: str, position: int) -> RequestError:
    line, column = query.count("\n", 0, position) + 1, position - query.rfind("\n", 0, position)
    character = query[position]
    if character in "\"'":
        cause = "a string is not closed, or has a bad escape"
    elif character == "\\":
        cause = "an escape such as \\u0041 may stand only in a string or an IRI"
    else:
        cause = f"unexpected {character!r}"
    return not_a_query(f"error at {line}:{column}: {cause}")

"""Turning bytes into text, whatever a file claims about its encoding."""

import codecs
import io
import re
import unicodedata
from contextlib import suppress

from pymarc.marc8_mapping import CODESETS

from graphsearch.analysis.encodings import iso5426, marc8

UTF8, MARC8, WESTERN, CYRILLIC = "UTF-8", "MARC-8", "Windows-1252", "Windows-1251"
ISO5426 = "ISO 5426"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_MARC8_ESCAPE = re.compile(rb"\x1b[($,)\-bgps]")
_MARC8_SPECIAL = re.compile(rb"([\xe0-\xfe]+)(.?)|[\x80-\xdf\xff]", re.DOTALL)
_ANSEL = CODESETS[0x45]
UNDECODED = re.compile("[\udc80-\udcff]")
# Python has these codecs, but no editor saves in them, and they can spell half a character.
_NOT_CHARSETS = ("utf-7", "unicode-escape", "raw-unicode-escape")


def guess_encoding(data: bytes, *, claims_marc8: bool) -> str:
    """The encoding of a record. Its own claim only decides where the bytes leave doubt."""
    try:
        data.decode()
    except UnicodeDecodeError:
        pass
    else:
        return MARC8 if data.isascii() and _MARC8_ESCAPE.search(data) else UTF8
    stray = len(UNDECODED.findall(data.decode(errors="surrogateescape")))
    if len(_UTF8_SEQUENCE.findall(data)) >= stray:
        return UTF8  # with damage, such as a letter cut in half at the end of a field
    if _MARC8_ESCAPE.search(data):
        return MARC8
    if 2 * sum(map(len, re.findall(rb"[\xc0-\xff]{4,}", data))) > stray:
        return CYRILLIC
    if iso5426.is_declared(data):
        return ISO5426 if iso5426.fits(data, declared=True) else WESTERN
    specials = list(_MARC8_SPECIAL.finditer(data))
    # In Latin-1, é before a letter also reads as that letter with a caron.
    likely = sum(_is_marc8(s) and (claims_marc8 or s[1] != b"\xe9") for s in specials)
    return MARC8 if likely > (0.6 if claims_marc8 else 0.75) * len(specials) else WESTERN


def _is_marc8(special: re.Match[bytes]) -> bool:
    """Whether this is a MARC-8 letter, or diacritics that some language puts on the next one."""
    marks, base = special[1], special[2]
    if not marks:
        return special[0][0] in _ANSEL
    if any(mark not in _ANSEL for mark in marks) or not (base.isalpha() or base > b"\xa0"):
        return False
    if marks[0] in b"\xeb\xec\xfa\xfb" or base > b"\xa0":  # the halves of a tie never compose
        return True
    return len(unicodedata.normalize("NFC", base.decode() + chr(_ANSEL[marks[-1]][0]))) == 1


def decode(data: bytes, encoding: str) -> str:
    """Bytes that the encoding lacks are read as Windows-1252, so nothing is dropped."""
    if encoding == MARC8:
        return resolve_references(marc8.decode(data))
    if encoding == ISO5426:
        return iso5426.decode(data)
    return _western_for_undecoded(data.decode(encoding, "surrogateescape"))


def resolve_references(text: str) -> str:
    """Characters that MARC-8 lacks are written as references."""
    return re.sub("&#x([0-9A-Fa-f]{4,6});", lambda m: character(int(m[1], 16)) or m[0], text)


def character(code: int) -> str:
    """Empty unless the code is that of a character which text may hold."""
    is_text = code <= 0x10FFFF and unicodedata.category(chr(code)) not in ("Cs", "Cc")
    return chr(code) if is_text else ""


def _western_for_undecoded(text: str) -> str:
    def western(match: re.Match[str]) -> str:
        byte = bytes([ord(match[0]) - 0xDC00])
        return byte.decode("cp1252", "ignore") or byte.decode("latin-1")

    return UNDECODED.sub(western, text)


def _text_encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[:64].count(0) > 12:
        return "utf-16-le" if head[1:64:2].count(0) > head[:64:2].count(0) else "utf-16-be"
    declared = _DECLARATION.match(head)
    # An editor that saves as UTF-8 leaves the declaration as it was.
    if declared and (head.isascii() or "\ufffd" in head[:-3].decode(errors="replace")):
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(declared[1].decode()).name
            if name not in _NOT_CHARSETS and b"<?xml".decode(name, "replace") == "<?xml":
                return "cp1252" if name == "iso8859-1" else name
    return "utf-8"


def decode_head(head: bytes) -> str:
    return head.decode(_text_encoding(head), "replace")


class TextSource(io.TextIOWrapper):
    """A text file by its byte-order mark or declaration, else as UTF-8, with any line ending.

    Bytes that do not decode are passed on as surrogates, for ``mend`` to settle record by record.
    """

    def __init__(self, stream: io.BufferedIOBase, head: bytes) -> None:
        encoding = _text_encoding(head)
        errors = "replace" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
        super().__init__(stream, encoding, errors)  # type: ignore[arg-type]


def mend(text: str, problems: list[str]) -> str:
    """Decode what ``TextSource`` could not, and say so."""
    if not UNDECODED.search(text):
        return text
    data = text.encode(errors="surrogateescape")
    encoding = guess_encoding(data, claims_marc8=False)
    problems.append(describe_guess(encoding))
    if encoding == MARC8:  # which has no line breaks
        return "\n".join(decode(line, MARC8) for line in data.split(b"\n"))
    return decode(data, encoding)


def describe_guess(encoding: str) -> str:
    if encoding == UTF8:
        return "some bytes are not UTF-8; read them as Windows-1252"
    return f"the text is not UTF-8; read as {encoding}"

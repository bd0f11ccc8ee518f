"""Decodes files and records, judging their encoding by the bytes, as declarations often lie."""

import codecs
import io
import re
import unicodedata
from contextlib import suppress

from pymarc.marc8 import MARC8ToUnicode
from pymarc.marc8_mapping import CODESETS

from graphsearch.analysis.encodings import iso5426

UTF8, MARC8, WESTERN, CYRILLIC = "UTF-8", "MARC-8", "Windows-1252", "Windows-1251"
ISO5426 = "ISO 5426"

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_UTF8_SEQUENCE = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}")
_MARC8_ESCAPE = re.compile(rb"\x1b[($,)\-bgps]")
_MARC8_NON_ASCII = re.compile(rb"([\xe0-\xfe]+)(.?)|[\x80-\xdf\xff]", re.DOTALL)
# Common in MARC-8, and hardly ever words in Windows-1252, which shows them as in the comments.
_ONLY_MARC8 = re.compile(
    rb"\xe2[aeiou]|\xe8[aou]|\xe5[iu]|\xf0c"  # acute, diaeresis, macron, cedilla: âe èu åi ðc
    rb"|\xf2[dhmnrstz]"  # dot below: òh
    rb"|\xf6[A-Za-z](?=\xf6[Hh])|(?<=\xf6[A-Za-z])\xf6[Hh]"  # an underscored digraph: ököh
    rb"|(?<![A-Za-z\xc0-\xff])[\xe0-\xfe][A-Z][a-z]"  # any accent on an initial capital: âEm
)
_ONLY_WESTERN = re.compile(rb"\xe7(?:\xe3o|\xf5e)")  # ção and çõe: as MARC-8, impossible accents
ANSEL = CODESETS[0x45]  # MARC-8's extended Latin set: byte -> (code point, is it a diacritic)
UNDECODED = re.compile("[\udc80-\udcff]")  # what "surrogateescape" makes of an invalid byte
# Python has these codecs, but no editor saves in them, and they can produce lone surrogates.
_NOT_CHARSETS = ("utf-7", "unicode-escape", "raw-unicode-escape")
_MARC_DELIMITERS = re.compile(rb"(\x1e|\x1f.)", re.DOTALL)
_ESCAPE_SEQUENCE = re.compile(rb"(?:\$?([)-])|\$?[(,]|\$|(?=[bgps]))!?([0-~])")
_LATIN, _EAST_ASIAN = b"B", b"1"  # the last byte of the escapes that select these MARC-8 sets


def guess_encoding(data: bytes, *, claims_marc8: bool) -> str:
    """Guess the encoding of one record. What its leader claims decides only doubtful cases."""
    with suppress(UnicodeDecodeError):
        data.decode()
        return MARC8 if data.isascii() and _MARC8_ESCAPE.search(data) else UTF8
    invalid_bytes = len(UNDECODED.findall(data.decode(errors="surrogateescape")))
    if len(_UTF8_SEQUENCE.findall(data)) >= invalid_bytes:
        return UTF8  # with damage, such as a letter cut in half at the end of a field
    if _MARC8_ESCAPE.search(data):
        return MARC8
    if 2 * sum(map(len, re.findall(rb"[\xc0-\xff]{4,}", data))) > invalid_bytes:
        return CYRILLIC  # most of the non-ASCII bytes form whole words
    if iso5426.is_declared(data):
        return ISO5426 if iso5426.fits(data, declared=True) else WESTERN
    if _ONLY_WESTERN.search(data):
        return WESTERN
    specials = list(_MARC8_NON_ASCII.finditer(data))
    # In Latin-1, é before a letter also reads as that letter with a caron.
    plausible = sum(_is_marc8(s) and (claims_marc8 or s[1] != b"\xe9") for s in specials)
    if plausible > (0.6 if claims_marc8 else 0.75) * len(specials):
        return MARC8
    # Sequences that only MARC-8 explains outweigh a few accents that are rare or misplaced.
    allowance = len(_ONLY_MARC8.findall(data)) * (3 if claims_marc8 else 1)
    is_ansel = all(byte in ANSEL for byte in data if byte > 0x7F)
    return MARC8 if is_ansel and allowance >= len(specials) - plausible else WESTERN


def _is_marc8(special: re.Match[bytes]) -> bool:
    """Return whether a match is a MARC-8 letter, or diacritics that suit the letter after them."""
    marks, base = special[1], special[2]
    if not marks:
        return special[0][0] in ANSEL
    if any(mark not in ANSEL for mark in marks) or not (base.isalpha() or base > b"\xa0"):
        return False
    if marks[0] in b"\xeb\xec\xfa\xfb" or base > b"\xa0":  # the halves of a tie never compose
        return True
    return len(unicodedata.normalize("NFC", base.decode() + chr(ANSEL[marks[-1]][0]))) == 1


def decode(data: bytes, encoding: str) -> str:
    """Decode bytes. Any that the encoding lacks are read as Windows-1252, so none is dropped."""
    if encoding == MARC8:
        return resolve_references(_decode_marc8(data))
    if encoding == ISO5426:
        return iso5426.decode(data)
    return UNDECODED.sub(_as_western, data.decode(encoding, "surrogateescape"))


def _as_western(undecoded: re.Match[str]) -> str:
    byte = bytes([ord(undecoded[0]) - 0xDC00])
    return byte.decode("cp1252", "ignore") or byte.decode("latin-1")


def resolve_references(text: str) -> str:
    """Replace references such as ``&#x0416;``, by which MARC-8 writes characters that it lacks."""
    return re.sub("&#x([0-9A-Fa-f]{4,6});", lambda m: character(int(m[1], 16)) or m[0], text)


def character(code: int) -> str:
    """Return the character of a code point, or "" for a surrogate, a control or an invalid one."""
    is_text = code <= 0x10FFFF and unicodedata.category(chr(code)) not in ("Cs", "Cc")
    return chr(code) if is_text else ""


def _file_encoding(head: bytes) -> str:
    """Choose a codec by the byte-order mark, the zero bytes of UTF-16, or the XML declaration."""
    for bom, encoding in _BOMS:
        if head.startswith(bom):
            return encoding
    if head[:64].count(0) > 12:  # UTF-16 has a zero byte in each ASCII character
        return "utf-16-le" if head[1:64:2].count(0) > head[:64:2].count(0) else "utf-16-be"
    declared = _XML_DECLARATION.match(head)
    # An editor that saves as UTF-8 leaves the declaration as it was.
    if declared and (head.isascii() or "\ufffd" in head[:-3].decode(errors="replace")):
        with suppress(LookupError, UnicodeError):
            name = codecs.lookup(declared[1].decode()).name
            if name not in _NOT_CHARSETS and b"<?xml".decode(name, "replace") == "<?xml":
                return "cp1252" if name == "iso8859-1" else name
    return "utf-8"


def decode_head(head: bytes) -> str:
    """Decode the first bytes of a file well enough to recognize its format."""
    return head.decode(_file_encoding(head), "replace")


class TextSource(io.TextIOWrapper):
    """A text stream decoded by its byte-order mark or XML declaration, or else as UTF-8.

    ``head`` is a copy of the stream's first bytes. Any line ending is accepted. Invalid bytes pass
    through as surrogate escapes, so that ``decode_escaped`` can decode them record by record.
    """

    def __init__(self, stream: io.BufferedIOBase, head: bytes) -> None:
        encoding = _file_encoding(head)
        errors = "replace" if encoding.startswith(("utf-16", "utf-32")) else "surrogateescape"
        super().__init__(stream, encoding, errors)  # type: ignore[arg-type]


def decode_escaped(text: str, problems: list[str]) -> str:
    """Decode the bytes that ``TextSource`` could not, and add a warning to ``problems``."""
    if not UNDECODED.search(text):
        return text
    data = text.encode(errors="surrogateescape")
    encoding = guess_encoding(data, claims_marc8=False)
    problems.append(guess_warning(encoding))
    if encoding == MARC8:  # which has no line breaks
        return "\n".join(decode(line, MARC8) for line in data.split(b"\n"))
    return decode(data, encoding)


def guess_warning(encoding: str) -> str:
    """Return the warning for text that is not valid UTF-8 and was read in this encoding."""
    if encoding == UTF8:
        return "some bytes are not UTF-8; read them as Windows-1252"
    return f"the text is not UTF-8; read as {encoding}"


def _decode_marc8(data: bytes) -> str:
    """Decode MARC-8 with pymarc. Every subfield starts again in the Latin character set."""
    return "".join(
        part.decode("latin-1") if part[:1] in (b"\x1e", b"\x1f") else _decode_subfield(part)
        for part in _MARC_DELIMITERS.split(data)
    )


def _decode_subfield(data: bytes) -> str:
    converter = MARC8ToUnicode(quiet=True)
    return str(converter.translate(_normalize_escapes(data)))  # type: ignore[no-untyped-call]


def _normalize_escapes(data: bytes) -> bytes:
    """Write each escape in its three-byte form, drop broken ones, and pad truncated characters.

    pymarc would take the next escape for the rest of such a character, or write to standard error.
    """
    first, *runs = data.split(b"\x1b")
    parts, g0 = [first], _LATIN  # G0 is the character set in force for bytes below 0x80, G1 above
    for run in runs:
        if escape := _ESCAPE_SEQUENCE.match(run):
            is_g1, final = escape[1], _LATIN if escape[0] == b"s" else escape[2]
            g0 = g0 if is_g1 else final
            parts.append((b"\x1b)" if is_g1 else b"\x1b(") + final)
            run = run[escape.end() :]
        parts.append(run + b" " * (-len(run) % 3) if g0 == _EAST_ASIAN else run)
    return b"".join(parts)

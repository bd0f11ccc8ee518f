"""The names in braces that mnemonic MARC writes for characters: ``{Lstrok}{acute}od{acute}z``."""

import re
import unicodedata
from html.entities import html5

from pymarc.marc8_mapping import CODESETS

from graphsearch.analysis.encodings import decoding

# MARCMaker's names for the characters of MARC-8, in runs from a first code. A dash is a gap.
_RUNS = {
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn "
    "mlrhring - mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth - "
    "ohorn uhorn - - deg scriptl phono copy sharp iquest iexcl szlig euro",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac "
    "candra cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil "
    "- - commaa",
}
_CODES = {
    name: code
    for first, names in _RUNS.items()
    for code, name in enumerate(names.split(), first)
    if name != "-"
} | {
    "alif": 0xAE,
    "ayn": 0xB0,
    "diaer": 0xE8,
    "hookl": 0xF7,
    "hookr": 0xF1,
    "mlprime": 0xA7,
    "mlPrime": 0xB7,
}
_ANSEL = CODESETS[0x45]
_NAME = r"\{(\w{2,16}|U\+[0-9A-Fa-f]{4,6})\}"
_NAME_OR_CHARACTER = re.compile(f"{_NAME}|.", re.DOTALL)
_ESCAPES = ("{esc}", "{1B}", "\x1b")


def resolve(text: str) -> str:
    """The text of a subfield in Unicode. A name that is not known stays as it is."""
    if any(escape in text for escape in _ESCAPES) and text.isascii():
        return decoding.decode(re.sub(_NAME, _as_marc8, text).encode("latin-1"), decoding.MARC8)
    if "{" not in text:
        return text
    resolved, marks = [], ""
    for token in _NAME_OR_CHARACTER.finditer(text):
        code = _code(token[1]) if token[1] else None
        if code in _ANSEL and _ANSEL[code][1]:
            marks += chr(_ANSEL[code][0])  # MARC-8 puts diacritics before their letter
            continue
        resolved += [chr(_ANSEL[code][0]) if code in _ANSEL else _character(token), marks]
        marks = ""
    return unicodedata.normalize("NFC", "".join(resolved) + marks)


def _code(name: str) -> int | None:
    return int(name, 16) if re.fullmatch("[0-9A-F]{2}", name) else _CODES.get(name)


def _character(token: re.Match[str]) -> str:
    """The other names, such as eacute and dollar, come from the same ISO sets as HTML's."""
    name = token[1] or ""
    if name.startswith("U+"):
        return decoding.character(int(name[2:], 16)) or token[0]
    return html5.get(name + ";", token[0])


def _as_marc8(token: re.Match[str]) -> str:
    code = 0x1B if token[1] == "esc" else _code(token[1])
    if code is not None and code >= 0x1B and code not in (0x1D, 0x1E, 0x1F):
        return chr(code)
    return "".join(c if c.isascii() else f"&#x{ord(c):04X};" for c in _character(token))

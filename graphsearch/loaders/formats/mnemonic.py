"""Reads mnemonic MARC (.mrk), as MarcEdit and MARCBreaker write it: ``=245  10$aTitle``."""

import re
import unicodedata
from collections.abc import Iterator
from html.entities import html5

from graphsearch.analysis.encodings import decoding
from graphsearch.analysis.encodings.decoding import ANSEL, TextSource
from graphsearch.loaders.formats.lines import Block, read_blocks
from graphsearch.loaders.record import SUBFIELD, ParsedRecord, Record, is_control_tag

_FIELD = re.compile(r"\s*=([0-9A-Za-z]{3})(?:[ \xa0]{1,2}|\t|$)(.*)")
_DAMAGED = re.compile(r"=\w|\d{3}  ..\$")  # a broken field, not the rest of a wrapped line
# Cataloguing clients show other delimiters than the dollar sign, and people paste from them.
_OTHER_DELIMITER = re.compile(r"[^$]{0,3}?([‡ǂ]|\|(?=[A-Za-z68]))")
_LEADER_TAGS = ("LDR", "000")
_BLANK_INDICATORS = str.maketrans("\\#_\xa0", "    ")
# MARCMaker's names for MARC-8 characters, in runs of consecutive codes. A dash is an unused code.
_NAME_RUNS = {
    0x8D: "joiner nonjoin",
    0xA1: "Lstrok Ostrok Dstrok THORN AElig OElig softsign middot flat reg plusmn Ohorn Uhorn "
    "mlrhring - mllhring lstrok ostrok dstrok thorn aelig oelig hardsign inodot pound eth - "
    "ohorn uhorn - - deg scriptl phono copy sharp iquest iexcl szlig euro",
    0xE0: "hooka grave acute circ tilde macr breve dot uml caron ring llig rlig rcommaa dblac "
    "candra cedil ogon dotb dbldotb ringb dblunder under commab rcedil breveb ldbltil rdbltil "
    "- - commaa",
}
_MARC8_CODES = {
    name: code
    for first, names in _NAME_RUNS.items()
    for code, name in enumerate(names.split(), first)
    if name != "-"
}
_MARC8_CODES |= {"alif": 0xAE, "ayn": 0xB0, "diaer": 0xE8, "hookl": 0xF7, "hookr": 0xF1}
_MARC8_CODES |= {"mlprime": 0xA7, "mlPrime": 0xB7}
_NAME = r"\{(\w{2,16}|U\+[0-9A-Fa-f]{4,6})\}"
_NAME_OR_CHARACTER = re.compile(f"{_NAME}|.", re.DOTALL)
_ESCAPES = ("{esc}", "{1B}", "\x1b")


def recognizes(beginning: str) -> bool:
    """Return whether a file that begins with this text is mnemonic MARC."""
    return re.search(r"^[ \t]*=(?:LDR|00\d|245)\s", beginning[:2000], re.M | re.I) is not None


def read(source: TextSource) -> Iterator[ParsedRecord]:
    """Yield the records of a mnemonic MARC file."""
    for number, block in enumerate(read_blocks(source, _parse_line, _starts_record, _DAMAGED), 1):
        yield block.parse(number, _build_record)


def _parse_line(line: str) -> tuple[str, str, str] | None:
    return ("", match[1].upper(), match[2]) if (match := _FIELD.match(line)) else None


def _starts_record(tag: str, block: Block, after_blank: bool) -> bool:
    """Return whether a field starts a record. Some files have a blank line after every field."""
    if tag in _LEADER_TAGS:
        return True
    first_tag = block.lines[0][:3]
    if tag == "001" and tag in block.tags:
        return after_blank or first_tag == "001"
    return after_blank and first_tag not in _LEADER_TAGS and "245" in block.tags and tag <= "245"


def _build_record(lines: list[str]) -> Record:
    leader, fields = "", []
    for line in lines:
        tag, data = line[:3], line[3:]
        if tag in _LEADER_TAGS:
            leader = (data[:24] + data[24:].rstrip()).replace("\\", " ")
        elif is_control_tag(tag):
            fields.append(tag + _resolve_names(data.replace("\\", " ")))
        else:
            delimiter = match[1] if (match := _OTHER_DELIMITER.match(data)) else "$"
            indicators, *subfields = data.split(delimiter)
            if subfields:
                indicators = indicators.translate(_BLANK_INDICATORS).rjust(2)
            fields.append(SUBFIELD.join([tag + indicators, *map(_resolve_names, subfields)]))
    if leader[9:10] != "a":  # not Unicode, so MARC-8
        fields = list(map(decoding.resolve_references, fields))
    return Record(leader, fields)


def _resolve_names(text: str) -> str:
    """Replace names in braces: ``{Lstrok}{acute}od{acute}z`` is Łódź. Unknown names stay."""
    if any(escape in text for escape in _ESCAPES) and text.isascii():
        return decoding.decode(re.sub(_NAME, _as_marc8, text).encode("latin-1"), decoding.MARC8)
    if "{" not in text:
        return text
    resolved, marks = [], ""
    for token in _NAME_OR_CHARACTER.finditer(text):
        code = _marc8_code(token[1]) if token[1] else None
        if code in ANSEL and ANSEL[code][1]:
            marks += chr(ANSEL[code][0])  # MARC-8 puts diacritics before their letter
            continue
        resolved += [chr(ANSEL[code][0]) if code in ANSEL else _character(token), marks]
        marks = ""
    return unicodedata.normalize("NFC", "".join(resolved) + marks)


def _marc8_code(name: str) -> int | None:
    return int(name, 16) if re.fullmatch("[0-9A-F]{2}", name) else _MARC8_CODES.get(name)


def _character(token: re.Match[str]) -> str:
    """Resolve a name that MARC-8 lacks. Those such as eacute and dollar are the same as in HTML."""
    name = token[1] or ""
    if name.startswith("U+"):
        return decoding.character(int(name[2:], 16)) or token[0]
    return html5.get(name + ";", token[0])


def _as_marc8(token: re.Match[str]) -> str:
    """Return the MARC-8 byte for a name in braces, or else a reference such as ``&#x0416;``."""
    code = 0x1B if token[1] == "esc" else _marc8_code(token[1])
    if code is not None and code >= 0x1B and code not in (0x1D, 0x1E, 0x1F):
        return chr(code)
    return "".join(c if c.isascii() else f"&#x{ord(c):04X};" for c in _character(token))

"""Recognizes formats that people do try to load and we do not read, and says what to do instead.

Several would otherwise be misread: PICA XML has MARCXML's elements, and normalized PICA has the
delimiters of ISO 2709.
"""

import re
from collections.abc import Collection

from graphsearch.loaders.record import NoRecordsError

_VIA_ZOTERO = "import it into Zotero, export it from there as CSV, and load that"
_AS_TABLE = "put its list of books in a spreadsheet, and load that as a workbook or as CSV"
_AS_MARC = "export the records as MARC 21, or convert them to MARCXML with Catmandu"


def _message(name: str, advice: str) -> str:
    return f"it is {name}, which cannot be loaded; {advice}"


WORD = _message("a Word document", _AS_TABLE)
_PICA_XML = _message("PICA XML", _AS_MARC)
_MAB2 = _message("MAB2", _AS_MARC)

_PICA_TAG = r"[012]\d\d[A-Z@]"
_MAB2_LEADER = r"[\d-]{5}[a-z]M2\.0"
_PREFIX = r"(?:[\w.-]{1,40}:)?"

# These match at the first byte.
_BINARY = {
    rb".{257}ustar[\0 ]": "it is a tar archive; unpack it first",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": (
        "it is packed with neither gzip nor zip; unpack it first"
    ),
    rb"SQLite format 3\0": "it is a database, not a file of records",
    rb".{4}Standard (?:Jet|ACE) DB": _message("an Access database", "export its table as CSV"),
    rb"\s*%PDF-\d": _message("a PDF document", _AS_TABLE),
    rb"\{\\rtf\d": _message("an RTF (Word) document", _AS_TABLE),
    rb"[^\t\n]+\tLDR\t\d{5}": (
        "it is in Catmandu's Breaker form (line 1), which has lost the indicators and the bounds "
        "of fields; load the file that it was made from"
    ),
}
# These match at the start of a line.
_TEXT = {
    rf"\x1e?{_PICA_TAG}(?:/\d{{2,3}})? ?\x1f\w": _message("normalized PICA+", _AS_MARC),
    rf"{_PICA_TAG}(?:/\d{{2,3}})? [$ƒ]\w": _message("PICA plain", _AS_MARC),
    rf"(?:### |\d{{9}} LDR   L )?{_MAB2_LEADER}|\d{{9}} FMT.*\n.* LDR   L {_MAB2_LEADER}": _MAB2,
    r"TY {1,2}- +[A-Za-z]+ *\r?$": _message("RIS", _VIA_ZOTERO),
    r"@[A-Za-z]+ *[{(]\s*[^\s,={}]*\s*[,=]|@(?i:comment|preamble) *\{": (
        _message("BibTeX", _VIA_ZOTERO)
    ),
    r"%0 [A-Z].*\s+%[A-Z\d] ": _message("EndNote's tagged format", _VIA_ZOTERO),
    r"PMID- *\d": _message("MEDLINE (PubMed's format)", _VIA_ZOTERO),
    r"FN .*\s+VR 1\.0": _message("Web of Science's tagged format", _VIA_ZOTERO),
}
_COMMENT_LINES = re.compile(r"(?:[\s\ufeff\x1d]|(?:%(?!0 )|#(?!## )).*)*+")
# These match at the root element, or at the first record of an OAI-PMH or SRU response.
_XML = {
    rf"(?i:ONIXmessage)\b|(?i:product)\b[^<>]*>\s*<{_PREFIX}(?:RecordReference|a001)\b": _message(
        "ONIX", "ask the supplier for MARC 21, or convert it to MARCXML with an ONIX stylesheet"
    ),
    r"(?:datei|datensatz)\b": _message("MAB2 (MABxml)", _AS_MARC),
    r"ead[\s>]": _message(
        "an EAD finding aid", "export it as MARCXML from the archive's system, and load that"
    ),
    r"(?:PubmedArticle|MedlineCitation)(?:Set)?\b": _message("MEDLINE (PubMed XML)", _VIA_ZOTERO),
    r"(?:xml>\s*<)?records>\s*<record>\s*<(?:database|source-app|rec-number|ref-type)\b": _message(
        "EndNote XML", _VIA_ZOTERO
    ),
    r"Workbook\b[^<>]*office:spreadsheet|document\b[^<>]*opendocument\.spreadsheet": _message(
        "a spreadsheet saved as plain XML", "save it as .xlsx or as CSV"
    ),
    r"wordDocument\b": WORD,
}
_PROLOG = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^\[>]*(?:\[.*?\])?\s*>)*+", re.DOTALL)
_ENVELOPE = re.compile(rf"<{_PREFIX}(?:OAI-PMH|searchRetrieveResponse)\b")
_PAYLOAD = re.compile(rf"<{_PREFIX}(?:metadata|recordData)(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[)?")
_FIRST_TAG = re.compile(rf"""<{_PREFIX}(?:datafield|tag)\s[^<>]*?\b(?:tag|id)=["']([\w@]+)""")
_MARC_FIELD = re.compile(r"""field\s[^<>]*?\btag=["']\d{3}["']""")
_PICA_JSON = re.compile(rf'\[\s*"{_PICA_TAG}"\s*,|"tag"\s*:\s*"{_PICA_TAG}"')
_CSL_JSON = re.compile(
    r'"date-parts"\s*:|"family"\s*:|"type"\s*:\s*"(?:book|chapter|thesis|report|article[\w-]*)"'
)
_READABLE_JSON = re.compile(r'"(?:leader|ind1|@context|@id|@type|@graph)"\s*:')
# The part that marks each kind of zipped document. The last two are in any office document.
_PACKAGES = {
    "word/document.xml": WORD,
    "META-INF/container.xml": "it is an EPUB book, not a file of records",
    "Index/Document.iwa": _message("a Numbers or Pages document", "export it as .xlsx or as CSV"),
    "[Content_Types].xml": "it is an office document; save a list of books as CSV",
    "META-INF/manifest.xml": "it is an office document; save a list of books as CSV",
}


def refuse_binary(head: bytes) -> None:
    """Raise ``NoRecordsError`` if a file's first bytes are those of a format that is not read."""
    for signature, message in _BINARY.items():
        if re.match(signature, head, re.DOTALL):
            raise NoRecordsError(message)


def refuse_package(member_names: Collection[str]) -> None:
    """Raise ``NoRecordsError`` if a zip with these members is a document, not an archive."""
    for part, message in _PACKAGES.items():
        if part in member_names:
            raise NoRecordsError(message)


def refuse_text(beginning: str) -> None:
    """Raise ``NoRecordsError`` if a text begins as a format that is not read."""
    text = _after(_COMMENT_LINES, beginning)
    if text.startswith("<"):
        message = _xml_refusal(text)
    elif text.startswith(("[", "{")):
        message = _json_refusal(text)
    else:
        message = next((m for start, m in _TEXT.items() if re.match(start, text, re.M)), "")
    if message:
        raise NoRecordsError(message)


def refuse_below_heading(beginning: str) -> None:
    """Like ``refuse_text``, but try every line. Use it only on text that no reader recognizes."""
    for signature, message in _TEXT.items():
        if re.search(f"^(?:{signature})", beginning[:4096], re.MULTILINE):
            raise NoRecordsError(message)


def _after(skipped: re.Pattern[str], text: str) -> str:
    return text[match.end() :] if (match := skipped.match(text)) else text


def _xml_refusal(xml: str) -> str:
    xml = _after(_PROLOG, xml)
    if _ENVELOPE.match(xml) and (payload := _PAYLOAD.search(xml)):
        xml = xml[payload.end() :]
        if xml.startswith("&lt;"):  # SRU may escape a record as a string
            xml = xml.replace("&lt;", "<").replace("&gt;", ">").replace("&quot;", '"')
        xml = _after(_PROLOG, xml)
    if re.search(f">{_MAB2_LEADER}", xml[:2048]):  # Aleph exports MAB2 in MARCXML's elements
        return _MAB2
    if _MARC_FIELD.search(xml):  # a foreign record among MARC ones costs only itself
        return ""
    if (field := _FIRST_TAG.search(xml)) and re.fullmatch(_PICA_TAG, field[1]):
        return _PICA_XML
    return next((m for root, m in _XML.items() if re.match(f"<{_PREFIX}(?:{root})", xml)), "")


def _json_refusal(text: str) -> str:
    if _READABLE_JSON.search(text):
        return ""
    if _PICA_JSON.search(text):
        return _message("PICA JSON", _AS_MARC)
    return _message("CSL-JSON", _VIA_ZOTERO) if _CSL_JSON.search(text) else ""

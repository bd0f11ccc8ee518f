"""Reads the envelope that an OAI-PMH or SRU response puts around its records.

It uses regular expressions, because one damaged record makes the whole response ill-formed XML.
"""

import re
from dataclasses import dataclass

from graphsearch.analysis import markup
from graphsearch.loaders.record import OaiHeader

PREFIX = r"(?:[\w.-]{1,40}:)?"  # a pattern for an optional namespace prefix
NO_RECORDS = "noRecordsMatch"  # the OAI-PMH error code for an empty result

_ESCAPED = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)|&#?\w{1,10};", re.DOTALL)
_ROOTS = "collection|modsCollection|dcCollection|OAI-PMH|searchRetrieveResponse"
_ROOT = re.compile(rf"<(/?){PREFIX}({_ROOTS})(?:\s[^<>]*|/)?>")
_IN_ABOUT = re.compile(rf"<{PREFIX}about(?:\s[^<>]*)?(?<!/)>\s*\Z")
_DELETED = re.compile(r"""\bstatus\s*=\s*["']deleted""")
_PACKED = re.compile(r"\s*(?:&lt;|&#60;|&#x3[cC];|<!\[CDATA\[)")


@dataclass
class Envelope:
    """A reader's state outside the records: the root element and the current OAI-PMH header."""

    root: str = ""  # such as "OAI-PMH"; empty until a known root element is seen
    is_open: bool = False  # whether the root's end tag is still to come
    header: OaiHeader | None = None
    in_about: bool = False  # whether an OAI-PMH ``about`` element has just opened

    def update(self, xml: str) -> None:
        """Note where the root element opens or closes in a fragment of XML."""
        self.in_about = "about" in xml and _IN_ABOUT.search(xml) is not None
        for tag in _ROOT.finditer(xml):
            if not self.is_open and not tag[1]:
                self.root, self.is_open = tag[2], not tag[0].endswith("/>")
            elif tag[1] and tag[2] == self.root:
                self.is_open = False


def elements(name: str, xml: str) -> list[tuple[str, str]]:
    """Return the attributes and content of each element of this name, which must not nest."""
    pattern = rf"<{PREFIX}{name}(\s[^<>]*?)?(?:/>|>(.*?)(?:</{PREFIX}{name}\s*>|\Z))"
    return re.findall(pattern, xml, re.DOTALL) if name in xml else []


def element_text(name: str, xml: str) -> str:
    """Return the unescaped text of the first element of this name, or ""."""
    return next((_unescape(content).strip() for _, content in elements(name, xml)), "")


def oai_header(xml: str) -> OaiHeader | None:
    """Return the first OAI-PMH header in a fragment of XML, if there is one."""
    for attributes, content in elements("header", xml):
        if identifier := element_text("identifier", content):
            return OaiHeader(identifier, deleted=bool(_DELETED.search(attributes)))
    return None


def oai_errors(xml: str) -> dict[str, str]:
    """Return the messages of the OAI-PMH errors in a response, by error code."""
    return {
        code[1]: _one_line(_unescape(content))
        for attributes, content in elements("error", xml)
        if (code := re.search(r"""\bcode\s*=\s*["'](\w+)""", attributes))
    }


def failure(xml: str) -> str:
    """Describe the OAI-PMH errors and SRU diagnostics in XML, other than noRecordsMatch."""
    causes = [
        f"the OAI-PMH error {code}" + (f" ({message})" if message else "")
        for code, message in oai_errors(xml).items()
        if code != NO_RECORDS
    ]
    for _, content in elements("diagnostic", xml):
        parts = filter(None, (element_text(tag, content) for tag in ("message", "details", "uri")))
        causes.append(f"an SRU diagnostic ({_one_line(', '.join(parts))})")
    return " and ".join(causes[:3])


def packed_record(xml: str) -> str:
    """Return the XML of a record that SRU has escaped as a string, or ""."""
    for _, content in elements("recordData", xml):
        if _PACKED.match(content):
            return _unescape(content)
    return ""


def _unescape(content: str) -> str:
    return _ESCAPED.sub(lambda m: markup.unescape(m[0]) if m[1] is None else m[1], content)


def _one_line(message: str) -> str:
    return " ".join(message.split())[:300]

"""OAI-PMH 2.0: choosing a format, and following a list of records to its end."""

import io
import re
from collections.abc import Iterator
from itertools import count
from urllib.parse import quote, urlencode

from graphsearch.analysis.encodings.decoding import TextSource
from graphsearch.errors import SourceError
from graphsearch.loaders.fetching import PassingError, fetch, split_address
from graphsearch.loaders.formats import envelopes, marcxml
from graphsearch.loaders.record import Finding, Notice

MAX_IDLE_PAGES = 200
"""How many pages in a row may bring nothing new. Servers that filter late do send empty ones."""

_SELECTORS = ("metadataPrefix", "set", "from", "until")
_USUAL_PREFIXES = ("marc21", "marcxml", "marc21-xml", "marcxchange", "marc")
_ROOT = re.compile(rf"<{envelopes.PREFIX}OAI-PMH[\s>]")
_END = re.compile(rf"</{envelopes.PREFIX}OAI-PMH\s*>")


def is_address(source: str) -> bool:
    return source.lower().startswith(("http://", "https://"))


def harvest(address: str) -> Iterator[Finding]:
    """The records and deletions that an address selects. Raises ``SourceError``."""
    server = _Server(address)
    place = server.name
    try:
        arguments = dict(server.selection)
        if "metadataPrefix" not in arguments:
            arguments["metadataPrefix"] = _marc_prefix(server.ask("ListMetadataFormats", {}))
        guard = _LoopGuard()
        for number in count(1):
            place = f"{server.name}, page {number}"
            page = server.ask("ListRecords", arguments)
            if envelopes.NO_RECORDS in envelopes.oai_errors(page):
                if number == 1:
                    yield Notice(server.name, "no records match")
                return
            if "ListRecords>" not in page and "ListRecords/>" not in page:
                raise SourceError("the response holds no list of records")
            for finding in marcxml.read(io.StringIO(page)):
                finding.position = f"{place}, {finding.position}"
                if not isinstance(finding, Notice) or finding.is_fault:  # an empty page is no news
                    yield finding
            if not (token := envelopes.text("resumptionToken", page)):
                return
            guard.check(token, page)
            arguments = {"resumptionToken": token}
    except SourceError as error:
        raise SourceError(f"cannot harvest {place}: {error}") from None


class _Server:
    def __init__(self, address: str) -> None:
        self.name, parameters = split_address(address)
        given = dict(parameters)
        if given.pop("verb", "") == "GetRecord" or "resumptionToken" in given:
            raise SourceError(
                f"cannot harvest {self.name}: select records with {', '.join(_SELECTORS)} only"
            )
        self.selection = {name: given.pop(name) for name in _SELECTORS if name in given}
        self._own_arguments = given

    def ask(self, verb: str, arguments: dict[str, str]) -> str:
        query = {**self._own_arguments, "verb": verb, **arguments}
        encoded = urlencode(query, quote_via=quote, errors="surrogateescape")
        response = fetch(f"{self.name}?{encoded}", _whole_response)
        if envelopes.oai_errors(response) and (failure := envelopes.failure(response)):
            raise SourceError(f"the server answered with {failure}")
        return response


def _whole_response(body: bytes) -> str:
    try:
        text = TextSource(io.BytesIO(body), body[:4096]).read()
    except UnicodeDecodeError as error:
        raise SourceError(f"the response is not the {error.encoding} it claims to be") from None
    if text.strip() and not _ROOT.search(text):
        raise SourceError("the answer is not OAI-PMH; to load a file, download it first")
    if not _END.search(text):  # the token is at the end: without it the list would seem complete
        raise PassingError("the response is cut off")
    return text


def _marc_prefix(response: str) -> str:
    """MARC 21 under a usual name, else under any, else another MARC."""
    offered = {
        envelopes.text("metadataPrefix", content): content.lower()
        for _, content in envelopes.elements("metadataFormat", response)
    }

    def preference(prefix: str) -> tuple[bool, bool, bool]:
        name = prefix.lower()
        return "unimarc" in name, name not in _USUAL_PREFIXES, "marc21" not in offered[prefix]

    # The protocol's own oai_marc is not MARCXML.
    usable = [p for p, about in offered.items() if "marc" in about and "oai_marc" not in about]
    if not usable:
        raise SourceError(f"the server offers no MARCXML, only: {', '.join(offered) or 'nothing'}")
    return min(usable, key=preference)


class _LoopGuard:
    """A token may come twice, if it names a cursor on the server; but not with the same page."""

    def __init__(self) -> None:
        self._tokens: set[str] = set()
        self._pages: set[int] = set()
        self._idle = 0

    def check(self, token: str, page: str) -> None:
        headers = hash(tuple(envelopes.elements("header", page)))
        self._idle = self._idle + 1 if headers in self._pages else 0
        if self._idle and token in self._tokens:
            raise SourceError(f"the resumption token {token[:80]!r} leads in a circle")
        if self._idle >= MAX_IDLE_PAGES:
            raise SourceError(f"{MAX_IDLE_PAGES} pages in a row brought nothing new")
        self._tokens.add(token)
        self._pages.add(headers)

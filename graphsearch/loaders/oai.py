"""Harvests records from an OAI-PMH 2.0 server, following its resumption tokens."""

import io
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import count
from urllib.parse import quote, urlencode

from graphsearch.analysis.encodings.decoding import TextSource
from graphsearch.errors import SourceError
from graphsearch.loaders.fetching import TransientError, fetch, split_url
from graphsearch.loaders.formats import envelopes, marcxml, unsupported
from graphsearch.loaders.record import HarvestEnd, Notice, ReadResult
from graphsearch.ontology.iris import fingerprint

MAX_IDLE_PAGES = 200  # consecutive pages with no new records; some servers send many empty ones

Resume = Callable[[str], str]
"""Given a ``HarvestEnd.selection``, returns when its last harvest ended, or else ""."""

_DATESTAMP = re.compile(r"\d{4}-\d\d-\d\d(?:T\d\d:\d\d:\d\dZ)?")
_SELECTORS = ("metadataPrefix", "set", "from", "until")
_USUAL_PREFIXES = ("marc21", "marcxml", "marc21-xml", "marcxchange", "marc")
_ROOT = re.compile(rf"<{envelopes.PREFIX}OAI-PMH[\s>]")
_END = re.compile(rf"</{envelopes.PREFIX}OAI-PMH\s*>")


def is_url(source: str) -> bool:
    """Return whether a source is an HTTP or HTTPS URL."""
    return source.lower().startswith(("http://", "https://"))


def harvest(url: str, resume: Resume | None = None) -> Iterator[ReadResult]:
    """Yield the records and deletions that a URL selects, and then a ``HarvestEnd``.

    With ``resume``, it begins where the last harvest ended. Raises ``SourceError``.
    """
    server = _Server(url)
    position = server.name
    try:
        arguments = dict(server.selection)
        if resume and (last := resume(server.selection_name)):
            arguments["from"] = _at_granularity(last, server, arguments.get("until", ""))
        if "metadataPrefix" not in arguments:
            formats = server.request("ListMetadataFormats", {})
            arguments["metadataPrefix"] = _choose_prefix(formats)
        seen_tokens, seen_pages, idle_pages = set[str](), set[int](), 0
        for number in count(1):
            position = f"{server.name}, page {number}"
            page = server.request("ListRecords", arguments)
            if number == 1:  # what changes during the harvest is left for the next one
                until = min(_response_date(page), arguments.get("until") or "9")
            if envelopes.NO_RECORDS in envelopes.oai_errors(page):
                if number == 1:
                    yield Notice(server.name, "no records match")
                break
            yield from _read_page(page, position)
            if not (token := envelopes.element_text("resumptionToken", page)):
                break
            # A token may repeat, if it names a cursor on the server, but not with the same page.
            page_hash = hash(tuple(envelopes.elements("header", page)))
            idle_pages = idle_pages + 1 if page_hash in seen_pages else 0
            if idle_pages and token in seen_tokens:
                raise SourceError(f"the resumption token {token[:80]!r} leads in a circle")
            if idle_pages >= MAX_IDLE_PAGES:
                raise SourceError(f"{MAX_IDLE_PAGES} pages in a row brought nothing new")
            seen_tokens.add(token)
            seen_pages.add(page_hash)
            arguments = {"resumptionToken": token}
    except SourceError as error:
        raise SourceError(f"cannot harvest {position}: {error}") from None
    yield HarvestEnd(server.name, server.selection_name, until)


def _response_date(response: str) -> str:
    """Return the server's time of a response; or, if it gives none in UTC, our own."""
    stated = envelopes.element_text("responseDate", response)
    return stated if _DATESTAMP.fullmatch(stated) else f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ}"


def _at_granularity(datestamp: str, server: "_Server", until: str) -> str:
    """Cut a datestamp to its day, unless the server takes seconds. Every server takes days."""
    if not until:
        with suppress(SourceError):
            identity = server.request("Identify", {})
            return (
                datestamp
                if "hh" in envelopes.element_text("granularity", identity)
                else datestamp[:10]
            )
    # The protocol wants `from` and `until` at the same granularity.
    return f"{datestamp}T00:00:00Z"[:20] if "T" in until else datestamp[:10]


def _read_page(page: str, position: str) -> Iterator[ReadResult]:
    if "ListRecords>" not in page and "ListRecords/>" not in page:
        raise SourceError("the response holds no list of records")
    unsupported.refuse_text(page)
    for result in marcxml.read(io.StringIO(page)):
        result.position = f"{position}, {result.position}"
        if not isinstance(result, Notice) or result.is_fault:  # an empty page needs no notice
            yield result


class _Server:
    """An OAI-PMH server. Non-OAI parameters of its URL, like an API key, go with each request."""

    def __init__(self, url: str) -> None:
        self.name, parameters = split_url(url)  # the name is the URL without its query
        arguments = dict(parameters)
        if arguments.pop("verb", "") == "GetRecord" or "resumptionToken" in arguments:
            allowed = ", ".join(_SELECTORS)
            raise SourceError(f"cannot harvest {self.name}: select records with {allowed} only")
        self.selection = {name: arguments.pop(name) for name in _SELECTORS if name in arguments}
        self._extra_arguments = arguments
        # Other parameters may name a tenant, but may also be a secret, so only a hash is kept.
        others = fingerprint(urlencode(sorted(arguments.items()), errors="replace")).hex()
        chosen = [self.selection.get(name, "") for name in ("set", "metadataPrefix")]
        self.selection_name = ascii([self.name, *chosen, others])

    def request(self, verb: str, arguments: dict[str, str]) -> str:
        query = {**self._extra_arguments, "verb": verb, **arguments}
        encoded = urlencode(query, quote_via=quote, errors="surrogateescape")
        response = fetch(f"{self.name}?{encoded}", _decode_response)
        if envelopes.oai_errors(response) and (failure := envelopes.failure(response)):
            raise SourceError(f"the server answered with {failure}")
        return response


def _decode_response(body: bytes) -> str:
    try:
        text = TextSource(io.BytesIO(body), body[:4096]).read()
    except UnicodeDecodeError as error:
        raise SourceError(f"the response is not the {error.encoding} it claims to be") from None
    if text.strip() and not _ROOT.search(text):
        raise SourceError("the answer is not OAI-PMH; to load a file, download it first")
    if not _END.search(text):  # the token is at the end: without it the list would seem complete
        raise TransientError("the response is cut off")
    return text


def _choose_prefix(response: str) -> str:
    """Choose a metadataPrefix: MARC 21, else another MARC, else MODS, else Dublin Core."""
    offered = {
        envelopes.element_text("metadataPrefix", content): content.lower()
        for _, content in envelopes.elements("metadataFormat", response)
    }

    def preference(prefix: str) -> tuple[bool, bool, bool]:
        name = prefix.lower()
        return "unimarc" in name, name not in _USUAL_PREFIXES, "marc21" not in offered[prefix]

    # The protocol's own oai_marc is not MARCXML.
    usable = [p for p, xml in offered.items() if "marc" in xml and "oai_marc" not in xml]
    if usable:
        return min(usable, key=preference)
    for name in ("mods", "oai_dc"):
        for prefix in offered:
            if prefix.lower().startswith(name):
                return prefix
    others = ", ".join(offered) or "nothing"
    raise SourceError(f"the server offers no MARCXML, MODS or Dublin Core, only: {others}")

"""Harvesting, from a mock server on loopback that gives scripted answers."""

import gzip
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from graphsearch import Catalog, GraphsearchError
from graphsearch.loaders import fetching, oai, sources
from tests.loaders.files import graph, numbers, oai_list, oai_record, oai_response, record
from tests.records import book

pytestmark = pytest.mark.slow

FIRST = oai_list(oai_record("oai:x:a", record("1")), token="a&b=c +/é")
LAST = oai_list(oai_record("oai:x:b", record("2")))
HANG_UP, SILENCE = object(), object()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        answers = self.server.answers
        self.server.requests.append(dict(parse_qsl(urlsplit(self.path).query)))
        answer = answers.pop(0) if len(answers) > 1 else answers[0]
        if answer is SILENCE:
            self.rfile.read(1)  # until the client gives up
        if answer in (HANG_UP, SILENCE):
            return
        status, headers, body = answer if isinstance(answer, tuple) else (200, {}, answer)
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body.encode() if isinstance(body, str) else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """Gives its ``answers`` in turn, and the last one for ever. Waits are noted, not waited."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as mock:
        mock.base = f"http://127.0.0.1:{mock.server_port}/oai"
        mock.url, mock.requests, mock.waits = mock.base + "?metadataPrefix=marc21", [], []
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(fetching, "sleep", mock.waits.append)
        threading.Thread(target=mock.serve_forever, args=[0.005]).start()
        yield mock
        mock.shutdown()


def harvested(url):
    *results, _end = sources.read(url, lambda _: None)
    return [one.record.control("001") for one in results]


def offering(**namespaces):
    return oai_response(
        "".join(
            f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix>"
            f"<metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
            for prefix, namespace in namespaces.items()
        )
    )


def error(code):
    return oai_response(f'<error code="{code}">Sorry</error>')


def test_a_harvest_follows_the_protocol(server):
    server.answers = [offering(oai_dc="dc", unimarc="marc", mx="MARC21/slim"), FIRST, LAST]
    assert harvested(server.base + "?verb=Identify&set=a:b&from=2020-01-31&key=k") == ["1", "2"]
    selection = {"metadataPrefix": "mx", "set": "a:b", "from": "2020-01-31"}
    assert server.requests == [
        {"key": "k", "verb": "ListMetadataFormats"},
        {"key": "k", "verb": "ListRecords", **selection},
        {"key": "k", "verb": "ListRecords", "resumptionToken": "a&b=c +/é"},
    ]


def test_a_later_harvest_deletes_and_a_quiet_one_succeeds(server, tmp_path):
    catalog = Catalog(tmp_path)
    server.answers = [FIRST, LAST, oai_list(oai_record("oai:x:a")), error("noRecordsMatch")]
    assert catalog.load(server.url)["added"] == 2
    assert catalog.load(server.url)["deleted"] == 1
    assert catalog.load(server.url, strict=True)["read"] == 0
    assert numbers(catalog) == ["2"]


def test_transient_failures_are_waited_out(server):
    busy = (503, {"Retry-After": "30"}, "")
    later = (429, {"Retry-After": formatdate(time.time() + 600, usegmt=True)}, "")
    cut_off = FIRST[: FIRST.index("<resumptionToken")]
    server.answers = [busy, HANG_UP, cut_off, (500, {"Retry-After": "?"}, ""), FIRST, later, LAST]
    assert harvested(server.url) == ["1", "2"]
    assert server.waits == [30, 2, 4, 8, pytest.approx(600, abs=60)]


def test_silence_times_out(server, monkeypatch):
    monkeypatch.setattr(fetching, "SILENCE_SECONDS", 0.05)
    monkeypatch.setattr(fetching, "ATTEMPTS", 2)
    server.answers = [SILENCE]
    with pytest.raises(GraphsearchError, match="timed out; gave up after 2"):
        harvested(server.url)


@pytest.mark.parametrize(
    "answers",
    [
        [(302, {"Location": "/moved"}, ""), FIRST, LAST],
        [FIRST, (200, {"Content-Encoding": "gzip"}, gzip.compress(LAST.encode()))],
        [FIRST, oai_list(token="next"), LAST],
        [FIRST, FIRST.replace(">1<", ">2<").replace("x:a", "x:b"), oai_list()],
        [
            FIRST,
            oai_list(oai_record("b", record("2")), token="t"),
            (404, {}, error("noRecordsMatch")),
        ],
    ],
    ids=["redirect", "gzip", "empty page", "token of a cursor", "no match at the end"],
)
def test_servers_habits(server, answers):
    server.answers = list(answers)
    assert harvested(server.url) == ["1", "2"]


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ([error("badResumptionToken")], r"badResumptionToken \(Sorry\)"),
        ([(503, {}, "")], "503 .*gave up after 6"),
        ([(503, {"Retry-After": "86400"}, "")], "86,400 s"),
        ([(403, {}, "")], "403"),
        ([(302, {"Location": "/oai"}, "")], "302"),
        (["<html>Sign in</html>"], "not OAI-PMH"),
        ([oai_response("")], "no list of records"),
        ([FIRST], "in a circle"),
        ([oai_list(token=str(n)) for n in range(9)], "nothing new"),
        ([gzip.compress(b" " * 20_000)], "longer than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_failed_harvest_changes_nothing(server, catalog_of, monkeypatch, answers, cause):
    monkeypatch.setattr(oai, "MAX_IDLE_PAGES", 5)
    monkeypatch.setattr(fetching, "MAX_RESPONSE_BYTES", 10_000)
    catalog = catalog_of(book("1", "Tides"))
    before, server.answers = graph(catalog), [FIRST, *answers]
    with pytest.raises(GraphsearchError, match=rf"/oai, page \d: .*{cause}"):
        catalog.load(server.url)
    assert graph(catalog) == before


@pytest.mark.parametrize("scheme", ["ftp", "file"])
def test_a_redirect_leads_only_to_http(server, scheme):
    server.answers = [(302, {"Location": server.base.replace("http", scheme)}, "")]
    with pytest.raises(GraphsearchError, match=r"unknown url type|not allowed"):
        harvested(server.url)
    assert len(server.requests) == 1


def test_a_server_without_marcxml_is_asked_for_the_next_best_or_refused(server):
    for offered, chosen in ((["oai_dc", "oai_marc"], "oai_dc"), (["oai_dc", "mods"], "mods")):
        server.answers = [offering(**dict.fromkeys(offered, "x")), error("noRecordsMatch")]
        list(oai.harvest(server.base))
        assert server.requests[-1]["metadataPrefix"] == chosen
    server.answers = [offering(ead="ead", oai_marc="oai_marc")]
    with pytest.raises(GraphsearchError, match="only: ead, oai_marc"):
        harvested(server.base)


def test_an_address_that_cannot_be_used_is_refused_before_any_request(server):
    with_password = server.url.replace("//", "//ada:secret@")
    for url in ("http://", with_password, server.url + "&verb=GetRecord"):
        with pytest.raises(GraphsearchError) as refusal:
            harvested(url)
        assert "secret" not in str(refusal.value)
    assert not server.requests


def dated(response, date):
    return response.replace(">\n", f"><responseDate>{date}</responseDate>\n", 1)


def identity(granularity):
    return oai_response(f"<Identify><granularity>{granularity}</granularity></Identify>")


@pytest.mark.parametrize(
    ("identify", "expected"),
    [
        (identity("YYYY-MM-DDThh:mm:ssZ"), "2026-02-01T10:00:00Z"),
        (identity("YYYY-MM-DD"), "2026-02-01"),
        (error("badVerb"), "2026-02-01"),
    ],
)
def test_an_incremental_harvest_begins_where_the_last_one_began(
    server, tmp_path, identify, expected
):
    catalog, url = Catalog(tmp_path), server.url + "&from=2020-01-01&key=secret"
    server.answers = [dated(FIRST, "2026-02-01T10:00:00Z"), dated(LAST, "2026-02-02T01:00:00Z")]
    assert catalog.load(url, incremental=True)["added"] == 2
    assert server.requests[0]["from"] == "2020-01-01"
    server.answers = [identify, dated(error("noRecordsMatch"), "2026-02-03T10:00:00Z")]
    assert catalog.load(url, incremental=True)["read"] == 0
    assert server.requests[-1]["from"] == expected
    assert not [path for path in tmp_path.rglob("*.sqlite") if b"secret" in path.read_bytes()]


def test_only_a_harvest_that_was_stored_is_remembered_and_only_for_its_set(server, tmp_path):
    catalog, days = Catalog(tmp_path), identity("YYYY-MM-DD")

    def start_of_next(url=server.url, **options):
        server.answers = [days, (404, {}, "")]
        with pytest.raises(GraphsearchError):
            catalog.load(url, incremental=True, **options)
        return server.requests[-1].get("from")

    for date in ("2026-02-01T10:00:00Z", "2026-03-01T10:00:00Z"):
        server.answers = [dated(LAST, date)]
        catalog.load(server.url)
    server.answers = [days, dated(FIRST, "2026-04-01T10:00:00Z"), (404, {}, "")]
    with pytest.raises(GraphsearchError):
        catalog.load(server.url, incremental=True)
    assert start_of_next() == "2026-03-01"
    assert start_of_next(server.url + "&set=maps") is start_of_next(collection="annex") is None
    catalog.rollback()
    assert start_of_next() == "2026-02-01"


def test_incremental_needs_a_server(tmp_path):
    with pytest.raises(GraphsearchError, match="incremental is for the address"):
        Catalog(tmp_path).load(__file__, incremental=True)

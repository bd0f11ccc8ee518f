import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
from urllib.parse import quote
from urllib.request import Request, urlopen

import pytest
from click.testing import CliRunner

from graphsearch.cli import main
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import ReadLock
from tests.records import book
from tests.storage.states import generations

pytestmark = pytest.mark.slow


def fetch(url):
    with urlopen(url, timeout=60) as response:
        return json.load(response)


def test_the_longest_query_fits_in_a_request(site):
    assert fetch(f"{site}api/search?q={quote('📚' * 9_995)}+java")["total"] > 0


def test_a_missing_catalogue_is_one_message(tmp_path):
    result = CliRunner().invoke(main, ["serve", f"--catalog={tmp_path}", "--port=0"])
    assert result.exit_code == 1
    assert result.output.startswith("Error: there is no catalogue")


def test_a_port_in_use_is_one_message(demo):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        result = CliRunner().invoke(main, ["serve", f"--catalog={demo.path}", f"--port={port}"])
    assert result.exit_code == 1
    assert result.output.splitlines() == [
        f"Error: cannot listen on 127.0.0.1 port {port}: address already in use"
    ]


def test_the_demo_stays_out_of_the_real_catalogue(running, tmp_path):
    environment = os.environ | {"GRAPHSEARCH_CATALOG": str(tmp_path / "real")}
    with running("demo", cwd=tmp_path, env=environment) as address:
        assert fetch(f"{address}api/search?filter=collection:demo&limit=0")["total"] > 100
    assert [path.name for path in tmp_path.iterdir()] == ["demo-catalog"]


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_requests_are_logged(running, demo, tmp_path):
    log = tmp_path / "requests.log"
    options = [f"--catalog={demo.path}", f"--access-log={log}", "--trust-proxy"]
    with running("serve", *options) as address:
        headers = {"X-Forwarded-For": "192.0.2.7", "User-Agent": 'a "quoted" name'}
        fetch(Request(f"{address}api/search?q=java%0Afake", headers=headers))
        eventually(log.read_text)
    assert re.fullmatch(
        r'192\.0\.2\.7 - - \[.+\] "GET /api/search\?q=java%0Afake HTTP/1.1" 200 \d+ '
        r'"-" "a \\"quoted\\" name" \d+\n',
        log.read_text(),
    )


def test_a_log_that_cannot_be_written_is_one_message(demo, tmp_path):
    options = [f"--catalog={demo.path}", f"--access-log={tmp_path}/no/log"]
    assert CliRunner().invoke(main, ["serve", *options]).output.startswith("Error: cannot log to")


def test_an_idle_server_lets_go_of_past_generations(running, catalog_of):
    catalog = catalog_of(book(1, "Tides"))
    with running("serve", f"--catalog={catalog.path}") as address:
        fetch(f"{address}sparql?query=ASK%7B%7D")
        with ReadLock(CatalogFolder(catalog.path).current()):  # so that no writer removes it
            catalog.rebuild()
            catalog.rebuild()
        eventually(lambda: generations(catalog.path) == ["000002", "000003"])


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_server_stops_cleanly(demo, stop):
    """After a SIGTERM, only when it has answered the request that is under way."""
    command = [sys.executable, "-m", "graphsearch", "serve", f"--catalog={demo.path}", "--port=0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            port = int(re.search(r":(\d+)/", server.stderr.readline())[1])
            with socket.create_connection(("127.0.0.1", port), 60) as client:
                client.sendall(
                    b"POST /sparql HTTP/1.1\r\nHost: here\r\nExpect: 100-continue\r\n"
                    b"Content-Type: application/sparql-query\r\nContent-Length: 5\r\n\r\n"
                )
                assert b" 100 " in client.recv(1000)
                server.send_signal(stop)
                if stop == signal.SIGTERM:
                    time.sleep(0.5)
                    client.sendall(b"ASK{}")
                    assert b'"boolean":true' in client.makefile("rb").read()
            # This ends when no process has the pipe any more.
            assert (server.communicate(timeout=60)[1], server.returncode) == ("", 0)
        finally:
            server.kill()

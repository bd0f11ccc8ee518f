import gzip

import pytest

GZIP = {"Accept-Encoding": "gzip"}


@pytest.mark.parametrize(
    "url",
    [
        "/search",
        "/api/search",
        "/ontology?format=turtle",
        "/ontology?format=jsonld",
        "/sparql?query=SELECT+*+{?s+?p+?o}+LIMIT+50",
        "/sparql?query=SELECT+*+{?s+?p+?o}+LIMIT+50&format=csv",
    ],
)
def test_pages_json_and_rdf_are_compressed_for_clients_that_accept_it(client, url):
    plain, compressed = client.get(url), client.get(url, headers=GZIP)
    assert gzip.decompress(compressed.data) == plain.data
    assert (plain.content_encoding, compressed.content_encoding) == (None, "gzip")
    assert "Accept-Encoding" in plain.vary and plain.vary == compressed.vary
    assert client.get(url, headers={"Accept-Encoding": "gzip;q=0"}).data == plain.data


def test_a_dump_is_not_compressed_twice(client):
    with client.get("/dump.nt.gz", headers=GZIP) as response:
        assert response.content_encoding is None and not response.vary
        assert gzip.decompress(response.data).startswith(b"<")


def test_a_static_file_keeps_its_etag(client):
    with client.get("/static/base.css", headers=GZIP) as first:
        headers = {**GZIP, "If-None-Match": first.headers["ETag"]}
    with client.get("/static/base.css", headers=headers) as second:
        assert second.status_code == 304

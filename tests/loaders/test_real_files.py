"""Files that other people's systems wrote. These run where that data is at hand."""

import pytest

from graphsearch import Catalog, GraphsearchError
from graphsearch.loaders import sources
from graphsearch.loaders.record import ParsedRecord
from tests.loaders.files import graph

pytestmark = pytest.mark.slow

REFUSED = {
    "LICENSE*": "it is not ISO 2709",
    "test_*8.txt": "it is not ISO 2709",  # lines of text for testing a character converter
    "loc.breaker": r"Breaker form \(line 1\)",
}


def results(path):
    return sources.read(str(path), lambda _: None)


@pytest.mark.parametrize("folder", ["formats", "bib-r"])
def test_every_file_is_read_whole_or_refused_with_the_cause(shared, folder):
    for path in filter(lambda path: path.is_file(), (shared / folder).rglob("*")):
        if cause := next((cause for name, cause in REFUSED.items() if path.match(name)), None):
            with pytest.raises(GraphsearchError, match=f"{path.name}: .*{cause}"):
                list(results(path))
        elif not path.match("*-frbr.xml"):  # RDF, which has tests of its own
            parsed = [one for one in results(path) if isinstance(one, ParsedRecord)]
            books = [one for one in parsed if one.kind == "bibliographic"]
            assert books, path
            assert all(one.record for one in books), path


def test_the_general_collections_are_read_whole(shared):
    assert [bool(one.record) for one in results(shared / "general")] == [True] * (
        73_333 + 18_976 + 693
    )


def test_the_folders_load(shared, tmp_path):
    catalog = Catalog(tmp_path)
    report = catalog.load(shared / "formats", shared / "bib-r")
    assert report["skipped"] == 0
    responses = (shared / "formats" / "envelopes").glob("*.xml")
    holdings = sum(path.read_bytes().count(b'type="Holdings"') for path in responses)
    books = report["added"] - len(catalog.info()["rdf_sources"]) - holdings
    assert holdings > 0
    assert len(list(catalog.groups())) == books > 700


@pytest.mark.parametrize(
    "twins",
    [
        "marc4j/brkrtest*",
        "marc4j/chabon.*",
        "marc4j/summerland*",
        "marc4j/u17*",
        "loc/loc.mrc*",
        "pymarc/batch.*",
        "pymarc/one.*",
        "pymarc/utf8_with*",
    ],
)
def test_twins_give_the_same_graph(shared, tmp_path, twins):
    graphs = []
    for path in (shared / "formats").glob(twins):
        catalog = Catalog(tmp_path / path.name)
        catalog.load(path)
        graphs.append(graph(catalog))
    assert len(graphs) > 1
    assert graphs == [graphs[0]] * len(graphs)

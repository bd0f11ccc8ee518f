import json

import pyoxigraph as ox
import pytest
from click.testing import CliRunner

from graphsearch.cli import main
from graphsearch.ontology.reader import PREFIXES
from tests.records import book
from tests.storage.states import current

pytestmark = pytest.mark.slow

FOREIGN = """<https://example.org/w> a frbrer:C1001 . [] a frbrer:C1005 .
    <http://localhost:8000/.well-known/genid/1> a frbrer:C1002 .
    <http://localhost:8000/manifestation/0123456789abcdef> a frbrer:C1003 ; gs:supplied true"""


def findings(report):
    return [finding for check in report["checks"] for finding in check["findings"]]


def run(catalog, *options):
    return CliRunner().invoke(main, ["check", f"--catalog={catalog.path}", *options])


def tamper(catalog, update):
    store = ox.Store(current(catalog.path) / "store")
    store.update(update, prefixes=PREFIXES)
    store.flush()


@pytest.mark.parametrize("name", ["demo", "fiction"])
def test_catalogues_conform(request, name):
    report = request.getfixturevalue(name).check()
    assert (report["ok"], findings(report)) == (True, [])


def test_the_barest_records_conform(catalog_of):
    catalog = catalog_of(book("1", None, year="uuuu", language="|||"), book("2", "[ ]", "."))
    result = run(catalog)
    assert result.exit_code == 0, result.output
    assert "ok     shapes" in result.output


def test_a_broken_graph_fails_with_its_cause_and_examples(catalog_of):
    catalog = catalog_of(*(book(n, f"Tides {n}") for n in range(5)))
    tamper(catalog, 'INSERT { ?e frbrer:P3011 "English" } WHERE { ?e a frbrer:C1002 }')
    result = run(catalog)
    assert result.exit_code == 1
    assert "FAILED triples" in result.stdout
    *_, heading, message, first, _, _, rest = result.stdout.splitlines()
    assert heading.startswith("FAILED shapes")
    assert message.endswith("an expression, frbrer:P3011 (language) must be a MARC language code")
    assert "/expression/" in first and first.endswith("has 'English'")
    assert rest == "    and 2 more"
    assert json.loads(run(catalog, "--json").stdout) == catalog.check()


def test_faults_of_foreign_entities_only_warn(catalog_of):
    catalog = catalog_of(book("1", "Tides"))
    tamper(catalog, f"INSERT DATA {{ {FOREIGN} }}")
    (shapes,) = (check for check in catalog.check()["checks"] if check["name"] == "shapes")
    assert {finding["severity"] for finding in shapes["findings"]} == {"warning"}


def test_a_catalogue_that_does_not_open_is_a_finding(catalog_of):
    catalog = catalog_of(book("1", "Tides"))
    catalog.info()
    next((current(catalog.path) / "index").iterdir()).unlink()
    report = catalog.check()
    assert not report["ok"]
    assert "damaged" in findings(report)[0]["message"]


def test_no_catalogue_is_one_message(tmp_path):
    result = CliRunner().invoke(main, ["check", f"--catalog={tmp_path}"])
    assert result.exit_code == 1
    assert result.output.startswith("Error: there is no catalogue")

from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from graphsearch import Catalog, resources

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared" / "data"


def pytest_collection_modifyitems(items):
    """Tests that use a browser, a server or real records are left out by ``make quick``."""
    for item in items:
        if {"browser", "running", "shared"} & set(item.fixturenames):
            item.add_marker("slow")


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The shipped catalogue. Read it only."""
    catalog = Catalog(tmp_path_factory.mktemp("demo"))
    catalog.load(sorted(resources.DEMO.iterdir()), collection="demo")
    return catalog


@pytest.fixture(scope="session")
def shared():
    """Real records that other people made, where they lie beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the real data is not here")
    return SHARED


@pytest.fixture(scope="session")
def fiction(shared, tmp_path_factory):
    """The real fiction catalogue, with its load's report as ``report``. Read it only."""
    catalog = Catalog(tmp_path_factory.mktemp("fiction"))
    catalog.report = catalog.load(sorted((shared / "fiction").iterdir()))
    return catalog


@pytest.fixture
def catalog_of(tmp_path):
    """Makes a catalogue of records from ``tests.records.book``."""
    numbers = count()

    def make(*records, **options):
        source = tmp_path / f"records-{next(numbers)}.mrk"
        source.write_text("\n".join(records), encoding="utf-8")
        catalog = Catalog(source.with_suffix(""))
        catalog.load(source, **options)
        return catalog

    return make

import shutil

import pytest

from tests.records import book
from tests.storage.states import with_history


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("original") / "catalog"
    return path, with_history(path)


@pytest.fixture
def path(original, tmp_path):
    """A catalogue with a history, to be spoilt."""
    return shutil.copytree(original[0], tmp_path / "catalog")


@pytest.fixture
def more(tmp_path):
    source = tmp_path / "more.mrk"
    source.write_text(book(4, "Spring tides", "Falk, Jan"))
    return source

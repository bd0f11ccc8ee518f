"""Grouping against what other people decided. Skipped where their data is absent."""

from statistics import mean

import pytest

from graphsearch import Catalog
from tests.grouping.outcomes import partition, relationships

pytestmark = pytest.mark.slow


def test_the_labelled_fiction_is_grouped_nearly_perfectly(fiction, shared):
    labels = [shared / "grouping" / f"{name}.tsv" for name in ("fosse", "golding", "mccarthy")]
    scores = [fiction.evaluate_grouping(path)["bcubed"] for path in labels]
    assert mean(s["f"] for s in scores) >= 0.965
    assert mean(s["precision"] for s in scores) >= 0.97


@pytest.mark.parametrize(
    ("name", "measure", "least"),
    [("music", "f", 0.92), ("classics", "f", 0.96), ("popular", "precision", 0.996)],
)
def test_other_kinds_of_work_are_grouped_well(shared, tmp_path, name, measure, least):
    catalog = Catalog(tmp_path / name)
    catalog.load(shared / "grouping" / f"{name}.mrc.gz")
    assert (
        catalog.evaluate_grouping(shared / "grouping" / f"{name}.tsv")["bcubed"][measure] >= least
    )


@pytest.fixture
def pattern(shared, tmp_path):
    def load(name):
        catalog = Catalog(tmp_path / name)
        catalog.load(shared / "bib-r" / f"{name}-basic-marc21.xml")
        assert all(" " not in work for work in partition(catalog))  # in each, all works differ
        return catalog

    return load


def test_core_pattern(pattern):
    info = pattern("core").info()
    assert info["works"] == info["expressions"] == info["manifestations"] == 17


def test_augmentation_pattern(pattern):
    catalog = pattern("aug")
    (work,) = catalog.search("place")["results"]
    assert [(a["name"], a["role"]) for a in work["agents"]] == [
        ("Stevenson, Robert Louis", "author")
    ]
    assert "7 complements Philomena" in relationships(catalog)


def test_derivation_pattern(pattern):
    adaptations = {link for link in relationships(pattern("der")) if "adapts" in link}
    assert {link.lower() for link in adaptations} == {
        "19 adapts 18",
        "20 adapts 18",
        "27 adapts 25",
        "28 adapts les miserables",
        "29 adapts les miserables",
        "32 adapts 30",
    }


def test_aggregation_pattern(pattern):
    assert relationships(pattern("agg")) >= {
        "39 is part of Abhangigkeiten",
        "12 is in series Les Integrales de philo",
        "13 is in series Les Integrales de philo",
    }


def test_complement_pattern(pattern):
    assert relationships(pattern("comp")) >= {
        "33 follows 34",
        "41 is in series The Deming library",
        "42 is in series The Deming library",
    }

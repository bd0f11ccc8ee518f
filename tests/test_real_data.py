"""Checks on records that libraries made. They run where that data is at hand."""

from tests.records import titles


def names(unit):
    return [agent["name"] for agent in unit["agents"]]


def test_every_record_is_accounted_for(fiction):
    report = fiction.report
    assert report["read"] == report["added"] + report["replaced"] == 7330
    groups = list(fiction.groups())
    assert len(groups) == report["added"]
    assert fiction.info()["manifestations"] == len({group["manifestation"] for group in groups})


def test_a_novel_comes_first_with_its_editions(fiction):
    novel = fiction.search("murder on the orient express")["results"][0]
    assert (novel["title"], names(novel)) == ("Murder on the Orient Express", ["Christie, Agatha"])
    assert novel["manifestation_count"] > 60
    assert len({expression["language"] for expression in novel["expressions"]}) > 3


def test_a_novel_is_found_by_its_translator(fiction):
    novel = fiction.search("passenger ofstad")["results"][0]
    assert "McCarthy, Cormac" in names(novel)
    assert any("Ofstad" in a["name"] for e in novel["expressions"] for a in e["agents"])


def test_a_name_starts_with_the_most_published_works(fiction):
    result = fiction.search("golding", limit=8)
    assert titles(result)[0].lower() == "lord of the flies"
    assert all("Golding, William" in names(unit) for unit in result["results"])
    counts = [unit["manifestation_count"] for unit in result["results"]]
    assert counts == sorted(counts, reverse=True)

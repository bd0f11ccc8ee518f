"""Topics in whole catalogues: the default taxonomy, a SKOS file, and what a click leaves."""

import io
import json
import random

import pytest
import rdflib
from click.testing import CliRunner
from rdflib import RDF, SKOS

from graphsearch import Catalog, GraphsearchError
from graphsearch.cli import main
from graphsearch.ontology import topics
from tests.records import book, titles

pytestmark = pytest.mark.slow

EX = "https://example.org/"
PROLOGUE = f"@prefix : <{EX}> . @prefix skos: <{SKOS}> .\n"


def segments(pie):
    return [topic for major in pie["topics"] for topic in (major, *major["children"])]


def graph_of(catalog):
    catalog.export(output := io.BytesIO(), "ntriples")
    return rdflib.Graph().parse(data=output.getvalue(), format="nt")


def parents(catalog):
    graph = graph_of(catalog)
    labels = dict(graph.subject_objects(SKOS.prefLabel))
    return {
        str(labels.get(topic)): str(labels.get(graph.value(topic, SKOS.broader), ""))
        for topic in graph.subjects(RDF.type, SKOS.Concept)
    }


def shelf_of(*records):
    return [book(n, f"Book {n}", f"Writer{n}, A.", *fields) for n, fields in enumerate(records)]


@pytest.mark.parametrize(
    ("number", "label"),
    [
        ("005.133", "Programming"),
        ("551.49", "Fresh water"),
        ("839.823", "Nordic literature"),
        ("QA76.73.J38", "Computing"),
        ("QA7 .B3", "Mathematics"),
        ("PN1997.2", "Film"),
        ("DAW1008", "European history"),
        ("KFC80", "Law"),
    ],
)
def test_class_numbers(number, label):
    assert topics.CLASSES[topics.dewey_class(number) or topics.lcc_class(number)] == label


def test_every_dewey_number_and_lc_letter_has_a_class():
    assert all(topics.dewey_class(f"{number:03}") for number in range(1000))
    assert all(topics.lcc_class(f"{letter}1") for letter in "ABCDEFGHJKLMNPQRSTUVZ")


def test_headings_are_classified_by_numbers_then_by_other_headings_then_by_words(catalog_of):
    found = parents(
        catalog_of(
            *shelf_of(
                ["082 04$a598", "650 _0$aPuffins$xNests"],
                ["050 _4$aQL696", "650 _7$aPUFFINS."],
                ["082 04$a641.5", "650 _0$aPuffins"],
                ["650 _0$aPuffins", "650 _0$aAuks$zNorway"],
                ["650 _0$aAuks$zNorway", "650 _0$aGuillemots"],
                ["650 _0$aSalt cod cooking"],
                ["600 10$aLaw, John"],
                ["650 _0$aMusic"],
            )
        )
    )
    assert found["Puffins"] == found["Auks"] == found["Guillemots"] == "Animals"
    assert found["Animals"] == "Living things"
    assert found["Puffins – Nests"] == "Puffins"
    assert "Auks – Norway" not in found  # it would be all of Auks
    assert found["Salt cod cooking"] == "Food and drink"
    assert found["Law, John"] == found["Music"] == ""


def test_uninformative_headings_are_not_topics(catalog_of):
    numbers = ["200", "330", "340", "370", "510", "610", "780", "796"]
    found = parents(
        catalog_of(
            *shelf_of(
                *([f"082 04$a{number}", "651 _0$aRuritania"] for number in numbers),
                ["082 04$a327", "651 _0$aRuritania$xForeign relations"],
                *(["050 _4$aKF27", "650 _0$aLocks$zRuritania$xTolls"] for _ in range(31)),
                *(["082 04$a386", "650 _0$aLocks$zRuritania$xRepair"] for _ in range(4)),
            )
        )
    )
    assert "Ruritania" not in found
    assert found["Ruritania – Foreign relations"] == "International relations"
    assert found["Locks"] == "Transport"  # hearings are classed by their form
    assert found["Locks – Repair"] == "Locks"


def test_many_guesses_do_not_outvote_a_heading_s_own_words(catalog_of):
    together = [["650 _0$aCommerce", "650 _0$aTurbines", "650 _0$aEnergy"]] * 20
    found = parents(catalog_of(*shelf_of(*together, *[["082 04$a621", "650 _0$aTurbines"]] * 9)))
    assert found["Commerce"] == "Trade"


def test_the_order_of_records_does_not_matter(catalog_of):
    rng, words = random.Random(0), ["Ash", "ASH", "Elm", "Oak", "Yew", "Fir", "Box"]
    records = shelf_of(
        *(
            [f"082 04$a{rng.randrange(10)}10"][: rng.randrange(2)]
            + [f"650 _0$a{word}$x{rng.choice(words)}" for word in rng.sample(words, 2)]
            for _ in range(14)
        )
    )
    assert set(graph_of(catalog_of(*records))) == set(graph_of(catalog_of(*records[::-1])))


def test_java_the_language_is_apart_from_java_the_island(demo):
    by_label = {topic["label"]: topic["value"] for topic in segments(demo.topics("java"))}
    language, island = (
        set(titles(demo.search("java", filter=f"topic:{by_label[label]}")))
        for label in ("Java (Computer program language)", "Java (Indonesia)")
    )
    assert "Thinking in Java" in language - island
    assert {"The history of Java", "The religion of Java"} <= island
    assert not language & island


@pytest.mark.parametrize("display", ["work", "expression", "manifestation", "auto", "entity"])
def test_each_click_leaves_its_count(demo, display):
    rng, clicks = random.Random(display), 0
    areas = [f"topic:{v['value']}" for v in demo.search(limit=0)["facets"]["topic"]["values"]]
    for ranking in (method["name"] for method in demo.rankings()):
        options = {"display": display, "ranking": ranking, "logic": rng.choice(["andor", "and"])}
        q = rng.choice(["java", "christie", "history", ""])
        filters = rng.choice([[], ["language:eng"], areas[:2]])
        while shown := segments(pie := demo.topics(q, filter=filters, **options)):
            topic = rng.choice(shown)
            filters, clicks = [*filters, f"topic:{topic['value']}"], clicks + 1
            after = demo.search(q, filter=filters, limit=0, facets="index", **options)
            assert 0 < after["total"] == topic["count"] < pie["total"]
            counts = {v["value"]: v["count"] for v in after["facets"]["topic"]["values"]}
            assert counts[topic["value"]] == topic["count"]
    assert clicks > 5


def test_the_aggregate_counts_a_narrow_topic_too(demo):
    topic = next(t for t in segments(demo.topics("java")) if t["label"] == "Java (Indonesia)")
    options = {"q": "java", "filter": f"topic:{topic['value']}"}
    values = demo.aggregate("topic", **options)["values"]
    assert values == demo.search(**options, facets="index")["facets"]["topic"]["values"]
    assert [v["count"] for v in values if v["selected"]] == [topic["count"]]


@pytest.fixture
def with_skos(catalog_of, tmp_path):
    def load(turtle, *records):
        catalog, path = catalog_of(*shelf_of(*records)), tmp_path / "topics.ttl"
        path.write_text(PROLOGUE + turtle, encoding="utf-8")
        catalog.load(path)
        return catalog

    return load


def books_in(catalog, name, **options):
    return sorted(int(t[5:]) for t in titles(catalog.search(filter=f"topic:{EX}{name}", **options)))


def test_a_skos_file_replaces_the_default(with_skos):
    catalog = with_skos(
        """:life skos:prefLabel "Life" ; skos:narrower :whales , :eels .
        :sea skos:prefLabel "Sea"@en , "Mer"@fr ; skos:broader :ocean .
        :ocean skos:prefLabel "Ocean" ; skos:broader :sea .
        :whales skos:prefLabel "Whales" ; skos:altLabel "Cetacea" ; skos:broader :ocean .
        :eels skos:prefLabel "Anguilla" ; skos:exactMatch <https://id.example.org/sh1> .
        :spills skos:prefLabel "Oil--Spills" ; skos:broader :sea , :spills .
        :moon a skos:Concept ; skos:prefLabel "Moon" ; skos:altLabel "Whales" .""",
        ["082 04$a599", "650 _0$aWhales$zNorway"],
        ["650 _0$aCETACEA."],
        ["650 _0$aEels$0http://id.example.org/sh1"],
        ["650 _0$aOil$xSpills$zAlaska"],
        ["650 _7$aMer"],
        [f"650 _7$aLuna$0{EX}moon"],
        ["082 04$a510", "650 _0$aAlgebra"],
    )
    assert books_in(catalog, "life") == [0, 1, 2]
    assert books_in(catalog, "sea") == books_in(catalog, "ocean") == [0, 1, 3, 4]
    assert books_in(catalog, "moon") == [5]
    assert [(t["label"], t["count"]) for t in catalog.topics()["topics"]] == [
        ("Ocean", 4),
        ("Life", 3),
        ("Moon", 1),
    ]
    for filters in ([], [f"topic:{EX}sea"], [f"topic:{EX}life", f"topic:{EX}whales"]):
        by_store, by_index = (
            catalog.search(filter=filters, facets=method)["facets"]["topic"]["values"]
            for method in ("sparql", "index")
        )
        assert by_store == by_index
        assert {value["label"] for value in by_index} >= {"Ocean", "Life", "Moon"}
    assert catalog.check()["ok"]


def test_a_thesaurus_that_matches_nothing_leaves_the_default(with_skos):
    catalog = with_skos(':a skos:prefLabel "Tennis" ; skos:broader :b .', ["082 04$a510"])
    assert parents(catalog)["Mathematics"] == "Exact sciences"


def test_a_very_deep_thesaurus(with_skos):
    chain = "".join(f':c{n} skos:prefLabel "w{n}" ; skos:broader :c{n + 1} .' for n in range(1200))
    catalog = with_skos(chain, ["650 _0$aW0"], ["650 _0$aW600"], ["650 _0$aOther"])
    assert books_in(catalog, "c1200") == [0, 1]
    assert catalog.topics()["topics"] == []


def test_the_unesco_thesaurus(shared, demo, tmp_path):
    demo.export(records := io.BytesIO(), "marcxml")
    (tmp_path / "demo.xml").write_bytes(records.getvalue())
    catalog = Catalog(tmp_path / "catalog")
    catalog.load(tmp_path / "demo.xml", shared / "rdf" / "unesco-thesaurus.ttl.gz")
    shown = segments(catalog.topics())
    assert len(shown) >= 8
    for topic in shown:
        assert topic["value"].startswith("http://vocabularies.unesco.org/")
        path = f"gs:inTopic|gs:inTopic/skos:broader+ <{topic['value']}>"
        answer = catalog.sparql(f"SELECT DISTINCT ?work {{ ?work {path} }}")
        assert len(answer["results"]["bindings"]) == topic["count"]


def test_the_command(demo):
    def run(*arguments):
        return CliRunner().invoke(main, ["topics", *arguments, f"--catalog={demo.path}"]).output

    assert json.loads(run("java", "--json", "--weighting=tfidf")) == demo.topics("java", "tfidf")
    assert "Java (Indonesia)" in run("java")
    assert run("zzyzx") == "0 results, with too few topics\n"
    with pytest.raises(GraphsearchError, match="weighting must be one of: count, tfidf"):
        demo.topics("java", weighting="size")

"""RDF sources in a catalogue: keeping, replacing, deleting, and the way out and in again."""

import io
import sys
import zipfile

import pytest
import rdflib

from graphsearch import Catalog, GraphsearchError
from tests.loaders.rdf.graphs import EX, PREFIXES, exported, facets, ids, triples
from tests.records import book, titles

pytestmark = pytest.mark.slow

FORMATS = ["turtle", "ntriples", "rdfxml", "jsonld"]


def work(name):
    return f'{PREFIXES} :{name} a bf:Work ; dct:title "{name}" ; bf:hasInstance [] , <#it> .'


@pytest.mark.parametrize("format", FORMATS)
def test_an_export_loads_as_it_was(demo, tmp_path, format):
    (tmp_path / "export").write_bytes(exported(demo, format))
    again = Catalog(tmp_path / "again")
    assert again.load(tmp_path / "export", strict=True)["warnings"] == []
    assert triples(again) == triples(demo)
    for q in ("", "christie", "orient express", "quijote", "little wommen", "history of science"):
        for display in ("work", "manifestation", "entity"):
            found, expected = (one.search(q, display=display) for one in (again, demo))
            assert found["facets"] == expected["facets"]
            scores = {unit["id"]: unit["score"] for unit in expected["results"]}
            assert [unit["id"] for unit in found["results"]] == list(scores)
            assert {u["id"]: u["score"] for u in found["results"]} == pytest.approx(scores)


def test_the_source_s_triples_survive_with_their_tags_and_types(loaded):
    turtle = """:a :p "Tag"@de , "Tag"@en , "Tag" , "Tag"^^:type , "2001-02-03"^^xsd:date , :b ,
        "http://example.org/b" , " two\\nlines " . :w a frbr:Work ; dct:title "Sult"@no ."""
    catalog, source = loaded(turtle), set(rdflib.Graph().parse(data=PREFIXES + turtle))
    for ours, theirs in zip(FORMATS, ["turtle", "nt", "xml", "json-ld"], strict=True):
        assert source < set(rdflib.Graph().parse(data=exported(catalog, ours), format=theirs))


def test_a_source_lives_beside_records_and_is_replaced_and_deleted(catalog_of, tmp_path):
    catalog, source = catalog_of(book("1", "Emma")), tmp_path / "works.ttl"
    before = triples(catalog)
    source.write_text(work("Sult"))
    assert catalog.load(source, collection="partner")["added"] == 1
    assert facets(catalog)["collection"] == {"main": 1, "partner": 1}
    assert (catalog.info()["records"], catalog.info()["collections"]) == (2, ["main", "partner"])

    moved = source.rename(tmp_path / "moved.ttl")
    assert catalog.load(moved, collection="partner")["replaced"] == 1
    moved.write_text(work("Pan"))
    assert catalog.load(tmp_path / "." / "moved.ttl", collection="partner")["replaced"] == 1
    moved.unlink()
    catalog.rebuild("https://library.example/")
    assert sorted(titles(catalog.search(""))) == ["Emma", "Pan"]
    assert b"localhost" not in exported(catalog)

    assert catalog.delete("moved.ttl")["deleted"] == 1
    catalog.rebuild("http://localhost:8000/")
    assert triples(catalog) == before


def test_an_export_beside_its_own_records_adds_nothing(catalog_of, tmp_path):
    catalog = catalog_of(book("1", "Emma", "Austen, Jane"))
    before = catalog.info()["triples"], catalog.search("emma")["results"]
    (tmp_path / "export").write_bytes(exported(catalog))
    catalog.load(tmp_path / "export")
    assert (catalog.info()["triples"], catalog.search("emma")["results"]) == before


def test_rdf_in_a_folder_a_zip_and_a_stream(tmp_path, monkeypatch):
    folder, catalog = tmp_path / "in", Catalog(tmp_path / "catalog")
    folder.mkdir()
    (folder / "same").write_text(work("Sult"))
    (folder / "bad").write_text(work("Bad") + "\n:oops")
    with zipfile.ZipFile(folder / "two.zip", "w") as archive:
        archive.writestr("same", work("Pan"))
        archive.writestr("other", work("Rosa"))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(work("Benoni").encode())))
    report = catalog.load(folder, "-")
    assert (report["read"], report["added"], catalog.info()["manifestations"]) == (4, 4, 8)
    assert "bad: passed over: line 21" in report["warnings"][0]
    with pytest.raises(GraphsearchError, match="names several RDF sources"):
        catalog.delete("same")
    with pytest.raises(GraphsearchError, match="there is no record"):
        catalog.delete(str(folder))
    assert (
        catalog.delete(str(folder / "two.zip"), catalog.info()["rdf_sources"][-1])["deleted"] == 3
    )
    assert ids(catalog, "") == ["Sult"]


def test_a_strict_load_refuses_what_would_be_repaired(loaded):
    with pytest.raises(GraphsearchError, match="rdf:type is written as a literal"):
        loaded(f':a a "{EX}T" .', strict=True)


@pytest.mark.parametrize(
    ("files", "q", "title", "wanted"),
    [
        ("rdf/frbr-core-*", "petterson horses", "Ut og stjæle hester", "translator subject"),
        ("rdf/rda-ballard.rdf", "ballard chronopolis", "Chronopolis", "content media carrier"),
        ("rdf/rda-hamsun.rdf", "hamsun hunger", "Sult", "content media carrier translator form"),
        ("rdf/bibframe/*", "obama becoming", "Becoming", "content media carrier subject topic"),
        ("bib-r/*-frbr.xml", "morpurgo cheval", "War horse", "translator subject"),
    ],
)
def test_real_sources_show_works_with_editions_and_facets(
    shared, tmp_path, files, q, title, wanted
):
    catalog, paths = Catalog(tmp_path / "catalog"), sorted(shared.glob(files))
    assert catalog.load(paths)["added"] == len(paths)
    first = catalog.search(q, match="all")["results"][0]
    assert first["title"] == title
    assert first["expressions"][0]["manifestations"][0]["year"]
    assert facets(catalog).keys() >= {"language", "year", "author", *wanted.split()}
    assert facets(catalog, facets="index") == facets(catalog, facets="sparql")


def test_a_real_thesaurus_is_searched_in_its_languages(shared, tmp_path):
    catalog = Catalog(tmp_path)
    catalog.load(shared / "rdf" / "unesco-thesaurus.ttl.gz")
    for q in ("climate change", "changement climatique"):
        first = catalog.search(q, display="entity")["results"][0]
        assert (first["type"], first["title"]) == ("topic", "Climate change")

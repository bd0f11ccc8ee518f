"""One translated novel in each vocabulary, and what is supplied where a source says less."""

import csv
import io

import pytest
import rdflib

from graphsearch import Catalog
from graphsearch.ontology.crosswalks import canonical_iri, crosswalks
from graphsearch.web import create_app
from tests.loaders.rdf.graphs import EX, exported, facets, ids, triples

pytestmark = pytest.mark.slow

NOVEL = {
    "frbrer": """
        :w a f:C1001 ; f:P3001 "Sult"@no ; rel:aut :hamsun ; f:P2023 :poverty .
        :e f:P2002 :w ; f:P3011 "English" ; rel:trl "Egerton, George" .
        :m f:P2004 :e ; f:hasTitleOfTheManifestation "Hunger" ; f:P3055 "c1899" ; f:P3023 "nc" .
        :hamsun f:P3039 "Hamsun, Knut" . :poverty f:P3048 "Poverty" .""",
    "core": """
        :w a frbr:Work ; dct:title "Sult" ; frbr:subject [ rdfs:label "Poverty" ] .
        :hamsun a foaf:Person ; foaf:name "Hamsun, Knut" ; frbr:creatorOf :w .
        :e frbr:realizationOf :w ; frbr:embodiment :m ;
            dct:language <http://lexvo.org/id/iso639-1/en> .
        [ foaf:name "Egerton, George" ] :translatorOf :e .
        :m dct:title "Hunger" ; dct:issued "1899-05-01"^^xsd:date ; dct:medium "Volume" .""",
    "lrm": """
        :w a lrm:E2 ; lrm:R13 [ lrm:E9A2 "Sult" ] ; lrm:R12 [ lrm:R13 [ lrm:E9A2 "Poverty" ] ] .
        :hamsun a lrm:E7 ; lrm:R5i :w . [ lrm:E9A2 "Hamsun, Knut" ] lrm:R13i :hamsun .
        :e lrm:R2i :w ; lrm:R3 :m ; lrm:E3A6 "en-GB" .
        :g :rendered :e ; rdfs:label "Egerton, George" .
        :rendered owl:inverseOf :by . :by rdfs:subPropertyOf rel:trl .
        :m lrm:R13 [ lrm:E9A2 "Hunger" ] ; lrm:R35 [ lrm:E11A1 "1899" ] ; lrm:E4A1 "volume" .""",
    "rda": """
        :w w:P10223 "Sult" ; w:P10436 :hamsun ; w:P10256 "Poverty" ; rdfs:label "Hamsun. Sult" .
        :hamsun a:P50117 "Hamsun, Knut" .
        :e eo:P20231 :w ; e:P20006 <http://id.loc.gov/vocabulary/iso639-2/eng> ;
            eo:P20346 [ a:P50111 "Egerton, George" ] .
        :m m:P30139 :e ; md:P30156 "Hunger" ; md:P30011 "[1899?]" ; md:P30007 "©1890" ;
            m:P30001 <http://rdaregistry.info/termList/RDACarrierType/1049> .""",
    "aliases": """
        :w w:titleOfTheWork "Sult" ; w:authorAgent.en :hamsun ; w:expressionOfWork :e ;
            w:subject "Poverty" .
        :hamsun a:nameOfThePerson "Hamsun, Knut" .
        :e e:languageOfExpression "English" ; e:translator "Egerton, George" ;
            e:manifestationOfExpression :m .
        :m m:titleProper "Hunger" ; m:dateOfPublication 1899 ; m:carrierType "volume" .""",
    "bibframe": """
        :w a bf:Hub ; bf:title [ bf:mainTitle "Sult" ] .
        :e a bf:Work ; bf:expressionOf :w ;
            bf:language <http://id.loc.gov/vocabulary/languages/eng> ;
            bf:subject [ a bf:Topic ; rdfs:label "Poverty--Fiction" ] ;
            bf:contribution [ a bf:PrimaryContribution ; bf:agent :hamsun ] ,
                [ bf:agent [ rdfs:label "Egerton, George" ] ;
                  bf:role [ rdfs:label "translator" ] ] .
        :hamsun a bf:Person ; rdfs:label "Hamsun, Knut" .
        :m bf:instanceOf :e ; bf:carrier <http://id.loc.gov/vocabulary/carriers/nc> ;
            bf:title [ bf:mainTitle "Hunger" ] , [ a bf:VariantTitle ; bf:mainTitle "A novel" ] ;
            bf:provisionActivity [ a bf:Publication ; bf:date "1899" ] .""",
}


@pytest.mark.parametrize("vocabulary", NOVEL)
def test_a_novel_is_the_same_in_every_vocabulary(loaded, tmp_path, vocabulary):
    catalog = loaded(NOVEL[vocabulary])
    (work,) = catalog.search("hamsun egerton hunger poverty", match="all")["results"]
    (expression,) = work["expressions"]
    (edition,) = expression["manifestations"]
    assert (work["id"], expression["id"], edition["id"]) == (EX + "w", EX + "e", EX + "m")
    assert (work["title"], edition["title"], edition["year"]) == ("Sult", "Hunger", 1899)
    assert work["agents"] == [{"id": EX + "hamsun", "name": "Hamsun, Knut", "role": "author"}]
    assert [links["label"] for links in catalog.entity(EX + "m")["links"]] == ["edition of"]
    assert facets(catalog, facets="index") == facets(catalog, facets="sparql")
    assert facets(catalog) == {
        "language": {"English": 1},
        "author": {"Hamsun, Knut": 1},
        "translator": {"Egerton, George": 1},
        "subject": {"Poverty": 1},
        "topic": {"Society": 1},
        "year": {"1899": 1},
        "carrier": {"Printed volume": 1},
        "format": {"Book": 1},
        "collection": {"main": 1},
    }

    (tmp_path / "export").write_bytes(exported(catalog))
    again = Catalog(tmp_path / "again")
    again.load(tmp_path / "export")
    assert triples(again) == triples(catalog)


def test_missing_levels_are_supplied(loaded):
    catalog = loaded("""
        :w dct:title "Sult" ; w:P10072 :one , :two , :three .
        :one dct:language "nob" . :two dct:language "nb" . :three dct:language "deu" .
        :lone a frbr:Manifestation ; dct:title "Pan" ; dct:creator "Hamsun" ; dct:subject "Love" .
        :idea a frbr:Work ; dct:title "Victoria" .
        :film a bf:Work ; dct:title "Svält" ; bf:hasInstance :disc ; bf:derivativeOf :play .
        :play a bf:Work ; dct:title "Livets spil" .""")
    (work,) = catalog.search("sult")["results"]
    versions = {one["language"]: one["manifestation_count"] for one in work["expressions"]}
    assert versions == {"nob": 2, "ger": 1}
    assert ids(catalog, "author:hamsun subject:love", display="manifestation") == ["lone"]
    assert facets(catalog, "pan")["author"] == {"Hamsun": 1}
    assert ids(catalog, "victoria") == ["idea"]
    (related,) = catalog.search("svält")["results"][0]["related"]
    assert (related["type"], related["relation"]) == ("cited_work", "adaptation of")
    assert catalog.info()["works"] == 4


def test_a_part_is_found_in_the_editions_of_the_whole(loaded):
    catalog = loaded("""
        :all e:P20231 [ w:P10088 "Stories" ] ; e:P20059 :m ; e:P20319 :part . :m m:P30011 "1960" .
        :part e:P20231 :story . :story w:P10088 "The cage" .""")
    assert ids(catalog, "cage", display="manifestation") == ["m"]


def test_a_linking_entry_is_not_a_holding(loaded):
    catalog = loaded("""
        :w a bf:Work ; dct:title "Out" ; bf:hasInstance :m ; bf:relation [
            bf:relationship <http://id.loc.gov/vocabulary/relationship/precededby> ;
            bf:associatedResource [ a bf:Work ; dct:title "In" ;
                bf:hasInstance [ a bf:Instance ] ] ] .""")
    (work,) = catalog.search("")["results"]
    assert [(one["relation"], one["label"]) for one in work["related"]] == [("follows", "In")]
    assert catalog.info()["manifestations"] == 1


def test_our_own_terms_misused_are_set_aside_and_break_no_page(loaded):
    catalog = loaded("""
        :w a f:C1001 ; f:P2001 :w , :e , "text" ; f:P2058 "a set" ; f:P3001 :w ; rel:aut :nobody .
        :e f:P2003 :w ; f:P2001 :e ; f:P3011 :e , "English" . :x f:P2003 :y . :y f:P2003 :x .""")
    assert catalog.sparql('ASK { ?e <https://w3id.org/graphsearch/stated/P3011> "English" }')[
        "boolean"
    ]
    assert facets(catalog, facets="index") == facets(catalog, facets="sparql")
    assert_pages_work(catalog)


def test_skos_is_loaded_as_topics(loaded):
    catalog = loaded("""
        :sea a skos:Concept ; skos:prefLabel "Mer"@fr , "Sea"@en , "Море"@ru ; skos:narrower :tide ;
            skos:altLabel "Ocean"@en ; skos:hiddenLabel "Osean" ; skos:scopeNote "Salt water" .
        :tide skos:prefLabel "Marée"@fr , "Tide of the sea"@en-GB .""")
    for word in ("sea", "море", "ocean", "osean", "salt"):
        first = catalog.search(word, display="entity", match="all")["results"][0]
        assert (first["type"], first["title"]) == ("topic", "Sea")
    assert catalog.entity(EX + "tide")["title"] == "Tide of the sea"
    assert [links["label"] for links in catalog.entity(EX + "tide")["links"]] == ["broader"]
    assert catalog.sparql(f"ASK {{ <{EX}tide> skos:broader <{EX}sea> }}")["boolean"]


def test_any_other_rdf_is_found_as_entities(loaded):
    catalog = loaded("""
        :ada a foaf:Person ; foaf:name "Ada <b>Lovelace</b>" ; :motto "poetical science"@en ;
            :built :Difference_Engine ; :home [ :street "St James's Square" ] ; :born 1815 .
        :Difference_Engine :material "brass" .
        :note :about "Ada Lovelace wrote of Ada Lovelace" .""")
    assert ids(catalog, "ada lovelace", display="entity") == ["ada", "note"]
    assert ids(catalog, "poetical", display="entity") == ["ada"]
    assert ids(catalog, "engine brass", display="entity") == ["Difference_Engine"]
    assert catalog.search("square", display="entity")["total"] == 1
    assert len(catalog.graph(EX + "ada")["nodes"]) == 3
    assert catalog.search("")["total"] == 0
    assert_pages_work(catalog)


def assert_pages_work(catalog):
    client = create_app(catalog.path).test_client()
    for page in ("/", "/search", "/search?display=entity"):
        assert client.get(page).status_code == 200
    for entity in catalog.search("", display="entity")["results"]:
        for page in ("/entity", "/rdf", "/graph"):
            asked = {"query_string": {"id": entity["id"]}, "headers": {"Accept": "text/html"}}
            response = client.get(page, **asked)
            assert response.status_code == 200
            assert "<b>Lovelace" not in response.text


def test_the_rda_crosswalk_agrees_with_the_registry(shared):
    with (shared.parent / "vocab" / "rda.tsv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t"))
    iris = {row["canonical"]: row["iri"] for row in rows if row["form"] == "canonical"}

    def meanings(iri, turn=False):
        rules = crosswalks().rules.get(canonical_iri(iri), ())
        return {(meaning, path[0].backwards != turn) for path, meaning in rules}

    for row in rows:
        assert meanings(row["iri"]) == meanings(iris[row["canonical"]]), row["iri"]
        if row["status"] == "published" and any(back for _, back in meanings(row["iri"])):
            assert meanings(row["iri"], turn=True) == meanings(iris[row["inverse"]]), row["iri"]
        if {"rdaw:P10065", "rdae:P20053", "rdaw:P10142"} & set(row["parents"].split()):
            assert meanings(row["iri"]), row["iri"]


def test_a_manifestation_gets_its_format_and_access(loaded):
    catalog = loaded("""
        :w a frbr:Work ; dct:title "Sult" ; frbr:realization :read , :text .
        :read frbr:embodiment :disc ; bf:content "spoken word" . :disc dct:medium "audio disc" .
        :text frbr:embodiment :file , :unknown . :disc frbr:exemplar :copy .
        :file dct:medium "online resource" ; bf:electronicLocator <https://example.org/sult> .""")
    turtle = io.BytesIO()
    catalog.export(turtle)
    graph = rdflib.Graph().parse(data=turtle.getvalue())
    own = rdflib.Namespace("https://w3id.org/graphsearch#")
    found = {
        (subject.rpartition("/")[2], str(value))
        for link in (own["format"], own.access)
        for subject, value in graph.subject_objects(link)
    }
    disc = {("disc", "audiobook"), ("disc", "shelf")}
    assert found == disc | {("file", "ebook"), ("file", "book"), ("file", "online")}

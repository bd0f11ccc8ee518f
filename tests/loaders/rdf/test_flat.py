"""RDF that describes publications flatly. The samples are model-written."""

import json
import re

import pytest

from graphsearch import Catalog
from graphsearch.errors import GraphsearchError
from graphsearch.loaders.rdf import flat
from graphsearch.loaders.rdf.flat.paths import DATA
from graphsearch.loaders.rdf.translation import MergedSources
from graphsearch.loaders.record import StoredDocument
from tests.loaders.files import graph, read
from tests.records import book, records_of

PREFIXES = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in DATA["prefixes"].items())
PREFIXES += """@prefix : <http://example.org/> . @prefix s: <https://schema.org/> .
    @prefix rel: <http://id.loc.gov/vocabulary/relators/> .\n"""
TRANSLATION = """:b a bibo:Document ; dc:title "Die Gezeitenmühle" ; dct:issued "1990" ;
    dct:alternative "The tide mill <dt.>" ; dct:creator :strand ;
    rel:ill :moor ; dct:contributor :moor ;
    dct:language <http://id.loc.gov/vocabulary/iso639-2/ger> ."""
AGENTS = """:strand gnd:preferredNameForThePerson "Strand, Liv" ; gnd:dateOfBirth "1931-02-03" .
    :moor gnd:preferredNameForThePerson "Moor, Ann" ."""


def records(folder, content):
    """Return the fields of each record that some Turtle or JSON-LD gives."""
    text = PREFIXES + content if isinstance(content, str) else json.dumps(content)
    (document,) = read(folder, text)
    sources = MergedSources([StoredDocument("d", "main", document.parts)], "http://base/")
    found = flat.records(sources.graph, "http://base/", sources.kinds)
    return [{field.replace("\x1f", "$") for field in one.record.fields} for one in found]


def without_kept_iris(catalog):
    """Return the triples but for the IRIs that an entity keeps from its first load."""
    return sorted(re.sub(rb"/(work|expression)/\w+", rb"/\1", line) for line in graph(catalog))


def write(folder, name, turtle):
    (folder / name).write_text(PREFIXES + turtle, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            TRANSLATION + AGENTS,
            {
                "001http://example.org/b",
                "1001 $aStrand, Liv$d1931-$4aut$0http://example.org/strand",
                "24010$aThe tide mill",
                "7001 $aMoor, Ann$4ill$0http://example.org/moor",
            },
        ),
        (
            """:b a s:Book ; s:name "Eels" ; s:bookFormat s:EBook ; s:url :read ;
            s:author [ a s:Organization ; s:name "Green Basin" ] ;
            s:about [ a s:Place ; s:name "Oss" ] ;
            s:publisher [ s:name "Reed" ] ;
            s:isPartOf [ a s:BookSeries ; s:name "Fish" ] ; s:position 2 .""",
            {
                "1102 $aGreen Basin$4aut",
                "264 1$bReed",
                "4900 $aFish$v2",
                "651 4$aOss",
                "85640$uhttp://example.org/read",
            },
        ),
        (
            """:b a bibo:Book ; dct:title "Eels" ; dct:creator :a , :z ; bibo:authorList ( :z :a ) .
            :a foaf:name "Ann Aas" . :z foaf:name "Tor Zahl" .""",
            {"1001 $aZahl, Tor$4aut$0http://example.org/z"},
        ),
        (
            """<#item_1> a bib:Article ; dc:title "Eels" ; bib:pages "45-67" ;
            bib:authors [ a rdf:Seq ; rdf:_1 [ foaf:surname "Quill" ; foaf:givenName "Orla" ] ] ;
            dct:isPartOf [ a bib:Journal ; dc:title "Waters" ; prism:volume "12" ;
                dc:identifier "ISSN 1234-5679" , "DOI 10.5555/e1" ] .
            <#item_2> a z:Attachment ; dc:title "Full text" .""",
            {
                "001doi:10.5555/e1",
                "1001 $aQuill, Orla$4aut",
                "7730 $7nnas$tWaters$gVol. 12, p. 45-67$x1234-5679",
            },
        ),
        (
            r""":b a pg:ebook ; dct:title "Eels\r\nA study" ;
            dct:creator [ pg:name "Quill, Orla" ] ;
            dct:subject [ rdf:value "QL" ; dcam:memberOf dct:LCC ] ,
                [ rdf:value "Eels -- Lore" ] .""",
            {"24510$aEels$bA study", "050 4$aQL", "650 4$aEels$xLore", "007cr"},
        ),
        (
            {
                "@context": ["http://schema.org", {"x": "http://example.org/"}],
                "type": "book",
                "name": "Eels",
                "description": "https://schema.org",
                "author": "Orla Quill",
                "workExample": {"@type": "book", "isbn": "9780306406157"},
            },
            {
                "001isbn:9780306406157",
                "1001 $aQuill, Orla$4aut",
                "24510$aEels",
                "520  $ahttps://schema.org",
            },
        ),
    ],
    ids=["gnd", "schema.org", "bibo", "zotero", "gutenberg", "json-ld"],
)
def test_a_publication_becomes_one_record(tmp_path, content, expected):
    (fields,) = records(tmp_path, content)
    assert expected <= fields


def test_other_things_with_titles_are_no_publications(tmp_path):
    assert not records(
        tmp_path,
        """:s a skos:ConceptScheme ; dct:title "Terms" ; dct:creator "Oss" .
        :d a foaf:Document ; dct:title "About Oss" ; foaf:primaryTopic :oss .
        :oss a s:Place ; s:name "Oss" . :t dct:title "Only a title" .
        :m a <http://purl.org/vocab/frbr/core#Manifestation> , bibo:Book ; dct:title "Eels" .""",
    )


def test_records_follow_their_documents_in_any_order(tmp_path):
    described, agents = write(tmp_path, "b.ttl", TRANSLATION), write(tmp_path, "a.ttl", AGENTS)
    original = tmp_path / "original.mrk"
    original.write_text(book("e1", "The tide mill", "Strand, Liv"), encoding="utf-8")
    stepwise, at_once, copy = (Catalog(tmp_path / name) for name in ("one", "two", "copy"))
    (warning,) = stepwise.load(described)["warnings"]
    assert "no RDF source names, such as http://example.org/moor: 2" in warning
    assert stepwise.load([original, agents])["warnings"] == []
    at_once.load([agents, described, original])
    assert without_kept_iris(stepwise) == without_kept_iris(at_once)
    (work,) = stepwise.search("gezeitenmühle strand")["results"]
    assert (stepwise.info()["works"], stepwise.info()["records"]) == (1, 3)
    assert "http://example.org/b" in records_of(work)

    with (tmp_path / "export.ttl").open("wb") as output:
        stepwise.export(output)
    copy.load(tmp_path / "export.ttl")
    assert copy.info()["manifestations"] == 2

    with pytest.raises(GraphsearchError, match=r"made from the RDF source .*b\.ttl"):
        stepwise.delete("http://example.org/b")
    stepwise.load(write(tmp_path, "b.ttl", ':c a bibo:Book ; dc:title "Eels" .'))
    assert {group["record"] for group in stepwise.groups()} == {"e1", "http://example.org/c"}
    stepwise.delete(str(described))
    assert [group["record"] for group in stepwise.groups()] == ["e1"]


def test_a_source_without_works_says_how_to_search_it_unless_it_has_topics(tmp_path):
    places = write(tmp_path, "places.ttl", ':oss a s:Place ; s:name "Oss" .')
    terms = write(tmp_path, "terms.ttl", ':eel a skos:Concept ; skos:prefLabel "Eels" .')
    (warning,) = Catalog(tmp_path / "c").load([places, terms], strict=True)["warnings"]
    assert all(part in warning for part in ("places.ttl", "display=entity", "SPARQL"))
    assert "terms.ttl" not in warning


def test_json_ld_without_a_context_is_refused_or_warned_of(tmp_path):
    node = {"@id": "http://example.org/b", "@type": "Book", "name": "Eels"}
    with pytest.raises(GraphsearchError, match="without a @context to define keys such as 'name'"):
        read(tmp_path, json.dumps(node))
    (document,) = read(tmp_path, json.dumps(node | {"http://schema.org/isbn": "1"}))
    assert "without a @context" in document.problems[0]


def test_a_national_library_s_translation_joins_its_original(shared, tmp_path):
    catalog = Catalog(tmp_path / "c")
    original = tmp_path / "original.mrk"
    original.write_text(book("e1", "The hobbit", "Tolkien, J. R. R."), encoding="utf-8")
    assert catalog.load([shared / "rdf/flat/dnb-hobbit.zip", original])["warnings"] == []
    (work,) = catalog.search("hobbit")["results"]
    assert records_of(work) == {"e1", "http://d-nb.info/1022176307"}
    assert catalog.info()["agents"] == 3

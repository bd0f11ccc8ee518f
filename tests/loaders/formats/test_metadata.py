"""Dublin Core and MODS. The samples are model-written."""

import io
from xml.sax.saxutils import escape

import pymarc
import pytest

from graphsearch import Catalog
from graphsearch.loaders.formats import marcxml
from graphsearch.loaders.record import ParsedRecord
from tests.loaders.files import oai_list, read, record, sru
from tests.records import book, records_of

NOVEL = """<titleInfo><nonSort>The</nonSort><title>tide mill</title><subTitle>a novel</subTitle>
  </titleInfo>
  <titleInfo type="uniform"><title>Tidevannsmølla</title></titleInfo>
  <titleInfo type="translated"><title>Die Gezeitenmühle</title></titleInfo>
  <name type="personal"><namePart>Ann Moor</namePart>
    <role><roleTerm type="text">Translator</roleTerm></role></name>
  <name type="personal" xlink:href="http://viaf.org/viaf/1"><namePart type="given">Liv</namePart>
    <namePart type="family">Strand</namePart><namePart type="date">1931-</namePart>
    <role><roleTerm type="code">aut</roleTerm></role></name>
  <name type="corporate"><namePart>Oss</namePart><namePart>Arts Board</namePart></name>
  <originInfo><place><placeTerm type="code">enk</placeTerm><placeTerm>Hull</placeTerm></place>
    <publisher>Reed</publisher><dateIssued>1987-03-01</dateIssued></originInfo>
  <language><languageTerm type="text">English</languageTerm></language>
  <subject authority="lcsh"><topic>Mills</topic><geographic>Norway</geographic></subject>
  <subject><topic>Tides</topic><topic>Millers</topic></subject>
  <note type="acquisition">Gift of a miller</note><abstract shareable="no">Draft</abstract>
  <relatedItem type="series"><titleInfo><title>Northern tales</title><partNumber>4</partNumber>
    </titleInfo></relatedItem>
  <identifier type="isbn">9780306406157</identifier>
  <identifier type="isbn" invalid="yes">0306406153</identifier>
  <location><physicalLocation>Main</physicalLocation><url note="Members">https://example.org/t</url>
    <holdingSimple><copyInformation><subLocation>Stacks</subLocation>
    <shelfLocator>F STR</shelfLocator>
    <itemIdentifier type="barcode">3001</itemIdentifier></copyInformation></holdingSimple>
  </location>
  <extension><record><dc><title>Another</title></dc></record></extension>
  <recordInfo><recordIdentifier source="XX">m1</recordIdentifier></recordInfo>"""


def dc(title="Eels", more="", root="oai_dc:dc"):
    return f"<{root}><dc:title>{title}</dc:title>{more}</{root}>"


def elements(**values):
    return "".join(f"<dc:{n}>{t}</dc:{n}>" for n, texts in values.items() for t in texts.split("|"))


def mods(title="Eels", more=""):
    return f"<mods><titleInfo><title>{title}</title></titleInfo>{more}</mods>"


def harvested(identifier, content, about=""):
    header = f"<header><identifier>{identifier}</identifier></header>"
    return f"<record>{header}<metadata>{content}</metadata>{about}</record>\n"


def lines(parsed):
    return [field.replace("\x1f", "$") for field in parsed.record.fields]


def numbers(folder, *records):
    return [
        parsed.record.control("001") for parsed in read(folder, f"<all>{''.join(records)}</all>")
    ]


def test_mods_becomes_marc(tmp_path):
    (parsed,) = read(tmp_path, f'<mods xmlns="http://www.loc.gov/mods/v3">{NOVEL}</mods>')
    assert not parsed.problems
    assert [line for line in lines(parsed) if not line.startswith("008")] == [
        "001m1",
        "003XX",
        "020  $z0306406153",
        "020  $a9780306406157",
        "1001 $aStrand, Liv$d1931-$4aut$0http://viaf.org/viaf/1",
        "24010$aTidevannsmølla",
        "24210$aDie Gezeitenmühle",
        "24514$aThe tide mill$ba novel",
        "264 1$aHull$bReed$c1987",
        "4900 $aNorthern tales$v4",
        "5410 $aGift of a miller",
        "5830 $aDraft",
        "650 0$aMills$zNorway",
        "650 4$aTides",
        "650 4$aMillers",
        "7001 $aMoor, Ann$4trl",
        "7102 $aOss. Arts Board",
        "852  $aMain$bStacks$hF STR$p3001",
        "85640$uhttps://example.org/t$zMembers",
    ]
    fixed = parsed.record.control("008")
    assert (len(fixed), fixed[7:11], fixed[35:38]) == (40, "1987", "eng")


def test_an_article_has_its_host(tmp_path):
    host = """<relatedItem type="host"><titleInfo><title>Waters</title></titleInfo>
        <identifier type="issn">1234-5679</identifier><part><date>2001</date>
        <detail type="volume"><number>12</number></detail><detail type="issue"><number>3</number>
        </detail><extent><start>45</start><end>67</end></extent></part></relatedItem>"""
    journal = elements(
        type="info:eu-repo/semantics/article", source="Waters; Vol. 12, no. 3; 45-67|1234-5679"
    )
    for parsed in read(tmp_path, f"<all>{mods(more=host)}{dc(more=journal)}</all>"):
        assert parsed.record.leader[7] == "b"
        assert "7730 $7nnas$tWaters$gVol. 12, no. 3, p. 45-67$x1234-5679" in lines(parsed)


def test_a_repository_s_values_are_understood(tmp_path):
    values = elements(
        creator="García Ruiz, Ana María|Eel Research Institute",
        date="2019-05-01T10:00:00Z|info:eu-repo/date/embargoEnd/1999-01-01|2003-06",
        language="en_US|other",
        type="info:eu-repo/semantics/doctoralThesis",
        format="application/pdf|210 p.",
        subject="Eels--Migration|ddc:590",
        identifier="http://hdl.handle.net/1234/5|doi:10.5555/e1|ISBN 0-306-40615-2|1999-2001",
    )
    (parsed,) = read(tmp_path, dc("Eels: a study", values))
    assert not parsed.problems
    assert {
        "001doi:10.5555/e1",
        "007cr",
        "020  $a0-306-40615-2",
        "0248 $a1999-2001",
        "08204$a590",
        "1001 $aGarcía Ruiz, Ana María$4aut",
        "24510$aEels$ba study",
        "264 1$c2003",
        "300  $a210 p.",
        "650 4$aEels$xMigration",
        "655 4$aAcademic theses",
        "7102 $aEel Research Institute$4aut",
        "85640$uhttps://hdl.handle.net/1234/5",
    } <= set(lines(parsed))
    assert parsed.record.control("008")[35:38] == "eng"


def test_qualifiers_choose_the_field(tmp_path):
    dspace = """<dublin_core><dcvalue element="title" qualifier="none">Eels</dcvalue>
        <dcvalue element="contributor" qualifier="illustrator">Moor, Ann</dcvalue>
        <dcvalue element="date" qualifier="accessioned">1999</dcvalue>
        <dcvalue element="description" qualifier="provenance">By a@example.org</dcvalue>
        </dublin_core>"""
    terms = (
        '<dcterms:issued>2003</dcterms:issued><dc:subject xsi:type="dcterms:DDC">590</dc:subject>'
    )
    first, second = read(tmp_path, f"<all>{dspace}{dc(more=terms, root='q:qualifieddc')}</all>")
    expected = {"7001 $aMoor, Ann$4ill", "5830 $aBy a@example.org", "887  $a1999$2date.accessioned"}
    assert expected <= set(lines(first))
    assert {"264 1$c2003", "08204$a590"} <= set(lines(second))


@pytest.mark.parametrize(
    "content",
    [
        dc(),
        dc(root="metadata"),
        dc(root="record"),
        sru(dc(root="srw_dc:dc")),
        sru(escape(dc(root="srw_dc:dc"))),
        sru(mods()),
        oai_list(harvested("a", "<dc:title>Eels</dc:title>")),
        oai_list(harvested("a", dc(root="other:wrapper"))),
        oai_list(harvested("a", mods(), about=f"<about>{dc('Terms of use')}</about>")),
        f"<modsCollection>{mods()}</modsCollection>",
        "<m:mods><m:titleInfo><m:title>Eels</m:title></m:titleInfo></m:mods>",
    ],
)
def test_a_record_is_found_in_any_envelope(tmp_path, content):
    (parsed,) = read(tmp_path, content)
    assert (parsed.record.values("245", "a"), parsed.problems) == (["Eels"], [])


def test_dublin_core_about_a_marc_record_is_no_record(tmp_path):
    marc = pymarc.record_to_xml(record()).decode()
    assert len(read(tmp_path, oai_list(harvested("a", marc, f"<about>{dc()}</about>")))) == 1


def test_identity_survives_revision_and_never_merges_two_records(tmp_path):
    isbn, note = elements(identifier="9780306406157"), elements(description="Revised")
    assert numbers(tmp_path, dc("Eels", isbn)) == numbers(tmp_path, dc("Elvers", isbn))
    assert numbers(tmp_path, dc()) == numbers(tmp_path, dc(more=note))
    different = [dc("One", isbn), dc("Two", isbn), dc(), dc(more=note)]
    assert len(set(numbers(tmp_path, *different))) == 4
    assert numbers(tmp_path, oai_list(harvested("oai:a:1", dc(more=isbn)))) == ["oai:a:1"]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (mods("<b>"), "not well-formed"),
        (mods().removesuffix("</mods>"), "cut off"),
        (dc().removesuffix("</oai_dc:dc>") + "<", "not well-formed"),
        (dc(""), "no title"),
        (mods(more="<a>" * 11 + "</a>" * 11), "nested more than"),
        (mods(more="<note/>" * marcxml.MAX_ELEMENTS), "elements"),
        (dc(more=elements(description="x" * 100_001)), "field 520 is longer"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_record_costs_only_itself(tmp_path, bad, cause):
    content = oai_list(harvested("a", dc()), harvested("b", bad), harvested("c", mods()))
    first, lost, last = (r for r in read(tmp_path, content) if isinstance(r, ParsedRecord))
    assert (first.record.control("001"), last.record.control("001")) == ("a", "c")
    assert lost.record is None
    assert cause in lost.problems[0]


def test_no_entity_is_expanded(tmp_path):
    (parsed,) = read(tmp_path, '<!DOCTYPE mods [<!ENTITY e "Eels">]>' + mods("&e;"))
    assert parsed.record.values("245", "a") == ["&e;"]
    assert "bare &" in parsed.problems[0]


def test_records_are_grouped_with_marc_replaced_and_deleted(tmp_path):
    catalog, source, marc = Catalog(tmp_path / "c"), tmp_path / "oai.xml", tmp_path / "book.mrk"
    marc.write_text(book("n1", "Tidevannsmølla", "Strand, Liv", language="nor"), encoding="utf-8")
    novel = harvested("oai:a:1", f"<mods>{NOVEL}</mods>")
    source.write_text(oai_list(novel, harvested("oai:a:2", dc())), encoding="utf-8")
    assert catalog.load([source, marc])["added"] == 3
    (work,) = catalog.search("tide mill")["results"]
    assert records_of(work) == {"m1", "n1"}

    deletion = '<record><header status="deleted"><identifier>oai:a:2</identifier></header></record>'
    source.write_text(oai_list(novel, deletion), encoding="utf-8")
    report = catalog.load(source)
    assert (report["added"], report["replaced"], report["deleted"]) == (0, 1, 1)
    catalog.export(output := io.BytesIO(), "marcxml")
    exported = pymarc.parse_xml_to_array(io.BytesIO(output.getvalue()))
    assert [one["245"]["a"] for one in exported] == ["The tide mill", "Tidevannsmølla"]

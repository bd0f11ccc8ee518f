import shutil
import subprocess
import sys
import unicodedata

import pytest

from graphsearch import Catalog
from graphsearch.analysis.encodings import iso5426
from graphsearch.loaders import marc21, sources, unimarc
from graphsearch.loaders.record import Record
from graphsearch.ontology.terms import FRBR, GS, Kind
from tests.loaders import files
from tests.records import book, records_of

GENERAL = "100   $a20240101d1999    m  y0frey{:<8}ba"
CAMUS = "700  1$aCamus$bAlbert$f1913-1960$4070"


def parsed(*fields, kind="am0"):
    """Fields read like ``200 1 $aTitle``."""
    data = [(field[:3] + field[4:]).replace("$", "\x1f") for field in fields]
    return Record(f"00000n{kind} 2200000   450 ", data)


def described(*fields, kind="am0"):
    titled = any(field.startswith("200") for field in fields)
    record = parsed("001 1", *fields, *([] if titled else ["200 1 $aTitre"]), kind=kind)
    assert unimarc.is_unimarc(record)
    return marc21.describe(record.key("c"), unimarc.to_marc21(record, "c"))


def mnemonic(number, *fields, kind="am0"):
    lines = [f"={f[:3]}  {f[4:6].replace(' ', chr(92))}{f[6:]}" for f in fields]
    return "\n".join([f"=LDR  00000n{kind} 2200000   450 ", f"=001  {number}", *lines, ""])


def cited(description):
    return [
        (c.relation, c.title.proper, c.creator and c.creator.name) for c in description.citations
    ]


def test_a_full_record_is_described_like_its_marc21_twin():
    ours = described(
        "010   $a2-07-036822-X$bbr.",
        GENERAL.format("50"),
        "101 1 $afre$ceng",
        "105   $a||||    000ay",
        "200 1 $a\x88La \x89ferme des animaux$eroman$fGeorge Orwell$gtraduit par Jean Queval",
        "205   $aNouvelle édition",
        "210   $aParis$cGallimard$d1999",
        "215   $a150 p.$d18 cm",
        "225 2 $aFolio$v1516",
        "327 1 $aContient : Un$aDeux",
        "330   $aUne fable.",
        "454  1$tAnimal farm",
        "606   $aAnimaux$yAngleterre$z20e siècle$jRomans",
        "607   $aAngleterre",
        "676   $a823.912",
        "680   $aPR6029$b.R8",
        "700  1$aOrwell$bGeorge$f1903-1950$4070",
        "702  1$aQueval$bJean$4730",
        "856 4 $uhttps://example.org/1",
        "995   $aCentrale$f0042$kR ORW",
    )
    twin = parsed(
        "001 1",
        "008 " + "240101s1999".ljust(33) + "1 fre d",
        "020   $a207036822X (br.)",
        "041 1 $afre$heng",
        "050  4$aPR6029$b.R8",
        "082 04$a823.912",
        "100 1 $aOrwell, George,$d1903-1950,$eauthor.",
        "245 13$aLa ferme des animaux :$broman /$cGeorge Orwell ; traduit par Jean Queval",
        "250   $aNouvelle édition.",
        "260   $aParis :$bGallimard,$c1999.",
        "300   $a150 p. ;$c18 cm.",
        "490 0 $aFolio$v1516",
        "505 0 $aUn -- Deux.",
        "520   $aUne fable.",
        "650  4$aAnimaux$zAngleterre$y20e siècle$vRomans.",
        "651  4$aAngleterre.",
        "700 1 $aQueval, Jean,$etranslator.",
        "765 0 $tAnimal farm",
        "852   $aCentrale$hR ORW$p0042",
        "856 4 $uhttps://example.org/1",
    )
    assert not unimarc.is_unimarc(twin)
    theirs = marc21.describe(twin.key("c"), twin)
    for name in set(ours.__struct_fields__) - {"record_numbers", "form_terms"}:
        assert getattr(ours, name) == getattr(theirs, name), name


@pytest.mark.parametrize(
    "title", ["<<La >>peste", "\x88La \x89peste", "\x98La \x9cpeste", "≠NSB≠La ≠NSE≠peste"]
)
def test_words_that_do_not_file(title):
    found = described(f"200 1 $a{title}", f"300   $a{title}")
    assert (found.title.main, found.title.nonfiling) == ("La peste", 3)
    assert (GS.note, "La peste") in found.manifestation_attributes


def test_parts_parallel_titles_and_several_works():
    found = described("200 1 $aEssais$hTome 2$iLivre II$d= Essays$fMontaigne")
    assert found.title.proper == "Essais. Tome 2. Livre II"
    assert "Essays" in found.variant_titles
    found = described("200 1 $aCaligula$epièce$aLe malentendu", "423  0$tLe malentendu", CAMUS)
    assert found.title.other_titles == ("Le malentendu",)
    assert ("contains", "Le malentendu", "Camus, Albert") in cited(found)
    assert (
        described("200 0 $aTome 2", "461  1$tLes Thibault").title.proper == "Les Thibault. Tome 2"
    )


@pytest.mark.parametrize(
    "field",
    [
        "500 10$aAnimal farm$mfrançais",
        "454  1$tAnimal farm / George Orwell",
        "454  1$1001X7$12001 $aAnimal farm$1700 1$aOrwell$bGeorge",
        "454  1$12001 $aA fairy story$150010$aAnimal farm",
        "304   $aTraduction de : Animal farm",
        "300   $aTitre original : Animal farm",
    ],
)
def test_original_titles(field):
    assert [one.title.main for one in described(field, CAMUS).original_titles] == ["Animal farm"]


def test_several_uniform_titles_are_the_contents():
    found = described("500 10$aCaligula", "500 10$aLes justes", CAMUS)
    assert not found.original_titles
    assert cited(found) == [("contains", t, "Camus, Albert") for t in ("Caligula", "Les justes")]


def test_a_qualified_key_title_tells_serials_apart():
    found = described("200 1 $aAccent", "530 1 $aAccent$b(Paris)", kind="as0")
    assert found.original_titles[0].title.main == "Accent (Paris)"


@pytest.mark.parametrize(
    ("field", "name", "dates", "role"),
    [
        ("700  1$aAsimov$b, Isaac$f <1920-1992>", "Asimov, Isaac", "1920-1992", "aut"),
        ("701  1$aRowling,$bJ. K.$f1965-....", "Rowling, J. K.", "1965-", "aut"),
        ("702  1$aRoux$bLuc$f19..-....$4440", "Roux, Luc", "", "ill"),
        ("702  1$aRoux$bLuc$4trad.", "Roux, Luc", "", "trl"),
        ("702  1$aRoux$bLuc", "Roux, Luc", "", ""),
        ("700  0$aLouis$dXIV$croi de France", "Louis XIV, roi de France", "", "aut"),
        ("710 01$aFrance$bSénat$cParis", "France. Sénat (Paris)", "", "aut"),
        ("710 12$aColloque$d3$eLyon$f1990", "Colloque (3 : 1990 : Lyon)", "", "aut"),
    ],
)
def test_agents(field, name, dates, role):
    (credit,) = described(field).credits
    assert (credit.agent.name, credit.agent.dates, credit.role) == (name, dates, role)
    assert (credit.agent.kind == Kind.PERSON) == field.startswith("70")


def test_the_first_author_is_the_creator_where_there_is_no_main_entry():
    found = described("701  1$aRoux$bLuc$4730", "701  1$aCamus$bAlbert$4070")
    assert found.creator.name == "Camus, Albert"
    assert described("702  1$aRoux$bLuc$4340").creator is None


def test_authority_numbers_hold_within_an_agency_and_a_collection():
    def numbers(agency, collection):
        record = parsed("200 1 $aT", "700  1$312$aA$bB", f"801  3$aFR$b{agency}")
        converted = unimarc.to_marc21(record, collection)
        return marc21.describe(record.key(collection), converted).creator.identifiers

    assert numbers("BnF", "a") == numbers("BnF", "a") != ()
    assert len({numbers("BnF", "a"), numbers("BnF", "b"), numbers("Abes", "a")}) == 3


def test_a_field_in_two_scripts_is_one_field():
    found = described(
        "200 1 $601$7ca$aВойна и мир",
        "200 1 $601$7ba$aVojna i mir",
        "700  1$602$7ca$aТолстой$bЛев",
        "700  1$602$7ba$aTolstoj$bLev",
    )
    assert found.title.main == "Vojna i mir"
    assert "Война и мир" in found.variant_titles
    assert [(c.agent.name, c.agent.original_script) for c in found.credits] == [
        ("Tolstoj, Lev", "Толстой, Лев")
    ]


@pytest.mark.parametrize(
    ("kind", "fields", "content", "carrier", "forms"),
    [
        ("am0", ["105   $a    t   000yy"], "text", "volume", ("Comics",)),
        ("am0", ["105   $a        000gy"], "text", "volume", ("Poetry",)),
        ("am0", ["105   $a        000yb"], "text", "volume", ("Biography",)),
        ("am0", ["106   $af"], "tactile text", "volume", ()),
        ("am0", ["130   $ae"], "text", "microfiche", ()),
        ("lm0", ["135   $adr", "105   $a        000ay"], "text", "online resource", ("Fiction",)),
        ("lm0", ["135   $ago"], "computer program", "computer disc", ()),
        ("im0", ["125   $bc", "126   $aag"], "spoken word", "audio disc", ("Fiction",)),
        (
            "gm0",
            ["115   $ac120baiz|||||||b"],
            "two-dimensional moving image",
            "videodisc",
            ("Film",),
        ),
        ("mm0", ["181   $601$cspw$2rdacontent", "183   $601$asd"], "spoken word", "audio disc", ()),
        ("am0", ["181  1$ai $bxxxd  "], "tactile text", "volume", ()),
    ],
)
def test_coded_data(kind, fields, content, carrier, forms):
    types = described(*fields, kind=kind).types
    assert (types.contents, types.carriers, types.forms) == ((content,), (carrier,), forms)


def test_languages_and_years():
    found = described("101 1 $afre$aita", "100   $a20240101e19991862m  y0frey50      ba")
    assert (found.types.languages, found.is_translation) == (("fre", "ita"), True)
    assert (found.year, found.original_year) == (1999, 1862)
    assert not described("101   $afre$cfre").is_translation
    found = described("214  3$cImprimerie$d2020", "214  0$aParis$cSeuil$d2021")
    assert found.year == 2021
    assert (FRBR.publisher, "Seuil") in found.manifestation_attributes


@pytest.mark.parametrize(
    ("tag", "relation"),
    [("410", "series"), ("422", "supplements"), ("430", "successor_to"), ("440", "predecessor_of"),
     ("452", "same_work"), ("461", "part_of"), ("464", "contains"), ("470", "about")],
)  # fmt: skip
def test_both_techniques_of_linking_say_the_same(tag, relation):
    standard = described(f"{tag}  1$0X7$aOrwell, George, 1903-1950$t1984$y207036822X")
    embedded = described(
        f"{tag}  1$1001X7$1010  $a207036822X$12001 $a1984$1700 1$aOrwell$bGeorge$f1903-1950"
    )
    assert standard.citations == embedded.citations
    assert cited(standard) == [(relation, "1984", "Orwell, George")]


def test_a_set_contains_its_pieces():
    assert cited(described("463  1$tUn", kind="am1"))[0][0] == "contains"
    assert cited(described("463  1$tUn", kind="aa2"))[0][0] == "part_of"


@pytest.mark.parametrize(
    "field",
    [
        "604   $aCamus, Albert (1913-1960)$tLa peste",
        "604   $1700 1$aCamus$bAlbert$150010$aLa peste",
        "600  1$aCamus$bAlbert$tLa peste",
    ],
)
def test_a_work_as_subject(field):
    assert cited(described(field)) == [("about", "La peste", "Camus, Albert")]


def test_empty_and_short_fields_do_no_harm():
    for data in ("", "  ", "  $a", "  $1", "  $17$a,", "  $601$a()$b $3 $4 $t/"):
        record = parsed(*(f"{tag:03} {data}" for tag in range(10, 1000) if tag != 245))
        assert marc21.describe(record.key("c"), unimarc.to_marc21(record)).title.main


def test_records_join_marc21_ones_and_are_kept_as_they_came(catalog_of):
    catalog = catalog_of(
        book("m", "The plague", "Camus, Albert", "240 10$aLa peste"),
        mnemonic("u", "101 0 $afre", "200 1 $a<<La >>peste", CAMUS),
        mnemonic("v", "200 1 $aPeste, édition en ligne", "452  1$0u", CAMUS),
    )
    (work,) = catalog.search("peste")["results"]
    assert records_of(work) == {"m", "u", "v"}
    command = [sys.executable, "-m", "graphsearch", "export", "--format", "marcxml"]
    exported = subprocess.check_output([*command, "--catalog", catalog.path], text=True)
    assert exported.count('tag="200"') == 2


@pytest.mark.parametrize(
    ("kind", "fields", "cause"),
    [
        ("x  ", ["200  1$aCamus$bAlbert"], "an authority"),
        ("am ", ["100   $a20240101afrey50      ba0", "200  1$aCamus$bAlbert"], "an authority"),
        ("x  ", ["100   $a20240101afrey50      ba0", "245   $aCamus$tŒuvres"], "an authority"),
        ("x  ", ["100   $a20240101frey50      ba", "252   $aBnF"], "a holdings"),
    ],
)
def test_other_records_are_no_books(tmp_path, kind, fields, cause):
    (reading,) = files.read(tmp_path, mnemonic("1", *fields, kind=kind))
    assert reading.record is None
    assert cause in reading.problems[0]


def test_a_missing_title_is_called_by_its_tag(tmp_path):
    sound, lacking = files.read(
        tmp_path, mnemonic("1", "200 1 $aT") + mnemonic("2", GENERAL.format("50"))
    )
    assert (sound.problems, lacking.problems) == ([], ["the record has no 200 (title)"])


TITLE = "Études à Noël, cœur français"
IN_5426 = b"\xc2Etudes \xc1a No\xc8el, c\xfaur fran\xd0cais"


@pytest.mark.parametrize(
    ("declared", "data", "title", "warned"),
    [
        ("50", TITLE.encode(), TITLE, False),
        ("0103", IN_5426, TITLE, False),
        ("50", IN_5426, TITLE, True),
        ("", IN_5426, TITLE, True),
        ("0103", TITLE.encode(), TITLE, True),
        ("0103", TITLE.encode("cp1252"), TITLE, True),
        ("50", TITLE.encode().decode("latin-1").encode(), TITLE, True),
        ("0103", b"\xc9tudes", "Études", True),
        ("0103", b"Mis\xe9rables", "Misérables", True),
        ("0103", b"\xe8\xc2od\xc2z", "Łódź", False),
        ("0103", b"\x88Le \x89Vi\xd6\xc3et", "\x98Le \x9cViệt", False),
        ("0189", "Война".encode("cp1251"), "Война", False),
        ("0199", "Война".encode("koi8-r"), "Война", False),
    ],
)
def test_character_sets(tmp_path, declared, data, title, warned):
    general = GENERAL.format(declared)[4:].replace("$", "\x1f").encode()
    fields = [(b"001", b"1"), (b"100", general), (b"200", b"1 \x1fa" + data)]
    (reading,) = files.read(tmp_path, files.iso2709(fields, leader=b"nam0 22"))
    assert reading.record.values("200", "a") == [title]
    assert bool(reading.problems) == warned


def test_iso5426_in_text_and_in_marcxchange(tmp_path):
    general = GENERAL.format("0103")
    xml = (
        '<mx:record xmlns:mx="info:lc/xmlns/marcxchange-v2" format="UNIMARC">'
        "<mx:leader>00000nam0 2200000   450 </mx:leader>"
        '<mx:controlfield tag="001">1</mx:controlfield>'
        f'<mx:datafield tag="100"><mx:subfield code="a">{general[8:]}</mx:subfield></mx:datafield>'
        '<mx:datafield tag="200"><mx:subfield code="a">@</mx:subfield></mx:datafield></mx:record>'
    )
    for content in (xml, mnemonic("1", general, "200 1 $a@")):
        (reading,) = files.read(tmp_path, content.encode().replace(b"@", IN_5426))
        assert reading.record.values("200", "a") == [TITLE]


@pytest.mark.skipif(not shutil.which("yaz-iconv"), reason="YAZ is not installed")
def test_iso5426_agrees_with_yaz():
    for byte in range(0xA1, 0xFD):
        data = bytes([byte]) + b"a"
        command = ["yaz-iconv", "-f", "iso5426", "-t", "utf8"]
        theirs = subprocess.run(command, input=data, capture_output=True).stdout.decode()
        if theirs.strip("a"):
            assert iso5426.decode(data) == unicodedata.normalize("NFC", theirs), hex(byte)


def test_real_twins_have_the_same_works_and_expressions(shared, tmp_path):
    def groups(path):
        catalog = Catalog(tmp_path / path.stem)
        catalog.load(path)
        works = catalog.search("", limit=100)["results"]
        return {
            frozenset(
                frozenset(m["record"] for m in e["manifestations"]) for e in work["expressions"]
            )
            for work in works
        }

    ours, theirs = (groups(shared / "bib-r" / f"der-basic-{k}.xml") for k in ("unimarc", "marc21"))
    assert ours == theirs


def test_real_records_have_titles_and_sound_text(shared):
    paths = [*(shared / "formats" / "unimarc").iterdir(), *(shared / "bib-r").glob("*unimarc*")]
    for path in paths:
        for reading in sources.read(str(path), lambda _: None):
            record = reading.record
            assert unimarc.is_unimarc(record) == ("firenze" not in path.name)  # that is MARC 21
            assert unimarc.as_marc21(record).values("245", "a")
            assert "Ã®" not in record.text

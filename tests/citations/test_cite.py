"""Exports, read back by rispy, pybtex, pylatexenc and the csv module."""

import csv
import io
import re

import pybtex.database
import pytest
import rispy
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from pylatexenc import latex2text

from graphsearch import citations
from graphsearch.cli import main
from graphsearch.errors import NotFoundError, RequestError
from graphsearch.model.citations import CITATION_FORMATS, Genre, Name, Reference
from graphsearch.web import create_app
from tests.records import book

LATEX = latex2text.get_default_latex_context_db()
LATEX.add_context_category(
    "kernel",
    macros=[
        latex2text.MacroTextSpec(f"text{name}", character)
        for name, character in zip(
            ["braceleft", "braceright", "asciicircum", "less", "greater", "bar"],
            "{}^<>|",
            strict=True,
        )
    ],
    prepend=True,
)


def entries(text):
    return pybtex.database.parse_string(text, "bibtex").entries


def typeset(latex):
    return latex2text.LatexNodes2Text(LATEX).latex_to_text(latex)


def rows(text, **dialect):
    saved = io.TextIOWrapper(io.BytesIO(text.encode()), "utf-8-sig", newline="")
    return list(csv.DictReader(saved, **dialect))


def test_an_edition_in_each_format(catalog_of):
    catalog = catalog_of(
        book(
            "0042",
            "Tides :$ba history /$cZoë Young and Al Abbot ; translated by Tom Ray.",
            "Young, Zoë,$eauthor.",
            "020 __$a0806513284 (pbk.)",
            "250 __$a2nd ed.",
            "264 _1$aOslo :$bSmith & Sons,$c1999.",
            "490 0_$aSea books",
            "700 1_$aAbbot, Al,$eauthor.",
            "700 1_$aRay, Tom,$etranslator.",
            "700 1_$aPen, Eve,$eeditor.",
            "700 1_$aInk, Ida,$eillustrator.",
            "852 __$hGC301$i.Y6",
            "856 40$uhttps://example.org/a_b?c=%20",
            year=1999,
        )
    )
    assert rispy.loads(catalog.cite("0042")) == [
        {
            "type_of_reference": "BOOK",
            "authors": ["Young, Zoë", "Abbot, Al"],
            "tertiary_authors": ["Pen, Eve"],
            "subsidiary_authors": ["Ray, Tom"],
            "title": "Tides : a history",
            "secondary_title": "Sea books",
            "edition": "2nd ed.",
            "year": "1999",
            "place_published": "Oslo",
            "publisher": "Smith & Sons",
            "issn": "0-8065-1328-4",
            "language": "English",
            "call_number": "GC301 .Y6",
            "accession_number": "0042",
            "urls": ["https://example.org/a_b?c=%20"],
            "notes": ["Ink, Ida (illustrator)"],
        }
    ]
    entry = entries(catalog.cite("0042", "bibtex"))["young1999tides"]
    assert [person.last_names for person in entry.persons["author"]] == [["Young"], ["Abbot"]]
    assert entry.fields["publisher"] == r"Smith \& Sons"
    assert entry.fields["url"] == "https://example.org/a_b?c=%20"
    (row,) = rows(catalog.cite("0042", "csv"))
    assert (row["Title"], row["Author"]) == ("Tides : a history", "Young, Zoë; Abbot, Al")
    assert (row["ISBN"], row["Record"]) == ("0-8065-1328-4", "'0042")


def test_each_kind_of_material_has_its_type(catalog_of):
    kinds = {
        "am": ("BOOK", "book"),
        "as": ("JFULL", "periodical"),
        "im": ("SOUND", "audio"),
        "jm": ("SOUND", "audio"),
        "gm": ("VIDEO", "video"),
        "cm": ("MUSIC", "book"),
        "em": ("MAP", "misc"),
        "km": ("ART", "artwork"),
        "mm": ("DATA", "dataset"),
    }
    catalog = catalog_of(*(book(kind, f"Title {kind}", kind=kind) for kind in kinds))
    in_ris = [entry["type_of_reference"] for entry in rispy.loads(catalog.cite(kinds))]
    in_bibtex = [entry.type for entry in entries(catalog.cite(kinds, "bibtex")).values()]
    assert list(zip(in_ris, in_bibtex, strict=True)) == list(kinds.values())


def test_a_work_is_cited_in_the_newest_text_of_its_own(catalog_of):
    parts = ["700 12$aAsh, Ann.$tTides.", "700 12$aAsh, Ann.$tShoals."]
    catalog = catalog_of(
        book("old", "Tides", "Ash, Ann", year=1950),
        book("new", "Tides", "Ash, Ann", year=1990),
        book("undated", "Tides", "Ash, Ann", year="uuuu"),
        book("german", "Gezeiten", "Ash, Ann", "240 10$aTides.$lGerman", language="ger"),
        *(book(f"cd{n}", "Tides", "Ash, Ann", kind="im", year=2010 + n) for n in range(5)),
        book("omnibus", "The sea omnibus", "Ash, Ann", *parts, year=2020),
    )
    works = {unit["title"]: unit for unit in catalog.search()["results"]}

    def cited(id):
        (entry,) = rispy.loads(catalog.cite(id))
        return entry["type_of_reference"], entry["title"], entry["accession_number"]

    assert cited(works["Tides"]["id"]) == ("BOOK", "Tides", "new")
    assert cited([works["Tides"]["id"], "new"]) == cited("new")
    assert cited("old") == ("BOOK", "Tides", "old")
    spoken = next(e for e in works["Tides"]["expressions"] if e["content"] == "spoken word")
    assert cited(spoken["id"]) == ("SOUND", "Tides", "cd4")
    assert cited(works["Shoals"]["id"]) == ("CHAP", "Shoals", "omnibus")
    assert cited("omnibus") == ("BOOK", "The sea omnibus", "omnibus")


def test_names_stay_whole():
    names = [
        Name("King, Martin Luther, Jr.", "author", True),
        Name("Food and Drug Administration, Office, Desk, Drawer", "author", False),
        Name("Mao Zedong", "author", True),
    ]
    text = citations.write([Reference("x", Genre.BOOK, "T", creators=tuple(names))], "bibtex")
    king, office, mao = entries(text)["kingt"].persons["author"]
    assert (king.first_names, king.lineage_names) == (["Martin"], ["Jr."])
    assert [typeset(*p.last_names) for p in (office, mao)] == [names[1].text, names[2].text]


def test_keys_are_unique_and_plain():
    titles = ["Tides", "TIDES", "Tides", "Tides-2", "潮", "?", "!"]
    text = citations.write(
        [Reference(str(n), Genre.BOOK, t) for n, t in enumerate(titles)], "bibtex"
    )
    assert len(entries(text)) == len(titles)
    assert all(re.fullmatch("[a-z0-9-]+", key) for key in entries(text))


@given(st.text('\\{}$&%#_~^<>|@=,"aBé字', min_size=1))
def test_bibtex_typesets_what_the_record_says(text):
    name = Name(text, "author", True)
    reference = Reference("x", Genre.BOOK, text, creators=(name,), publisher=text, url=text)
    (entry,) = entries(citations.write([reference], "bibtex")).values()
    assert typeset(entry.fields["title"]) == typeset(entry.fields["publisher"]) == text
    assert len(entry.persons["author"]) == 1


@given(st.text('=+-@;," a1', min_size=1), st.sampled_from(",;"))
def test_no_cell_is_a_formula(text, delimiter):
    written = citations.write([Reference("x", Genre.BOOK, text, publisher=text)], "csv")
    assert rows(written)[0]["Title"].replace("'", "") == text
    for row in csv.reader(io.StringIO(written), delimiter=delimiter):
        assert not any(cell.lstrip().startswith(tuple("=+-@")) for cell in row)


def test_a_line_break_in_a_record_starts_no_field(catalog_of):
    catalog = catalog_of(book("1", "Tides\u2028ER  - \u2028TY  - JOUR"))
    assert [line[:2] for line in catalog.cite("1").splitlines()].count("TY") == 1


@pytest.mark.parametrize("display", ["work", "expression", "manifestation"])
def test_the_whole_demo_can_be_read_back(demo, display):
    ids = [unit["id"] for unit in demo.search(display=display, limit=1000)["results"]]
    references = demo.references(ids)
    titles = [reference.title for reference in dict.fromkeys(references)]
    assert len(titles) > 100
    assert [e["title"] for e in rispy.loads(citations.write(references, "ris"))] == titles
    assert len(entries(citations.write(references, "bibtex"))) == len(titles)
    assert len(rows(citations.write(references, "csv"))) == len(titles)


@pytest.mark.parametrize("format", CITATION_FORMATS)
def test_the_route_and_the_command_give_the_same_file(demo, format):
    first, second = demo.search("quixote", display="manifestation")["results"][:2]
    ids = [first["record"], second["id"]]
    expected = demo.cite(ids, format).encode()
    client = create_app(demo.path).test_client()
    response = client.get("/api/cite", query_string={"id": ids, "format": format})
    assert response.data == expected
    assert response.headers["Content-Disposition"].startswith("attachment")
    command = ["cite", *ids, f"--format={format}", f"--catalog={demo.path}"]
    assert CliRunner().invoke(main, command).stdout_bytes == expected


def test_what_cannot_be_cited_is_named(demo):
    work = demo.search("murder on the orient express")["results"][0]
    for ids, format, error, cause in [
        (work["agents"][0]["id"], "ris", RequestError, "Christie, Agatha.*no edition"),
        ("nothing", "ris", NotFoundError, "nothing"),
        ("\udcff", "ris", NotFoundError, "no record"),
        (work["id"], "pdf", RequestError, "ris, bibtex, csv"),
        ([work["id"]] * 1001, "ris", RequestError, "at most 1,000"),
    ]:
        with pytest.raises(error, match=cause):
            demo.cite(ids, format)
    assert "id is required" in create_app(demo.path).test_client().get("/api/cite").json["detail"]


def test_articles_chapters_and_theses_are_cited_as_such(catalog_of):
    catalog = catalog_of(
        book(
            "article",
            "Peat fires",
            "Young, Zoë",
            "024 7_$a10.4321/mire_7.2$2doi",
            "700 1_$aMoor, Ann",
            "700 1_$aAbbot, Al",
            "773 0_$tMire & fen.$gVol. 7, no. 2 (2000), p. 5-20$x1111-2227",
            kind="ab",
        ),
        book(
            "chapter",
            "Spades",
            "Young, Zoë",
            "773 0_$tBogs / edited by Ann Moor.$b2nd ed.$dOss : Reed, 2000$gp. 31-40$z0806513284",
            kind="aa",
        ),
        book("doctor", "Turf", "Ray, Tom", "502 __$aThesis (Ph.D.)--University of Oss, 2000."),
        book("master", "Moss", "Ray, Tom", "502 __$bM.A.$cOss College$d2000."),
    )
    ids = ["article", "chapter", "doctor", "master"]

    def has(entry, **expected):
        assert {name: entry.get(name) for name in expected} == expected

    article, chapter, doctor, _ = rispy.loads(catalog.cite(ids))
    has(article, type_of_reference="JOUR", secondary_title="Mire & fen", volume="7", number="2")
    has(article, start_page="5", end_page="20", doi="10.4321/mire_7.2", issn="1111-2227", urls=None)
    has(article, authors=["Young, Zoë", "Moor, Ann", "Abbot, Al"])
    has(chapter, type_of_reference="CHAP", secondary_title="Bogs", secondary_authors=["Moor, Ann"])
    has(chapter, publisher="Reed", place_published="Oss", issn="0-8065-1328-4", edition="2nd ed.")
    has(doctor, type_of_reference="THES", publisher="University of Oss", type_of_work="Ph.D.")

    article, chapter, doctor, master = parsed = entries(catalog.cite(ids, "bibtex")).values()
    assert [e.type for e in parsed] == ["article", "incollection", "phdthesis", "mastersthesis"]
    has(article.fields, journal=r"Mire \& fen", volume="7", number="2", pages="5--20")
    has(article.fields, doi="10.4321/mire_7.2", booktitle=None, howpublished=None)
    has(chapter.fields, booktitle="{Bogs}", pages="31--40", publisher="Reed")
    has(doctor.fields, school="University of Oss", type="Ph.D.")
    has(master.fields, school="Oss College", type="M.A.")

    article, _, doctor, _ = rows(catalog.cite(ids, "csv"))
    has(article, Type="article", In="Mire & fen", Volume="7", Pages="5–20", DOI="10.4321/mire_7.2")
    has(doctor, Type="thesis", Degree="Ph.D.", School="University of Oss")

    for number, text in {"article": "Vol. 7, no. 2 (2000)", "master": "Oss College"}.items():
        (unit,) = catalog.search(f"id:{number}", display="manifestation")["results"]
        assert text in str(catalog.entity(unit["id"])["attributes"])


def test_coauthors_without_roles_are_cited_in_the_order_of_the_title_page(catalog_of):
    added = ["700 1_$aAbbot, Al", "700 1_$aInk, Ida", "700 1_$aYoung, Bo"]
    title = "Tides /$cZoë and Bo Young, A. Abbot ; with maps by Ida Ink."
    (entry,) = rispy.loads(catalog_of(book("1", title, "Young, Zoë", *added)).cite("1"))
    assert entry["authors"] == ["Young, Zoë", "Young, Bo", "Abbot, Al"]
    assert entry["notes"] == ["Ink, Ida (contributor)"]

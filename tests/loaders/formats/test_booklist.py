import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graphsearch import Catalog
from graphsearch.analysis.tables import delimited
from graphsearch.errors import SourceError
from graphsearch.loaders import marc21
from graphsearch.loaders.formats.booklist import cells, names
from graphsearch.loaders.record import Notice, ParsedRecord
from graphsearch.ontology.terms import FRBR, GS
from tests.loaders import files
from tests.records import book, records_of

ROWS = [
    ["Title", "Author", "Year", "Language", "ISBN", "Notes"],
    ["Les misérables", "Hugo, Victor", "1862", "fre", "", "Deux tomes;\nrelié"],
    ['L’Étranger, "roman"', "Albert Camus", "1972", "French", "2070360024", ""],
]


def table(rows=ROWS, **options):
    output = io.StringIO()
    csv.writer(output, **options).writerows(rows)
    return output.getvalue()


def parsed_records(folder, content):
    return [found for found in files.read(folder, content) if isinstance(found, ParsedRecord)]


def described(folder, row):
    (parsed,) = parsed_records(folder, table([row.keys(), row.values()]))
    return marc21.describe(parsed.record.key("c"), parsed.record)


def credits(description):
    return [(credit.agent.name, credit.role) for credit in description.credits]


SAVED = {
    "semicolons": table(delimiter=";"),
    "tabs": table(delimiter="\t"),
    "sep line": "sep=;\r\n" + table(delimiter=";"),
    "quoted": table(quoting=csv.QUOTE_ALL),
    "mark": table().encode("utf-8-sig"),
    "utf-16": table(delimiter="\t").encode("utf-16"),
    "windows": table().encode("cp1252"),
    "mac": table(lineterminator="\r", quoting=csv.QUOTE_ALL).encode("mac-roman"),
    "heading": "Books,,,\nList of 3 May\n\n" + table(),
    "empty rows": table([ROWS[0], [], ROWS[1], [""] * 6, ROWS[2], [" "]]),
    "empty columns": table([["", *row, "", ""] for row in ROWS]),
    "padded": table([[f" {cell}\xa0" for cell in row] for row in ROWS]),
    "joined": table(ROWS[:2]) + "\ufeff" + table([ROWS[0], ROWS[2]]),
    "reordered": table([row[::-1] for row in ROWS]),
    "french": table([["TITRE", "Auteur(s)", "Année", "Langue", "ISBN-10", "Remarques"], *ROWS[1:]]),
}


@pytest.mark.parametrize("form", SAVED)
def test_however_it_was_saved(tmp_path, form):
    clean = [parsed.record.fields for parsed in parsed_records(tmp_path, table())]
    assert len(clean) == 2
    assert [found.record.fields for found in files.read(tmp_path, SAVED[form])] == clean


@pytest.mark.parametrize(
    ("encoding", "header", "title", "author"),
    [
        ("cp1250", "Tytuł;Autor", "Ziemia obiecana, część pierwsza", "Reymont, Władysław"),
        ("cp1251", "Название;Автор", "Война и мир", "Толстой, Лев"),
        ("cp1252", "Tittel;Forfatter", "Sult", "Bjørnson, Bjørnstjerne"),
        ("cp1252", "Título;Autor", "Cien años de soledad", "García Márquez, Gabriel"),
        ("cp1252", "Titolo;Autore", "Così è (se vi pare)", "Pirandello, Luigi"),
        ("cp1252", "Title;Author", "Les misérables, misérables", "Bergström, Bo"),
        ("cp932", "タイトル;著者", "吾輩は猫である", "夏目漱石"),
    ],
)
def test_code_pages_are_guessed_and_named(tmp_path, encoding, header, title, author):
    (parsed,) = parsed_records(tmp_path, f"{header}\n{title};{author}\n".encode(encoding))
    assert parsed.record.values("245", "a") + parsed.record.values("100", "a") == [title, author]
    assert "not UTF-8; read as" in parsed.problems[0]


@given(
    st.lists(st.lists(st.text('ab ,;"\n\t', max_size=6), min_size=2, max_size=2), max_size=5),
    st.sampled_from(",;\t"),
)
def test_rows_are_what_the_csv_module_wrote(rows, separator):
    lines = table([["x", "y"], *rows], delimiter=separator, lineterminator="\n").split("\n")
    _, *found = delimited.read(lines, lambda row: row.cells == ["x", "y"])
    trimmed = [[cell.strip() for cell in row] for row in rows]
    assert [[*row.cells, ""][:2] for row in found] == [row for row in trimmed if any(row)]


def test_a_bad_row_costs_only_itself(tmp_path):
    content = 'title,author\n"Open,A\nOne, two,B\n,C\n"Yes" she said,"D, E"\n'
    unclosed, shifted, untitled, quoting = parsed_records(tmp_path, content)
    assert unclosed.record.values("245", "a") == ['"Open']
    assert "not closed" in unclosed.problems[0]
    assert (shifted.record, shifted.problems) == (None, [delimited.TOO_MANY_CELLS])
    assert (untitled.record, untitled.position[-6:]) == (None, "line 4")
    assert quoting.record.values("245", "a") == ['"Yes" she said']
    assert quoting.record.values("100", "a") == ["D, E"]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Tolkien, J. R. R.", ["Tolkien, J. R. R."]),
        ("J.R.R. Tolkien", ["Tolkien, J.R.R."]),
        ("Толстой Л.Н.", ["Толстой, Л.Н."]),
        ("Ursula K. Le Guin", ["Le Guin, Ursula K."]),
        ("Le Guin, Ursula Kroeber", ["Le Guin, Ursula Kroeber"]),
        ("Simone de Beauvoir", ["Beauvoir, Simone de"]),
        ("José Ortega y Gasset", ["Ortega y Gasset, José"]),
        ("Martin Luther King, Jr.", ["King, Martin Luther"]),
        ("McBain, Ed", ["McBain, Ed"]),
        ("Twain, Mark, 1835-1910", ["Twain, Mark"]),
        ("Malcolm X", ["Malcolm X"]),
        ("[Moor, Ann]", ["Moor, Ann"]),
        ("Ann Moor.", ["Moor, Ann"]),
        ("Press, Charles", ["Press, Charles"]),
        ("Homer", ["Homer"]),
        ("村上 春樹", ["村上 春樹"]),
        ("Ann Moor et al.", ["Moor, Ann"]),
        ("Anonymous", []),
        ("Food and Agriculture Organization", ["Food and Agriculture Organization"]),
        ("Moor, Ann; Bo Berg", ["Moor, Ann", "Berg, Bo"]),
        ("Moor, Ann and Berg, Bo", ["Moor, Ann", "Berg, Bo"]),
        ("Moor, Ann, Berg, Bo", ["Moor, Ann", "Berg, Bo"]),
        ("Ann Moor & Bo Berg", ["Moor, Ann", "Berg, Bo"]),
        ("Ann Moor, Bo Berg, and Cy Dahl", ["Moor, Ann", "Berg, Bo", "Dahl, Cy"]),
        ("García Márquez, Gabriel José;", ["García Márquez, Gabriel José"]),
    ],
)
def test_names(cell, expected):
    problems = []
    assert [heading.name for heading in names.parse_headings(cell, problems)] == expected
    assert not problems


@given(st.lists(st.sampled_from([*"(),;&. ", "Jr", " and ", "de", "A.", "Bo", "ed.", "1900-"])))
def test_no_name_is_an_error(pieces):
    assert all(heading.name for heading in names.parse_headings("".join(pieces), []))


def test_a_doubtful_comma_is_warned_of():
    problems = []
    assert len(names.parse_headings("Ann Moor, Bo Berg", problems)) == 2
    assert "as two people" in problems[0]


@pytest.mark.parametrize(
    ("cell", "expected", "warning"),
    [
        ("0-8065-1328-4 (pbk.)", ["0806513284"], ""),
        ("[0806513284]", ["0806513284"], ""),
        ("0806513284 9780806513287", ["0806513284", "9780806513287"], ""),
        ("9780806513287.0", ["9780806513287"], ""),
        ("9,780,806,513,287", ["9780806513287"], ""),
        ("9.780806513287E+12", ["9780806513287"], ""),
        ("806513284", ["0806513284"], "leading zeros"),
        ("9.78E+12", [], "rounded"),
        ("9,78081E+12", [], "rounded"),
        ("9780810000000", [], "rounded"),
        ("0806513285", [], "not a valid"),
    ],
)
def test_isbns(cell, expected, warning):
    problems = []
    assert cells.isbns(cell, problems) == expected
    assert len(problems) == bool(warning)
    assert warning in "".join(problems)


@pytest.mark.parametrize(
    "cell", ["1999", "1,999", "1999.0", "c1999", "[1999?]", "03/05/1999", "19990503"]
)
def test_years(cell):
    assert cells.years(cell, []) == ["1999"]


@pytest.mark.parametrize(
    "cell", ["ger", "deu", "de", "de-AT", "GERMAN", "Deutsch", "allemand", "tysk"]
)
def test_languages(cell):
    assert cells.languages(cell, []) == ["ger"]


def test_what_is_not_understood_is_kept_and_named_once(tmp_path):
    content = (
        "title,year,language,Donor,Private notes\nA,36283,Elvish and more,Bo,secret\nB,,,Cy,\n"
    )
    remark, first, second = files.read(tmp_path, content)
    assert isinstance(remark, Notice)
    assert remark.text.endswith("notes: “Donor”")
    assert first.record.values("500", "a") == [
        "year: 36283",
        "language: Elvish and more",
        "Donor: Bo",
    ]
    assert (len(first.problems), second.problems) == (2, [])
    assert "secret" in first.record.text
    assert "secret" not in repr(marc21.describe(first.record.key("c"), first.record))


def test_a_row_in_the_manner_of_goodreads(tmp_path):
    found = described(
        tmp_path,
        {
            "Book Id": "7",
            "Title": "The Farthest Shore (Earthsea, #3)",
            "Author": "Ursula K. Le Guin",
            "Author l-f": "Guin, Ursula K. Le",
            "Additional Authors": "Ann Moor, Bo Berg",
            "ISBN": '="0806513284"',
            "ISBN13": '=""',
            "Binding": "Audio CD",
            "Year Published": "2004",
            "Original Publication Year": "1972",
        },
    )
    assert (found.key.number, found.title.main) == ("7", "The Farthest Shore")
    assert credits(found) == [("Le Guin, Ursula K.", "aut"), ("Moor, Ann", ""), ("Berg, Bo", "")]
    assert (found.year, found.original_year, found.types.carriers) == (2004, 1972, ("audio disc",))
    assert (FRBR.series_statement, "Earthsea 3") in found.manifestation_attributes
    assert (GS.isbn, "0806513284") in found.manifestation_attributes


def test_a_row_in_the_manner_of_calibre(tmp_path):
    found = described(
        tmp_path,
        {
            "author_sort": "García Márquez, Gabriel",
            "authors": "Gabriel García Márquez",
            "formats": "epub",
            "identifiers": "isbn:9780806513287,google:x",
            "languages": "spa",
            "series_index": "1.0",
            "pubdate": "0101-01-01T00:00:00+00:00",
            "comments": "<p>Uno</p><p>dos</p>",
            "title": "Cien años",
        },
    )
    assert credits(found) == [("García Márquez, Gabriel", "aut")]
    assert (found.year, found.types.carriers) == (None, ("online resource",))
    assert {(GS.note, "Uno dos"), (GS.isbn, "9780806513287")} <= set(found.manifestation_attributes)


def test_a_row_in_the_manner_of_librarything(tmp_path):
    found = described(
        tmp_path,
        {
            "Title": "Hunger: a novel",
            "Primary Author": "Hamsun, Knut",
            "Date": "1996",
            "Secondary Author": "Moor, Ann|Berg, Bo",
            "Secondary Author Roles": "Translator|Introduction",
            "Languages": "English",
            "Original Languages": "Norwegian",
            "Subjects": "Authors, Norwegian|Oslo",
        },
    )
    assert credits(found) == [("Hamsun, Knut", "aut"), ("Moor, Ann", "trl"), ("Berg, Bo", "aui")]
    assert (found.title.main, found.title.subtitle, found.is_translation) == (
        "Hunger",
        "a novel",
        True,
    )
    assert [subject.term for subject in found.subjects] == ["Authors, Norwegian", "Oslo"]


def test_a_row_in_the_manner_of_zotero(tmp_path):
    found = described(
        tmp_path,
        {
            "Key": "AB12",
            "Publication Year": "2001",
            "Author": "",
            "Title": "On tides",
            "Publication Title": "Sea",
            "Date": "2001-05",
            "Volume": "4",
            "Editor": "Moor, Ann; Berg, Bo",
        },
    )
    assert (found.creator, found.year, found.title.proper) == (None, 2001, "On tides")
    assert credits(found) == [("Moor, Ann", "edt"), ("Berg, Bo", "edt")]
    assert [(c.relation, c.title.main) for c in found.citations] == [("part_of", "Sea")]


def test_loading_again_replaces_and_rows_join_marc_records(tmp_path):
    (tmp_path / "a.mrk").write_text(book("m", "Sult", "Hamsun, Knut", language="nor"))
    header, row = (
        "Title,Original title,Author,Translator,Tags\n",
        "Hunger,Sult,Knut Hamsun,Ann Moor,",
    )
    catalog, path = Catalog(tmp_path / "catalog"), tmp_path / "books.csv"
    path.write_text(f"{header}{row}old\n{row}copy\n")
    assert catalog.load([tmp_path / "a.mrk", path])["added"] == 3
    path.write_text(f"{header}Pan,,Knut Hamsun,,\n{row}new\n{row}\n")
    report = catalog.load(path)
    assert (report["added"], report["replaced"], report["warnings"]) == (1, 2, [])
    (work,) = catalog.search("sult")["results"]
    assert (len(records_of(work)), len(work["expressions"])) == (3, 2)


def test_rounded_and_repeated_ids(tmp_path):
    a, b, _, d = parsed_records(tmp_path, "id,title\n1.2E+13,A\n1.2E+13,B\n7,C\n7,D\n")
    assert a.record.control("001") != b.record.control("001")
    assert "rounded the id" in a.problems[0]
    assert "also has the id 7" in d.problems[0]


def test_what_is_no_list_is_refused(tmp_path):
    for content, cause in [
        ("Emma,Jane Austen\n", "header names a column “title”"),
        ("A letter\n\nTitle\n\nDear all\n", "header names a column “title”"),
        ("title\n" + "a" * (1 << 21), "longer than"),
    ]:
        with pytest.raises(SourceError, match=cause):
            files.read(tmp_path, content)


def test_what_programs_do_to_titles_and_numbers_is_undone(tmp_path):
    (row,) = files.read(
        tmp_path, "Title,Year,Pages,Edition\nOn <i>Pan</i>,１８９４,1.200E+03,#DIV/0!"
    )
    assert row.record.fields[1:] == ["24500\x1faOn Pan", "264 1\x1fc1894", "300  \x1fa1200 pages"]

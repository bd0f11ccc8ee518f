"""What readers type, and what it must find. All records here are made up."""

import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from graphsearch import Catalog
from graphsearch.model.request import choices
from graphsearch.web import create_app
from tests.records import book, titles

pytestmark = pytest.mark.slow

PLAIN = [
    *("Économie", "Bjørn", "Łódź", "Straße", "Æsop", "Müller", "God’s acre", "Arsenʹev", "L'homme"),
    *("新華字典", "The C++ language", "The C# language", "The C language", "It", "We", "The Who"),
    *("To be or not to be", "Who is it that we want to be, or not", "War and peace", "Not wanted"),
    *("Alien : covenant", "Unclosed", "U.S.A.", "Colour theory", "Organizing the theater"),
    *("Postwar housing", "Pre-school years", "Television", "Hobbit", "Resume", "Résumé", "Resumes"),
    *(
        "Lord of the flies",
        "Old files",
        "The salt marsh",
        "Malt whisky",
        "Malt beer",
        "Война",
    ),
]


@pytest.fixture(scope="module")
def catalog(tmp_path_factory):
    records = [book(n, title, f"Writer{n}, Ann") for n, title in enumerate(PLAIN)]
    records += [
        book("a", unicodedata.normalize("NFD", "Éléphant")),
        book("b", "Dictionary", None, "880 10$6245-01$aقاموس"),
        book("c", "Numbered", None, "020 __$a0806513284 (pbk.)"),
        book("d", "Rings", "Tolkien, J. R. R."),
        book("e", "Nineteen eighty-four", year=1949),
        book("f", "Almanac", year=1984),
        book("g", "Les pins", language="fre"),
        book("h", "Pins and needles"),
        book("i", "Gardens", "Hopes, Ann"),
    ]
    source = tmp_path_factory.mktemp("forgiving") / "records.mrk"
    source.write_text("\n".join(records), encoding="utf-8")
    catalog = Catalog(source.with_suffix(""))
    catalog.load(source)
    return catalog


@pytest.mark.parametrize(
    ("typed", "first"),
    {
        "economie": "Économie",
        "e\u0301conomie": "Économie",
        "elephant": "Éléphant",
        "bjorn": "Bjørn",
        "lodz": "Łódź",
        "strasse": "Straße",
        "aesop": "Æsop",
        "mueller": "Müller",
        "muller": "Müller",
        "god's": "God’s acre",
        "gods": "God’s acre",
        "arsenev": "Arsenʹev",
        "homme": "L'homme",
        "l homme": "L'homme",
        "新华字典": "新華字典",
        "字典": "新華字典",
        "قاموس": "Dictionary",
        "voyna": "Война",
        "voina": "Война",
        "c++": "The C++ language",
        "c#": "The C# language",
        "c language": "The C language",
        "it": "It",
        "we": "We",
        "the who": "The Who",
        "to be or not to be": "To be or not to be",
        "war OR peace": "War and peace",
        "NOT wanted": "Not wanted",
        "alien: covenant": "Alien : covenant",
        '"unclosed': "Unclosed",
        "0-8065-1328-4": "Numbered",
        "9780806513287": "Numbered",
        "isbn:978 0 8065 1328 7": "Numbered",
        "j.r.r. tolkien": "Rings",
        "jrr tolkien": "Rings",
        "usa": "U.S.A.",
        "1984": "Nineteen eighty-four",
        "color": "Colour theory",
        "organising theatres": "Organizing the theater",
        "post-war": "Postwar housing",
        "post war": "Postwar housing",
        "preschool": "Pre-school years",
        "tv": "Television",
        "the hobbit": "Hobbit",
    }.items(),
)
def test_what_is_typed_finds_its_title_first_without_correction(catalog, typed, first):
    result = catalog.search(typed)
    assert (result["strategy"], titles(result)[0]) == ("all", first)


def test_a_year_also_finds_the_books_of_that_year(catalog):
    assert titles(catalog.search("1984")) == ["Nineteen eighty-four", "Almanac"]


def test_the_exact_form_comes_before_the_folded_and_the_stemmed(catalog):
    assert titles(catalog.search("resume")) == ["Resume", "Résumé", "Resumes"]
    assert titles(catalog.search("résumé")) == ["Résumé", "Resume", "Resumes"]
    assert titles(catalog.search('"resumes"')) == ["Resumes"]


def test_endings_count_in_names_and_in_foreign_titles(catalog):
    assert titles(catalog.search("pin")) == ["Pins and needles"]
    assert catalog.search("hope", match="all")["total"] == 0


def test_match_all_needs_the_stop_words_and_auto_says_that_it_left_them_out(catalog):
    assert catalog.search("the hobbit", match="all")["total"] == 0
    assert [term["ignored"] for term in catalog.search("the hobbit")["terms"]] == [True, False]


@pytest.mark.parametrize(
    ("typed", "searched", "first"),
    [
        ("televsion", "television", "Television"),
        ("title:hobbbit", "title:hobbit", "Hobbit"),
        ("xalt marsh", "salt marsh", "The salt marsh"),  # although malt is commoner
        ("xalt whisky", "malt whisky", "Malt whisky"),
        ("xalt amrsh", "salt marsh", "The salt marsh"),
        ('"salt marhs"', '"salt marsh"', "The salt marsh"),
        ("saltmarsh", "salt marsh", "The salt marsh"),
        ("lord of the files", "lord of the flies", "Lord of the flies"),
    ],
)
def test_a_slip_is_corrected_to_what_fits(catalog, typed, searched, first):
    result = catalog.search(typed)
    assert (result["strategy"], result["corrected"]) == ("corrected", searched)
    assert titles(result)[0] == first


def test_a_word_that_is_not_found_is_named(catalog):
    result = catalog.search("xalt qqqqq marsh", match="best")
    assert titles(result) == ["The salt marsh"]
    assert [(t["text"], t["count"], t["suggestions"]) for t in result["terms"]] == [
        ("xalt", 0, ["malt", "salt"]),
        ("qqqqq", 0, []),
        ("marsh", 1, []),
    ]


def test_each_term_lists_the_words_that_matched(catalog):
    assert catalog.search("resume")["terms"][0]["forms"] == ["resume", "resumes", "résumé"]


def test_words_side_by_side_outrank_the_same_words_apart(catalog_of):
    catalog = catalog_of(book(1, "Red sails over calm sea"), book(2, "Calm sails over red sea"))
    assert titles(catalog.search("red sea"))[0] == "Calm sails over red sea"
    assert titles(catalog.search("calm sea"))[0] == "Red sails over calm sea"


def test_a_library_adds_to_the_go_see_list_without_reloading(catalog_of):
    catalog = catalog_of(
        book(1, "Heart attacks"), book(2, "Television"), book(3, "Attack of heart")
    )
    own = catalog.path / "gosee.txt"
    own.write_text("same: infarction = heart attack  # wards\r\nplain: tv\r\n", encoding="utf-16")
    assert titles(catalog.search("infarction", match="all")) == ["Heart attacks"]
    assert catalog.search("tv", match="all")["total"] == 0
    assert catalog.search("heart attack")["total"] == 2
    own.write_text("phrase: heart attack")
    assert titles(catalog.search("heart attack")) == ["Heart attacks"]


def test_a_mistake_in_the_go_see_list_is_told_to_the_library_and_costs_no_search(
    catalog_of, caplog
):
    catalog = catalog_of(book(1, "Heart attacks"))
    own = catalog.path / "gosee.txt"
    own.write_text('Our list\n"SAME: infarction | heart attack",,\n')
    client = create_app(catalog.path).test_client()
    assert [client.get("/api/search?q=infarction").json["total"] for _ in range(2)] == [1, 1]
    (logged,) = caplog.messages
    assert "gosee.txt, line 1 is ignored" in logged
    report = catalog.check()
    (finding,) = (finding for check in report["checks"] for finding in check["findings"])
    assert report["ok"] and finding["message"] in logged

    own.write_bytes(b"PK\x03\x04")
    assert catalog.search("heart")["total"] == 1
    assert "save it as CSV or as plain text" in caplog.messages[-1]


def test_a_name_that_is_on_no_branch_is_corrected_by_its_other_half(catalog_of):
    catalog = catalog_of(
        book(1, "Tides", None, "700 1_$iAdaptation of:$aZorbel, Quill.$tSalt roads"),
        *(book(n, f"Zorbat {n}") for n in range(2, 6)),
        book(6, "A quill"),
    )
    assert catalog.search("quill zorbal")["corrected"] == "quill zorbel"


def test_a_question_of_400_words_is_answered(catalog):
    question = " ".join(f"what of the word{n} marsh" for n in range(80))
    result = catalog.search(question)
    assert (result["strategy"], titles(result)[0]) == ("best", "The salt marsh")


PIECES = [
    "the",
    "salt",
    "xalt",
    "title:",
    "isbn:",
    '"',
    "*",
    "(",
    "\\",
    "字",
    "1984",
    "-",
    " ",
    "\0",
]


@settings(max_examples=300)
@given(
    st.one_of(st.text(), st.lists(st.sampled_from(PIECES) | st.text(max_size=3)).map(" ".join)),
    st.sampled_from(choices("match")),
    st.sampled_from(choices("display")),
    st.sampled_from(["branch", "okapi"]),
    st.sampled_from(["/api/search", "/search"]),
)
def test_no_query_is_an_error(client, q, match, display, ranking, route):
    parameters = {"q": q, "match": match, "display": display, "ranking": ranking}
    assert client.get(route, query_string=parameters).status_code == 200


@pytest.fixture(scope="module")
def client(catalog):
    return create_app(catalog.path).test_client(use_cookies=False)


def test_the_novel_comes_first_although_its_title_is_its_heros_name(catalog_of):
    editions = (book(n, "Tom Reed", "Moor, Ann", "600 10$aReed, Tom") for n in range(3))
    catalog = catalog_of(*editions, book(9, "Tom Reed", "Ink, Eva"))
    assert [work["manifestation_count"] for work in catalog.search("tom reed")["results"]] == [3, 1]


def test_a_title_that_is_the_authors_name_does_not_cover_the_other_words(catalog_of):
    catalog = catalog_of(
        book(
            1,
            "Salt roads",
            "Moor, Ann",
            "246 3_$aAnn Moor",
            "500 __$aWith the first chapter of Tides.",
        ),
        book(2, "High tides", "Moor, Ann"),
    )
    assert titles(catalog.search("ann moor tides"))[0] == "High tides"


def test_one_edition_with_the_title_does_not_outweigh_the_work_of_that_title(catalog_of):
    catalog = catalog_of(
        *(book(n, "Salt roads", "Moor, Ann") for n in range(20)),
        book(20, "Salt roads", "Moor, Ann", "246 3_$aTides"),
        *(book(n, "Tides", "Moor, Ann") for n in (21, 22)),
    )
    assert titles(catalog.search("tides")) == ["Tides", "Salt roads"]


def test_a_novel_precedes_the_film_that_shortens_its_title(catalog_of):
    cited = "700 1_$iAdaptation of:$aMoor, Ann.$tSalt roads of the north"
    catalog = catalog_of(
        book(1, "Salt roads of the north", "Moor, Ann"),
        book(2, "Salt roads", None, cited, kind="gm"),
    )
    assert titles(catalog.search("salt roads")) == ["Salt roads of the north", "Salt roads"]

"""What the page and the command say of how the words were read."""

import pytest
from click.testing import CliRunner

from graphsearch.cli import main
from graphsearch.web import create_app
from tests.records import book
from tests.web.reading import href, texts, total, words


@pytest.fixture
def banded(catalog_of):
    """For "amber birch cedar dune": three match well, and two have half of the words."""
    titles = ["Amber birch cedar", "Birch cedar dune", "Cedar dune amber"]
    titles += ["Amber birch", "Birch dune", "Amber", "Cedar", "Dune", "Heath"]
    titles += ["Amber", "Birch", "Cedar", "Dune"]  # so that the four words weigh the same
    return catalog_of(*(book(str(n), title, f"Name{n}, A") for n, title in enumerate(titles)))


def printed(catalog, *arguments):
    result = CliRunner().invoke(main, ["search", *arguments, f"--catalog={catalog.path}"])
    assert result.exit_code == 0, result.output
    return result.stdout


def test_a_correction_is_told_and_can_be_declined(demo, read):
    page = read("/search", q="orient expres christei")
    notice = page.get_element_by_id("corrected")
    assert "christie" in notice.findtext(".//strong/bdi")
    assert "Christie" in texts(page, "//mark")
    assert "Not in the catalogue" not in words(page)

    as_typed = read(href(notice, "orient expres christei"))
    assert not as_typed.xpath("//*[@id='corrected']")
    assert "Not in the catalogue: “christei”" in words(as_typed)
    mended = read(href(as_typed.get_element_by_id("missing"), "christie"))
    assert "“christei”" not in words(mended)
    assert total(mended)

    assert "Corrected to: orient christie" in printed(demo, "orient christei")
    assert "Not found: christei (try christie" in printed(demo, "christei", "--match=all")


def test_each_count_is_what_the_word_finds_alone(read):
    counts = read("/search", q="murder christie").xpath("//*[@class='terms']//li")
    assert len(counts) == 2
    for word, figure in counts:
        assert total(read("/search", q=word.text)) == int(figure.text.strip("()"))


def test_the_place_where_the_rest_begin(banded, read):
    client, q = create_app(banded.path).test_client(), "amber birch cedar dune"

    def layout(**parameters):
        page = read("/search", client=client, q=q, **parameters)
        assert "3 match well" in words(page)
        parts = page.xpath("//article | //*[@class='the-rest']")
        return "".join("|" if p.tag == "p" else "-+"["less well" not in words(p)] for p in parts)

    assert layout() == "+++|++"
    assert layout(limit=3) == "+++"
    assert layout(offset=2) == "+|++"
    assert layout(offset=4) == "|+"
    assert layout(sort="title") == "-++-+"

    before, after = printed(banded, q).split("The rest match less well.")
    assert before.startswith("5 results, 3 matching well")
    assert "3. " in before and after.lstrip().startswith("4. ")


@pytest.mark.parametrize(
    ("search", "explanation"),
    [
        ({"q": "zzyzx"}, "Check the spelling"),
        ({"q": "java quixote", "match": "all"}, "Match as many words as possible"),
        ({"q": "express orient", "match": "phrase"}, "Check the spelling"),
        ({"q": "java", "filter": "language:xxx"}, "Search without the filters"),
        ({"q": "java", "offset": 900}, "Go to the first page"),
    ],
)
def test_an_empty_page_is_explained_and_leads_on(read, search, explanation):
    nothing = read("/search", **search).get_element_by_id("nothing")
    assert explanation in words(nothing)
    assert read(nothing.find("a").get("href")).find_class("unit")


def test_a_unit_like_no_other_says_so(catalog_of, read):
    catalog = catalog_of(book("1", "Tides"), book("2", "Heath"))
    client = create_app(catalog.path).test_client()
    like = href(read("/search", client=client, q="tides"), "More like this")
    assert "Nothing else in the catalogue shares" in words(read(like, client=client))
    assert "Nothing else shares" in printed(catalog, "--chosen=1")


def test_punctuation_alone_is_explained(read):
    assert "no words or numbers" in words(read("/search", q="*", limit=1))


def test_a_long_question_is_folded_and_no_word_goes_unnamed(demo, read):
    titles = " ".join(unit["title"] for unit in demo.search(limit=150)["results"])
    unknown = [f"zzq{n}x" for n in range(30)]
    page = read("/search", q=" ".join(titles.split()[:370] + unknown))
    assert page.find_class("unit")
    assert all(word in words(page.get_element_by_id("missing")) for word in unknown)
    folds = "//*[@id='missing']/details | //details[@class='terms' or @id='topics'][not(@open)]"
    for folded in page.xpath(folds):
        folded.drop_tree()
    assert len(" ".join(texts(page, "//*[@class='results']/*[not(self::article)]")).split()) < 200

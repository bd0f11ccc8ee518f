import gzip
from urllib.parse import urlencode

import pytest

from graphsearch.model.request import choices
from graphsearch.web import create_app
from tests.records import book
from tests.web.reading import href, texts, total, words

pytestmark = pytest.mark.slow

MARKUP = """<script>alert(1)</script><b x="'">&amp;{{7*7}}"""


def offered(page, facet):
    """Each value's label, figure and link."""
    links = page.xpath(f"//*[@id='facet-{facet}']//li/a")
    return {link[0].text: (link[1].text, link.get("href")) for link in links}


def test_each_way_in_leads_to_as_many_works_as_it_says(read):
    ways = read("/").xpath("//*[@class='ways-in']//li[1]/a")
    assert len(ways) > 3
    for link in ways:
        assert total(read(link.get("href"))) == int(link[1].text)


@pytest.mark.parametrize("logic", choices("logic"))
def test_a_facet_value_brings_what_its_figure_says(read, logic):
    page = read("/search", q="christie", filter="language:ger", logic=logic, limit=0)
    for facet in ("language", "content", "form", "collection"):
        for label, (figure, url) in offered(page, facet).items():
            found = total(read(url))
            if figure in ("included", "+ editions"):
                assert found == total(page)
            elif figure.startswith("+"):
                assert found == total(page) + int(figure) > total(page)
            elif label != "German":
                assert found == int(figure) > 0


def test_a_value_that_only_adds_editions_is_offered(read):
    page = read("/search", q='title:"orient express" author:christie', filter="language:eng")
    figure, url = offered(page, "language")["German"]
    assert figure == "+ editions"
    assert "German text" not in words(page)
    assert "German text" in words(read(url))


def test_a_facet_shows_more_and_less(read):
    page = read("/search", limit=0)
    assert len(offered(page, "author")) == 6
    more = read(href(page.get_element_by_id("facet-author"), "Show more").partition("#")[0])
    assert len(offered(more, "author")) > 50
    assert "expand" not in href(more, "Show less")


def test_words_and_filters_can_be_taken_back(read, orient):
    author = f"author:<{orient['agents'][0]['id']}>"
    page = read("/search", q="murder", filter=author, sort="title", offset=1)
    assert href(page, "Remove Author Christie") == "/search?q=murder&sort=title"
    assert offered(page, "author")["Christie, Agatha"][1] == "/search?q=murder&sort=title"
    assert "q=" not in href(page, "Remove Words")
    assert href(page, "Clear all") == "/search?sort=title"


def test_the_menus_keep_the_search(read):
    page = read("/search", q="murder", filter="language:eng", sort="title", offset=2)
    form = page.get_element_by_id("options").find("form")
    assert dict(form.form_values()) == {
        "q": "murder",
        "filter": "language:eng",
        "sort": "title",
        "display": "work",
        "match": "auto",
        "ranking": "branch",
        "logic": "andor",
        "subtree": "true",
    }


def test_the_collection_menu_replaces_its_filter(catalog_of, read, tmp_path):
    catalog = catalog_of(book(1, "Tides"), collection="town")
    (tmp_path / "more.mrk").write_text(book(2, "Reefs"))
    catalog.load(tmp_path / "more.mrk", collection="school")
    client = create_app(catalog.path).test_client()
    page = read("/search", client=client, filter=["collection:town", "language:eng"])
    form = page.get_element_by_id("options").find("form")
    page.get_element_by_id("filter").value = "collection:school"
    titles = texts(read(f"/search?{urlencode(form.form_values())}", client=client), "//article/h2")
    assert titles == ["Reefs"]
    assert ("filter", "language:eng") in form.form_values()


def test_each_search_added_is_a_crumb_of_its_own(client, read):
    added = client.get("/search", query_string={"q": 'c++ + "a + b"', "add": " nile "}).location
    page = read(added)
    assert texts(page, "//*[@class='crumb']/bdi") == ["c++", '"a + b"', "nile"]
    assert texts(read(href(page, 'Remove Words "a')), "//*[@class='crumb']/bdi") == ["c++", "nile"]


@pytest.mark.parametrize(
    ("first", "last", "filters"),
    [
        ("1950", "1970", "&filter=year:1950..1970"),
        ("1970", "950", "&filter=year:950..1970"),
        ("1950", "", "&filter=year:1950.."),
        ("1950", "1950", "&filter=year:1950"),
        ("", "", ""),
    ],
)
def test_a_range_takes_the_place_of_the_years_chosen(client, first, last, filters):
    asked = {"q": "nile", "filter": "year:1937", "from": first, "to": last, "offset": 25}
    assert client.get("/search", query_string=asked).location == f"/search?q=nile{filters}"


def test_a_bar_of_the_histogram_brings_what_it_says(read):
    page = read("/search", q="christie", filter="year:1930..1939", limit=0)
    bars = page.find_class("histogram")[0].findall("a")
    assert 0 < sum("aria-current" in bar.attrib for bar in bars) < len(bars)
    for bar in bars:
        assert total(read(bar.get("href"))) == int(bar.get("aria-label").split()[1])


def test_a_long_facet_is_searched(read):
    page = read("/search", limit=0, expand="author", find="cervan")
    ((label, (figure, url)),) = offered(page, "author").items()
    assert label.startswith("Cervantes")
    assert total(read(url)) == int(figure)
    nothing = read("/search", limit=0, expand="author", find="zzyzx")
    assert nothing.xpath("//*[@id='facet-author']//input[@name='find']/@value") == ["zzyzx"]


def test_paging(read):
    first = read("/search", q="christie", limit=10)
    assert href(read(href(first, "Next")), "Previous") == "/search?q=christie&limit=10"
    assert href(read("/search", q="christie", offset=900), "Go to the") == "/search?q=christie"


def test_the_page_says_how_the_words_were_read(read):
    text = words(read("/search", q="christie zzyzx"))
    assert "Not in the catalogue: “zzyzx”" in text
    assert "Nothing has all your words" in text
    assert "without the filters" in words(read("/search", q="christie", filter="language:xxx"))


@pytest.mark.parametrize("display", choices("display"))
def test_every_unit_links_to_its_rdf_and_graph(read, display):
    units = read("/search", q="suchet", display=display).find_class("unit")
    assert units
    for unit in units:
        assert href(unit, "rdf").startswith("/rdf?id=")
        assert href(unit, "graph").startswith("/graph?id=")


def test_a_facet_links_to_its_aggregate(read):
    page = read("/search", q="quixote")
    aggregate = read(href(page.get_element_by_id("facet-language"), "sparql"))
    assert "COUNT(DISTINCT" in aggregate.findtext(".//pre/code")
    assert f"Spanish{offered(page, 'language')['Spanish'][0]}" in words(aggregate)


def test_every_type_of_entity_has_its_three_views(read, demo):
    units = demo.search(display="entity", limit=1000, facets="none")["results"]
    units += demo.search(display="entity", limit=1000, facets="none", offset=1000)["results"]
    for unit in {unit["type"]: unit for unit in units}.values():
        for view in ("/entity", "/rdf", "/graph"):
            assert read(view, id=unit["id"]).findtext(".//h1") == unit["title"]


def test_a_work_leads_to_its_author_and_her_works(read, orient):
    work = read("/entity", id=orient["id"])
    for expected in (
        "English spoken word",
        "Suchet, David",
        "(Motion picture : 1974)",
        "Poirot, Hercule",
    ):
        assert expected in words(work)
    author = read(href(work, "Christie, Agatha"))
    assert f"See all {total(read(href(author, 'See all')))} works" in words(author)


def test_an_agent_has_her_works_by_role_and_those_about_her(read, orient):
    author = read("/entity", id=orient["agents"][0]["id"])
    assert "1890-1976" in words(author.find_class("heading")[0])
    lists = {words(one[0]).rpartition(" ")[0]: one for one in author.xpath("//main//section")}
    assert "Death on the Nile" in words(lists["Author of"])
    assert "autobiography" in words(lists["Subject of"]).lower()
    ways = author.xpath("//aside//*[@class='choices']/li[1]/a")
    assert ways
    for link in ways:
        assert total(read(link.get("href"))) == int(link[1].text)


def test_a_role_without_a_facet_has_its_list_too(catalog_of, read):
    sponsor = "710 2_$aTide Board$esponsor"
    catalog = catalog_of(*(book(n, f"Report {n}", None, sponsor) for n in range(12)))
    board = catalog.suggest("tide board")[0]["id"]
    page = read("/entity", client=create_app(catalog.path).test_client(), id=board)
    assert len(set(texts(page, "//main//section//li/a"))) == 12


def test_a_work_of_one_edition_gives_its_details_and_safe_addresses(catalog_of, read):
    addresses = ["https://www.example.org/a", "javascript:alert(1)", "data:text/html,x"]
    fields = [f"856 40$u{address}" for address in addresses]
    catalog = catalog_of(book(1, "Tides", None, "300 __$a212 pages", *fields))
    work = catalog.search()["results"][0]["id"]
    page = read("/entity", client=create_app(catalog.path).test_client(), id=work)
    assert "212 pages" in words(page)
    assert href(page, "Online at example.org") == addresses[0]
    assert {url for url in page.xpath("//a/@href") if url[0] not in "/#"} == {addresses[0]}


@pytest.mark.parametrize(
    ("title", "language", "tag"),
    [
        ("雪国", "jpn", "ja"),
        ("红楼梦", "chi", "zh"),
        ("سيدة المقام", "ara", "ar"),
        ("Marées", "fre", "fr"),
        ("Voĭna i mir", "rus", None),
        ("Marées", "mul", None),
    ],
)
def test_a_title_has_its_direction_and_language(catalog_of, read, title, language, tag):
    client = create_app(catalog_of(book(1, title, language=language)).path).test_client()
    link = read("/search", client=client).find(".//article/h2/a")
    for element in (link, read(link.get("href"), client=client).find(".//h1")):
        assert (element.text, element.get("dir"), element.get("lang")) == (title, "auto", tag)


def test_pages_are_compressed_and_their_style_is_kept(client, read):
    packed = client.get("/search", headers={"Accept-Encoding": "br, gzip"})
    assert gzip.decompress(packed.data) == client.get("/search").data
    with client.get(read("/").xpath("//link[@rel='stylesheet']/@href")[0]) as sheet:
        assert sheet.cache_control.immutable


def test_errors_are_pages(read):
    assert "must be one of" in words(read("/search", sort="colour", status=400))
    for url in ("/entity?id=x", "/graph?id=x", "/rdf?id=x", "/work/0", "/nothing"):
        read(url, status=404)


def test_markup_stays_text(catalog_of, read):
    addresses = ["856 40$ujavascript:alert(1)", "856 40$uhttps://example.org/a"]
    catalog = catalog_of(book("1", MARKUP, MARKUP, f"650 _0$a{MARKUP}", *addresses))
    client = create_app(catalog.path).test_client()
    pages = [
        read("/search", client=client, q=MARKUP),
        read("/search", client=client, filter=f"form:{MARKUP}", expand=MARKUP),
        read("/search", client=client, expand="author", find=MARKUP),
        read("/aggregate", client=client, facet="author"),
        read("/entity", client=client, id=MARKUP, status=404),
    ]
    for unit in catalog.search(display="entity")["results"]:
        pages += [
            read(view, client=client, id=unit["id"]) for view in ("/entity", "/rdf", "/graph")
        ]
    for page in pages:
        assert "<script>alert(1)" in page.text_content()
        assert not page.xpath("//script[not(@type='application/ld+json')][text() or not(@src)]")
        assert not page.xpath("//b | //style | //@style")
    links = {link for page in pages for link in page.xpath("//*[not(@rel='canonical')]/@href")}
    assert {link for link in links if link[0] not in "/#"} == {"https://example.org/a"}


def test_pages_may_load_only_their_own_style_and_images(client, read):
    assert "default-src 'none'" in client.get("/").headers["Content-Security-Policy"]
    for url in read("/").xpath("//link/@href | //@src"):
        with client.get(url) as response:
            assert response.status_code == 200

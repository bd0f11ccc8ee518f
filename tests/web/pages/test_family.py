"""The family page."""

import pytest
from playwright.sync_api import expect

from graphsearch.render.family import LAYOUTS
from graphsearch.web import create_app
from tests.records import book
from tests.web.reading import href, texts, words

pytestmark = pytest.mark.slow

MARKUP = "<script>alert(1)</script><b>"
# Any two lines of text of which one covers a point on the middle line of the other.
OVERLAPS = """(picture) => {
    const lines = [...picture.querySelectorAll("text")].map(
        (text) => ({ text, box: text.getBBox(), place: text.getCTM() }));
    const covers = (a, b) => [0, 0.2, 0.4, 0.6, 0.8, 1].some((share) => [-4, 4].some((up) => {
        const own = new DOMPoint(b.box.x + share * b.box.width, b.box.y + b.box.height / 2 + up);
        const { x, y } = own.matrixTransform(b.place).matrixTransform(a.place.inverse());
        return x > a.box.x && x < a.box.x + a.box.width
            && Math.abs(y - a.box.y - a.box.height / 2) < 6;
    }));
    return lines.flatMap((a) => lines.filter((b) => a !== b && covers(a, b)).map(
        (b) => `${a.text.textContent} / ${b.text.textContent}`));
}"""


@pytest.mark.parametrize(("name", "width"), list(zip(LAYOUTS, [360, 1280, 360, 1280], strict=True)))
def test_each_layout_leads_to_one_narrators_little_women(browser, site, name, width):
    page = browser.new_page(java_script_enabled=False, viewport={"width": width, "height": 800})
    page.goto(f"{site}search?q=little+women&limit=1")
    page.get_by_role("article").get_by_role("link", name="family", exact=True).click()
    page.get_by_role("link", name=name.capitalize(), exact=True).click()
    nodes = page.locator(f".picture.{name}.{'wide' if width > 360 else 'narrow'} a")
    for label in ("English", "Spoken word", "Caruso, Barbara"):
        node = nodes.filter(has=page.locator(f"title:has-text('{label}')"))
        node.first.locator("text").first.click()
        expect(page.locator("#held h2")).to_contain_text(label)
    editions = page.locator(".held li")
    expect(editions.filter(has_not_text="Caruso, Barbara")).to_have_count(0)
    editions.first.get_by_role("link").first.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_contain_text("Little women", ignore_case=True)
    expect(page.get_by_role("main")).to_contain_text("Caruso, Barbara")
    page.close()


def test_no_labels_overlap(browser, site, orient):
    page = browser.new_page()
    for iri in (orient["id"], orient["agents"][0]["id"]):
        for layout in LAYOUTS:
            page.goto(f"{site}family?id={iri}&layout={layout}")
            for width in (360, 1280):
                page.set_viewport_size({"width": width, "height": 800})
                assert page.locator(".picture:visible").evaluate(OVERLAPS) == [], (layout, width)


def test_filters_come_along_and_can_be_taken_off(read, orient):
    results = read("/search", q="murder on the orient express", filter="content:spoken word")
    page = read(href(results.find_class("unit")[0], "family"))
    assert all("spoken word" in text for text in texts(page, "//*[@class='held']/li"))
    assert "filter=content" in href(page, "By and about")
    whole = read(href(page, "Show the whole family"))
    assert texts(whole, "//h2") == [f"{orient['manifestation_count']} editions"]
    assert "Nothing here passes" in words(read("/family", id=orient["id"], filter="language:xxx"))


def test_levels_are_swapped_and_related_works_lead_on(read, orient):
    swapped = read(href(read("/family", id=orient["id"]), "⇄").partition("#")[0])
    assert texts(swapped, "//*[@class='levels']/span")[1:] == ["content", "language", "version"]
    related = read(href(swapped, "Related works"))
    first = related.xpath("//*[@class='held']/li")[0]
    assert read(href(first, "family of")).findtext(".//h1") == words(first.find(".//a"))


def test_every_type_of_entity_that_links_to_a_family_has_one(read, demo):
    for type in ("work", "expression", "manifestation", "person", "concept", "series"):
        read(href(read("/entity", id=demo.iris(type, limit=1)[0]), "family"))
    assert "indented, radial" in words(read("/family", id="x", layout="pie", status=400))


def test_one_edition_gets_a_plain_page(catalog_of, read):
    catalog = catalog_of(book("1", "Alone", "Ash, Ann"))
    page = read(
        "/family", client=create_app(catalog.path).test_client(), id=catalog.iris("work")[0]
    )
    assert texts(page, "//h2") == ["1 edition"]
    assert not page.xpath("//main//svg")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_titles_stay_text_and_run_their_own_way(catalog_of, read, layout):
    titles = [MARKUP, "מלחמה ושלום!", "紅樓夢" * 20]
    catalog = catalog_of(*(book(str(n), title, MARKUP) for n, title in enumerate(titles)))
    client = create_app(catalog.path).test_client()
    page = read("/family", client=client, id=catalog.iris("person")[0], layout=layout)
    assert not page.xpath("//main//script | //b")
    assert MARKUP in texts(page, "//svg//title")
    drawn = texts(page, "//svg//text")
    assert all(line[0] == "\u2068" for line in drawn if "מ" in line) and "מ" in "".join(drawn)
    assert any(line.startswith("紅") for line in drawn)
    assert not any(titles[2] in line for line in drawn)

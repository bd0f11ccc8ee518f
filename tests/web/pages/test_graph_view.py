"""The graph and rdf views."""

from lxml import etree
from playwright.sync_api import expect

from graphsearch.web import create_app
from tests.records import book
from tests.web.reading import href, texts

SVG = "{http://www.w3.org/2000/svg}"


def test_a_reader_expands_pans_and_zooms(browser, site, orient):
    page = browser.new_page(viewport={"width": 1000, "height": 600}, has_touch=True)
    page.goto(f"{site}graph?id={orient['id']}")
    drawing, viewport = page.locator(".drawing.wide"), page.locator(".viewport")
    expect(drawing).not_to_contain_text("author of")
    drawing.get_by_label("expand Christie, Agatha").click()
    expect(drawing).to_contain_text("author of")
    page.wait_for_load_state()
    address = page.url

    def width():
        return float(drawing.get_attribute("width"))

    before = width()
    viewport.press("+")
    assert width() == before * 1.25

    box = drawing.locator(".person a").first
    box.hover()
    top, place = viewport.evaluate("element => element.scrollTop"), box.bounding_box()
    x, y = place["x"] + place["width"] / 2, place["y"] + place["height"] / 2
    page.mouse.down()
    page.mouse.move(x, y - 40, steps=2)
    page.mouse.up()
    assert abs(viewport.evaluate("element => element.scrollTop") - top - 40) < 2
    assert page.url == address

    touch, before = page.context.new_cdp_session(page), width()
    for kind, apart in (("touchStart", 30), ("touchMove", 60)):
        fingers = [{"x": x - apart, "y": y}, {"x": x + apart, "y": y}]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(drawing).not_to_have_attribute("width", f"{before:g}")
    assert width() > before

    page.get_by_role("button", name="Fit").click()
    assert viewport.evaluate("e => e.scrollWidth <= e.clientWidth")
    drawing.get_by_label("Collapse Christie, Agatha").press("Enter")
    page.wait_for_url(lambda url: "expand" not in url)
    expect(drawing).not_to_contain_text("author of")


def test_the_text_says_what_the_drawing_shows(read, orient):
    page = read("/graph", id=orient["id"], expand=orient["agents"][0]["id"])
    drawn = texts(page, "//svg[contains(@class, 'wide')]//title")
    items = page.xpath("//*[@id='as-text']//li")
    told = [": ".join(filter(None, [li.findtext("span"), li.findtext("a")])) for li in items]
    assert told == drawn


def test_the_download_stands_alone(catalog_of, read):
    catalog = catalog_of(book("1", "<b>&amp;\x1b</b>", "Ash, Ann"))
    client = create_app(catalog.path).test_client()
    page = read("/graph", client=client, id=catalog.iris("work")[0])
    response = client.get(href(page, "Download SVG"))
    assert response.headers["Content-Disposition"].startswith("attachment")
    svg = etree.fromstring(response.data)
    said = [text.text or "" for text in svg.iter(f"{SVG}text")]
    assert {"Ash, Ann", "author", "Person"} <= set(said)
    assert any(text.startswith("<b>&") for text in said)
    assert not svg.xpath("//@class")
    boxes = svg.findall(f"{SVG}a")
    assert len({box.find(f"{SVG}rect").get("fill") for box in boxes}) == 4
    assert all(box.get("{http://www.w3.org/1999/xlink}href").startswith("http") for box in boxes)


def test_turtle_links_to_other_entities_and_explains_its_terms(read, orient):
    page, author = read("/rdf", id=orient["id"]), orient["agents"][0]
    assert read(href(page, f"<{author['id']}>")).findtext(".//h1") == author["name"]
    assert {"realized through", author["name"]} <= set(page.xpath("//@data-gloss"))

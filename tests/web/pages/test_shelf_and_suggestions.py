import re

import pytest
from playwright.sync_api import expect

from graphsearch.web import create_app
from tests.records import book


def test_the_api_sends_what_the_catalogue_answers(client, demo, orient):
    assert client.get("/api/suggest?q=orient+exp").json == demo.suggest("orient exp")
    assert orient["id"] in [one["id"] for one in demo.suggest("orient exp", limit=2)]
    assert client.get("/api/suggest").json == []
    first = client.get("/api/shelf", query_string={"id": orient["id"], "limit": 3}).json
    assert first == demo.shelf(orient["id"], limit=3)
    assert client.get(first["next"]).json == demo.shelf(orient["id"], limit=3, offset=3)


@pytest.mark.parametrize(
    "url", ["suggest?q=a&limit=x", "suggest?q=a&limit=51", "shelf", "shelf?class=8&offset=x"]
)
def test_bad_parameters(client, url):
    response = client.get(f"/api/{url}")
    assert (response.status_code, response.mimetype) == (400, "application/problem+json")


def test_from_an_entity_along_the_shelf(read, orient):
    link = read("/entity", id=orient["id"]).xpath("//dd/a[starts-with(@href, '/shelf')]/@href")[0]
    page = read(link.partition("#")[0])
    assert page.xpath("//li[@id='here']/div/a/text()") == [orient["title"]]
    earlier = read(page.xpath("//a[@rel='prev']/@href")[0])
    assert not earlier.xpath("//li[@id='here']")
    assert read(earlier.xpath("//a[@rel='next']/@href")[0]).xpath("//li[@id='here']")


def test_the_page_explains_an_empty_shelf(read, catalog_of):
    catalog = catalog_of(book("1", "Odes <b>"))
    client, iri = create_app(catalog.path).test_client(), catalog.search()["results"][0]["id"]
    assert "Browse the shelf" not in read("/entity", client=client, id=iri).text_content()
    for status, message, parameters in [
        (200, "Go to a class number", {}),
        (200, "No work in this catalogue has a Dewey number", {"class": "823"}),
        (404, "“Odes <b>” has no class number", {"id": iri}),
        (400, "not '<b>'", {"class": "<b>"}),
    ]:
        assert message in read("/shelf", client=client, status=status, **parameters).text_content()


@pytest.fixture
def page(browser, site):
    page, complaints = browser.new_page(viewport={"width": 360, "height": 740}), []
    page.on("console", lambda message: complaints.append(message.text))
    page.on("pageerror", complaints.append)
    page.goto(site)
    yield page
    page.close()
    assert not complaints


def test_suggestions_by_keyboard(page):
    box, options = page.get_by_role("combobox"), page.get_by_role("option")
    box.press_sequentially("agatha chr")
    expect(options.first).to_have_text(re.compile("Christie, Agatha.*Person.*1890"))
    expect(box).to_have_attribute("aria-expanded", "true")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360

    box.press("Escape")
    expect(options).to_have_count(0)
    expect(box).to_have_value("agatha chr")
    box.press("ArrowDown")
    expect(options.first).to_be_visible()
    box.press("ArrowUp")
    expect(options.last).to_have_attribute("aria-selected", "true")
    box.press("ArrowDown")
    box.press("ArrowDown")
    expect(box).to_have_attribute("aria-activedescendant", options.first.get_attribute("id"))
    box.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text("Christie, Agatha")


def test_a_click_opens_a_suggestion_and_enter_still_searches(page):
    page.get_by_role("combobox").fill("death on the n")
    page.get_by_role("option").first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Death on the Nile")
    page.get_by_role("combobox").fill("quixote")
    expect(page.get_by_role("option").first).to_be_visible()
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile(r"/search\?q=quixote$"))


def test_a_label_stays_text(page):
    answer = [{"id": "x", "type": "work", "label": "<b>bold</b>", "note": "<i>"}]
    page.route("**/api/suggest?*", lambda route: route.fulfill(json=answer))
    page.get_by_role("combobox").fill("b")
    expect(page.get_by_role("option")).to_have_text("<b>bold</b>Work<i>")

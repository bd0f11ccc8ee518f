"""What readers come to do, with and without JavaScript; and what JavaScript adds."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


@pytest.fixture(params=[True, False], ids=["scripted", "plain"])
def page(request, browser):
    with browser.new_context(java_script_enabled=request.param) as context:
        yield context.new_page()


@pytest.fixture
def scripted(browser):
    with browser.new_context() as context:
        yield context.new_page()


def search(page, site, words):
    page.goto(site)
    page.get_by_label("Search the catalogue").fill(words)
    page.keyboard.press("Enter")
    page.wait_for_url("**/search?*")


def facet(page, name):
    panel = page.locator(f"#facet-{name}")
    if not panel.is_visible():
        page.get_by_text("More filters").click()
    if panel.get_attribute("open") is None:
        panel.locator("summary").click()
    return panel


def pick(page, name, value):
    facet(page, name).get_by_role("link", name=re.compile(f"^{value}")).click()
    expect(page.locator(".crumb", has_text=value).last).to_be_visible()
    expect(facet(page, name).locator("[aria-current]", has_text=value).first).to_be_visible()


def test_an_english_printed_edition_of_the_orient_express(page, site):
    search(page, site, "murder on the orient express")
    pick(page, "language", "English")
    pick(page, "carrier", "Printed volume")
    novel = page.get_by_role("article").first
    expect(novel.locator(".tabs summary")).to_have_text(
        [re.compile("English text"), re.compile("Related")]
    )
    novel.locator(".editions a").first.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Orient Express")
    expect(page.locator(".heading")).to_contain_text(
        re.compile("English text.*(Printed volume|Large print)", re.S)
    )


def test_biographies_and_autobiographies_of_christie_together(page, site, demo):
    search(page, site, "agatha christie")
    pick(page, "form", "Biography")
    pick(page, "form", "Autobiography")
    lives = [
        demo.search("agatha christie", filter=f"form:{form}")["results"]
        for form in ("Biography", "Autobiography")
    ]
    assert all(lives)
    listed = page.locator("article > h2").all_inner_texts()
    assert set(listed) == {unit["title"] for units in lives for unit in units}


def test_don_quixote_in_spanish_and_in_italian(page, site):
    search(page, site, "don quixote")
    pick(page, "language", "Spanish")
    facet(page, "language").get_by_role("link", name="Show more").click()
    pick(page, "language", "Italian")
    novel = page.get_by_role("article").filter(has_text="Cervantes").first
    expect(novel).to_contain_text("Spanish text")
    expect(novel).not_to_contain_text("English text")
    novel.get_by_text("Italian text").click()
    expect(novel.locator(".tab:visible")).to_have_count(1)
    expect(novel.locator(".tab:visible")).to_contain_text("Chisciotte")


def test_an_audiobook_read_by_suchet_on_a_phone(page, site):
    page.set_viewport_size({"width": 360, "height": 740})
    search(page, site, "suchet")
    page.get_by_text("Filter", exact=True).click()
    facet(page, "narrator").get_by_role("link", name="Suchet").click()
    expect(page.locator(".crumb", has_text="Narrator")).to_be_visible()
    first = page.get_by_role("article").first
    expect(first.locator(".tabs [open] summary")).to_contain_text("spoken word")
    expect(first.locator(".tab:visible")).to_contain_text(re.compile(r"narrator\s+Suchet, David"))


def test_words_a_name_and_years_are_added(page, site, demo):
    page.goto(f"{site}search?limit=2")
    facet(page, "author").get_by_role("textbox").fill("chris ag")
    page.keyboard.press("Enter")
    expect(facet(page, "author").get_by_role("listitem")).to_have_count(1)
    pick(page, "author", "Christie")
    page.get_by_label("Add words to this search").fill("murder")
    page.keyboard.press("Enter")
    expect(page.locator(".crumb")).to_have_count(2)
    facet(page, "year").get_by_label("From").fill("1990")
    page.keyboard.press("Enter")
    expect(page.locator(".crumb bdi")).to_have_text(["murder", "Christie, Agatha", "from 1990"])


def test_results_change_in_place_by_keyboard_and_back_undoes_it(scripted, site):
    page = scripted
    page.goto(f"{site}search?q=christie&limit=3")
    page.evaluate("window.stayed = true")
    tally = page.get_by_role("heading", level=1)
    before = tally.inner_text()
    german = page.locator("#facet-language").get_by_role("link", name="German")
    german.press("Enter")
    expect(german).to_have_attribute("aria-current", "true")
    expect(german).to_be_focused()
    expect(page.locator("body > [aria-live]")).to_contain_text(
        f"{tally.inner_text()}. christie, German"
    )
    assert tally.inner_text() != before
    assert page.url == f"{site}search?q=christie&filter=language:ger&limit=3"

    page.go_back()
    expect(tally).to_have_text(before)
    page.get_by_role("link", name="Next").press("Enter")
    expect(tally).to_contain_text("page 2")
    expect(tally).to_be_focused()
    page.get_by_role("link", name="Remove Words").press("Enter")
    expect(page.get_by_label("Search the catalogue")).to_have_value("")
    assert page.evaluate("window.stayed")


def test_a_facet_is_searched_while_typing(scripted, site):
    scripted.goto(f"{site}search?limit=1")
    box = facet(scripted, "author").get_by_role("textbox")
    box.press_sequentially("cerv")
    expect(facet(scripted, "author").get_by_role("listitem")).to_have_text(
        [re.compile("Cervantes")]
    )
    expect(box).to_be_focused()
    assert "find=cerv" in scripted.url


def test_quick_marks_are_all_kept(scripted, site):
    scripted.goto(f"{site}search?q=christie&limit=3")
    scripted.locator("[name=choose]").evaluate_all("(all) => all.forEach((one) => one.click())")
    expect(scripted.get_by_role("link", name="Chosen (3)")).to_be_visible()
    expect(scripted.get_by_role("button", name="Chosen").last).to_be_focused()


def test_an_update_that_fails_opens_the_page_that_says_why(scripted, site):
    scripted.goto(f"{site}search?q=christie&limit=1")
    newest = scripted.get_by_role("link", name="Newest")
    newest.evaluate("(link) => link.search = '?sort=colour'")
    newest.click()
    expect(scripted.get_by_role("main")).to_contain_text("Sort must be one of")

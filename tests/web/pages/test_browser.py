"""A reader in the system's Chromium, against a real server."""

import re

import pytest
import rispy
from playwright.sync_api import expect

pytestmark = pytest.mark.slow


def test_from_search_to_filter_to_rdf_to_graph(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto(site)
    page.get_by_role("searchbox").fill("murder on the orient express")
    page.keyboard.press("Enter")
    novel = page.get_by_role("article").first
    expect(novel).to_contain_text("German text")

    page.locator("#facet-format").get_by_role("link", name="Audiobook").click()
    expect(page.get_by_role("link", name=re.compile("Remove.*Audiobook"))).to_be_visible()
    expect(novel).to_contain_text("Suchet, David")
    expect(novel).not_to_contain_text("German text")

    novel.get_by_role("link", name="rdf").click()
    expect(page.locator("pre")).to_contain_text('rdfs:label "Murder on the Orient Express"')

    page.get_by_role("link", name="graph", exact=True).click()
    page.locator(".drawing:visible a", has_text="Christie, Agatha").first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Christie, Agatha")
    expect(page.locator(".drawing:visible")).to_contain_text("Death on the Nile")


def test_from_a_slip_to_a_printed_and_exported_list(browser, site):
    page = browser.new_page(java_script_enabled=False, viewport={"width": 360, "height": 740})
    page.goto(f"{site}search?q=christei")
    expect(page.locator("#corrected")).to_contain_text("christie")
    fifth = page.get_by_role("article").nth(4)
    title = fifth.get_by_role("heading").inner_text()
    fifth.get_by_role("button", name="Choose").click()
    expect(fifth.get_by_role("button", name="Chosen")).to_be_visible()
    expect(fifth).to_be_in_viewport()

    page.get_by_role("link", name="Chosen (1)").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="RIS", exact=True).click()
    assert download.value.suggested_filename == "chosen.ris"
    assert rispy.load(download.value.path())[0]["title"].startswith(title)

    page.emulate_media(media="print")
    expect(page.locator("#chosen")).to_be_visible()
    expect(page.locator("button:visible, input:visible")).to_have_count(0)
    page.emulate_media(media="screen")

    page.get_by_role("link", name="More like these").click()
    expect(page.locator(".terms")).to_contain_text("Words used")
    page.get_by_role("link", name="History").click()
    expect(page.locator("#searches a")).to_have_text([f"Like {title}", "christei"])
    page.get_by_role("button", name="Clear the history").click()
    expect(page.get_by_role("main")).to_contain_text("no earlier searches")


def test_a_long_question_can_be_asked_and_its_results_chosen(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto(site)
    question = " ".join(f"убийство{n}" for n in range(397)) + " murder orient express"
    page.get_by_role("searchbox").fill(question)
    page.keyboard.press("Enter")
    first = page.get_by_role("article").first
    expect(first).to_be_in_viewport()
    first.get_by_role("button", name="Choose").click()
    expect(first.get_by_role("button", name="Chosen")).to_be_visible()
    expect(page.get_by_role("searchbox")).to_have_value(question)


def test_from_a_facet_to_its_query_to_an_entity(browser, site):
    page = browser.new_page(java_script_enabled=False)
    page.goto(f"{site}aggregate?facet=author&q=orient+express")
    page.get_by_role("button", name="Edit and run it").click()
    query = page.get_by_label("Query")
    query.fill(f"{query.input_value()} LIMIT 1")
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("heading", name="1 row")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert download.value.path().read_text().startswith("value,count\n")
    page.get_by_role("region", name="Answer").get_by_role("link").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Christie, Agatha")

"""The topic pie as a reader meets it."""

import re

import pytest
from playwright.sync_api import expect

from graphsearch.web import create_app
from tests.records import book

pytestmark = pytest.mark.slow

ANGLE = "(pie) => Number(pie.dataset.turned ?? 0)"
# The lines that have a corner outside their own segment.
STRAYING = """() => [...document.querySelectorAll(".pie-segment")].flatMap((segment) => {
    const [path, text] = ["path", "text"].map((name) => segment.querySelector(name));
    const toPath = path.getCTM().inverse().multiply(text.getCTM());
    const half = 0.45 * text.getAttribute("font-size");
    return [...text.children].filter((line) => {
        const [x, y] = [line.getComputedTextLength() / 2, Number(line.getAttribute("y"))];
        return [[x, half], [x, -half], [-x, half], [-x, -half]].some(
            ([dx, dy]) => !path.isPointInFill(new DOMPoint(dx, y + dy).matrixTransform(toPath)));
    }).map((line) => line.textContent);
})"""


def test_the_drawing_the_list_and_the_api_agree(client, read):
    pie = client.get("/api/topics?q=java&display=manifestation").json
    topics = [topic for major in pie["topics"] for topic in (major, *major["children"])]
    page = read("/search", q="java", display="manifestation")
    drawn, listed = (
        page.xpath("//*[@class='pie-rings']//a/@href"),
        page.xpath("//ul[@class='pie-list']//a/@href"),
    )
    assert drawn == listed and len(drawn) == len(topics) > 8
    for url, topic in zip(drawn, topics, strict=True):
        assert client.get(f"/api{url}&limit=0").json["total"] == topic["count"]


def test_no_pie_where_a_click_would_not_narrow(read):
    assert read("/search", q="java", logic="or").xpath("//*[@id='topics']")
    assert not read("/search", q="java", logic="or", filter="language:eng").xpath(
        "//*[@id='topics']"
    )
    assert "too few topics" in read("/topics", q="zzyzx").text_content()


def test_a_heading_stays_text(catalog_of, read):
    heading = '<script>x</script> & "y"'
    catalog = catalog_of(
        book(1, "One", None, f"650 _0$a{heading}"), book(2, "Two", None, "650 _0$aאוקיינוס 海洋")
    )
    page = read("/topics", client=create_app(catalog.path).test_client())
    assert f"{heading}: 1 work" in page.xpath("//svg//title/text()")
    assert not page.xpath("//main//script")


@pytest.mark.parametrize("scripts", [True, False])
def test_from_java_to_the_island(browser, site, scripts):
    with browser.new_page(java_script_enabled=scripts) as page:
        page.goto(f"{site}search?q=java")
        page.get_by_text("Narrow by topic").click()
        page.locator(".pie-segment", has_text="Java (Indonesia):").locator("text").click()
        expect(page.get_by_role("link", name="The history of Java").first).to_be_visible()
        expect(page.get_by_role("link", name="Effective Java")).to_have_count(0)

        page.locator(".pie-segment", has_text="Description and travel:").locator("text").click()
        expect(page.get_by_role("heading", level=1)).to_have_text(re.compile(r"^\s*2 works"))


def test_it_turns_by_drag_touch_and_keys(browser, site):
    with browser.new_page(has_touch=True, viewport={"width": 360, "height": 740}) as page:
        page.goto(site)
        page.get_by_role("link", name="Browse by topic").first.click()
        page.wait_for_url(f"{site}topics")
        assert page.evaluate(STRAYING) == []
        pie = page.locator(".pie-wheel svg")
        box = pie.bounding_box()
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

        page.mouse.move(x + 50, y)
        page.mouse.down()
        page.mouse.move(x, y + 50, steps=3)
        page.mouse.up()
        assert pie.evaluate(ANGLE) == pytest.approx(90, abs=2)

        pie.press("Home")
        pie.press("ArrowLeft")
        page.get_by_role("button", name="Turn the pie anticlockwise").click()
        assert pie.evaluate(ANGLE) == -45

        touch = page.context.new_cdp_session(page)
        for kind, shift in [("touchStart", -60), ("touchMove", 0), ("touchMove", 60)]:
            points = [{"x": x + shift, "y": y - 60}]
            touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
        touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        expect(pie).to_have_attribute("data-turned", re.compile(r"^4[3-6]"))
        assert page.url == f"{site}topics"  # no drag was taken for a click
        assert pie.evaluate(
            "(p) => [...p.querySelectorAll('text')].every((t) => t.getCTM().a >= 0)"
        )

        pie.press("Tab")
        assert page.locator("a:focus text").evaluate("(t) => Math.abs(t.getCTM().b)") < 0.01
        page.keyboard.press("Enter")
        page.wait_for_url(re.compile("filter=topic"))

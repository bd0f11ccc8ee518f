"""Every kind of page, held to WCAG 2.1 AA by axe-core, to a phone's width, and to its policy."""

from urllib.parse import quote

import pytest
from axe_playwright_python.base import AXE_SCRIPT

pytestmark = pytest.mark.slow

# A new kind of page gets a line here. Short pages keep the test quick.
PAGES = [
    "",
    "search?q=christei&filter=language:eng&limit=2",
    "search?q=christie+zzyzx&display=manifestation&sort=title&limit=2&offset=2",
    "search?q=zzyzx",
    "search?q=quixote&filter=year:1900..&expand=author&find=c&display=expression&limit=2",
    "search?q=oplev+grumbach&limit=2",
    "compare?q=murder&ranking=branch,publications,xrank&limit=2",
    "aggregate?facet=author&q=orient",
    "entity?id={work}",
    "entity?id={expression}",
    "entity?id={manifestation}",
    "entity?id={person}",
    "rdf?id={manifestation}",
    "graph?id={work}&expand={person}",
    "family?id={expression}&filter=year:1900..",
    "family?id={work}&view=related&layout=radial",
    "family?id={work}&layout=circles&levels=content",
    "family?id={person}&layout=sunburst&offset=20",
    "shelf?id={work}&limit=4",
    "topics",
    "search?q=java&filter=topic:https://w3id.org/graphsearch/area/history&limit=1",
    "chosen",
    "history",
    "sparql",
    "sparql?query=SELECT+*+%7B?s+?p+?o%7D+LIMIT+2",
    "ontology",
    "no-such-page",
]

PHONE, DESK = {"width": 360, "height": 740}, {"width": 1280, "height": 800}
WCAG = {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]}
OPEN_EVERYTHING = """() => document.querySelectorAll("details").forEach((details) => {
    details.removeAttribute("name");
    details.open = true;
})"""
AUDIT = """async (runOnly) => {
    const { violations } = await axe.run({ runOnly, resultTypes: ["violations"] });
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}"""


@pytest.fixture(scope="module")
def ids(orient):
    expression = orient["expressions"][0]
    entities = {
        "work": orient,
        "expression": expression,
        "manifestation": expression["manifestations"][0],
        "person": orient["agents"][0],
    }
    return {name: quote(entity["id"]) for name, entity in entities.items()}


@pytest.fixture(scope="module")
def context(browser, site, ids):
    """A reader who has searched, and has chosen a work."""
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{site}search?q=orient&limit=1")
        page.goto(f"{site}entity?id={ids['work']}")
        page.get_by_role("button", name="Choose").click()
        page.get_by_role("button", name="Chosen").wait_for()
        yield context


@pytest.mark.parametrize("path", PAGES)
def test_a_page_is_accessible_light_on_a_phone_and_dark_on_a_desk(context, site, ids, path):
    with context.new_page() as page:
        complaints = []
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(str(error)))
        page.set_viewport_size(PHONE)
        response = page.goto(site + path.format(**ids))
        assert response.status == (404 if path == "no-such-page" else 200)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        page.evaluate(OPEN_EVERYTHING)
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert [text for text in complaints if "status of 404" not in text or response.ok] == []

        page.evaluate(AXE_SCRIPT)
        assert page.evaluate(AUDIT, WCAG) == []
        page.set_viewport_size(DESK)
        page.emulate_media(color_scheme="dark")
        assert page.evaluate(AUDIT, WCAG) == []

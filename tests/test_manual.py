"""The manual's links lead somewhere."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links(page):
    for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def linked_pages(page):
    names = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    return {(page.parent / name).resolve() for name in names}


def test_the_readme_lists_every_page_or_its_overview():
    listed = linked_pages(PAGES[0])
    for overview in [page for page in listed if page.name == "overview.md"]:
        listed |= {page for page in linked_pages(overview) if page.parent == overview.parent}
    assert [page.name for page in PAGES[1:] if page.resolve() not in listed] == []

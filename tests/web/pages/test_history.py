from random import Random
from string import ascii_lowercase

from tests.web.reading import texts, total, words


def history(read, reader):
    return texts(read("/history", client=reader), "//ol[@id='searches']/li//a")


def question(seed, length):
    random = Random(seed)
    return " ".join("".join(random.choices(ascii_lowercase, k=5)) for _ in range(length))


def test_each_search_is_recalled_with_its_count(read, reader, orient):
    author = f"author:{orient['agents'][0]['id']}"
    for search in [
        {"q": "java"},
        {"q": "murder", "filter": ["language:ger", author], "display": "manifestation"},
        {"chosen": orient["id"]},
        {"q": "<b>quixote</b> & ü"},
    ]:
        read("/search", client=reader, **search)
    page = read("/history", client=reader)
    assert history(read, reader) == [
        "<b>quixote</b> & ü",
        "Like Murder on the Orient Express",
        "murder",
        "java",
    ]
    assert "German · Christie, Agatha · Show: editions" in words(page)
    for row in page.get_element_by_id("searches"):
        count = int(words(row.find_class("figure")[0]).split()[0])
        assert total(read(row.find(".//a").get("href"))) == count

    reader.post(page.xpath("//form[button='Clear the history']")[0].action)
    assert history(read, reader) == []


def test_paging_sorting_and_repeating_are_not_new_searches(read, reader):
    read("/search", client=reader, q="java")
    read("/search", client=reader, q="christie")
    for change in ("offset=25", "sort=title", "limit=5", "expand=author", "q=+christie+"):
        assert "Set-Cookie" not in reader.get(f"/search?q=christie&{change}").headers
    read("/search", client=reader)
    read("/search", client=reader, q="java")
    assert history(read, reader) == ["java", "christie"]


def test_the_oldest_make_room(read, reader):
    for number in range(22):
        read("/search", client=reader, q=f"java {number}", limit=0, facets="none")
    assert history(read, reader) == [f"java {number}" for number in range(21, 1, -1)]
    for seed in range(3):
        read("/search", client=reader, q=question(seed, 400), limit=0, facets="none")
        assert len(reader.get_cookie("searches").value) < 4000
        assert history(read, reader)[0].startswith(question(seed, 5))


def test_a_search_too_long_to_keep_costs_no_other(read, reader):
    read("/search", client=reader, q="java")
    read("/search", client=reader, q=question(0, 1000), limit=0, facets="none")
    assert history(read, reader) == ["java"]

import zlib
from base64 import urlsafe_b64encode

import lxml.html
import pytest
import rispy

from graphsearch.web import create_app
from tests.records import book
from tests.web.reading import href, texts, total, words


def listed(read, reader, mark="chosen"):
    return texts(read("/chosen", client=reader), f"//ol[@id='{mark}']//p[@class='name']")


def press(reader, page, button):
    """Sends the form as a browser would."""
    form = page.get_element_by_id(button.get("form"))
    data = {**dict(form.form_values()), button.get("name"): button.get("value")}
    return reader.post(form.action, data=data, headers={"Origin": "http://localhost"})


def test_a_mark_is_set_changed_and_taken_off_in_place(read, reader):
    url = "/search?q=christi%C3%A9&filter=language%3Aeng&offset=3&limit=5"

    def second():
        page = read(url, client=reader)
        return page, page.find_class("unit")[1]

    for label, mark in [("Choose", "chosen"), ("Reject", "rejected"), ("Rejected: undo", None)]:
        page, unit = second()
        response = press(reader, page, next(b for b in unit.iter("button") if words(b) == label))
        assert (response.status_code, response.location) == (303, f"{url}#{unit.get('id')}")
        assert set(second()[1].classes) == {"unit", mark} - {None}
        for section in ("chosen", "rejected"):
            assert listed(read, reader, section) == texts(unit, "h2") * (section == mark)


def test_marks_show_in_every_list(read, reader, orient):
    author, edition = orient["agents"][0], orient["expressions"][0]["manifestations"][0]
    reader.post("/chosen", data={"choose": orient["id"]})
    reader.post("/chosen", data={"choose": author["id"]})
    reader.post("/chosen", data={"reject": edition["id"]})
    for view, iri, expected in [
        ("/entity", orient["id"], ["chosen", "rejected"]),
        ("/entity", author["id"], ["chosen"]),
        ("/shelf", orient["id"], ["chosen"]),
    ]:
        badges = texts(read(view, client=reader, id=iri), "//*[contains(@class, 'badge')]")
        assert sorted(set(badges)) == expected


def test_the_list_is_exported_as_its_page_says(demo, read, reader, orient):
    assert "choose a work" in words(read("/chosen/export", client=reader, status=400))
    for iri in (orient["id"], orient["agents"][0]["id"]):
        reader.post("/chosen", data={"choose": iri})
    page = read("/chosen", client=reader)
    (entry,) = rispy.loads(reader.get(href(page, "RIS")).text)
    assert f"Cited edition: {entry['title']}" in words(page)
    assert f"{entry['publisher']} · {entry['year']}" in words(page)
    assert "left out of exports" in words(page)
    assert reader.get(href(page, "BibTeX")).text == demo.cite(orient["id"], "bibtex")

    press(reader, page, page.xpath("//button[.='Clear the list']")[0])
    assert reader.get_cookie("chosen") is None


def test_more_like_these_uses_both_kinds_of_mark(demo, read, reader, orient):
    unwanted = demo.search(chosen=orient["id"])["results"][0]
    reader.post("/chosen", data={"choose": orient["id"]})
    reader.post("/chosen", data={"reject": unwanted["id"]})
    page = read(href(read("/chosen", client=reader), "More like these"), client=reader)
    expected = demo.search(chosen=orient["id"], rejected=unwanted["id"])
    assert total(page) == expected["total"] > 0
    assert texts(page, "//*[@class='terms']//li/bdi") == [t["text"] for t in expected["terms"]]
    assert "Nothing has all" not in words(page)
    assert page.forms[0].form_values() == [("q", "")]
    assert href(page, "Clear all") == "/search"


def test_a_full_list_refuses_and_loses_nothing(demo, read, reader):
    *ids, extra = [
        unit["id"] for unit in demo.search(display="manifestation", limit=101)["results"]
    ]
    for iri in ids:
        response = reader.post("/chosen", data={"choose": iri})
    assert len(response.headers["Set-Cookie"]) < 4096
    refused = reader.post("/chosen", data={"choose": extra, "back": "/search?q=a"})
    assert refused.status_code == 409
    assert "Your list is full" in refused.text
    assert href(lxml.html.fromstring(refused.text), "Go back").startswith("/search?q=a#")
    assert len(listed(read, reader)) == 100
    assert reader.post("/chosen", data={"reject": ids[0]}).status_code == 303
    read(href(read("/chosen", client=reader), "More like these"))


@pytest.mark.parametrize(
    "back",
    ["", "https://example.org", "//example.org", "/\\example.org", "/\t/example.org", "/\r\nA: b"],
)
def test_it_leads_back_only_to_this_site(reader, back):
    assert reader.post("/chosen", data={"clear": "all", "back": back}).location == "/chosen"


@pytest.mark.parametrize("route", ["/chosen", "/history"])
@pytest.mark.parametrize(
    "header", [{"Sec-Fetch-Site": "cross-site"}, {"Origin": "http://a.example"}, {"Origin": "null"}]
)
def test_another_site_cannot_replace_the_cookies(reader, route, header):
    response = reader.post(route, data={"clear": "all"}, headers=header)
    assert response.status_code == 403
    assert "Set-Cookie" not in response.headers


def test_bad_forms_are_errors(reader):
    for data, status in [({}, 400), ({"clear": "x"}, 400), ({"choose": "x"}, 404)]:
        assert reader.post("/chosen", data=data).status_code == status


def test_a_damaged_cookie_is_an_empty_one(read, reader, orient):
    reader.post("/chosen", data={"choose": orient["id"]})
    whole = reader.get_cookie("chosen").value
    misshapen = [b"{}", b'[["a", "loved"]]', b'[["\xff", "chosen"]]', b"[" * 10**6]
    packed = [urlsafe_b64encode(zlib.compress(data)).decode() for data in misshapen]
    for value in ["é", "a", whole[:-3], whole[:20] + whole[21:], *packed]:
        reader.set_cookie("chosen", value)
        reader.set_cookie("searches", value)
        assert "was damaged" in words(read("/chosen", client=reader))
        assert "no earlier searches" in words(read("/history", client=reader))
        read("/search", client=reader, q="java", limit=1)
    reader.post("/chosen", data={"choose": orient["id"]})
    assert listed(read, reader) == [orient["title"]]


def test_marks_follow_merges_and_moves_and_outlast_a_deletion(catalog_of, read, tmp_path):
    shoals = book("3", "Shoals", "Ash, Ann")
    catalog = catalog_of(book("1", "Tides", "Ash, Ann"), book("2", "Ebb", "Ash, Ann"), shoals)
    reader = create_app(catalog.path).test_client()
    ids = [unit["id"] for unit in catalog.search(sort="title")["results"]]
    for iri in ids:
        reader.post("/chosen", data={"choose": iri})

    changes = tmp_path / "changes.mrk"
    changes.write_text(book("2", "Tides", "Ash, Ann"))
    catalog.load(changes)
    assert listed(read, reader) == ["Tides", "Shoals"]
    assert len(rispy.loads(reader.get("/api/cite", query_string={"id": ids}).text)) == 2
    catalog.rebuild("https://example.org/")
    catalog.delete("3")
    assert listed(read, reader) == ["Tides"]
    assert "1 that you marked is no longer" in words(read("/chosen", client=reader))
    assert len(rispy.loads(reader.get("/chosen/export").text)) == 1
    changes.write_text(shoals)
    catalog.load(changes)
    assert listed(read, reader) == ["Tides", "Shoals"]
    catalog.delete("3")
    reader.post("/chosen", data={"clear": "gone"})
    assert "no longer" not in words(read("/chosen", client=reader))


def test_cookies_and_pages_are_private(reader, orient):
    response = reader.post(
        "/chosen", data={"choose": orient["id"]}, base_url="https://localhost/library"
    )
    attributes = set(response.headers["Set-Cookie"].split("; "))
    assert {"Secure", "HttpOnly", "SameSite=Lax", "Path=/library"} <= attributes
    assert response.location.startswith("/library/chosen#")
    assert reader.get("/").cache_control.private
    assert "Set-Cookie" not in reader.get("/api/search?q=java").headers

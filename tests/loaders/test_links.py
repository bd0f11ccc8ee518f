"""Links (856, 857): the resource itself, a related one, or a cover."""

import pytest

from graphsearch.loaders.marc21.links import web_address
from graphsearch.ontology.links import Link, labelled_links
from graphsearch.ontology.terms import FRBR, GS
from tests.loaders.described import described, values

URL = "https://host.example/1"


def online(description):
    return labelled_links(
        values(description, FRBR.access_address), values(description, GS.link_text)
    )


def related(description):
    return [Link.unpack(text) for text in values(description, GS.related_link)]


def kinds(description):
    found = {"online": online(description), "related": related(description)}
    found["cover"] = values(description, GS.cover)
    return [kind for kind, links in found.items() if links]


@pytest.mark.parametrize(
    ("field", "kind"),
    [
        *((f"4{indicator}$u{URL}", "online") for indicator in "_01348"),
        (f"42$u{URL}", "related"),
        (f"41$3Table of contents only$u{URL}", "related"),
        (f"40$zClick here for the publisher's description.$u{URL}", "related"),
        (f"4_$yTable des matières$u{URL}", "related"),
        (f"__$3INHALTSVERZEICHNIS$u{URL}", "related"),
        (f"41$3Оглавление$u{URL}", "related"),
        (f"40$yFinding aid$u{URL}", "related"),
        (f"41$3Kirkus review$u{URL}", "related"),
        (f"40$3Excerpt$u{URL}", "related"),
        (f"40$zNo longer available$u{URL}", "related"),
        (f"42$3Full text of the bill$u{URL}", "related"),
        (f"42$3Portrait of the author$u{URL}.jpg", "related"),
        (f"42$3Cover$u{URL}.pdf", "related"),
        (f"42$3Back cover$u{URL}.jpg", "related"),
        ("41$uhttp://www.loc.gov/catdir/toc/ab/1.html", "related"),
        ("4_$uhttps://en.wikipedia.org/wiki/Tide", "related"),
        (f"42$3Volltext$u{URL}", "online"),
        (f"41$3Table of contents and full text$u{URL}", "online"),
        (f"40$yHarbour law review$u{URL}", "online"),
        (f"40$3Covers 1990-1999$u{URL}", "online"),
        (f"40$zScroll down to the table of contents, and then choose a chapter$u{URL}", "online"),
        (f"40$u{URL}.jpg", "online"),
        (f"4_$z{URL}", "online"),
        (f"40$g{URL}$hhttps://gone.example/1", "online"),
        (f"40$3Cover image$u{URL}", "cover"),
        (f"41$3Omslagsbilde$u{URL}", "cover"),
        (f"4_$yCouverture$u{URL}", "cover"),
        (f"42$zThumbnail$u{URL}", "cover"),
        (f"42$qimage/jpeg$u{URL}", "cover"),
        ("40$uhttps://host.example/covers/1.png", "cover"),
    ],
)
def test_what_a_link_leads_to(field, kind):
    description = described("856 " + field)
    assert kinds(description) == [kind]
    assert values(description, GS.access) == ["online"] * (kind == "online")


def test_an_image_of_a_picture_and_a_journals_own_page_are_the_resource():
    assert kinds(described(f"856 4_$u{URL}.jpg", kind="km")) == ["online"]
    assert kinds(described("856 41$uhttps://host.example/toc/eel/now", kind="as")) == ["online"]
    assert kinds(described("856 41$uhttps://host.example/toc/eel/now")) == ["related"]


@pytest.mark.parametrize(
    ("fields", "label", "note"),
    [
        ([f"856 40$3v. 1-9:$u{URL}$zOn site$xPaid to May"], "v. 1-9", "On site"),
        ([f"856 40$31990-$yRead at Fenhost$u{URL}"], "Read at Fenhost (1990-)", ""),
        ([f"856 40$qapplication/pdf$u{URL}"], "PDF", ""),
        ([f"856 40$u{URL}$71"], "", "Restricted access"),
        ([f"856 40$u{URL}", "506 1_$aMembers only."], "", "Members only."),
        ([f"856 40$u{URL}$70", "506 1_$aMembers only."], "", ""),
        ([f"856 41$u{URL}", "506 1_$aAsk at the desk."], "", ""),
        ([f"856 40$u{URL}", "506 1_$3Box 2$aClosed."], "", ""),
        ([f"856 40$u{URL}", "506 0_$aOpen access."], "", ""),
        ([f"856 40$3Part 1$u{URL}", f"856 40$3Part 2$u{URL}"], "Part 1; Part 2", ""),
        ([f"857 40$d2010-2015$u{URL}"], "Archived copy (2010-2015)", ""),
        ([f"880 40$6856-00$yЧитать$u{URL}"], "Читать", ""),
    ],
)
def test_label_and_note(fields, label, note):
    assert online(described(*fields)) == [Link(URL, label, note)]


def test_a_related_link_always_has_a_label():
    description = described(
        f"856 42$u{URL}a",
        f"856 42$zThe society's site$u{URL}b",
        "856 4_$uhttp://d-nb.info/123/04",
        f"555 0_$aInventory.$u{URL}c",
    )
    labels = ["Related resource", "The society's site", "Table of contents", "Finding aid"]
    assert [link.label for link in related(description)] == labels


def test_the_address_behind_a_purl_is_offered_only_without_one():
    behind = "856 4_$zAddress at time of PURL creation$uhttps://agency.example/1"
    both = described(behind, f"856 40$u{URL}")
    assert online(both) == [Link(URL)]
    assert [link.url for link in related(both)] == ["https://agency.example/1"]
    assert kinds(described(behind)) == ["online"]


def test_one_cover_is_kept_and_not_the_thumbnail():
    description = described(f"856 42$3Thumbnail$u{URL}s", f"856 42$3Cover$u{URL}m")
    assert values(description, GS.cover) == [URL + "m"]


@pytest.mark.parametrize(
    ("text", "url"),
    [
        ("HTTP://host.example/A b|c", "http://host.example/A%20b%7Cc"),
        ("http:\\\\host.example/", "http://host.example/"),
        ("<https://host.example?a=1>", "https://host.example/?a=1"),
        ("www.host.example", "http://www.host.example"),
        ("ftp://host.example/a", "ftp://host.example/a"),
        ("10.5555/eel.1", "https://doi.org/10.5555/eel.1"),
        *(
            (text, "")
            for text in ("javascript:alert(1)", "data:text/html,a", "file:///a", "http://")
        ),
        *((text, "") for text in ("telnet://host.example", "//host.example", "http://a b", "ask")),
    ],
)
def test_only_web_addresses_become_links(text, url):
    assert web_address(text) == url
    assert kinds(described(f"856 40$u{text}")) == ["online"] * bool(url)

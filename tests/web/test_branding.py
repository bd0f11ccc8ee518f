import re
from importlib.resources import files
from urllib.request import urlopen

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from graphsearch import GraphsearchError
from graphsearch.render.colours import Colour
from graphsearch.web import Branding, create_app

BASE = (files("graphsearch.web") / "static" / "base.css").read_text()
GROUNDS = ("paper", "card", "wash", "accent-wash", "notice", "marker")

colours = st.binary(min_size=3, max_size=3).map(bytes.hex)


def schemes(css):
    blocks = re.findall(r":root {(.*?)}", css, re.DOTALL)[:2]
    return [dict(re.findall(r"--([\w-]+): (#\w+)", block)) for block in blocks]


def test_contrast_is_as_wcag_defines_it():
    white = Colour.parse("#fff")
    assert white.contrast(Colour.parse("000")) == pytest.approx(21)
    assert white.contrast(Colour.parse("#777777")) < 4.5 < white.contrast(Colour.parse("#767676"))


@given(colours, colours)
@example("fff", "fff")
@example("000", "000")
@example("777", "ff0")
def test_text_is_readable_whatever_the_colours(colour, accent):
    own = schemes(Branding(colour=colour, accent=accent).stylesheet)
    for base, changed in zip(schemes(BASE), own, strict=True):
        scheme = {name: Colour.parse(value) for name, value in (base | changed).items()}
        pairs = [(ink, ground) for ink in ("ink", "quiet", "accent") for ground in GROUNDS]
        for ink, ground in [*pairs, ("on-brand", "brand")]:
            assert scheme[ink].contrast(scheme[ground]) >= 4.5, (ink, ground)


def test_a_readable_colour_is_kept_as_it_is():
    light, _ = schemes(Branding(colour="#7a1f2b").stylesheet)
    assert light["brand"] == light["accent"] == "#7a1f2b"


@pytest.mark.parametrize("given", [{"colour": "red"}, {"accent": "#fff;}"}, {"name": " "}])
def test_a_mistake_is_named(given):
    with pytest.raises(GraphsearchError, match=r"like #1d4f7c|name must"):
        Branding(**given)


def test_the_name_is_on_every_page_as_text(demo, read):
    client = create_app(demo.path, branding=Branding("Lee & <b>Sons")).test_client()
    for page in (read("/", client=client), read("/nothing", client=client, status=404)):
        assert page.findtext(".//title").endswith("Lee & <b>Sons")
        assert page.find_class("brand")[0].findtext("bdi") == "Lee & <b>Sons"


def test_serve_takes_flags_and_the_environment(running, demo, monkeypatch):
    monkeypatch.setenv("GRAPHSEARCH_COLOUR", "ffcc00")
    with running("serve", f"--catalog={demo.path}", "--name=Ås bibliotek") as site:
        with urlopen(site) as home:
            assert re.search(r"Ås bibliotek.*/branding\.css", home.read().decode(), re.DOTALL)
        with urlopen(f"{site}branding.css") as sheet:
            assert sheet.headers.get_content_type() == "text/css"
            assert "--brand: #ffcc00; --on-brand: #000000;" in sheet.read().decode()

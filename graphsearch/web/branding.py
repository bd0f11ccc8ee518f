"""A library's own name and colours."""

import re
from dataclasses import dataclass

from flask import Flask, Response

from graphsearch.errors import RequestError
from graphsearch.render.colours import WHITE, Colour

MAX_NAME = 100

_HEX = re.compile(r"#?([0-9a-fA-F]{3}){1,2}")
# Of base.css: the dark card, and greys that are harder to read on than any ground of their scheme.
_DARK_CARD = Colour.parse("#1c2128")
_LIGHT_GROUND, _DARK_GROUND = Colour.parse("#e0e0e0"), Colour.parse("#484848")
_AA = 4.5


@dataclass(frozen=True)
class Branding:
    """Colours are ``#rgb`` or ``#rrggbb``. Whatever they are, all text stays readable."""

    name: str = "Library catalogue"
    colour: str = ""
    """Of the band across the top of every page."""
    accent: str = ""
    """Of links and buttons. By default, the band's."""

    def __post_init__(self) -> None:
        if not self.name.strip() or len(self.name) > MAX_NAME:
            raise RequestError(f"the library's name must have 1 to {MAX_NAME} characters")
        if re.search(r"[\x00-\x1f\ud800-\udfff]", self.name):
            raise RequestError(f"the library's name must be one line of UTF-8, not {self.name!r}")
        for colour in filter(None, (self.colour, self.accent)):
            if not _HEX.fullmatch(colour):
                raise RequestError(f"a colour must be written like #1d4f7c, not {colour!r}")

    @property
    def stylesheet(self) -> str:
        """Sets variables of base.css. Empty if there are no colours."""
        if not (self.colour or self.accent):
            return ""
        band, accent = map(Colour.parse, (self.colour or self.accent, self.accent or self.colour))
        light = _variables(band, accent, WHITE, _LIGHT_GROUND)
        dark = _variables(band.towards(_DARK_CARD, 0.4), accent, _DARK_CARD, _DARK_GROUND)
        return f"{light}\n@media (prefers-color-scheme: dark) {{ {dark} }}\n"

    def apply_to(self, app: Flask) -> None:
        # The policy allows no inline style, so the colours are a file.
        css, kept = self.stylesheet, {"Cache-Control": "max-age=300"}
        app.add_url_rule("/branding.css", "branding", lambda: Response(css, 200, kept, "text/css"))
        app.jinja_env.globals["branding"] = self


def _variables(band: Colour, accent: Colour, card: Colour, ground: Colour) -> str:
    colours = {
        "brand": band,
        "on-brand": band.ink,
        "accent": accent.readable_on(ground, _AA),
        "accent-wash": card.towards(accent, 0.1),
    }
    return f":root {{ {' '.join(f'--{name}: {colour};' for name, colour in colours.items())} }}"

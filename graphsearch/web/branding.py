"""A library's own name and colours for the site."""

import re
from dataclasses import dataclass

from flask import Flask, Response

from graphsearch.errors import RequestError
from graphsearch.render.colours import WHITE, Colour

MAX_NAME = 100  # characters

_HEX = re.compile(r"#?([0-9a-fA-F]{3}){1,2}")
# From base.css: a card's colour in dark mode, and the worst-case background of each mode.
_DARK_CARD = Colour.parse("#1c2128")
_LIGHT_BACKGROUND, _DARK_BACKGROUND = Colour.parse("#e0e0e0"), Colour.parse("#484848")
_MIN_CONTRAST = 4.5  # WCAG level AA


@dataclass(frozen=True)
class Branding:
    """The site's name and colours (``#rgb`` or ``#rrggbb``), adjusted so that text is readable."""

    name: str = "Library catalogue"
    colour: str = ""  # of the band across the top of every page
    accent: str = ""  # of links and buttons; by default, the band's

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
        """The CSS that overrides the variables of base.css; empty if no colour is set."""
        if not (self.colour or self.accent):
            return ""
        band, accent = map(Colour.parse, (self.colour or self.accent, self.accent or self.colour))
        light = _css_variables(band, accent, WHITE, _LIGHT_BACKGROUND)
        dark = _css_variables(band.mix(_DARK_CARD, 0.4), accent, _DARK_CARD, _DARK_BACKGROUND)
        return f"{light}\n@media (prefers-color-scheme: dark) {{ {dark} }}\n"

    def apply_to(self, app: Flask) -> None:
        """Serve the stylesheet, and make this object available to the templates."""
        # The Content-Security-Policy allows no inline style, so the colours are a file.
        css, headers = self.stylesheet, {"Cache-Control": "max-age=300"}
        app.add_url_rule(
            "/branding.css", "branding", lambda: Response(css, 200, headers, "text/css")
        )
        app.jinja_env.globals["branding"] = self


def _css_variables(band: Colour, accent: Colour, card: Colour, background: Colour) -> str:
    colours = {
        "brand": band,
        "on-brand": band.text_colour,
        "accent": accent.readable_on(background, _MIN_CONTRAST),
        "accent-wash": card.mix(accent, 0.1),
    }
    return f":root {{ {' '.join(f'--{name}: {colour};' for name, colour in colours.items())} }}"

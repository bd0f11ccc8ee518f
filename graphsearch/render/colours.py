"""RGB colours and their contrast as WCAG 2 defines it, to keep a site's own colours readable."""

from typing import NamedTuple, Self


class Colour(NamedTuple):
    """An sRGB colour, with channels from 0 to 255."""

    red: int
    green: int
    blue: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """Parse ``#rgb`` or ``#rrggbb``."""
        digits = text.removeprefix("#")
        return cls(*bytes.fromhex("".join(d * 2 for d in digits) if len(digits) == 3 else digits))

    def __str__(self) -> str:
        return f"#{bytes(self).hex()}"

    @property
    def luminance(self) -> float:
        red, green, blue = map(_srgb_to_linear, self)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue

    def contrast(self, other: "Colour") -> float:
        """Return the contrast ratio with another colour, from 1 to 21."""
        darker, lighter = sorted((self.luminance, other.luminance))
        return (lighter + 0.05) / (darker + 0.05)

    def mix(self, other: "Colour", fraction: float) -> "Colour":
        """Return the colour mixed with a fraction of another."""
        return Colour(*(round(a + (b - a) * fraction) for a, b in zip(self, other, strict=True)))

    @property
    def text_colour(self) -> "Colour":
        """Black or white, whichever reads better on this colour: the contrast is at least 4.58."""
        return max((BLACK, WHITE), key=self.contrast)

    def readable_on(self, background: "Colour", contrast: float) -> "Colour":
        """Return the colour, darkened or lightened just enough to reach this contrast."""
        shades = (self.mix(background.text_colour, step / 50) for step in range(50))
        return next(
            (shade for shade in shades if shade.contrast(background) >= contrast),
            background.text_colour,
        )


BLACK, WHITE = Colour(0, 0, 0), Colour(255, 255, 255)


def _srgb_to_linear(channel: int) -> float:
    value = channel / 255
    return value / 12.92 if value <= 0.04045 else float(((value + 0.055) / 1.055) ** 2.4)

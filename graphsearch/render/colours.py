"""Colours, and their contrast as WCAG 2 defines it."""

from typing import NamedTuple, Self


class Colour(NamedTuple):
    red: int
    green: int
    blue: int

    @classmethod
    def parse(cls, text: str) -> Self:
        """From ``#rgb`` or ``#rrggbb``."""
        digits = text.removeprefix("#")
        return cls(*bytes.fromhex("".join(d * 2 for d in digits) if len(digits) == 3 else digits))

    def __str__(self) -> str:
        return f"#{bytes(self).hex()}"

    @property
    def luminance(self) -> float:
        red, green, blue = map(_linear, self)
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue

    def contrast(self, other: "Colour") -> float:
        darker, lighter = sorted((self.luminance, other.luminance))
        return (lighter + 0.05) / (darker + 0.05)

    def towards(self, other: "Colour", share: float) -> "Colour":
        return Colour(*(round(a + (b - a) * share) for a, b in zip(self, other, strict=True)))

    @property
    def ink(self) -> "Colour":
        """Black or white. The better of the two has a contrast of at least 4.58 on any colour."""
        return max((BLACK, WHITE), key=self.contrast)

    def readable_on(self, ground: "Colour", contrast: float) -> "Colour":
        """Itself, darkened or lightened no more than is needed."""
        shades = (self.towards(ground.ink, step / 50) for step in range(50))
        return next((shade for shade in shades if shade.contrast(ground) >= contrast), ground.ink)


BLACK, WHITE = Colour(0, 0, 0), Colour(255, 255, 255)


def _linear(channel: int) -> float:
    share = channel / 255
    return share / 12.92 if share <= 0.04045 else float(((share + 0.055) / 1.055) ** 2.4)

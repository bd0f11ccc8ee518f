"""The calendars and the words for dates in ``ontology/dates.toml``, which explains each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from graphsearch import resources

DATA = resources.read_toml("dates.toml")
PRESENT_YEAR: int = DATA["present_year"]
OPEN_END = 9999
"""The last year of a serial that still appears, as in MARC's 008."""


def word_pattern(alternatives: str) -> re.Pattern[str]:
    """Compile a pattern for any of some words, where no Latin or Arabic letter adjoins them."""
    letter = "[a-z\u0621-\u064a]"
    return re.compile(f"(?<!{letter})(?:{alternatives})(?!{letter})", re.IGNORECASE)


@dataclass(frozen=True)
class Calendar:
    """A calendar or era other than the Gregorian."""

    name: str
    years: Sequence[int]
    offset: int
    rate: float = 1.0
    marks: str = ""
    languages: Sequence[str] = ()
    unmarked: Sequence[int] = ()

    def gregorian(self, year: int) -> int:
        """Return the Gregorian year in which most of this calendar's year falls."""
        return int(year * self.rate + self.offset)

    def is_marked(self, year: int, date: str) -> bool:
        """Return whether the date names this calendar, and the year can be one of its."""
        first, last = self.years
        return bool(self.marks and first <= year <= last and self._marks.search(date))

    def is_implied(self, year: int, language: str) -> bool:
        """Return whether a bare year in a text of this language is of this calendar."""
        if not self.unmarked or (self.languages and language not in self.languages):
            return False
        return self.unmarked[0] <= year <= self.unmarked[1]

    @cached_property
    def _marks(self) -> re.Pattern[str]:
        return word_pattern(self.marks)


CALENDARS = [Calendar(**calendar) for calendar in DATA["calendars"]]

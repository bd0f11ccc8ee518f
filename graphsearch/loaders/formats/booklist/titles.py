"""Reads the title of a book list's row, with the series, host and remarks that come with it."""

import re
from dataclasses import dataclass

from graphsearch.analysis import markup, tokenizer
from graphsearch.loaders.formats.booklist import vocabulary
from graphsearch.loaders.formats.booklist.columns import BookRow

# "Mockingjay (The Hunger Games, #3)", as Goodreads writes titles.
_SERIES_IN_TITLE = re.compile(r" \(([^()#]+?),? #([\d.-]+)[^()]*\)$")
_LAST_BRACKETS = re.compile(r"(?<=\S) ?(?:\[([^\[\]]{1,80})\]|\(([^()]{1,40})\))[ ./]{0,3}$")
_MAX_BRACKETS = 4


@dataclass
class RowTitle:
    """The parts of a row's title. ``host`` is the journal or book that contains it."""

    main: str
    subtitle: str
    volume: str
    series: str
    series_number: str
    host: str
    part: str = ""
    medium: str = ""
    edition: str = ""
    remark: str = ""


def take_title(book: BookRow) -> RowTitle:
    """Take a row's title cells, and split off a subtitle and a series. Ids depend on this."""
    title, series = book.take("title"), book.take("series")
    title = markup.plain_text(title) or title  # Zotero marks italics with HTML
    subtitle = markup.plain_text(book.take("subtitle"))
    # The number is used only with a series: Calibre also numbers books that are in none.
    number = book.take("series_number") or (book.take("volume") if series else "")
    if (match := _SERIES_IN_TITLE.search(title)) and match.start():
        title, series, number = title[: match.start()], series or match[1], number or match[2]
    main, colon, rest = title.partition(": ")
    if colon and main:
        title, subtitle = main.strip(), " : ".join(filter(None, (rest, subtitle)))
    return RowTitle(title, subtitle, book.take("volume"), series, number, book.take("host"))


def split_brackets(title: RowTitle) -> None:
    """Move what is in brackets after a title to its place: a medium, edition, remark or part.

    Left in 245 $a, any such text would be taken for a medium, and dropped.
    """
    for element in ("subtitle", "main"):
        for _ in range(_MAX_BRACKETS):
            text = getattr(title, element)
            if not (match := _LAST_BRACKETS.search(text)):
                break
            content = (match[1] or match[2]).strip()
            place = _place_of(tokenizer.normalize(content))
            # Other parentheses, and brackets in a subtitle, are kept by whatever reads the title.
            if place != "medium" and (not match[1] or (place == "part" and element != "main")):
                break
            setattr(title, element, text[: match.start()])
            setattr(title, place, ", ".join(filter(None, (content, getattr(title, place)))))


def _place_of(words: str) -> str:
    """Return the attribute of ``RowTitle`` for the normalized words in a pair of brackets."""
    if words in vocabulary.MEDIA:
        return "medium"
    places = vocabulary.BRACKETS.items()
    return next((place for place, known in places if vocabulary.has_phrase(words, known)), "part")

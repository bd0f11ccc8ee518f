"""Compares two records' editions. ``ontology/linkage/manifestation.toml`` weighs the levels."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product

from rapidfuzz import fuzz
from rapidfuzz.distance import OSA

from graphsearch.grouping.agents import surname
from graphsearch.grouping.linkage.model import Levels
from graphsearch.grouping.manifestations.editions import Edition
from graphsearch.grouping.titles import Tokens, token_relation
from graphsearch.ontology.word_lists import PUBLISHER_WORDS

VETOES = {
    *("year_differs", "publisher_differs", "pages_differ", "isbn_differs", "issn_differs"),
    *("statement_differs", "part_differs", "title_numbers_differ", "translator_differs"),
    *("language_differs", "abridged_in_one"),
}
"""The levels that make a pair cannot-link, so that no sparse third record can join the two."""
TOO_LITTLE = "too_little"
"""The level of a pair that agrees in too few things to be linked, though nothing parts it."""

_MIN_AGREEMENT = 2
_AGREEMENT = {  # how much each level counts towards that minimum; the title counts for nothing
    "control_number_same": 2,
    "control_number_differs": -2,
    **dict.fromkeys(("lccn_same", "isbn_same", "issn_same", "year_same", "year_possible"), 1),
    **dict.fromkeys(("publisher_same", "publisher_similar", "place_same", "statement_same"), 1),
    **dict.fromkeys(("pages_same", "pages_near", "pieces_same"), 1),
}
_SCHEMES = {"ISBN": "isbn", "ISSN": "issn", "(DLC)": "lccn"}
_MIN_TELLING_PAGES = 10
_NEAR_PAGES = 4  # one cataloguer counts the unnumbered last pages, and another does not
_CLOSE_PAGES = 10
_NEAR_HEIGHT = 3  # centimetres: copies are trimmed and rebound
_MIN_NAME_SIMILARITY = 92  # in percent, with the spaces removed


def compare(a: Edition, b: Edition) -> Levels:
    """Return the levels of two records of one work that no constraint keeps apart."""
    levels = [
        *_identifiers(a, b),
        _years(a, b),
        *_imprint(a, b),
        *_statements(a, b),
        *_extent(a, b),
        *_titles(a, b),
        *_contents(a, b),
    ]
    is_enough = sum(_AGREEMENT.get(level, 0) for level in levels) >= _MIN_AGREEMENT
    return levels if is_enough else [*levels, TOO_LITTLE]


def _identifiers(a: Edition, b: Edition) -> Levels:
    outcomes: dict[str, bool] = {}
    for scheme in sorted(a.numbers.keys() & b.numbers.keys()):
        kind = _SCHEMES.get(scheme, "control_number")
        outcomes[kind] = outcomes.get(kind) or not a.numbers[scheme].isdisjoint(b.numbers[scheme])
    return [f"{kind}_{'same' if is_same else 'differs'}" for kind, is_same in outcomes.items()]


def _years(a: Edition, b: Edition) -> str:
    if not a.year or not b.year:
        return "year_unknown"
    if a.year == b.year:
        return "year_same"
    return "year_possible" if a.year in b.years or b.year in a.years else "year_differs"


def _imprint(a: Edition, b: Edition) -> Iterator[str]:
    if relations := {_name_relation(*names) for names in product(a.publishers, b.publishers)}:
        best = min(relations, key=("same", "similar", "differs").index)
        is_unclear = best == "differs" and not (a.names_publisher and b.names_publisher)
        yield "publisher_or_printer" if is_unclear else f"publisher_{best}"
    if a.place and b.place:
        yield "place_differs" if _name_relation(a.place, b.place) == "differs" else "place_same"


@lru_cache(maxsize=1 << 12)
def _name_relation(one: Tokens, other: Tokens) -> str:
    """Say whether two names are the same but for added words, similar, or different."""
    shorter, longer = sorted(map(_distinctive, (one, other)), key=lambda name: (len(name), name))
    found = sum(any(_is_same_word(word, other) for other in longer) for word in shorter)
    if found == len(shorter) or fuzz.ratio("".join(one), "".join(other)) >= _MIN_NAME_SIMILARITY:
        return "same"
    is_abbreviated = _has_acronym(one, other) or _has_acronym(other, one)
    return "similar" if is_abbreviated or 2 * found >= len(shorter) else "differs"


def _distinctive(name: Tokens) -> Tokens:
    """Drop initials and words such as "press", unless the name has nothing else."""
    return tuple(word for word in name if len(word) > 1 and word not in PUBLISHER_WORDS) or name


def _has_acronym(short: Tokens, spelled_out: Tokens) -> bool:
    initials = "".join(word[0] for word in spelled_out)
    return any(len(word) > 2 and word in initials for word in short)


def _is_same_word(one: str, other: str) -> bool:
    """Return whether two words are the same, but for an abbreviation or a slip."""
    shorter, longer = sorted((one, other), key=len)
    if len(shorter) < 3:
        return one == other
    return longer.startswith(shorter) or (len(shorter) > 4 and OSA.distance(one, other) < 2)


def _statements(a: Edition, b: Edition) -> Iterator[str]:
    one, other = a.statement, b.statement
    if one and other:
        shorter, longer = sorted((one, other), key=len)
        is_same = all(any(_is_same_word(word, other) for other in longer) for word in shorter)
        if "score" in a.candidate.description.types.formats:  # "Piano" is not "Piano and voice"
            is_same &= len(one) == len(other)
        is_same |= one[0] == other[0] and one[0].isdecimal()
        yield "statement_same" if is_same else "statement_differs"
    elif stated := one or other:
        yield "first_edition_in_one" if stated[0] == "1" else "statement_in_one"


def _extent(a: Edition, b: Edition) -> Iterator[str]:
    if a.pages and b.pages:
        yield _pages(*sorted((a.pages, b.pages)))
    # A record that gives only pages describes one volume.
    one, other = (edition.pieces or int(edition.pages > 0) for edition in (a, b))
    if one and other and one != other:
        yield "pieces_differ"
    elif one > 1 and one == other:
        yield "pieces_same"
    heights = a.candidate.description.height, b.candidate.description.height
    if all(heights) and abs(heights[0] - heights[1]) > _NEAR_HEIGHT:
        yield "height_differs"


def _pages(fewer: int, more: int) -> str:
    if fewer == more:
        return "pages_same" if fewer >= _MIN_TELLING_PAGES else "few_pages_same"
    if fewer < _MIN_TELLING_PAGES and more > 10 * fewer:
        return "pages_cut_short"  # of "3 p. l., 140 p.", only "3 p." is left
    if more - fewer <= min(_NEAR_PAGES, 1 + fewer // 30):
        return "pages_near"
    return "pages_close" if more - fewer <= min(_CLOSE_PAGES, fewer // 10) else "pages_differ"


def _titles(a: Edition, b: Edition) -> Iterator[str]:
    one, other = a.candidate, b.candidate
    relation = token_relation(one.own_whole, other.own_whole)
    if relation in ("same", "misspelt"):
        yield "title_same"
    elif relation in ("begins", "within"):
        yield "title_shorter"
    else:
        yield "subtitle_differs" if one.own_key == other.own_key else f"title_{relation}"
    if one.own_numbers - other.own_numbers and other.own_numbers - one.own_numbers:
        yield "title_numbers_differ"
    parts = [(c.description.title.number, c.description.title.part) for c in (one, other)]
    if relation != "same" and any(map(any, parts)) and one.own_key[1:] != other.own_key[1:]:
        yield "part_differs" if all(map(any, parts)) else "part_in_one"


def _contents(a: Edition, b: Edition) -> Iterator[str]:
    one, other = a.candidate, b.candidate
    if one.contributors and other.contributors and one.contributors.isdisjoint(other.contributors):
        yield "contributors_differ"
    translators = [
        {surname(credit.agent) for credit in c.description.credits if credit.role in ("trl", "nrt")}
        for c in (one, other)
    ]
    if all(translators) and translators[0].isdisjoint(translators[1]):
        yield "translator_differs"
    languages = [set(c.description.types.languages) - {"und", "mul"} for c in (one, other)]
    if all(languages) and languages[0].isdisjoint(languages[1]):
        yield "language_differs"
    if one.description.is_abridged != other.description.is_abridged:
        yield "abridged_in_one"
    numbering = [set(c.description.series_numbering) for c in (one, other)]
    series = [{name for name, _ in pairs} for pairs in numbering]
    if (series[0] & series[1]) - {name for name, _ in numbering[0] & numbering[1]}:
        yield "series_number_differs"

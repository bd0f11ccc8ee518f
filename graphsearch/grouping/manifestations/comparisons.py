"""Compares two records' editions. ``ontology/linkage/manifestation.toml`` weighs the levels."""

from collections.abc import Iterator
from functools import lru_cache

from rapidfuzz import fuzz

from graphsearch.grouping.linkage.model import Levels
from graphsearch.grouping.manifestations.editions import Edition
from graphsearch.grouping.titles import Tokens, token_relation

TOO_LITTLE = "too_little"
"""The level of a pair that agrees in too few things for any weight to make it one edition."""

_MIN_AGREEMENT = 3
_AGREEMENT = {  # how much each level counts towards that minimum
    "control_number_same": 3,
    "lccn_same": 2,
    "isbn_same": 2,
    "issn_same": 2,
    "pages_same": 2,
    **dict.fromkeys(("year_same", "publisher_same", "publisher_similar", "place_same"), 1),
    **dict.fromkeys(("pages_near", "few_pages_same", "pieces_same", "statement_same"), 1),
}
_SCHEMES = {"ISBN": "isbn", "ISSN": "issn", "(DLC)": "lccn"}
_MIN_TELLING_PAGES = 10
_NEAR_PAGES = 4  # one cataloguer counts the unnumbered last pages, and another does not
_MIN_SIMILARITY = 80  # of two spellings of one word, in percent


def compare(a: Edition, b: Edition) -> Levels:
    """Return the levels of two records of one work that no constraint keeps apart."""
    levels = [
        *_identifiers(a, b),
        "year_same" if a.year and a.year == b.year else "year_unknown",
        *_imprint(a, b),
        *_statements(a.statement, b.statement),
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


def _imprint(a: Edition, b: Edition) -> Iterator[str]:
    if a.publisher and b.publisher:
        yield f"publisher_{_name_relation(a.publisher, b.publisher)}"
    if a.place and b.place:
        yield "place_differs" if _name_relation(a.place, b.place) == "differs" else "place_same"


@lru_cache(maxsize=1 << 12)
def _name_relation(one: Tokens, other: Tokens) -> str:
    """Say whether two names are the same but for added words, similar, or different."""
    shorter, longer = sorted((one, other), key=lambda name: (len(name), name))
    found = sum(any(_is_same_word(word, other) for other in longer) for word in shorter)
    if found == len(shorter) or "".join(one) == "".join(other):
        return "same"
    is_acronym = len(shorter[0]) > 1 and shorter[0] in "".join(word[0] for word in longer)
    return "similar" if is_acronym or 2 * found >= len(shorter) else "differs"


def _is_same_word(one: str, other: str) -> bool:
    """Return whether two words are the same, but for an abbreviation or a slip."""
    if min(len(one), len(other)) < 3:
        return one == other
    is_cut = one.startswith(other) or other.startswith(one)
    return is_cut or fuzz.ratio(one, other) >= _MIN_SIMILARITY


def _statements(one: Tokens, other: Tokens) -> Iterator[str]:
    if one and other:
        yield "statement_same" if _name_relation(one, other) == "same" else "statement_differs"
    elif stated := one or other:
        yield "first_edition_in_one" if stated[0] == "1" else "statement_in_one"


def _extent(a: Edition, b: Edition) -> Iterator[str]:
    if a.pages and b.pages:
        if a.pages == b.pages:
            yield "pages_same" if a.pages >= _MIN_TELLING_PAGES else "few_pages_same"
        else:
            is_near = abs(a.pages - b.pages) <= min(
                _NEAR_PAGES, 1 + a.pages // 40, 1 + b.pages // 40
            )
            yield "pages_near" if is_near else "pages_differ"
    # A record that gives only pages describes one volume.
    one, other = (edition.pieces or int(edition.pages > 0) for edition in (a, b))
    if one and other and one != other:
        yield "pieces_differ"
    elif one > 1 and one == other:
        yield "pieces_same"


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
    if one.description.is_abridged != other.description.is_abridged:
        yield "abridged_in_one"
    numbering = [set(c.description.series_numbering) for c in (one, other)]
    series = [{name for name, _ in pairs} for pairs in numbering]
    if (series[0] & series[1]) - {name for name, _ in numbering[0] & numbering[1]}:
        yield "series_number_differs"

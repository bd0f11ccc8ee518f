"""Looks for signs that two records describe one edition, and so one work."""

from collections.abc import Iterator

from rapidfuzz import fuzz
from rapidfuzz.utils import default_process

from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.work_types import is_literature

_STATEMENT_CHARACTERS = 60  # of a statement of responsibility, that are compared
_MIN_STATEMENT_CHARACTERS = 8
_FAR_APART = 3  # times as many pages
THICK = 100  # pages, from which two books seldom have the same number by chance


def compare_under_one_creator(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Yield the levels of two records whose creator is the same, and whose titles nearly are."""
    yield from _compare_extents(a, b)
    if _is_same_imprint(a, b):
        yield "imprint_same_by_person" if a.by_person else "imprint_same_by_body"
    elif a.by_person and (_is_same_year(a, b) or not a.publisher.isdisjoint(b.publisher)):
        yield "year_or_publisher_same"


def compare_under_other_names(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Yield the levels of two records whose titles are nearly the same, without one creator."""
    yield from _compare_extents(a, b)
    if _is_same_statement(a, b):
        yield "statement_same"
    is_described = any(
        c.scope.creator or c.contributors or c.publisher or c.printing for c in (a, b)
    )
    if _is_same_year(a, b) and is_described:  # of two bare titles, a year says nothing
        yield "year_same"
        if a.publisher and b.publisher:
            yield "year_and_publisher_same" if _is_same_imprint(a, b) else "publisher_differs"


def compare_under_rival_titles(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Yield the levels of two records whose titles each have words that the other lacks."""
    yield from _compare_numbers(a, b)
    if _is_same_imprint(a, b) and (a.by_person or b.by_person):
        yield "other_title_imprint_same"
    if a.printing and b.printing:
        is_thick = min(_pages(a), _pages(b)) >= THICK
        if a.printing == b.printing:
            yield "other_title_printing_same_thick" if is_thick else "other_title_printing_same"
        elif is_thick and _is_near_printing(a, b):
            yield "other_title_printing_near"


def _compare_numbers(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    if a.call_number and a.call_number == b.call_number:
        yield "call_number_same"
    if a.volumes and a.volumes == b.volumes and _is_same_year(a, b):
        yield "volumes_same"
    if a.description.series_numbering and _is_numbered_otherwise(a, b):
        yield "series_number_differs"


def _is_numbered_otherwise(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether two reports differ in number in every series that they share."""
    if a.language != b.language or is_literature(a.description) or is_literature(b.description):
        return False  # a translation has its own number, and a novel one for each reissue
    if a.edition_number != b.edition_number:
        return False  # as has each edition
    one, other = (dict(c.description.series_numbering) for c in (a, b))
    shared = one.keys() & other.keys()
    return bool(shared) and all(one[series] != other[series] for series in shared)


def _compare_extents(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    yield from _compare_numbers(a, b)
    if a.printing and b.printing:
        if a.printing == b.printing:
            yield "printing_same"
        elif _is_near_printing(a, b):
            yield "printing_near"
        elif _pages(a) == _pages(b) >= THICK:
            yield "pages_same"
        elif max(_pages(a), _pages(b)) > _FAR_APART * min(_pages(a), _pages(b)):
            yield "pages_far_apart"
        elif _is_same_year(a, b):
            yield "pages_differ"


def _is_same_statement(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the statements of responsibility begin alike, whatever the main entries."""
    one, other = sorted(c.description.responsibility[:_STATEMENT_CHARACTERS] for c in (a, b))
    is_long_enough = min(len(one), len(other)) >= _MIN_STATEMENT_CHARACTERS
    return is_long_enough and fuzz.partial_ratio(one, other, processor=default_process) >= 90


def _is_same_year(a: WorkCandidate, b: WorkCandidate) -> bool:
    return bool(a.description.year) and a.description.year == b.description.year


def _is_same_imprint(a: WorkCandidate, b: WorkCandidate) -> bool:
    return _is_same_year(a, b) and not a.publisher.isdisjoint(b.publisher)


def _is_near_printing(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the years differ by at most two, and the pages by at most one per cent."""
    years_apart = abs((a.description.year or 0) - (b.description.year or 0))
    return years_apart <= 2 and 100 * abs(_pages(a) - _pages(b)) <= min(_pages(a), _pages(b))


def _pages(candidate: WorkCandidate) -> int:
    return int(candidate.printing.partition(" ")[2])

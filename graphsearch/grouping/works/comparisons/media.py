"""Compares two records' kinds of material, and what identifies a film or a piece of music."""

from collections.abc import Iterator

from graphsearch.grouping.titles import both_differ
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.music import MusicElements
from graphsearch.grouping.works.work_types import FILM


def compare(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Yield the levels for the kind of material, and for films or music."""
    if a.scope.work_type != b.scope.work_type:
        yield "type_differs"
    elif a.scope.work_type == FILM:
        yield from _compare_films(a, b)
    elif a.music and b.music:
        yield from _compare_music(a.music, b.music)


def _compare_films(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Compare films by their makers, since libraries disagree on a film's main entry."""
    if not a.directors.isdisjoint(b.directors):
        yield "film_director_same"
    elif not a.contributors.isdisjoint(b.contributors):
        yield "film_contributor_same"
    elif a.contributors and b.contributors:
        yield "film_contributors_differ"
    if a.release_year and b.release_year and abs(a.release_year - b.release_year) <= 1:
        yield "film_year_same"


def _compare_music(one: MusicElements, other: MusicElements) -> Iterator[str]:
    numbers = list(_compare_music_numbers(one, other))
    yield from numbers
    if not numbers and any(one[:4]) != any(other[:4]):
        yield "music_numbers_in_one"
    if one.media and other.media:
        yield "music_medium_differs" if both_differ(one.media, other.media) else "music_medium_same"


def _compare_music_numbers(one: MusicElements, other: MusicElements) -> Iterator[str]:
    """Yield the elements that agree. Those that disagree are cannot-link constraints."""
    if not set(one.catalogue).isdisjoint(other.catalogue):
        yield "music_catalogue_same"
    if one.opus and one.opus == other.opus:
        is_whole = bool(one.serial) == bool(other.serial)
        yield "music_opus_same" if is_whole else "music_opus_same_number_in_one"
    if one.serial and other.serial:
        yield "music_number_same" if one.serial == other.serial else "music_number_differs"
    if one.key and one.key == other.key:
        yield "music_key_same"

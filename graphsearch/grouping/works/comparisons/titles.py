"""Compares two records' titles: the main title, then parts, subtitles and numbers."""

from collections.abc import Iterator

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.titles import (
    Tokens,
    both_differ,
    is_generic,
    numbers_in,
    parse_title,
    token_relation,
)
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.work_types import FILM, is_literature, topics
from graphsearch.ontology.word_lists import SUPPLEMENT_WORDS

AGREEMENTS = frozenset({"title_same", "title_generic", "title_original_same", "title_page_same"})
"""The levels that titles show if they agree in every element."""
RIVALRIES = frozenset(
    {f"whole_title_{how}" for how in ("near", "near_long", "differs", "main_misspelt", "variant")}
    | {"part_renamed", "part_differs", "subtitle_near", "subtitle_differs", "title_numbers_differ"}
)
"""The levels that say that each title has words which the other lacks."""

_ENDING = 3  # words
_LONG = 4  # content words, from which a title is seldom shared by chance


def compare(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Yield one level for the main titles, and one for each further element that differs."""
    if a.title.main == b.title.main:
        on_item = "title_generic" if a.has_generic_title else "title_same"
        yield on_item if a.own_key.main == b.own_key.main else "title_original_same"
        yield from _compare_elements(a, b)
    elif a.stated_whole == b.stated_whole and a.scope.creator is not b.scope.creator:
        yield "whole_title_same"
    elif {key.main for key in a.title_keys} & {key.main for key in b.title_keys}:
        yield "title_page_same"
        yield from _compare_elements(a, b)
    else:
        yield from _compare_wholes(a, b)


def length(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Yield a level for the length of the shorter title, if that makes a chance match unlikely."""
    words = min(len(a.own_whole), len(b.own_whole))
    if words >= _LONG - 1 and not a.has_generic_title and a.scope.work_type != FILM:
        level = "title_long" if words < 2 * _LONG else "title_very_long"
        yield "title_medium" if words < _LONG else level


def _compare_elements(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    if a.own_whole != b.own_whole or a.title != b.title:
        yield from _compare_parts(a, b)
        yield from _compare_subtitles(a, b)
        if a.language == b.language and both_differ(a.own_numbers, b.own_numbers) and not a.music:
            yield "title_numbers_differ"
    if a.false_article != b.false_article and _first_word(a) != _first_word(b):
        yield "title_first_word_differs"
    yield from _compare_further_titles(a, b)
    if a.has_generic_title and (contents := _contents(a)) and (other_contents := _contents(b)):
        yield "contents_differ" if contents.isdisjoint(other_contents) else "contents_overlap"


def _first_word(candidate: WorkCandidate) -> list[str]:
    return folded_tokens(candidate.description.title.main)[:1]


def _contents(candidate: WorkCandidate) -> set[Tokens]:
    parts = candidate.parts
    return {parse_title(part.title)[0].main for part in parts} if len(parts) > 1 else set()


def _compare_wholes(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Compare the whole titles, since libraries begin the subtitle in different places."""
    one, other = a.own_whole, b.own_whole
    if a.scope.creator is not b.scope.creator or token_relation(one, other) == "differs":
        one, other = a.stated_whole, b.stated_whole  # with any name that only one has dropped
    relation, shorter = token_relation(one, other), min(one, other, key=len)
    if relation == "differs":
        if a.own_key.main in b.variant_keys or b.own_key.main in a.variant_keys:
            relation = "variant"
        elif token_relation(a.title.main, b.title.main) == "misspelt":
            relation = "main_misspelt"
    elif relation in ("begins", "within") and (len(shorter) < _LONG or is_generic(shorter)):
        relation += "_short"
    elif relation in ("begins", "within", "near") and len(shorter) >= 2 * _LONG:
        relation += "_long"
    yield f"whole_title_{relation}"
    if relation == "same" or a.music:
        return
    adds_clause = abs(len(one) - len(other)) > _LONG  # in which a number is incidental
    if both_differ(a.own_numbers, b.own_numbers):
        yield "title_numbers_differ"
    elif a.own_numbers != b.own_numbers and relation != "differs" and not adds_clause:
        yield "title_number_in_one"
    if relation != "differs":
        yield from _compare_further_titles(a, b)
        yield from _compare_supplements(a, b)


def _compare_supplements(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Look for a title that ends by calling itself a summary of, or an addition to, the other."""
    for one, other in ((a.own_whole, b.own_whole), (b.own_whole, a.own_whole)):
        added = set(one[-_ENDING:]).difference(other)
        if len(one) - len(other) <= _LONG and not added.isdisjoint(SUPPLEMENT_WORDS):
            yield "one_is_a_supplement"
            return


def _compare_further_titles(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Compare what the titles say of other works in the volume."""
    collections = a.description.is_collection + b.description.is_collection
    if a.further_titles and b.further_titles:
        is_other = token_relation(a.further_titles, b.further_titles) == "differs"
        if is_other and a.language == b.language:
            yield "title_one_names_others"
    elif (a.further_titles or b.further_titles) and collections < 2:
        yield "title_one_names_others"
    elif collections == 1 and a.language == b.language and a.own_key.main != b.own_key.main:
        yield "title_one_is_collection"


def _compare_parts(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    one, other = a.title, b.title
    is_same_number = bool(one.number) and one.number == other.number
    if one.part and other.part:
        relation = token_relation(one.part, other.part)
        is_reworded = is_same_number and (a.language != b.language or relation == "begins")
        if relation != "same" and (relation == "misspelt" or is_reworded):
            yield "part_similar"
        elif relation != "same":
            yield "part_renamed" if is_same_number else "part_differs"
    elif one.part != other.part and not is_same_number:
        # One library's part may be another's subtitle.
        if token_relation(a.own_whole, b.own_whole) not in ("same", "misspelt"):
            yield "named_volume_in_one" if _is_one_set(a, b) else "part_in_one"
    elif bool(one.number) != bool(other.number):
        is_first = (one.number or other.number).split()[0] == "1"
        level = "first_part_in_one" if is_first else "part_in_one"
        yield "volume_in_one" if _is_one_set(a, b) else level


def _is_one_set(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the record with a part has the whole's uniform title, and an author."""
    volume = a if a.title.number or a.title.part else b
    uniform = volume.original
    return volume.by_person and uniform is not None and not any(parse_title(uniform.title)[0][1:])


def _compare_subtitles(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    if a.original_subtitle and b.original_subtitle:
        one, other, stands_alone = a.original_subtitle, b.original_subtitle, False
    else:
        one, other = a.distinctive_subtitle, b.distinctive_subtitle
        # Two uniform titles that differ by a subtitle, of items whose titles differ too.
        is_told_apart = a.original_key and b.original_key and a.own_key.main != b.own_key.main
        is_told_apart = is_told_apart and a.language == b.language
        stands_alone = a.stands_alone and b.stands_alone and not is_told_apart
        if one and other and a.language != b.language and a.language and b.language:
            return
    if not (one and other):
        if one != other and not stands_alone:
            yield "subtitle_in_one"
        elif one != other and all(
            c.description.year and not is_literature(c.description) for c in (a, b)
        ):
            yield "subtitle_added"
            yield from _compare_supplements(a, b)
        return
    relation, by_person = token_relation(one, other), a.by_person or b.by_person
    if relation in ("near", "differs") and one[:_LONG] == other[:_LONG] and by_person:
        yield "subtitle_diverges"  # a long one is shortened in different ways
    elif relation in ("begins", "within", "near"):
        yield f"subtitle_{relation}"
        yield from _compare_supplements(a, b)
        if numbers_in(one) != numbers_in(other) and not by_person:
            yield "title_number_in_one"
    elif relation == "differs":
        # Only one creator's records have voted on whether their title stands alone.
        is_voted = stands_alone and a.scope == b.scope
        yield "subtitle_varies" if is_voted else "subtitle_differs"
        if both_differ(topics(a.description), topics(b.description)):
            yield "subjects_differ"

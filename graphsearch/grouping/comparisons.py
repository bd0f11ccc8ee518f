"""Compares two records for the question "the same work?", and returns the levels that they show.

``ontology/linkage/work.toml`` lists every level with its meaning. Weights decide, not this module:
it only observes. Every comparison is symmetric.
"""

from rapidfuzz import fuzz
from rapidfuzz.utils import default_process

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.agents import are_told_apart
from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.linkage.model import Levels
from graphsearch.grouping.music import MusicElements
from graphsearch.grouping.titles import Tokens, is_generic, numbers_in, parse_title, token_relation
from graphsearch.grouping.work_types import FILM, SERIAL, topics

_LONG_TITLE = 4  # content words, from which a title is seldom shared by chance
_STATEMENT_CHARACTERS = 60
_THICK = 100  # pages, from which two books seldom have the same number by chance
_RIVAL_TITLES = frozenset(
    (
        "whole_title_near",
        "whole_title_differs",
        "whole_title_main_misspelt",
        "whole_title_variant",
        "whole_title_near_long",
    )
    + ("part_renamed", "part_differs", "subtitle_near", "subtitle_differs", "title_numbers_differ")
)


def compare(a: WorkCandidate, b: WorkCandidate) -> Levels:
    """Return the levels of a pair of records."""
    levels: Levels = []
    is_same_title = _compare_titles(a, b, levels)
    # A body issues many reports in a year under one pattern of title. Where each title has words
    # that the other lacks, a long title and the same imprint are therefore no evidence.
    is_rival_title = not is_same_title and not _RIVAL_TITLES.isdisjoint(levels)
    is_same_creator = _compare_names(a, b, levels)
    _compare_identifiers(a, b, levels)
    if a.scope.work_type != b.scope.work_type:
        levels.append("type_differs")
    elif a.scope.work_type == FILM:
        _compare_films(a, b, levels)
    if a.music and b.music:
        _compare_music(a.music, b.music, levels)
    if is_same_creator and is_same_title:
        return levels
    if a.call_number and a.call_number == b.call_number:
        levels.append("call_number_same")
    if a.volumes and a.volumes == b.volumes and a.description.year == b.description.year:
        levels.append("volumes_same")
    if not is_rival_title:
        return levels + _corroboration(a, b, is_same_creator)
    by_person = a.by_person or b.by_person
    if _is_same_imprint(a, b) and by_person:
        levels.append("other_title_imprint_same")
    if a.printing and b.printing:
        is_thick = _pages(a) >= _THICK
        if a.printing == b.printing:
            levels.append("other_title_printing_same" + "_thick" * is_thick)
        elif is_thick and _is_near_printing(a, b):
            levels.append("other_title_printing_near")
    return levels


def _corroboration(a: WorkCandidate, b: WorkCandidate, is_same_creator: bool) -> Levels:
    """Return the evidence that counts where a title or a name leaves a doubt: editions differ."""
    levels: Levels = []
    is_same_year = bool(a.description.year) and a.description.year == b.description.year
    if a.printing and b.printing:
        if a.printing == b.printing:
            levels.append("printing_same")
        elif _is_near_printing(a, b):
            levels.append("printing_near")
        elif is_same_year:
            levels.append("pages_differ")
    if is_same_creator and _is_same_imprint(a, b):
        levels.append("imprint_same_by_person" if a.by_person else "imprint_same_by_body")
    if not is_same_creator:
        levels += _title_length(a, b) + ["year_same"] * is_same_year
        levels += ["statement_same"] * _is_same_statement(a, b)
        if is_same_year and a.publisher and b.publisher:
            levels.append(
                "year_and_publisher_same" if _is_same_imprint(a, b) else "publisher_differs"
            )
    return levels


def _is_same_statement(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the statements of responsibility begin alike, whatever the main entries."""
    one, other = (c.description.responsibility[:_STATEMENT_CHARACTERS] for c in (a, b))
    return bool(one and other) and fuzz.partial_ratio(one, other, processor=default_process) >= 90


def _title_length(a: WorkCandidate, b: WorkCandidate) -> Levels:
    length = min(len(a.own_whole), len(b.own_whole))
    if length < _LONG_TITLE - 1 or a.has_generic_title or a.scope.work_type == FILM:
        return []
    if length >= 2 * _LONG_TITLE:
        return ["title_very_long"]
    return ["title_long" if length >= _LONG_TITLE else "title_medium"]


def _compare_titles(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> bool:
    """Compare the titles, and return whether they agree in every element."""
    if a.title.main != b.title.main:
        if a.stated_whole == b.stated_whole and a.scope.creator is not b.scope.creator:
            levels.append("whole_title_same")
            return False
        if not {key.main for key in a.title_keys} & {key.main for key in b.title_keys}:
            _compare_different_titles(a, b, levels)
            return False
        levels.append("title_page_same")
    elif a.own_key.main != b.own_key.main:
        levels.append("title_original_same")
    else:
        levels.append("title_generic" if a.has_generic_title else "title_same")
    count = len(levels)
    if a.own_whole != b.own_whole or a.title != b.title:
        _compare_parts(a, b, levels)
        _compare_subtitles(a, b, levels)
        is_one_language = a.language == b.language
        if is_one_language and _both_differ(a.own_numbers, b.own_numbers) and not a.music:
            levels.append("title_numbers_differ")
    if a.false_article != b.false_article and _first_word(a) != _first_word(b):
        levels.append("title_first_word_differs")
    _compare_further_titles(a, b, levels)
    if a.has_generic_title and (parts := _part_keys(a)) and (other_parts := _part_keys(b)):
        levels.append("contents_differ" if parts.isdisjoint(other_parts) else "contents_overlap")
    return len(levels) == count


def _first_word(candidate: WorkCandidate) -> list[str]:
    return folded_tokens(candidate.description.title.main)[:1]


def _compare_different_titles(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> None:
    """Compare the whole titles, since libraries begin the subtitle in different places."""
    wholes = a.own_whole, b.own_whole
    if a.scope.creator is not b.scope.creator or token_relation(*wholes) == "differs":
        wholes = a.stated_whole, b.stated_whole  # with any name that only one has dropped
    relation, shorter = token_relation(*wholes), min(wholes, key=len)
    if relation == "differs":
        mains = token_relation(a.title.main, b.title.main)
        if a.own_key.main in b.variant_keys or b.own_key.main in a.variant_keys:
            relation = "variant"
        elif mains == "misspelt":
            relation = "main_misspelt"
    elif relation in ("begins", "within") and (len(shorter) < _LONG_TITLE or is_generic(shorter)):
        relation += "_short"
    elif relation in ("begins", "within", "near") and len(shorter) >= 2 * _LONG_TITLE:
        relation += "_long"
    levels.append(f"whole_title_{relation}")
    if relation not in ("same", "differs") and not a.music:
        if _both_differ(a.own_numbers, b.own_numbers):
            levels.append("title_numbers_differ")
        elif a.own_numbers != b.own_numbers and not _is_long_addition(*wholes):
            levels.append("title_number_in_one")
        _compare_further_titles(a, b, levels)
    elif relation == "differs" and _both_differ(a.own_numbers, b.own_numbers) and not a.music:
        levels.append("title_numbers_differ")


def _is_long_addition(one: Tokens, other: Tokens) -> bool:
    """Return whether one title adds a whole clause, in which a number is incidental."""
    return abs(len(one) - len(other)) > _LONG_TITLE


def _compare_further_titles(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> None:
    """Compare what the titles say of other works in the volume."""
    if a.further_titles and b.further_titles:
        is_other = token_relation(a.further_titles, b.further_titles) == "differs"
        levels += ["title_one_names_others"] if is_other and a.language == b.language else []
    elif a.description.is_collection and b.description.is_collection:
        return
    elif a.further_titles or b.further_titles:
        levels.append("title_one_names_others")
    elif a.description.is_collection != b.description.is_collection and a.language == b.language:
        levels += ["title_one_is_collection"] if a.own_key.main != b.own_key.main else []


def _compare_parts(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> None:
    one, other = a.title, b.title
    if one.part and other.part:
        if (relation := token_relation(one.part, other.part)) != "same":
            is_same_number = bool(one.number) and one.number == other.number
            is_translated = a.language != b.language
            if relation == "misspelt" or (
                is_same_number and (is_translated or relation == "begins")
            ):
                levels.append("part_similar")
            else:
                levels.append("part_renamed" if is_same_number else "part_differs")
    elif one.part != other.part and not (one.number and one.number == other.number):
        # One library's part may be another's subtitle.
        is_elsewhere = token_relation(a.own_whole, b.own_whole) in ("same", "misspelt")
        if not is_elsewhere:
            levels.append("named_volume_in_one" if _is_one_set(a, b) else "part_in_one")
    elif bool(one.number) != bool(other.number):
        is_first = (one.number or other.number).split()[0] == "1"
        level = "first_part_in_one" if is_first else "part_in_one"
        levels.append("volume_in_one" if _is_one_set(a, b) else level)


def _is_one_set(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the record with a part has the whole's uniform title, and an author."""
    uniform = (a if a.title.number or a.title.part else b).original
    return a.by_person and uniform is not None and not any(parse_title(uniform.title)[0][1:])


def _compare_subtitles(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> None:
    if a.original_subtitle and b.original_subtitle:
        one, other, stands_alone = a.original_subtitle, b.original_subtitle, False
    else:
        one, other = a.distinctive_subtitle, b.distinctive_subtitle
        stands_alone = a.stands_alone and b.stands_alone
        if one and other and a.language != b.language and a.language and b.language:
            return
    if not (one and other):
        if one != other and not stands_alone:
            levels.append("subtitle_in_one")
    elif (relation := token_relation(one, other)) in ("same", "misspelt"):
        return
    elif (
        relation in ("near", "differs")
        and one[:_LONG_TITLE] == other[:_LONG_TITLE]
        and (a.by_person or b.by_person)
    ):
        levels.append("subtitle_diverges")  # a long one is shortened in different ways
    elif relation in ("begins", "within", "near"):
        levels.append(f"subtitle_{relation}")
        if numbers_in(one) != numbers_in(other) and not (a.by_person or b.by_person):
            levels.append("title_number_in_one")
    else:
        levels.append("subtitle_varies" if stands_alone else "subtitle_differs")
        if _both_differ(topics(a.description), topics(b.description)):
            levels.append("subjects_differ")


def _both_differ(one: frozenset[str], other: frozenset[str]) -> bool:
    """Return whether each set has something that the other lacks."""
    return not (one <= other or other <= one)


def _part_keys(candidate: WorkCandidate) -> set[Tokens]:
    parts = candidate.parts
    return {parse_title(part.title)[0].main for part in parts} if len(parts) > 1 else set()


def _compare_names(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> bool:
    """Compare the names, whatever their fields, and return whether the creators are one."""
    one, other = a.scope.creator, b.scope.creator
    if one and one is other:
        levels.append("creator_same")
        return True
    if a.scope.work_type == b.scope.work_type == FILM:
        return False
    mentions = (one in b.contributors) + (other in a.contributors)
    if not mentions and (_is_in_statement(a, b) or _is_in_statement(b, a)) and not (one and other):
        levels.append("creator_in_statement")
    elif mentions:
        is_mutual = mentions == 2 or not (one and other)
        levels.append("creator_is_contributor" if is_mutual else "creator_is_named_by_one")
    elif one and other:
        levels.append(_compare_creators(a, b))
    elif a.contributors and b.contributors:
        is_shared = not a.contributors.isdisjoint(b.contributors)
        levels.append("contributor_same" if is_shared else "contributors_differ")
    else:
        is_bare = any(not (c.scope.creator or c.contributors or c.description.year) for c in (a, b))
        levels.append(
            "title_only"
            if is_bare and (one or other)
            else "creator_in_one"
            if one or other
            else "no_names"
        )
    if a.cites_source != b.cites_source:
        levels.append("one_is_based_on_another")
    if a.revises in b.title_keys or b.revises in a.title_keys:
        levels.append("one_revises_the_other")
    if a.original_key and a.original_key == b.original_key and not (one or other):
        is_identifying = not a.has_generic_title or (a.qualifier and a.qualifier == b.qualifier)
        levels += ["uniform_title_same"] if is_identifying else []
    elif (a.original_key or b.original_key) and a.title == b.title and not (one or other):
        levels += (
            [] if a.has_generic_title or a.qualifier or b.qualifier else ["uniform_title_in_one"]
        )
    if (x := a.description.summary_start) and (y := b.description.summary_start) and x != y:
        levels.append("summary_differs")
    return False


def _is_in_statement(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the second record's title or statement of responsibility names the first's author."""
    if not a.by_person or b.scope.creator:
        return False
    return a.creator_tokens[0] in folded_tokens(
        f"{b.description.title.full} {b.description.responsibility}"
    )


def _compare_creators(a: WorkCandidate, b: WorkCandidate) -> str:
    """Compare two creators that are not known to be one agent."""
    if a.by_person != b.by_person:
        return "creator_of_other_kind"
    one, other = a.creator_tokens, b.creator_tokens
    if a.by_person:
        if are_told_apart(a.scope.creator, b.scope.creator):
            return "creator_same_surname"
        if len(set(one) & set(other)) > 1 or "".join(one) == "".join(other):  # in any order
            return "creator_similar"
        is_similar = one[:1] == other[:1] or fuzz.ratio(one[0], other[0]) >= 80
        if is_similar and one[1:2] and other[1:2] and one[1][0] != other[1][0]:
            return "creator_same_surname" if one[0] == other[0] else "creator_surname_similar"
        return "creator_similar" if is_similar else "creator_differs"
    if token_relation(one, other) != "differs":
        return "creator_similar"
    shared = len(set(one) & set(other))
    return "creator_related_body" if 2 * shared >= min(len(one), len(other)) else "creator_differs"


def _compare_identifiers(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> None:
    one, other = a.description, b.description
    if one.work_identifiers and not set(one.work_identifiers).isdisjoint(other.work_identifiers):
        # The identifier of a set is often on each of its parts.
        levels += ["work_identifier_same"] if a.title[1:] == b.title[1:] else []
    if not a.numbers.isdisjoint(b.numbers):
        shared = a.numbers & b.numbers
        is_serial = a.scope.work_type == b.scope.work_type == SERIAL
        if any(not number.startswith("ISSN") for number in shared):
            levels.append("number_same")
        elif is_serial:  # the ISSN of a monograph is its series'
            levels.append("issn_same")
    if links := bool(a.linked_numbers & b.numbers) + bool(b.linked_numbers & a.numbers):
        levels.append("linked" if links == 1 else "linked_both_ways")


def _is_same_imprint(a: WorkCandidate, b: WorkCandidate) -> bool:
    year = a.description.year
    return bool(year) and year == b.description.year and not a.publisher.isdisjoint(b.publisher)


def _pages(candidate: WorkCandidate) -> int:
    return int(candidate.printing.partition(" ")[2])


def _is_near_printing(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the years differ by at most two, and the pages by at most one per cent."""
    years_apart = abs((a.description.year or 0) - (b.description.year or 0))
    return years_apart <= 2 and 100 * abs(_pages(a) - _pages(b)) <= min(_pages(a), _pages(b))


def _compare_films(a: WorkCandidate, b: WorkCandidate, levels: Levels) -> None:
    """Compare films by their makers, since libraries disagree on a film's main entry."""
    if not a.directors.isdisjoint(b.directors):
        levels.append("film_director_same")
    elif not a.contributors.isdisjoint(b.contributors):
        levels.append("film_contributor_same")
    elif a.contributors and b.contributors:
        levels.append("film_contributors_differ")
    if a.release_year and b.release_year and abs(a.release_year - b.release_year) <= 1:
        levels.append("film_year_same")


def _compare_music(one: MusicElements, other: MusicElements, levels: Levels) -> None:
    """Note the elements that agree. Those that disagree are cannot-link constraints."""
    count = len(levels)
    if not set(one.catalogue).isdisjoint(other.catalogue):
        levels.append("music_catalogue_same")
    if one.opus and one.opus == other.opus:
        is_whole = bool(one.serial) == bool(other.serial)
        levels.append("music_opus_same" if is_whole else "music_opus_same_number_in_one")
    if one.serial and other.serial:
        levels.append("music_number_same" if one.serial == other.serial else "music_number_differs")
    if one.key and one.key == other.key:
        levels.append("music_key_same")
    if len(levels) == count and any(one[:4]) != any(other[:4]):
        levels.append("music_numbers_in_one")
    if one.media and other.media:
        levels.append(
            "music_medium_differs" if _both_differ(one.media, other.media) else "music_medium_same"
        )

"""Compares two name headings, and returns the levels of ``ontology/linkage/agent.toml``."""

from dataclasses import dataclass
from typing import NamedTuple

from rapidfuzz import fuzz

from graphsearch.grouping.agents.name_forms import NameForm, forenames_agree, parse_body
from graphsearch.grouping.linkage.model import Levels
from graphsearch.loaders.description import Name
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.word_lists import SMALL_WORDS

_MIN_SIMILARITY = 88  # of two spellings of one name, in percent
_MIN_AGE = 12  # at which anybody publishes
_MAX_AGE = 110
_LONG_AFTER_DEATH = 50  # years
_MANY_TITLES = 5  # with so many, it is telling that the other heading has none of them
_MAX_REPEATS = 4  # of a level that counts things in common
_UNLIKE_NAMES = ("name_differs", "body_differs", "body_qualifier_differs", "body_subordinate")
_NEED_A_TITLE = ("name_similar", "name_within", "body_qualifier_in_one", "body_reordered")
"""Relatives and related bodies have such names, and also have subjects and associates in common."""


@dataclass(eq=False, slots=True)
class AgentCandidate:
    """Headings that have one form, and are therefore taken to name one agent."""

    form: NameForm
    names: list[Name]  # the most used first
    uses: int
    identifiers: dict[str, int]  # the number of uses that have each authority identifier
    is_divided: bool  # whether only identifiers tell it from other candidates of this form
    has_common_surname: bool = False


class Context(NamedTuple):
    """What the records that use a heading have in them. The numbers are ids and hashes."""

    records: set[int]
    titles: set[int]
    associates: set[int]  # the other persons named, by surname and initial
    subjects: set[int]  # uncommon subjects, series and corporate bodies
    materials: set[int]  # work types, such as text or music
    years: list[int]  # of publication, in order


def compare_headings(a: AgentCandidate, b: AgentCandidate) -> Levels:
    """Compare what two headings of one kind say. The first level is that of the names."""
    if a.form.kind != Kind.PERSON:
        return [_compare_bodies(a, b), *_compare_identifiers(a, b)]
    one, other = a.form, b.form
    levels = [_compare_persons(one, other), *_compare_identifiers(a, b)]
    levels += _compare_dates(one, other)
    if levels[0] == "name_same" and min(sum(len(w) > 1 for w in f.given) for f in (one, other)) > 1:
        levels.append("name_long")
    elif a.has_common_surname and levels[0] not in ("name_differs", "name_within"):
        levels.append("surname_common")
    if "birth_same" in levels:  # libraries word qualifiers as they like, in their own languages
        return levels
    if bool(one.numeration) != bool(other.numeration):
        levels.append("suffix_in_one")
    if one.qualifier and other.qualifier:
        shared = len(set(one.qualifier) & set(other.qualifier))
        is_same = 2 * shared >= min(len(one.qualifier), len(other.qualifier))
        levels.append("qualifier_same" if is_same else "qualifier_differs")
    elif one.qualifier or other.qualifier:
        levels.append("qualifier_in_one")
    return levels


def may_be_same(levels: Levels) -> bool:
    """Return whether headings with these levels are worth comparing by their records.

    Co-authors have everything in common, so unlike names need an identifier or both life dates.
    """
    has_same_life = "birth_same" in levels and "death_same" in levels
    has_identifier = "identifier_same" in levels or "identifier_stray" in levels
    return levels[0] not in _UNLIKE_NAMES or has_same_life or has_identifier


def compare_contexts(
    a: NameForm, b: NameForm, one: Context, other: Context, headings: Levels
) -> Levels:
    """Compare the records that use two headings. ``headings`` has the headings' own levels."""
    if "suffix_in_one" in headings and _mostly_together(one, other):
        return ["named_together"]
    levels = _shared("title_shared", one.titles, other.titles)
    if headings[0] in _UNLIKE_NAMES:
        return levels[:1]
    if headings[0] not in _NEED_A_TITLE:
        levels += _shared("associate_shared", one.associates, other.associates)
        levels += _shared("subject_shared", one.subjects, other.subjects)
    if "birth_same" in headings or "title_shared" in levels:
        return levels

    if one.subjects and other.subjects and one.subjects.isdisjoint(other.subjects):
        levels.append("subjects_differ")
    has_many_titles = max(len(one.titles), len(other.titles)) >= _MANY_TITLES
    if "surname_common" in headings and has_many_titles and "associate_shared" not in levels:
        levels.append("common_name_unsupported")
    if one.materials.isdisjoint(other.materials):
        levels.append("material_differs")
    return levels + _compare_years(a, other.years) + _compare_years(b, one.years)


def identifiers_conflict(one: dict[str, int], other: dict[str, int]) -> bool:
    """Return whether two headings share no identifier, though one authority file has both."""
    if not one or not other or not one.keys().isdisjoint(other):
        return False
    return not set(map(_authority_file, one)).isdisjoint(map(_authority_file, other))


def _authority_file(identifier: str) -> str:
    return identifier[: max(map(identifier.rfind, "/):")) + 1]


def _compare_persons(a: NameForm, b: NameForm) -> str:
    one, other = a.given, b.given
    if a.surname == b.surname and forenames_agree(a, b):
        if one == other or (a.forenames == b.forenames and one and other):
            is_spelled_out = all(any(len(word) > 1 for word in given) for given in (one, other))
            return "name_same" if is_spelled_out or not one else "name_same_initials"
        is_first_same = one[:1] == other[:1] and len(one[0]) > 1
        return "name_more_forenames" if is_first_same else "name_abbreviated"
    words = [{*form.surname.split(), *form.given} for form in (a, b)]
    if min(sum(len(word) > 1 for word in name) for name in words) > 1 and _is_nested(*words):
        return "name_within"  # a married name, or a compound surname entered under another part
    initials_agree = all(x[0] == y[0] for x, y in zip(one, other, strict=False))
    spellings = (" ".join([form.surname, *form.given]) for form in (a, b))
    is_similar = one and other and initials_agree and fuzz.ratio(*spellings) >= _MIN_SIMILARITY
    return "name_similar" if is_similar else "name_differs"


def _compare_bodies(a: AgentCandidate, b: AgentCandidate) -> str:
    if a.form == b.form:
        return "body_same"
    one, other = parse_body(a.names[0].name), parse_body(b.names[0].name)
    if one.base == other.base:
        if not (one.qualifier and other.qualifier):
            return "body_qualifier_in_one"
        is_within = _is_nested(set(one.qualifier), set(other.qualifier))
        return "body_qualifier_within" if is_within else "body_qualifier_differs"
    if content_words(a.form) == content_words(b.form):
        return "body_reordered"
    shorter, longer = sorted((one.base, other.base), key=len)
    return "body_subordinate" if longer[: len(shorter)] == shorter else "body_differs"


def content_words(body: NameForm) -> tuple[str, ...]:
    """Return the words of a body's name in alphabetical order, without "of" and the like."""
    return tuple(sorted(w for w in body.surname.split() if len(w) == 1 or w not in SMALL_WORDS))


def _compare_dates(a: NameForm, b: NameForm) -> Levels:
    levels = ["birth_same"] if a.born and a.born == b.born else []
    if a.died and b.died:
        levels.append("death_same" if a.died == b.died else "death_differs")
    elif not levels and (born := a.born or b.born) and (died := a.died or b.died):
        is_one_heading = (born, died) in ((a.born, a.died), (b.born, b.died))
        if not is_one_heading and not _MIN_AGE <= int(died) - int(born) <= _MAX_AGE:
            levels.append("dates_incompatible")
    return levels


def _compare_identifiers(a: AgentCandidate, b: AgentCandidate) -> Levels:
    if shared := a.identifiers.keys() & b.identifiers.keys():
        # One record with somebody else's identifier must not make two people one.
        is_usual = any(all(2 * c.identifiers[i] >= c.uses for c in (a, b)) for i in shared)
        return ["identifier_same" if is_usual else "identifier_stray"]
    is_same_birth = a.form.born and a.form.born == b.form.born  # authority files have duplicates
    differs = not is_same_birth and identifiers_conflict(a.identifiers, b.identifiers)
    return ["identifier_differs"] if differs else []


def _compare_years(person: NameForm, years: list[int]) -> Levels:
    """Compare a person's life with the years in which another heading's records were published."""
    if years and person.born and years[len(years) // 2] < int(person.born) + _MIN_AGE:
        return ["published_before_birth"]
    if years and person.died and years[0] > int(person.died) + _LONG_AFTER_DEATH:
        return ["published_long_after_death"]
    return []


def _mostly_together(one: Context, other: Context) -> bool:
    return 2 * len(one.records & other.records) >= min(len(one.records), len(other.records)) > 0


def _shared(level: str, one: set[int], other: set[int]) -> Levels:
    return [level] * min(len(one & other).bit_length(), _MAX_REPEATS)


def _is_nested(one: set[str], other: set[str]) -> bool:
    return one <= other or other <= one

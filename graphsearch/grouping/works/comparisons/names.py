"""Compares two records' names in any field, since libraries disagree on the main entry."""

from collections.abc import Iterator

from rapidfuzz import fuzz

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.agents import are_told_apart
from graphsearch.grouping.titles import Tokens, both_differ, numbers_in, token_relation
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.work_types import FILM

_SIMILAR_SURNAME = 80  # of 100


def compare(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """Yield a level for the names. If the creators are not one, also what stands in for them."""
    if a.scope.creator and a.scope.creator is b.scope.creator:
        yield "creator_same"
    elif not a.scope.work_type == b.scope.work_type == FILM:
        yield _compare_other_names(a, b)
        if a.cites_source != b.cites_source:
            yield "one_is_based_on_another"
        if a.revises in b.title_keys or b.revises in a.title_keys:
            yield "one_revises_the_other"
        if not (a.scope.creator or b.scope.creator):
            yield from _compare_uniform_titles(a, b)
        summaries = {a.description.summary_start, b.description.summary_start}
        if len(summaries - {""}) > 1:
            yield "summary_differs"


def _compare_other_names(a: WorkCandidate, b: WorkCandidate) -> str:
    one, other = a.scope.creator, b.scope.creator
    mentions = (one in b.contributors) + (other in a.contributors)
    if one and other:
        by_mentions = {1: "creator_is_named_by_one", 2: "creator_is_contributor"}
        return by_mentions.get(mentions) or _compare_creators(a, b)
    if mentions:
        return "creator_is_contributor"
    if _is_in_statement(a, b) or _is_in_statement(b, a):
        return "creator_in_statement"
    if a.contributors and b.contributors:
        is_shared = not a.contributors.isdisjoint(b.contributors)
        return "contributor_same" if is_shared else "contributors_differ"
    if not (one or other):
        return "no_names"
    nameless = b if one else a
    return "creator_in_one" if nameless.contributors or nameless.description.year else "title_only"


def _is_in_statement(a: WorkCandidate, b: WorkCandidate) -> bool:
    """Return whether the second record's title page names the first one's author."""
    title_page = f"{b.description.title.full} {b.description.responsibility}"
    return a.by_person and a.creator_tokens[0] in folded_tokens(title_page)


def _compare_creators(a: WorkCandidate, b: WorkCandidate) -> str:
    """Compare two creators that are not known to be one agent."""
    one, other = a.creator_tokens, b.creator_tokens
    if a.by_person != b.by_person:
        return "creator_of_other_kind"
    if not a.by_person:
        return _compare_bodies(one, other)
    if are_told_apart(a.scope.creator, b.scope.creator):
        return "creator_same_surname"
    if len(set(one) & set(other)) > 1 or "".join(one) == "".join(other):  # in any order
        return "creator_similar"
    if fuzz.ratio(one[0], other[0]) < _SIMILAR_SURNAME:
        return "creator_differs"
    if one[1:] and other[1:] and one[1][0] != other[1][0]:
        return "creator_same_surname" if one[0] == other[0] else "creator_surname_similar"
    return "creator_similar"


def _compare_bodies(one: Tokens, other: Tokens) -> str:
    """Compare two bodies' names. Those of one government begin alike, which says little."""
    start = next((i for i, (x, y) in enumerate(zip(one, other, strict=False)) if x != y), None)
    is_numbered_otherwise = both_differ(frozenset(numbers_in(one)), frozenset(numbers_in(other)))
    if token_relation(one, other) in ("same", "misspelt", "begins", "within"):
        return "creator_similar"
    if is_numbered_otherwise or (start and set(one[start:]).isdisjoint(other[start:])):
        return "creator_sibling_body"
    if token_relation(one, other) == "near":
        return "creator_similar"
    is_related = 2 * len(set(one) & set(other)) >= min(len(one), len(other))
    return "creator_related_body" if is_related else "creator_differs"


def _compare_uniform_titles(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    """A uniform title names a work that has no creator."""
    is_plain = not (a.has_generic_title or a.qualifier or b.qualifier)
    if a.original_key and a.original_key == b.original_key:
        if not a.has_generic_title or (a.qualifier and a.qualifier == b.qualifier):
            yield "uniform_title_same"
    elif (a.original_key or b.original_key) and a.title == b.title and is_plain:
        yield "uniform_title_in_one"

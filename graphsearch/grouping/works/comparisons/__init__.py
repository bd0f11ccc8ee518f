"""Compares two records for the question "the same work?", and returns the levels that they show.

``ontology/linkage/work.toml`` lists every level with its meaning. Weights decide, not this package:
it only observes. Every comparison is symmetric.
"""

from collections.abc import Iterator

from graphsearch.grouping.linkage.model import Levels
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.comparisons import imprints, media, names, titles
from graphsearch.grouping.works.work_types import SERIAL


def compare(a: WorkCandidate, b: WorkCandidate) -> Levels:
    """Return the levels of a pair of records."""
    of_titles, of_names = list(titles.compare(a, b)), list(names.compare(a, b))
    levels = [*of_titles, *of_names, *_compare_identifiers(a, b), *media.compare(a, b)]
    # Editions differ, so the imprint counts only where a title or a name leaves a doubt.
    is_same_creator = of_names == ["creator_same"]
    if is_same_creator and titles.AGREEMENTS.issuperset(of_titles):
        return levels
    # A body issues many reports in a year under one pattern of title. Where each title has words
    # that the other lacks, a long title and the same imprint therefore count for less.
    if not titles.RIVALRIES.isdisjoint(of_titles):
        return [*levels, *imprints.compare_under_rival_titles(a, b)]
    if is_same_creator:
        return [*levels, *imprints.compare_under_one_creator(a, b)]
    return [*levels, *imprints.compare_under_other_names(a, b), *titles.length(a, b)]


def _compare_identifiers(a: WorkCandidate, b: WorkCandidate) -> Iterator[str]:
    own = a.description.work_identifiers
    is_shared = own and not set(own).isdisjoint(b.description.work_identifiers)
    if is_shared and a.title[1:] == b.title[1:]:  # that of a set is often on each of its parts
        yield "work_identifier_same"
    if shared := a.numbers & b.numbers:
        if any(not number.startswith("ISSN") for number in shared):
            yield "number_same"
        elif a.scope.work_type == b.scope.work_type == SERIAL:  # a monograph's is its series'
            yield "issn_same"
    if links := bool(a.linked_numbers & b.numbers) + bool(b.linked_numbers & a.numbers):
        yield "linked" if links == 1 else "linked_both_ways"

"""Evidence that only all the records of one creator and title can give, as a vote among them.

Whether a subtitle or a series number names a work of its own cannot be seen in two records. It can
in twenty: a novel mostly has no subtitle, and a run of reports has a new number for each.
"""

from collections import Counter

from graphsearch.grouping.agents import surname
from graphsearch.grouping.titles import parse_title, title_tokens
from graphsearch.grouping.union_find import group_by
from graphsearch.grouping.works.candidates import Candidates, WorkCandidate
from graphsearch.grouping.works.work_types import SERIAL, is_literature, topics
from graphsearch.ontology import word_lists

_MIN_DISTINCT_NUMBERS = 3  # two numbers in a series may be two editions


def annotate(namesakes: Candidates) -> None:
    """Set the candidates' ``is_derived``, ``stands_alone``, ``numbering`` and ``is_omnibus``."""
    _mark_derived(namesakes)
    for group in group_by(namesakes, lambda c: c.derivation).values():
        if len(group) > 1:
            _mark_standing_alone(group)
            _mark_numbering(group)
            _mark_omnibuses(group)
            _mark_identified(group)


def _mark_derived(candidates: Candidates) -> None:
    """Mark a play or comic made from the work. A work that is itself one need not say so."""
    by_form = group_by(candidates, lambda c: (c.derivative_form, c.adapter))
    plain = by_form.pop(("", ""), [])
    novels = sum("Fiction" in c.description.types.forms or "novel" in c.subtitle for c in plain)
    for (form, adapter), group in by_form.items():
        in_subtitle = any(word_lists.MARKERS["stage"].search(" ".join(c.subtitle)) for c in group)
        originals = len(plain) if form != "stage" else novels * in_subtitle
        is_derived = bool(adapter or originals >= len(group) or (form == "guide" and plain))
        # Records of one edition describe one book, whatever only one of them says of its form.
        printings = {c.printing for c in plain if c.printing}
        for candidate in group:
            candidate.is_derived = is_derived and candidate.printing not in printings


def _mark_standing_alone(candidates: Candidates) -> None:
    """Mark a title that names a work without any subtitle: it mostly has none."""
    bare = [c for c in candidates if not c.distinctive_subtitle]
    is_mostly_bare = 2 * len(bare) > len(candidates)
    is_uniform_title = any(c.original_key and not c.original_subtitle for c in bare)
    subtitles = {(c.language, c.distinctive_subtitle) for c in candidates if c.distinctive_subtitle}
    has_one_subtitle = max(Counter(language for language, _ in subtitles).values(), default=0) < 2
    by_subtitle = {c.distinctive_subtitle: topics(c.description) for c in candidates}
    subjects = [terms for subtitle, terms in by_subtitle.items() if subtitle and terms]
    is_of_many_subjects = len(subjects) > 1 and sum(map(len, subjects)) == len(
        set().union(*subjects)
    )
    is_usual = (is_mostly_bare or is_uniform_title) and not is_of_many_subjects
    for candidate in candidates:
        by_convention = candidate.by_person and is_usual
        candidate.stands_alone = has_one_subtitle or by_convention


def _mark_numbering(candidates: Candidates) -> None:
    """Give reports, map sheets and volumes their numbers in a series, where those vary.

    A novel is reissued in many series, so only a series named after it counts: that of a comic.
    """
    if candidates[0].scope.work_type == SERIAL:
        return
    is_fiction = any(is_literature(c.description) for c in candidates)
    by_series: dict[str, dict[WorkCandidate, str]] = {}
    for candidate in candidates:
        for series, number in candidate.description.series_numbering:
            if not is_fiction or title_tokens(series) == candidate.own_key.main:
                by_series.setdefault(series, {}).setdefault(candidate, number)

    def distinct_count(numbers: dict[WorkCandidate, str]) -> int:
        """Count within a language, since a translation has its own number, as has an edition."""
        unnumbered = (c for c in numbers if not _is_edition_number(c, numbers[c]))
        languages = group_by(unnumbered, lambda c: c.language).values()
        return max((len({numbers[c] for c in group}) for group in languages), default=0)

    usual = [numbers for numbers in by_series.values() if 2 * len(numbers) > len(candidates)]
    numbers = max(usual, key=distinct_count, default={})
    is_mostly_translated = 2 * len({c.language for c in candidates}) > len(candidates) > 2
    least = 2 if is_fiction else _MIN_DISTINCT_NUMBERS
    if numbers and distinct_count(numbers) >= least and not is_mostly_translated:
        for candidate, number in numbers.items():
            candidate.numbering += f"#{number}"
        for group in group_by(numbers, lambda c: c.numbering).values():
            _mark_numbering(group)  # by another series


def _is_edition_number(candidate: WorkCandidate, number: str) -> bool:
    return bool(candidate.edition_number) and number.split()[-1] == candidate.edition_number


def _mark_omnibuses(candidates: Candidates) -> None:
    """Mark an omnibus that is named after its first novel, unlike a book of stories after one."""
    if all(c.description.is_collection for c in candidates):
        return
    contents = {c: {parse_title(part.title)[0] for part in c.parts} for c in candidates}
    listed = [c for c in candidates if len(contents[c]) > 1]
    elsewhere = set().union(*(contents[c] for c in listed if c.title not in contents[c]))
    for candidate in listed:
        parts = contents[candidate]
        authors = {surname(part.creator) for part in candidate.parts}
        is_anthology = len(authors - {"", surname(candidate.description.creator)}) > 1
        is_named_after_part = candidate.title in parts and parts.isdisjoint(elsewhere)
        candidate.is_omnibus = is_named_after_part or (is_anthology and candidate.by_person)


def _mark_identified(candidates: Candidates) -> None:
    """Trust a work identifier that is on several records. On one, it may be a copying error."""
    for identifiers, group in group_by(
        candidates, lambda c: c.description.work_identifiers[:1]
    ).items():
        for candidate in group if identifiers and len(group) > 1 else ():
            candidate.trusted_identifier = identifiers[0]

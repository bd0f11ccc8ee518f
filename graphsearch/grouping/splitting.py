"""Splits candidates (records) of one creator and title, if the evidence shows several works."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import partial
from itertools import combinations

from graphsearch.analysis import tokenizer
from graphsearch.grouping.agents import surname
from graphsearch.grouping.candidates import Candidates, WorkCandidate
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import Tokens, is_generic, nearly_same, numbers_in, parse_title
from graphsearch.grouping.union_find import UnionFind, group_by
from graphsearch.grouping.work_types import FILM, SERIAL, is_literature
from graphsearch.loaders.description import Name, Subject
from graphsearch.ontology import word_lists
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.word_lists import FORMS, SMALL_WORDS

_FeatureFunction = Callable[[WorkCandidate], Iterable[Hashable]]

_MAX_BLOCK_SIZE = 30
"""Larger sets of subtitles are not compared pair by pair."""
_MIN_DISTINCT_NUMBERS = 3
"""A series must have this many different numbers to split a title. Two may be two editions."""
_FORM_WORDS = FORMS | SMALL_WORDS | set(word_lists.NUMBERS)


def split_namesakes(
    candidates: Candidates, agents: dict[Name, Agent], authors: set[Agent]
) -> list[Candidates]:
    """Split records of one title into works. ``authors`` are those of texts with this title."""
    groups = [candidates]
    steps = [_by_derivative_form, _by_subtitle, _by_numbering, _by_contents, _by_identifier]
    if candidates[0].scope.creator is None:
        steps.append(partial(_without_creator, agents=agents, authors=authors))
    for step in steps:
        groups = [part for group in groups for part in (step(group) if group[1:] else [group])]
    return groups


def _by_derivative_form(candidates: Candidates) -> list[Candidates]:
    """Separate the novel, the play and the comic. Not all records of a play say that it is one."""
    by_form = group_by(candidates, lambda c: (c.derivative_form, c.adapter))
    plain = by_form.pop(("", ""), [])
    novels = sum("Fiction" in c.description.types.forms or "novel" in c.subtitle for c in plain)
    groups = []
    for (form, adapter), group in by_form.items():
        in_subtitle = any(word_lists.MARKERS["stage"].search(" ".join(c.subtitle)) for c in group)
        non_derived = len(plain) if form != "stage" else novels * in_subtitle
        if adapter or non_derived >= len(group) or (form == "guide" and plain):
            groups.append(group)
            for candidate in group:
                candidate.is_derived = True
        else:
            plain += group
    return [group for group in (plain, *groups) if group]


def _by_subtitle(candidates: Candidates) -> list[Candidates]:
    """Separate volumes by their subtitles, unless the title mostly appears without one."""
    subtitles = group_by(candidates, _distinctive_subtitle)
    no_subtitle = subtitles.pop((), [])
    sets = _link_subtitles(list(subtitles), by_person=candidates[0].by_person)
    volumes = [
        [c for subtitle in alike for c in subtitles[subtitle]]
        for alike in group_by(subtitles, sets.find).values()
    ]
    languages = Counter(language for volume in volumes for language in {c.language for c in volume})
    if max(languages.values(), default=0) < 2:
        return [candidates]
    is_mostly_absent = 2 * len(no_subtitle) > len(candidates)
    stands_alone = is_mostly_absent or any(c.original_key for c in no_subtitle)
    if candidates[0].by_person and stands_alone and not _on_different_subjects(volumes, candidates):
        numbered = [volume for volume in volumes if any(map(str.isdecimal, volume[0].subtitle))]
        apart = {c for volume in numbered for c in volume} if numbered[1:] else set()
        no_subtitle, volumes = [c for c in candidates if c not in apart], numbered if apart else []
    for volume in volumes:
        for candidate in volume:
            candidate.needs_subtitle = True
    return [group for group in (no_subtitle, *volumes) if group]


def _on_different_subjects(volumes: list[Candidates], candidates: Candidates) -> bool:
    """Return whether volumes differ in subject, as do "Japan: taxes" and "Japan: pensions"."""
    if any(is_literature(c.description) for c in candidates):
        return False
    topics = []
    for volume in volumes:
        subjects = (s for c in volume for s in c.description.subjects if isinstance(s, Subject))
        topics.append({subject.term for subject in subjects if subject.kind == Kind.CONCEPT})
    uses = Counter(term for terms in topics for term in terms)
    return bool(uses) and 2 * max(uses.values()) <= sum(map(bool, topics))


def _distinctive_subtitle(candidate: WorkCandidate) -> Tokens:
    """Return the subtitle, unless it only names a form or edition, or an original is known."""
    subtitle = candidate.subtitle
    names_a_part = candidate.own_key.part and not candidate.by_person
    has_original = candidate.original_key or candidate.title.main != candidate.own_key.main
    if not subtitle or (has_original and not names_a_part):
        return ()
    if candidate.by_person:
        is_alternative = subtitle[0] in word_lists.ALTERNATIVES - SMALL_WORDS
        is_a_form = subtitle[0] in ("a", "an", "and") and not FORMS.isdisjoint(subtitle[:6])
        if is_alternative or is_a_form or not word_lists.EDITION_WORDS.isdisjoint(subtitle):
            return ()
    if _FORM_WORDS.issuperset(subtitle):
        return ()
    return tuple(word for word in subtitle if word not in SMALL_WORDS or len(word) == 1)


def _link_subtitles(subtitles: list[Tokens], *, by_person: bool) -> UnionFind[Tokens]:
    sets: UnionFind[Tokens] = UnionFind()
    ordered = sorted(subtitles)
    for i, subtitle in enumerate(ordered[:-1]):
        # Link a truncated subtitle to the longer one that it is a prefix of, if that is unique.
        longer = [o for o in ordered[i + 1 : i + 3] if o[: len(subtitle)] == subtitle]
        is_only = len(longer) == 1 or (longer and longer[1][: len(longer[0])] == longer[0])
        if is_only and (by_person or not numbers_in(longer[0][len(subtitle) :])):
            sets.union(longer[0], subtitle)
    for one, other in combinations(ordered if len(ordered) <= _MAX_BLOCK_SIZE else (), 2):
        if numbers_in(one) == numbers_in(other) and nearly_same(one, other):
            sets.union(one, other)
    return sets


def _by_numbering(candidates: Candidates) -> list[Candidates]:
    """Separate reports and map sheets by their numbers in a series. Reissued novels are exempt."""
    is_serial = candidates[0].scope.work_type == SERIAL
    if is_serial or any(is_literature(c.description) for c in candidates):
        return [candidates]
    by_series: dict[str, dict[WorkCandidate, str]] = {}
    for candidate in candidates:
        for series, number in candidate.description.series_numbering:
            by_series.setdefault(series, {}).setdefault(candidate, number)

    def distinct_count(numbers: dict[WorkCandidate, str]) -> int:
        """Count the distinct numbers within a language, since a translation has its own."""
        languages = group_by(numbers, lambda c: c.language).values()
        return max(len({numbers[c] for c in group}) for group in languages)

    usual = [numbers for numbers in by_series.values() if 2 * len(numbers) > len(candidates)]
    numbers = max(usual, key=distinct_count, default={})
    is_mostly_translated = 2 * len({c.language for c in candidates}) > len(candidates) > 2
    if not numbers or distinct_count(numbers) < _MIN_DISTINCT_NUMBERS or is_mostly_translated:
        return [candidates]
    for candidate, number in numbers.items():
        candidate.numbering += f"#{number}"
    groups = group_by(candidates, lambda c: c.numbering).values()
    return [part for group in groups for part in _by_numbering(group)]  # by another series


def _by_contents(candidates: Candidates) -> list[Candidates]:
    """Separate an omnibus named after its first novel, and selections with no part in common."""
    contents = {c: {parse_title(part.title)[0] for part in c.parts} for c in candidates}
    listed = [c for c in candidates if len(contents[c]) > 1]
    if is_generic(candidates[0].title.main):
        apart = sorted(_link_by_features(listed, contents.__getitem__, {}), key=len)[:-1]
    else:
        omnibuses = [c for c in listed if c.title in contents[c]]
        elsewhere = set().union(*(contents[c] for c in listed if c.title not in contents[c]))
        alone = [c for c in omnibuses if contents[c].isdisjoint(elsewhere)]
        is_title_story = all(c.description.is_collection for c in candidates)
        by_contents = group_by(alone, lambda c: frozenset(contents[c]))
        apart = [] if is_title_story else list(by_contents.values())
    moved = {c for group in apart for c in group}
    return [group for group in ([c for c in candidates if c not in moved], *apart) if group]


def _by_identifier(candidates: Candidates) -> list[Candidates]:
    """Separate two work identifiers from one authority, if each is on more than one record."""
    groups = group_by(candidates, lambda c: c.description.work_identifiers[:1])
    unknown = groups.pop((), [])
    ranked = sorted(groups.items(), key=lambda item: -len(item[1]))
    apart = []
    for (identifier,), group in ranked:
        commonest = ranked[0][0][0]  # an IRI, whose first 22 characters tell its authority
        if identifier != commonest and len(group) > 1 and identifier[:22] == commonest[:22]:
            apart.append(group)
        else:
            unknown += group
    return [unknown, *apart]


def _without_creator(
    candidates: Candidates, agents: dict[Name, Agent], authors: set[Agent]
) -> list[Candidates]:
    """Split records with no creator, unless they share a contributor, date or uniform title."""
    title = candidates[0].title
    is_distinctive = not is_generic(title.main + title.part)
    is_film = candidates[0].scope.work_type == FILM
    has_uniform = any(c.original_key and not c.qualifier for c in candidates)
    all_share_uniform = has_uniform and not is_film and not any(c.qualifier for c in candidates)

    def features(candidate: WorkCandidate) -> Iterator[Hashable]:
        description = candidate.description
        if candidate.qualifier:
            yield "year" if is_film else "qualifier", candidate.qualifier
        elif is_distinctive and (candidate.original_key or all_share_uniform):
            yield "uniform title"
        names = [c.agent for c in description.credits if _contributes_content(c.role)]
        if is_film:
            yield from (agents[n] for n in names if surname(n) and agents[n] not in authors)
            if description.original_year:
                yield "year", str(description.original_year)
        elif names:
            yield agents[names[0]]
        if is_distinctive and description.year:
            if description.publisher:
                yield description.year, tokenizer.normalize(description.publisher)
            if len(title.main + candidate.subtitle) > 5 and not names:
                yield description.year, candidate.subtitle, description.summary_start

    return _link_by_features(candidates, features, {c: c.qualifier for c in candidates})


def _contributes_content(role: str) -> bool:
    return role in ("", "edt") or ROLES[role].level != Kind.MANIFESTATION  # edt: editor


def _link_by_features(
    candidates: Candidates, features: _FeatureFunction, labels: dict[WorkCandidate, str]
) -> list[Candidates]:
    """Cluster records that share any feature. Different labels are a cannot-link constraint."""
    sets = UnionFind(labels)
    first: dict[Hashable, WorkCandidate] = {}
    for candidate in candidates:
        for feature in features(candidate):
            sets.union(first.setdefault(feature, candidate), candidate)
    return list(group_by(candidates, sets.find).values())

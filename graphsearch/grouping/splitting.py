"""Telling apart the works that share a creator and a title."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import combinations

from graphsearch.analysis import tokenizer
from graphsearch.grouping.agents import surname
from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import Words, analyse, is_common, nearly_same, numbers_in
from graphsearch.grouping.union_find import Partition, grouped
from graphsearch.grouping.work_types import FILM, SERIAL, is_literature
from graphsearch.loaders.description import Name, Subject
from graphsearch.ontology import word_lists
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import Kind

Group = list[WorkCandidate]

_FEW = 30
"""Larger sets of subtitles are not compared pair by pair."""
_ENOUGH_NUMBERS = 3
"""Two numbers may be two editions."""
_NAMES_A_FORM = word_lists.FORMS | word_lists.SMALL_WORDS | set(word_lists.NUMBERS)


def split(claims: Group, agents: dict[Name, Agent], authors: set[Agent]) -> list[Group]:
    """``authors`` are those who wrote a text of this title."""
    groups = [claims]
    steps: list[Callable[[Group], list[Group]]] = [
        _by_guise,
        _by_subtitle,
        _by_numbering,
        _by_contents,
        _by_identifier,
    ]
    if claims[0].scope.creator is None:
        steps.append(lambda group: _without_creator(group, agents, authors))
    for step in steps:
        groups = [part for group in groups for part in (step(group) if group[1:] else [group])]
    return groups


def _by_guise(claims: Group) -> list[Group]:
    """The novel, the play and the graphic novel. But a play's records do not all say "play"."""
    guises = grouped(claims, lambda claim: (claim.guise, claim.adapter))
    plain = guises.pop(("", ""), [])
    novels = sum("Fiction" in c.description.types.forms or "novel" in c.subtitle for c in plain)
    groups = []
    for (guise, adapter), group in guises.items():
        is_said = any(word_lists.MARKERS["stage"].search(" ".join(c.subtitle)) for c in group)
        rivals = len(plain) if guise != "stage" else novels * is_said
        if adapter or rivals >= len(group) or (guise == "guide" and plain):
            groups.append(group)
            for claim in group:
                claim.is_derived = True
        else:
            plain += group
    return [group for group in (plain, *groups) if group]


def _by_subtitle(claims: Group) -> list[Group]:
    """Different subtitles mark different volumes, unless the title mostly stands alone."""
    subtitles = grouped(claims, _telling_subtitle)
    bare = subtitles.pop((), [])
    same = _same_subtitles(list(subtitles), loosely=claims[0].by_person)
    volumes = [
        [claim for subtitle in alike for claim in subtitles[subtitle]]
        for alike in grouped(subtitles, same.find).values()
    ]
    languages = Counter(language for volume in volumes for language in {c.language for c in volume})
    if max(languages.values(), default=0) < 2:
        return [claims]
    stands_alone = 2 * len(bare) > len(claims) or any(claim.original for claim in bare)
    if claims[0].by_person and stands_alone and not _on_different_subjects(volumes, claims):
        numbered = [volume for volume in volumes if any(map(str.isdecimal, volume[0].subtitle))]
        apart = {claim for volume in numbered for claim in volume} if numbered[1:] else set()
        bare, volumes = [c for c in claims if c not in apart], numbered if apart else []
    for volume in volumes:
        for claim in volume:
            claim.needs_subtitle = True
    return [group for group in (bare, *volumes) if group]


def _on_different_subjects(volumes: list[Group], claims: Group) -> bool:
    """An author's "Japan: taxes" and "Japan: pensions", among many that are just "Japan"."""
    if any(is_literature(claim.description) for claim in claims):
        return False
    topics = [
        {
            s.term
            for c in volume
            for s in c.description.subjects
            if isinstance(s, Subject) and s.kind == Kind.CONCEPT
        }
        for volume in volumes
    ]
    uses = Counter(topic for of_volume in topics for topic in of_volume)
    return bool(uses) and 2 * max(uses.values()) <= sum(map(bool, topics))


def _telling_subtitle(claim: WorkCandidate) -> Words:
    """Empty if it only names the form or the edition, or the record says what its work is."""
    subtitle = claim.subtitle
    names_a_part = claim.own.part and not claim.by_person
    if not subtitle or (
        not names_a_part and (claim.original or claim.title.main != claim.own.main)
    ):
        return ()
    if claim.by_person:
        is_alternative = subtitle[0] in word_lists.ALTERNATIVES - word_lists.SMALL_WORDS
        is_a_form = subtitle[0] in ("a", "an", "and") and not word_lists.FORMS.isdisjoint(
            subtitle[:6]
        )
        if is_alternative or is_a_form or not word_lists.EDITION_WORDS.isdisjoint(subtitle):
            return ()
    if _NAMES_A_FORM.issuperset(subtitle):
        return ()
    return tuple(word for word in subtitle if word not in word_lists.SMALL_WORDS or len(word) == 1)


def _same_subtitles(subtitles: list[Words], *, loosely: bool) -> Partition[Words]:
    same: Partition[Words] = Partition()
    ordered = sorted(subtitles)
    for at, subtitle in enumerate(ordered[:-1]):
        # A subtitle that was cut short goes with the only one that it begins.
        longer = [o for o in ordered[at + 1 : at + 3] if o[: len(subtitle)] == subtitle]
        is_only = len(longer) == 1 or (longer and longer[1][: len(longer[0])] == longer[0])
        if is_only and (loosely or not numbers_in(longer[0][len(subtitle) :])):
            same.join(longer[0], subtitle)
    for one, other in combinations(ordered if len(ordered) <= _FEW else (), 2):
        if numbers_in(one) == numbers_in(other) and nearly_same(one, other):
            same.join(one, other)
    return same


def _by_numbering(claims: Group) -> list[Group]:
    """Reports and sheets of one title with different numbers in one run. Novels are reissued."""
    if claims[0].scope.genus == SERIAL or any(is_literature(c.description) for c in claims):
        return [claims]
    runs: dict[str, dict[WorkCandidate, str]] = {}
    for claim in claims:
        for run, number in claim.description.numbering:
            runs.setdefault(run, {}).setdefault(claim, number)

    def variety(numbers: dict[WorkCandidate, str]) -> int:
        """A translation has a number of its own, so only those in one language count."""
        languages = grouped(numbers, lambda claim: claim.language).values()
        return max(len({numbers[claim] for claim in group}) for group in languages)

    usual = [numbers for numbers in runs.values() if 2 * len(numbers) > len(claims)]
    numbers = max(usual, key=variety, default={})
    is_mostly_translated = 2 * len({claim.language for claim in claims}) > len(claims) > 2
    if not numbers or variety(numbers) < _ENOUGH_NUMBERS or is_mostly_translated:
        return [claims]
    for claim, number in numbers.items():
        claim.place += f"#{number}"
    groups = grouped(claims, lambda claim: claim.place).values()
    return [part for group in groups for part in _by_numbering(group)]  # another run may say more


def _by_contents(claims: Group) -> list[Group]:
    """An omnibus named after its first novel; selections of one name with nothing in common."""
    contents = {claim: {analyse(part.title)[0] for part in claim.parts} for claim in claims}
    listed = [claim for claim in claims if len(contents[claim]) > 1]
    if is_common(claims[0].title.main):
        same: Partition[WorkCandidate] = Partition()
        _join_by_features(listed, contents.__getitem__, same)
        apart = sorted(grouped(listed, same.find).values(), key=len)[:-1]
    else:
        omnibuses = [c for c in listed if c.title in contents[c]]
        elsewhere = set().union(*(contents[c] for c in listed if c.title not in contents[c]))
        alone = [claim for claim in omnibuses if contents[claim].isdisjoint(elsewhere)]
        is_title_story = all(claim.description.is_collection for claim in claims)
        apart = (
            []
            if is_title_story
            else list(grouped(alone, lambda c: frozenset(contents[c])).values())
        )
    moved = {claim for group in apart for claim in group}
    return [group for group in ([c for c in claims if c not in moved], *apart) if group]


def _by_identifier(claims: Group) -> list[Group]:
    """Two identifiers from one authority, each on more than one record, are two works."""
    groups = grouped(claims, lambda claim: claim.description.work_identifiers[:1])
    unknown = groups.pop((), [])
    ranked = sorted(groups.items(), key=lambda item: -len(item[1]))
    apart = []
    for (identifier,), group in ranked:
        first = ranked[0][0][0]
        if identifier != first and len(group) > 1 and identifier[:22] == first[:22]:
            apart.append(group)
        else:
            unknown += group
    return [unknown, *apart]


def _without_creator(claims: Group, agents: dict[Name, Agent], authors: set[Agent]) -> list[Group]:
    """A title alone proves nothing, so these records need something more in common."""
    title = claims[0].title
    is_telling = not is_common(title.main + title.part)
    is_film = claims[0].scope.genus == FILM
    has_uniform = any(claim.original and not claim.qualifier for claim in claims)
    has_rivals = any(claim.qualifier for claim in claims)

    def features(claim: WorkCandidate) -> Iterator[Hashable]:
        description = claim.description
        if claim.qualifier:
            yield "year" if is_film else "qualifier", claim.qualifier
        elif is_telling and (claim.original or (has_uniform and not has_rivals and not is_film)):
            yield "uniform title"
        makers = [
            credit.agent
            for credit in description.credits
            if not credit.role
            or credit.role == "edt"
            or ROLES[credit.role].level != Kind.MANIFESTATION
        ]
        if is_film:
            yield from (agents[m] for m in makers if surname(m) and agents[m] not in authors)
            if description.original_year:
                yield "year", str(description.original_year)
        elif makers:
            yield agents[makers[0]]
        if is_telling and description.year:
            if description.publisher:
                yield description.year, tokenizer.normalize(description.publisher)
            if len(title.main + claim.subtitle) > 5 and not makers:
                yield description.year, claim.subtitle, description.opening

    same = Partition({claim: claim.qualifier for claim in claims})
    _join_by_features(claims, features, same)
    return list(grouped(claims, same.find).values())


def _join_by_features(
    claims: Group,
    features: Callable[[WorkCandidate], Iterable[Hashable]],
    same: Partition[WorkCandidate],
) -> None:
    first: dict[Hashable, WorkCandidate] = {}
    for claim in claims:
        for feature in features(claim):
            same.join(first.setdefault(feature, claim), claim)

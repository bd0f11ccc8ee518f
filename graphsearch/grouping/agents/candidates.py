"""Collects name headings into candidates for agents, and finds the pairs that are compared."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from itertools import chain, combinations

from graphsearch.grouping.agents.comparisons import (
    AgentCandidate,
    content_words,
    identifiers_conflict,
)
from graphsearch.grouping.agents.name_forms import NameForm, forenames_agree, parse_body, parse_name
from graphsearch.grouping.union_find import group_by
from graphsearch.loaders.description import Name
from graphsearch.ontology.name_words import COMMON_SURNAMES
from graphsearch.ontology.terms import Kind

Pair = tuple[int, int]
"""The positions of two candidates, the lower first."""

_MAX_BLOCK_SIZE = 20
"""A key that more candidates have says too little. They are compared through their other keys."""
_COMMON_SHARE = 0.0003
_MIN_COMMON_NAMES = 12
"""A surname is common if it occurs with this many forenames, and in that share of all names."""


def collect_candidates(uses: dict[Name, int]) -> list[AgentCandidate]:
    """Return a candidate for each form of name, in the order of ``uses``."""
    candidates = []
    for form, same_form in group_by(uses, parse_name).items():
        groups = _divide_by_identifier(form, same_form, uses)
        for names in groups:
            total, identifiers = sum(map(uses.__getitem__, names)), _identifiers(names, uses)
            candidates.append(AgentCandidate(form, names, total, identifiers, len(groups) > 1))
    forms = {(c.form.surname, c.form.given[:1]) for c in candidates}
    surnames = Counter(surname for surname, _ in forms)
    limit = max(_MIN_COMMON_NAMES, _COMMON_SHARE * len(forms))
    common = COMMON_SURNAMES.union(surname for surname, count in surnames.items() if count >= limit)
    for candidate in candidates:
        candidate.has_common_surname = candidate.form.surname in common
    return candidates


def _identifiers(names: list[Name], uses: dict[Name, int]) -> dict[str, int]:
    counts: dict[str, int] = {}
    for name in names:
        for identifier in name.identifiers:
            counts[identifier] = counts.get(identifier, 0) + uses[name]
    return counts


def _divide_by_identifier(
    form: NameForm, names: list[Name], uses: dict[Name, int]
) -> list[list[Name]]:
    """Divide a person's undated headings if an authority file knows several of that name."""
    if len(names) == 1 or form.born or form.kind != Kind.PERSON:
        return [names]
    groups = list(group_by(names, lambda name: name.identifiers).values())
    identifiers = [_identifiers(group, uses) for group in groups[:_MAX_BLOCK_SIZE]]
    is_divided = any(identifiers_conflict(*pair) for pair in combinations(identifiers, 2))
    return groups if is_divided else [names]


def candidate_pairs(
    candidates: list[AgentCandidate], same_title: Iterable[list[Name]]
) -> Iterator[Pair]:
    """Yield each pair that has compatible names, an identifier in common, or a title in common."""
    by_name, by_identifier = _Blocks(), _Blocks()
    for position, candidate in enumerate(candidates):
        by_name.add(_blocking_keys(candidate), position)
        by_identifier.add(candidate.identifiers, position)
    position_of = {name: i for i, candidate in enumerate(candidates) for name in candidate.names}
    by_title = (sorted({position_of[name] for name in names}) for names in same_title)

    forms = [candidate.form for candidate in candidates]
    named = (pair for block in by_name.shared() for pair in combinations(block, 2))
    others = chain(by_identifier.shared(), (b for b in by_title if len(b) <= _MAX_BLOCK_SIZE))
    yield from dict.fromkeys(
        chain(
            ((a, b) for a, b in named if _is_compatible(forms[a], forms[b])),
            (pair for block in others for pair in combinations(block, 2)),
        )
    )


def _is_compatible(a: NameForm, b: NameForm) -> bool:
    """Return whether forenames agree. With one year of birth, a middle name may be misspelt."""
    if a.born and b.born:
        return a.born == b.born and (a.given[:1] == b.given[:1] or forenames_agree(a, b))
    return forenames_agree(a, b)


def _blocking_keys(candidate: AgentCandidate) -> set[str]:
    form = candidate.form
    if form.kind != Kind.PERSON:
        # Only a meeting with the same number and year is the same, so a series is many blocks.
        numbers = " ".join(numbers_in(form))
        base = " ".join(parse_body(candidate.names[0].name).base)
        return {f"{base}/{numbers}", f"{' '.join(content_words(form))}/{numbers}"}
    first = "".join(form.given[:1])
    forenames = (first[:1], first, " ".join(form.given), " ".join(form.forenames))
    keys = {f"{form.surname}, {words}" for words in forenames}
    return keys | {f"{form.surname}, {first[:1]} {form.born}"} if form.born else keys


def numbers_in(body: NameForm) -> tuple[str, ...]:
    """Return the numbers in a body's name, such as a meeting's: "3rd" and "3" are the same."""
    words = body.surname.split()
    return tuple(sorted("".join(filter(str.isdigit, w)) for w in words if w[0].isdigit()))


class _Blocks:
    """Positions by key. Most keys have only one, so a list is made when a second arrives."""

    def __init__(self) -> None:
        self._first: dict[Hashable, int] = {}
        self._shared: dict[Hashable, list[int]] = {}

    def add(self, keys: Iterable[Hashable], position: int) -> None:
        for key in keys:
            if (first := self._first.setdefault(key, position)) != position:
                self._shared.setdefault(key, [first]).append(position)

    def shared(self) -> list[tuple[int, ...]]:
        """Return the distinct blocks that have several positions, but not too many, in order."""
        return sorted({tuple(b) for b in self._shared.values() if len(b) <= _MAX_BLOCK_SIZE})

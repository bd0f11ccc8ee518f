"""One agent for the headings that name the same person or body.

Two birth years are always two people. Short of that, headings are joined by their name, by an
authority identifier, and by being alike and heading the same title.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations

from rapidfuzz import fuzz

from graphsearch.analysis import tokenizer
from graphsearch.grouping.model import Agent
from graphsearch.grouping.union_find import Partition, grouped
from graphsearch.loaders.description import Name
from graphsearch.ontology import word_lists
from graphsearch.ontology.terms import Kind

_DOMINANCE = 5
"""A heading without dates goes to the one of its namesakes who has this many times the rest."""
_FEW = 20
"""Larger sets of candidates are not compared pair by pair: they are mere namesakes."""


@dataclass(eq=False, slots=True)
class _Heading:
    name: Name
    uses: int
    surname: str
    forenames: tuple[str, ...]
    in_full: tuple[str, ...]
    born: str
    died: str
    keys: list[str] = field(init=False)
    """The fuller form first."""

    def __post_init__(self) -> None:
        forms = dict.fromkeys(filter(None, (self.in_full, self.forenames))) or {(): None}
        self.keys = [f"{self.name.kind.key} {self.surname}, {' '.join(form)}" for form in forms]


def identify(uses: dict[Name, int], of_one_title: Iterable[list[Name]]) -> dict[Name, Agent]:
    """``uses`` has the most used first. ``of_one_title`` are persons who head the same title."""
    headings = {name: _heading(name, count) for name, count in uses.items()}
    same = Partition({heading: heading.born for heading in headings.values()})
    _join_by_name(list(headings.values()), same)
    _join_by_identifier(list(headings.values()), same)
    for names in of_one_title:
        for one, other in combinations(map(headings.__getitem__, names[:_FEW]), 2):
            if _alike(one, other):
                same.join(one, other)

    agents = {}
    for members in grouped(headings.values(), same.find).values():
        born = next((member.born for member in members if member.born), "")
        keys = dict.fromkeys(f"{m.keys[0]} {year}" for m in members for year in (born, m.born))
        agent = Agent([member.name for member in members], list(keys))
        agents.update(dict.fromkeys(agent.names, agent))
    return agents


@lru_cache(maxsize=1 << 14)
def surname(name: Name | None) -> str:
    if name is None or name.kind != Kind.PERSON:
        return ""
    return "".join(tokenizer.folded_tokens(name.name.partition(",")[0])[-1:])


def are_one(one: Name, other: Name) -> bool:
    """Whether two headings of one record name the same agent."""
    if one == other or not set(one.identifiers).isdisjoint(other.identifiers):
        return True
    a, b = _heading(one, 0), _heading(other, 0)
    is_same_age = a.born == b.born or not (a.born and b.born)
    return is_same_age and a.surname == b.surname and _forenames_agree(a, b)


def _heading(name: Name, uses: int) -> _Heading:
    if name.kind != Kind.PERSON:
        spelled = [
            word_lists.ABBREVIATIONS.get(word, word) for word in tokenizer.folded_tokens(name.name)
        ]
        return _Heading(
            name, uses, " ".join(w for w in spelled if w != "and") or name.name, (), (), "", ""
        )
    family, comma, forenames = name.name.partition(",")
    if not comma and "(" not in family:
        forenames, _, family = family.rpartition(" ")
    given, in_full = (
        tuple(tokenizer.folded_tokens(forenames)),
        tuple(tokenizer.folded_tokens(name.fuller)),
    )
    return _Heading(
        name, uses, tokenizer.normalize(family) or family, given, in_full, *_life(name.dates)
    )


@lru_cache(maxsize=1 << 14)
def _life(dates: str) -> tuple[str, str]:
    """The years of birth and death, each empty if it is not given."""
    before, dash, after = dates.partition("-")
    is_birth = not re.match(r"(?i)d\b|died|fl|active|\d+\w\w cent", before) and (
        dash or "b" in before
    )
    born, died = (re.search(r"\d{3,4}|$", part) for part in (before if is_birth else "", after))
    assert born and died
    return born[0], died[0]


def _join_by_name(headings: list[_Heading], same: Partition[_Heading]) -> None:
    dated = grouped((h for h in headings if h.born), lambda h: (h.surname, h.born))
    for namesakes in dated.values():
        for alike in grouped(namesakes, lambda heading: heading.keys[-1]).values():
            for other in alike[1:]:
                same.join(alike[0], other)
        for one, other in combinations(namesakes[:_FEW], 2):
            if _forenames_agree(one, other):
                same.join(one, other)

    # The less a heading says, the later it chooses among those that say more.
    known: dict[str, list[_Heading]] = {}
    for heading in sorted(headings, key=lambda h: (not h.born, not h.in_full)):
        if not heading.born:
            namesakes = [
                other
                for key in heading.keys
                for other in known.get(key, ())
                if _forenames_agree(heading, other)
            ]
            twin = next((o for o in namesakes if not o.born and o.keys == heading.keys), None)
            if chosen := twin or _dominant(namesakes, same):
                same.join(chosen, heading)
        for key in heading.keys:
            known.setdefault(key, []).append(heading)


def _dominant(headings: list[_Heading], same: Partition[_Heading]) -> _Heading | None:
    uses: Counter[_Heading] = Counter()
    for heading in headings:
        uses[same.find(heading)] += heading.uses
    for heading, count in uses.most_common(1):
        if count >= _DOMINANCE * (uses.total() - count):
            return heading
    return None


def _forenames_agree(one: _Heading, other: _Heading) -> bool:
    """J. R. R., John Ronald and John R. R. agree; John and James do not."""
    pairs = zip(one.in_full or one.forenames, other.in_full or other.forenames, strict=False)
    return one.keys == other.keys or all(
        a == b or (a[0] == b[0] and min(len(a), len(b)) == 1) for a, b in pairs
    )


def _join_by_identifier(headings: list[_Heading], same: Partition[_Heading]) -> None:
    uses: Counter[_Heading] = Counter()
    bearers: dict[str, Counter[_Heading]] = {}
    for heading in headings:
        uses[same.find(heading)] += heading.uses
        for identifier in heading.name.identifiers:
            bearers.setdefault(identifier, Counter())[same.find(heading)] += heading.uses
    for counts in bearers.values():
        (first, _), *others = counts.most_common()
        for other, _ in others:
            # One record with somebody else's identifier must not make two people one.
            usual = all(2 * counts[heading] >= uses[heading] for heading in (first, other))
            is_alike = first.name.kind == Kind.PERSON and _alike(first, other)
            if (usual or is_alike) and first.name.kind == other.name.kind:
                same.join(first, other)


def _alike(one: _Heading, other: _Heading) -> bool:
    """Too little by itself to make two persons one."""
    if one.born and one.died and (one.born, one.died) == (other.born, other.died):
        return True  # a pseudonym, or another romanization
    if one.surname == other.surname and _forenames_agree(one, other):
        return True
    shorter, longer = sorted(({h.surname, *h.forenames} for h in (one, other)), key=len)
    if len(shorter) > 1 and shorter < longer:
        return True  # a married name
    same_initial = (
        one.forenames[:1] and [*one.forenames, " "][0][0] == [*other.forenames, " "][0][0]
    )
    return bool(same_initial) and fuzz.ratio(one.keys[-1][7:], other.keys[-1][7:]) >= 90

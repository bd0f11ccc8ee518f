"""Clusters name headings into agents: the persons and corporate bodies that they name.

Headings are linked if they have the same name or authority identifier, or if they are similar and
are the main entry of the same title. Two different birth years are a cannot-link constraint.
"""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import combinations

from rapidfuzz import fuzz

from graphsearch.analysis.tokenizer import folded_tokens, normalize
from graphsearch.grouping.model import Agent
from graphsearch.grouping.union_find import UnionFind, group_by
from graphsearch.loaders.description import Name
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.word_lists import ABBREVIATIONS

_DOMINANCE = 5
"""An undated heading joins a namesake only if it is used this many times as often as the rest."""
_MAX_BLOCK_SIZE = 20
"""Only this many headings with one surname and birth year, or one title, are compared in pairs."""


@dataclass(eq=False, slots=True)
class _Heading:
    """A name heading, parsed for comparison. A body has its whole name as ``surname``."""

    name: Name
    uses: int
    surname: str
    forenames: tuple[str, ...]
    fuller_form: tuple[str, ...]  # the forenames spelled out ($q)
    born: str
    died: str
    keys: list[str] = field(init=False)  # "person moor, a b"; that of the fuller form is first

    def __post_init__(self) -> None:
        forms = dict.fromkeys(filter(None, (self.fuller_form, self.forenames))) or {(): None}
        self.keys = [f"{self.name.kind.key} {self.surname}, {' '.join(form)}" for form in forms]


def cluster_agents(uses: dict[Name, int], same_title: Iterable[list[Name]]) -> dict[Name, Agent]:
    """Return the agent of each name.

    ``uses`` counts the uses of each name, most used first. Each list in ``same_title`` has persons
    who are the main entry of one title.
    """
    headings = {name: _parse_name(name, count) for name, count in uses.items()}
    sets = UnionFind({heading: heading.born for heading in headings.values()})
    _link_by_name(list(headings.values()), sets)
    _link_by_identifier(list(headings.values()), sets)
    for names in same_title:
        for one, other in combinations(map(headings.__getitem__, names[:_MAX_BLOCK_SIZE]), 2):
            if _is_similar(one, other):
                sets.union(one, other)

    agents = {}
    for members in group_by(headings.values(), sets.find).values():
        born = next((member.born for member in members if member.born), "")
        keys = dict.fromkeys(f"{m.keys[0]} {year}" for m in members for year in (born, m.born))
        agent = Agent([member.name for member in members], list(keys))
        agents.update(dict.fromkeys(agent.names, agent))
    return agents


@lru_cache(maxsize=1 << 14)
def surname(name: Name | None) -> str:
    """Return the last word of a person's surname, folded. It is empty for a corporate body."""
    if name is None or name.kind != Kind.PERSON:
        return ""
    return "".join(folded_tokens(name.name.partition(",")[0])[-1:])


def is_same_agent(one: Name, other: Name) -> bool:
    """Return whether two headings in one record name the same agent."""
    if one == other or not set(one.identifiers).isdisjoint(other.identifiers):
        return True
    a, b = _parse_name(one, 0), _parse_name(other, 0)
    births_agree = a.born == b.born or not (a.born and b.born)
    return births_agree and a.surname == b.surname and _forenames_agree(a, b)


def _parse_name(name: Name, uses: int) -> _Heading:
    if name.kind != Kind.PERSON:
        words = [ABBREVIATIONS.get(word, word) for word in folded_tokens(name.name)]
        whole_name = " ".join(word for word in words if word != "and") or name.name
        return _Heading(name, uses, whole_name, (), (), "", "")
    family, comma, forenames = name.name.partition(",")
    if not comma and "(" not in family:
        forenames, _, family = family.rpartition(" ")
    given, fuller = tuple(folded_tokens(forenames)), tuple(folded_tokens(name.fuller_form))
    return _Heading(
        name, uses, normalize(family) or family, given, fuller, *_life_years(name.dates)
    )


@lru_cache(maxsize=1 << 14)
def _life_years(dates: str) -> tuple[str, str]:
    """Return the years of birth and death, each empty if it is not given."""
    before, dash, after = dates.partition("-")
    is_other_date = re.match(r"(?i)d\b|died|fl|active|\d+\w\w cent", before)
    is_birth = not is_other_date and (dash or "b" in before)
    born, died = (re.search(r"\d{3,4}|$", part) for part in (before if is_birth else "", after))
    assert born and died
    return born[0], died[0]


def _link_by_name(headings: list[_Heading], sets: UnionFind[_Heading]) -> None:
    dated = group_by((h for h in headings if h.born), lambda h: (h.surname, h.born))
    for namesakes in dated.values():
        for identical in group_by(namesakes, lambda heading: heading.keys[-1]).values():
            for other in identical[1:]:
                sets.union(identical[0], other)
        for one, other in combinations(namesakes[:_MAX_BLOCK_SIZE], 2):
            if _forenames_agree(one, other):
                sets.union(one, other)

    # Less complete headings come later, and each may join one of the more complete ones.
    by_key: dict[str, list[_Heading]] = {}
    for heading in sorted(headings, key=lambda h: (not h.born, not h.fuller_form)):
        if not heading.born:
            namesakes = [
                other
                for key in heading.keys
                for other in by_key.get(key, ())
                if _forenames_agree(heading, other)
            ]
            twin = next((o for o in namesakes if not o.born and o.keys == heading.keys), None)
            if chosen := twin or _dominant_agent(namesakes, sets):
                sets.union(chosen, heading)
        for key in heading.keys:
            by_key.setdefault(key, []).append(heading)


def _dominant_agent(headings: list[_Heading], sets: UnionFind[_Heading]) -> _Heading | None:
    """Return the root heading of the agent that has far more uses than the rest, if one has."""
    uses: Counter[_Heading] = Counter()
    for heading in headings:
        uses[sets.find(heading)] += heading.uses
    for heading, count in uses.most_common(1):
        if count >= _DOMINANCE * (uses.total() - count):
            return heading
    return None


def _forenames_agree(one: _Heading, other: _Heading) -> bool:
    """Return whether forenames are compatible, as are J. R. R., John Ronald and John R. R."""
    pairs = zip(
        one.fuller_form or one.forenames, other.fuller_form or other.forenames, strict=False
    )
    return one.keys == other.keys or all(
        a == b or (a[0] == b[0] and min(len(a), len(b)) == 1) for a, b in pairs
    )


def _link_by_identifier(headings: list[_Heading], sets: UnionFind[_Heading]) -> None:
    uses: Counter[_Heading] = Counter()
    uses_by_identifier: dict[str, Counter[_Heading]] = {}
    for heading in headings:
        uses[sets.find(heading)] += heading.uses
        for identifier in heading.name.identifiers:
            uses_by_identifier.setdefault(identifier, Counter())[sets.find(heading)] += heading.uses
    for counts in uses_by_identifier.values():
        (first, _), *others = counts.most_common()
        for other, _ in others:
            # One record with somebody else's identifier must not make two people one.
            is_usual = all(2 * counts[heading] >= uses[heading] for heading in (first, other))
            is_similar = first.name.kind == Kind.PERSON and _is_similar(first, other)
            if (is_usual or is_similar) and first.name.kind == other.name.kind:
                sets.union(first, other)


def _is_similar(one: _Heading, other: _Heading) -> bool:
    """Return whether two headings may be one person. Linking them needs further evidence."""
    if one.born and one.died and (one.born, one.died) == (other.born, other.died):
        return True  # a pseudonym, or another romanization
    if one.surname == other.surname and _forenames_agree(one, other):
        return True
    shorter, longer = sorted(({h.surname, *h.forenames} for h in (one, other)), key=len)
    if len(shorter) > 1 and shorter < longer:
        return True  # a married name
    initial, other_initial = (h.forenames[0][0] if h.forenames else "" for h in (one, other))
    names = (heading.keys[-1][len("person ") :] for heading in (one, other))
    return "" != initial == other_initial and fuzz.ratio(*names) >= 90

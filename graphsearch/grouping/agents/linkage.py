"""Scores the pairs of name headings, and clusters them under cannot-link constraints."""

from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import lru_cache
from itertools import chain, combinations
from math import exp, log1p

from graphsearch.grouping.agents.candidates import Pair, numbers_in
from graphsearch.grouping.agents.comparisons import (
    AgentCandidate,
    Context,
    compare_contexts,
    compare_headings,
    may_be_same,
)
from graphsearch.grouping.agents.name_forms import NameForm, forenames_agree
from graphsearch.grouping.linkage.clustering import Constraints, Link, cluster
from graphsearch.grouping.linkage.model import Levels, Model
from graphsearch.grouping.union_find import UnionFind, group_by
from graphsearch.loaders.description import Name
from graphsearch.ontology.terms import Kind

ContextReader = Callable[[list[Name]], Context]

_MAX_RIVALS = 20
_UNPROVEN_SCORE = -2.0
"""A pair above this merely lacks evidence, and does not count against joining its clusters."""
_STRONG_SCORE = 5.0
"""A heading's best link stands if it has this score. Its rival is then often a mistyped date."""


def compare_pairs(
    candidates: list[AgentCandidate], pairs: Iterable[Pair], read_context: ContextReader
) -> Iterator[tuple[Pair, Levels]]:
    """Yield the levels of each pair that may be one agent."""
    context_of = lru_cache(1 << 10)(lambda candidate: read_context(candidate.names))
    for pair in pairs:
        a, b = candidates[pair[0]], candidates[pair[1]]
        if not cannot_be_same(a.form, b.form) and may_be_same(levels := compare_headings(a, b)):
            levels += compare_contexts(a.form, b.form, context_of(a), context_of(b), levels)
            yield pair, levels


def link_candidates(
    candidates: list[AgentCandidate],
    compared: Iterable[tuple[Pair, Levels]],
    model: Model,
    must_link: Iterable[Pair] = (),
    cannot_link: Iterable[Pair] = (),
) -> list[list[AgentCandidate]]:
    """Return the candidates in clusters, in their order. The given pairs overrule the scores."""
    scores = {pair: model.score(levels) for pair, levels in compared}
    scores = _discount_ambiguous(candidates, scores)
    merged: UnionFind[int] = UnionFind()
    for pair in (must_link := list(must_link)):
        merged.union(*pair)

    # Candidates that must be linked are clustered as one item. Those without a link are left out.
    linked = [pair for pair, score in scores.items() if score > 0]
    members = group_by(sorted(set(chain(*linked, *must_link))), merged.find)
    item_of = {position: item for item, group in enumerate(members.values()) for position in group}
    item_scores: dict[Pair, float] = {}
    for (a, b), score in scores.items():
        if a in item_of and b in item_of:
            pair = _ordered(item_of[a], item_of[b])
            item_scores[pair] = max(score, item_scores.get(pair, score))

    constraints: list[Constraints] = [{} for _ in members]
    for position, kind, value in _constraints(candidates, item_of, linked, cannot_link):
        values = constraints[item_of[position]]
        values[kind] = values.get(kind, frozenset()) | {value}

    def score_of(a: int, b: int) -> float:
        score = item_scores.get(_ordered(a, b), 0)
        return 0 if _UNPROVEN_SCORE < score < 0 else score

    links = (Link(score, *pair) for pair, score in item_scores.items())
    clusters, _ = cluster(range(len(members)), links, score_of, constraints.__getitem__)
    cluster_of = {item: -1 - index for index, items in enumerate(clusters) for item in items}
    groups = group_by(
        range(len(candidates)), lambda i: cluster_of[item_of[i]] if i in item_of else i
    )
    return [[candidates[position] for position in group] for group in groups.values()]


def _ordered(a: int, b: int) -> Pair:
    return (a, b) if a < b else (b, a)


def _facts(form: NameForm) -> dict[str, Hashable]:
    """Return what no evidence can overrule: headings that differ in one of these are two agents."""
    if form.kind != Kind.PERSON:
        return {"kind": form.kind, "numbers": numbers_in(form)}
    facts: dict[str, Hashable] = {"kind": form.kind}
    if form.born:
        facts["birth"] = form.born
    if form.numeration:
        facts["numeration"] = form.numeration
    return facts


def cannot_be_same(a: NameForm, b: NameForm) -> bool:
    """Return whether two headings differ in kind, year of birth, suffix or number."""
    one, other = _facts(a), _facts(b)
    return any(other.get(kind, value) != value for kind, value in one.items())


def _traits(form: NameForm) -> dict[str, Hashable]:
    """Return what tells namesakes apart, unless evidence shows it to be only another wording."""
    traits: dict[str, Hashable] = {}
    if form.given and len(form.given[0]) > 1:
        traits["forename"] = form.surname, form.given[0]
    if form.qualifier and not form.born:
        traits["qualifier"] = form.surname, form.qualifier
    return traits


def _constraints(
    candidates: list[AgentCandidate],
    positions: Iterable[int],
    linked: list[Pair],
    cannot_link: Iterable[Pair],
) -> Iterator[tuple[int, str, Hashable]]:
    """Yield each position with the kind and value of each of its constraints.

    Two forenames are equivalent if headings that have them are linked directly, as Leo and Lev may
    be by an identifier. Mary and Michael, linked only through "M.", are not.
    """
    traits = {position: _traits(candidates[position].form) for position in positions}
    equivalent: UnionFind[Hashable] = UnionFind()
    for a, b in linked:
        for kind in traits[a].keys() & traits[b].keys():
            equivalent.union(traits[a][kind], traits[b][kind])
    for position, values in traits.items():
        yield from ((position, *fact) for fact in _facts(candidates[position].form).items())
        yield from ((position, kind, equivalent.find(value)) for kind, value in values.items())
    for pair in cannot_link:
        yield from (
            (position, f"apart {pair}", position) for position in pair if position in traits
        )


def _discount_ambiguous(
    candidates: list[AgentCandidate], scores: dict[Pair, float]
) -> dict[Pair, float]:
    """Lower the score of each link that has a rival: another namesake whom the heading may name.

    The odds of a link become those against both "nobody" and its best rival. So a heading that
    fits two namesakes equally well joins neither.
    """
    namesakes: dict[int, list[tuple[float, int]]] = {}
    for (a, b), score in scores.items():
        one, other = candidates[a].form, candidates[b].form
        is_body = one.kind != Kind.PERSON
        if score > 0 and (
            is_body or (one.surname == other.surname and forenames_agree(one, other))
        ):
            namesakes.setdefault(a, []).append((score, b))
            namesakes.setdefault(b, []).append((score, a))

    discounted = dict(scores)

    def discount(pair: Pair, rival: float) -> None:
        discounted[pair] = min(discounted[pair], scores[pair] - log1p(exp(rival)))

    for position, choices in namesakes.items():
        ranked = sorted(choices, key=lambda choice: (-choice[0], choice[1]))[:_MAX_RIVALS]
        for (high, better), (low, worse) in combinations(ranked, 2):
            if _are_rivals(candidates, _ordered(better, worse), scores):
                discount(_ordered(position, worse), high)
                if high < _STRONG_SCORE:
                    discount(_ordered(position, better), low)
    return discounted


def _are_rivals(candidates: list[AgentCandidate], pair: Pair, scores: dict[Pair, float]) -> bool:
    """Return whether two headings contradict each other, and no evidence links them."""
    a, b = (candidates[position] for position in pair)
    if scores.get(pair, 0) > 0:
        return False
    if cannot_be_same(a.form, b.form) or not forenames_agree(a.form, b.form):
        return True
    return any(level.endswith("_differs") for level in compare_headings(a, b))

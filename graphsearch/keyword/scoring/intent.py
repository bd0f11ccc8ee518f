"""The rules of the user model: what a query that spells out titles or names is asking for.

The rules sort branches into tiers, and order them within a tier. A higher tier always wins.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from graphsearch.index.arrays import Floats, Ints, Mask, contains, row_positions, run_starts
from graphsearch.index.branches import BranchRole
from graphsearch.keyword.postings.name_index import Mention
from graphsearch.keyword.scoring.interface import Question
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.user_model import Field

_ABSENT = len(BranchRole)

_Borne = tuple[Mention, Mask]
"""A title or name in the query, and the branches that have it as their own or their maker's."""


class _Tier(IntEnum):
    WORDS = 0
    ABOUT = 1
    CONTRIBUTED = 2
    CREATED = 3
    TITLE = 4


@dataclass(frozen=True)
class _Found:
    """The matching branches. Every array of this module runs beside ``branches``."""

    question: Question
    branches: Ints
    works: Ints

    def seats(self, entities: Ints) -> Ints:
        """The closest seat that any of the entities has on each branch."""
        index = self.question.branches
        at, _ = row_positions(index.reach.offsets, entities)
        reached = index.reach.values[at]
        rows = self.branches.searchsorted(reached).clip(max=len(self.branches) - 1)
        matching = self.branches[rows] == reached
        seats = np.full(len(self.branches), _ABSENT, np.uint8)
        np.minimum.at(seats, rows[matching], index.roles[at[matching]])
        return seats

    def best_by_work(self, values: Floats) -> Floats:
        """Indexed by work: the highest value on its branches."""
        best = np.zeros(len(self.question.entities.of_kind(Kind.WORK)), values.dtype)
        np.maximum.at(best, self.works, values)
        return best


def apply_intent(question: Question, branches: Ints, text_scores: Floats) -> Floats:
    """The final scores of the matching branches, which are given in ascending order."""
    model = question.model
    found = _Found(question, branches, question.branches.works[branches])
    doublings = np.log2(question.entities.editions[found.works], dtype=np.float32)
    mentions = _telling_mentions(question)
    borne = [(mention, found.seats(mention.entities) < BranchRole.SUBJECT) for mention in mentions]
    titled, named = (_coverage(found, borne, field) for field in (Field.TITLE, Field.AUTHOR))
    covered = np.minimum(titled + named, 1)
    boost = 1 + model.title_boost * titled * covered + model.name_boost * named
    scores: Floats = text_scores * boost * (1 + model.edition_boost * doublings)

    exact = _exact(found, borne)
    if exact.any():
        exact |= _originals_with_the_words(found, exact)
        covered[exact] = titled[exact] = 1
        # Among works of one title, how many editions bear it says more than the odd repeated word.
        _, places, bearers = np.unique(found.works[exact], return_inverse=True, return_counts=True)
        scores[exact] = text_scores[exact] * (1 + np.log2(bearers[places], dtype=np.float32))
    tiers = np.where(exact, _Tier.TITLE, _Tier.WORDS)
    names = _names(found)
    if len(names) == 1:
        tiers, scores = _one_agent(found, names[0], exact, scores)
    elif names and not exact.any():
        tiers, scores = _several_agents(found, names, scores)
    else:
        scores = _originals_first(found, covered * (titled > 0), scores)
    final: Floats = scores + tiers * np.ceil(scores.max())
    return final


def _telling_mentions(question: Question) -> list[Mention]:
    """A book called "Ann Moor" is not what "ann moor tides" asks for."""
    names = {(m.start, m.stop) for m in question.mentions if m.field == Field.AUTHOR}
    return [
        m
        for m in question.mentions
        if m.field == Field.AUTHOR
        or (m.start, m.stop) not in names
        or m.stop - m.start in (1, len(question.terms))
    ]


def _coverage(found: _Found, borne: list[_Borne], field: Field) -> Floats:
    """The largest part of the query, by weight, that is one whole title or maker of the branch."""
    weights = [term.weight for term in found.question.terms]
    coverage = np.zeros(len(found.branches), np.float32)
    for mention, bearing in borne:
        if mention.field == field:
            share = np.float32(sum(weights[mention.start : mention.stop]) / sum(weights))
            np.maximum(coverage, share * bearing, out=coverage)
    return coverage


def _exact(found: _Found, borne: list[_Borne]) -> Mask:
    """The branches whose title is the query, alone or beside the name of one of their makers."""
    exact, count = np.zeros(len(found.branches), np.bool_), len(found.question.terms)
    makers = {(m.start, m.stop): bearing for m, bearing in borne if m.field == Field.AUTHOR}
    for mention, bearing in borne:
        if mention.field == Field.TITLE:
            rest = [
                span for span in ((0, mention.start), (mention.stop, count)) if span[0] < span[1]
            ]
            if not rest:
                exact |= bearing
            elif len(rest) == 1 and rest[0] in makers:
                exact |= bearing & makers[rest[0]]
    return exact


def _originals_with_the_words(found: _Found, exact: Mask) -> Mask:
    """A film may shorten the title of its novel, which those words then ask for too."""
    originals, _ = found.question.entities.originals.gather(found.works[exact])
    for term in found.question.terms:
        originals = originals[contains(term.entities, originals)]
    return np.isin(found.works, originals)


def _names(found: _Found) -> list[Mention]:
    """The query as a row of agents' names, each as long as can be; empty if it is more."""
    names: list[Mention] = []
    while (start := names[-1].stop if names else 0) < len(found.question.terms):
        following = [
            mention
            for mention in found.question.mentions
            if mention.field == Field.AUTHOR
            and mention.start == start
            and _reads_as_name(found.question, mention)
        ]
        if not following:
            return []
        names.append(max(following, key=lambda mention: mention.stop))
    return names


def _reads_as_name(question: Question, mention: Mention) -> bool:
    """Someone is called Water, and Alaska issues reports; most readers mean neither."""
    entities = question.entities
    if mention.stop - mention.start > 1 and (entities.kinds[mention.entities] == Kind.PERSON).any():
        return True
    at, _ = row_positions(question.branches.reach.offsets, mention.entities)
    made = np.count_nonzero(question.branches.roles[at] < BranchRole.SUBJECT)
    rarest = max(question.terms[mention.start : mention.stop], key=lambda term: term.weight)
    return bool(made >= question.model.name_share * rarest.branch_count)


def _one_agent(found: _Found, name: Mention, exact: Mask, scores: Floats) -> tuple[Ints, Floats]:
    """The agent's works, the most published first, before those about the agent."""
    seats = found.seats(name.entities)
    made = seats < BranchRole.SUBJECT
    tiers = np.select(
        [seats == BranchRole.CREATOR, made, exact | (seats == BranchRole.SUBJECT)],
        [_Tier.CREATED, _Tier.CONTRIBUTED, _Tier.ABOUT],
        _Tier.WORDS,
    )
    # A novel called Emma comes before the books of a Mr Emma, unless he has more of them.
    # A character has made nothing, and the novel of that name is about them.
    namesakes = exact & (seats == _ABSENT) if made.any() else exact
    if np.count_nonzero(namesakes) >= np.count_nonzero(made):
        tiers[namesakes] = _Tier.TITLE
    return tiers, np.where(made, found.question.entities.editions[found.works], scores)


def _several_agents(found: _Found, names: list[Mention], scores: Floats) -> tuple[Ints, Floats]:
    """What most of the agents share; with nothing shared, each one's works in order of date."""
    seats = np.stack([found.seats(name.entities) for name in names])
    made = seats < BranchRole.SUBJECT
    tiers = 2 * made.sum(axis=0) + (seats == BranchRole.SUBJECT).sum(axis=0)
    shared = (seats != _ABSENT).sum(axis=0) > 1
    if shared.any():
        return tiers, _successors_first(found, shared, scores)
    years = found.question.entities.years[found.works] / 10_000
    return tiers, np.where(made.any(axis=0), len(names) - made.argmax(axis=0) - years, scores)


def _successors_first(found: _Found, shared: Mask, scores: Floats) -> Floats:
    works = found.works[shared]
    works = works[run_starts(works)]
    earlier, counts = found.question.entities.predecessors.gather(works)
    among = np.isin(earlier, works)
    later, earlier = np.repeat(works, counts)[among], earlier[among]
    before = found.best_by_work(scores * shared)
    best = before.copy()
    for _ in range(min(len(later), 100)):  # enough for any saga, and the end of a cycle
        np.maximum.at(best, later, best[earlier] * 1.001)
    return scores + (best - before)[found.works] * shared


def _originals_first(found: _Found, covered: Floats, scores: Floats) -> Floats:
    """Put adaptations and studies below their original, where the query names it as fully."""
    if not covered.any():
        return scores
    works = found.works[run_starts(found.works)]
    originals, counts = found.question.entities.originals.gather(works)
    cover, best = found.best_by_work(covered), found.best_by_work(scores)
    held = originals < len(best)
    derived, originals = np.repeat(works, counts)[held], originals[held]
    named = (cover[originals] > 0) & (cover[originals] >= cover[derived])
    derived, originals = derived[named], originals[named]

    factors = np.ones(len(best), np.float32)
    below = np.minimum(best[originals] / best[derived], 1)
    np.minimum.at(factors, derived, below * found.question.model.derivative_factor)
    return scores * factors[found.works]

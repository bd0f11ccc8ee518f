"""Query intent: the rules that rerank a query which contains whole titles or names.

The rules sort the matching branches (paths from a work to a manifestation) into tiers, and order
them within a tier. A higher tier always wins. The weights come from the user model. A role below
``BranchRole.SUBJECT`` is that of an entity of the path itself, or a creator or contributor.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from graphsearch.index import arrays
from graphsearch.index.arrays import Floats, Ints, Mask
from graphsearch.index.branches import BranchRole
from graphsearch.keyword.postings.name_index import Mention
from graphsearch.keyword.scoring.interface import Question
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.user_model import Field

_ABSENT = len(BranchRole)  # stands for no role on the branch

_Tiered = tuple[Ints, Floats]  # each branch's tier, and its score within the tier
_MentionMask = tuple[Mention, Mask]
"""A title or name in the query, and a mask of the branches that have that title or agent."""


class _Tier(IntEnum):
    WORDS = 0  # the branch only contains the words
    ABOUT = 1  # the agent that the query names is its subject
    CONTRIBUTED = 2  # that agent contributed to it, as a translator does
    CREATED = 3  # that agent created its work
    TITLE = 4  # the query is its title


@dataclass(frozen=True)
class _Matches:
    """The matching branches and their works. Arrays in this module follow their order."""

    question: Question
    branches: Ints
    works: Ints

    def roles(self, entities: Ints) -> Ints:
        """Return the closest role that any of the entities has on each branch, or ``_ABSENT``."""
        index = self.question.branches
        positions, _ = arrays.row_positions(index.reach.offsets, entities)
        reached = index.reach.values[positions]
        rows = self.branches.searchsorted(reached).clip(max=len(self.branches) - 1)
        matching = self.branches[rows] == reached
        roles = np.full(len(self.branches), _ABSENT, np.uint8)
        np.minimum.at(roles, rows[matching], index.roles[positions[matching]])
        return roles

    def best_by_work(self, values: Floats) -> Floats:
        """Return the highest value on each work's branches, indexed by work id."""
        best = np.zeros(len(self.question.entities.ids_of_kind(Kind.WORK)), values.dtype)
        np.maximum.at(best, self.works, values)
        return best


def apply_intent(question: Question, branches: Ints, text_scores: Floats) -> Floats:
    """Return the final scores of the matching branches, whose ids must be ascending."""
    model = question.model
    matches = _Matches(question, branches, question.branches.works[branches])
    log_editions = np.log2(question.entities.editions[matches.works], dtype=np.float32)
    mentions = _usable_mentions(question)
    mention_masks = [(m, matches.roles(m.entities) < BranchRole.SUBJECT) for m in mentions]
    title_share = _coverage(matches, mention_masks, Field.TITLE)
    name_share = _coverage(matches, mention_masks, Field.AUTHOR)
    covered = np.minimum(title_share + name_share, 1)
    boost = 1 + model.title_boost * title_share * covered + model.name_boost * name_share
    scores: Floats = text_scores * boost * (1 + model.edition_boost * log_editions)

    exact = _exact_titles(matches, mention_masks)
    if exact.any():
        exact |= _originals_with_the_words(matches, exact)
        covered[exact] = title_share[exact] = 1
        # Among works of one title, the number of editions says more than a repeated word does.
        _, rows, counts = np.unique(matches.works[exact], return_inverse=True, return_counts=True)
        scores[exact] = text_scores[exact] * (1 + np.log2(counts[rows], dtype=np.float32))
    tiers = np.where(exact, _Tier.TITLE, _Tier.WORDS)
    names = _as_names(question)
    if len(names) == 1:
        tiers, scores = _one_agent_tiers(matches, names[0], exact, scores)
    elif names and not exact.any():
        tiers, scores = _multi_agent_tiers(matches, names, scores)
    else:
        scores = _originals_first(matches, covered * (title_share > 0), scores)
    final: Floats = scores + tiers * np.ceil(scores.max())
    return final


def _usable_mentions(question: Question) -> list[Mention]:
    """Drop a title that is also a name in a longer query: "ann moor tides" means the author."""
    names = {(m.start, m.stop) for m in question.mentions if m.field == Field.AUTHOR}
    return [
        m
        for m in question.mentions
        if m.field == Field.AUTHOR
        or (m.start, m.stop) not in names
        or m.stop - m.start in (1, len(question.terms))
    ]


def _coverage(matches: _Matches, mention_masks: list[_MentionMask], field: Field) -> Floats:
    """Return the largest share of the query's weight that is one title or agent of a branch."""
    weights = [term.weight for term in matches.question.terms]
    coverage = np.zeros(len(matches.branches), np.float32)
    for mention, has_mention in mention_masks:
        if mention.field == field:
            share = np.float32(sum(weights[mention.start : mention.stop]) / sum(weights))
            np.maximum(coverage, share * has_mention, out=coverage)
    return coverage


def _exact_titles(matches: _Matches, mention_masks: list[_MentionMask]) -> Mask:
    """Mark the branches whose title is the query, alone or with one of their agents' names."""
    exact, count = np.zeros(len(matches.branches), np.bool_), len(matches.question.terms)
    agents = {(m.start, m.stop): mask for m, mask in mention_masks if m.field == Field.AUTHOR}
    for mention, has_mention in mention_masks:
        if mention.field == Field.TITLE:
            sides = (0, mention.start), (mention.stop, count)
            rest = [(start, stop) for start, stop in sides if start < stop]
            if not rest:
                exact |= has_mention
            elif len(rest) == 1 and rest[0] in agents:
                exact |= has_mention & agents[rest[0]]
    return exact


def _originals_with_the_words(matches: _Matches, exact: Mask) -> Mask:
    """Mark the originals of exact matches that have all terms: a film may shorten a title."""
    originals, _ = matches.question.entities.originals.gather(matches.works[exact])
    for term in matches.question.terms:
        originals = originals[arrays.contains(term.entities, originals)]
    return np.isin(matches.works, originals)


def _as_names(question: Question) -> list[Mention]:
    """Split the whole query into agents' names, longest first; return [] if that fails."""
    names: list[Mention] = []
    while (start := names[-1].stop if names else 0) < len(question.terms):
        spans = (m for m in question.mentions if m.field == Field.AUTHOR and m.start == start)
        following = [mention for mention in spans if _is_likely_name(question, mention)]
        if not following:
            return []
        names.append(max(following, key=lambda mention: mention.stop))
    return names


def _is_likely_name(question: Question, mention: Mention) -> bool:
    """Return whether to read these words as an agent's name.

    A common word such as Water counts only if that agent created enough of what the word matches.
    """
    entities = question.entities
    if mention.stop - mention.start > 1 and (entities.kinds[mention.entities] == Kind.PERSON).any():
        return True
    positions, _ = arrays.row_positions(question.branches.reach.offsets, mention.entities)
    made = np.count_nonzero(question.branches.roles[positions] < BranchRole.SUBJECT)
    rarest = max(question.terms[mention.start : mention.stop], key=lambda term: term.weight)
    return bool(made >= question.model.min_name_share * len(arrays.distinct(rarest.branches)))


def _one_agent_tiers(matches: _Matches, name: Mention, exact: Mask, scores: Floats) -> _Tiered:
    """Return tiers and scores: the agent's works by edition count, then works about the agent."""
    roles = matches.roles(name.entities)
    made = roles < BranchRole.SUBJECT
    tiers = np.select(
        [roles == BranchRole.CREATOR, made, exact | (roles == BranchRole.SUBJECT)],
        [_Tier.CREATED, _Tier.CONTRIBUTED, _Tier.ABOUT],
        _Tier.WORDS,
    )
    # A work whose title is the name comes first, unless the agent has made more of the matches.
    # If the agent made nothing, as with a fictional character, every such title counts.
    namesakes = exact & (roles == _ABSENT) if made.any() else exact
    if np.count_nonzero(namesakes) >= np.count_nonzero(made):
        tiers[namesakes] = _Tier.TITLE
    return tiers, np.where(made, matches.question.entities.editions[matches.works], scores)


def _multi_agent_tiers(matches: _Matches, names: list[Mention], scores: Floats) -> _Tiered:
    """Rank for several agents: works they share first or, if none, each one's works by date."""
    roles = np.stack([matches.roles(name.entities) for name in names])
    made = roles < BranchRole.SUBJECT
    tiers = 2 * made.sum(axis=0) + (roles == BranchRole.SUBJECT).sum(axis=0)
    shared = (roles != _ABSENT).sum(axis=0) > 1
    if shared.any():
        return tiers, _successors_first(matches, shared, scores)
    years = matches.question.entities.years[matches.works] / 10_000
    return tiers, np.where(made.any(axis=0), len(names) - made.argmax(axis=0) - years, scores)


def _successors_first(matches: _Matches, shared: Mask, scores: Floats) -> Floats:
    """Raise each shared work just above the shared works that it is a sequel to."""
    works = matches.works[shared]
    works = works[arrays.run_starts(works)]
    earlier, counts = matches.question.entities.predecessors.gather(works)
    among = np.isin(earlier, works)
    later, earlier = np.repeat(works, counts)[among], earlier[among]
    before = matches.best_by_work(scores * shared)
    best = before.copy()
    for _ in range(min(len(later), 100)):  # the cap ends a cycle of sequels
        np.maximum.at(best, later, best[earlier] * 1.001)
    return scores + (best - before)[matches.works] * shared


def _originals_first(matches: _Matches, covered: Floats, scores: Floats) -> Floats:
    """Put adaptations and studies below their original, if the query names it as fully."""
    if not covered.any():
        return scores
    works = matches.works[arrays.run_starts(matches.works)]
    originals, counts = matches.question.entities.originals.gather(works)
    cover, best = matches.best_by_work(covered), matches.best_by_work(scores)
    is_work = originals < len(best)
    derived, originals = np.repeat(works, counts)[is_work], originals[is_work]
    named = (cover[originals] > 0) & (cover[originals] >= cover[derived])
    derived, originals = derived[named], originals[named]

    factors = np.ones(len(best), np.float32)
    below = np.minimum(best[originals] / best[derived], 1)
    np.minimum.at(factors, derived, below * matches.question.model.derivative_factor)
    return scores * factors[matches.works]

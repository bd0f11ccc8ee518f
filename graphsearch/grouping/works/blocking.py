"""Chooses the pairs of records to compare: those that share a blocking key.

There are several kinds of key, so that no single field must agree, and above all not the main
entry. Within a large block, each record meets only its neighbours in sorted order and the block's
most typical record, which keeps the cost linear.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations

from graphsearch.grouping.blocking_keys import KeyCollector
from graphsearch.grouping.titles import content_words, is_generic
from graphsearch.grouping.works.candidates import Candidates, WorkCandidate
from graphsearch.grouping.works.comparisons.imprints import THICK
from graphsearch.grouping.works.work_types import TEXT
from graphsearch.ontology.terms import Kind

_MAX_FULL_BLOCK = 7  # up to this size, all pairs are compared
_WINDOW = 3
_STEM_LENGTH = 5  # letters, so that a word may be inflected


def blocking_keys(candidate: WorkCandidate) -> Iterator[str]:
    """Yield a record's keys. Each begins with a letter for its kind."""
    creator, description, whole = (
        candidate.scope.creator,
        candidate.description,
        candidate.own_whole,
    )
    creator_key = creator.keys[0] if creator else ""
    titles = dict.fromkeys("".join(key.main) for key in candidate.title_keys)
    is_short = len(whole) < 3 and candidate.scope.work_type == TEXT
    for title in titles:
        if creator or candidate.original_key or not (candidate.has_generic_title or is_short):
            yield f"t {creator_key}/{title}"
        elif candidate.publisher:  # a short or common title alone says nothing
            yield f"t {min(candidate.publisher)}/{title}"
    for agent in candidate.contributors:
        if agent.names[0].kind == Kind.PERSON or not creator:
            yield from (f"t {agent.keys[0]}/{title}" for title in titles)
    if candidate.revises:
        yield from (
            f"t {a.keys[0]}/{''.join(candidate.revises.main)}" for a in candidate.cited_creators
        )
    if not is_generic(whole):
        stated, main = candidate.stated_whole, content_words(candidate.own_key.main)
        beginnings = {" ".join(title[:3]) for title in (whole, stated, main)}
        yield from (f"w {' '.join(title[:7])}" for title in (stated, main) if len(title) > 2)
        if description.year:
            yield from (f"y {description.year}/{beginning}" for beginning in beginnings)
        if candidate.by_person:
            words = {whole[0][:_STEM_LENGTH], content_words(candidate.title.main)[0][:_STEM_LENGTH]}
            yield from (f"s {candidate.creator_tokens[0]}/{word}" for word in words)
    yield from _edition_keys(candidate, creator_key)
    if music := candidate.music:
        yield from (
            f"m {creator_key}/{number}" for number in (music.opus, *music.catalogue) if number
        )
    yield from (f"n {number}" for number in candidate.numbers | candidate.linked_numbers)
    yield from (f"n {identifier}" for identifier in description.work_identifiers)


def _edition_keys(candidate: WorkCandidate, creator_key: str) -> Iterator[str]:
    """Yield keys of year and extent, for titles that begin differently or have a typo."""
    whole = candidate.own_whole
    name = candidate.creator_tokens[0] if candidate.by_person else creator_key
    if candidate.volumes and name:
        yield f"v {candidate.description.year} {candidate.volumes}/{name}"
    if candidate.printing:
        longest = sorted(whole, key=lambda word: (-len(word), word))[:2]
        # So many pamphlets share a year and a length that one word would connect them all.
        is_thick = int(candidate.printing.partition(" ")[2]) >= THICK
        words = (*whole[:2], *longest) if is_thick else ()
        terms = (name, " ".join(whole[:2]), " ".join(whole[-2:]), *words)
        yield from (f"p {candidate.printing}/{term}" for term in terms if term)


def candidate_pairs(candidates: Candidates, collector: KeyCollector) -> set[tuple[int, int]]:
    """Return the pairs to compare, as positions in ``candidates``, the lower first."""
    first_with: dict[int, int] = {}
    blocks: dict[int, list[int]] = {}
    for position, candidate in enumerate(candidates):
        for key in {collector.add_key(candidate, key) for key in blocking_keys(candidate)}:
            if (first := first_with.setdefault(key, position)) != position:
                blocks.setdefault(key, [first]).append(position)
    pairs: set[tuple[int, int]] = set()
    for block in {tuple(block) for block in blocks.values()}:
        if len(block) <= _MAX_FULL_BLOCK:
            pairs.update(combinations(block, 2))
        else:
            pairs.update(
                (min(pair), max(pair)) for pair in _sorted_neighbourhood(block, candidates)
            )
    return pairs


def _sorted_neighbourhood(
    block: tuple[int, ...], candidates: Candidates
) -> Iterator[tuple[int, int]]:
    work_keys = {position: _work_sort_key(candidates[position]) for position in block}

    def sort_key(position: int) -> tuple[object, ...]:
        candidate = candidates[position]
        return work_keys[position], candidate.description.year or 0, candidate.printing

    ordered = sorted(block, key=sort_key)
    usual = Counter(work_keys.values()).most_common(1)[0][0]
    typical = next(position for position in ordered if work_keys[position] == usual)
    for index, position in enumerate(ordered):
        yield from ((position, other) for other in ordered[index + 1 : index + 1 + _WINDOW])
        if position != typical:
            yield position, typical


def _work_sort_key(c: WorkCandidate) -> tuple[object, ...]:
    """Sort by what tells works apart, so that the records of one work are neighbours."""
    music = (c.music.opus, c.music.key, c.music.serial) if c.music else ()
    makers = min((agent.keys[0] for agent in c.directors), default="")
    return (
        c.derivation,
        c.title,
        c.numbering,
        c.level,
        c.qualifier,
        music,
        makers,
        c.distinctive_subtitle,
    )

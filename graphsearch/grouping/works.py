"""Groups descriptions into works, step by step. ``docs/library/grouping.md`` has the rules."""

from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

from graphsearch.grouping import corrections, expressions, merging
from graphsearch.grouping.agents import surname
from graphsearch.grouping.blocking_keys import BlockingKeys, Notes
from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.clusters import Cluster, Clusters
from graphsearch.grouping.corrections import Correction
from graphsearch.grouping.directory import Directory
from graphsearch.grouping.model import Agent, Member, Work
from graphsearch.grouping.pairing import file_under_originals
from graphsearch.grouping.relationships import Relater, merge_collections
from graphsearch.grouping.spelling import Spellings
from graphsearch.grouping.splitting import split
from graphsearch.grouping.titles import TitleKey, Words, analyse, title_words, unqualified
from graphsearch.grouping.union_find import commonest_first, grouped
from graphsearch.grouping.work_types import TEXT
from graphsearch.loaders.description import Name, Title
from graphsearch.ontology.terms import Kind


class Grouping(NamedTuple):
    works: list[Work]
    contacts: BlockingKeys
    warnings: list[str]
    """About the corrections."""


def group(
    claims: list[WorkCandidate],
    agents: dict[Name, Agent],
    is_rare: Callable[[str], bool],
    corrected: list[Correction],
) -> Grouping:
    """Of all the records, or of some that have no contact with the rest."""
    notes = Notes()
    for claim in claims:
        notes.as_claimed(claim)
    spellings = _respell(claims, is_rare)
    for scope in grouped(claims, lambda claim: claim.scope).values():
        file_under_originals(scope)
    for claim in claims:
        notes.as_filed(claim, agents)
    clusters = Clusters(_split(claims, agents))

    merging.by_work_identifiers(claims, clusters)
    merging.by_numbers(claims, clusters)
    merging.by_added_author(claims, clusters, agents)
    directory = Directory(claims, clusters, agents, spellings, notes)
    merge_collections(clusters, directory)
    warnings = corrections.apply(corrected, claims, clusters)

    held = {cluster: _work(cluster) for cluster in clusters}
    directory.forget_answers()
    relater = Relater(held, clusters, directory)
    relater.relate(claims)
    works = [*held.values(), *relater.cited.values()]
    for work in works:
        work.expressions = expressions.divide(work.members, agents)
    # A few remembered objects would keep most of grouping's memory from being given back.
    for remembering in (analyse, title_words, surname, expressions.shared_key):
        remembering.cache_clear()
    return Grouping(works, notes.contacts(), warnings)


def _respell(claims: list[WorkCandidate], is_rare: Callable[[str], bool]) -> Spellings:
    titles = ((c.scope, key) for c in claims for key in (c.own, c.original) if key)
    spellings = Spellings(titles, is_rare)
    for claim in claims:
        own = spellings.respell(claim.scope, claim.own)
        if own.main != claim.own.main:
            claim.reason = "same creator, and a title spelled nearly alike"
        claim.own = own
        claim.original = claim.original and spellings.respell(claim.scope, claim.original)
    return spellings


def _split(claims: list[WorkCandidate], agents: dict[Name, Agent]) -> Iterator[list[WorkCandidate]]:
    authors: dict[Words, set[Agent]] = {}
    for claim in claims:
        if claim.scope.creator and claim.scope.genus == TEXT:
            authors.setdefault(claim.title.main, set()).add(claim.scope.creator)
    for (_, title), namesakes in grouped(claims, lambda c: (c.scope, c.title)).items():
        if len(namesakes) == 1:
            yield namesakes
        else:
            yield from split(namesakes, agents, authors.get(title.main, set()))


def _work(cluster: Cluster) -> Work:
    claims = sorted(cluster.claims, key=lambda claim: claim.description.key)
    creators = commonest_first([claim.scope.creator for claim in claims if claim.scope.creator])
    return Work(
        title=_title(claims),
        creator=creators[0] if creators else None,
        keys=commonest_first([_key(claim) for claim in claims]),
        origin=claims[0].serial,
        kind=Kind.WORK,
        members=[Member(c.description, _reason(c, len(claims)), as_part=False) for c in claims],
        identifiers=[known for claim in claims for known in claim.description.work_identifiers],
    )


def _key(claim: WorkCandidate) -> str:
    creator, genus = claim.scope
    key = f"{creator.keys[0] if creator else ''}/{genus}/{claim.title}"
    key += " ".join(claim.subtitle) * claim.needs_subtitle + claim.place
    if creator is None and not claim.original:
        key += "/".join(claim.description.key)  # there may be any number of this title
    return key + f"/{claim.guise} {claim.adapter}" * claim.is_derived + claim.qualifier


def _reason(claim: WorkCandidate, size: int) -> str:
    if claim.reason or size == 1:
        return claim.reason or "no other record is of this work"
    if claim.place:
        return "same title, and same number in its series"
    if claim.scope.creator is None:
        return "same title, and a contributor, date or publisher in common"
    return "same creator, title and subtitle" if claim.needs_subtitle else "same creator and title"


def _title(claims: list[WorkCandidate]) -> Title:
    """The commonest spelling of the title that has the most support as the original."""
    if len(claims) == 1 and not claims[0].original:
        return _own_title(claims[0])
    support: Counter[TitleKey] = Counter()
    for claim in claims:
        if claim.original:
            support[claim.original] += 2
        support[claim.own] += not claim.description.is_translation
    best = support.most_common(1)[0][0]
    # A title page keeps the article that a uniform title drops.
    printed = [claim for claim in claims if claim.own == best]
    stated = [claim.stated.title for claim in claims if claim.stated and claim.original == best]
    qualified = [title for title in stated if unqualified(title)[0] != title]
    if qualified and claims[0].scope.creator is None:  # the brackets are all that tells it apart
        return Counter(qualified).most_common(1)[0][0]
    if printed:
        usual = max(
            grouped(printed, lambda c: c.description.title.proper.lower()).values(), key=len
        )
        title = max(grouped(usual, lambda c: c.description.title.proper).values(), key=len)[0]
        return _own_title(title)
    if not stated:
        return _own_title(claims[0])
    found = Counter(stated).most_common(1)[0][0]
    if best.number and not found.number:
        volume = next(claim.description.title for claim in claims if claim.original == best)
        return Title(found.main, volume.number or best.number, volume.part, "", found.nonfiling)
    return found


def _own_title(claim: WorkCandidate) -> Title:
    title = claim.description.title
    is_part = claim.own[1:] != ("", ()) and not (title.number or title.part)
    if title.subtitle and (claim.needs_subtitle or is_part):
        return Title(f"{title.proper} : {title.subtitle}", nonfiling=title.nonfiling)
    if title.part and not claim.own.part:  # a part that goes by its own name
        return Title(title.part)
    return title

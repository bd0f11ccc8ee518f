"""Merging works of different titles or creators, on evidence that links their records.

Identifiers and numbers get copied to the wrong record. So a link is believed if the titles are
alike, or if it is more than one record's word against the rest of its work.
"""

from collections import Counter
from collections.abc import Iterator

from rapidfuzz import fuzz

from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.clusters import Cluster, Clusters
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import Words, is_common, nearly_same, numbers_in
from graphsearch.grouping.union_find import grouped
from graphsearch.loaders.description import Name


def by_work_identifiers(claims: list[WorkCandidate], clusters: Clusters) -> None:
    bearers = grouped(
        ((known, claim) for claim in claims for known in claim.description.work_identifiers),
        lambda pair: pair[0],
    )
    for identifier, pairs in bearers.items():
        sides = grouped((claim for _, claim in pairs), clusters.of)
        first, *others = sorted(sides.values(), key=len, reverse=True)
        if not others:
            continue
        is_sure = {side[0]: _speak_for(side, cluster) for cluster, side in sides.items()}
        for side in others:
            one, other = first[0], side[0]
            is_translation = one.language != other.language and one.scope == other.scope
            believed = (is_sure[one] and is_sure[other]) or is_translation or _alike(one, other)
            if believed and _compatible(one, other):
                clusters.merge(one, other, f"work identifier {identifier}")


def _speak_for(bearers: list[WorkCandidate], cluster: Cluster) -> bool:
    """Whether those who bear an identifier are not outweighed by the rest of their work."""
    identified = sum(bool(claim.description.work_identifiers) for claim in cluster.claims)
    return 2 * len(bearers) > identified and (len(bearers) > 1 or len(cluster) == 1)


def by_numbers(claims: list[WorkCandidate], clusters: Clusters) -> None:
    """Shared ISBNs and control numbers, and links to another format or edition (775, 776)."""
    holders: dict[str, list[WorkCandidate]] = {}
    for claim in claims:
        for number in claim.description.numbers:
            holders.setdefault(number, []).append(claim)
    for number, group in holders.items():
        sides = list(grouped(group, clusters.of).values()) if group[1:] else []
        # A number on many works is a set's, or a dummy.
        if len(sides) == 2 and not number.startswith(("ISSN", "()")):
            (one, *_), (other, *_) = sides
            is_retitled = _is_retitling(one, other, clusters) or _is_retitling(other, one, clusters)
            if _compatible(one, other) and (_alike(one, other) or is_retitled):
                clusters.merge(one, other, f"{number} shared with {_record(one, other, clusters)}")
    for one, other in _linked(claims, holders, clusters):
        is_whole = min(len(clusters.of(one)), len(clusters.of(other))) == 1
        related = one.scope == other.scope and one.title.main != other.title.main
        if _compatible(one, other) and (_alike(one, other) or (is_whole and related)):
            clusters.merge(
                one, other, f"linked as another format of {_record(one, other, clusters)}"
            )


def _linked(
    claims: list[WorkCandidate], holders: dict[str, list[WorkCandidate]], clusters: Clusters
) -> Iterator[tuple[WorkCandidate, WorkCandidate]]:
    links = {
        (claim, target): None
        for claim in claims
        for citation in claim.citations
        if citation.relation == "same_work"
        for number in citation.numbers
        if len(holders.get(number, ())) <= 3
        for target in holders.get(number, ())
        if clusters.of(target) is not clusters.of(claim)
    }
    # A record that is linked with several others is a set, and they are its volumes.
    partners = Counter(claim for pair in {frozenset(link) for link in links} for claim in pair)
    return (
        link for link in links if partners[link[0]] == partners[link[1]] == 1 or _same_title(*link)
    )


def by_added_author(
    claims: list[WorkCandidate], clusters: Clusters, agents: dict[Name, Agent]
) -> None:
    """One library enters a book under its title or its other author, another under this one."""
    known = {
        (claim.scope, claim.title): claim
        for claim in reversed(claims)
        if claim.by_person and not claim.is_derived and not is_common(claim.title.main)
    }
    for claim in claims:
        description = claim.description
        if claim.guise or any(c.relation in ("adaptation_of", "about") for c in claim.citations):
            continue
        for place, credit in enumerate(description.credits):
            scope = claim.scope._replace(creator=agents[credit.agent])
            other = known.get((scope, claim.title))
            if other is None or scope == claim.scope or not _alike(claim, other):
                continue
            if claim.scope.creator is None:
                believed = credit.role == "aut" or (place == 0 and not credit.role)
            else:  # each must name the other
                believed = any(
                    agents[c.agent] is claim.scope.creator and c.role in ("aut", "")
                    for c in other.description.credits
                ) and credit.role in ("aut", "")
            if believed and _compatible(claim, other):
                clusters.merge(
                    other, claim, f"same title, and {credit.agent.name} among its authors"
                )


def _record(one: WorkCandidate, other: WorkCandidate, clusters: Clusters) -> str:
    larger = max((one, other), key=lambda claim: len(clusters.of(claim)))
    return f"record {larger.description.key.number}"


def _compatible(one: WorkCandidate, other: WorkCandidate) -> bool:
    """No link makes a film its novel, or one volume another."""
    return (
        one.scope.genus == other.scope.genus
        and (one.is_derived, one.adapter) == (other.is_derived, other.adapter)
        and one.title.number == other.title.number
        and not _are_told_apart(one, other)
        and not (
            one.qualifier
            and other.qualifier
            and one.qualifier != other.qualifier
            and one.scope.genus == "film"
        )
    )


def _are_told_apart(one: WorkCandidate, other: WorkCandidate) -> bool:
    """Whether they are volumes of a set, whose identifier each of them may bear."""
    if one.own.main != other.own.main or one.language != other.language:
        return False
    if one.place and other.place and one.place != other.place:
        return True
    has_parts = (one.own.part or other.own.part) and not one.by_person
    return bool(has_parts) and not nearly_same(_full(one), _full(other))


def _full(claim: WorkCandidate) -> Words:
    return claim.own.main + claim.own.part + claim.subtitle


def _same_title(one: WorkCandidate, other: WorkCandidate) -> bool:
    return _full(one) == _full(other)


def _alike(one: WorkCandidate, other: WorkCandidate) -> bool:
    if one.title == other.title and not (one.subtitle and other.subtitle):
        return not (one.needs_subtitle or other.needs_subtitle)
    shorter, longer = sorted((_full(one), _full(other)), key=len)
    if one.own.part != other.own.part and one.own.main == other.own.main:
        return False
    if longer[: len(shorter)] == shorter and not is_common(shorter):
        return ";" not in longer and len(shorter) > 1
    return numbers_in(shorter) == numbers_in(longer) and fuzz.ratio(shorter, longer) >= 80


def _is_retitling(claim: WorkCandidate, other: WorkCandidate, clusters: Clusters) -> bool:
    """Whether a lone record has the other's title as its variant. A boxed set has several."""
    is_lone = len(clusters.of(claim)) == 1 and not claim.parts
    return is_lone and claim.variants == [other.own.main]

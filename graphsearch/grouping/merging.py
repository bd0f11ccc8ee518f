"""Merges clusters of candidates (records) that differ in title or creator, on other evidence.

Identifiers and numbers are sometimes copied to the wrong record. A link is therefore accepted only
if the titles are similar, or if more than one record of the work supports it.
"""

from collections import Counter
from collections.abc import Callable, Iterator

from rapidfuzz import fuzz

from graphsearch.grouping.candidates import Candidates, Cluster, Clusters, WorkCandidate
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import Tokens, is_generic, nearly_same, numbers_in, title_tokens
from graphsearch.grouping.union_find import group_by
from graphsearch.grouping.work_types import FILM
from graphsearch.loaders.description import Name


def by_work_identifiers(candidates: Candidates, clusters: Clusters) -> None:
    """Merge clusters that share a work identifier ($0 or $1 of a uniform title, or 758)."""
    for identifier, block in _block(candidates, lambda c: c.description.work_identifiers).items():
        per_cluster = group_by(block, clusters.find)
        first, *others = sorted(per_cluster.values(), key=len, reverse=True)
        if not others:
            continue
        is_supported = {group[0]: _is_supported(group, c) for c, group in per_cluster.items()}
        for group in others:
            one, other = first[0], group[0]
            is_translation = one.language != other.language and one.scope == other.scope
            both_supported = is_supported[one] and is_supported[other]
            accepted = both_supported or is_translation or _is_similar(one, other)
            if accepted and _can_link(one, other):
                clusters.merge(one, other, f"work identifier {identifier}")


def _block(items: Candidates, keys: Callable[[WorkCandidate], Tokens]) -> dict[str, Candidates]:
    blocks: dict[str, Candidates] = {}
    for candidate in items:
        for key in keys(candidate):
            blocks.setdefault(key, []).append(candidate)
    return blocks


def _is_supported(with_identifier: Candidates, cluster: Cluster) -> bool:
    """Return whether the records with an identifier outweigh the rest of their cluster."""
    identified = sum(bool(c.description.work_identifiers) for c in cluster.members)
    return 2 * len(with_identifier) > identified and (len(with_identifier) > 1 or len(cluster) == 1)


def by_numbers(candidates: Candidates, clusters: Clusters) -> None:
    """Merge on shared ISBNs and control numbers, and on links to other editions (775, 776)."""
    blocks = _block(candidates, lambda c: c.description.record_numbers)
    for number, group in blocks.items():
        per_cluster = list(group_by(group, clusters.find).values()) if group[1:] else []
        # A number on many works is a set's, or a dummy. One that begins "()" names no agency.
        if len(per_cluster) == 2 and not number.startswith(("ISSN", "()")):
            (one, *_), (other, *_) = per_cluster
            is_retitled = _is_retitling(one, other, clusters) or _is_retitling(other, one, clusters)
            if _can_link(one, other) and (_is_similar(one, other) or is_retitled):
                reason = f"{number} shared with {_name_record(one, other, clusters)}"
                clusters.merge(one, other, reason)
    for one, other in _linked_pairs(candidates, blocks, clusters):
        is_singleton = min(len(clusters.find(one)), len(clusters.find(other))) == 1
        related = one.scope == other.scope and one.title.main != other.title.main
        if _can_link(one, other) and (_is_similar(one, other) or (is_singleton and related)):
            reason = f"linked as another format of {_name_record(one, other, clusters)}"
            clusters.merge(one, other, reason)


def _linked_pairs(
    candidates: Candidates, blocks: dict[str, Candidates], clusters: Clusters
) -> Iterator[tuple[WorkCandidate, WorkCandidate]]:
    links = {
        (candidate, target): None
        for candidate in candidates
        for citation in candidate.description.citations
        if citation.relation == "same_work"
        for number in citation.record_numbers
        if len(blocks.get(number, ())) <= 3
        for target in blocks.get(number, ())
        if clusters.find(target) is not clusters.find(candidate)
    }
    # A record that is linked with several others is a set, and they are its volumes.
    partners = Counter(c for pair in {frozenset(link) for link in links} for c in pair)
    for one, other in links:
        if partners[one] == partners[other] == 1 or _full_title(one) == _full_title(other):
            yield one, other


def by_added_author(candidates: Candidates, clusters: Clusters, agents: dict[Name, Agent]) -> None:
    """Merge records of one title where the main entry of one is an added author of the other."""
    by_title = {
        (candidate.scope, candidate.title): candidate
        for candidate in reversed(candidates)
        if candidate.by_person and not candidate.is_derived and not is_generic(candidate.title.main)
    }
    for candidate in candidates:
        description = candidate.description
        is_dependent = any(c.relation in ("adaptation_of", "about") for c in description.citations)
        if candidate.derivative_form or is_dependent:
            continue
        for position, credit in enumerate(description.credits):
            scope = candidate.scope._replace(creator=agents[credit.agent])
            other = by_title.get((scope, candidate.title))
            if other is None or scope == candidate.scope or not _is_similar(candidate, other):
                continue
            if candidate.scope.creator is None:
                accepted = credit.role == "aut" or (position == 0 and not credit.role)
            else:  # each must name the other
                accepted = any(
                    agents[c.agent] is candidate.scope.creator and c.role in ("aut", "")
                    for c in other.description.credits
                ) and credit.role in ("aut", "")
            if accepted and _can_link(candidate, other):
                reason = f"same title, and {credit.agent.name} among its authors"
                clusters.merge(other, candidate, reason)


def _name_record(one: WorkCandidate, other: WorkCandidate, clusters: Clusters) -> str:
    """Name the record in the larger of the two clusters, for the reason that users see."""
    larger = max((one, other), key=lambda c: len(clusters.find(c)))
    return f"record {larger.description.key.number}"


def _can_link(one: WorkCandidate, other: WorkCandidate) -> bool:
    """Apply the cannot-link constraints: no link makes a film its novel, or one volume another."""
    qualifiers_differ = one.qualifier and other.qualifier and one.qualifier != other.qualifier
    return (
        one.scope.work_type == other.scope.work_type
        and (one.is_derived, one.adapter) == (other.is_derived, other.adapter)
        and one.title.number == other.title.number
        and not _are_other_volumes(one, other)
        and not (qualifiers_differ and one.scope.work_type == FILM)
    )


def _are_other_volumes(one: WorkCandidate, other: WorkCandidate) -> bool:
    """Return whether these are volumes of a set, each of which may have the set's identifier."""
    if one.own_key.main != other.own_key.main or one.language != other.language:
        return False
    if one.numbering and other.numbering and one.numbering != other.numbering:
        return True
    has_parts = (one.own_key.part or other.own_key.part) and not one.by_person
    return bool(has_parts) and not nearly_same(_full_title(one), _full_title(other))


def _full_title(candidate: WorkCandidate) -> Tokens:
    return candidate.own_key.main + candidate.own_key.part + candidate.subtitle


def _is_similar(one: WorkCandidate, other: WorkCandidate) -> bool:
    if one.title == other.title and not (one.subtitle and other.subtitle):
        return not (one.needs_subtitle or other.needs_subtitle)
    shorter, longer = sorted((_full_title(one), _full_title(other)), key=len)
    if one.own_key.part != other.own_key.part and one.own_key.main == other.own_key.main:
        return False
    if longer[: len(shorter)] == shorter and not is_generic(shorter):
        return ";" not in longer and len(shorter) > 1  # ";" joins the titles of several works
    return numbers_in(shorter) == numbers_in(longer) and fuzz.ratio(shorter, longer) >= 80


def _is_retitling(candidate: WorkCandidate, other: WorkCandidate, clusters: Clusters) -> bool:
    """Return whether a lone record's only variant title is the other's. A boxed set has several."""
    is_lone = len(clusters.find(candidate)) == 1 and not candidate.parts
    variants = list(map(title_tokens, candidate.description.variant_titles))
    return is_lone and variants == [other.own_key.main]

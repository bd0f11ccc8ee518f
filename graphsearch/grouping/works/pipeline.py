"""Groups records into works and expressions. ``docs/library/grouping.md`` explains the steps."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from graphsearch.grouping import corrections
from graphsearch.grouping.agents import surname
from graphsearch.grouping.blocking_keys import BlockingKeys, KeyCollector
from graphsearch.grouping.expressions import add_expressions
from graphsearch.grouping.linkage import clustering
from graphsearch.grouping.linkage.clustering import Link
from graphsearch.grouping.linkage.model import Model, load_model
from graphsearch.grouping.manifestations.clusters import find_manifestations
from graphsearch.grouping.model import Agent, Member, Work, work_key
from graphsearch.grouping.relationships.citations import CitationResolver
from graphsearch.grouping.relationships.linker import WorkLinker, merge_collections
from graphsearch.grouping.titles import parse_title, title_tokens
from graphsearch.grouping.union_find import by_frequency, group_by
from graphsearch.grouping.works import namesakes, normalization
from graphsearch.grouping.works.blocking import candidate_pairs
from graphsearch.grouping.works.candidates import Candidates, Cluster, Clusters, WorkCandidate
from graphsearch.grouping.works.close_calls import MARGIN, close_calls
from graphsearch.grouping.works.comparisons import compare
from graphsearch.grouping.works.constraints import constraints_of
from graphsearch.grouping.works.pairing import assign_original_titles
from graphsearch.grouping.works.preferred_title import choose_title
from graphsearch.grouping.works.spelling import TitleSpellings
from graphsearch.loaders.description import Name, Title
from graphsearch.ontology.terms import Kind


class Grouping(NamedTuple):
    """The works, the blocking keys used to find them, and warnings about the corrections."""

    works: list[Work]
    blocking_keys: BlockingKeys
    warnings: list[str]


def group_works(
    candidates: Candidates,
    agents: dict[Name, Agent],
    is_rare: Callable[[str], bool],
    manual_corrections: list[corrections.Correction],
) -> Grouping:
    """Group all records into works, or a set of records that no blocking key connects to the rest.

    ``is_rare`` says whether a word occurs in only one title of the whole catalogue.
    """
    collector = KeyCollector()
    spellings = normalize(candidates, agents, is_rare, collector)
    model = load_model("work")
    clusters, close_links = link(candidates, candidate_pairs(candidates, collector), model)
    resolver = CitationResolver(candidates, clusters, agents, spellings, collector)
    merge_collections(clusters, resolver)
    warnings = corrections.apply(manual_corrections, candidates, clusters)

    # Make a work of each cluster, with its relationships and expressions.
    work_of = {cluster: _build_work(cluster) for cluster in clusters}
    for cluster, call in close_calls(close_links, candidates, clusters, model):
        work_of[cluster].close_calls += (call,)
    for corrected, title in corrections.titles(manual_corrections, candidates, clusters).items():
        work_of[corrected].title = Title(title)
    resolver.clear_cache()
    linker = WorkLinker(work_of, clusters, resolver)
    linker.link_all(candidates)
    works = [*work_of.values(), *linker.cited.values()]
    add_expressions(works, find_manifestations(candidates, clusters, manual_corrections), agents)
    # A few cached objects would keep most of grouping's memory from being returned to the system.
    for cached in (parse_title, title_tokens, surname):
        cached.cache_clear()
    return Grouping(works, collector.build(), warnings)


def normalize(
    candidates: Candidates,
    agents: dict[Name, Agent],
    is_rare: Callable[[str], bool],
    collector: KeyCollector,
) -> TitleSpellings:
    """Give each candidate the fields that are compared, with what the other records say of it."""
    for candidate in candidates:
        collector.add_initial_keys(candidate)
    spellings = _respell(candidates, is_rare)
    for in_scope in group_by(candidates, lambda c: c.scope).values():
        assign_original_titles(in_scope)
    for candidate in candidates:
        collector.add_final_keys(candidate)
        normalization.prepare(candidate, agents)
    for group in group_by(candidates, lambda c: (c.scope, c.title)).values():
        if len(group) > 1:
            namesakes.annotate(group)
    return spellings


def link(
    candidates: Candidates, pairs: Iterable[tuple[int, int]], model: Model
) -> tuple[Clusters, list[Link]]:
    """Score the pairs, and cluster the candidates. Each gets the evidence for its best link.

    Also return the joins and the failed links whose scores were close to the threshold.
    """

    def score(a: WorkCandidate, b: WorkCandidate) -> float:
        return model.score(compare(a, b))

    scored = (Link(score(candidates[i], candidates[j]), i, j) for i, j in pairs)
    links = [link for link in scored if link.score > -MARGIN]
    groups, joins = clustering.cluster(candidates, links, score, constraints_of)
    close = [j for j in joins if j.score < MARGIN] + [link for link in links if link.score <= 0]
    for _, i, j in joins:
        for one, other in ((candidates[i], candidates[j]), (candidates[j], candidates[i])):
            one.reason = one.reason or model.explain(compare(one, other))
    clusters = Clusters([candidates[position] for position in group] for group in groups)
    for group in group_by(candidates, lambda c: (c.scope, c.title, c.derivation)).values():
        subtitled = {clusters.find(c) for c in group if c.distinctive_subtitle}
        for candidate in group if len(subtitled) > 1 else ():
            candidate.needs_subtitle = bool(candidate.distinctive_subtitle)
    return clusters, close


def _respell(candidates: Candidates, is_rare: Callable[[str], bool]) -> TitleSpellings:
    """Replace each candidate's title keys with their preferred spellings."""
    titles = ((c.scope, key) for c in candidates for key in (c.own_key, c.original_key) if key)
    spellings = TitleSpellings(titles, is_rare)
    for candidate in candidates:
        key = spellings.respell(candidate.scope, candidate.own_key)
        if key.main != candidate.own_key.main:
            candidate.reason = "same creator, and a title spelled nearly alike"
        candidate.own_key = key
        if candidate.original_key:
            candidate.original_key = spellings.respell(candidate.scope, candidate.original_key)
    return spellings


def _build_work(cluster: Cluster) -> Work:
    candidates = sorted(cluster.members, key=lambda c: c.description.key)
    creators = by_frequency([c.scope.creator for c in candidates if c.scope.creator])
    size = len(candidates)
    return Work(
        title=choose_title(candidates),
        creator=creators[0] if creators else None,
        keys=by_frequency([_work_key(c) for c in candidates]),
        source_serial=candidates[0].serial,
        kind=Kind.WORK,
        members=[Member(c.description, _match_reason(c, size), as_part=False) for c in candidates],
        identifiers=[iri for c in candidates for iri in c.description.work_identifiers],
    )


def _work_key(candidate: WorkCandidate) -> str:
    """Return a key by which the next load recognizes this record's work."""
    creator, work_type = candidate.scope
    key = work_key(creator, work_type, candidate.title)
    key += " ".join(candidate.subtitle) * candidate.needs_subtitle + candidate.numbering
    if creator is None and not candidate.original_key:
        key += "/".join(candidate.description.key)  # there may be any number of this title
    key += f"/{candidate.derivative_form} {candidate.adapter}" * candidate.is_derived
    return key + candidate.qualifier


def _match_reason(candidate: WorkCandidate, size: int) -> str:
    is_corrected = corrections.FILE_NAME in candidate.reason
    return candidate.reason if size > 1 or is_corrected else "no other record is of this work"

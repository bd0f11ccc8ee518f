"""Making a generation from its kept records: descriptions, groups, triples, store and index."""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice

import numpy as np

from graphsearch import resources
from graphsearch.grouping.corrections import Correction
from graphsearch.grouping.iris import IriAssignments
from graphsearch.grouping.model import Work
from graphsearch.index.triple_batch import TripleBatch
from graphsearch.ingest import cache_files, serialization, topics, workers
from graphsearch.ingest.description_cache import DescriptionCache
from graphsearch.ingest.graph_writer import Output
from graphsearch.ingest.incremental import GroupingState, Regrouped, regroup
from graphsearch.ingest.topics.evidence import Clues, WorkClues
from graphsearch.ingest.triples import headings
from graphsearch.ingest.triples.batches import BATCH_SIZE, Planner
from graphsearch.ingest.triples.works import Graph
from graphsearch.ingest.workers import Workers
from graphsearch.loaders.rdf import translation
from graphsearch.loaders.rdf.graph import Graph as LoadedGraph
from graphsearch.model.progress import Progress
from graphsearch.ontology.iris import path_for
from graphsearch.ontology.terms import GS, Triple
from graphsearch.storage.generations import Generation
from graphsearch.storage.iri_store import IriStore
from graphsearch.storage.manifest import FORMAT_VERSION, Manifest
from graphsearch.storage.placements import Placement, PlacementTable
from graphsearch.storage.record_store import RecordStore

_DESCRIPTIONS, _GROUPING, _CLUES = "descriptions.sqlite", "grouping", "clues"
"""In the cache."""


@dataclass(frozen=True)
class BuildInputs:
    """Everything that a generation is made from."""

    records: RecordStore
    corrections: list[Correction]
    identities: IriAssignments
    base_iri: str
    previous: Generation | None
    """One whose cache, ledger and store may be used again, as far as they still hold."""
    scheduler: str | None = None


def build_generation(generation: Generation, recipe: BuildInputs, progress: Progress) -> list[str]:
    """Returns warnings."""
    generation.cache.mkdir()
    kept, previous, output = recipe.records, recipe.previous, Output(generation)
    with _collector_paused(), ExitStack() as stack:
        local = stack.enter_context(workers.local(len(kept)))
        pool = stack.enter_context(workers.cluster(recipe.scheduler)) if recipe.scheduler else local
        former = previous.cache / _DESCRIPTIONS if previous else None
        with closing(DescriptionCache(generation.cache / _DESCRIPTIONS, former)) as descriptions:
            _describe(recipe, descriptions, pool, progress)

            progress.stage("Grouping")
            grouped = _group(generation, recipe, descriptions)

            progress.stage("Making triples", len(grouped.works))
            clues = Clues()
            if previous:
                output.carry_over(previous, grouped.is_kept)
                clues = cache_files.read(Clues, previous.cache / _CLUES).only(grouped.is_kept)
            planner = Planner(recipe.base_iri, grouped.headings.parties(), descriptions.get)
            clues.add(_make_triples(planner, grouped.works, pool, output, progress))
        agents, subjects = grouped.headings.distinct_agents(), grouped.headings.subjects
        output.add_all(headings.triples(agents, subjects))
        clues.describe(grouped.works, agents, subjects)
        cache_files.write(clues, generation.cache / _CLUES)
        warnings = grouped.warnings
        del grouped, planner, agents, subjects

        progress.stage("Finding topics")
        rdf_sources, collections = _add_rdf_and_topics(recipe, clues, output, progress)
        del clues

        progress.stage("Storing and indexing")
        output.finish(local)
    Manifest(
        format_version=FORMAT_VERSION,
        digest=output.digest,
        made_by=resources.fingerprint(),
        created=datetime.now(UTC).isoformat(timespec="seconds"),
        base_iri=recipe.base_iri,
        records=len(kept) + len(rdf_sources),
        triples=output.triples,
        collections=sorted({*kept.collections(), *collections}),
        rdf_sources=rdf_sources,
    ).write(generation.manifest)
    return warnings


def _describe(
    recipe: BuildInputs, descriptions: DescriptionCache, pool: Workers, progress: Progress
) -> None:
    changed = sorted(recipe.records.changed) if recipe.previous else None
    descriptions.forget(changed or ())
    progress.stage("Describing", len(recipe.records if changed is None else changed))
    records = recipe.records.texts(changed)
    for described in pool.map(
        serialization.describe, iter(lambda: [*islice(records, BATCH_SIZE)], [])
    ):
        descriptions.put(described)
        progress.advance(len(described))


def _group(
    generation: Generation, recipe: BuildInputs, descriptions: DescriptionCache
) -> Regrouped:
    previous, base = recipe.previous, recipe.base_iri
    before = (
        cache_files.read(GroupingState, previous.cache / _GROUPING)
        if previous
        else GroupingState.empty()
    )
    grouped, memory = regroup(descriptions, before, recipe.corrections, recipe.identities, base)
    cache_files.write(memory, generation.cache / _GROUPING)
    IriStore(generation.records).write(base, grouped.identities)
    former = previous.placements if previous else None
    PlacementTable(generation.placements).write(
        _placements(grouped.works, base), former, grouped.released
    )
    return grouped


def _placements(found: list[Work], base: str) -> Iterator[Placement]:
    for work in found:
        for expression in work.expressions:
            for description, reason, as_part in expression.members:
                edition = base + path_for("manifestation", *description.key)
                number = description.key.number
                yield Placement(number, edition, expression.iri, work.iri, reason, as_part)


def _make_triples(
    planner: Planner, works: list[Work], pool: Workers, output: Output, progress: Progress
) -> Iterator[WorkClues]:
    for piece, clues, count in pool.map(
        _convert, map(serialization.pack_batch, planner.batches(works))
    ):
        output.add(piece)
        progress.advance(count)
        yield from clues


def _add_rdf_and_topics(
    recipe: BuildInputs, clues: Clues, output: Output, progress: Progress
) -> tuple[list[str], set[str]]:
    """Returns the names of the RDF sources, and the collections of their manifestations."""
    if not (documents := recipe.records.documents()):
        output.add_all(topics.triples(clues, LoadedGraph(), recipe.base_iri))
        return [], set()
    progress.stage("Translating RDF")
    graph = translation.translate(documents, recipe.base_iri)
    output.add_new(graph)
    clues.add_rdf(graph)
    output.add_all(t for t in topics.triples(clues, graph, recipe.base_iri) if not graph.has(*t))
    collections = {str(name) for _, link, name in graph if link == GS.collection}
    return [document.name for document in documents], collections


def _convert(packed_batch: bytes) -> tuple[TripleBatch, list[WorkClues], int]:
    """A batch's triples, what they say of subjects, and its number of works."""
    batch = serialization.unpack_batch(packed_batch)
    triples: list[Triple] = []
    origins: list[int] = []
    clues: list[WorkClues] = []
    for one in Graph(batch):
        triples += one.own + one.below
        origins += [one.work.origin] * (len(triples) - len(origins))
        clues += WorkClues.of_work(one, batch.parties)
    return TripleBatch.of(triples, np.array(origins, np.int32)), clues, len(batch.works)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of objects are made that all stay alive; looking for garbage among them is waste."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()

"""The load path: source records -> descriptions -> works -> triples -> triple store and index.

``Build.run`` lists the steps. They fill a *generation*, one immutable version of the catalogue,
and update the previous generation's results where those can be reused.
"""

import gc
from collections.abc import Iterator
from contextlib import ExitStack, closing
from datetime import UTC, datetime
from functools import partial
from itertools import islice

import numpy as np

from graphsearch.grouping.authorities import AuthorityFile
from graphsearch.grouping.incremental import EMPTY_STATE, GroupingState, GroupingUpdate, regroup
from graphsearch.grouping.iris import manifestation_path
from graphsearch.grouping.model import Work
from graphsearch.index.triple_batch import TripleBatch
from graphsearch.ingest import cache_files, documents, identity, successors, workers
from graphsearch.ingest.build_inputs import read_inputs
from graphsearch.ingest.description_cache import DescriptionCache, describe_records
from graphsearch.ingest.graph_writer import GraphWriter
from graphsearch.ingest.topics import topic_triples
from graphsearch.ingest.topics.evidence import TopicEvidence, WorkSubjects, subjects_of_work
from graphsearch.ingest.triples import batches, entities
from graphsearch.ingest.workers import Workers
from graphsearch.loaders.description import GroupingFields
from graphsearch.loaders.marc21.authorities import Authority, read_authority
from graphsearch.loaders.rdf import translation
from graphsearch.loaders.rdf.graph import Graph
from graphsearch.model.progress import Progress
from graphsearch.ontology.terms import GS, Triple
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import Generation
from graphsearch.storage.iri_store import IriStore
from graphsearch.storage.manifest import FORMAT_VERSION, Manifest
from graphsearch.storage.placements import CloseCallRow, Placement, PlacementTable
from graphsearch.storage.record_store import RecordStore

# The files in a generation's cache folder.
_DESCRIPTIONS, _GROUPING, _TOPICS = "descriptions.sqlite", "grouping", "topic_evidence"
_AUTHORITIES = "authorities"


class Build:
    """Builds one generation. Edit ``records``, a copy of the source records; then call ``run``."""

    def __init__(
        self, folder: CatalogFolder, new: Generation, base: str | None = None, reuse: bool = True
    ) -> None:
        self._generation, self._inputs = new, read_inputs(folder, base, reuse=reuse)
        self._previous, self._base = self._inputs.reusable, self._inputs.base_iri
        self.records = RecordStore.create(new.records, self._inputs.previous_records)
        self.systems = self._inputs.systems
        if not self._previous:  # the systems' layouts may have changed, or been unknown
            identity.read_system_numbers(self.records, self.systems)

    def close(self) -> None:
        """Close the record store."""
        self.records.close()

    def run(self, progress: Progress, scheduler: str | None = None) -> list[str]:
        """Build everything from the records, optionally on a Dask cluster. Return warnings."""
        if self.records.document_keys():
            progress.stage("Reading RDF")
        rdf = translation.MergedSources(self.records.documents(), self._base)
        rdf_warnings = documents.derive_records(self.records, rdf, self._base)
        self.records.commit()
        self._generation.cache.mkdir()
        writer = GraphWriter(self._generation)
        with ExitStack() as stack:
            if gc.isenabled():  # millions of objects are made that all stay alive
                gc.disable()
                stack.callback(gc.enable)
            local = stack.enter_context(workers.local(len(self.records)))
            pool = stack.enter_context(workers.cluster(scheduler)) if scheduler else local
            old_cache = self._previous.cache / _DESCRIPTIONS if self._previous else None
            cache = DescriptionCache(self._generation.cache / _DESCRIPTIONS, old_cache)
            with closing(cache):
                self._describe(cache, pool, progress)
                progress.stage("Grouping")
                authorities = self._read_authorities()
                update = self._group(cache, authorities)
                progress.stage("Making triples", len(update.works))
                evidence = self._write_entities(update, authorities, cache, writer, pool, progress)
            warnings = self._inputs.warnings + rdf_warnings + update.warnings
            del update, authorities  # to save memory, as below
            progress.stage("Finding topics")
            rdf_sources, rdf_collections = self._write_rdf_and_topics(
                rdf, evidence, writer, progress
            )
            del rdf, evidence
            progress.stage("Storing and indexing")
            writer.finish(local)
        if outdated := self._inputs.outdated:
            warnings += successors.save_migrated(outdated, self._generation, self._base)
        Manifest(
            format_version=FORMAT_VERSION,
            digest=writer.digest,
            made_by=self._inputs.made_by,
            created=datetime.now(UTC).isoformat(timespec="seconds"),
            base_iri=self._base,
            records=len(self.records) - len(self.records.derived()) + len(rdf_sources),
            triples=writer.triple_count,
            collections=sorted({*self.records.collections(), *rdf_collections}),
            rdf_sources=rdf_sources,
        ).write(self._generation.manifest)
        return warnings

    def _describe(self, cache: DescriptionCache, pool: Workers, progress: Progress) -> None:
        """Parse each new or changed record into a description, and cache it."""
        changed = self.records.changed_keys() if self._previous else None
        cache.remove(changed or ())
        progress.stage("Describing", len(self.records if changed is None else changed))
        sources = self.records.source_records(changed)
        chunks = iter(lambda: list(islice(sources, batches.BATCH_SIZE)), [])
        for entries in pool.map(partial(describe_records, self.systems), chunks):
            cache.add(entries)
            progress.advance(len(entries))

    def _read_authorities(self) -> AuthorityFile:
        """Parse the authority records, unless they are those that the previous load parsed."""
        records = self.records.authorities
        if self._previous and not records.changed_targets:
            parsed = cache_files.read(list[Authority], self._previous.cache / _AUTHORITIES)
        else:
            parsed = list(filter(None, map(read_authority, records)))
        cache_files.write(parsed, self._generation.cache / _AUTHORITIES)
        return AuthorityFile(parsed)

    def _group(self, cache: DescriptionCache, authorities: AuthorityFile) -> GroupingUpdate:
        """Group the affected records into works, and save the IRIs and each record's work."""
        new, old, inputs = self._generation, self._previous, self._inputs
        state = cache_files.read(GroupingState, old.cache / _GROUPING) if old else EMPTY_STATE
        update, state = regroup(
            cache, state, inputs.corrections, authorities, inputs.iris, self._base
        )
        cache_files.write(state, new.cache / _GROUPING)
        IriStore(new.records).write(self._base, update.iris)
        placements = _placements(update.works, self._base)
        old_table = old.placements if old else None
        calls = _close_calls(update.works)
        PlacementTable(new.placements).write(placements, old_table, update.stale_work_iris, calls)
        return update

    def _write_entities(
        self,
        update: GroupingUpdate,
        authorities: AuthorityFile,
        cache: DescriptionCache,
        writer: GraphWriter,
        pool: Workers,
        progress: Progress,
    ) -> TopicEvidence:
        """Write the triples of works, agents and subjects. Return what topics are assigned from."""
        evidence = TopicEvidence()
        if old := self._previous:
            writer.carry_over(old, update.is_unchanged)
            evidence = cache_files.read(TopicEvidence, old.cache / _TOPICS)
            evidence = evidence.select(update.is_unchanged)

        def convert_works() -> Iterator[WorkSubjects]:
            refs = update.headings.entity_refs()
            tasks = batches.pack(update.works, refs, authorities, cache, self._base)
            for triples, work_subjects, work_count in pool.map(_convert_batch, tasks):
                writer.add_batch(triples)
                progress.advance(work_count)
                yield from work_subjects

        evidence.add_works(convert_works())
        agents, subjects = dict.fromkeys(update.headings.agents.values()), update.headings.subjects
        writer.add_triples(entities.heading_triples(agents, subjects, authorities))
        evidence.add_main_terms(update.works, agents, subjects)
        cache_files.write(evidence, self._generation.cache / _TOPICS)
        return evidence

    def _write_rdf_and_topics(
        self,
        rdf: translation.MergedSources,
        evidence: TopicEvidence,
        writer: GraphWriter,
        progress: Progress,
    ) -> tuple[list[str], set[str]]:
        """Write the loaded RDF and all topics. Return the RDF sources' names and collections."""
        if not (keys := self.records.document_keys()):
            writer.add_triples(topic_triples(evidence, Graph(), self._base))
            return [], set()
        progress.stage("Translating RDF")
        graph = translation.translate(rdf, self._base)
        writer.add_missing(graph)
        evidence.add_rdf(graph)
        topics = topic_triples(evidence, graph, self._base)
        writer.add_triples(triple for triple in topics if not graph.has(*triple))
        collections = {str(name) for _, predicate, name in graph if predicate == GS.collection}
        return [name for name, _ in keys], collections


def _placements(works: list[Work], base_iri: str) -> Iterator[Placement]:
    for work in works:
        for expression in work.expressions:
            for member in expression.members:
                manifestation = base_iri + manifestation_path(member.manifestation_key)
                iris = manifestation, expression.iri, work.iri
                yield Placement(member.description.key.number, *iris, member.reason, member.as_part)


def _close_calls(works: list[Work]) -> Iterator[CloseCallRow]:
    def name(record: GroupingFields) -> str:
        return f"{record.key.collection}/{record.key.number}"

    def label(record: GroupingFields) -> str:
        parts = (record.creator and record.creator.label, record.title.full, record.year)
        return " / ".join(str(part) for part in parts if part)

    for work in works:
        for a, b, score, evidence in work.close_calls:
            yield CloseCallRow(work.iri, score, name(a), name(b), label(a), label(b), evidence)


def _convert_batch(packed: bytes) -> tuple[TripleBatch, list[WorkSubjects], int]:
    """Return a batch's triples, its works' subjects and its work count. This runs in a worker."""
    batch = batches.unpack(packed)
    authorities = AuthorityFile(batch.heading_authorities)
    triples: list[Triple] = []
    serials: list[int] = []
    subjects: list[WorkSubjects] = []
    for work in batch.works:
        converted = entities.convert_work(work, batch, authorities)
        triples += converted.work_triples + converted.other_triples
        serials += [work.source_serial] * (len(triples) - len(serials))
        subjects += subjects_of_work(converted, batch.refs, work.source_serial)
    return TripleBatch.of(triples, np.array(serials, np.int32)), subjects, len(batch.works)

"""``Catalog``: the one object that the command line, the web layer and Python programs call."""

import json
import os
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, suppress
from copy import copy
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, Self, get_args

from graphsearch import model
from graphsearch.browse.family.view import FamilyView
from graphsearch.browse.neighbourhood import Neighbourhood
from graphsearch.browse.shelf import class_numbers, shelf_page
from graphsearch.browse.topics import topic_pie
from graphsearch.errors import CatalogError, GraphsearchError, NotFoundError, RequestError
from graphsearch.index import lazy_jit
from graphsearch.keyword import rankers
from graphsearch.keyword.query import gosee
from graphsearch.keyword.suggest.suggester import Suggester
from graphsearch.model.browsing import ShelfRequest
from graphsearch.model.citations import Reference
from graphsearch.model.family_request import FamilyRequest
from graphsearch.model.limits import Limits
from graphsearch.model.progress import Progress
from graphsearch.model.rankings import CompareRequest
from graphsearch.model.request import CountMethod, SearchRequest
from graphsearch.model.sparql import INEXACT, Dataset, Formats, QueryAnswer
from graphsearch.ontology.serialization import serialize
from graphsearch.ontology.terms import Kind
from graphsearch.render import api_links
from graphsearch.search import comparison, lookup
from graphsearch.search.pipeline import Search
from graphsearch.search.sparql_search import query_target
from graphsearch.sparql import views
from graphsearch.sparql.endpoint.service import Endpoint
from graphsearch.sparql.external import open_published
from graphsearch.storage import migrations
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.generations import Generation
from graphsearch.storage.manifest import Manifest
from graphsearch.storage.record_store import RecordStore
from graphsearch.storage.snapshot import Snapshot
from graphsearch.storage.snapshot_manager import SnapshotManager

if TYPE_CHECKING:
    from graphsearch.evaluation.experiment import Report
    from graphsearch.evaluation.grouping import GroupingScores
    from graphsearch.evaluation.ranking import RankingScores

StrPath = str | os.PathLike[str]


class Catalog:
    """A catalogue in a folder, which the first ``load`` creates.

    Each change writes a new generation, which is an immutable state of the whole catalogue. A call
    reads the generation that is current when it starts, so the next call sees a load by any
    process. A catalogue of an earlier format version is migrated by the first call that meets it.
    The object is thread-safe. Every fault that a user can cause raises a ``GraphsearchError``.

    ``limits`` apply to SPARQL queries. ``facets`` is how counts are computed when a search does not
    say: ``index`` or ``sparql``. ``store`` is the query URL of a store that the catalogue was
    published to: results and aggregates are read from there, and a new generation is used once it
    has been published.
    """

    def __init__(
        self,
        path: StrPath,
        *,
        limits: Limits | None = None,
        store: str | None = None,
        facets: CountMethod = "index",
    ) -> None:
        if facets not in get_args(CountMethod):
            raise RequestError(f"facets must be one of: {', '.join(get_args(CountMethod))}")
        self.path = Path(path)
        self.limits = limits or Limits()
        self._facets, self._store_url = facets, store
        self._endpoint = Endpoint(self.limits)
        self._folder = CatalogFolder(self.path)
        # Not a bound method: the cycle would keep a generation open until garbage is collected.
        self._snapshots = SnapshotManager(self._folder, store, partial(_migrate, self._folder))
        self._snapshot: Callable[[], Snapshot] = self._snapshots.snapshot

    def pinned(self) -> Self:
        """Return a copy that keeps to the first generation it reads, for calls that must agree."""
        pinned = copy(self)
        pinned._snapshot = cache(self._snapshot)
        return pinned

    def refresh(self) -> None:
        """Open the current generation, and remove past ones that nothing reads any more."""
        self._snapshots.refresh()

    def check_ready(self) -> None:
        """Raise any error of opening the catalogue. It opens no store, so a fork may follow."""
        manifest = Manifest.read(self._folder.require_current().manifest)
        if self._store_url:
            open_published(self._store_url, manifest.base_iri, manifest.digest)

    def warm_up(self) -> None:
        """Load or compile the Numba functions, so that no search has to wait for that."""
        # An error is left for a later call to report.
        with lazy_jit.eager_compilation(), suppress(GraphsearchError):
            self.search("a", filter="year:2000", facets="index", limit=0, bins=1)
            self.topics("a")
        rankers.warm_up()

    def needs_migration(self) -> bool:
        """Return whether the catalogue is stored in an earlier format version."""
        return migrations.outdated_version(self._folder) is not None

    def migrate(self, progress: Progress | None = None) -> bool:
        """Bring a catalogue of an earlier format version to this one. Return whether it did."""
        self._folder.require_current()
        return _migrate(self._folder, progress)

    # Changing and maintaining

    def load(
        self,
        *sources: StrPath | Iterable[StrPath],
        collection: str = "main",
        strict: bool = False,
        scheduler: str | None = None,
        base_iri: str | None = None,
        system: str | None = None,
        incremental: bool = False,
        progress: Progress | None = None,
    ) -> model.LoadReport:
        """Add, replace and delete records as these sources say.

        A source is a file, a folder, ``-`` for standard input, or the address of an OAI-PMH
        server or a SPARQL endpoint. An RDF source counts as one record.
        The catalogue changes in one step at the end, or not at all. With ``strict``, a record
        that would be repaired or skipped as unreadable raises ``SourceError`` instead.
        ``scheduler`` is the address of a Dask scheduler whose workers convert the records.
        A ``base_iri`` is stored, and applies to the entities that are already there too.
        ``system`` names the exporting system, such as "koha", where it is not detected.
        An ``incremental`` harvest begins where the last harvest of that address ended.
        """
        from graphsearch.ingest import operations  # late: searching needs none of the readers

        names = [
            os.fspath(name)
            for source in sources
            for name in ([source] if isinstance(source, str | os.PathLike) else source)
        ]
        options = scheduler, base_iri, system, incremental
        progress = progress or Progress()
        return operations.load(self._folder, names, collection, strict, progress, *options)

    def delete(
        self,
        *records: str | Iterable[str],
        collection: str | None = None,
        progress: Progress | None = None,
    ) -> model.LoadReport:
        """Remove the records with these control numbers: all of them, or none.

        A number that several records have needs ``collection``, or its 003, as in ``(DLC)123``.
        An RDF source is removed by the name that it was loaded under.
        """
        from graphsearch.ingest import operations

        numbers = [n for item in records for n in _as_list(item)]
        return operations.delete(self._folder, numbers, collection, progress or Progress())

    def rebuild(self, base_iri: str | None = None, progress: Progress | None = None) -> list[str]:
        """Rebuild everything from the source records and the corrections. Return warnings."""
        from graphsearch.ingest import operations

        return operations.rebuild(self._folder, base_iri, progress or Progress())

    def rollback(self, progress: Progress | None = None) -> None:
        """Go back to the state before the last change. A second call undoes the first."""
        from graphsearch.ingest import operations

        operations.rollback(self._folder)
        _migrate(self._folder, progress)

    def backup(self, target: StrPath, progress: Progress | None = None) -> None:
        """Make a verified copy in a new or empty folder, which is then a catalogue itself."""
        from graphsearch.grouping import corrections
        from graphsearch.loaders import systems
        from graphsearch.storage.backup import back_up

        with suppress(CatalogError):  # one that cannot be migrated is copied as it is
            _migrate(self._folder, progress)
        (progress or Progress()).stage("Copying")
        back_up(
            self._folder, Path(target), (corrections.FILE_NAME, gosee.FILE_NAME, systems.FILE_NAME)
        )

    def check(self, progress: Progress | None = None) -> model.CheckReport:
        """Verify the catalogue. Damage is reported as findings, not raised."""
        from graphsearch.storage import checks

        progress = progress or Progress()
        return checks.check(self._folder, partial(_migrate, self._folder, progress), progress)

    # Searching and reading

    def search(self, q: str | SearchRequest = "", **parameters: object) -> model.SearchResult:
        """Search with the parameters of ``/api/search``; ``filter`` takes a string or a list."""
        return self._search(self._snapshot(), _request(q, parameters))[0]

    def _search(
        self, snapshot: Snapshot, request: SearchRequest
    ) -> tuple[model.SearchResult, Search]:
        search = Search(snapshot, request)
        select_all = partial(self._endpoint.select_all, query_target(snapshot))
        return api_links.link_search(search.result(self._facets, select_all), request), search

    def similar(self, q: str | SearchRequest = "", **parameters: object) -> model.SearchResult:
        """Search for more like the ``chosen`` results, given as IRIs or record numbers."""
        request = _request(q, parameters)
        if not request.chosen:
            raise RequestError("chosen must name at least one unit, by its IRI or record number")
        return self.search(request)

    def aggregate(
        self, facet: str, q: str | SearchRequest = "", **parameters: object
    ) -> model.Aggregate:
        """Return the SPARQL query that defines a facet's counts in a search, and its answer."""
        snapshot = self._snapshot()
        select = partial(self._endpoint.select, query_target(snapshot))
        return Search(snapshot, _request(q, parameters)).aggregate(facet, select)

    def compare(self, q: str | CompareRequest = "", **parameters: object) -> model.Comparison:
        """Run one query under two to four rankings, with the parameters of ``/api/compare``."""
        if not isinstance(q, CompareRequest):
            q = CompareRequest.parse({"q": q, **parameters})
        return comparison.compare(self._snapshot(), q)

    def topics(
        self, q: str | SearchRequest = "", weighting: str = "count", **parameters: object
    ) -> model.TopicPie:
        """Summarize a search's results as two rings of topics, weighted by count or tfidf."""
        snapshot = self._snapshot()
        search = Search(snapshot, _request(q, parameters))
        return topic_pie(snapshot.index, search.matches, weighting)

    def suggest(self, q: str, limit: int = 10) -> list[model.Suggestion]:
        """Suggest works, agents and subjects for words of which the last may be unfinished."""
        index = self._snapshot().index
        return Suggester(index.suggestions, index.entities).suggest(q, limit)

    def shelf(self, id: str = "", class_: str = "", **parameters: object) -> model.ShelfPage:
        """List the works around an entity or class number, by the parameters of ``/api/shelf``."""
        request = ShelfRequest.parse({"id": id, "class": class_, **parameters})
        return api_links.link_shelf(shelf_page(self._snapshot(), request), request)

    def rankings(self) -> list[model.RankingMethod]:
        """List the ranking methods, with their parameters."""
        return list(rankers.describe_all().values())

    def resolve(self, id: str) -> str:
        """Return an entity's current IRI, which differs after a merge. Methods take either."""
        return lookup.current_iri(self._snapshot(), id)

    def cite(self, ids: str | Iterable[str], format: str = "ris") -> str:
        """Cite works, expressions or manifestations in ``ris``, ``bibtex`` or ``csv``."""
        from graphsearch import citations

        return citations.write(self.references(_as_list(ids)), format)

    def entity(self, id: str) -> model.Entity:
        """Return one entity with its attributes and links."""
        return lookup.fetch_entity(self._snapshot(), id)

    def family(self, id: str, view: str = "", **parameters: object) -> model.Family:
        """Return a tree of a work's ``versions``, ``related`` works or ``author``'s works."""
        request = FamilyRequest.parse({"id": id, "view": view, **parameters})
        return FamilyView(self._snapshot(), request).result()

    def graph(self, id: str, expand: str | Iterable[str] = ()) -> model.Graph:
        """Return as much of an entity's neighbourhood as can be drawn, and count the rest.

        Each of ``expand`` adds more links: a node's IRI, or an ``expand`` from the ``groups``.
        """
        snapshot = self._snapshot()
        index, centre = snapshot.index, lookup.entity_id(snapshot, id)
        neighbourhood = Neighbourhood(index.entities, index.links, index.columns)
        return neighbourhood.around(centre, _as_list(expand))

    def rdf(self, id: str, format: str = "turtle") -> bytes:
        """Serialize an entity's triples, with those of the expressions and editions under it."""
        snapshot = self._snapshot()
        iri = lookup.current_iri(snapshot, id)
        return serialize(views.unit_triples(snapshot.store, iri), format)

    def sparql(self, query: str, format: str | None = None) -> Any:
        """Run a query. Return parsed SPARQL JSON results (or JSON-LD) or, given a format, bytes.

        It runs in another process, within the limits. Updates and federation are refused.
        """
        answer = self.sparql_answer(query, Formats.named(format or "json"), Dataset())
        if not answer.exact:
            warnings.warn(INEXACT, stacklevel=2)
        return answer.content if format else json.loads(answer.content)

    def groups(self) -> Iterator[model.Group]:
        """Yield each record's work, expression and manifestation, and why it is in that work."""
        snapshot = self._snapshot()  # keeps the generation open while the caller iterates
        for placement in snapshot.placements.main_placements():
            yield model.Group(
                record=placement.record,
                work=placement.work,
                expression=placement.expression,
                reason=placement.reason,
                manifestation=placement.manifestation,
            )

    def doubtful_groups(self) -> Iterator[model.DoubtfulPair]:
        """Yield the pairs of records that were nearly grouped otherwise, the closest first."""
        snapshot = self._snapshot()
        for call in snapshot.placements.close_calls():
            names = (
                f'"{n}"' if re.search(r"[\s,;|#]", n) else n for n in (call.record, call.other)
            )
            yield model.DoubtfulPair(
                decision="one work" if call.score > 0 else "two works",
                score=round(call.score, 2),
                record=call.label,
                other=call.other_label,
                evidence=call.evidence,
                correction=" ".join(["apart" if call.score > 0 else "merge", *names]),
            )

    def evaluate_grouping(self, labels: StrPath) -> "GroupingScores":
        """Score the works against a table with the columns ``record`` and ``work``."""
        from graphsearch.evaluation import grouping

        works = {group["record"]: group["work"] for group in self.groups()}
        return grouping.score(grouping.read_labels(os.fspath(labels)), works)

    def evaluate_ranking(
        self, topics: StrPath, qrels: StrPath, depth: int = 1000, **parameters: Any
    ) -> "RankingScores":
        """Score the first ``depth`` results of a search for each topic against the judgments."""
        ranking = parameters.pop("ranking", "branch")
        return self.evaluate_rankings(topics, qrels, ranking, depth=depth, **parameters)["runs"][0]

    def evaluate_rankings(
        self,
        topics: StrPath,
        qrels: StrPath,
        rankings: str | Iterable[str] = "all",
        output: StrPath | None = None,
        **parameters: object,
    ) -> "Report":
        """Score several rankings, and test each against the first.

        It takes the options of ``eval ranking``. ``output`` is a folder for tables and run files.
        """
        from graphsearch.evaluation import experiment, files

        snapshot = self._snapshot()
        if output is not None:
            files.create_folder(Path(output))
        outcome = experiment.run_experiment(
            snapshot,
            lambda request: Search(snapshot, request).top_units(request.limit),
            (os.fspath(topics), os.fspath(qrels)),
            _as_list(rankings),
            parameters,
        )
        if output is not None:
            files.write(outcome, snapshot, Path(output))
        return outcome.report

    def export(self, output: IO[bytes], format: str = "turtle") -> None:
        """Write the graph in an RDF format, or the source records as ``marcxml``."""
        from graphsearch.loaders.formats import marcxml

        snapshot = self._snapshot()
        if format != "marcxml":
            snapshot.embedded.dump(output, format)
            return
        with closing(RecordStore.open(snapshot.generation.records)) as records:
            marcxml.write(records.all_kinds(), output)

    def publish(
        self, address: str, user: str = "", password: str = "", progress: Progress | None = None
    ) -> str:
        """Send the graph to a store's Graph Store Protocol URL. Return the graph's name."""
        from graphsearch.sparql.external import Publisher

        snapshot, progress = Catalog(self.path)._snapshot(), progress or Progress()
        base, digest = snapshot.manifest.base_iri, snapshot.manifest.digest
        progress.stage("Publishing", snapshot.manifest.triples)
        publisher = Publisher(address, user, password)
        return publisher.publish(snapshot.embedded.quads(), base, digest, progress.advance)

    def info(self) -> model.Info:
        """Return the catalogue's size, collections, base IRI and format version."""
        snapshot = self._snapshot()
        manifest, counts = snapshot.manifest, _entity_counts(snapshot)
        return model.Info(
            records=manifest.records,
            works=counts["work"],
            expressions=counts["expression"],
            manifestations=counts["manifestation"],
            agents=counts["person"] + counts["corporate_body"],
            triples=manifest.triples,
            format_version=manifest.format_version,
            collections=manifest.collections,
            rdf_sources=manifest.rdf_sources,
            base_iri=manifest.base_iri,
        )

    def iris(self, type: str, offset: int = 0, limit: int | None = None) -> list[str]:
        """List the IRIs of the entities of a type, in alphabetical order."""
        entities = self._snapshot().index.entities
        ids = entities.ids_of_kind(_kind(type))[offset:][:limit]
        return [entities.iris[entity_id] for entity_id in ids]

    # What a site needs beyond the answers of the API

    def search_with_topics(
        self, request: SearchRequest
    ) -> tuple[model.SearchResult, model.TopicPie]:
        """Return the answers of ``search`` and ``topics`` from one run of the ranker."""
        snapshot = self._snapshot()
        result, search = self._search(snapshot, request)
        return result, topic_pie(snapshot.index, search.matches)

    def stop_words(self) -> set[str]:
        """Return the stop words that the library has listed in its search rules, ``gosee.txt``."""
        return gosee.load(self.path).stop

    def class_numbers(self, id: str) -> dict[str, str]:
        """Return the class numbers of an entity's work, as in ``{"dewey": "823.912"}``."""
        snapshot = self._snapshot()
        return class_numbers(snapshot, lookup.entity_id(snapshot, id))

    def nodes(self, ids: Iterable[str]) -> dict[str, model.Node]:
        """Map each IRI to its entity's current IRI, type and label. Unknown ones are left out."""
        snapshot, nodes = self._snapshot(), {}
        for id in ids:
            with suppress(NotFoundError):
                nodes[id] = snapshot.index.entities.node(lookup.entity_id(snapshot, id))
        return nodes

    def units(self, ids: Iterable[str]) -> list[model.Unit]:
        """Describe entities as results, each with its most published version and one edition."""
        return lookup.fetch_brief_units(self._snapshot(), list(ids))

    def references(self, ids: Iterable[str]) -> list[Reference]:
        """Return, for each IRI or record number, the edition that is cited for it."""
        from graphsearch.citations import from_graph

        return from_graph.build_references(self._snapshot(), list(ids))

    def sparql_answer(self, query: str, formats: Formats, dataset: Dataset) -> QueryAnswer:
        """Run a query for the SPARQL Protocol, with a format for either kind of answer."""
        return self._endpoint.answer(query_target(self._snapshot()), query, formats, dataset)

    def last_modified(self) -> datetime:
        """Return when the current generation was written."""
        return datetime.fromisoformat(self._snapshot().manifest.created)

    def entity_counts(self) -> dict[str, int]:
        """Count the entities of each type, as in ``{"work": 12, "person": 7, ...}``."""
        return _entity_counts(self._snapshot())


def _migrate(folder: CatalogFolder, progress: Progress | None = None) -> bool:
    def rebuild(generation: Generation, progress: Progress) -> list[str]:
        from graphsearch.ingest import operations

        return operations.rebuild_into(folder, generation, progress)

    return migrations.migrate(folder, rebuild, progress or Progress())


def _entity_counts(snapshot: Snapshot) -> dict[str, int]:
    return {kind.key: len(snapshot.index.entities.ids_of_kind(kind)) for kind in Kind}


def _as_list(values: str | Iterable[str]) -> list[str]:
    return [values] if isinstance(values, str) else list(values)


def _kind(type: str) -> Kind:
    if type.upper() not in Kind.__members__:
        raise RequestError(f"type must be one of: {', '.join(kind.key for kind in Kind)}")
    return Kind[type.upper()]


def _request(q: str | SearchRequest, parameters: dict[str, object]) -> SearchRequest:
    return q if isinstance(q, SearchRequest) else SearchRequest.parse({"q": q, **parameters})

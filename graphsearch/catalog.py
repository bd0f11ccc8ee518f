"""The one object that the command line, the web layer and Python programs call."""

import json
import os
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from graphsearch.browse.family.view import FamilyView
from graphsearch.browse.neighbourhood import Neighbourhood
from graphsearch.browse.shelf import page
from graphsearch.errors import RequestError
from graphsearch.keyword import rankers
from graphsearch.keyword.query import gosee
from graphsearch.keyword.suggest.suggester import Suggester
from graphsearch.model import (
    Aggregate,
    CheckReport,
    Comparison,
    Entity,
    Family,
    Graph,
    Group,
    Info,
    LoadReport,
    RankingMethod,
    SearchResult,
    ShelfPage,
    Suggestion,
    TopicPie,
)
from graphsearch.model.family_request import FamilyRequest
from graphsearch.model.limits import Limits
from graphsearch.model.progress import Progress
from graphsearch.model.request import SearchRequest
from graphsearch.ontology.terms import Kind
from graphsearch.search import comparison, lookup
from graphsearch.search.comparison import CompareRequest
from graphsearch.search.pipeline import Search
from graphsearch.sparql import store, views
from graphsearch.sparql.endpoint.search_clause import INEXACT
from graphsearch.sparql.endpoint.service import Endpoint
from graphsearch.sparql.endpoint.worker import Formats
from graphsearch.storage.folder import CatalogFolder
from graphsearch.storage.record_store import KeptRecords
from graphsearch.storage.snapshot import Snapshot
from graphsearch.storage.snapshot_manager import Follower

if TYPE_CHECKING:
    from graphsearch.evaluation.experiment import Report
    from graphsearch.evaluation.grouping import GroupingScores
    from graphsearch.evaluation.ranking import RankingScores

StrPath = str | os.PathLike[str]


class Catalog:
    """A catalogue in a folder, which the first ``load`` creates.

    Safe to share between threads. Each call reads the generation that is current when it starts,
    so a load by this or another process is seen by the next call. Every fault that a user can
    cause is raised as a ``GraphsearchError``. ``limits`` are those of SPARQL queries.
    With ``store``, the query address of a store that the catalogue was published to, units and
    aggregates are read from there, and a new generation is used once it has been published.
    """

    def __init__(
        self, path: StrPath, *, limits: Limits | None = None, store: str | None = None
    ) -> None:
        self.path = Path(path)
        self.limits = limits or Limits()
        self._endpoint = Endpoint(self.limits)
        self._folder = CatalogFolder(self.path)
        self._snapshot: Callable[[], Snapshot] = Follower(self._folder, store).snapshot

    def load(
        self,
        *sources: StrPath | Iterable[StrPath],
        collection: str = "main",
        strict: bool = False,
        scheduler: str | None = None,
        base_iri: str | None = None,
        progress: Progress | None = None,
    ) -> LoadReport:
        """Add, replace and delete records as these sources say.

        A source is a file, a folder, ``-`` for standard input, or the address of an OAI-PMH
        server or a SPARQL endpoint. An RDF source counts as one record.
        The catalogue changes in one step at the end, or not at all. With ``strict``, a record
        that would be repaired or skipped as unreadable raises ``SourceError`` instead.
        ``scheduler`` is the address of a Dask scheduler whose workers convert the records.
        A ``base_iri`` is kept, and applies to the entities that are already there too.
        """
        from graphsearch.ingest import operations  # late: searching needs none of the readers

        names = [
            os.fspath(name)
            for source in sources
            for name in ([source] if isinstance(source, str | os.PathLike) else source)
        ]
        return operations.load(
            self._folder, names, collection, strict, progress or Progress(), scheduler, base_iri
        )

    def delete(
        self,
        *records: str | Iterable[str],
        collection: str | None = None,
        progress: Progress | None = None,
    ) -> LoadReport:
        """Remove the records with these control numbers: all of them, or none.

        A number that several records have needs ``collection``, or its 003, as in ``(DLC)123``.
        An RDF source is removed by the name that it was loaded under.
        """
        from graphsearch.ingest import operations

        numbers = [n for given in records for n in ([given] if isinstance(given, str) else given)]
        return operations.delete(self._folder, numbers, collection, progress or Progress())

    def rebuild(self, base_iri: str | None = None, progress: Progress | None = None) -> list[str]:
        """Make everything anew from the kept records and the corrections. Returns warnings."""
        from graphsearch.ingest import operations

        return operations.rebuild(self._folder, base_iri, progress or Progress())

    def rollback(self) -> None:
        """Go back to the state before the last change. A second call undoes the first."""
        from graphsearch.ingest import operations

        operations.rollback(self._folder)

    def backup(self, target: StrPath) -> None:
        """Make a verified copy in a new or empty folder, which is then a catalogue itself."""
        from graphsearch.grouping import corrections
        from graphsearch.storage.backup import back_up

        back_up(self._folder, Path(target), (corrections.FILE_NAME, gosee.FILE_NAME))

    def check(self, progress: Progress | None = None) -> CheckReport:
        """Verify the catalogue. Damage is reported as findings, not raised."""
        from graphsearch.storage import checks

        return checks.check(self._folder, progress or Progress())

    def search(self, q: str | SearchRequest = "", **parameters: object) -> SearchResult:
        """Search with the parameters of ``/api/search``; ``filter`` takes a string or a list."""
        return Search(self._snapshot(), _request(q, parameters)).result()

    def similar(self, q: str | SearchRequest = "", **parameters: object) -> SearchResult:
        """A search for more like the ``chosen`` units: IRIs or record numbers, at least one."""
        request = _request(q, parameters)
        if not request.chosen:
            raise RequestError("chosen must name at least one unit, by its IRI or record number")
        return self.search(request)

    def aggregate(self, facet: str, q: str | SearchRequest = "", **parameters: object) -> Aggregate:
        """The SPARQL query that defines a facet's counts in a search, and the store's answer."""
        snapshot = self._snapshot()
        select = partial(self._endpoint.select, snapshot)
        return Search(snapshot, _request(q, parameters)).aggregate(facet, select)

    def compare(self, q: str | CompareRequest = "", **parameters: object) -> Comparison:
        """One query under two to four rankings, with the parameters of ``/api/compare``."""
        if not isinstance(q, CompareRequest):
            q = CompareRequest.parse({"q": q, **parameters})
        return comparison.compare(self._snapshot(), q)

    def topics(
        self, q: str | SearchRequest = "", weighting: str = "count", **parameters: object
    ) -> TopicPie:
        """Two rings of topics that sum up the results, weighted by ``count`` or ``tfidf``."""
        return Search(self._snapshot(), _request(q, parameters)).topics(weighting)

    def suggest(self, q: str, limit: int = 10) -> list[Suggestion]:
        """Works, agents and subjects for words of which the last may be unfinished."""
        index = self._snapshot().index
        return Suggester(index.suggestions, index.entities).suggest(q, limit)

    def shelf(self, id: str = "", class_: str = "", **parameters: object) -> ShelfPage:
        """The works beside an entity or a class number, with the parameters of ``/api/shelf``."""
        request = page.ShelfRequest.parse({"id": id, "class": class_, **parameters})
        return page.page(self._snapshot(), request)

    def rankings(self) -> list[RankingMethod]:
        """Each ranking method, with its parameters."""
        return list(rankers.descriptions().values())

    def resolve(self, id: str) -> str:
        """The entity's IRI today: another, if it has been merged. Every method takes either."""
        return lookup.iri_of(self._snapshot(), id)

    def cite(self, ids: str | Iterable[str], format: str = "ris") -> str:
        """Works, expressions or manifestations as a file: ``ris``, ``bibtex`` or ``csv``."""
        from graphsearch.citations import from_graph, write

        ids = [ids] if isinstance(ids, str) else [*ids]
        return write(from_graph.references(self._snapshot(), ids), format)

    def entity(self, id: str) -> Entity:
        """One entity with its attributes and links."""
        return lookup.entity(self._snapshot(), id)

    def family(self, id: str, view: str = "", **parameters: object) -> Family:
        """A work's ``versions``, ``related`` works or ``author``'s works, as in ``/api/family``."""
        request = FamilyRequest.parse({"id": id, "view": view, **parameters})
        return FamilyView(self._snapshot(), request).result()

    def graph(self, id: str, expand: str | Iterable[str] = ()) -> Graph:
        """An entity's surroundings, cut to a number that can be drawn. The rest are counted.

        Each of ``expand`` is the IRI of a node, or a group's ``expand``, and adds more links.
        """
        snapshot = self._snapshot()
        index, centre = snapshot.index, lookup.number_of(snapshot, id)
        neighbourhood = Neighbourhood(index.entities, index.links, index.columns)
        return neighbourhood.around(centre, [expand] if isinstance(expand, str) else [*expand])

    def rdf(self, id: str, format: str = "turtle") -> bytes:
        """An entity's triples, with those of its branches."""
        snapshot = self._snapshot()
        iri = lookup.iri_of(snapshot, id)
        return store.serialize(views.unit_triples(snapshot.store, iri), format)

    def sparql(self, query: str, format: str | None = None) -> Any:
        """Run a query: the parsed SPARQL JSON results (or JSON-LD) or, given a format, its bytes.

        It runs in another process, within the limits. Updates and federation are refused.
        """
        answer = self._endpoint.answer(self._snapshot(), query, Formats.named(format or "json"))
        if not answer.exact:
            warnings.warn(INEXACT, stacklevel=2)
        return answer.content if format else json.loads(answer.content)

    def groups(self) -> Iterator[Group]:
        """Each record's work and expression, and the reason that it is there."""
        snapshot = self._snapshot()  # held for as long as this is read
        for placed in snapshot.ledger.main_placements():
            yield Group(
                record=placed.record,
                work=placed.work,
                expression=placed.expression,
                reason=placed.reason,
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
            files.prepare(Path(output))
        done = experiment.conduct(
            snapshot,
            lambda request: Search(snapshot, request).found(request.limit),
            (os.fspath(topics), os.fspath(qrels)),
            [rankings] if isinstance(rankings, str) else rankings,
            parameters,
        )
        if output is not None:
            files.write(done, snapshot, Path(output))
        return done.report

    def export(self, output: IO[bytes], format: str = "turtle") -> None:
        """Write the graph in an RDF format, or the kept records as ``marcxml``."""
        from graphsearch.loaders.formats import marcxml

        snapshot = self._snapshot()
        if format != "marcxml":
            snapshot.embedded.dump(output, format)
            return
        with closing(KeptRecords.open(snapshot.generation.records)) as kept:
            marcxml.write((record for _, record in kept), output)

    def publish(
        self, address: str, user: str = "", password: str = "", progress: Progress | None = None
    ) -> str:
        """Send the graph to a store's Graph Store Protocol address. Returns the graph's name."""
        from graphsearch.sparql.publishing import Publisher

        snapshot, progress = Follower(self._folder, None).snapshot(), progress or Progress()
        base, digest = snapshot.manifest.base_iri, snapshot.manifest.digest
        progress.stage("Publishing", snapshot.manifest.triples)
        publisher = Publisher(address, user, password)
        return publisher.publish(snapshot.embedded.quads(), base, digest, progress.advance)

    def info(self) -> Info:
        snapshot = self._snapshot()
        manifest, of_kind = snapshot.manifest, snapshot.index.entities.of_kind
        return Info(
            records=manifest.records,
            works=len(of_kind(Kind.WORK)),
            expressions=len(of_kind(Kind.EXPRESSION)),
            manifestations=len(of_kind(Kind.MANIFESTATION)),
            agents=len(of_kind(Kind.PERSON)) + len(of_kind(Kind.CORPORATE_BODY)),
            triples=manifest.triples,
            format_version=manifest.format_version,
            collections=manifest.collections,
            rdf_sources=manifest.rdf_sources,
            base_iri=manifest.base_iri,
        )

    def iris(self, type: str, offset: int = 0, limit: int | None = None) -> list[str]:
        """The IRIs of the entities of a type, in alphabetical order."""
        entities = self._snapshot().index.entities
        return [entities.iris[entity] for entity in entities.of_kind(_kind(type))[offset:][:limit]]


def _kind(type: str) -> Kind:
    if type.upper() not in Kind.__members__:
        raise RequestError(f"type must be one of: {', '.join(kind.key for kind in Kind)}")
    return Kind[type.upper()]


def _request(q: str | SearchRequest, parameters: dict[str, object]) -> SearchRequest:
    return q if isinstance(q, SearchRequest) else SearchRequest.parse({"q": q, **parameters})

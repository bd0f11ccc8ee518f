"""Packs grouped works into self-contained batches, from which any process can make triples."""

from collections.abc import Iterator

from msgspec import Struct, msgpack

from graphsearch.grouping.authorities import AuthorityFile
from graphsearch.grouping.headings import EntityRef
from graphsearch.grouping.iris import manifestation_path
from graphsearch.grouping.model import Work
from graphsearch.ingest.description_cache import ENCODER, DescriptionCache
from graphsearch.loaders.description import Heading, Title
from graphsearch.loaders.marc21.authorities import Authority
from graphsearch.ontology.terms import Kind

BATCH_SIZE = 2000  # records in one task for a worker; a work without records counts as one

EntityRefs = dict[Heading, EntityRef]


class ExpressionData(Struct, array_like=True, gc=False):
    """The serializable form of a ``grouping.model.Expression``."""

    iri: str
    languages: tuple[str, ...]
    contents: tuple[str, ...]  # RDA content types
    version: str  # "abridged", or empty
    members: list[int]  # positions in the work's ``members``


class ManifestationData(Struct, array_like=True, gc=False):
    """A manifestation that embodies a work, and its records."""

    path: str  # its IRI without the base
    members: list[int]  # positions in the work's ``members``, the fullest record first


class WorkData(Struct, array_like=True, gc=False):
    """The serializable form of a ``grouping.model.Work``, with IRIs in place of other objects."""

    iri: str
    source_serial: int  # the id of the record whose regrouping rebuilds the work
    kind: Kind
    title: Title
    creator: EntityRef | None
    links: list[tuple[str, str]]  # each a property and the IRI of a related work
    identifiers: list[str]
    members: list[tuple[bytes, bool]]
    """Each record's packed description, and whether the work is only a part of that record."""
    expressions: list[ExpressionData]
    manifestations: list[ManifestationData]
    authority: Authority | None


class WorkBatch(Struct, array_like=True):
    """Some works, with the entity that each heading in their records names."""

    base_iri: str
    works: list[WorkData]
    refs: EntityRefs
    heading_authorities: list[Authority]  # those that the works' headings and genres may match


def pack(
    works: list[Work],
    refs: EntityRefs,
    authorities: AuthorityFile,
    cache: DescriptionCache,
    base_iri: str,
) -> Iterator[bytes]:
    """Yield the works in serialized batches of about ``BATCH_SIZE`` records."""
    batch, size = WorkBatch(base_iri, [], {}, []), 0
    for work in works:
        batch.works.append(_work_data(work, refs, authorities.of_work(work), cache))
        for member in work.members:
            for heading in member.description.headings():
                batch.refs[heading] = refs[heading]
        size += len(work.members) or 1
        if size >= BATCH_SIZE:
            yield _encode(batch, authorities)
            batch, size = WorkBatch(base_iri, [], {}, []), 0
    yield _encode(batch, authorities)


def _encode(batch: WorkBatch, authorities: AuthorityFile) -> bytes:
    batch.heading_authorities = authorities.for_full_headings(batch.refs)
    return ENCODER.encode(batch)


def unpack(packed: bytes) -> WorkBatch:
    """Decode one of the batches that ``pack`` made."""
    return msgpack.decode(packed, type=WorkBatch)


def _work_data(
    work: Work, refs: EntityRefs, authority: Authority | None, cache: DescriptionCache
) -> WorkData:
    positions = {id(member): position for position, member in enumerate(work.members)}
    expressions = []
    for expression in work.expressions:
        languages, contents, _, version = expression.key
        members = [positions[id(member)] for member in expression.members]
        expressions.append(ExpressionData(expression.iri, languages, contents, version, members))
    return WorkData(
        work.iri,
        work.source_serial,
        work.kind,
        work.title,
        refs[work.creator.names[0]] if work.creator else None,
        [(predicate, target.iri) for predicate, target in work.links],
        work.identifiers,
        [(cache.get(member.description.key), member.as_part) for member in work.members],
        expressions,
        _manifestations(work),
        authority,
    )


def _manifestations(work: Work) -> list[ManifestationData]:
    positions = {member.description.key: i for i, member in enumerate(work.members)}
    editions = {member.manifestation_key: member.records for member in work.members}
    return [
        # Of the records of an omnibus, only some may say that it contains this work.
        ManifestationData(
            manifestation_path(key), [positions[r.key] for r in records if r.key in positions]
        )
        for key, records in editions.items()
    ]

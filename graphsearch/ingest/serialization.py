"""Descriptions and plans as bytes, to be kept between loads and sent between processes."""

from collections.abc import Iterable
from typing import Any

import msgspec

from graphsearch.grouping.features import Analysis, analysis_of
from graphsearch.ingest.triples.batches import Batch
from graphsearch.loaders import marc21, unimarc
from graphsearch.loaders.description import Description, Evidence
from graphsearch.loaders.record import Record, RecordKey

_ENCODER = msgspec.msgpack.Encoder(enc_hook=str)  # for an Iri, which is a str of another class
_FOR_GROUPING = msgspec.msgpack.Decoder(tuple[Evidence, Analysis])
_BATCH = msgspec.msgpack.Decoder(Batch)
_WHOLE = msgspec.msgpack.Decoder(tuple[Description, msgspec.Raw])


def describe(records: list[tuple[RecordKey, str]]) -> list[tuple[RecordKey, bytes]]:
    """Each record, given as its text, described and analysed."""
    packed = []
    for key, content in records:
        record = unimarc.as_marc21(Record.from_text(content), key.collection)
        description = marc21.describe(key, record)
        packed.append((key, _ENCODER.encode((description, analysis_of(description)))))
    return packed


def description(packed: bytes) -> Description:
    return _WHOLE.decode(packed)[0]


def evidence(packed: Iterable[bytes]) -> tuple[list[Evidence], list[Analysis]]:
    """What recurs is made one object, which halves the memory."""
    descriptions, analyses = [], []
    known: dict[Any, Any] = {}
    shared = known.setdefault
    for one, analysis in map(_FOR_GROUPING.decode, packed):
        number, organization, collection = one.key
        one.key = RecordKey(
            number, shared(organization, organization), shared(collection, collection)
        )
        one.types, one.creator = shared(one.types, one.types), shared(one.creator, one.creator)
        one.credits = tuple(map(shared, one.credits, one.credits))
        one.subjects = tuple(map(shared, one.subjects, one.subjects))
        one.citations = tuple(map(shared, one.citations, one.citations))
        one.series = tuple(map(shared, one.series, one.series))
        one.publisher = shared(one.publisher, one.publisher)
        descriptions.append(one)
        analyses.append(analysis)
    return descriptions, analyses


def pack_batch(batch: Batch) -> bytes:
    return _ENCODER.encode(batch)


def unpack_batch(packed: bytes) -> Batch:
    return _BATCH.decode(packed)

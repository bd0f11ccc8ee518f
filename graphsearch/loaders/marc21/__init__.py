"""Describing a MARC 21 bibliographic record. ``docs/library/marc.md`` has the mapping as tables."""

from graphsearch.loaders.description import Description
from graphsearch.loaders.marc21 import (
    agents,
    citations,
    contents,
    identifiers,
    notes,
    numbering,
    publication,
    subjects,
    titles,
    types,
)
from graphsearch.loaders.record import Record, RecordKey
from graphsearch.ontology.terms import FRBR

_OPENING = 200
"""Characters. An abstract may begin by repeating the title."""


def describe(key: RecordKey, record: Record) -> Description:
    creator, credits = agents.credits(record)
    year, original_year = publication.years(record)
    title = titles.title(record)
    is_collection = titles.is_collection(record, title)
    cited = [*citations.citations(record), *notes.citations(record)]
    variants, attributes = titles.variants(record), publication.attributes(record)
    summaries = [text for field in record.get("520") if (text := field.text("ab"))]
    return Description(
        key=key,
        title=title,
        originals=tuple(titles.originals(record, cited)),
        variants=variants,
        work_identifiers=identifiers.of_work(record),
        numbers=tuple(identifiers.of_record(record)),
        numbering=tuple(numbering.places(record)),
        is_collection=is_collection,
        is_translation=types.is_translation(record) or any(c.role == "trl" for c in credits),
        is_abridged=notes.is_abridged(record) or any(c.role == "abr" for c in credits),
        responsibility=notes.responsibility(record),
        creator=creator,
        credits=tuple(credits),
        types=types.types(record),
        year=year,
        original_year=original_year,
        publisher=next((str(name) for link, name in attributes if link == FRBR.publisher), ""),
        opening=summaries[0][:_OPENING] if summaries else "",
        subjects=tuple(subjects.subjects(record)),
        citations=(*(c for c in cited if c.relation != "original"), *contents.citations(record)),
        series=(),
        is_serial=record.leader[7] == "s",
        labels=notes.labels(record),
        dewey=subjects.dewey(record),
        lcc=subjects.lcc(record),
        work_attributes=subjects.headings(record),
        summaries=summaries,
        manifestation_attributes=attributes,
        items=publication.items(record),
    )

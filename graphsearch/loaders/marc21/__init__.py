"""Maps a MARC 21 bibliographic record to a ``Description``. See ``docs/library/marc.md``."""

from graphsearch.loaders.description import Description, Holdings
from graphsearch.loaders.marc21 import (
    agents,
    citations,
    dates,
    hosts,
    identifiers,
    languages,
    links,
    note_kinds,
    notes,
    numbers,
    places,
    publication,
    scripts,
    serials,
    subjects,
    theses,
    titles,
    types,
)
from graphsearch.loaders.marc21.private import without_private
from graphsearch.loaders.record import Record, RecordKey
from graphsearch.ontology.terms import FRBR

_NO_HOLDINGS = Holdings([], [])
_SUMMARY_START_CHARACTERS = 200  # an abstract may begin by repeating the title


def describe(key: RecordKey, record: Record, holdings: Holdings = _NO_HOLDINGS) -> Description:
    """Build the description of a record. A UNIMARC record must be converted first."""
    record = scripts.resolve_unlinked(without_private(record))
    creator, credits = agents.credits(record)
    published = dates.read(record)
    run = serials.run(record, published)
    title = titles.title(record)
    is_collection = titles.is_collection(record, title)
    cited = [*citations.citations(record), *notes.citations(record)]
    related = [citation for citation in cited if citation.relation != "original"]
    imprint = publication.attributes(record)
    first = {predicate: str(value) for predicate, value in reversed(imprint)}
    attributes = [
        *imprint,
        *(dates.attributes(published) if run is None else ()),
        *serials.attributes(record, run),
        *titles.attributes(record, title),
        *scripts.attributes(record),
        *numbers.attributes(record),
        *hosts.attributes(record),
        *theses.attributes(record),
        *agents.attributes(record),
        *links.attributes(record),
        *note_kinds.attributes(record),
        *holdings.attributes,
    ]
    summaries = note_kinds.summaries(record)
    return Description(
        key=key,
        title=title,
        original_titles=tuple(titles.original_titles(record, cited)),
        variant_titles=titles.variant_titles(record),
        work_identifiers=identifiers.work_identifiers(record),
        record_numbers=tuple(identifiers.record_numbers(record)),
        series_numbering=tuple(identifiers.series_numbering(record)),
        is_collection=is_collection,
        is_translation=languages.is_translation(record) or any(c.role == "trl" for c in credits),
        is_abridged=notes.is_abridged(record) or any(c.role == "abr" for c in credits),
        responsibility=notes.responsibility(record),
        creator=creator,
        credits=tuple(credits),
        types=types.resource_types(record),
        year=published.year,
        original_year=published.original_year,
        possible_years=dates.possible_years(record, published),
        publisher=first.get(FRBR.publisher, ""),
        other_publishers=publication.other_publishers(record),
        edition=first.get(FRBR.edition, ""),
        extent=first.get(FRBR.extent, ""),
        height=publication.height(record),
        place=first.get(FRBR.publication_place, ""),
        uniform_dates=titles.uniform_dates(record),
        summary_start=summaries[0][:_SUMMARY_START_CHARACTERS] if summaries else "",
        subjects=tuple(subjects.subjects(record)),
        places=places.places(record),
        citations=(*related, *notes.contents_citations(record)),
        series=(),
        is_serial=record.leader[7] == "s",
        run=run,
        series_numbers=citations.series_numbers(record),
        original_script_titles=scripts.titles(record),
        form_terms=notes.form_terms(record),
        dewey=subjects.dewey(record),
        lcc=subjects.lcc(record),
        work_attributes=subjects.heading_attributes(record),
        summaries=summaries,
        manifestation_attributes=attributes,
        items=holdings.items,
    )

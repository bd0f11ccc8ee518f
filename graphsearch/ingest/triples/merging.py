"""Merges the records of one manifestation into a single description of it."""

from collections.abc import Iterator

from msgspec.structs import replace

from graphsearch.analysis.tokenizer import normalize
from graphsearch.loaders.description import Attribute, Credit, Description
from graphsearch.ontology.terms import FRBR, GS

_ELEMENTS = (
    (FRBR.responsibility_statement,),
    (FRBR.edition,),
    (FRBR.publication_place,),
    (FRBR.publisher,),
    (FRBR.extent,),
    (GS.physical_details,),
    (GS.date_statement,),
    (GS.copyright_year,),
    (GS.contents,),
    (GS.cover,),
    (GS.name_order,),
    (GS.frequency,),
    (GS.degree, GS.school),
    (GS.run, GS.run_start, GS.run_end),
)
"""What a manifestation has only once, so that it comes whole from the fullest record to give it."""
_ELEMENT_OF: dict[str, str] = {part: element[0] for element in _ELEMENTS for part in element}


def merge_descriptions(records: list[Description]) -> Description:
    """Return the first record, which is the fullest, with all that the others add to it."""
    first, *others = records
    if not others:
        return first
    titles = {normalize(record.title.full): record.title.full for record in reversed(records)}
    del titles[normalize(first.title.full)]
    return replace(
        first,
        year=next((record.year for record in records if record.year), None),
        variant_titles=(*(t for r in records for t in r.variant_titles), *titles.values()),
        credits=_credits(records),
        original_script_titles=[pair for r in records for pair in r.original_script_titles],
        manifestation_attributes=list(_attributes(records)),
    )


def _attributes(records: list[Description]) -> Iterator[Attribute]:
    source: dict[str, Description] = {}
    for record in records:
        yield from ((GS.record, record.key.number), (GS.collection, record.key.collection))
        for predicate, value in record.manifestation_attributes:
            element = GS.host if predicate.startswith(GS.host) else _ELEMENT_OF.get(predicate)
            if element is None or source.setdefault(element, record) is record:
                yield predicate, value


def _credits(records: list[Description]) -> tuple[Credit, ...]:
    """Return all the credits, but none without a role if another record gives the agent one."""
    credits = dict.fromkeys(credit for record in records for credit in record.credits)
    with_role = {credit.agent for credit in credits if credit.role}
    return tuple(credit for credit in credits if credit.role or credit.agent not in with_role)

"""Settling what the titles in a record are: its original, its parts, or its source."""

from graphsearch.grouping.agents import are_one, surname
from graphsearch.grouping.titles import TitleKey, analyse
from graphsearch.grouping.union_find import grouped
from graphsearch.grouping.work_types import FILM, dependence, genus_of, is_literature, says_based_on
from graphsearch.loaders.description import Citation, Description, Original, Title

_MAX_LISTED_PARTS = 40


def interpret(
    description: Description, own: TitleKey, is_derived: bool
) -> tuple[Original | None, list[Citation]]:
    """The record's one original title, and its citations with their relations settled.

    The same field may name the work itself, a part of it, or the work that it was made from.
    """
    creator = description.creator
    originals, citations, unexplained = list(description.originals), [], []
    for citation in description.citations:
        if not citation.certain or citation.relation not in ("contains", "related"):
            citations.append(citation)
        elif creator and citation.creator and are_one(citation.creator, creator):
            unexplained.append(citation)
        elif citation.creator and (is_derived or creator) and _may_be_source(citation, description):
            is_same = analyse(citation.title)[0].main == own.main
            is_based = says_based_on(description)
            if (
                citation.relation == "related"
                or is_same
                or is_based
                or genus_of(description) == FILM
            ):
                citation = _as(citation, dependence(description, is_derived or is_same))
            citations.append(citation)
        else:
            citations.append(citation)

    if not unexplained and not originals and not description.is_collection:
        return None, citations
    selves = {own, *(analyse(o.title, surname(creator))[0] for o in originals[:1])}
    named = grouped(unexplained, lambda citation: analyse(citation.title, surname(creator))[0])
    others = [cited[0] for key, cited in named.items() if key not in selves]
    if genus_of(description) == FILM:
        citations += [_as(cited[0], "adaptation_of") for cited in named.values()]
    elif len(named) == 1 and others and description.is_translation and not originals:
        originals.append(Original(others[0].title, "original title (700)"))
    elif len(others) == 1 and originals and _holds_both(own, originals[0].title, others[0].title):
        first = Citation("contains", originals.pop(0).title, creator)
        citations += [first, _as(others[0], "contains")]
    elif len(others) == 1 and others[0].relation == "related" and not description.title.others:
        citations += others
    elif others:
        listed = [cited[0] for key, cited in named.items() if key not in selves or key == own]
        citations += [_as(citation, "contains") for citation in listed]
    return _one_original(description, originals, citations), citations


def _holds_both(own: TitleKey, first: Title, second: Title) -> bool:
    """Older rules give a volume of two works the uniform title of the first."""
    return all(
        analyse(one)[0].main[-1] in own.main for one in (first, second)
    ) and own.main not in (analyse(one)[0].main for one in (first, second))


def _may_be_source(citation: Citation, description: Description) -> bool:
    """Analytical entries are contents, unless all of them are by one other author."""
    analytics = {c.creator for c in description.citations if c.relation == "contains" and c.certain}
    return citation.relation == "related" or len(analytics) == 1 or genus_of(description) == FILM


def _one_original(
    description: Description, originals: list[Original], citations: list[Citation]
) -> Original | None:
    """Several originals from one source are the parts of a collection, which are added."""
    creator, title = description.creator, description.title
    sources = [
        list({analyse(original.title)[0]: original for original in group}.values())
        for group in grouped(originals, lambda original: original.source).values()
    ]
    several = next((source for source in sources if len(source) > 1), [])
    listed = [c.title for c in citations if c.relation == "contains" and not c.certain]
    is_listed = description.is_collection and surname(creator) and len(listed) <= _MAX_LISTED_PARTS
    candidates = [
        [original.title for original in several],
        [Title(one) for one in (title.main, *title.others)] if title.others else [],
        listed if is_listed and is_literature(description) else [],
    ]
    parts = [c.title for c in citations if c.relation == "contains" and c.certain]
    # Only the best list makes new works: the others may be the same titles in another language.
    best = max([parts, *candidates[:2]], key=len) or candidates[2]
    for titles in candidates:
        certain = titles is best and len(titles) > 1
        citations += [Citation("contains", one, creator, certain=certain) for one in titles]

    part_keys = {analyse(part)[0] for part in best} if several else set()
    single = (source[0] for source in sources if len(source) == 1 and not title.others)
    return next((one for one in single if analyse(one.title)[0] not in part_keys), None)


def _as(citation: Citation, relation: str) -> Citation:
    return Citation(
        relation, citation.title, citation.creator, citation.identifiers, citation.numbers
    )

"""States forms, audiences, languages, formats and carriers. Records that disagree are votes."""

from collections import Counter
from collections.abc import Iterator, Sequence

from graphsearch.loaders.description import Attribute, ResourceTypes
from graphsearch.loaders.marc21.forms import NONFICTION
from graphsearch.ontology.formats import search_words
from graphsearch.ontology.terms import FRBR, GS
from graphsearch.ontology.values import with_broader_forms

_MIN_AUDIENCE_SHARE = 0.1  # of all records: one children's edition does not make a children's book


def of_work(records: Sequence[ResourceTypes]) -> Iterator[Attribute]:
    """Yield the forms and the audiences that a fair share of a work's records give."""
    yield from ((FRBR.form, form) for form in with_broader_forms(_forms(records)))
    yield from ((GS.audience, audience) for audience in _audiences(records))


def of_expression(
    languages: Sequence[str], records: Sequence[ResourceTypes]
) -> Iterator[Attribute]:
    """Yield an expression's languages. Of several, the main one is first in the most records."""
    yield from ((FRBR.language, language) for language in languages)
    if len(languages) > 1:
        votes = Counter(types.languages[0] for types in records if types.languages)
        yield GS.main_language, max(languages, key=votes.__getitem__)


def of_manifestation(types: ResourceTypes) -> Iterator[Attribute]:
    """Yield a manifestation's media, carriers and formats, and which are the main ones."""
    yield from ((GS.media_type, media) for media in types.media)
    yield from ((FRBR.carrier_type, carrier) for carrier in types.carriers)
    yield from ((GS.format, name) for name in types.formats)
    if len(types.carriers) > 1:
        yield GS.main_carrier, types.carriers[0]
    if len(types.formats) > 1:
        yield GS.main_format, types.formats[0]
    if words := search_words(types.formats):
        yield GS.format_words, words


def _forms(records: Sequence[ResourceTypes]) -> Sequence[str]:
    """Return the forms that a fair share of the records give. Fixed fields are often miscoded."""
    if len(records) == 1 and len(records[0].forms) < 2:
        return records[0].forms
    votes = Counter(form for types in records for form in types.forms)
    most = max((count for form, count in votes.items() if form != NONFICTION), default=0)
    if votes[NONFICTION] > 4 * most:
        return [NONFICTION]
    return [form for form, count in votes.items() if form != NONFICTION and 4 * count > most]


def _audiences(records: Sequence[ResourceTypes]) -> Sequence[str]:
    """Return the audiences with over half the leader's votes. Most records give none."""
    if len(records) == 1:
        return records[0].audiences
    votes = Counter(audience for types in records for audience in types.audiences)
    most, least = max(votes.values(), default=0), _MIN_AUDIENCE_SHARE * len(records)
    return [audience for audience, count in votes.items() if 2 * count > most and count >= least]

"""One subject for the headings that differ only in case, accents and punctuation."""

from collections.abc import Iterable

from graphsearch import text
from graphsearch.loaders.description import Subject
from graphsearch.loaders.grouping.partition import grouped


def identify(headings: Iterable[Subject]) -> dict[str, list[Subject]]:
    """The spellings of each subject, in the order given."""
    return grouped(headings, lambda subject: text.key(subject.term) or subject.term)

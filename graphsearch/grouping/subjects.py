"""One subject for the headings that differ only in case, accents and punctuation."""

from collections.abc import Iterable

from graphsearch.analysis import tokenizer
from graphsearch.grouping.union_find import grouped
from graphsearch.loaders.description import Subject


def identify(headings: Iterable[Subject]) -> dict[str, list[Subject]]:
    """The spellings of each subject, in the order given."""
    return grouped(headings, lambda subject: tokenizer.normalize(subject.term) or subject.term)

"""Finds the numbers in a query, by looking its spans up in the number index.

A span is *certainly* a number if it has a prefix or a label ("id:", "ISBN"), or is too long to be
anything else. It then becomes one term. Any other span that the index has is *possibly* a number:
its words are searched as usual, and each also matches the number's manifestations.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from graphsearch.analysis import identifiers, tokenizer
from graphsearch.analysis.identifiers import Scheme
from graphsearch.keyword.postings.number_index import NO_HITS, NumberHits, NumberIndex
from graphsearch.keyword.postings.term_hits import Number, Term
from graphsearch.keyword.query.parser import NUMBER_PREFIXES, Clause

MAX_SPAN = 12
"""The most clauses (runs without a space) that one number may have."""
MAX_CLAUSES = 100
"""In a longer query, a number may have only two clauses: a label and the number itself."""
MIN_LENGTH = 5
"""A shorter number is found only if it is the whole query, or has a prefix or a label."""
CERTAIN_DIGITS, CERTAIN_DIGITS_WITH_LETTERS = 7, 5

_DIGIT = re.compile(r"\d")
_YEARS_OR_QUANTITY = re.compile(r"(?:(?:1\d|20)\d\d(?:\W+|$))+|[1-9]\d{0,2}(?:[,. ]?000)+")
_CLASS_AND_CUTTER = re.compile(r"[a-z]{1,3}\d{2,}[a-z]\d")  # in a compact key: qa769d3
_LC_CLASS = re.compile(r"[A-Za-z]{1,3} ?\d+")
_SPACED_WORD = re.compile(r"[^\W\d]{5} | [^\W\d]{5}")  # as in "apollo 11 1969"
_SURROUNDING = ".,;:?!'<>[]"


class NumberRecognizer:
    """Reads the numbers of one catalogue. ``is_word`` tells whether any text has a word."""

    def __init__(self, index: NumberIndex, is_word: Callable[[str], bool]) -> None:
        self._index, self._is_word = index, is_word

    def terms(self, clauses: list[Clause]) -> list[Term]:
        """Return the clauses' terms, with the longest number that begins at each marked."""
        terms: list[Term] = []
        start = 0
        while start < len(clauses):
            readings = (
                (span, number)
                for span in _spans(clauses, start)
                if (number := self._read(span, is_whole_query=len(span) == len(clauses)))
            )
            span, number = next(readings, (clauses[start : start + 1], None))
            terms += _marked_terms(span, number)
            start += len(span)
        return terms if any(term.number for term in terms) else self._as_run(clauses) or terms

    def _read(self, span: list[Clause], *, is_whole_query: bool) -> Number | None:
        """Return the number that a span is, if it is one."""
        text, prefix = _text(span), span[0].prefix
        if not (prefix or is_whole_query or _DIGIT.search(text)):
            return None
        scheme, number = identifiers.split_label(text)
        scheme = Scheme.ISBN if prefix == "isbn" else scheme
        if prefix == "callnumber":
            hits = self._find_run(text)
        elif scheme:
            hits = self._find_labelled(scheme, number)
        else:
            hits = NO_HITS
        if hits:
            return Number(text, prefix, hits=hits)
        if prefix in ("", "id") and (hits := self._find(text, prefix, is_whole_query)):
            return Number(text, prefix, bool(prefix) or _is_distinctive(text), hits)

        # A number that the catalogue lacks must not find whatever has one of its parts.
        is_labelled = scheme is not None and " " not in number and _is_distinctive(number)
        is_alone = len(span) == 1 and (prefix in NUMBER_PREFIXES or identifiers.doi(text) == text)
        return Number(text, prefix) if is_labelled or is_alone else None

    def _find_labelled(self, scheme: Scheme, number: str) -> NumberHits:
        """Find a number of a stated kind. A record may have a long one without saying its kind."""
        if not _DIGIT.search(number):
            return NO_HITS
        hits = self._index.find(number, [scheme])
        return hits if hits or not _is_distinctive(number) else self._index.find(number, Scheme)

    def _find(self, text: str, prefix: str, is_whole_query: bool) -> NumberHits:
        """Find a number of any kind."""
        key = identifiers.compact(text)
        if prefix or (len(key) >= MIN_LENGTH and not key.isalpha()):
            hits, bare = self._index.find(text, Scheme), identifiers.without_source(text)
            return hits if hits or bare == text else self._find(bare, prefix, is_whole_query)
        if not is_whole_query:
            return NO_HITS
        # Some libraries shelve under "Fiction" or "300", which readers mean as words.
        if " " in text or not self._is_word(key):
            return self._index.find(text, Scheme)
        return self._index.find(text, [] if key.isalpha() else [Scheme.PLAIN, Scheme.OCLC])

    def _find_run(self, text: str) -> NumberHits:
        """Find the call numbers with this beginning. QA76 means that class, if it has any."""
        return (
            self._index.find_run(text, whole_elements=bool(_LC_CLASS.fullmatch(text)))
            or self._index.find_run(text, whole_elements=False)
            or self._index.find(text, [Scheme.CALL_NUMBER])
        )

    def _as_run(self, clauses: list[Clause]) -> list[Term]:
        """Read a whole query as the beginning of a call number, such as "PR6063 .A75"."""
        text = _text(clauses)
        if any(c.prefix for c in clauses) or not text[:1].isalpha() or not _is_distinctive(text):
            return []
        hits = self._index.find_run(text, whole_elements=True)
        return _marked_terms(clauses, Number(text, "", False, hits)) if hits else []


def _spans(clauses: list[Clause], start: int) -> Iterator[list[Clause]]:
    """Yield the spans that begin at a clause and may be a number, the longest first."""
    first, stop = clauses[start], start + 1
    if first.prefix not in ("", "isbn", *NUMBER_PREFIXES):
        return
    limit = min(len(clauses), start + (MAX_SPAN if len(clauses) <= MAX_CLAUSES else 2))
    while stop < limit and not (first.is_quoted or clauses[stop].is_quoted or clauses[stop].prefix):
        stop += 1
    yield from (clauses[start:end] for end in range(stop, start, -1))


def _text(span: list[Clause]) -> str:
    text = " ".join(clause.text for clause in span).strip(_SURROUNDING + " ")
    return text[1:-1] if text.startswith("(") and text.endswith(")") else text


def _is_distinctive(text: str) -> bool:
    """Return whether a text is unlikely to be anything but a number that identifies something."""
    if _YEARS_OR_QUANTITY.fullmatch(text) or _SPACED_WORD.search(text):
        return False
    key, digits = identifiers.compact(text), len(_DIGIT.findall(text))
    if digits == len(key):
        return digits >= CERTAIN_DIGITS
    return digits >= CERTAIN_DIGITS_WITH_LETTERS or bool(_CLASS_AND_CUTTER.match(key))


def _marked_terms(span: list[Clause], number: Number | None) -> list[Term]:
    terms = [term for clause in span for term in clause.terms]
    if number is None:
        return terms
    if not number.is_certain:
        return [replace(term, number=number) for term in terms]
    words = tokenizer.tokenize(identifiers.split_label(number.text)[1]) or terms[0].words
    return [Term(tuple(words), terms[0].field, is_quoted=True, number=number)]

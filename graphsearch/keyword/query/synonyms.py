"""Query expansion: synonyms, compounds, initials, years in words, and the other form of an ISBN."""

from collections.abc import Iterator
from dataclasses import replace

from graphsearch.analysis import isbn, stemming
from graphsearch.keyword.postings.term_hits import Term, Words
from graphsearch.keyword.query.gosee import GoSee
from graphsearch.ontology import word_lists

WEAK_BOOST = 0.5  # the factor on the weight of a vague word, such as "introduction"
MAX_COMPOUND_TERMS = 20
"""The limit exists because each term of a compound carries a copy of the whole compound."""

_UNITS: list[str] = word_lists.SEARCH["units"].split()
_TENS: list[str] = word_lists.SEARCH["tens"].split()

Expansion = tuple[int, int, Words]
"""The start and stop of a span of terms, and a phrase that matches in place of each of them."""


def interpret(terms: list[Term], gosee: GoSee) -> list[Term]:
    """Join fixed phrases, add equivalents, and mark stop and weak words, as ``gosee`` lists.

    A quoted term gets no synonyms, and is never a stop word.
    """
    terms = _join_phrases(terms, gosee)
    equivalents: list[dict[Words, None]] = [{} for _ in terms]
    for expander in (_synonyms, _compounds, _rewritings):
        for start, stop, phrase in expander(terms, gosee):
            for i in range(start, stop):
                equivalents[i][phrase] = None
    return [
        _mark_stop_or_weak(replace(term, equivalents=tuple(others)), gosee)
        for term, others in zip(terms, equivalents, strict=True)
    ]


def _mark_stop_or_weak(term: Term, gosee: GoSee) -> Term:
    word = " ".join(term.folded)
    if term.is_quoted or term.field:
        return term
    return replace(term, is_stop=word in gosee.stop, boost=WEAK_BOOST if word in gosee.weak else 1)


def _match_length(terms: list[Term], start: int, phrase: Words) -> int:
    """Return how many terms from ``start`` on spell the phrase, or 0 if they do not."""
    spelled: Words = ()
    for count, term in enumerate(terms[start : start + len(phrase)], 1):
        spelled += term.folded
        if term.is_quoted or term.field != terms[start].field:
            break
        if spelled == phrase:
            return count
    return 0


def _join_phrases(terms: list[Term], gosee: GoSee) -> list[Term]:
    joined, i = [], 0
    while i < len(terms):
        first = terms[i].folded[0]
        lengths = (_match_length(terms, i, p) for p in gosee.phrases if p[0] == first)
        following = terms[i : i + max([1, *lengths])]
        joined.append(replace(terms[i], words=tuple(w for t in following for w in t.words)))
        i += len(following)
    return joined


def _synonyms(terms: list[Term], gosee: GoSee) -> Iterator[Expansion]:
    starts: dict[str, list[int]] = {}
    for i, term in enumerate(terms):
        starts.setdefault(term.folded[0], []).append(i)
    for synonyms in gosee.classes:
        for member in synonyms:
            for i in starts.get(member[0], ()):
                if length := _match_length(terms, i, member):
                    yield from ((i, i + length, other) for other in synonyms if other != member)


def _compounds(terms: list[Term], gosee: GoSee) -> Iterator[Expansion]:
    """Yield "postwar" for "post-war" and "post war", and "jrr" for "J. R. R."."""
    start = 0
    for stop in range(1, len(terms) + 1):
        if stop == len(terms) or not _belong_together(terms[stop - 1], terms[stop], gosee):
            if 1 < stop - start <= MAX_COMPOUND_TERMS:
                yield start, stop, ("".join(w for term in terms[start:stop] for w in term.words),)
            start = stop


def _belong_together(term: Term, following: Term, gosee: GoSee) -> bool:
    are_initials = len(term.text) == len(following.text) == 1
    is_prefix = term.text in gosee.prefixes or term.text in stemming.ELISIONS
    return following.is_attached or are_initials or is_prefix


def _rewritings(terms: list[Term], gosee: GoSee) -> Iterator[Expansion]:
    """Yield the other forms of each single word: an equivalent ISBN, or the word split up."""
    for i, term in enumerate(terms):
        if len(term.words) == 1:
            word = term.folded[0]
            phrases: list[Words] = [(other.lower(),) for other in isbn.equivalent_forms(word)]
            if not term.is_quoted and word not in gosee.stop:
                phrases += _split_word(word, gosee)
            yield from ((i, i + 1, phrase) for phrase in phrases if phrase != (word,))


def _split_word(word: str, gosee: GoSee) -> Iterator[Words]:
    """Yield "j r r" for "jrr", "post war" for "postwar", "nineteen eighty four" for "1984"."""
    if word.isascii() and word.isalpha():
        if 2 <= len(word) <= 4:
            yield tuple(word)
        cuts = range(1, min(len(word) - 2, 8))
        yield from ((word[:cut], word[cut:]) for cut in cuts if word[:cut] in gosee.prefixes)
    elif word.isascii() and word.isdecimal() and len(word) == 4 and "0" not in word[::2]:
        yield _number_words(int(word[:2])) + _number_words(int(word[2:]))


def _number_words(number: int) -> Words:
    tens, units = divmod(number, 10) if number > len(_UNITS) else (0, number)
    return (*_TENS[tens - 2 : tens - 1] * bool(tens), *_UNITS[units - 1 : units])

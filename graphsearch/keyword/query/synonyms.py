"""What else a query's terms stand for: synonyms, compounds, initials, the other ISBN."""

from collections.abc import Iterator
from dataclasses import replace

from graphsearch.analysis import isbn, stemming
from graphsearch.keyword.postings.hits import Term, Words
from graphsearch.keyword.query.gosee import GoSee
from graphsearch.ontology import word_lists

WEAK = 0.5
LONGEST_COMPOUND = 20
"""Terms. Each of them carries the whole compound."""

_UNITS: list[str] = word_lists.SEARCH["units"].split()
_TENS: list[str] = word_lists.SEARCH["tens"].split()

Stretch = tuple[int, int, Words]
"""The terms from one place up to another, and a phrase that counts as each of them."""


def interpret(terms: list[Term], gosee: GoSee) -> list[Term]:
    """The terms as the go/see list reads them. What is quoted is taken as it stands."""
    terms = _with_phrases(terms, gosee)
    equivalents: list[dict[Words, None]] = [{} for _ in terms]
    for finder in (_synonyms, _compounds, _spelled_out):
        for start, stop, phrase in finder(terms, gosee):
            for at in range(start, stop):
                equivalents[at][phrase] = None
    return [
        _marked(replace(term, equivalents=tuple(others)), gosee)
        for term, others in zip(terms, equivalents, strict=True)
    ]


def _marked(term: Term, gosee: GoSee) -> Term:
    word = " ".join(term.folded)
    if term.is_quoted or term.field:
        return term
    return replace(term, is_stop=word in gosee.stop, boost=WEAK if word in gosee.weak else 1)


def _length_in(terms: list[Term], start: int, phrase: Words) -> int:
    """How many of the terms from this one on spell the phrase; 0 if they do not."""
    spelled: Words = ()
    for count, term in enumerate(terms[start : start + len(phrase)], 1):
        spelled += term.folded
        if term.is_quoted or term.field != terms[start].field:
            break
        if spelled == phrase:
            return count
    return 0


def _with_phrases(terms: list[Term], gosee: GoSee) -> list[Term]:
    joined, at = [], 0
    while at < len(terms):
        first = terms[at].folded[0]
        lengths = (_length_in(terms, at, phrase) for phrase in gosee.phrases if phrase[0] == first)
        following = terms[at : at + max([1, *lengths])]
        joined.append(replace(terms[at], words=tuple(w for t in following for w in t.words)))
        at += len(following)
    return joined


def _synonyms(terms: list[Term], gosee: GoSee) -> Iterator[Stretch]:
    starts: dict[str, list[int]] = {}
    for at, term in enumerate(terms):
        starts.setdefault(term.folded[0], []).append(at)
    for same in gosee.classes:
        for member in same:
            for at in starts.get(member[0], ()):
                if length := _length_in(terms, at, member):
                    yield from ((at, at + length, other) for other in same if other != member)


def _compounds(terms: list[Term], gosee: GoSee) -> Iterator[Stretch]:
    """The postwar in "post-war" and "post war", and the jrr in "J. R. R."."""
    start = 0
    for stop in range(1, len(terms) + 1):
        if stop == len(terms) or not _belong_together(terms[stop - 1], terms[stop], gosee):
            if 1 < stop - start <= LONGEST_COMPOUND:
                yield start, stop, ("".join(w for term in terms[start:stop] for w in term.words),)
            start = stop


def _belong_together(one: Term, following: Term, gosee: GoSee) -> bool:
    are_initials = len(one.text) == len(following.text) == 1
    is_prefix = one.text in gosee.prefixes or one.text in stemming.ELISIONS
    return following.is_attached or are_initials or is_prefix


def _spelled_out(terms: list[Term], gosee: GoSee) -> Iterator[Stretch]:
    for at, term in enumerate(terms):
        if len(term.words) == 1:
            word = term.folded[0]
            phrases: list[Words] = [(other.lower(),) for other in isbn.spellings(word)]
            if not term.is_quoted and word not in gosee.stop:
                phrases += _taken_apart(word, gosee)
            yield from ((at, at + 1, phrase) for phrase in phrases if phrase != (word,))


def _taken_apart(word: str, gosee: GoSee) -> Iterator[Words]:
    if word.isascii() and word.isalpha():
        if 2 <= len(word) <= 4:
            yield tuple(word)
        cuts = range(1, min(len(word) - 2, 8))
        yield from ((word[:cut], word[cut:]) for cut in cuts if word[:cut] in gosee.prefixes)
    elif word.isascii() and word.isdecimal() and len(word) == 4 and "0" not in word[::2]:
        yield _read_out(int(word[:2])) + _read_out(int(word[2:]))


def _read_out(number: int) -> Words:
    tens, units = divmod(number, 10) if number > len(_UNITS) else (0, number)
    return (*_TENS[tens - 2 : tens - 1] * bool(tens), *_UNITS[units - 1 : units])

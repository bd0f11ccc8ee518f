"""Reading what was typed. Quotation marks and field prefixes are the only syntax."""

import re
from itertools import groupby

from graphsearch.analysis import isbn, tokenizer
from graphsearch.keyword.postings.hits import Term, Words
from graphsearch.ontology.user_model import Field

_PIECE = re.compile(
    r"""(?:\b(?P<field>title|author|subject|isbn):\s*)?
        (?: ["“„«](?P<phrase>[^"“”„«»]*)["”“»] | (?P<plain>[^\s"“”„«»]+) )""",
    re.VERBOSE | re.IGNORECASE,
)


def parse(query: str) -> list[Term]:
    """The terms of a query, in order. No query is an error."""
    terms = []
    for piece in _PIECE.finditer(isbn.closed_up(query)):
        field = Field[tokenizer.fold(piece["field"].casefold()).upper()] if piece["field"] else None
        if piece["plain"] is not None:
            runs = _runs(tokenizer.tokenize(piece["plain"]))
            terms += [Term(run, field, is_attached=at > 0) for at, run in enumerate(runs)]
        elif words := tokenizer.tokenize(piece["phrase"]):
            terms.append(Term(tuple(words), field, is_quoted=True))
    return terms


def written(terms: list[Term]) -> str:
    """A query that would be read as these terms."""
    return " ".join(
        (f"{term.field.name}:".lower() if term.field else "")
        + (f'"{term.text}"' if term.is_quoted else term.text)
        for term in terms
    )


def as_one(terms: list[Term], slack: int | None) -> list[Term]:
    """The terms of each field as a phrase or, given a slack, as words near one another."""
    joined = []
    for field, group in groupby(terms, key=lambda term: term.field):
        words = tuple(word for term in group for word in term.words)
        joined.append(Term(words, field, None if slack is None else len(words) + slack))
    return joined


def _runs(words: list[str]) -> list[Words]:
    """Each word alone, but the characters of an unspaced script together."""
    runs: list[Words] = []
    for unspaced, group in groupby(words, key=lambda word: bool(tokenizer.UNSPACED.match(word))):
        run = tuple(group)
        runs += [run] if unspaced else [(word,) for word in run]
    return runs

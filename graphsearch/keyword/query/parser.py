"""The query parser. Quotation marks and field prefixes such as ``title:`` are the only syntax."""

import re
from itertools import groupby

from graphsearch.analysis import isbn, tokenizer
from graphsearch.keyword.postings.term_hits import Term, Words
from graphsearch.ontology.user_model import Field

_CLAUSE = re.compile(
    r"""(?:\b(?P<field>title|author|subject|isbn):\s*)?
        (?: ["“„«](?P<phrase>[^"“”„«»]*)["”“»] | (?P<plain>[^\s"“”„«»]+) )""",
    re.VERBOSE | re.IGNORECASE,
)


def parse(query: str) -> list[Term]:
    """Split a query into terms, in order. Any string is a valid query."""
    terms = []
    for clause in _CLAUSE.finditer(isbn.compact_in_query(query)):
        prefix = clause["field"]
        field = Field[tokenizer.fold(prefix.casefold()).upper()] if prefix else None
        if clause["plain"] is not None:
            runs = _group_unspaced(tokenizer.tokenize(clause["plain"]))
            terms += [Term(run, field, is_attached=i > 0) for i, run in enumerate(runs)]
        elif words := tokenizer.tokenize(clause["phrase"]):
            terms.append(Term(tuple(words), field, is_quoted=True))
    return terms


def format_query(terms: list[Term]) -> str:
    """Format terms as a query string that parses back to them."""
    return " ".join(
        (f"{term.field.name}:".lower() if term.field else "")
        + (f'"{term.text}"' if term.is_quoted else term.text)
        for term in terms
    )


def join_terms(terms: list[Term], slop: int | None) -> list[Term]:
    """Join each field's terms into one phrase or, given a ``slop``, one proximity term."""
    joined = []
    for field, group in groupby(terms, key=lambda term: term.field):
        words = tuple(word for term in group for word in term.words)
        joined.append(Term(words, field, None if slop is None else len(words) + slop))
    return joined


def _group_unspaced(words: list[str]) -> list[Words]:
    """Give each word its own group, but keep the characters of an unspaced script together."""
    runs: list[Words] = []
    for unspaced, group in groupby(words, key=lambda word: bool(tokenizer.UNSPACED.match(word))):
        run = tuple(group)
        runs += [run] if unspaced else [(word,) for word in run]
    return runs

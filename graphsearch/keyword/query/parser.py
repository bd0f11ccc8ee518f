"""The query parser. Quotation marks and field prefixes such as ``title:`` are the only syntax."""

import re
from itertools import groupby
from typing import NamedTuple

from graphsearch.analysis import isbn, tokenizer
from graphsearch.keyword.postings.term_hits import Number, Term, Words
from graphsearch.ontology.user_model import Field

NUMBER_PREFIXES = ("id", "callnumber")
"""These search the number index alone. The other prefixes name a field of the inverted index."""

# After a space, id: is a prefix only before a number, since "Photo ID: a history" is a title.
_CLAUSE = re.compile(
    r"""(?:\b(?P<prefix>title|author|subject|isbn|callnumber|id(?=:(?:\S|\s+\S*[\d"“„«]))):\s*)?
        (?: ["“„«](?P<phrase>[^"“”„«»]*)["”“»] | (?P<plain>[^\s"“”„«»]+) )""",
    re.VERBOSE | re.IGNORECASE,
)


class Clause(NamedTuple):
    """A quoted phrase or a run of characters without a space, and the terms that it gives."""

    text: str
    prefix: str  # in lower case, without its colon; "" if there is none
    is_quoted: bool
    terms: list[Term]  # at least one


def parse(query: str) -> list[Term]:
    """Split a query into terms, in order. Any string is a valid query."""
    return [term for clause in split_clauses(query) for term in clause.terms]


def split_clauses(query: str) -> list[Clause]:
    """Split a query into clauses, leaving out those that are only punctuation."""
    clauses = []
    for match in _CLAUSE.finditer(isbn.compact_in_query(query)):
        prefix, is_quoted = tokenizer.fold((match["prefix"] or "").casefold()), not match["plain"]
        text = match["plain"] or match["phrase"]
        if terms := _terms(text, prefix, is_quoted):
            clauses.append(Clause(text, prefix, is_quoted, terms))
    return clauses


def _terms(text: str, prefix: str, is_quoted: bool) -> list[Term]:
    if not (words := tokenizer.tokenize(text)):
        return []
    if prefix in NUMBER_PREFIXES:
        return [Term(tuple(words), is_quoted=True, number=Number(text, prefix))]
    field = Field[prefix.upper()] if prefix else None
    if is_quoted:
        return [Term(tuple(words), field, is_quoted=True)]
    return [Term(run, field, is_attached=i > 0) for i, run in enumerate(_group_unspaced(words))]


def format_query(terms: list[Term]) -> str:
    """Format terms as a query string that parses back to them."""
    return " ".join(map(_format_term, terms))


def _format_term(term: Term) -> str:
    prefix, is_quoted = str(term.field.name).lower() if term.field else "", term.is_quoted
    if term.number and term.is_number:
        prefix, is_quoted = term.number.prefix, bool(term.number.prefix) and " " in term.text
    return (prefix and f"{prefix}:") + (f'"{term.text}"' if is_quoted else term.text)


def join_terms(terms: list[Term], slop: int | None) -> list[Term]:
    """Join each field's terms into one phrase or, given a ``slop``, one proximity term.

    A number is not joined to the words beside it, because no text has them together.
    """
    joined = []
    for (field, is_number), run in groupby(terms, key=lambda term: (term.field, term.is_number)):
        group = list(run)
        words = tuple(word for term in group for word in term.words)
        window = None if slop is None else len(words) + slop
        number = group[0].number if len({term.number for term in group}) == 1 else None
        joined += group if is_number else [Term(words, field, window, number=number)]
    return joined


def _group_unspaced(words: list[str]) -> list[Words]:
    """Give each word its own group, but keep the characters of an unspaced script together."""
    runs: list[Words] = []
    for unspaced, group in groupby(words, key=lambda word: bool(tokenizer.UNSPACED.match(word))):
        run = tuple(group)
        runs += [run] if unspaced else [(word,) for word in run]
    return runs

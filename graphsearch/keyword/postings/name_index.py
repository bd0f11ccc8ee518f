"""Whole titles and names, so that a query which spells one out can be told from mere words."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Self

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Ints, Lookup
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.terms import GS, Kind
from graphsearch.ontology.user_model import Field, UserModel

LONGEST_QUERY = 32
"""Words. A longer query is only looked up whole."""


@dataclass(frozen=True)
class Mention:
    """A stretch of the query's terms that is a title or a name, and the entities that bear it."""

    start: int
    stop: int
    field: Field
    entities: Ints

    def among(self, places: list[int]) -> "Mention | None":
        """The same stretch when only the terms at these places are kept, if any of it is."""
        start, stop = bisect_left(places, self.start), bisect_left(places, self.stop)
        return Mention(start, stop, self.field, self.entities) if start < stop else None


@dataclass(frozen=True)
class NameIndex:
    titles: Lookup
    agents: Lookup

    @classmethod
    def build(cls, table: TripleTable, model: UserModel) -> Self:
        def named(field: Field) -> list[str]:
            return [iri for iri, rule in model.text.items() if rule.names and rule.field == field]

        bearers, places, titles = table.distinct_literals(*named(Field.TITLE), GS.filing_title)
        title_keys = [_title_key(tokenizer.folded_tokens(title)) for title in titles]
        owners, names = table.literals(*named(Field.AUTHOR))
        are_persons = (table.kinds[owners] == Kind.PERSON).tolist()
        agents = [
            (_name_key(form), owner)
            for owner, name, personal in zip(owners.tolist(), names, are_persons, strict=True)
            for form in _forms(name, personal=personal)
        ]
        return cls(Lookup.of(title_keys, bearers, places), Lookup.of_pairs(agents))

    def mentions(self, terms: list[list[str]]) -> list[Mention]:
        """Every title and name among consecutive terms, each given as its folded words."""
        count = len(terms)
        stretches = combinations(range(count + 1), 2) if count <= LONGEST_QUERY else [(0, count)]
        found = []
        for start, stop in stretches:
            words = [word for term in terms[start:stop] for word in term]
            for field, entities in (
                (Field.TITLE, self.titles[_title_key(words)]),
                (Field.AUTHOR, self.agents[_name_key(words)]),
            ):
                if len(entities):
                    found.append(Mention(start, stop, field, entities))
        return found


def _title_key(words: list[str]) -> str:
    return "".join(words)  # without spaces, "post-war" is "postwar" and "U.S.A." is "usa"


def _name_key(words: list[str]) -> str:
    """The same for any order of the words, and for initials with or without spaces."""
    whole = [word for word in words if len(word) > 1]
    if len(whole) < len(words):
        whole.append("".join([word for word in words if len(word) == 1]))
    return " ".join(sorted(whole))


def _forms(name: str, *, personal: bool) -> Iterator[list[str]]:
    """The ways in which readers give a name."""
    name = name.partition("(")[0]
    yield tokenizer.folded_tokens(name)
    surname, comma, forenames = name.partition(",")
    if personal and comma:
        family, given = (
            tokenizer.folded_tokens(surname),
            tokenizer.folded_tokens(forenames.partition(",")[0]),
        )
        yield from (family, family + given, family + given[:1], family + [w[0] for w in given])
        yield from (family[:1], family[:1] + given[:1])  # Cervantes, for Cervantes Saavedra

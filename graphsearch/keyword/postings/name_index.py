"""An index of whole titles and names, to recognize them as spans of a query."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations
from typing import Self

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Ints, StringMultiMap
from graphsearch.index.triple_table import TripleTable
from graphsearch.ontology.terms import GS, Kind
from graphsearch.ontology.user_model import Field, UserModel

MAX_SPAN_TERMS = 32
"""A query with more terms is only looked up as a whole, not span by span."""


@dataclass(frozen=True)
class Mention:
    """A span of query terms that is a whole title or name, and the entities that have it."""

    start: int
    stop: int
    field: Field  # TITLE for a title, AUTHOR for the name of an agent
    entities: Ints


@dataclass(frozen=True)
class NameIndex:
    """Maps normalized titles and agents' names to entity ids."""

    titles: StringMultiMap
    agents: StringMultiMap

    @classmethod
    def build(cls, table: TripleTable, model: UserModel) -> Self:
        """Index the properties that the user model marks as titles or names."""
        fields = {iri: rule.field for iri, rule in model.text.items() if rule.is_name}
        title_iris = [iri for iri in fields if fields[iri] == Field.TITLE]
        titled, title_ids, titles = table.distinct_literals(*title_iris, GS.filing_title)
        title_keys = [_title_key(tokenizer.folded_tokens(title)) for title in titles]
        agents, names = table.literals(*(iri for iri in fields if fields[iri] == Field.AUTHOR))
        are_persons = (table.kinds[agents] == Kind.PERSON).tolist()
        name_keys = [
            (_name_key(form), agent)
            for agent, name, personal in zip(agents.tolist(), names, are_persons, strict=True)
            for form in _name_forms(name, personal=personal)
        ]
        return cls(
            StringMultiMap.of(title_keys, titled, title_ids), StringMultiMap.from_pairs(name_keys)
        )

    def mentions(self, terms: list[list[str]]) -> list[Mention]:
        """Return every span of terms that is a title or name. A term is its folded words."""
        count = len(terms)
        spans = combinations(range(count + 1), 2) if count <= MAX_SPAN_TERMS else [(0, count)]
        mentions = []
        for start, stop in spans:
            words = [word for term in terms[start:stop] for word in term]
            for field, entities in (
                (Field.TITLE, self.titles[_title_key(words)]),
                (Field.AUTHOR, self.agents[_name_key(words)]),
            ):
                if len(entities):
                    mentions.append(Mention(start, stop, field, entities))
        return mentions


def _title_key(words: list[str]) -> str:
    return "".join(words)  # without spaces, "post-war" is "postwar" and "U.S.A." is "usa"


def _name_key(words: list[str]) -> str:
    """Return a key that ignores the order of words, and the spaces between initials."""
    whole = [word for word in words if len(word) > 1]
    if len(whole) < len(words):
        whole.append("".join([word for word in words if len(word) == 1]))
    return " ".join(sorted(whole))


def _name_forms(name: str, *, personal: bool) -> Iterator[list[str]]:
    """Yield the forms in which readers type a name: in full, by surname, with initials."""
    name = name.partition("(")[0]
    yield tokenizer.folded_tokens(name)
    surname, comma, forenames = name.partition(",")
    if personal and comma:
        family, given = map(tokenizer.folded_tokens, (surname, forenames.partition(",")[0]))
        yield from (family, family + given, family + given[:1], family + [w[0] for w in given])
        yield from (family[:1], family[:1] + given[:1])  # Cervantes, for Cervantes Saavedra

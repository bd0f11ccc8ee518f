"""A mix of searches made from a catalogue's own titles and names, so common words are common."""

import random
from typing import NamedTuple

import numpy as np

from graphsearch import Catalog
from graphsearch.analysis import tokenizer
from graphsearch.ontology.terms import Kind


class Query(NamedTuple):
    kind: str
    q: str
    filters: tuple[str, ...] = ()

    @property
    def parameters(self) -> dict[str, object]:
        return {"q": self.q, "filter": self.filters}


def commonest_words(catalog: Catalog, count: int) -> list[str]:
    postings = catalog._snapshot().index.postings
    ranked = (postings.words[n] for n in np.argsort(-np.diff(postings.offsets))[: 3 * count])
    return [word for word in ranked if word.isalpha() and len(word) > 1][:count]


def mix(catalog: Catalog, rounds: int, seed: int = 1) -> list[Query]:
    """Ten kinds of search, ``rounds`` of each."""
    chance, entities = random.Random(seed), catalog._snapshot().index.entities
    common = commonest_words(catalog, 50)
    facets = catalog.search(limit=0)["facets"]
    values = [
        [f"{name}:{value['value']}" for value in facets[name]["values"][:5]]
        for name in ("language", "form", "year")
    ]

    def label(kind: Kind) -> list[str]:
        return tokenizer.folded_tokens(
            entities.labels[chance.choice(entities.ids_of_kind(kind))]
        ) or ["a"]

    def filters(count: int) -> tuple[str, ...]:
        return tuple(map(chance.choice, chance.sample([v for v in values if v], count)))

    queries = []
    for number in range(rounds):
        title = label(Kind.WORK)
        queries += [
            Query("rare word", max(title, key=len)),
            Query("title word", chance.choice(label(Kind.WORK))),
            Query("one of the 50 commonest words", chance.choice(common)),
            Query("two words", " ".join(chance.sample(title, min(2, len(title))))),
            Query("whole title", " ".join(label(Kind.WORK)[:10])),
            Query("name", " ".join(label(Kind.PERSON))),
            Query("phrase", f'"{" ".join(label(Kind.WORK)[:3])}"'),
            Query("title word, one filter", chance.choice(label(Kind.WORK)), filters(1)),
            Query("common word, two filters", chance.choice(common), filters(2)),
            Query("no words, at most one filter", "", filters(number % 2)),
        ]
    return queries

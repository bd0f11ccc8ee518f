"""Parses a name heading into the elements that are compared: its normalized *form*."""

import re
from functools import lru_cache
from typing import NamedTuple

from graphsearch.analysis.tokenizer import folded_tokens, normalize
from graphsearch.loaders.description import Name
from graphsearch.ontology.name_words import GENERATIONS
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.word_lists import ABBREVIATIONS, SMALL_WORDS

Words = tuple[str, ...]

_NUMERATION = re.compile(r" ([IVX]+)\.?$")
_BODY_QUALIFIER = re.compile(r"\(([^()]*)\)|,(?!.* (?:and|&) )([^,.()]*(?:,[^,.()]*)?)$")
_NOT_A_BIRTH = re.compile(r"(?i)d\b|died|fl|active|\d+\w\w cent")
_DEATH = re.compile(r"(?i)d\b|died")
_YEAR = re.compile(r"\d{3,4}")


class NameForm(NamedTuple):
    """A heading without its case, accents and punctuation. A body's whole name is ``surname``."""

    kind: Kind
    surname: str
    forenames: Words = ()
    fuller_form: Words = ()  # the forenames spelled out ($q)
    born: str = ""
    died: str = ""
    numeration: str = ""  # "jr", "sr", or the number of a monarch or an heir: "iii"
    qualifier: Words = ()  # a person's, such as "poet"

    @property
    def given(self) -> Words:
        """The forenames as fully as the heading gives them, without a suffix."""
        words = self.fuller_form or self.forenames
        return words[:-1] if self.numeration and words and words[-1] in GENERATIONS else words

    @property
    def key(self) -> str:
        """The name alone, on which IRIs are anchored: "person moor, ann beth"."""
        return f"{self.kind.key} {self.surname}, {' '.join(self.fuller_form or self.forenames)}"


class BodyName(NamedTuple):
    """The name of a corporate body, divided into the name itself and its qualifiers."""

    base: Words
    qualifier: frozenset[str]  # the words in parentheses, or after a last comma


def parse_name(name: Name) -> NameForm:
    """Return the form of a heading."""
    if name.kind != Kind.PERSON:
        return NameForm(name.kind, " ".join(_body_words(name.name)) or name.name)
    family, comma, forenames = name.name.partition(",")
    numeral = _NUMERATION.search(family)
    if not comma and "(" not in family:
        forenames, _, family = family.rpartition(" ")
    given = tuple(folded_tokens(forenames))
    addition = folded_tokens(name.addition) if name.addition else []
    # A suffix belongs in $c, but is often typed after the forenames.
    suffixes = [*addition, *given[-1:]] if len(given) > 1 and "," in forenames else addition
    generation = next((GENERATIONS[word] for word in suffixes if word in GENERATIONS), "")
    return NameForm(
        name.kind,
        normalize(family) or family,
        given,
        tuple(folded_tokens(name.fuller_form)) if name.fuller_form else (),
        *_life_years(name.dates),
        numeral[1].lower() if numeral else generation,
        tuple(word for word in addition if word not in GENERATIONS and word not in SMALL_WORDS),
    )


@lru_cache(maxsize=1 << 12)
def parse_body(name: str) -> BodyName:
    """Divide a body's name. "Tide Board (Ely)" and "Tide Board, Ely" give the same result."""
    qualifiers = " ".join(map("".join, _BODY_QUALIFIER.findall(name)))
    base = _body_words(_BODY_QUALIFIER.sub(" ", name))
    return BodyName(base, frozenset(_body_words(qualifiers)))


def forenames_agree(one: NameForm, other: NameForm) -> bool:
    """Return whether forenames are compatible, as are J. R. R., John Ronald and John R. R."""
    for a, b in zip(one.given, other.given, strict=False):
        if a != b and (a[0] != b[0] or min(len(a), len(b)) > 1):
            return False
    return True


def _body_words(text: str) -> Words:
    return tuple([ABBREVIATIONS.get(word, word) for word in folded_tokens(text) if word != "and"])


@lru_cache(maxsize=1 << 14)
def _life_years(dates: str) -> tuple[str, str]:
    """Return the years of birth and death, each empty if it is not given."""
    before, dash, after = dates.partition("-")
    if _NOT_A_BIRTH.match(before):
        before, after = "", before if _DEATH.match(before) else ""
    elif not dash and "b" not in before:
        before = ""
    born, died = _YEAR.search(before), _YEAR.search(after)
    return born[0] if born else "", died[0] if died else ""

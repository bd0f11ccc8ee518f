"""Finds the authors in a statement of responsibility (245 $c).

Older records give no role in an added entry, so only the title page tells a second author from an
illustrator. A person is an author if the statement has the name, with no other role before or
after it: "by Ann Moor and Bo Lind", but not "by Ann Moor, with maps by Bo Lind".
"""

import re
from collections.abc import Iterator

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Name
from graphsearch.ontology import citation_words, word_lists

_JOINERS = "|".join(sorted(citation_words.NAME_JOINERS))
_UPPER_CASE_JOINERS = "|".join(sorted(j.upper() for j in word_lists.CONJUNCTIONS if len(j) > 1))
_SEPARATOR = re.compile(rf"[,&/()]|\s(?:{_JOINERS}|{_UPPER_CASE_JOINERS})\s")
_OMISSION = re.compile(r"\.\.\.|…|\bet\.? al\b\.?|\[(?:u\. ?a|m\. ?fl|o\. ?a|i dr)\.?\]|[][]")
_STEM_LETTERS = 4


def authors_among(persons: list[Name], statement: str) -> set[Name]:
    """Return those of the persons whom a statement of responsibility names as authors."""
    name_words = {word for person in persons for word in tokenizer.folded_tokens(person.name)}
    phrases = list(_author_phrases(statement, name_words))
    return {person for person in persons if any(_is_named(person, p) for p in phrases)}


def _author_phrases(statement: str, name_words: set[str]) -> Iterator[str]:
    """Yield, normalized, each name that the statement gives without a role other than author."""
    is_authorship = True
    for clause in _OMISSION.sub(" ", statement.partition(" = ")[0]).split(";"):
        names: list[str] = []
        for phrase in _SEPARATOR.split(clause):
            words = tokenizer.folded_tokens(phrase)
            others = " ".join(word for word in words if word not in name_words)
            if _states_role(others):
                if len(words) == 1 and not _is_followed(clause, phrase):
                    # "Ann Moor and Bo Lind, editors", or "Ann Moor and Bo Lind, photographer"
                    del names[0 if words[0].endswith(("s", "g", "red")) else -1 :]
                is_authorship = False
            elif words and _is_name(phrase, name_words):
                is_authorship |= words[0] in citation_words.AUTHOR_WORDS and not names
                names += [" ".join(words)] * is_authorship
            elif word_lists.MARKERS["by"].search(others) or _leads_to_name(phrase):
                is_authorship = False  # a role that we have no word for
        yield from names


def _states_role(words: str) -> bool:
    return any(p.search(words) for p in (word_lists.ANY_RESPONSIBILITY, citation_words.OTHER_ROLES))


def _leads_to_name(phrase: str) -> bool:
    """Return whether a phrase goes from lower case to a capital, as an affiliation does not."""
    words = phrase.split()
    return bool(words) and words[0].islower() and words[-1][0].isupper()


def _is_followed(clause: str, role: str) -> bool:
    """Return whether more follows a role's word, as in "Ann Moor, edited and translated by"."""
    return bool(clause.rpartition(role)[2].strip(" .)"))


def _is_name(phrase: str, name_words: set[str]) -> bool:
    """Return whether a phrase has only a name, and words such as "written by"."""
    known = name_words, citation_words.AUTHOR_WORDS, citation_words.NAME_PARTICLES
    return all(
        word[0].isupper()
        or all(any(token in words for words in known) for token in tokenizer.folded_tokens(word))
        for word in phrase.split()
    )


def _is_named(person: Name, phrase: str) -> bool:
    """Return whether a phrase has the person's surname, and no other person's forename."""
    surname, _, forenames = map(tokenizer.normalize, person.name.partition(","))
    before, found, after = f" {phrase} ".partition(f" {surname} ")
    words = [
        word for word in f"{before} {after}".split() if word not in citation_words.AUTHOR_WORDS
    ]
    initials = {word[0] for word in tokenizer.folded_tokens(f"{forenames} {person.fuller_form}")}
    if found:
        return not words or not initials or any(word[0] in initials for word in words)
    if len(words) < 2:  # "Ann and Bo Moor"
        return bool(words) and words == forenames.split()[:1]
    # The title page may spell the surname differently, or have only the first part of it.
    return words[0][0] in initials and words[-1][:_STEM_LETTERS] == surname[:_STEM_LETTERS]

"""Roles from the statement of responsibility, for headings that have none in $4 or $e."""

import re

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Credit, Name
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.terms import Kind

_WORTH_A_NEW_AGENT = ("trl", "nrt")
"""They tell one expression from another, so they are taken even where no heading names them."""
_MAX_PROSE = 10_000
"""Characters. Each name is sought in each clause, and no real record has as many."""
_NAME = re.compile(r"((?:[^\W\d][\w'’-]*+\.? ?){1,3}) ([^\W\d][\w'’-]+)")


def complete(credits: list[Credit], record: Record) -> list[Credit]:
    """The credits, with the roles and the translators and narrators that the prose adds."""
    statements = record.values("245", "c") + record.values("508", "a") + record.values("511", "a")
    if not statements or sum(map(len, statements)) > _MAX_PROSE:
        return credits
    clauses = [clause for s in statements for clause in re.split(r";|\. (?=\w{3,} \w{2,3} )", s)]
    keys = [tokenizer.normalize(clause) for clause in clauses]
    phrases = list(map(_phrases, keys))
    cast = tokenizer.normalize(
        " ".join(f.text("a") for f in record.get("511") if f.indicators[0] == "1")
    )
    if not cast and not any(phrases):
        return credits

    completed = []
    for credit in credits:
        roles = [credit.role] if credit.role else _roles(credit.agent, keys, phrases, cast)
        completed += [Credit(credit.agent, role) for role in roles or [""]]
    surnames = {_surname(credit.agent) for credit in credits}
    for clause, found in zip(clauses, phrases, strict=True):
        role = found[-1][1] if found else ""
        if role in _WORTH_A_NEW_AGENT and all(credit.role != role for credit in completed):
            named = _named_in(clause)
            completed += [Credit(agent, role) for agent in named if _surname(agent) not in surnames]
    return completed


def _phrases(key: str) -> list[tuple[int, str]]:
    """Where each role's phrase stands in a clause, in order."""
    if not word_lists.ANY_RESPONSIBILITY.search(key):
        return []
    patterns = word_lists.RESPONSIBILITY.items()
    return sorted((m.start(), code) for code, p in patterns for m in p.finditer(key))


def _roles(
    agent: Name, keys: list[str], phrases: list[list[tuple[int, str]]], cast: str
) -> list[str]:
    if agent.kind != Kind.PERSON or not (surname := _surname(agent)):
        return []
    for key, found in zip(keys, phrases, strict=True):
        at = f" {key} ".find(f" {surname} ")
        if at < 0 or not found:
            continue
        before = [(start, code) for start, code in found if start < at]
        if not before:  # "Ann Moor, translator", but not "Ann Moor translated by ..."
            start, code = found[0]
            return [] if len(key[start:].split()) > 1 else [code]
        # In "edited and translated by A, illustrated by B", a "by" ends each run of roles.
        roles = [before[-1][1]]
        for start, code in reversed(before[:-1]):
            if word_lists.MARKERS["by"].search(key, start, before[-1][0]):
                break
            roles.append(code)
        return list(dict.fromkeys(roles))
    return ["act"] if f" {surname} " in f" {cast} " else []


def _surname(agent: Name) -> str:
    return tokenizer.normalize(agent.name.partition(",")[0])


def _named_in(clause: str) -> list[Name]:
    """The persons after the last "by" of a clause, if all that follows is plainly names."""
    tokens = trim(clause.replace("[", "").replace("]", "")).split()
    by = [at for at, token in enumerate(tokens) if word_lists.MARKERS["by"].fullmatch(token)]
    if not by:
        return []
    joined = " ".join("&" if t in word_lists.CONJUNCTIONS else t for t in tokens[by[-1] + 1 :])
    names = [_NAME.fullmatch(name) for name in re.split(" & |, ", joined)]
    if all(name and all(word[0].isupper() for word in name[0].split()) for name in names):
        return [Name(Kind.PERSON, f"{name[2]}, {name[1]}") for name in names if name]
    return []

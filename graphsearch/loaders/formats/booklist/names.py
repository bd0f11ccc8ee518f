"""Names as people type them, several to a cell and in either order, made into headings."""

import re
from dataclasses import dataclass, replace

from graphsearch.analysis import tokenizer
from graphsearch.loaders.formats.booklist.vocabulary import (
    BODY_WORDS,
    NOBODY,
    PARTICLES,
    PREFIXES,
    SUFFIXES,
)
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.ontology import word_lists
from graphsearch.ontology.roles import find_role

_OTHERS = re.compile(r",? \[?(?:et al|u\. ?a|m\. ?fl|and others)\b\.?\]?")
_DATES = re.compile(r",? ?\(?(\d{4} ?[-–] ?(?:\d{4})?)\)?\.?")
_BRACKETED = re.compile(r" ?[(\[]([^()\[\]]*)[)\]]")
_INITIALS = re.compile(r"(?:[^\W\d]\.-?)+[^\W\d]?")


@dataclass(frozen=True)
class Heading:
    name: str
    is_body: bool = False
    dates: str = ""
    addition: str = ""
    role: str = ""

    @property
    def words(self) -> frozenset[str]:
        return frozenset(tokenizer.folded_tokens(self.name))

    @property
    def surname(self) -> str:
        return self.name.partition(",")[0]


def headings(cell: str, problems: list[str]) -> list[Heading]:
    listed = re.split(r"[;|\n]| / ", _OTHERS.sub("", cell))
    found = []
    for entry in map(_plain, listed):
        if not tokenizer.normalize(entry) or tokenizer.normalize(entry) in NOBODY:
            continue
        if _is_body(entry):
            found.append(Heading(entry, is_body=True))
            continue
        joined = _split_at_conjunctions(entry)
        for part in joined:
            # Where semicolons separate the names, a comma is within one.
            people = [part] if len(listed) > 1 else _split_at_commas(part)
            if len(people) == 2 and len(joined) == part.count(",") == 1 and "." not in part:
                problems.append(f"read “{part}” as two people; if it is one, end it with a ;")
            found += map(person, people)
    return [heading for heading in found if heading.name]


def _plain(entry: str) -> str:
    """Without a closing stop, or the brackets around a name that was supplied."""
    return trim(re.sub(r"^\s*[(\[]([^()\[\]]*)[)\]]", r"\1", entry))


def _is_body(entry: str) -> bool:
    """Press, Charles is a person."""
    first, comma, _ = entry.partition(",")
    is_surname = comma and tokenizer.normalize(first) in BODY_WORDS
    return not is_surname and not BODY_WORDS.isdisjoint(tokenizer.folded_tokens(entry))


def _split_at_conjunctions(entry: str) -> list[str]:
    """Not "José Ortega y Gasset": both sides must be full names, or both bare surnames."""
    found = []
    for part in entry.split(" & "):
        tokens, start = part.split(), 0
        for at, token in enumerate(tokens):
            left, right = at - start, len(tokens) - at - 1
            are_surnames = left == right == 1 and len(token) > 1
            if token in word_lists.CONJUNCTIONS and (min(left, right) > 1 or are_surnames):
                found.append(" ".join(tokens[start:at]))
                start = at + 1
        found.append(" ".join(tokens[start:]))
    return [name.strip(", ") for name in found]


def _split_at_commas(entry: str) -> list[str]:
    """A comma inverts a name, unless full names stand on all its sides."""
    parts: list[str] = []
    for part in filter(None, map(str.strip, re.split(r",(?![^(]{0,80}\))", entry))):
        if parts and _is_appended(part):
            parts[-1] += f", {part}"
        else:
            parts.append(part)
    if all(map(_is_full_name, parts)):
        return parts
    if len(parts) % 2 == 0:
        return [", ".join(pair) for pair in zip(parts[::2], parts[1::2], strict=True)]
    return parts if sum(map(_is_full_name, parts)) > 1 else [entry]


def _is_appended(part: str) -> bool:
    return part[0].isdigit() or tokenizer.normalize(part) in SUFFIXES or bool(_role(part))


def _role(term: str) -> str:
    """Ed is a forename, and ed. a role."""
    role = find_role(term) if term[:1].islower() else None
    return role.code if role else ""


def _is_full_name(part: str) -> bool:
    tokens = _BRACKETED.sub("", part.partition(",")[0]).split()
    if (
        len(tokens) < 2
        or tokenizer.normalize(tokens[0]) in PARTICLES
        or tokenizer.normalize(tokens[-1]) in PARTICLES
    ):
        return False
    # Initials at the end follow a surname ("Tolkien J.R.R.") only if there are several.
    return len(tokens[-1].rstrip(".")) > 1 and not all(map(_INITIALS.fullmatch, tokens))


def person(entry: str) -> Heading:
    heading = Heading("")
    if dates := _DATES.search(entry):
        heading = replace(heading, dates=re.sub(" ?[-–] ?", "-", dates[1]))
        entry = entry.replace(dates[0], "")
    additions = []
    for remark in _BRACKETED.findall(entry):
        if role := _role(remark.lower()):
            heading = replace(heading, role=role)
        else:
            additions.append(f"({remark})")
    parts = list(filter(None, map(str.strip, _BRACKETED.sub("", entry).split(","))))
    if len(parts) > 1 and (role := _role(parts[-1])):
        heading, parts = replace(heading, role=role), parts[:-1]
    additions += [part for part in parts[1:] if tokenizer.normalize(part) in SUFFIXES]
    parts = parts[:1] + [part for part in parts[1:] if tokenizer.normalize(part) not in SUFFIXES]
    if len(parts) == 1:
        tokens = parts[0].split()
        if len(tokens) > 2 and tokenizer.normalize(tokens[-1]) in SUFFIXES:
            additions.append(tokens.pop())
        parts = _inverted(tokens)
    return replace(heading, name=", ".join(parts[:2]), addition=" ".join(parts[2:] + additions))


def _inverted(tokens: list[str]) -> list[str]:
    """The surname, and the forenames if there are any."""
    whole = " ".join(tokens)
    is_numbered = re.fullmatch("[IVX]+", tokens[-1])
    if len(tokens) == 1 or is_numbered or tokenizer.UNSPACED.search(whole):
        return [whole]
    initials = [bool(_INITIALS.fullmatch(token)) for token in tokens]
    if initials[-1]:  # the surname is first already
        at = initials.index(True)
        return [" ".join(tokens[:at]), " ".join(tokens[at:])] if at else [whole]
    at = len(tokens) - 1
    if at > 2 and tokens[at - 1] in ("y", "i", "e"):
        at -= 2
    while at > 1 and _begins_surname(tokens[at - 1]):
        at -= 1
    return [" ".join(tokens[at:]), " ".join(tokens[:at])]


def _begins_surname(token: str) -> bool:
    """Le Guin and Van Dine file under the particle, de Beauvoir and van Gogh after it."""
    return tokenizer.normalize(token) in (PARTICLES if token[0].isupper() else PREFIXES)

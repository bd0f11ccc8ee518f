"""Parses names as people type them, several to a cell and in either order, into name headings."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import filterfalse

from graphsearch.analysis import tokenizer
from graphsearch.loaders.formats.booklist import vocabulary
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.ontology import word_lists
from graphsearch.ontology.roles import find_role

_ET_AL = re.compile(r",? \[?(?:et al|u\. ?a|m\. ?fl|and others)\b\.?\]?")
_DATES = re.compile(r",? ?\(?(\d{4} ?[-–] ?(?:\d{4})?)\)?\.?")
_BRACKETED = re.compile(r" ?[(\[]([^()\[\]]*)[)\]]")
_INITIALS = re.compile(r"(?:[^\W\d]\.-?)+[^\W\d]?")

BodyTest = Callable[[str], bool]  # whether a name is that of a corporate body


@dataclass(frozen=True)
class Heading:
    """The name heading of a person ("Hamsun, Knut") or of a corporate body."""

    name: str
    is_body: bool = False  # whether it is a corporate body
    dates: str = ""
    addition: str = ""  # such as "Jr." (subfield $c)
    role: str = ""  # a relator code

    @property
    def tokens(self) -> frozenset[str]:
        return frozenset(tokenizer.folded_tokens(self.name))

    @property
    def surname(self) -> str:
        return self.name.partition(",")[0]

    def in_role(self, role: str) -> "Heading":
        """Return the heading with this role, unless it has one."""
        return replace(self, role=self.role or role)


def is_body(name: str) -> bool:
    """Return whether a name is that of a corporate body. "Melissa Bank" is a person."""
    if has_identifying_body_word(name) or _has_word(name, vocabulary.BODY_WORDS):
        return True
    if re.search(r"[,&.(]| and ", name):
        return False
    words = tokenizer.folded_tokens(name)
    ends_as_body = len(words) > 2 and words[-1] in vocabulary.BODY_ENDINGS
    return ends_as_body or vocabulary.has_phrase(" ".join(words), vocabulary.BODY_PHRASES)


def has_identifying_body_word(name: str) -> bool:
    """Return whether a name counts as a corporate body when a row's id is derived."""
    return _has_word(name, vocabulary.IDENTIFYING_BODY_WORDS)


def _has_word(name: str, words: frozenset[str]) -> bool:
    """Return whether a name has one of these words, but not as a surname: "Press, Charles"."""
    first, comma, _ = name.partition(",")
    if comma and tokenizer.normalize(first) in words:
        return False
    return not words.isdisjoint(tokenizer.folded_tokens(name))


def parse_headings(cell: str, problems: list[str], is_body: BodyTest = is_body) -> list[Heading]:
    """Return a heading for each name in a cell. An ambiguous comma is reported in ``problems``."""
    entries = re.split(r"[;|\n]| / ", _ET_AL.sub("", cell))
    parsed = []
    for entry in map(_strip_punctuation, entries):
        if not (key := tokenizer.normalize(entry)) or key in vocabulary.NOBODY:
            continue
        if is_body(entry):
            parsed.append(Heading(entry, is_body=True))
            continue
        joined = _split_at_conjunctions(entry)
        for part in joined:
            # Where semicolons separate the names, a comma is within one.
            people = [part] if len(entries) > 1 else _split_at_commas(part)
            if len(people) == 2 and len(joined) == part.count(",") == 1 and "." not in part:
                problems.append(f"read “{part}” as two people; if it is one, end it with a ;")
            parsed += map(parse_person, people)
    return [heading for heading in parsed if heading.name]


def _strip_punctuation(entry: str) -> str:
    """Remove closing punctuation, and the brackets around a supplied name."""
    return trim(re.sub(r"^\s*[(\[]([^()\[\]]*)[)\]]", r"\1", entry))


def _split_at_conjunctions(entry: str) -> list[str]:
    """Split at "and" between full names or bare surnames, but not in "José Ortega y Gasset"."""
    parsed = []
    for part in entry.split(" & "):
        tokens, start = part.split(), 0
        for at, token in enumerate(tokens):
            before, after = at - start, len(tokens) - at - 1  # the number of words on each side
            are_surnames = before == after == 1 and len(token) > 1
            if token in word_lists.CONJUNCTIONS and (min(before, after) > 1 or are_surnames):
                parsed.append(" ".join(tokens[start:at]))
                start = at + 1
        parsed.append(" ".join(tokens[start:]))
    return [name.strip(", ") for name in parsed]


def _split_at_commas(entry: str) -> list[str]:
    """Split at commas between full names. Any other comma is taken to invert a name."""
    parts: list[str] = []
    for part in filter(None, map(str.strip, re.split(r",(?![^(]{0,80}\))", entry))):
        if parts and (part[0].isdigit() or _is_suffix(part) or _relator_code(part)):
            parts[-1] += f", {part}"
        else:
            parts.append(part)
    if all(map(_is_full_name, parts)):
        return parts
    if len(parts) % 2 == 0:
        return [", ".join(pair) for pair in zip(parts[::2], parts[1::2], strict=True)]
    return parts if sum(map(_is_full_name, parts)) > 1 else [entry]


def _is_suffix(text: str) -> bool:
    return tokenizer.normalize(text) in vocabulary.SUFFIXES


def _relator_code(term: str) -> str:
    """Return the code of a role, or "". It must be in lower case: "ed." is a role, "Ed" a name."""
    role = find_role(term) if term[:1].islower() else None
    return role.code if role else ""


def _is_full_name(part: str) -> bool:
    """Return whether text is a forename and a surname, rather than half of an inverted name."""
    tokens = _BRACKETED.sub("", part.partition(",")[0]).split()
    ends = map(tokenizer.normalize, tokens[:1] + tokens[-1:])
    if len(tokens) < 2 or not vocabulary.PARTICLES.isdisjoint(ends):
        return False
    # Initials at the end follow a surname ("Tolkien J.R.R.") only if there are several.
    return len(tokens[-1].rstrip(".")) > 1 and not all(map(_INITIALS.fullmatch, tokens))


def parse_person(entry: str) -> Heading:
    """Parse one person's name, with any dates, suffix and role, into an inverted heading."""
    dates, role, additions = "", "", []
    if match := _DATES.search(entry):
        dates, entry = re.sub(" ?[-–] ?", "-", match[1]), entry.replace(match[0], "")
    for qualifier in _BRACKETED.findall(entry):
        if code := _relator_code(qualifier.lower()):
            role = code
        else:
            additions.append(f"({qualifier})")
    parts = list(filter(None, map(str.strip, _BRACKETED.sub("", entry).split(","))))
    if len(parts) > 1 and (code := _relator_code(parts[-1])):
        role, parts = code, parts[:-1]
    additions += filter(_is_suffix, parts[1:])
    parts[1:] = filterfalse(_is_suffix, parts[1:])
    if len(parts) == 1:
        tokens = parts[0].split()
        if len(tokens) > 2 and _is_suffix(tokens[-1]):
            additions.append(tokens.pop())
        parts = _invert(tokens)
    return Heading(", ".join(parts[:2]), False, dates, " ".join(parts[2:] + additions), role)


def _invert(tokens: list[str]) -> list[str]:
    """Return the surname and then any forenames, given the words of a name without a comma."""
    whole = " ".join(tokens)
    is_numbered = re.fullmatch("[IVX]+", tokens[-1])  # such as Henry VIII
    if len(tokens) == 1 or is_numbered or tokenizer.UNSPACED.search(whole):
        return [whole]
    initials = [bool(_INITIALS.fullmatch(token)) for token in tokens]
    if initials[-1]:  # the surname is first already
        at = initials.index(True)
        return [" ".join(tokens[:at]), " ".join(tokens[at:])] if at else [whole]
    at = len(tokens) - 1
    if at > 2 and tokens[at - 1] in ("y", "i", "e"):  # a double surname: Ortega y Gasset
        at -= 2
    while at > 1 and _begins_surname(tokens[at - 1]):
        at -= 1
    return [" ".join(tokens[at:]), " ".join(tokens[:at])]


def _begins_surname(token: str) -> bool:
    """Return whether a particle starts the surname: in Le Guin and Van Dine, but not van Gogh."""
    particles = vocabulary.PARTICLES if token[0].isupper() else vocabulary.PREFIXES
    return tokenizer.normalize(token) in particles

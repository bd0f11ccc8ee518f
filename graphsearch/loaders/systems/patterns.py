r"""Patterns that test a field or pick values from it, such as ``999 ff $t=1`` or ``$h $i``.

A pattern has an optional tag and indicators, then terms. ``$a`` is a subfield, ``$a[2]`` its second
occurrence, ``$a=x\d+`` one that matches a regular expression, and ``!$a`` the absence of one.
"""

import re
from collections.abc import Iterable
from typing import NamedTuple, Self

from graphsearch.loaders.record import Field, Record, is_control_tag

_TERM_START = re.compile(r"(?<![\\!])(?=!?\$)")
_TERM = re.compile(r"(!?)\$([A-Za-z0-9])(?:\[([1-9])\])?\s*(?:=\s*(.+))?")
_HEAD = re.compile(r"([A-Z0-9]{3})(?:\s+([a-z0-9#]{2}))?\s*(?:=\s*(.+))?")


class Term(NamedTuple):
    """One subfield of a pattern."""

    code: str
    occurrence: int = 0  # counted from 1; 0 is any
    regex: re.Pattern[str] | None = None
    is_negated: bool = False

    def values(self, field: Field) -> list[str]:
        """Return the matching values. A group named ``value`` picks a part of each."""
        values = [value for code, value in field.subfields if code == self.code]
        if self.occurrence:
            values = values[self.occurrence - 1 : self.occurrence]
        if self.regex is None or not values:
            return values
        matches = filter(None, map(self.regex.fullmatch, values))
        return [match.groupdict().get("value") or match[0] for match in matches]


class Pattern(NamedTuple):
    """A parsed pattern. One with a tag applies to a record, and one without to a given field."""

    tag: str
    indicators: str
    terms: tuple[Term, ...]

    @classmethod
    def parse(cls, text: str, *, has_tag: bool) -> Self:
        """Parse a pattern, or raise ``ValueError`` with the cause."""
        head, *parts = (part.strip() for part in _TERM_START.split(text))
        terms = tuple(map(_term, parts))
        if not has_tag:
            if head or not terms:
                raise ValueError(f"{text!r} is not a list of subfields, such as '$h $i'")
            return cls("", "", terms)
        match = _HEAD.fullmatch(head)
        if not match or (terms if is_control_tag(match[1]) else match[3]):
            raise ValueError(f"{text!r} is not a tag with subfields, such as '999 $c'")
        if is_control_tag(match[1]):
            terms = (Term("a", regex=_regex(match[3])),)
        return cls(match[1], (match[2] or "").replace("#", " "), terms)

    def matches(self, field: Field) -> bool:
        """Return whether the field has these indicators, and every term holds."""
        for term in self.terms:
            if bool(term.values(field)) == term.is_negated:
                return False
        return field.indicators.startswith(self.indicators)

    def values(self, field: Field) -> list[str]:
        """Return the values of whichever terms the field has, in the pattern's order."""
        return [value for term in self.terms if not term.is_negated for value in term.values(field)]

    def fields(self, record: Record) -> list[Field]:
        """Return the record's fields that have the tag. A control field is read as one $a."""
        if is_control_tag(self.tag):
            return [Field(self.tag, "  \x1fa" + record.control(self.tag))]
        return record.get(self.tag)


Patterns = tuple[Pattern, ...]
"""Alternatives: a test holds if any does, and values come from the first that gives some."""


def any_matches(patterns: Patterns, field: Field) -> bool:
    """Return whether a field matches one of the patterns."""
    return bool(patterns) and any(pattern.matches(field) for pattern in patterns)


def pick(patterns: Patterns, field: Field) -> list[str]:
    """Return the distinct values from the first pattern that finds any in the field."""
    for pattern in patterns:
        if values := pattern.values(field):
            return list(dict.fromkeys(values))
    return []


def occurs(patterns: Iterable[Pattern], record: Record) -> bool:
    """Return whether any field of the record matches one of the patterns."""
    return any(pattern.matches(field) for pattern in patterns for field in pattern.fields(record))


def first_terms(patterns: Patterns, record: Record) -> list[str]:
    """Return the value of the first term from each of the record's fields that match."""
    return [
        value
        for pattern in patterns
        for field in pattern.fields(record)
        if pattern.matches(field)
        for value in pattern.values(field)[:1]
    ]


def _term(text: str) -> Term:
    if not (match := _TERM.fullmatch(text)):
        raise ValueError(f"{text!r} is not a subfield, such as '$a' or '$a=value'")
    return Term(match[2], int(match[3] or 0), _regex(match[4]), bool(match[1]))


def _regex(text: str | None) -> re.Pattern[str] | None:
    try:
        return re.compile(text, re.IGNORECASE) if text else None
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(f"{text!r} is not a regular expression: {error}") from None

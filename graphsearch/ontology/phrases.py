"""Finds the words and phrases that stand for controlled values, such as "Großdruck" in a text."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property

from graphsearch.analysis import tokenizer


def phrase_pattern(phrases: Iterable[str]) -> re.Pattern[str]:
    """Compile a pattern for the longest phrase in normalized text. Any ``word*`` is a prefix."""

    def pattern(phrase: str) -> str:
        words = [(tokenizer.normalize(word), word.endswith("*")) for word in phrase.split()]
        return " ".join(re.escape(word) + r"\w*" * is_prefix for word, is_prefix in words)

    return re.compile(rf"\b{_any_of(map(pattern, sorted(phrases, key=len, reverse=True)))}\b")


def _any_of(patterns: Iterable[str]) -> str:
    """Join patterns that each begin with a letter or digit. The first that matches wins."""
    endings: dict[str, list[str]] = {}
    for pattern in patterns:
        endings.setdefault(pattern[0], []).append(pattern[1:])
    # Branching on the first letter is several times faster than trying every phrase.
    branches = (f"{letter}(?:{'|'.join(rests)})" for letter, rests in endings.items())
    return f"(?:{'|'.join(branches)})"


class PhraseTable:
    """The phrases for some values. Case, accents and punctuation are ignored.

    Each value's phrases are one string, divided by commas. A phrase that ends in ``*`` matches
    any ending of its last word.
    """

    def __init__(self, phrases: Mapping[str, str]) -> None:
        self._phrases = phrases

    @cached_property
    def _values(self) -> dict[str, str]:
        """The value of each normalized phrase. A space follows one that must end a word."""
        return {
            tokenizer.normalize(phrase) + ("" if phrase.endswith("*") else " "): value
            for value, listed in self._phrases.items()
            for phrase in map(str.strip, listed.split(","))
            if phrase
        }

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        """The longest phrase that follows a space."""
        phrases = sorted(self._values, key=len, reverse=True)
        return re.compile(f"(?<= ){_any_of(map(re.escape, phrases))}")

    def find_all(self, text: str) -> list[str]:
        """Return the value of each phrase in a text, in the order of the text."""
        found = self._pattern.findall(f" {tokenizer.normalize(text)} ")
        return [self._values[phrase] for phrase in found]

    def find(self, text: str) -> str:
        """Return the value of the first phrase in a text, or the empty string."""
        found = self._pattern.search(f" {tokenizer.normalize(text)} ")
        return self._values[found[0]] if found else ""

    def lookup(self, text: str) -> str:
        """Return the value of the phrase that is the whole text, or the empty string."""
        return self._values.get(tokenizer.normalize(text) + " ", "")

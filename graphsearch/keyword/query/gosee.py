"""The go/see list, as in Okapi: stop words, weak words, prefixes, synonyms and fixed phrases.

A library's own ``gosee.txt`` adds to the default one. A line looks like ``same: tv = television``.
"""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.analysis.tables import typed_files
from graphsearch.errors import SourceError
from graphsearch.keyword.postings.term_hits import Words

FILE_NAME = "gosee.txt"
MAX_BYTES = 1 << 20

_ENTRY = re.compile(r"(stop|weak|prefix|same|phrase|plain)\b\s*:?(.+)", re.IGNORECASE)


@dataclass
class GoSee:
    """A parsed go/see list, with all words folded. ``classes`` are the sets of synonyms."""

    stop: set[str] = field(default_factory=set)
    weak: set[str] = field(default_factory=set)  # vague words, which get a lower weight
    prefixes: set[str] = field(default_factory=set)  # joined to the next word: post war
    phrases: set[Words] = field(default_factory=set)  # searched as one term
    classes: list[list[Words]] = field(default_factory=list)

    def is_stop_or_weak(self, word: str) -> bool:
        """Return whether a word is too vague for relevance feedback to add it to a query."""
        return word in self.stop or word in self.weak

    def add(self, entries: Iterable[tuple[int, str]], warn: Callable[[str], None]) -> None:
        """Add numbered lines to the list. An unreadable line is skipped with a warning."""
        for number, line in entries:
            entry = _ENTRY.fullmatch(line.strip('" '))
            if not entry or not self._add_entry(entry[1].lower(), entry[2]):
                warn(
                    f"{FILE_NAME}, line {number} is ignored: expected stop:, weak:, prefix:, "
                    f"phrase: or plain: and words, or same: and two terms, not {line[:80]!r}"
                )

    def _add_entry(self, kind: str, rest: str) -> bool:
        """Apply one line, and return whether it was valid."""
        words = tokenizer.folded_tokens(rest)
        parts = map(tokenizer.folded_tokens, re.split("[=,;|\t]", rest))
        terms = [tuple(part) for part in parts if part]
        if kind == "same":
            self.classes.append(terms)
            return len(terms) > 1
        if kind == "phrase":
            self.phrases.update(terms)
        elif kind == "plain":  # cancels what earlier lines said of these words
            self._remove(terms)
        else:
            {"stop": self.stop, "weak": self.weak, "prefix": self.prefixes}[kind].update(words)
        return bool(words)

    def _remove(self, terms: list[Words]) -> None:
        self.phrases.difference_update(terms)
        self.classes = [[member for member in same if member not in terms] for same in self.classes]
        for listed in (self.stop, self.weak, self.prefixes):
            listed.difference_update(map(" ".join, terms))


def load(folder: Path) -> GoSee:
    """Return the default list plus the catalogue's own, which is read again when it changes.

    A mistake in the library's file is logged, and does not fail the reader's search.
    """
    path = folder / FILE_NAME
    try:
        status = path.stat()
    except OSError:
        return _read_cached(None, 0, 0)
    return _read_cached(path, status.st_mtime_ns, status.st_size)


def check(folder: Path) -> list[str]:
    """Return a message for each problem in the catalogue's own list, if it has one."""
    messages: list[str] = []
    if (folder / FILE_NAME).exists():
        _read(folder / FILE_NAME, messages.append)
    return messages


@lru_cache(maxsize=8)
def _read_cached(local_path: Path | None, _modified: int, _size: int) -> GoSee:
    return _read(local_path, typed_files.warn)


def _read(local_path: Path | None, warn: Callable[[str], None]) -> GoSee:
    gosee, default = GoSee(), (resources.ONTOLOGY / FILE_NAME).read_text(encoding="utf-8")
    gosee.add(typed_files.list_entries(default), warn)
    if local_path:
        try:
            text = typed_files.read_text(local_path, MAX_BYTES, warn)
            gosee.add(typed_files.list_entries(text), warn)
        except SourceError as error:
            warn(f"{error}; it is ignored")
    return gosee

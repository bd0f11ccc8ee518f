"""The go/see list (Okapi): stop words, weak words, prefixes, synonyms and fixed phrases."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.analysis.tables import typed_files
from graphsearch.errors import SourceError
from graphsearch.keyword.postings.hits import Words

FILE_NAME = "gosee.txt"
MAX_BYTES = 1 << 20

_ENTRY = re.compile(r"(stop|weak|prefix|same|phrase|plain)\b\s*:?(.+)", re.IGNORECASE)


@dataclass
class GoSee:
    """All words are folded."""

    stop: set[str] = field(default_factory=set)
    weak: set[str] = field(default_factory=set)
    prefixes: set[str] = field(default_factory=set)
    phrases: set[Words] = field(default_factory=set)
    classes: list[list[Words]] = field(default_factory=list)

    def is_unhelpful(self, word: str) -> bool:
        """Whether it says too little to be added to a query by feedback."""
        return word in self.stop or word in self.weak

    def add(self, entries: Iterable[tuple[int, str]], tell: Callable[[str], None]) -> None:
        """Numbered lines. It tells of each that cannot be read, and goes on without it."""
        for number, line in entries:
            entry = _ENTRY.fullmatch(line.strip('" '))
            if not entry or not self._add_entry(entry[1].lower(), entry[2]):
                tell(
                    f"{FILE_NAME}, line {number} is ignored: expected stop:, weak:, prefix:, "
                    f"phrase: or plain: and words, or same: and two terms, not {line[:80]!r}"
                )

    def _add_entry(self, kind: str, rest: str) -> bool:
        words = tokenizer.folded_tokens(rest)
        terms = [
            term
            for part in re.split("[=,;|\t]", rest)
            if (term := tuple(tokenizer.folded_tokens(part)))
        ]
        if kind == "same":
            self.classes.append(terms)
            return len(terms) > 1
        if kind == "phrase":
            self.phrases.update(terms)
        elif kind == "plain":
            self._forget(terms)
        else:
            {"stop": self.stop, "weak": self.weak, "prefix": self.prefixes}[kind].update(words)
        return bool(words)

    def _forget(self, terms: list[Words]) -> None:
        self.phrases.difference_update(terms)
        self.classes = [[one for one in same if one not in terms] for same in self.classes]
        for listed in (self.stop, self.weak, self.prefixes):
            listed.difference_update(map(" ".join, terms))


def of_catalog(folder: Path) -> GoSee:
    """The default list, and on top of it the library's own as it is now.

    A mistake in the library's file is no fault of a reader's, so it is logged and costs no search.
    """
    path = folder / FILE_NAME
    try:
        saved = path.stat()
    except OSError:
        return _as_saved(None, 0, 0)
    return _as_saved(path, saved.st_mtime_ns, saved.st_size)


def faults(folder: Path) -> list[str]:
    """What is wrong with the library's own list, if it has one."""
    found: list[str] = []
    if (folder / FILE_NAME).exists():
        _read(folder / FILE_NAME, found.append)
    return found


@lru_cache(maxsize=8)
def _as_saved(own: Path | None, _modified: int, _size: int) -> GoSee:
    return _read(own, typed_files.warn)


def _read(own: Path | None, tell: Callable[[str], None]) -> GoSee:
    gosee = GoSee()
    gosee.add(
        typed_files.entries((resources.ONTOLOGY / FILE_NAME).read_text(encoding="utf-8")), tell
    )
    if own:
        try:
            gosee.add(typed_files.entries(typed_files.read_text(own, MAX_BYTES, tell)), tell)
        except SourceError as error:
            tell(f"{error}; it is ignored")
    return gosee

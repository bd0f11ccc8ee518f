"""Marking the words of a text that a search matched."""

from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate
from unicodedata import normalize

import regex
from markupsafe import Markup, escape

from graphsearch.analysis import stemming, tokenizer
from graphsearch.model import TermCount

_GRAPHEME = regex.compile(r"\X")

Span = tuple[int, int]


class Highlighter:
    """Called with a text, gives HTML: the text escaped, its matches in ``<mark>``."""

    def __init__(
        self, terms: Iterable[TermCount] = (), stop: Container[str] = (), *, near: bool = False
    ) -> None:
        """The words of a phrase are marked only side by side, unless ``near`` was enough.

        A ``stop`` word is marked only beside another match, unless the search has nothing else.
        """
        self._words: set[str] = set()
        self._phrases: list[list[set[str]]] = []
        for term in terms:
            words, alone = (
                tokenizer.tokenize(term["correction"] or term["text"]),
                set(term["forms"]),
            )
            if len(words) > 1 and not near:
                roots = {form: _roots(form) for form in alone}
                phrase = [{f for f in alone if roots[f] & own} for own in map(_roots, words)]
                self._phrases.append(phrase)
                alone = alone.difference(*phrase)  # synonyms of the whole
            self._words |= alone
        self._stop_words = {word for word in self._words if tokenizer.fold(word) in stop}
        if self._phrases or self._words != self._stop_words:
            self._words -= self._stop_words

    def __call__(self, shown: str) -> Markup:
        words = tokenizer.tokenize(shown)
        if not (matched := self._matched(words)):
            return escape(shown)
        spans = [span for at, span in enumerate(_spans(shown, words)) if at in matched]
        pieces, done = [], 0
        for start, stop in _joined(spans, shown):
            pieces += [shown[done:start], Markup("<mark>%s</mark>") % shown[start:stop]]
            done = stop
        return Markup().join([*pieces, shown[done:]])

    def excerpt(self, entries: list[str], length: int) -> str:
        """A table of contents; if that is too long, the entries that match."""
        whole = " · ".join(entries)
        if len(whole) <= length:
            return whole
        matching = [entry for entry in entries if self._matched(tokenizer.tokenize(entry))]
        return f"… {' … '.join(matching)} …" if matching else whole

    def _matched(self, words: list[str]) -> set[int]:
        matched = {at for at, word in enumerate(words) if word in self._words}
        for phrase in self._phrases:
            for start in range(len(words) - len(phrase) + 1):
                if all(words[at] in forms for at, forms in enumerate(phrase, start)):
                    matched.update(range(start, start + len(phrase)))
        for step in (1, -1):
            for at in range(len(words))[::step]:
                if at - step in matched and words[at] in self._stop_words:
                    matched.add(at)
        return matched


def _roots(word: str) -> set[str]:
    """What two forms of one word have in common."""
    keys = stemming.keys(word)
    return {word, *keys, stemming.stem(keys[0]) or word}


def _spans(shown: str, words: list[str]) -> Iterator[Span]:
    """Where each word stands in the text as it is written.

    Cutting words composes accents, opens ligatures and drops soft hyphens, but it keeps every
    letter and digit, in order. So counting those leads back to the place.
    """
    graphemes = _GRAPHEME.findall(shown)
    ends = accumulate(map(len, graphemes))
    letters = [
        (end - len(grapheme), end)
        for grapheme, end in zip(graphemes, ends, strict=True)
        for _ in range(_letter_count(grapheme))
    ]
    first = 0
    for word in words:
        own = letters[first : first + _letter_count(word)] or [(len(shown), len(shown))]
        suffix = len(word) - len(word.rstrip("+#"))  # C++, C#
        yield own[0][0], own[-1][1] + suffix
        first += len(own)


@lru_cache(maxsize=1 << 14)
def _letter_count(piece: str) -> int:
    return sum(map(str.isalnum, normalize("NFKD", "".join(tokenizer.tokenize(piece)))))


def _joined(spans: list[Span], shown: str) -> list[Span]:
    """Matches with at most a space between them are one."""
    joined: list[Span] = []
    for start, stop in spans:
        if joined and not shown[joined[-1][1] : start].strip():
            start = joined.pop()[0]
        joined.append((start, stop))
    return joined

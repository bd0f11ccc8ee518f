"""Highlights the words of a text that a search matched."""

from collections.abc import Container, Iterable, Iterator
from functools import lru_cache
from itertools import accumulate
from unicodedata import normalize

import regex
from markupsafe import Markup, escape

from graphsearch.analysis import stemming, tokenizer
from graphsearch.model import TermCount

_GRAPHEME = regex.compile(r"\X")

Span = tuple[int, int]  # start and end offsets in a text


class Highlighter:
    """A function from a text to HTML: the text escaped, with its matches in ``<mark>``."""

    def __init__(
        self, terms: Iterable[TermCount] = (), stop: Container[str] = (), *, near: bool = False
    ) -> None:
        """Prepare to highlight the word forms that a search's ``terms`` matched.

        A phrase's words are highlighted only side by side, unless the search was for ``near``
        words. A ``stop`` word is highlighted only beside another match, unless the search has
        nothing else.
        """
        self._words: set[str] = set()
        self._phrases: list[list[set[str]]] = []  # for each phrase, the forms of each word
        for term in terms:
            words = tokenizer.tokenize(term["correction"] or term["text"])
            forms = set(term["forms"])
            if len(words) > 1 and not near:
                stems = {form: _stems(form) for form in forms}
                phrase = [{f for f in forms if stems[f] & wanted} for wanted in map(_stems, words)]
                self._phrases.append(phrase)
                forms = forms.difference(*phrase)  # leaves synonyms of the whole phrase
            self._words |= forms
        self._stop_words = {word for word in self._words if tokenizer.fold(word) in stop}
        if self._phrases or self._words != self._stop_words:
            self._words -= self._stop_words

    def __call__(self, text: str) -> Markup:
        words = tokenizer.tokenize(text)
        if not (matched := self._match_positions(words)):
            return escape(text)
        spans = [
            span for position, span in enumerate(_token_offsets(text, words)) if position in matched
        ]
        pieces, end = [], 0
        for start, stop in _merge_spans(spans, text):
            pieces += [text[end:start], Markup("<mark>%s</mark>") % text[start:stop]]
            end = stop
        return Markup().join([*pieces, text[end:]])

    def excerpt(self, entries: list[str], length: int) -> str:
        """Join a table of contents or, if it is longer than ``length``, the entries that match."""
        contents = " · ".join(entries)
        if len(contents) <= length:
            return contents
        matching = [entry for entry in entries if self._match_positions(tokenizer.tokenize(entry))]
        return f"… {' … '.join(matching)} …" if matching else contents

    def _match_positions(self, words: list[str]) -> set[int]:
        matched = {position for position, word in enumerate(words) if word in self._words}
        for phrase in self._phrases:
            for start in range(len(words) - len(phrase) + 1):
                if all(words[position] in forms for position, forms in enumerate(phrase, start)):
                    matched.update(range(start, start + len(phrase)))
        for step in (1, -1):  # extend each match over adjacent stop words, right and then left
            for position in range(len(words))[::step]:
                if position - step in matched and words[position] in self._stop_words:
                    matched.add(position)
        return matched


def _stems(word: str) -> set[str]:
    """Return the word and its stems. Two forms of one word share at least one of these."""
    variants = stemming.spelling_variants(word)
    return {word, *variants, stemming.stem(variants[0]) or word}


def _token_offsets(text: str, words: list[str]) -> Iterator[Span]:
    """Yield each token's start and end in the original text.

    The tokenizer composes accents, splits ligatures and drops soft hyphens, but it keeps every
    letter and digit, in order. So counting those leads back to the offsets.
    """
    graphemes = _GRAPHEME.findall(text)
    ends = accumulate(map(len, graphemes))
    letters = [
        (end - len(grapheme), end)
        for grapheme, end in zip(graphemes, ends, strict=True)
        for _ in range(_letter_count(grapheme))
    ]
    first = 0
    for word in words:
        offsets = letters[first : first + _letter_count(word)] or [(len(text), len(text))]
        suffix = len(word) - len(word.rstrip("+#"))  # C++, C#
        yield offsets[0][0], offsets[-1][1] + suffix
        first += len(offsets)


@lru_cache(maxsize=1 << 14)
def _letter_count(text: str) -> int:
    return sum(map(str.isalnum, normalize("NFKD", "".join(tokenizer.tokenize(text)))))


def _merge_spans(spans: list[Span], text: str) -> list[Span]:
    """Merge the spans that have only white space between them."""
    merged: list[Span] = []
    for start, stop in spans:
        if merged and not text[merged[-1][1] : start].strip():
            start = merged.pop()[0]
        merged.append((start, stop))
    return merged

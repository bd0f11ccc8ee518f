"""Normalizes titles into keys that can be compared.

A key leaves out case, accents, the initial article, the subtitle and the creator's own name:
"Ann Moor's The Tides. Vol. II" becomes ``TitleKey(main=("tides",), number="2")``.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz.distance import OSA

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Title
from graphsearch.ontology import word_lists
from graphsearch.ontology.word_lists import CONJUNCTIONS, NUMBERS, SEASON_WORDS, VOLUME_WORDS

Tokens = tuple[str, ...]

_VOLUME_PATTERN = "|".join(word for word in VOLUME_WORDS if len(word) > 2)
_ELISION = re.compile(r"^\W*[Ll]['’]")
_TYPED_ONE = re.compile(r"\bl(?=[0-9]{3})")  # typewriters had no figure 1: "l945"
_SUBTITLE = re.compile(
    r"(?=[\s:;=.,-])(?:"  # a cheap first test, which fails at most positions
    r"\s*(?:[:;=] | / | [-–—] |--|(?<=\w\w\w)(?<!Mrs)(?<!Vol)(?<!vol)\.+ |\.? \[)"
    rf"|,? (?=(?:{'|'.join(word_lists.ALTERNATIVES)}), |(?:vel|sive|seu) )"
    rf"|, (?=(?:{'|'.join(word_lists.ALTERNATIVES - {'of'})})\b|(?:an?|in) )"
    r"|,? (?=(?:and|&) other )"
    rf"|,? (?=(?i:{_VOLUME_PATTERN})\.? ?(?:\d+|[IVX]+)\W*$))"
)
_QUALIFIER = re.compile(r"(.+?) ?\((.+)\)\W*")
_CARDINALS = {w: n for w, n in NUMBERS.items() if len(w) > 2 and not w.endswith(("i", "d", "h"))}
_SPELLINGS = _CARDINALS | word_lists.ABBREVIATIONS


class TitleKey(NamedTuple):
    """A normalized title: its main title, and the number and name of the part, if it is one."""

    main: Tokens  # the token ";" separates the titles of several works in one item
    number: str = ""
    part: Tokens = ()

    def __str__(self) -> str:
        return "|".join((" ".join(self.main), self.number, " ".join(self.part)))


@lru_cache(maxsize=1 << 12)
def title_tokens(title: str) -> Tokens:
    """Return a title's folded tokens, without its initial article and conjunctions."""
    tokens = tokenizer.folded_tokens(_TYPED_ONE.sub("1", _ELISION.sub("", title)))
    if len(tokens) > 1 and tokens[0] in word_lists.ARTICLES:
        del tokens[0]
    normalized = [_SPELLINGS.get(word, word) for word in tokens if word not in CONJUNCTIONS]
    return tuple(normalized or tokens or [title])


@lru_cache(maxsize=1 << 14)
def parse_title(title: Title, creator: str = "") -> tuple[TitleKey, Tokens]:
    """Return a title's key and its subtitle's tokens. ``creator`` is a folded surname."""
    main, *rest = _SUBTITLE.split(title.main.lstrip("[(. "), maxsplit=1)
    subtitle = " ".join([*rest, title.subtitle])
    may_be_name = creator and subtitle.strip() and not title.number
    if may_be_name and tokenizer.normalize(main).split()[-1:] == [creator]:
        main, subtitle = f"{main} {subtitle}", ""  # "Ann Moor: Tides" and "Ann Moor: Reefs"
    key = without_creator(title_tokens(main), creator)
    for other in title.other_titles:
        key += (";", *title_tokens(other))
    number = _normalize_number(tokenizer.folded_tokens(title.number))
    part = title_tokens(title.part) if title.part else ()
    subtitle_tokens = tokenizer.folded_tokens(_TYPED_ONE.sub("1", subtitle))
    for tokens in (subtitle_tokens, list(part)):
        if (
            not number
            and len(tokens) < 6
            and SEASON_WORDS.intersection(tokens)
            and any(map(_is_number, tokens))
        ):
            return TitleKey(key, _normalize_number(tokens)), ()
    if volume := _volume_number(subtitle_tokens):
        number, subtitle_tokens = f"{number} {volume}".strip(), []
    elif subtitle_tokens and subtitle_tokens[0] in word_lists.PART_WORDS:
        part, subtitle_tokens = part + tuple(subtitle_tokens), []
    return TitleKey(key, number, part), tuple(subtitle_tokens)


def whole_title(title: Title) -> Tokens:
    """Return the content words of a title with its part and subtitle, wherever those begin."""
    text = " ".join((title.main, *title.other_titles, title.number, title.part, title.subtitle))
    return content_words(title_tokens(text.lstrip("[(. ")))


def content_words(tokens: Tokens) -> Tokens:
    """Drop articles, conjunctions and prepositions, unless there is nothing else."""
    return tuple(w for w in tokens if w not in word_lists.SMALL_WORDS or w in NUMBERS) or tokens


def without_creator(title: Tokens, surname: str) -> Tokens:
    """Strip "Ann Moor's" from the front and "by Ann Moor" from the end."""
    if surname and f"{surname}s" in title[:4] and (rest := title[title.index(f"{surname}s") + 1 :]):
        return rest[1:] if len(rest) > 1 and rest[0] in word_lists.ARTICLES else rest
    if surname and title[-1] == surname and "by" in title[-5:-1] and title[0] != "by":
        return title[: len(title) - 1 - title[::-1].index("by")]
    return title


def _normalize_number(designation: list[str]) -> str:
    """Return "2" for each of "Vol. II", "Book two" and "2"."""
    if seasons := SEASON_WORDS.intersection(designation):  # "The complete first season"
        designation = [w for w in designation if _is_number(w)] or list(seasons)
    tokens = [w for w in designation[:-1] if w not in VOLUME_WORDS] + designation[-1:]
    if len(tokens) > 1 and tokens[-1] in VOLUME_WORDS and tokens[-1] not in NUMBERS:
        tokens.pop()
    return " ".join(NUMBERS.get(word, word) for word in tokens)


def _volume_number(subtitle: list[str]) -> str:
    """Return the volume number in a subtitle such as "Part 2" or "second series", if any."""
    if len(subtitle) == 1 and _is_number(subtitle[0]) and len(subtitle[0]) < 4:
        return _normalize_number(subtitle)
    for pair in (subtitle[:2], subtitle[-2:]):
        if len(pair) == 2:
            if pair[0] in VOLUME_WORDS and _is_number(pair[1]):
                return _normalize_number(pair[1:])
            if len(subtitle) == 2 and pair[1] in VOLUME_WORDS and _is_number(pair[0]):
                return _normalize_number(pair[:1])
    return ""


def _is_number(word: str) -> bool:
    return word.isdecimal() or word in NUMBERS


def numbers_in(title: Tokens) -> list[str]:
    """Return the numbers in a title, which distinguish one volume, year or session from another."""
    return [NUMBERS.get(word, word) for word in title if word in NUMBERS or not word.isalpha()]


def both_differ(one: frozenset[str], other: frozenset[str]) -> bool:
    """Return whether each set has something that the other lacks."""
    return not (one <= other or other <= one)


def is_generic(title: Tokens) -> bool:
    """Return whether many unrelated works may have this title, as with "Poems"."""
    return all(word in word_lists.COMMON_TITLE_WORDS or word.isdecimal() for word in title)


@lru_cache(maxsize=1 << 14)
def token_relation(one: Tokens, other: Tokens) -> str:
    """Say how two titles relate: same, misspelt, begins, within, near or differs.

    The shorter "begins" the longer, or has all its words "within" it. "Near" titles each have a
    few words of their own. Spacing is ignored, and so are typos except for "misspelt".
    """
    if "".join(one) == "".join(other):
        return "same"
    shorter, longer = sorted((one, other), key=lambda title: (len(title), title))
    if longer[: len(shorter)] == shorter:
        return "begins"
    lacking, extra = (
        [w for w in shorter if w not in longer],
        [w for w in longer if w not in shorter],
    )
    if 2 * len(lacking) > len(shorter) + 1:
        return "differs"
    joined = "".join(longer), "".join(shorter)
    lacking, extra = (
        [w for w in words if not _occurs(w, others, text)]
        for words, others, text in zip((lacking, extra), (extra, lacking), joined, strict=True)
    )
    if not lacking and not extra:
        return "misspelt"
    if not lacking or not extra:
        return (
            "begins" if not lacking and set(extra) <= set(longer[len(shorter) - 1 :]) else "within"
        )
    return "near" if 5 * len(lacking) <= len(shorter) else "differs"


def _occurs(word: str, others: list[str], joined: str) -> bool:
    """Return whether a word is in another title after all: misspelt, or spaced otherwise."""
    if not word.isalpha():
        return False
    is_compound = len(word) > 5 and word in joined and not any(word in other for other in others)
    return is_compound or any(is_misspelling(word, o) or _is_shortened(word, o) for o in others)


def _is_shortened(word: str, other: str) -> bool:
    """Return whether one word abbreviates the other, or lacks its ending: Jan and January."""
    short, long = sorted((word, other), key=len)
    is_near = len(short) > 5 and len(long) - len(short) <= 2
    return long.startswith(short) and (is_near or 3 <= len(short) <= min(4, len(long) - 2))


def is_misspelling(word: str, other: str) -> bool:
    """Return whether two words are close enough to be one. Tower and power are not, nor is Iraq."""
    length = min(len(word), len(other))
    edits = 2 if length > 8 else 1 if length > 4 or sorted(word) == sorted(other) else 0
    return word[0] == other[0] and OSA.distance(word, other, score_cutoff=edits) <= edits


def split_qualifier(title: Title) -> tuple[Title, str]:
    """Split off a qualifier in brackets: "Emma (Motion picture : 1996)" gives Emma and "1996"."""
    if title.part or title.number or not (match := _QUALIFIER.fullmatch(title.main)):
        return title, ""
    elements = map(tokenizer.normalize, match[2].split(":"))
    qualifier = " ".join(e for e in elements if not word_lists.CARRIER_WORDS.issuperset(e.split()))
    if word_lists.MARKERS["film"].search(qualifier):
        qualifier = " ".join(re.findall(r"\d{4}", qualifier))
    return Title(match[1], nonfiling=title.nonfiling), qualifier


def names_a_work(title: Title) -> bool:
    """Return whether a title names one work, unlike the collective "Works" or "Selections"."""
    is_collective = tokenizer.normalize(title.main) in word_lists.COLLECTIVE_TITLES
    return bool(title.main and (not is_collective or title.number or title.part))

"""Titles as keys: without article, alternative title, subtitle or the creator's own name."""

import re
from functools import lru_cache
from typing import NamedTuple

from rapidfuzz import fuzz

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Title
from graphsearch.ontology import word_lists

_VOLUME_WORDS = "|".join(word for word in word_lists.VOLUME_WORDS if len(word) > 2)
Words = tuple[str, ...]

_ELISION = re.compile(r"^\W*[Ll]['’]")
_SUBTITLE = re.compile(
    r"(?=[\s:;=.,-])(?:"  # spares the rest at most places
    r"\s*(?:[:;=] | / | [-–—] |--|(?<=\w\w\w)(?<!Mrs)(?<!Vol)(?<!vol)\.+ |\.? \[)"
    rf"|,? (?=(?:{'|'.join(word_lists.ALTERNATIVES)}), )"
    rf"|, (?=(?:{'|'.join(word_lists.ALTERNATIVES - {'of'})})\b|(?:an?|in) )"
    r"|,? (?=(?:and|&) other )"
    rf"|,? (?=(?i:{_VOLUME_WORDS})\.? ?(?:\d+|[IVX]+)\W*$))"
)
_QUALIFIER = re.compile(r"(.+?) ?\((.+)\)\W*")
_CARDINALS = {
    w: n for w, n in word_lists.NUMBERS.items() if len(w) > 2 and not w.endswith(("i", "d", "h"))
}
_SPELLINGS = _CARDINALS | word_lists.ABBREVIATIONS


class TitleKey(NamedTuple):
    main: Words
    number: str = ""
    part: Words = ()

    @property
    def whole(self) -> "TitleKey":
        return TitleKey(self.main)

    def __str__(self) -> str:
        return "|".join((" ".join(self.main), self.number, " ".join(self.part)))


@lru_cache(maxsize=1 << 12)
def title_words(title: str) -> Words:
    found = tokenizer.folded_tokens(_ELISION.sub("", title))
    if len(found) > 1 and found[0] in word_lists.ARTICLES:
        del found[0]
    kept = [_SPELLINGS.get(word, word) for word in found if word not in word_lists.CONJUNCTIONS]
    return tuple(kept or found or [title])


@lru_cache(maxsize=1 << 14)
def analyse(title: Title, creator: str = "") -> tuple[TitleKey, Words]:
    """A title's key, and the words of its subtitle. ``creator`` is a surname, folded."""
    main, *rest = _SUBTITLE.split(title.main.lstrip("[(. "), maxsplit=1)
    subtitle = " ".join([*rest, title.subtitle])
    if (
        creator
        and subtitle.strip()
        and tokenizer.normalize(main).split()[-1:] == [creator]
        and not title.number
    ):
        main, subtitle = f"{main} {subtitle}", ""  # "Ann Moor: Tides" and "Ann Moor: Reefs"
    key = _without_creator(title_words(main), creator)
    for other in title.others:
        key += (";", *title_words(other))
    number, part = (
        _number(tokenizer.folded_tokens(title.number)),
        title_words(title.part) if title.part else (),
    )
    following = tokenizer.folded_tokens(subtitle)
    if volume := _volume(following):
        number, following = f"{number} {volume}".strip(), []
    elif following and following[0] in word_lists.PART_WORDS:
        part, following = part + tuple(following), []
    return TitleKey(key, number, part), tuple(following)


def _without_creator(title: Words, surname: str) -> Words:
    """Strip "Ann Moor's" from the front and "by Ann Moor" from the end."""
    if surname and f"{surname}s" in title[:4] and (rest := title[title.index(f"{surname}s") + 1 :]):
        return rest[1:] if len(rest) > 1 and rest[0] in word_lists.ARTICLES else rest
    if surname and title[-1] == surname and "by" in title[-5:-1] and title[0] != "by":
        return title[: len(title) - 1 - title[::-1].index("by")]
    return title


def _number(designation: list[str]) -> str:
    """The same for "Vol. II", "Book two" and "2"."""
    kept = [w for w in designation[:-1] if w not in word_lists.VOLUME_WORDS] + designation[-1:]
    if len(kept) > 1 and kept[-1] in word_lists.VOLUME_WORDS and kept[-1] not in word_lists.NUMBERS:
        kept.pop()
    return " ".join(word_lists.NUMBERS.get(word, word) for word in kept)


def _volume(subtitle: list[str]) -> str:
    """The number in a subtitle that names a volume: "Part 2", "second series", "..., volume 7"."""
    if len(subtitle) == 1 and _is_number(subtitle[0]) and len(subtitle[0]) < 4:
        return _number(subtitle)
    for pair in (subtitle[:2], subtitle[-2:]):
        if len(pair) == 2:
            if pair[0] in word_lists.VOLUME_WORDS and _is_number(pair[1]):
                return _number(pair[1:])
            if len(subtitle) == 2 and pair[1] in word_lists.VOLUME_WORDS and _is_number(pair[0]):
                return _number(pair[:1])
    return ""


def _is_number(word: str) -> bool:
    return word.isdecimal() or word in word_lists.NUMBERS


def numbers_in(title: Words) -> list[str]:
    """What tells one volume, year or session from the next."""
    return [
        word_lists.NUMBERS.get(word, word)
        for word in title
        if word in word_lists.NUMBERS or not word.isalpha()
    ]


def is_common(title: Words) -> bool:
    """Whether any number of unrelated works may be called this."""
    return all(word in word_lists.COMMON_TITLE_WORDS or word.isdecimal() for word in title)


def nearly_same(one: Words, other: Words) -> bool:
    """Whether they differ only in spaces, or in the spelling of a long word."""
    if "".join(one) == "".join(other):
        return True
    extra, missing = (" ".join(w for w in a if w not in b) for a, b in ((one, other), (other, one)))
    return min(len(extra), len(missing)) > 5 and fuzz.ratio(extra, missing) >= 85


def unqualified(title: Title) -> tuple[Title, str]:
    """Without "(Motion picture : 1974)", and the part of that which distinguishes."""
    if title.part or title.number or not (found := _QUALIFIER.fullmatch(title.main)):
        return title, ""
    qualifier = tokenizer.normalize(found[2])
    if word_lists.MARKERS["film"].search(qualifier):
        qualifier = " ".join(re.findall(r"\d{4}", qualifier))
    return Title(found[1], nonfiling=title.nonfiling), qualifier


def names_a_work(title: Title) -> bool:
    """Unlike "Works" or "Selections"."""
    is_collective = tokenizer.normalize(title.main) in word_lists.COLLECTIVE_TITLES
    return bool(title.main and (not is_collective or title.number or title.part))

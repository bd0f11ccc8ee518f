"""Reads what identifies a piece of music: its numbers, its key and its medium of performance.

"Quartets, strings, op. 19, no. 3, D minor" and "Quatuors, cordes, Op. 19 N°3, Ré mineur" give the
same elements. The words are in ``ontology/music.toml``.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from graphsearch import resources
from graphsearch.analysis import tokenizer
from graphsearch.ontology.word_lists import NUMBERS

_DATA = resources.read_toml("music.toml")


def _by_word(table: str) -> dict[str, str]:
    return {word: name for name, words in _DATA[table].items() for word in words.split()}


FORMS = _by_word("forms")
"""Each word for a type of composition, such as "sonates", with its English name."""
_MEDIA, _NOTES, _ACCIDENTALS, _MODES = map(_by_word, ("media", "notes", "accidentals", "modes"))
_KEY = re.compile(rf"\b({'|'.join(_NOTES)})(?: ({'|'.join(_ACCIDENTALS)}))? ({'|'.join(_MODES)})\b")
_OPUS = re.compile(r"\bop(?:us)? (?:posth\w* )?(\d+)[a-z]?\b")
_SERIAL = re.compile(r"\b(?:n|no|nos|nr|num|number|numero) (\d+(?: \d+)*)\b")
# The siglum of a thematic catalogue, then perhaps a group, then the number: "Hob. I:100".
_CATALOGUE = re.compile(
    r"\b([A-Z][A-Za-z]{0,4})\.? ?(?:([IVX]+[a-z]?|Anh)[.,:/ ]+)?(\d+)(?:[:/](\d+))?"
)
_NOT_SIGLA = {"op", "opus", "n", "no", "nos", "nr", "num", "vol", "book", "livre", "heft", "part"}
_SIGNS = str.maketrans({"♭": " flat ", "♯": " sharp ", "#": " sharp ", "°": "o ", "º": "o "})


class MusicElements(NamedTuple):
    """The elements of a music title. Each is empty if the title does not give it."""

    opus: str = ""
    serial: str = ""  # its number among pieces of one type, or within its opus
    catalogue: tuple[tuple[str, str], ...] = ()  # such as ("bwv", "1007")
    key: str = ""
    media: frozenset[str] = frozenset()


@lru_cache(maxsize=1 << 12)
def read_elements(uniform_elements: str, title: str) -> MusicElements:
    """Read a uniform title's $m, $n and $r. The record's title supplies what they leave out."""
    stated, fallback = _parse(uniform_elements), _parse(title)
    catalogue = tuple(
        (_DATA["sigla"].get(siglum, siglum), " ".join(filter(None, numbers)).lower())
        for written, *numbers in _CATALOGUE.findall(uniform_elements.translate(_SIGNS))
        if (siglum := written.lower()) not in _NOT_SIGLA and siglum not in _MEDIA
    )
    merged = MusicElements._make(a or b for a, b in zip(stated, fallback, strict=True))
    return merged._replace(catalogue=catalogue)


def without_elements(title: tuple[str, ...]) -> tuple[str, ...]:
    """Reduce a title that only names a type of composition to that type: ("sonatas",)."""
    forms = [FORMS[word] for word in title if word in FORMS]
    others = [w for w in title if w.isalpha() and len(w) > 3 and not _is_element_word(w)]
    return (forms[0],) if len(set(forms)) == 1 and not others else title


def _is_element_word(word: str) -> bool:
    tables = (FORMS, _MEDIA, _NOTES, _ACCIDENTALS, _MODES, NUMBERS)
    return any(word in table for table in tables) or word in _DATA["filler"]


def _parse(text: str) -> MusicElements:
    text = tokenizer.normalize(re.sub(r"(?i)\b(op|no|nr)\.?(?=\d)", r"\1 ", text.translate(_SIGNS)))
    opus, serial, key = _OPUS.search(text), _SERIAL.search(text), _KEY.search(text)
    return MusicElements(
        opus=opus[1] if opus else "",
        serial=serial[1] if serial else "",
        key=f"{_NOTES[key[1]]}{_ACCIDENTALS.get(key[2], '')} {_MODES[key[3]]}" if key else "",
        media=frozenset(filter(None, map(_MEDIA.get, text.split()))),
    )

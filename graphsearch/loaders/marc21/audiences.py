"""Reads whom a resource is meant for from a MARC 21 record, by ``ontology/audiences.toml``."""

import re
from collections.abc import Iterable
from functools import lru_cache

from graphsearch import resources
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.phrases import PhraseTable
from graphsearch.ontology.values import AUDIENCE_WORDS

_CHILDREN, _YOUNG_ADULT, _ADULT = "children", "young-adult", "adult"

_DATA = resources.read_toml("audiences.toml")
_HEADINGS, _NUMBERS, _IGNORED = (PhraseTable(_DATA[n]) for n in ("headings", "numbers", "ignored"))
_RANGE = re.compile(r"(?<![\d.])\b(\d{1,3}|K)\b(?: ?(?:[-–]|to|bis|à|a|til) ?(\d{1,3})\b)?")
_ONLY_NUMBERS = re.compile(r"\d{1,3} ?(?:\+|[-–] ?\d{0,3}| up)\.?")
_TEEN_AGE, _ADULT_AGE = 12, 18
_OLDEST_CHILD = 14  # a book for ages 9 to 14 is for children, but one for 9 to 16 also for teens
_AGE_IN_KINDERGARTEN = 5
_SCALES = {"1": "age", "2": "grade"}  # by the first indicator of 521


def audiences(record: Record) -> tuple[str, ...]:
    """Return the audiences that 385 or 521 states, else those of the headings and 008/22."""
    if stated := _in_order(a for field in record.get("385", "521") for a in _stated(field)):
        return stated
    code = _code(record)
    if code in ("a", "b", "c", "d"):  # an age group, where "j" is anyone up to 15
        return (_DATA["codes"][code],)
    implied = set(map(_implied, record.get("600", "610", "611", "630", "650", "651", "655")))
    # LC's juvenile subdivisions are also on books for teenagers.
    young = next(filter(implied.__contains__, (_YOUNG_ADULT, _CHILDREN)), "")
    return _in_order([young or _DATA["codes"].get(code, "")])


def _in_order(values: Iterable[str]) -> tuple[str, ...]:
    return tuple(filter(set(values).__contains__, _DATA["labels"]))


def _code(record: Record) -> str:
    """Return the target audience code. Maps, mixed materials and serials have none."""
    record_type, level = record.leader[6], record.leader[7]
    is_serial_text = record_type == "a" and level in "bis"
    fixed = "" if record_type in "efp" or is_serial_text else record.control("008")
    extras = (extra[5:6] for extra in record.controls("006") if extra[:1] not in "efps")
    return next((code for code in (fixed[22:23], *extras) if code in _DATA["codes"]), "")


@lru_cache(maxsize=1024)
def _stated(field: Field) -> list[str]:
    indicator = field.indicators[0] if field.tag == "521" else " "
    if indicator in "034":  # a reading level, special needs or motivation
        return []
    found = []
    for text in field.all("a"):
        if not _IGNORED.find(text):
            scale = _SCALES.get(indicator) or _NUMBERS.find(text)
            scale = scale or ("age" if _ONLY_NUMBERS.fullmatch(text) else "")
            found += _by_age(text, scale) or AUDIENCE_WORDS.find_all(text)
    return found


def _by_age(text: str, scale: str) -> list[str]:
    """Return the audiences for a range of ages or of school grades, such as "008-012" or "K-3"."""
    if not scale or not (match := _RANGE.search(text)):
        return []
    offset = _AGE_IN_KINDERGARTEN if scale == "grade" else 0
    low, high = (int(n.replace("K", "0")) + offset for n in (match[1], match[2] or match[1]))
    if low >= _TEEN_AGE:
        return [_ADULT if low >= _ADULT_AGE else _YOUNG_ADULT]
    return [_CHILDREN, _YOUNG_ADULT] if high > _OLDEST_CHILD else [_CHILDREN]


@lru_cache(maxsize=1 << 14)
def _implied(field: Field) -> str:
    """Return the audience that a subject or genre heading implies, or the empty string."""
    # "Children's stories -- History and criticism" is about them, and is for adults.
    is_genre = field.tag in ("650", "655") and not field.first("vx")
    terms = field.all("a" if is_genre else "vx")
    if found := next(filter(None, map(_heading_audience, terms)), ""):
        return found
    is_for_children = field.indicators[1] == "1" or field.first("2") == "lcshac"  # LC's thesaurus
    return _CHILDREN if is_for_children else ""


_heading_audience = lru_cache(maxsize=1 << 14)(_HEADINGS.lookup)

"""Writes coded serial holdings (863-865, with the captions of 853-855) as readable text."""

from collections.abc import Iterator

from graphsearch import resources
from graphsearch.loaders.record import Field

TAGS = {"863": ("853", "866"), "864": ("854", "867"), "865": ("855", "868")}
"""For each field of coded holdings, the tags of its captions and of its textual form."""

_CHRONOLOGY: dict[str, str] = resources.read_toml("systems.toml")["chronology"]
_ENUMERATION_CODES, _CHRONOLOGY_CODES = "abcdef", "ijkl"
_NAMED_LEVELS = ("(month)", "(season)")


def link_number(field: Field) -> str:
    """Return the part of $8 that ties the field to its captions: "1" of "1.3"."""
    return field.first("8").partition(".")[0].partition("\\")[0]


def statement(fields: list[Field], captions: list[Field]) -> str:
    """Return text such as "v.9:no.1 (2006)-v.9:no.4 (2006), v.11 (2008)"."""
    by_link = {link_number(caption): caption for caption in captions}
    parts = []
    distinct = {(link_number(f), *f.all(_ENUMERATION_CODES + _CHRONOLOGY_CODES)): f for f in fields}
    for first, last in _runs(list(distinct.values())):
        caption = by_link.get(link_number(first)) or Field("853", "")
        start, end = _issue(first, caption, 0), _issue(last, caption, -1)
        is_open = last.first(_ENUMERATION_CODES + _CHRONOLOGY_CODES).endswith("-")
        span = f"{start}-" if is_open else start if start == end else f"{start}-{end}"
        parts.append(" ".join(filter(None, (span, *last.all("z")))))
    return ", ".join(dict.fromkeys(filter(None, parts)))


def _runs(fields: list[Field]) -> Iterator[tuple[Field, Field]]:
    """Yield the first and last field of each run of consecutive issues."""
    start = 0
    for index, field in enumerate(fields):
        if index + 1 == len(fields) or not _is_next(field, fields[index + 1]):
            yield fields[start], field
            start = index + 1


def _is_next(field: Field, following: Field) -> bool:
    """Return whether two fields differ only by one, in their lowest level of enumeration."""
    levels, next_levels = field.all(_ENUMERATION_CODES), following.all(_ENUMERATION_CODES)
    return (
        bool(levels and next_levels)
        and link_number(field) == link_number(following)
        and not field.first("wz")  # a break or a note
        and levels[:-1] == next_levels[:-1]
        and all(level.isdecimal() and len(level) < 10 for level in (levels[-1], next_levels[-1]))
        and int(levels[-1]) + 1 == int(next_levels[-1])
    )


def _issue(field: Field, captions: Field, end: int) -> str:
    """Return the field's first (``end`` is 0) or last (-1) issue. Any value may be a range."""
    numbers, dates = (
        ":".join(
            _level(captions.first(code), level)
            for code, value in field.subfields
            if code in codes and (level := value.strip("<>").split("-")[end].strip())
        )
        for codes in (_ENUMERATION_CODES, _CHRONOLOGY_CODES)
    )
    return f"{numbers} ({dates})" if numbers and dates else numbers or dates


def _level(caption: str, value: str) -> str:
    if caption.lower() in _NAMED_LEVELS:
        return "/".join(_CHRONOLOGY.get(part.zfill(2), part) for part in value.split("/"))
    if not caption or caption.startswith("("):  # a caption in brackets is not displayed
        return value
    return caption + value if caption.endswith(".") else f"{caption} {value}"

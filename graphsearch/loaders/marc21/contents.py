"""Divides the contents notes (505) of a MARC 21 record into their entries."""

import re

from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field

_ENTRY_SEPARATOR = re.compile(r"--\s*|\.?(?<!\s)\s+[-–—;]\s+")
_CONTENTS_LABEL = re.compile(r"^(?:Partial c|C)ontents ?: ")  # a display constant, typed in


def entries(fields: list[Field], *, numbered: bool = False) -> list[tuple[str, str]]:
    """Return the title and statement of responsibility of each entry.

    With ``numbered``, they include what $g adds, such as a volume's number or a playing time.
    """
    lines: list[str] = []
    for field in fields:
        _add_lines(lines, field, numbered)
    split = (line.partition(" / ") for line in lines)
    return [(title, trim(author)) for line, _, author in split if (title := trim(line))]


def display(fields: list[Field]) -> str:
    """Return all entries in their order, as "1. Title / Author -- 2. Title"."""
    return " -- ".join(" / ".join(filter(None, entry)) for entry in entries(fields, numbered=True))


def _add_lines(lines: list[str], field: Field, numbered: bool) -> None:
    """Add a field's entries to ``lines``. It may begin by completing the last of them."""
    subfields = [(code, value) for code, value in field.subfields if code in "agrt"]
    # Without dashes between the entries, the first one shows on which side of a title $g stands.
    has_dashes = any(value.endswith("--") for _, value in subfields)
    numbers_lead = not has_dashes and bool(subfields) and subfields[0][0] == "g"
    number, is_open = "", False  # what waits for its title; whether the last entry may go on
    for code, value in subfields:
        text = value.removesuffix("--").rstrip()
        if code == "a":
            lines += _ENTRY_SEPARATOR.split(number + _CONTENTS_LABEL.sub("", value))
        elif code == "t":
            lines.append(number + text)
        elif code == "r" and lines:
            lines[-1] = f"{trim(lines[-1])} / {text}"
        elif code == "g" and numbered and is_open and not numbers_lead:
            lines[-1] += f" {text}"
        elif code == "g" and numbered:
            if text == value:
                number += f"{text} "
                continue
            lines.append(number + text)
        number, is_open = "", bool(lines) and text == value
    if number:
        lines.append(number)

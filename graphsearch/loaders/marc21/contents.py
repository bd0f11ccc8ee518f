"""What a volume contains, by 505 and 740."""

import re

from graphsearch.loaders.description import Citation, Title
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Record

_SEPARATOR = re.compile(r"--\s*|\.?(?<!\s)\s+[-–—;]\s+")
_LABEL = re.compile(r"^(?:Partial c|C)ontents ?: ")  # the display constant, typed into the note
_NUMBERING = re.compile(r"^\[?(?:[A-Za-z]{1,6}\.? ?)?(?:\d+|[IVX]+)\]?[.:] +")


def entries(record: Record) -> list[tuple[str, str]]:
    """The title of each line of contents, and what it says of the author."""
    lines: list[str] = []
    for field in record.get("505"):
        for code, value in field.subfields:
            if code in "at":
                lines += (
                    _SEPARATOR.split(_LABEL.sub("", value))
                    if code == "a"
                    else [value.removesuffix("--")]
                )
            elif code == "r" and lines:
                lines[-1] = f"{trim(lines[-1])} / {value.removesuffix('--')}"
    split = (line.partition(" / ") for line in lines)
    return [(title, trim(author)) for line, _, author in split if (title := trim(line))]


def citations(record: Record) -> list[Citation]:
    """None is certain: most contents are chapters, and a 740 may be any title at all."""
    listed = [_NUMBERING.sub("", title) for title, author in entries(record) if not author]
    named = [trim(field.text("anp")) for field in record.get("740")]
    return [
        *(Citation("contains", Title(title), certain=False) for title in listed if title),
        *(Citation("related", Title(title), certain=False) for title in named if title),
    ]

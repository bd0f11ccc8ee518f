"""Where a resource stands in a numbered run: series, report and document numbers, map sheets."""

import re

from graphsearch.analysis import tokenizer
from graphsearch.loaders.record import Record

_DIGITS = re.compile(r"\d+")
# After a document's own number come those of its edition, language or change: /2020, /SPAN.
_DOCUMENT = re.compile(r"[^/]*(?:/[1-8]?\d{1,2}(?!\d)[^/]*|/\d{3,4}/\w*\d[^/]*)*")


def places(record: Record) -> list[tuple[str, str]]:
    """The name of each run, and the digits of the number in it."""
    found = [
        (field.first("t") or field.first("a"), field.first("v"))
        for field in record.get("800", "810", "811", "830") or record.get("440", "490")
    ]
    for number in record.values("027", "a") + record.values("088", "a"):
        found.append(("report " + _DIGITS.split(number)[0], number))
    for number in record.values("086", "a")[:1]:
        stem, _, rest = number.partition(":")
        found += [("document", f"{stem}:{own}") for own in _DOCUMENT.findall(rest)[:1]]
    found += [("sheet", field.text("defg")) for field in record.get("034")[:1]]
    return [
        (tokenizer.normalize(run), " ".join(digits))
        for run, number in found
        if (digits := _DIGITS.findall(number))
    ]

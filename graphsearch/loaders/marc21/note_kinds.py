"""Maps the notes and physical details of a MARC 21 record to a property for each kind.

Most fields are rows of ``ontology/notes.toml``. Only 300 and 520 have code of their own here.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

from graphsearch import resources
from graphsearch.loaders.description import Attribute
from graphsearch.loaders.marc21 import contents
from graphsearch.loaders.marc21.linkage import in_any_script, other_scripts
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology.terms import GS
from graphsearch.ontology.user_model import USER_MODEL


@dataclass(frozen=True)
class _Rule:
    """How one field becomes a note. ``notes.toml`` explains the parts."""

    kind: str  # a property's IRI
    subfields: str
    lead: dict[str, str]  # by first indicator; the key "" is for any other
    labels: dict[str, str]
    separator: str
    only: str

    @classmethod
    def read(cls, row: dict[str, Any]) -> Self:
        lead = row.get("lead", {})
        return cls(
            kind=getattr(GS, row["kind"]),
            subfields=row["subfields"],
            lead={"": lead} if isinstance(lead, str) else lead,
            labels=row.get("labels", {}),
            separator=row.get("separator", " "),
            only=row.get("only", ""),
        )


_DATA = resources.read_toml("notes.toml")
_RULES = {tag: _Rule.read(row) for tag, row in _DATA["fields"].items()}
_ROUTINE = re.compile(rf"(?:{'|'.join(_DATA['routine'])})\.?", re.IGNORECASE)
# A record's values of these are one literal, which keeps their order and saves triples.
_JOINED: dict[str, str] = {
    GS.physical_details: "; ",
    GS.technical_details: "; ",
    GS.other_class: "; ",
    GS.routine_note: " ",
}
_SUMMARY_KINDS = {"1": GS.review, "4": GS.content_advice}  # by the first indicator of 520
_WHOLE_300 = "3abcefg"
_HHMMSS = re.compile(r"(\d\d)(\d\d)(\d\d)")
_PADDED_RANGE = re.compile(r"\d{3}-\d{3}\.?")  # of ages or grades: "009-012"
_PUNCTUATED = re.compile(r"(?:[,;:-]|(?<![A-Z])\.)$")  # not the full stop of "M.A."
# The 880s of names, titles, imprints, series and subjects, which other modules read.
_OTHER_MODULES = re.compile(r"[167]..|2(?:10|22|4[02567]|50|6[04])|4[49]0|8(?:00|1[01]|30)")
# Any other 880 is a plain note, unless it has code of its own, or its field is not for readers.
_NO_PLAIN_NOTE = re.compile(r"505|520|85[67]|35[57]|36[56]|584|59.|88[2-7]|9..")


def attributes(record: Record) -> list[Attribute]:
    """Return the notes and details, in any script, as attributes of the manifestation."""
    notes = [_note(field.tag, field) for field in record.get(*_RULES)]
    notes += _physical_details(record.get("300"))
    if scripts := other_scripts(record):
        notes += _in_other_scripts(scripts)
    if summary_fields := in_any_script(record, "520"):
        notes += _reviews_and_advice(summary_fields)
    if contents_fields := in_any_script(record, "505"):
        notes.append((GS.contents, contents.display(contents_fields)))
    by_kind: dict[str, list[str]] = {}
    for kind, text in dict.fromkeys(notes):
        if text:
            by_kind.setdefault(kind, []).append(text)
    return [
        (kind, text)
        for kind, texts in by_kind.items()
        for text in ([_join(texts, _JOINED[kind])] if kind in _JOINED else texts)
    ]


def summaries(record: Record) -> list[str]:
    """Return the summaries and abstracts (520). A review stands in if there is none."""
    fields = in_any_script(record, "520")
    return [
        text for field in fields if not _kind_of_520(field, fields) and (text := field.text("ab"))
    ]


@lru_cache(maxsize=1 << 14)
def _note(tag: str, field: Field) -> tuple[str, str]:
    """Return the property and the text of a field, which may be an 880 that stands for ``tag``."""
    rule = _RULES[tag]
    text = _join(_parts(tag, field, rule), rule.separator)
    if not text or (rule.only and field.indicators[1] not in rule.only):
        return rule.kind, ""
    if rule.kind == GS.routine_note or (rule.kind in USER_MODEL.text and _ROUTINE.fullmatch(text)):
        return GS.routine_note, text.removesuffix(".") + "."
    lead = rule.lead.get(field.indicators[0]) or rule.lead.get("", "")
    if lead and not text.casefold().startswith(lead[:3].casefold()):
        text = f"{lead}: {text}"
    if materials := trim(field.first("3")):
        text = f"{materials}: {text}"
    return rule.kind, trim(text) if rule.kind == GS.credits else text


def _parts(tag: str, field: Field, rule: _Rule) -> list[str]:
    parts: list[str] = []
    for code, value in field.subfields:
        if code not in rule.subfields:
            continue
        if tag == "306" and (time := _HHMMSS.fullmatch(value)):
            parts.append(f"{int(time[1])}:{time[2]}:{time[3]}".removeprefix("0:"))
        elif tag == "521" and _PADDED_RANGE.fullmatch(value):
            parts.append("-".join(str(int(number)) for number in value.rstrip(".").split("-")))
        elif tag == "382" and code in "nev" and parts:  # a number of players, or a remark
            parts[-1] += "" if value == "1" else f" ({value})"
        else:
            parts.append(f"{rule.labels[code]} {value}" if code in rule.labels else value)
    return parts


def _join(parts: list[str], separator: str) -> str:
    """Join texts, with a space alone after one that ends in punctuation of its own."""
    if len(parts) == 1:
        return parts[0]
    punctuated = (p + (" " if _PUNCTUATED.search(p[-2:]) else separator) for p in parts[:-1])
    return "".join([*punctuated, *parts[-1:]])


def _in_other_scripts(scripts: list[tuple[str, Field]]) -> Iterator[tuple[str, str]]:
    """Yield the notes in 880 fields. All are searched, as their words may be nowhere else."""
    for tag, field in scripts:
        if _OTHER_MODULES.fullmatch(field.first("6")[:3]):
            continue
        if (tag in _RULES and not _RULES[tag].only) or tag == "300":
            kind, text = _note(tag, field) if tag in _RULES else _description(field, _WHOLE_300)
            yield kind, text
            if kind not in USER_MODEL.text:
                yield GS.original_script_note, text
        elif not _NO_PLAIN_NOTE.fullmatch(tag):
            yield GS.note, trim(field.text("abcdfgnprt"))


def _physical_details(fields: list[Field]) -> list[tuple[str, str]]:
    """Return each 300. The first one's $a is the extent, and is left out if it can stand alone."""
    return [
        _description(field, _WHOLE_300 if n or len(field.all("3afg")) > 1 else "bce")
        for n, field in enumerate(fields)
    ]


@lru_cache(maxsize=1 << 14)
def _description(field: Field, codes: str) -> tuple[str, str]:
    """Return subfields of a 300 with ISBD's punctuation, whether the record has it or not."""
    marks = {"b": " : ", "c": " ; ", "e": " + "}
    parts = (marks.get(c, " ") + v.rstrip(" :;+") for c, v in field.subfields if c in codes)
    return GS.physical_details, "".join(parts).lstrip(" :;").replace(" cm.", " cm")


def _kind_of_520(field: Field, fields: list[Field]) -> str:
    """Return the property for one of a record's 520s, or "" if it is a summary."""
    kind = _SUMMARY_KINDS.get(field.indicators[0], "")
    # A publisher's blurb is often coded as a review, and may be all that tells of the book.
    if kind == GS.review and all(other.indicators[0] in _SUMMARY_KINDS for other in fields):
        return ""
    return kind


def _reviews_and_advice(fields: list[Field]) -> Iterator[tuple[str, str]]:
    for field in fields:
        if (kind := _kind_of_520(field, fields)) and (text := field.text("ab")):
            yield kind, f"{text} ({source})" if (source := trim(field.text("c"))) else text

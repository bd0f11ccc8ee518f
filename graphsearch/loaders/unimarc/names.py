"""Persons, families and corporate bodies: 7XX, and the same headings elsewhere."""

import re
from collections.abc import Iterator

from graphsearch.loaders.record import Field
from graphsearch.loaders.unimarc.codes import RELATORS
from graphsearch.loaders.unimarc.fields import Source, Subfields, marc, script_link
from graphsearch.ontology.roles import find_role

_PRIMARY = ("700", "710", "720")
_ALTERNATIVE = ("701", "711", "721")
_SECONDARY = ("702", "712", "722", "703", "713", "723", "730")
_BODIES = ("601", "710", "711", "712", "713")
_WRITTEN = "abil"
"""The types of record whose shared responsibility is authorship."""


def convert(source: Source) -> Iterator[str]:
    main = main_entry(source)
    for field in agents(source):
        is_main = main is not None and (field.tag, field.subfields) == (main.tag, main.subfields)
        ending, name = heading(field)
        if not name:
            continue
        tag, link = ("1" if is_main else "7") + ending, script_link(field)
        known = [*source.authority(field), *_isni(field), ("6", link and f"880-{link}")]
        yield marc(tag, "1 ", [*name, *_roles(field, source), *known])
        for other in source.in_other_scripts(field):
            yield marc("880", "1 ", [("6", f"{tag}-{link}"), *heading(other)[1]])


def agents(source: Source) -> list[Field]:
    return [
        field for field in source.get(*_PRIMARY, *_ALTERNATIVE, *_SECONDARY) if field.first("a")
    ]


def main_entry(source: Source) -> Field | None:
    """Libraries whose rules have no main entry put every author in 701."""
    sharing = [field for field in source.get("701") if _creates(field)]
    return next((field for field in source.get(*_PRIMARY) + sharing if field.first("a")), None)


def _creates(field: Field) -> bool:
    roles = [find_role(RELATORS.get(code, code)) for code in field.all("4")]
    return not roles or any(role and role.creates for role in roles)


def _roles(field: Field, source: Source) -> Subfields:
    stated = [("4", RELATORS[c]) if c in RELATORS else ("e", c) for c in field.all("4")]
    if not stated and field.tag in _PRIMARY + _ALTERNATIVE and source.leader[6] in _WRITTEN:
        return [("4", "aut")]
    return stated


def _isni(field: Field) -> Subfields:
    found = re.fullmatch(r"ISNI(\d{15}[\dX])", field.first("o").replace(" ", ""))
    return [("0", f"(isni){found[1]}")] if found else []


def heading(field: Field) -> tuple[str, Subfields]:
    """The last two digits of the MARC 21 tag, and the subfields of the name."""
    if not _bare(field.first("a")):
        return "00", []
    if field.tag in _BODIES:
        return "11" if field.indicators[0] == "1" else "10", _body(field)
    name = ", ".join(filter(None, (_bare(field.first("a")), _bare(field.first("b")))))
    return "00", [
        ("a", name),
        ("b", _bare(field.first("d"))),
        *(("c", _bare(addition)) for addition in field.all("c")),
        ("q", _bare(field.first("g"))),
        ("d", _dates(field.first("f"))),
    ]


def undivided(field: Field) -> str:
    """The heading as a linking field has it."""
    ending, name = heading(field)
    if ending != "00":
        return " ".join(value for _, value in name)
    parts = dict(name)
    years = re.fullmatch(r"\d{4}-(?:\d{4})?", parts.get("d", ""))
    return parts.get("a", "") + (f", {years[0]}" if years else "")


def _body(field: Field) -> Subfields:
    """UNIMARC leaves the brackets around additions to the display."""
    name: Subfields = []
    unit = "e" if field.indicators[0] == "1" else "b"
    for code, value in field.subfields:
        if code in "ab":
            name.append((unit if name else "a", value.strip(" :;,")))
        elif code in "cgh" and name:
            addition = f"({_bare(value)})" if code == "c" else _bare(value)
            name[-1] = (name[-1][0], f"{name[-1][1]} {addition}")
    occasion = " : ".join(_bare(value) for code in "dfe" for value in field.all(code))
    return [*name, ("n", f"({occasion})")] if occasion else name


def _bare(value: str) -> str:
    """Without the punctuation that some libraries put around each subfield."""
    value = value.strip(" ,;:<>")
    if value.startswith("(") and value.endswith(")"):
        return value[1:-1]
    return value if "(" in value and ")" in value else value.strip("() ")


def _dates(value: str) -> str:
    """Dots stand for unknown digits: 1965-.... is 1965-, and 19..-.... says nothing."""
    dates = "-".join(part.strip() for part in _bare(value).split("-"))
    return "" if re.fullmatch(r"(?:\d{0,2}\.{2,}+\??|-)*", dates) else re.sub(r"-\.+", "-", dates)

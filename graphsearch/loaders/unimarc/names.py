"""Converts UNIMARC names of persons, families and corporate bodies to MARC 21 name headings."""

import re
from collections.abc import Iterator

from graphsearch import resources
from graphsearch.loaders.record import Field
from graphsearch.loaders.unimarc.fields import Subfields, UnimarcRecord, marc_field, script_link
from graphsearch.ontology.roles import find_role

_RELATORS: dict[str, str] = resources.read_toml("unimarc.toml")["relators"]  # to MARC 21's codes
_PRIMARY = ("700", "710", "720")  # primary responsibility: person, body, family
_ALTERNATIVE = ("701", "711", "721")  # co-authors
_SECONDARY = ("702", "712", "722", "703", "713", "723", "730")
_BODIES = ("601", "710", "711", "712", "713")  # corporate bodies and meetings
_TEXT_TYPES = "abil"  # types of record in which a name without a relator is an author


def convert(source: UnimarcRecord) -> Iterator[str]:
    """Yield the main entry (1XX), the added entries (7XX) and their forms in other scripts."""
    main = main_entry(source)
    for field in agents(source):
        is_main = main is not None and (field.tag, field.subfields) == (main.tag, main.subfields)
        tag_suffix, name = heading(field)
        if not name:
            continue
        tag, link = ("1" if is_main else "7") + tag_suffix, script_link(field)
        links = [*source.authority(field), *_isni(field), ("6", link and f"880-{link}")]
        yield marc_field(tag, "1 ", [*name, *_roles(field, source), *links])
        for other in source.in_other_scripts(field):
            yield marc_field("880", "1 ", [("6", f"{tag}-{link}"), *heading(other)[1]])


def agents(source: UnimarcRecord) -> list[Field]:
    """Return the responsibility fields (7XX) that have a name."""
    return [f for f in source.get(*_PRIMARY, *_ALTERNATIVE, *_SECONDARY) if f.first("a")]


def main_entry(source: UnimarcRecord) -> Field | None:
    """Return the main entry, else the first creator in 701, where some rules put all authors."""
    coauthors = [field for field in source.get("701") if _is_creator(field)]
    return next((field for field in source.get(*_PRIMARY) + coauthors if field.first("a")), None)


def _is_creator(field: Field) -> bool:
    roles = [find_role(_RELATORS.get(code, code)) for code in field.all("4")]
    return not roles or any(role and role.creates for role in roles)


def _roles(field: Field, source: UnimarcRecord) -> Subfields:
    stated = [("4", _RELATORS[c]) if c in _RELATORS else ("e", c) for c in field.all("4")]
    if not stated and field.tag in _PRIMARY + _ALTERNATIVE and source.leader[6] in _TEXT_TYPES:
        return [("4", "aut")]
    return stated


def _isni(field: Field) -> Subfields:
    match = re.fullmatch(r"ISNI(\d{15}[\dX])", field.first("o").replace(" ", ""))
    return [("0", f"(isni){match[1]}")] if match else []


def heading(field: Field) -> tuple[str, Subfields]:
    """Return the last two digits of the MARC 21 tag, and the subfields of the name."""
    if not _strip(field.first("a")):
        return "00", []
    if field.tag in _BODIES:
        return "11" if field.indicators[0] == "1" else "10", _corporate_name(field)
    name = ", ".join(filter(None, (_strip(field.first("a")), _strip(field.first("b")))))
    return "00", [
        ("a", name),
        ("b", _strip(field.first("d"))),
        *(("c", _strip(addition)) for addition in field.all("c")),
        ("q", _strip(field.first("g"))),
        ("d", _dates(field.first("f"))),
    ]


def heading_text(field: Field) -> str:
    """Return the heading as one string, for $a of a linking entry."""
    tag_suffix, name = heading(field)
    if tag_suffix != "00":
        return " ".join(value for _, value in name)
    parts = dict(name)
    years = re.fullmatch(r"\d{4}-(?:\d{4})?", parts.get("d", ""))
    return parts.get("a", "") + (f", {years[0]}" if years else "")


def _corporate_name(field: Field) -> Subfields:
    """Return a corporate name's subfields, adding the brackets that UNIMARC omits."""
    name: Subfields = []
    subunit_code = "e" if field.indicators[0] == "1" else "b"  # indicator 1 is a meeting
    for code, value in field.subfields:
        if code in "ab":
            name.append((subunit_code if name else "a", value.strip(" :;,")))
        elif code in "cgh" and name:
            addition = f"({_strip(value)})" if code == "c" else _strip(value)
            name[-1] = (name[-1][0], f"{name[-1][1]} {addition}")
    meeting = " : ".join(_strip(value) for code in "dfe" for value in field.all(code))
    return [*name, ("n", f"({meeting})")] if meeting else name


def _strip(value: str) -> str:
    """Remove the punctuation that some libraries put around each subfield."""
    value = value.strip(" ,;:<>")
    if value.startswith("(") and value.endswith(")"):
        return value[1:-1]
    return value if "(" in value and ")" in value else value.strip("() ")


def _dates(value: str) -> str:
    """Normalize dates, in which dots are unknown digits: "1965-...." is "1965-", "19.." is ""."""
    dates = "-".join(part.strip() for part in _strip(value).split("-"))
    return "" if re.fullmatch(r"(?:\d{0,2}\.{2,}+\??|-)*", dates) else re.sub(r"-\.+", "-", dates)

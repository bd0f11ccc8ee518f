"""Converts the UNIMARC title (200), uniform titles (50X) and variants (51X-54X) to MARC 21."""

from collections.abc import Iterator

from graphsearch.analysis import tokenizer
from graphsearch.loaders.record import Field
from graphsearch.loaders.unimarc import links, names
from graphsearch.loaders.unimarc.fields import Subfields, UnimarcRecord, marc_field, recode

# Subfield codes, from UNIMARC's to MARC 21's.
_PART_CODES = {"h": "n", "i": "p"}
UNIFORM_CODES = _PART_CODES | {"l": "k", "k": "f", "q": "s", "r": "m", "s": "n", "u": "r", "w": "o"}

_VARIANT_TAGS = ("503", "510", "511", "512", "513", "514", "515", "516", "517", "518", "520", "530",
             "531", "532", "540", "541", "545", "560")  # fmt: skip


def convert(source: UnimarcRecord) -> Iterator[str]:
    """Yield the title statement (245), uniform and collective titles, and variant titles (246)."""
    title_fields = source.get("200")
    for field in title_fields[:1]:
        yield from _title(field, source)
        for other in title_fields[1:] + source.in_other_scripts(field):
            yield marc_field("880", "10", [("6", "245-00"), *_variant(other), _statement(other)])
    yield from _uniform_titles(source)
    yield from _key_title(source)
    for field in source.get("501"):
        yield marc_field("243", "10", [("a", field.first("at")), ("k", field.first("e"))])
    for field in source.get(*_VARIANT_TAGS):
        for form in [field, *source.in_other_scripts(field)]:
            yield marc_field("246", "3 ", _variant(form))


def _title(field: Field, source: UnimarcRecord) -> Iterator[str]:
    first_work, parallel = field.split("d")  # $d begins the parallel titles
    first_work, other_works = first_work.split("c")  # $c begins a work by another author
    titles = [title.rstrip(" ;") for title in first_work.all("a")]
    subtitle = " : ".join(part.strip(" :") for part in first_work.all("e"))
    if len(titles) > 1:
        yield marc_field("246", "3 ", [("a", subtitle)])  # it belongs to just one of the works
        subtitle = ""
    proper = [("a", " ; ".join(titles)), *recode(first_work, _PART_CODES)]
    if set_title := _set_title(field, source):
        part_code = "n" if any(map(str.isdigit, proper[0][1])) else "p"
        proper = [("a", set_title), (part_code, proper[0][1]), *proper[1:]]
    medium = field.first("b").strip("[]*")
    rest = [("h", medium and f"[{medium}]"), ("b", subtitle), _statement(field)]
    yield marc_field("245", "10", [*proper, *rest])
    for title in parallel.all("de"):
        yield marc_field("246", "31", [("a", title.lstrip("= "))])
    for title in field.all("c") + other_works.all("a") + parallel.all("a"):
        yield marc_field("740", "02", [("a", title)])


def _set_title(field: Field, source: UnimarcRecord) -> str:
    """Return the title of the set (461) if the volume's own is marked as not significant."""
    if field.indicators[0] != "0":
        return ""
    set_title = next((links.title(link) for link in source.get("461")), "")
    is_repeated = tokenizer.normalize(field.first("a")).startswith(tokenizer.normalize(set_title))
    return "" if is_repeated else set_title


def _statement(field: Field) -> tuple[str, str]:
    """Return 245 $c, the statements of responsibility."""
    return "c", " ; ".join(statement.strip(" /;") for statement in field.all("fg"))


def _variant(field: Field) -> Subfields:
    return recode(field, {"a": "a", "e": "b"} | _PART_CODES)


def _key_title(source: UnimarcRecord) -> Iterator[str]:
    """Yield a qualified key title (530) as a uniform title: it distinguishes like-named serials."""
    if source.get("500") or names.main_entry(source):
        return
    for field in source.get("530")[:1]:
        qualifier = field.first("b").strip("()")
        title = field.first("a") + (f" ({qualifier})" if qualifier else "")
        if title.endswith(")"):
            yield marc_field("130", "0 ", [("a", title)])


def _uniform_titles(source: UnimarcRecord) -> Iterator[str]:
    """Yield a single uniform title as the work's, or several as those of contained works."""
    fields = source.get("500") or source.get("506", "576")
    creator = names.main_entry(source)
    tag_suffix, name = names.heading(creator) if creator else ("30", [])
    is_original = source.get("101") and source.get("101")[0].indicators[0] == "0"  # not translated
    # MARC 21 gives a language only for translations; UNIMARC may give it for any text.
    codes = UNIFORM_CODES if is_original else UNIFORM_CODES | {"m": "l"}
    are_several = len({tokenizer.normalize(field.text("athis")) for field in fields}) > 1
    for field in fields if are_several else fields[:1]:
        title = field.first("t" if field.tag == "576" else "a")
        rest = [*recode(field, codes), *source.authority(field)]
        if not title:
            continue
        if not are_several:
            yield marc_field("240" if creator else "130", "00", [("a", title), *rest])
        else:
            yield marc_field("7" + tag_suffix, "02", [*name, ("t" if name else "a", title), *rest])
        for other in source.in_other_scripts(field):
            yield marc_field("880", "00", [("6", "240-00"), *_variant(other)])

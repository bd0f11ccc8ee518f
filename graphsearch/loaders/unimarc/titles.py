"""The title (200), uniform titles (50X) and variant titles (51X to 54X)."""

from collections.abc import Iterator

from graphsearch.analysis import tokenizer
from graphsearch.loaders.record import Field
from graphsearch.loaders.unimarc import links, names
from graphsearch.loaders.unimarc.fields import Source, Subfields, marc, renamed

PARTS = {"h": "n", "i": "p"}
UNIFORM = PARTS | {"l": "k", "k": "f", "q": "s", "r": "m", "s": "n", "u": "r", "w": "o"}

_VARIANTS = ("503", "510", "511", "512", "513", "514", "515", "516", "517", "518", "520", "530",
             "531", "532", "540", "541", "545", "560")  # fmt: skip


def convert(source: Source) -> Iterator[str]:
    stated = source.get("200")
    for field in stated[:1]:
        yield from _title(field, source)
        for other in stated[1:] + source.in_other_scripts(field):
            yield marc("880", "10", [("6", "245-00"), *_variant(other), _responsibility(other)])
    yield from _uniform_titles(source)
    yield from _key_title(source)
    for field in source.get("501"):
        yield marc("243", "10", [("a", field.first("at")), ("k", field.first("e"))])
    for field in source.get(*_VARIANTS):
        for form in [field, *source.in_other_scripts(field)]:
            yield marc("246", "3 ", _variant(form))


def _title(field: Field, source: Source) -> Iterator[str]:
    own, parallel = field.split("d")
    own, by_others = own.split("c")
    titles = [title.rstrip(" ;") for title in own.all("a")]
    subtitle = " : ".join(part.strip(" :") for part in own.all("e"))
    if len(titles) > 1:
        yield marc("246", "3 ", [("a", subtitle)])  # it belongs to just one of the works
        subtitle = ""
    proper = [("a", " ; ".join(titles)), *renamed(own, PARTS)]
    if whole := _whole_title(field, source):
        place = "n" if any(map(str.isdigit, proper[0][1])) else "p"
        proper = [("a", whole), (place, proper[0][1]), *proper[1:]]
    medium = field.first("b").strip("[]*")
    rest = [("h", medium and f"[{medium}]"), ("b", subtitle), _responsibility(field)]
    yield marc("245", "10", [*proper, *rest])
    for title in parallel.all("de"):
        yield marc("246", "31", [("a", title.lstrip("= "))])
    for title in field.all("c") + by_others.all("a") + parallel.all("a"):
        yield marc("740", "02", [("a", title)])


def _whole_title(field: Field, source: Source) -> str:
    """A volume whose own title is marked as not significant goes by that of its set."""
    if field.indicators[0] != "0":
        return ""
    whole = next((links.title(link) for link in source.get("461")), "")
    return (
        ""
        if tokenizer.normalize(field.first("a")).startswith(tokenizer.normalize(whole))
        else whole
    )


def _responsibility(field: Field) -> tuple[str, str]:
    return "c", " ; ".join(statement.strip(" /;") for statement in field.all("fg"))


def _variant(field: Field) -> Subfields:
    return renamed(field, {"a": "a", "e": "b"} | PARTS)


def _key_title(source: Source) -> Iterator[str]:
    """Its qualifier tells serials of one name apart, as a uniform title does in MARC 21."""
    if source.get("500") or names.main_entry(source):
        return
    for field in source.get("530")[:1]:
        qualifier = field.first("b").strip("()")
        title = field.first("a") + (f" ({qualifier})" if qualifier else "")
        if title.endswith(")"):
            yield marc("130", "0 ", [("a", title)])


def _uniform_titles(source: Source) -> Iterator[str]:
    """One names the work. Several name the works that the volume contains."""
    fields = source.get("500") or source.get("506", "576")
    creator = names.main_entry(source)
    ending, name = names.heading(creator) if creator else ("30", [])
    is_original = source.get("101") and source.get("101")[0].indicators[0] == "0"
    # MARC 21 gives a language only for translations; UNIMARC may give it for any text.
    codes = UNIFORM if is_original else UNIFORM | {"m": "l"}
    are_several = len({tokenizer.normalize(field.text("athis")) for field in fields}) > 1
    for field in fields if are_several else fields[:1]:
        title = field.first("t" if field.tag == "576" else "a")
        rest = [*renamed(field, codes), *source.authority(field)]
        if not title:
            continue
        if not are_several:
            yield marc("240" if creator else "130", "00", [("a", title), *rest])
        else:
            yield marc("7" + ending, "02", [*name, ("t" if name else "a", title), *rest])
        for other in source.in_other_scripts(field):
            yield marc("880", "00", [("6", "240-00"), *_variant(other)])

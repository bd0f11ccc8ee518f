"""Titles: 245, its variants, and the titles that a record gives for its work."""

import re
from functools import lru_cache

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Citation, Original, Title
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists

UNTITLED = "[Untitled]"

_MEDIUM = re.compile(r"(?<=\S)\s*\[[^\]\d]{4,40}\]\s*$")
_TRAILING_ARTICLE = re.compile(r"(.+?)(?: \((\w{1,3}['’]?) ?\)|, (The|An?))")
_JOINING_WORD = re.compile(r"^\[?(?:&|[a-z]{1,3})\]?,? ")
_NO_TITLE = word_lists.FORMS | word_lists.SMALL_WORDS | set(word_lists.NUMBERS)
_NONFILING_INDICATORS = {
    "130": 0,
    "630": 0,
    "730": 0,
    "740": 0,
    "240": 1,
    "245": 1,
    "440": 1,
    "830": 1,
}


def title(record: Record) -> Title:
    fields = record.get("245") or record.get("240", "130", "246", "242", "740")
    fields += [field for field in record.get("880") if field.first("6").startswith("245")]
    return next(filter(None, map(title_of, fields)), Title(UNTITLED))


def variants(record: Record) -> tuple[str, ...]:
    fields = record.get("246", "242", "740")
    fields += [f for f in record.get("880") if f.first("6")[:3] in ("130", "240", "245", "246")]
    return tuple(found for field in fields if (found := trim(field.text("anp"))))


def originals(record: Record, cited: list[Citation]) -> list[Original]:
    found = [
        Original(uniform, "uniform title")
        for field in record.get("130", "240")
        if (uniform := title_of(field)) and not _is_collective(field)
    ]
    for field in record.get("246"):
        if field.first("i") and word_lists.relation(field.first("i")) == "original":
            titles = filter(None, map(trim, field.text("anp").split(" ; ")))
            found += [Original(Title(one), "original title (246)") for one in titles]
    for citation in cited:
        if citation.relation == "original":
            source = "original title (linked)" if citation.certain else "original title (note)"
            found.append(Original(citation.title, source))
    return found


def is_collection(record: Record, proper: Title) -> bool:
    # "Single works" files everything that is not a collection.
    if any(_is_collective(f) and "ingle" not in f.first("a") for f in record.get("240", "243")):
        return True
    named = tokenizer.folded_tokens(f"{proper.main} {proper.subtitle}")
    return bool(proper.others) or not word_lists.COLLECTION_WORDS.isdisjoint(named)


def _is_collective(field: Field) -> bool:
    """Symphonies are many works; Symphonies, no. 5 is one. Selections of a work are not it."""
    collective = (
        tokenizer.normalize(field.first("a").partition("(")[0]) in word_lists.COLLECTIVE_TITLES
    )
    return collective and (not field.first("npr") or bool(field.first("k")))


@lru_cache(maxsize=1 << 14)
def title_of(field: Field, code: str = "a") -> Title | None:
    """The title in a field, which begins at the subfield with this code."""
    raw = field.first(code) or field.first("kb")
    if not (main := trim(_MEDIUM.sub("", trim(raw)))):
        return None
    subtitle = trim(field.text("b")) if field.tag == "245" and field.first(code) else ""
    others: list[str] = []
    if field.tag == "245" and (several := _several_titles(field, raw, main, subtitle)):
        (main, *others), subtitle = several, ""
    main, nonfiling = _with_article(field, raw, main)
    number = ", ".join(map(trim, field.all("n" if field.tag == "245" else "mnr")))
    part = ". ".join(map(trim, field.all("p")))
    return Title(main, number, part, subtitle, nonfiling, tuple(others))


def _several_titles(field: Field, raw: str, main: str, subtitle: str) -> list[str]:
    """The titles in "Hamlet ; and, Macbeth". Older rules put a bare semicolon before subtitles."""
    is_joined = (
        tokenizer.normalize(subtitle.partition(", ")[0]) in word_lists.CONJUNCTIONS
    )  # ": [and], Macbeth"
    continues = subtitle and (is_joined or (field.first("h") or raw).endswith(" ;"))
    whole = f"{main} ; {subtitle}" if continues else main
    if " ; " not in whole or (subtitle and not continues) or " : " in whole:
        return []
    first, *others = whole.split(" ; ")
    others = [trim(_JOINING_WORD.sub("", other)) for other in others]
    are_titles = all(
        other[:1].isupper() and not set(tokenizer.folded_tokens(other)) <= _NO_TITLE
        for other in others
    )
    return [trim(first), *others] if are_titles else []


def _with_article(field: Field, raw: str, main: str) -> tuple[str, int]:
    """The title with its article in front, and that article's length."""
    if marked := re.match("(?:<<|\x98)(.*?)(?:>>|\x9c)", raw):
        length = len(marked[1].rstrip())
        return main, length + (main[length : length + 1] == " ")
    trailing = _TRAILING_ARTICLE.fullmatch(main)
    if (
        trailing
        and tokenizer.normalize(article := trailing[2] or trailing[3]) in word_lists.ARTICLES
    ):
        article += "" if article[-1] in "'’" else " "
        return article + trailing[1], len(article)
    place = _NONFILING_INDICATORS.get(field.tag)
    indicator = "0" if place is None else field.indicators[place]
    length = int(indicator) if indicator in "123456789" else 0
    # An indicator that cuts a word in two is wrong.
    return main, 0 if main[length - 1 : length].isalnum() or length >= len(main) else length

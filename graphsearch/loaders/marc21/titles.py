"""Reads titles from MARC 21: the title proper (245), variant titles, and titles of the work."""

import re
from functools import lru_cache

from msgspec.structs import replace

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Attribute, Citation, OriginalTitle, Title
from graphsearch.loaders.marc21 import nonfiling
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Field, Record
from graphsearch.ontology import word_lists
from graphsearch.ontology.terms import GS

UNTITLED = "[Untitled]"

_MEDIUM = re.compile(r"(?<=\S)\s*\[[^\]\d]{4,40}\]\s*$")  # such as "[videorecording]"
_TRAILING_ARTICLE = re.compile(r"(.+?)(?: \((\w{1,3}['’]?) ?\)|, (The|An?))")
_MARKED_ARTICLE = re.compile("(?:<<|\x98)(.*?)(?:>>|\x9c)")
_JOINING_WORD = re.compile(r"^\[?(?:&|[a-z]{1,3})\]?,? ")
_NON_TITLE_WORDS = word_lists.FORMS | word_lists.SMALL_WORDS | set(word_lists.NUMBERS)
# Which of a field's two indicators gives the length of the initial article.
_NONFILING_INDICATORS = dict.fromkeys(("130", "630", "730", "740"), 0)
_NONFILING_INDICATORS |= dict.fromkeys(("222", "240", "242", "245", "440", "830"), 1)


def title(record: Record) -> Title:
    """Return the title in 245, or else in the best other title field, or else ``UNTITLED``."""
    for field in record.get("245"):
        if proper := title_of(field):
            if _MARKED_ARTICLE.match(field.first("a")):
                return proper
            language = record.control("008")[35:38]
            length = nonfiling.for_language(proper.main, proper.nonfiling, language)
            return proper if length == proper.nonfiling else replace(proper, nonfiling=length)
    fields = [field for field in record.get("880") if field.first("6").startswith("245")]
    fields += record.get("240", "130", "246", "242", "740", "222", "247", "210")
    return next(filter(None, map(title_of, fields)), Title(UNTITLED))


def attributes(record: Record, proper: Title) -> list[Attribute]:
    """Return the parallel, former, key and abbreviated titles, which grouping does not compare."""
    found: list[Attribute] = []
    variants = _parallel_titles(proper)
    for field in record.get("210", "222", "242", "246", "247", "880"):
        tag = field.first("6")[:3] if field.tag == "880" else field.tag
        if tag == "247":
            variants.append(trim(field.text("anp")))
            if former := ", ".join(filter(None, map(trim, (field.text("abnp"), field.text("f"))))):
                found.append((GS.former_title, former))
        elif tag in ("210", "222"):
            variants.append(trim(field.text("ab")))
        elif tag in ("242", "246", "740") and (field.first("b") or field.tag == "880"):
            variants.append(trim(field.text("abnp")))
    return found + [(GS.variant_title, text) for text in variants if text and text != proper.proper]


def _parallel_titles(proper: Title) -> list[str]:
    """Return the titles after "=", except those that only translate a subtitle."""
    if " = " not in proper.full:
        return []
    first, *others = proper.full.split(" = ")
    titles = [other for other in others if " : " in other or " : " not in first]
    return [trim(other.partition(" : ")[0]) for other in titles]


def variant_titles(record: Record) -> tuple[str, ...]:
    """Return the variant, translated and added titles, and the titles in other scripts."""
    fields = record.get("246", "242", "740")
    fields += [f for f in record.get("880") if f.first("6")[:3] in ("130", "240", "245", "246")]
    return tuple(text for field in fields if (text := trim(field.text("anp"))))


def original_titles(record: Record, cited: list[Citation]) -> list[OriginalTitle]:
    """Return the titles given for the work: uniform titles first, then original titles."""
    originals = [
        OriginalTitle(uniform, "uniform title")
        for field in record.get("130", "240")
        if (uniform := title_of(field)) and not _is_collective(field)
    ]
    for field in record.get("246"):
        if field.first("i") and word_lists.find_relation(field.first("i")) == "original":
            titles = filter(None, map(trim, field.text("anp").split(" ; ")))
            originals += [OriginalTitle(Title(text), "original title (246)") for text in titles]
    for citation in cited:
        if citation.relation == "original":
            source = "original title (linked)" if citation.is_certain else "original title (note)"
            originals.append(OriginalTitle(citation.title, source))
    return originals


def uniform_dates(record: Record) -> str:
    """Return the numbers in the dates of a uniform title ($d), as a treaty has them."""
    return " ".join(re.findall(r"\d+", " ".join(f.text("d") for f in record.get("130", "240"))))


def is_collection(record: Record, proper: Title) -> bool:
    """Return whether the titles show that the resource is a collection of several works."""
    # The collective title "Single works" is used for anything that is not a collection.
    if any(_is_collective(f) and "ingle" not in f.first("a") for f in record.get("240", "243")):
        return True
    named = tokenizer.folded_tokens(f"{proper.main} {proper.subtitle}")
    return bool(proper.other_titles) or not word_lists.COLLECTION_WORDS.isdisjoint(named)


def _is_collective(field: Field) -> bool:
    """Whether a uniform title covers many works: "Symphonies", but not "Symphonies, no. 5"."""
    if field.first("mnpr") and not field.first("k"):  # $k "Selections" is not the work itself
        return False
    return tokenizer.normalize(field.first("a").partition("(")[0]) in word_lists.COLLECTIVE_TITLES


@lru_cache(maxsize=1 << 14)
def title_of(field: Field, code: str = "a") -> Title | None:
    """Parse the title in a field. ``code`` is the subfield with the main title."""
    raw = field.first(code) or field.first("kb")
    if not (main := trim(_MEDIUM.sub("", trim(raw)))):
        return None
    subtitle = trim(field.text("b")) if field.tag == "245" and field.first(code) else ""
    is_parallel = bool(subtitle) and _follows_equals_sign(field)
    subtitle = subtitle.lstrip("=: ")
    others: list[str] = []
    if field.tag == "245" and (several := _split_titles(field, raw, main, subtitle)):
        (main, *others), subtitle = several, ""
    main, skipped = _with_article(field, raw, main)
    number = ", ".join(map(trim, field.all("n" if field.tag == "245" else "mnr")))
    part = ". ".join(map(trim, field.all("p")))
    return Title(main, number, part, subtitle, skipped, tuple(others), is_parallel)


def _follows_equals_sign(field: Field) -> bool:
    """Whether $b begins with a parallel title. The sign may end the subfield before it."""
    before, rest = field.split("b")
    return rest.first("b").startswith("=") or before.text("ahnp").endswith("=")


def _split_titles(field: Field, raw: str, main: str, subtitle: str) -> list[str]:
    """Split "Hamlet ; and, Macbeth". Under older rules a semicolon may precede a subtitle."""
    first_word = tokenizer.normalize(subtitle.partition(", ")[0])
    is_joined = first_word in word_lists.CONJUNCTIONS  # ": [and], Macbeth"
    continues = subtitle and (is_joined or (field.first("h") or raw).endswith(" ;"))
    whole = f"{main} ; {subtitle}" if continues else main
    if " ; " not in whole or (subtitle and not continues) or " : " in whole:
        return []
    first, *others = whole.split(" ; ")
    others = [trim(_JOINING_WORD.sub("", other)) for other in others]
    are_titles = all(
        other[:1].isupper() and not set(tokenizer.folded_tokens(other)) <= _NON_TITLE_WORDS
        for other in others
    )
    return [trim(first), *others] if are_titles else []


def _with_article(field: Field, raw: str, main: str) -> tuple[str, int]:
    """Return the title with any article moved to the front, and the nonfiling length."""
    if marked := _MARKED_ARTICLE.match(raw):
        length = len(marked[1].rstrip())
        return main, length + (main[length : length + 1] == " ")
    trailing = _TRAILING_ARTICLE.fullmatch(main)
    article = (trailing[2] or trailing[3]) if trailing else ""
    if trailing and tokenizer.normalize(article) in word_lists.ARTICLES:
        article += "" if article[-1] in "'’" else " "
        return article + trailing[1], len(article)
    position = _NONFILING_INDICATORS.get(field.tag)
    indicator = "0" if position is None else field.indicators[position]
    return main, nonfiling.from_indicator(main, int(indicator) if indicator in "123456789" else 0)

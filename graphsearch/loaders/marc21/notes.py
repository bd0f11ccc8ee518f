"""Reads the free text of a MARC 21 record (mostly 5XX) for related works, contents and form."""

import re
from collections.abc import Iterator
from functools import lru_cache

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Citation, Title
from graphsearch.loaders.marc21 import contents
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Record
from graphsearch.ontology import word_lists

_NOTE_RELATIONS = (
    "original",
    "successor_to",
    "predecessor_of",
    "supplements",
    "about",
)
# A title ends where its author, its imprint or the next sentence begins.
_TITLE_END = re.compile(
    r" / |(?<!\b[A-Z])(?<!\b[DMS][rt])(?<!Mrs)\.(?: |$|(?=[A-Z][a-z]))|, \d{4}| \(| in \d{4}"
)
_SOURCE_FORM = re.compile(r"(?:[a-zà-ÿ'’]+[,:]? ){1,5}")  # "the author's novel, "
_QUOTED = re.compile(r'["“«]([^"“”«»]+)["”»]')
_BY_AUTHOR = re.compile(r",? (?:by|av|af|von|par|por|door) (?=[A-ZÀ-Þ])")
_QUOTES = "\"'“”«» "
_ENTRY_NUMBER = re.compile(r"^\[?(?:[A-Za-z]{1,6}\.? ?)?(?:\d+|[IVX]+)\]?[.:] +")


def citations(record: Record) -> Iterator[Citation]:
    """Yield the works named in notes such as "Translation of: Title" and "Sequel to Title"."""
    for note in record.values("500", "a") + record.values("546", "a"):
        yield from _cited_in(note)
    for title in record.values("534", "t"):
        yield Citation("original", Title(trim(title)), is_certain=False)


@lru_cache(maxsize=1 << 14)
def _cited_in(note: str) -> tuple[Citation, ...]:
    if not _has_relation_phrase(note):
        return ()
    relation, rest = _split_relation(note)
    if relation == "adaptation_of":
        return tuple(Citation(relation, Title(t), is_certain=False) for t in _source_titles(rest))
    # Lower case is no title: "Translated from: the French", "Originally published as: v. 7 of".
    if relation not in _NOTE_RELATIONS or rest.lstrip(_QUOTES)[:1].islower():
        return ()
    cited = _TITLE_END.split(rest, maxsplit=1)[0]
    titles = (trim(title.strip(_QUOTES)) for title in cited.split(" ; "))
    return tuple(Citation(relation, Title(title), is_certain=False) for title in titles if title)


def _source_titles(text: str) -> list[str]:
    """Return the titles in what follows "Based on", such as "the novel Tides, by Ann Moor"."""
    if form := _SOURCE_FORM.match(text):
        words = tokenizer.folded_tokens(form[0])
        if words[1:] and words[-1] in word_lists.SMALL_WORDS:  # "the novel by": a name follows
            return []
        text = text[form.end() :]
    unquoted = _TITLE_END.split(_BY_AUTHOR.split(text)[0])[0].split(" ; ")
    titles = _QUOTED.findall(text) if text[:1] in _QUOTES else unquoted
    return [title for cited in titles if (title := trim(cited.strip(_QUOTES)))]


@lru_cache(maxsize=1 << 14)
def _has_relation_phrase(note: str) -> bool:
    return word_lists.ANY_RELATION.search(tokenizer.normalize(note[:120])) is not None


def _split_relation(note: str) -> tuple[str | None, str]:
    """Split "Translation of: Emma" or "Sequel to Emma" into its relation and the rest."""
    label, colon, rest = note.partition(":")
    normalized = tokenizer.normalize(label)
    for match in word_lists.ANY_RELATION.finditer(normalized) if colon else ():
        if match.end() == len(normalized):
            return word_lists.find_relation(match[0]), rest.strip()
    opening = word_lists.ANY_RELATION.match(tokenizer.normalize(note))
    if opening and " " in opening[0] and not opening[0].endswith("from"):
        rest = " ".join(note.split()[len(opening[0].split()) :])
        return word_lists.find_relation(opening[0]), rest
    return None, ""


def responsibility(record: Record) -> str:
    """Return the statement of responsibility, and the notes on what the work is based on."""
    based_on = word_lists.RELATIONS["adaptation_of"]
    candidates = filter(_has_relation_phrase, record.values("500", "a") + record.values("508", "a"))
    notes = [note for note in candidates if based_on.search(tokenizer.normalize(note[:120]))]
    return "\n".join([" ".join(record.values("245", "c")), *notes])


def form_terms(record: Record) -> str:
    """Return the medium, edition, form and genre terms (245 $h, 250, 380, 655, 650 $v)."""
    texts = record.values("245", "h") + record.values("250", "a") + record.values("380", "a")
    return " ; ".join(texts + record.values("655", "a") + record.values("650", "v"))


def is_abridged(record: Record) -> bool:
    """Return whether the title, edition statement or start of a note says "abridged"."""
    texts = record.values("245", "bc") + record.values("250", "a") + record.values("240", "s")
    texts += [note[:40] for note in record.values("500", "a")]
    return word_lists.MARKERS["abridged"].search(tokenizer.normalize(" ".join(texts))) is not None


def contents_citations(record: Record) -> list[Citation]:
    """Return the titles in 505 and 740. All are uncertain: they may be chapters, or any title."""
    entries = contents.entries(record.get("505"))
    listed = [_ENTRY_NUMBER.sub("", title) for title, author in entries if not author]
    named = [trim(field.text("anp")) for field in record.get("740")]
    return [
        *(Citation("contains", Title(title), is_certain=False) for title in listed if title),
        *(Citation("related", Title(title), is_certain=False) for title in named if title),
    ]

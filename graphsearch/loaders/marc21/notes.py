"""What a record says in prose: of the work it translates or follows, and of what kind it is."""

import re
from collections.abc import Iterator
from functools import lru_cache

from graphsearch.analysis import tokenizer
from graphsearch.loaders.description import Citation, Title
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Record
from graphsearch.ontology import word_lists

_NOTED = ("original", "successor_to", "predecessor_of", "adaptation_of", "supplements", "about")
# A title ends where its author, its imprint or the next sentence begins.
_TITLE_END = re.compile(r" / |(?<!\b[A-Z])(?<!\b[DMS][rt])(?<!Mrs)\.(?: |$)|, \d{4}| \(| in \d{4}")
_QUOTES = "\"'“”«» "


def citations(record: Record) -> Iterator[Citation]:
    """Notes such as "Translation of: Title" and "Sequel to Title"."""
    for note in record.values("500", "a") + record.values("546", "a"):
        yield from _cited_in(note)
    for title in record.values("534", "t"):
        yield Citation("original", Title(trim(title)), certain=False)


@lru_cache(maxsize=1 << 14)
def _cited_in(note: str) -> tuple[Citation, ...]:
    if not _is_relating(note):
        return ()
    relation, rest = _divide(note)
    # "Translated from: the French", "Originally published as: v. 7 of ..."
    if relation not in _NOTED or rest.lstrip(_QUOTES)[:1].islower():
        return ()
    titles = (
        trim(one.strip(_QUOTES)) for one in _TITLE_END.split(rest, maxsplit=1)[0].split(" ; ")
    )
    return tuple(Citation(relation, Title(title), certain=False) for title in titles if title)


@lru_cache(maxsize=1 << 14)
def _is_relating(note: str) -> bool:
    return word_lists.ANY_RELATION.search(tokenizer.normalize(note[:120])) is not None


def _divide(note: str) -> tuple[str | None, str]:
    """The relation whose phrase ends just before a colon or begins the note, and what follows."""
    label, colon, rest = note.partition(":")
    key = tokenizer.normalize(label)
    for found in word_lists.ANY_RELATION.finditer(key) if colon else ():
        if found.end() == len(key):
            return word_lists.relation(found[0]), rest.strip()
    opening = word_lists.ANY_RELATION.match(tokenizer.normalize(note))
    if opening and " " in opening[0] and not opening[0].endswith("from"):
        return word_lists.relation(opening[0]), " ".join(note.split()[len(opening[0].split()) :])
    return None, ""


def responsibility(record: Record) -> str:
    """The statement of responsibility, and the notes that say what the work is based on."""
    based_on = word_lists.RELATIONS["adaptation_of"]
    relating = filter(_is_relating, record.values("500", "a"))
    notes = [note for note in relating if based_on.search(tokenizer.normalize(note[:120]))]
    return "\n".join([" ".join(record.values("245", "c")), *notes])


def labels(record: Record) -> str:
    stated = record.values("245", "h") + record.values("250", "a") + record.values("380", "a")
    return " ; ".join(stated + record.values("655", "a") + record.values("650", "v"))


def is_abridged(record: Record) -> bool:
    stated = record.values("245", "bc") + record.values("250", "a") + record.values("240", "s")
    stated += [note[:40] for note in record.values("500", "a")]
    return word_lists.MARKERS["abridged"].search(tokenizer.normalize(" ".join(stated))) is not None

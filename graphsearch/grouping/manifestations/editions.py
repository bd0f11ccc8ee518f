"""Normalizes what one record says about its edition into the fields that are compared."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.linkage.clustering import Constraints
from graphsearch.grouping.titles import Tokens
from graphsearch.ontology.word_lists import NUMBERS, PUBLISHER_WORDS, SMALL_WORDS

# "[S.l.]", "n.p.", "[publisher not identified]" and their like in other languages.
_UNKNOWN = re.compile(r"\W*(?:s\W*[ln]|n\W*p|o\W*[ov]|u\W*s)\W*|.*\b(?:not identified|unknown)\b.*")
_EDITION_WORD = re.compile(r"ed|edn|[eé]di[tcz]\w+|aufl\w*|ausg\w*|utg\w*|udg\w*|uppl\w*|izd\w*")
_ORDINAL = re.compile(r"([0-9]{1,3})[a-z]{0,3}")
_NUMBER = re.compile(r"[0-9]{1,6}")
_PIECES = re.compile(
    r"\W*([0-9]{1,3}) ?(?:v|vols?|volumes?|b|bde?|bände|bind|t|tomes?|pts?|parts?"
    r"|(?:\w+ )?(?:\w*dis[ck]s?|\w*cassettes?|\w*fiches?|reels?|cds?|dvds?|maps?|sheets?))\b"
)
_ONE_RESOURCE = re.compile(r"^\W*1 [^\W\d]{4}[^(]*")  # "1 online resource", "1 score"
_FILE_SIZE = re.compile(r"[0-9][0-9.,]{0,9} ?(?:[kmg]b|bytes|cm|mm)\b")


@dataclass(eq=False, slots=True)
class Edition:
    """The comparable fields of one record's edition. Whatever the record omits is empty."""

    candidate: WorkCandidate
    year: int | None
    publisher: Tokens  # the distinctive words of its name
    place: Tokens
    statement: Tokens  # the edition statement, without the word "edition"
    pages: int  # of the longest sequence; for a recording, its minutes
    pieces: int  # volumes, discs or sheets
    numbers: dict[str, set[str]]  # by scheme: "ISBN", "ISSN" or an agency, such as "(OCoLC)"

    @classmethod
    def of(cls, candidate: WorkCandidate) -> "Edition":
        """Return the edition that a record describes."""
        record = candidate.description
        numbers: dict[str, set[str]] = {}
        for number in candidate.numbers:
            scheme = number[: number.index(")") + 1] if number[0] == "(" else number[:4]
            numbers.setdefault(scheme, set()).add(number)
        return cls(
            candidate,
            record.year,
            _name_tokens(record.publisher),
            _name_tokens(record.place),
            _statement_tokens(record.edition),
            *_read_extent(record.extent),
            numbers,
        )

    def constraints(self) -> Constraints:
        """Return the values in which two records of one edition cannot differ."""
        candidate, record = self.candidate, self.candidate.description
        single: dict[str, Hashable] = {
            "years": self.year,
            "formats": record.types.formats[:1],
            "carriers": record.types.carriers[:1],
            "edition numbers": next(filter(str.isdecimal, self.statement), ""),
            "part numbers": candidate.own_key.number,
        }
        several: dict[str, frozenset[Hashable]] = {
            "languages": frozenset(record.types.languages) - {"und", "mul", "zxx"},
            **{kind: frozenset([value]) for kind, value in single.items() if value},
        }
        return {kind: values for kind, values in several.items() if values}


@lru_cache(maxsize=1 << 12)
def _name_tokens(name: str) -> Tokens:
    """Return the distinctive words of a publisher's or place's name, or all if it has none."""
    if _UNKNOWN.fullmatch(name.lower()):
        return ()
    words = [word for word in folded_tokens(name) if word not in SMALL_WORDS]
    return tuple([w for w in words if len(w) > 1 and w not in PUBLISHER_WORDS] or words)


def _statement_tokens(statement: str) -> Tokens:
    """Return "2 rev" for "Second edition, rev." and for "2nd rev. ed."."""
    words = (w for w in folded_tokens(statement) if not _EDITION_WORD.fullmatch(w))
    return tuple(
        ordinal[1] if (ordinal := _ORDINAL.fullmatch(word)) else NUMBERS.get(word, word)
        for word in words
        if word not in SMALL_WORDS or word in NUMBERS
    )


def _read_extent(extent: str) -> tuple[int, int]:
    """Return the pages and the pieces: (412, 2) for "2 v. (xi, 412 p.)"."""
    extent = _FILE_SIZE.sub("", extent.lower())
    pieces = _PIECES.match(extent)
    rest = extent[pieces.end() :] if pieces else _ONE_RESOURCE.sub("", extent)
    return max(map(int, _NUMBER.findall(rest)), default=0), int(pieces[1]) if pieces else 0

"""Normalizes what one record says about its edition into the fields that are compared."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from functools import lru_cache

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.linkage.clustering import Constraints
from graphsearch.grouping.titles import Tokens
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.ontology.word_lists import NUMBERS, SMALL_WORDS

# "[S.l.]", "n.p.", "[publisher not identified]" and their like in other languages.
_UNKNOWN = re.compile(r"\W*(?:s\W*[ln]|n\W*p|o\W*[ov]|u\W*s)\W*|.*\b(?:not identified|unknown)\b.*")
_NO_PUBLISHER = re.compile(
    r"\b(?:print|impr|druck|gedruckt|tryk|tryck|typ\b|tip\b|distrib|for sale|sold by"
    r"|g\.? ?p\.? ?o\b|h\.? ?m\.? ?s\.? ?o\b|stationery)"
    r"|^the (?:author|office|society|association|institute"
    r"|department|dept|committee|commission|council|bureau|cent(?:er|re)|museum|library"
    r"|company|university|collection|foundation|school)\W*$",
    re.IGNORECASE,
)
_EDITION_WORD = re.compile(r"ed|edn|[eé]di[tcz]\w+|aufl\w*|ausg\w*|utg\w*|udg\w*|uppl\w*|izd\w*")
_INITIALS = re.compile(r"\b(?:[A-Z]\.){2,}")
_ORDINAL = re.compile(r"([0-9]{1,3})[a-z]{0,3}")
_NUMBER = re.compile(r"[0-9]{1,6}")
_PIECES = re.compile(
    r"\W*([0-9]{1,3}) ?(?:v|vols?|volumes?|b|bde?|bände|bind|t|tomes?|pts?|parts?"
    r"|(?:\w+ )?(?:\w*dis[ck]s?|\w*cassettes?|\w*fiches?|reels?|cds?|dvds?|maps?|sheets?))\b"
)
_ONE_RESOURCE = re.compile(r"^\W*1 [^\W\d]{4}[^(]*")  # "1 online resource", "1 score"
_THOUSANDS = re.compile(r"(?<=\b[0-9]),(?=[0-9]{3}\b)")
_NOT_PAGES = re.compile(
    r"[0-9][0-9.,]{0,9} ?(?:[kmg]b|bytes|cm|mm)\b"  # a size
    r"|\bin [0-9]+|^\W*v(?:ols?|olumes?)?\b\.? ?[<0-9][^(]*"  # "3 v. in 1", "v. <1-3>"
    r"|\b[0-9] ?(?:p\. ?)?l\b"  # preliminary leaves
    r"|[0-9]{1,4}\]? (?:[a-z.]+ ){0,4}plates"
)
_KINDS_OF_TEXT = ("book", "thesis", "manuscript", "article")  # cataloguers code these variously


@dataclass(eq=False, slots=True)
class Edition:
    """The comparable fields of one record's edition. Whatever the record omits is empty."""

    candidate: WorkCandidate
    year: int | None
    years: frozenset[int]  # that year, and any other that the record leaves possible
    publishers: tuple[Tokens, ...]  # the words of each name
    names_publisher: bool  # rather than only a printer, a distributor or "The Society"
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
            frozenset(filter(None, (record.year, *record.possible_years))),
            tuple(filter(None, map(_name_tokens, (record.publisher, *record.other_publishers)))),
            not _NO_PUBLISHER.search(record.publisher),
            _name_tokens(record.place),
            _statement_tokens(record.edition),
            *_read_extent(record.extent),
            numbers,
        )

    def constraints(self) -> Constraints:
        """Return the values in which two records of one edition cannot differ."""
        candidate, record = self.candidate, self.candidate.description
        single: dict[str, Hashable] = {
            "formats": next((f for f in record.types.formats if f not in _KINDS_OF_TEXT), "text"),
            "carriers": record.types.carriers[:1],
            "edition numbers": next(filter(str.isdecimal, self.statement), ""),
            "part numbers": candidate.own_key.number,
        }
        constraints = {kind: frozenset([value]) for kind, value in single.items() if value}
        if self.years:
            constraints["years"] = self.years
        return constraints


@lru_cache(maxsize=1 << 12)
def _name_tokens(name: str) -> Tokens:
    """Return the words of a publisher's or place's name. "G.P.O." is one word."""
    if _UNKNOWN.fullmatch(name.lower()):
        return ()
    name = _INITIALS.sub(lambda initials: re.sub(r"\W", "", initials[0]) + " ", name)
    return tuple(word for word in folded_tokens(name) if word not in SMALL_WORDS and word != "etc")


def _statement_tokens(statement: str) -> Tokens:
    """Return "2 rev" for "Second edition, rev." and for "2nd rev. ed."."""
    words = (w for w in folded_tokens(statement) if not _EDITION_WORD.fullmatch(w))
    return tuple(
        ordinal[1] if (ordinal := _ORDINAL.fullmatch(word)) else NUMBERS.get(word, word)
        for word in words
        if word not in SMALL_WORDS or word in NUMBERS
    )


def _read_extent(extent: str) -> tuple[int, int]:
    """Return the numbered pages and the pieces: (412, 2) for "2 v. (xi, 412 p., [8] plates)"."""
    extent = _THOUSANDS.sub("", extent.lower())
    pieces = _PIECES.match(extent)
    rest = extent[pieces.end() :] if pieces else _ONE_RESOURCE.sub("", extent)
    numbers = _NUMBER.findall(_NOT_PAGES.sub("", rest))
    return max(map(int, numbers), default=0), int(pieces[1]) if pieces else 0

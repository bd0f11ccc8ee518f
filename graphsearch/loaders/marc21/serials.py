"""Reads a serial's run of years (008, 362, 26X), its numbering and its frequency from MARC 21."""

import re

from graphsearch.loaders.description import Attribute, Run
from graphsearch.loaders.marc21.dates import Dates
from graphsearch.loaders.marc21.imprint_dates import YEAR
from graphsearch.loaders.marc21.punctuation import trim
from graphsearch.loaders.record import Record
from graphsearch.ontology.calendars import DATA, OPEN_END, PRESENT_YEAR
from graphsearch.ontology.terms import GS

_FREQUENCIES: dict[str, str] = DATA["frequencies"]
_CODED_YEAR = re.compile(r"(?:1\d|20)(?:\d\d|\du|uu)")  # "u" is an unknown digit
_OPEN = re.compile(r"-[\s.\]]*$")


def run(record: Record, dates: Dates) -> Run | None:
    """Return the years of a serial or an integrating resource, if the record gives any."""
    if record.leader[7] not in "si":
        return None
    fixed = record.control("008").ljust(15)
    status, start, end = fixed[6], fixed[7:11], fixed[11:15]
    numbering = " ".join(f.text("a") for f in record.get("362") if f.indicators[0] != "1")
    stated = [text for text in (numbering, dates.statement) if YEAR.search(text)]
    years = [int(year) for text in stated for year in YEAR.findall(text)]
    years = [year for year in years if year <= PRESENT_YEAR or year == dates.year]

    if dates.year and (start.isdecimal() or not dates.statement.lstrip("[ ").startswith("-")):
        start = str(dates.year)
    elif years and not stated[0].lstrip("[ ").startswith("-"):
        start = str(years[0])
    elif not _CODED_YEAR.fullmatch(start):
        start = "uuuu"
    if status not in "cdu" or not _CODED_YEAR.fullmatch(end):
        is_open = status == "c" or (status != "d" and end == str(OPEN_END))
        if is_open or (status != "d" and stated and all(map(_OPEN.search, stated))):
            end = ""
        elif years and not all(map(_OPEN.search, stated)) and "-" in "".join(stated):
            end = str(max(years))
        elif status in "du":
            end = "uuuu"
        else:
            return None  # a single issue
    return _run(start, end)


def _run(start: str, end: str) -> Run | None:
    """Make a run from two coded years. An empty ``end`` means that the serial continues."""
    if start == "uuuu" and end in ("", "uuuu"):
        return None
    # The run is sure of the years from its latest possible start to its earliest possible end.
    first, last = int(start.replace("u", "9")), int(end.replace("u", "0") or OPEN_END)
    if "u" not in start:
        if last < first and "u" not in end:
            return None
        last = max(first, last)
    elif "u" not in end:
        first = min(first, last, PRESENT_YEAR)
    ends = dict.fromkeys(year.replace("uuuu", "?").replace("u", "?") for year in (start, end))
    return Run("-".join(ends), first, last)


def attributes(record: Record, years: Run | None) -> list[Attribute]:
    """Return the run, the numbering (362) and the present and former frequencies (310, 321)."""
    texts = [(GS.numbering, trim(field.text("a"))) for field in record.get("362")]
    for field in record.get("310", "321"):
        predicate = GS.frequency if field.tag == "310" else GS.former_frequency
        texts.append((predicate, ", ".join(map(trim, field.all("ab")))))
    if record.leader[6:8] in ("as", "ai") and not record.control("310"):
        texts.append((GS.frequency, _FREQUENCIES.get(record.control("008")[18:19], "")))
    found: list[Attribute] = [(predicate, text) for predicate, text in texts if text]
    if years:
        found.append((GS.run, years.label))
    if years and years.first <= years.last:
        found += [(GS.run_start, years.first), (GS.run_end, years.last)]
    return found

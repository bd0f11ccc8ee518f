"""How large a record may be, in whatever format it came."""

from graphsearch.loaders.record import SUBFIELD, Record

MAX_CHARACTERS = 2_000_000
"""Twenty times what ISO 2709 can hold."""
MAX_FIELD_CHARACTERS = 100_000
MAX_FIELDS = 20_000
MAX_TITLES = 2_000
MAX_TITLES_BY_CHARACTERS = 200_000_000
"""Each title may become a work that the record embodies, and a load reads it once for each."""
MAX_TITLES_BY_NAMES = 250_000
"""And each such work may be credited to every name."""

TOO_MANY_FIELDS = f"the record has more than {MAX_FIELDS:,} fields"

# The fields that name a work, and those that may list several, as a note of originals does.
_MARC21_TITLES = ("130", "240", "534", "730", "758", "76", "77", "78")
_MARC21_LISTS = ("245", "246", "500", "546")
_UNIMARC_TITLES = ("4", "5")
_UNIMARC_LISTS = ("200", "30", "31", "321", "324", "325", "333", "337")
_NAMES = ("70", "71", "72")


def excess(record: Record, *, is_unimarc: bool) -> str | None:
    """The limit that a record is past, if there is one."""
    size = sum(map(len, record.fields))
    if size <= 3 * MAX_TITLES:  # most records, and too short to be past any
        return None
    if len(record.fields) > MAX_FIELDS:
        return TOO_MANY_FIELDS
    if size > MAX_CHARACTERS:
        return f"the record's text is longer than {MAX_CHARACTERS:,} characters"
    if len(longest := max(record.fields, key=len)) > MAX_FIELD_CHARACTERS:
        return f"field {longest[:3]} is longer than {MAX_FIELD_CHARACTERS:,} characters"
    titles = sum(map(_unimarc_titles if is_unimarc else _marc21_titles, record.fields))
    names = sum(field[:2] in _NAMES and SUBFIELD + "t" not in field for field in record.fields)
    most = min(MAX_TITLES, MAX_TITLES_BY_CHARACTERS // size, MAX_TITLES_BY_NAMES // (names or 1))
    if titles > most:
        return f"the record has {titles:,} titles and notes; one of its size may have {most:,}"
    return None


def _marc21_titles(field: str) -> int:
    if field.startswith(_MARC21_LISTS):
        return _listed(field)
    return field.startswith(_MARC21_TITLES) or (field.startswith("7") and SUBFIELD + "t" in field)


def _unimarc_titles(field: str) -> int:
    return _listed(field) if field.startswith(_UNIMARC_LISTS) else field.startswith(_UNIMARC_TITLES)


def _listed(field: str) -> int:
    return field.count(" ; ") + field.count(SUBFIELD + "a") + field.count(SUBFIELD + "t") or 1

"""Limits the size of a record, in any format, so that no single record can stall a load."""

from graphsearch.loaders.record import SUBFIELD, Record

MAX_RECORD_CHARACTERS = 1 << 23  # as written in the file, markup included
MAX_CHARACTERS = 2_000_000  # of field data: twenty times what ISO 2709 can hold
MAX_FIELD_CHARACTERS = 100_000
MAX_FIELDS = 20_000
MAX_TITLES = 2_000
# Each title may become a work. A load reads the record once for each of those works, and may
# credit each to every name, so the products are limited too.
MAX_TITLES_X_CHARACTERS = 200_000_000
MAX_TITLES_X_NAMES = 250_000

TOO_LONG = f"the record is longer than {MAX_RECORD_CHARACTERS:,} characters"
TOO_MANY_FIELDS = f"the record has more than {MAX_FIELDS:,} fields"

# Tag prefixes of the fields that name a work, and of those that may list several (such as notes).
_MARC21_TITLES = ("130", "240", "534", "730", "758", "76", "77", "78")
_MARC21_LISTS = ("245", "246", "500", "546")
_UNIMARC_TITLES = ("4", "5")
_UNIMARC_LISTS = ("200", "30", "31", "321", "324", "325", "333", "337")
_NAMES = ("70", "71", "72")  # tag prefixes of added name entries


def exceeded_limit(record: Record, *, is_unimarc: bool) -> str | None:
    """Return a message that names the limit which a record exceeds, or None."""
    size = sum(map(len, record.fields))
    if size <= 3 * MAX_TITLES:  # most records are too short to exceed any limit
        return None
    if len(record.fields) > MAX_FIELDS:
        return TOO_MANY_FIELDS
    if size > MAX_CHARACTERS:
        return f"the record's text is longer than {MAX_CHARACTERS:,} characters"
    if len(longest := max(record.fields, key=len)) > MAX_FIELD_CHARACTERS:
        return f"field {longest[:3]} is longer than {MAX_FIELD_CHARACTERS:,} characters"
    titles = sum(map(_unimarc_titles if is_unimarc else _marc21_titles, record.fields))
    names = sum(field[:2] in _NAMES and SUBFIELD + "t" not in field for field in record.fields)
    limit = min(MAX_TITLES, MAX_TITLES_X_CHARACTERS // size, MAX_TITLES_X_NAMES // (names or 1))
    if titles > limit:
        return f"the record has {titles:,} titles and notes; one of its size may have {limit:,}"
    return None


def _marc21_titles(field: str) -> int:
    if field.startswith(_MARC21_LISTS):
        return _count_listed(field)
    return field.startswith(_MARC21_TITLES) or (field.startswith("7") and SUBFIELD + "t" in field)


def _unimarc_titles(field: str) -> int:
    if field.startswith(_UNIMARC_LISTS):
        return _count_listed(field)
    return field.startswith(_UNIMARC_TITLES)


def _count_listed(field: str) -> int:
    """Estimate how many titles a field lists, by its separators and its subfields $a and $t."""
    return field.count(" ; ") + field.count(SUBFIELD + "a") + field.count(SUBFIELD + "t") or 1

"""Recognizes a local field that looks like copies, by the shape of its values."""

import re

from graphsearch.loaders.record import Field
from graphsearch.loaders.systems.entries import Entry

_LOCAL_TAG = re.compile(r"9\d\d|8[459]9|[A-Z]\w\w")
_BARCODE = re.compile(r"[A-Za-z]{0,4}\d{6,14}[A-Z]?")
_DATE_OR_ISBN = re.compile(r"(?:19|20)\d\d[01]\d[0-3]\d(?:\d{4}|\d{6})?|97[89]\d{10}")
_CALL_NUMBER = re.compile(
    r"[A-Z]{1,3} ?\d{1,4}(?:\.\d+)? ?\.?[A-Z]\d+.*"  # Library of Congress
    r"|(?:[A-Za-z.]{1,5} )?\d{3}(?:\.\d+)? [A-Z]\w+.*"  # Dewey, with a cutter
    r"|(?:[FJBY]|FIC|JF|YA) [A-Z]{3}"  # fiction or biography, and the start of a name
)
_CODE = re.compile(r"[A-Za-z][A-Za-z_ -]{1,19}\d{0,2}")
_CODABAR_DIGITS = 14  # the usual length of a library barcode
_MAX_VALUE_CHARACTERS = 60


def is_local(tag: str) -> bool:
    """Return whether MARC leaves a tag to each library or system."""
    return tag >= "849" and bool(_LOCAL_TAG.fullmatch(tag))


def looks_like_copy(field: Field) -> bool:
    """Return whether the field has a call number or a barcode, with what usually goes with it."""
    values = [value for _, value in field.subfields if len(value) < _MAX_VALUE_CHARACTERS]
    barcodes = list(filter(_is_barcode, values))
    call_numbers = list(filter(_CALL_NUMBER.fullmatch, values))
    codes = [v for v in values if _CODE.fullmatch(v) and v not in call_numbers]
    if call_numbers:
        return bool(barcodes or codes)
    if not (barcodes and codes):
        return False
    if any(len(barcode) == _CODABAR_DIGITS or barcode in field.all("ip") for barcode in barcodes):
        return len(values) > 3 or not all(map(str.istitle, codes))  # else a name in a note
    return len(values) > 3 and sum(code.isupper() for code in codes) > 1


def unread_tags(fields: list[Field], entries: list[Entry]) -> set[str]:
    """Return the tags of the fields that do not just repeat an entry's barcode or call number."""
    barcodes = {entry.barcode for entry in entries}
    call_numbers = {entry.call_number for entry in entries}
    libraries = {entry.library for entry in entries}  # a library's code may look like a barcode
    tags = set()
    for field in fields:
        values = {value for _, value in field.subfields} - libraries
        if values.isdisjoint(barcodes if any(map(_is_barcode, values)) else call_numbers):
            tags.add(field.tag)
    return tags


def _is_barcode(value: str) -> bool:
    return bool(_BARCODE.fullmatch(value)) and not _DATE_OR_ISBN.fullmatch(value)

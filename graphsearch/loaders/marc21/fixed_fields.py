"""Reads the fixed-length data of a MARC 21 record's 008 and 006 fields."""

from typing import NamedTuple

from graphsearch.loaders.record import Record


class Material(NamedTuple):
    """A type of record (leader/06 or 006/00), and its fixed-length data at the positions of 008."""

    record_type: str
    fixed: str

    @property
    def form_of_item(self) -> str:
        """The code for microform, large print, braille or electronic; else blank."""
        return self.fixed[29 if self.record_type in "efgkor" else 23]  # maps, visual materials


def materials(record: Record) -> list[Material]:
    """Return the record's own material, then one for each 006, which repeats 008/18-34."""
    extras = record.controls("006")
    return [
        Material(record.leader[6], record.control("008").ljust(40)),
        *(Material(extra[:1], (" " * 18 + extra[1:]).ljust(40)) for extra in extras),
    ]

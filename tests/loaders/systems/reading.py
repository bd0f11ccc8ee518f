"""Small records as ``Record`` objects, and what ``Systems`` reads in them as plain values."""

from graphsearch.loaders.record import Record
from graphsearch.loaders.systems import Systems
from graphsearch.ontology.terms import FRBR, GS

PLACE = (GS.library, GS.location, GS.call_number, FRBR.item_identifier)


def record(*fields, kind="am"):
    """``fields`` read like ``852 __$aMain``. A bibliographic record is given a title."""
    if kind == "am" and not any(field.startswith("200") for field in fields):
        fields = ("245 10$aEel weirs", *fields)
    data = [
        f[:3] + (f[4:6].replace("_", " ") + f[6:].replace("$", "\x1f") if "$" in f else f[4:])
        for f in fields
    ]
    return Record(f"00000n{kind} a2200000   4500", data)


def holdings_record(*fields):
    return record(*fields, kind="y ")


def read(*fields, linked=(), stated="", systems=None):
    return (systems or Systems()).holdings(record(*fields), list(linked), stated)


def copies(holdings):
    """Each copy as "library|location|call number|barcode"."""
    return ["|".join(dict(item).get(p, "") for p in PLACE) for item in holdings.items if item]


def values(holdings, predicate):
    """A property's values on the manifestation and on its copies."""
    pairs = [*holdings.attributes, *(pair for item in holdings.items for pair in item)]
    return [value for name, value in pairs if name == predicate]

"""Reads the links to online resources (856) of a MARC 21 record."""

from graphsearch.loaders.description import Attribute
from graphsearch.loaders.record import Record
from graphsearch.ontology.terms import FRBR


def attributes(record: Record) -> list[Attribute]:
    """Return the record's links as attributes of the manifestation."""
    return [(FRBR.access_address, url) for url in record.values("856", "u")]

"""Builds MARC fields from cells, any of which may be empty."""

from graphsearch.loaders.record import data_field


def field(tag: str, indicators: str = "  ", /, **subfields: str) -> str:
    """Build a data field from the subfields that are not empty, or return "" if all are."""
    filled = [(code, value) for code, value in subfields.items() if value]
    return data_field(tag, indicators, filled) if filled else ""

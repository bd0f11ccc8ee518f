"""Faceted navigation: filters, the index's facet columns, and counting by index or by SPARQL."""

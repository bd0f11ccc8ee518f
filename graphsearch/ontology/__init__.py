"""The catalogue's terms, roles, facets and word lists, read from the files in ``ontology/``."""

"""Converts descriptive metadata other than MARC (Dublin Core, MODS, flat RDF) to MARC 21 records.

Each format fills in a ``resource.Resource``, from which ``records`` builds the record.
``docs/library/dublin-core-and-mods.md`` has the mappings.
"""

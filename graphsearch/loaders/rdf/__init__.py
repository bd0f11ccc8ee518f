"""Loads RDF sources and maps them to the catalogue's own terms.

At load time, ``syntax`` or ``endpoint`` reads a source, ``cleaning`` repairs its terms, and
``document`` packs it for the record store. At each build, ``translation`` maps all stored sources,
and ``flat`` makes records of the publications that they describe without FRBR's levels.
"""

"""The base of the index: entities as dense integer ids, their links, and branches (FRBR paths).

The index is a cache of the RDF graph. It is built from the triples and stored as memory-mapped
arrays, so that all server workers share one copy and start at once.
"""

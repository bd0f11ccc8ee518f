"""Helpers that read a catalogue's grouping back through its public interface."""

PREFIXES = """PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX frbr: <http://iflastandards.info/ns/fr/frbr/frbrer/>
PREFIX gs: <https://w3id.org/graphsearch#>
"""
RELATIONS = {
    "adapts": "frbr:P2052",
    "follows": "frbr:P2044",
    "supplements": "frbr:P2046",
    "complements": "frbr:P2048",
    "is part of": "frbr:P2058",
    "is about": "frbr:P2035",
    "is in series": "gs:inSeries",
}


def partition(catalog, level="work"):
    """Return the records of each work or expression, as in ``{"1 2", "3"}``."""
    groups = {}
    for row in catalog.groups():
        groups.setdefault(row[level], []).append(row["record"])
    return {" ".join(sorted(records)) for records in groups.values()}


def work_of(catalog, record):
    return next(row["work"] for row in catalog.groups() if row["record"] == str(record))


def reason_of(catalog, record):
    return next(row["reason"] for row in catalog.groups() if row["record"] == str(record))


def relationships(catalog):
    """Return phrases such as "2 adapts 1". A work that is only cited is named by its title."""
    names = {row["work"]: row["record"] for row in reversed(list(catalog.groups()))}
    phrases = set()
    for relation, path in RELATIONS.items():
        query = f"{PREFIXES} SELECT * {{ ?a {path} ?b }}"
        for row in catalog.sparql(query)["results"]["bindings"]:
            a, b = (row[end]["value"] for end in "ab")
            a, b = (names.get(end) or catalog.entity(end)["title"] for end in (a, b))
            phrases.add(f"{a} {relation} {b}")
    return phrases

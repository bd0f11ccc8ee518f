"""What a catalogue holds, for comparing; and a small one with a history."""

import io

from graphsearch import Catalog
from tests.records import book

BASE = "https://library.example/"


def graph(path):
    dump = io.BytesIO()
    Catalog(path).export(dump, "ntriples")
    return sorted(dump.getvalue().splitlines())


def state(path):
    """From the store, the index, the ledger and the kept records."""
    catalog, records = Catalog(path), io.BytesIO()
    catalog.export(records, "marcxml")
    found = catalog.search("tides", facets="index")
    return graph(path), found, list(catalog.groups()), records.getvalue()


def current(path):
    return path / "generations" / (path / "CURRENT").read_text().split()[0]


def generations(path):
    return sorted(generation.name for generation in (path / "generations").iterdir())


def with_history(path):
    """Its IRIs cannot be told from its records: a title was changed, and two works were merged.

    Returns the IRI of the work that has gone.
    """
    source, catalog = path.with_suffix(".mrk"), Catalog(path)
    first = [
        book(1, "Tydal", "Moor, Ann"),
        book(2, "Reefs", "Lake, Bo"),
        book(3, "Ebb", "Lake, Bo"),
    ]
    source.write_text("\n".join(first))
    catalog.load(source, base_iri=BASE)
    before = set(catalog.iris("work"))
    (path / "corrections.txt").write_text("merge 2 3\n")
    source.write_text(book(1, "Tides", "Moor, Ann", "650 _0$aSeas"))
    catalog.load(source)
    (gone,) = before - set(catalog.iris("work"))
    return gone

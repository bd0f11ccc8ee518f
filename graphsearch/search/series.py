"""Adds the works' numbers to the links between a series and its works, and puts them in order."""

from graphsearch.index import filing
from graphsearch.model import Links
from graphsearch.ontology.ntriples import term
from graphsearch.ontology.terms import GS, Iri
from graphsearch.storage.snapshot import Snapshot

MAX_LISTED = 1000
"""The works that are listed for a series."""


def number_links(snapshot: Snapshot, iri: str, links: Links) -> None:
    """Complete the ``gs:inSeries`` links of an entity, which is a series if they are inverse."""
    if not links["inverse"]:
        stated = (text.partition(" ") for text in snapshot.store.values(iri, GS.series_number))
        links["numbers"] = {series: number for series, _, number in stated}
        return
    entities, prefix = snapshot.index.entities, f"{iri} "
    members = f"?work {term(GS.in_series)} {term(Iri(iri))}"
    numbered = snapshot.store.select(
        f"SELECT ?work ?number {{ {members} . ?work {term(GS.series_number)} ?number }}"
    )
    numbers = {
        work: text.removeprefix(prefix) for work, text in numbered if text.startswith(prefix)
    }

    def order(work: int) -> tuple[bool, str, int, int]:
        number = numbers.get(entities.iris[work], "")
        year, rank = int(entities.years[work]), int(entities.filing_ranks[work])
        return not number, filing.number_key(number), year, rank

    found = (
        entities.find(work) for (work,) in snapshot.store.select(f"SELECT ?work {{ {members} }}")
    )
    works = sorted((work for work in found if work is not None), key=order)[:MAX_LISTED]
    links["entities"] = list(map(entities.node, works))
    links["numbers"] = {n["id"]: numbers[n["id"]] for n in links["entities"] if n["id"] in numbers}

"""What the nodes of a graph are called."""

from collections import defaultdict
from collections.abc import Iterable

from graphsearch.loaders.rdf.claims import Claim
from graphsearch.loaders.rdf.document import was_blank
from graphsearch.loaders.rdf.graph import Graph, local_name
from graphsearch.ontology import terms
from graphsearch.ontology.crosswalks import crosswalks
from graphsearch.ontology.terms import TYPE, Iri, Literal

PREFERRED, NAME, LABELLED, VARIANT = range(4)
RANKS = {
    "preferred_name": PREFERRED,
    **dict.fromkeys(("name", "work_title", "expression_title", "manifestation_title"), NAME),
    **dict.fromkeys(("person_name", "corporate_name", "concept_term", "place_term"), NAME),
    "label": LABELLED,
    **dict.fromkeys(("variant", "variant_title", "variant_name"), VARIANT),
}


class Naming:
    def __init__(self, graph: Graph, claims: Iterable[Claim]) -> None:
        self._graph = graph
        self._stated: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._parts: dict[str, list[Claim]] = defaultdict(list)
        for claim in claims:
            if claim.meaning in RANKS:
                self._stated[claim.subject].append((RANKS[claim.meaning], claim.value))
            elif claim.meaning == "name_part" and type(claim.value) is not Iri:
                self._parts[claim.subject].append(claim)

    def names(self, node: str, *ranks: int, depth: int = 2) -> list[str]:
        """Those of the first rank that has any, the best first.

        A name may be a node itself (a nomen, a bf:Title), which has the string.
        """
        stated = self._stated.get(node, ())
        for rank in ranks or (PREFERRED, NAME, LABELLED, VARIANT):
            found = []
            for value in (value for its_rank, value in stated if its_rank == rank):
                if type(value) is not Iri:
                    found.append(self._with_parts(node, value))
                elif depth:
                    found += self.names(value, depth=depth - 1)
            if found := [name for name in found if name.strip()]:
                return sorted(found, key=preference)
        return []

    def text(self, value: str) -> str:
        """A literal, or the name of a node; empty if it has none."""
        return tidy(next(iter(self.names(value)), "") if type(value) is Iri else value)

    def label(self, value: str) -> str:
        """Never empty."""
        if (text := self.text(value)) or type(value) is not Iri:
            return text
        if not was_blank(value):
            return tidy(local_name(value).replace("_", " ")) or str(value)
        classes = sorted(terms.label(c) or local_name(c) for c in self._graph.values(value, TYPE))
        return f"Unnamed {classes[0]}" if classes else "Unnamed"

    def _with_parts(self, node: str, name: str) -> str:
        if node not in self._parts:
            return name
        # The number, then the name; of each, the one in the title's own script.
        parts = sorted(
            self._parts[node], key=lambda part: (part.predicate, part.value), reverse=True
        )
        alike = [part.value for part in parts if language(part.value) == language(name)]
        # The name may say a part already.
        alike = [part for part in alike if f" {part.strip(' .')}." not in f"{name}."]
        joined = ". ".join(piece.strip(" .") for piece in (name, *alike))
        return Literal(joined, language=language(name)) if language(name) else joined


def language(text: str) -> str:
    return text.language if isinstance(text, Literal) else ""


def preference(text: str) -> tuple[int, bool, str, str]:
    """Untagged, then the catalogue's languages in their order, then the Latin script."""
    tag, wanted = language(text), ["", *crosswalks().languages]
    places = (n for n, one in enumerate(wanted) if one in (tag, tag.partition("-")[0]))
    return next(places, len(wanted)), text[:1] > "\u024f", tag, str(text)


def tidy(text: str) -> str:
    """A plain string on one line."""
    return " ".join(text.split())

"""Finds the names and titles of the nodes of an RDF graph, and chooses the best for display."""

from collections import defaultdict
from collections.abc import Iterable

from graphsearch.loaders.rdf.document import was_blank
from graphsearch.loaders.rdf.graph import Graph, local_name
from graphsearch.loaders.rdf.statements import Statement
from graphsearch.ontology import terms
from graphsearch.ontology.crosswalks import crosswalks
from graphsearch.ontology.terms import TYPE, Iri, Literal

# The ranks of names, best first. ``RANKS`` ranks each name property that a crosswalk can yield.
PREFERRED, NAME, LABELLED, VARIANT = range(4)
RANKS = {
    "preferred_name": PREFERRED,
    **dict.fromkeys(("name", "work_title", "expression_title", "manifestation_title"), NAME),
    **dict.fromkeys(("person_name", "corporate_name", "concept_term", "place_term"), NAME),
    "label": LABELLED,
    **dict.fromkeys(("variant", "variant_title", "variant_name"), VARIANT),
}
_LAST_LATIN = "\u024f"


class NameResolver:
    """An index of the names that the mapped statements give to each node."""

    def __init__(self, graph: Graph, statements: Iterable[Statement]) -> None:
        self._graph = graph
        self._names: dict[str, list[tuple[int, str]]] = defaultdict(list)
        self._parts: dict[str, list[Statement]] = defaultdict(list)
        for statement in statements:
            if statement.meaning in RANKS:
                self._names[statement.subject].append((RANKS[statement.meaning], statement.value))
            elif statement.meaning == "name_part" and type(statement.value) is not Iri:
                self._parts[statement.subject].append(statement)

    def names(self, node: str, *ranks: int, depth: int = 2) -> list[str]:
        """Return the node's names of the first of ``ranks`` that has any, the best first.

        A name may itself be a node (an LRM nomen, a bf:Title), which is followed to its string.
        """
        ranked = self._names.get(node, ())
        for rank in ranks or (PREFERRED, NAME, LABELLED, VARIANT):
            names = []
            for value in (value for value_rank, value in ranked if value_rank == rank):
                if type(value) is not Iri:
                    names.append(self._with_parts(node, value))
                elif depth:
                    names += self.names(value, depth=depth - 1)
            if names := [name for name in names if name.strip()]:
                return sorted(names, key=name_order)
        return []

    def text(self, value: str) -> str:
        """Return a literal's text, or a node's best name, or "" if it has none."""
        return one_line(next(iter(self.names(value)), "") if type(value) is Iri else value)

    def label(self, value: str) -> str:
        """Return ``text(value)``, or a label made from the IRI or class if it has no name."""
        if (text := self.text(value)) or type(value) is not Iri:
            return text
        if not was_blank(value):
            return one_line(local_name(value).replace("_", " ")) or str(value)
        classes = sorted(terms.label(c) or local_name(c) for c in self._graph.values(value, TYPE))
        return f"Unnamed {classes[0]}" if classes else "Unnamed"

    def _with_parts(self, node: str, name: str) -> str:
        """Append a title's part numbers and part names to it."""
        if node not in self._parts:
            return name
        # The part number precedes the part name. Use only those in the title's own language.
        parts = sorted(self._parts[node], key=lambda p: (p.predicate, p.value), reverse=True)
        texts = [part.value for part in parts if language(part.value) == language(name)]
        # Skip a part that the name already includes.
        texts = [part for part in texts if f" {part.strip(' .')}." not in f"{name}."]
        joined = ". ".join(element.strip(" .") for element in (name, *texts))
        return Literal(joined, language=language(name)) if language(name) else joined


def language(text: str) -> str:
    """Return a literal's language tag, or the empty string."""
    return text.language if isinstance(text, Literal) else ""


def name_order(text: str) -> tuple[int, bool, str, str]:
    """Return a sort key for names: untagged first, then by language, then Latin script first."""
    tag, wanted = language(text), ["", *crosswalks().languages]
    positions = (n for n, code in enumerate(wanted) if code in (tag, tag.partition("-")[0]))
    return next(positions, len(wanted)), text[:1] > _LAST_LATIN, tag, str(text)


def one_line(text: str) -> str:
    """Return the text as a plain string on one line."""
    return " ".join(text.split())

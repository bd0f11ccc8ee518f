"""Searching and counting by brute force, on the exported graph as rdflib reads it."""

import io
import re
from collections import Counter

import rdflib

FRBRER = rdflib.Namespace("http://iflastandards.info/ns/fr/frbr/frbrer/")
GS = rdflib.Namespace("https://w3id.org/graphsearch#")
REL = rdflib.Namespace("http://id.loc.gov/vocabulary/relators/")

WORK, EXPRESSION, MANIFESTATION = range(3)
LEVELS = {"work": WORK, "expression": EXPRESSION, "manifestation": MANIFESTATION}
FACETS = {
    "form": (WORK, [FRBRER.P3002]),
    "subject": (WORK, [FRBRER.P2023, FRBRER.P2033]),
    "topic": (WORK, [GS.inTopic / (rdflib.SKOS.broader * "*")]),
    "author": (WORK, [REL.aut]),
    "language": (EXPRESSION, [FRBRER.P3011]),
    "content": (EXPRESSION, [FRBRER.P3009]),
    "translator": (EXPRESSION, [REL.trl]),
    "media": (MANIFESTATION, [GS.mediaType]),
    "carrier": (MANIFESTATION, [FRBRER.P3023]),
    "year": (MANIFESTATION, [FRBRER.P3055]),
    "collection": (MANIFESTATION, [GS.collection]),
}
TEXT = [FRBRER[p] for p in ("P3001", "P3008", "P3020", "P3039", "P3048")]
TEXT += [GS.variantTitle, GS.knownAs]
ATTACHED = [REL.aut, REL.trl, FRBRER.P2023, FRBRER.P2033]


class Oracle:
    def __init__(self, catalog):
        catalog.export(output := io.BytesIO(), "ntriples")
        graph = rdflib.Graph().parse(data=output.getvalue(), format="nt")

        def objects(node, properties):
            return {str(o) for p in properties for o in graph.objects(rdflib.URIRef(node), p)}

        self.branches = [
            (str(w), str(e), str(m))
            for w, e in graph.subject_objects(FRBRER.P2001)
            for m in graph.objects(e, FRBRER.P2003)
        ]
        self.words = {
            str(node): set(re.findall(r"\w+", " ".join(objects(node, TEXT)).lower()))
            for node in graph.subjects(unique=True)
        }
        self.tops = {str(topic) for topic in graph.subjects(GS.isTop)}
        self.broader = {
            (str(narrower), str(broader))
            for narrower, broader in graph.subject_objects(rdflib.SKOS.broader * "+")
        }
        self.members = {b: set(b).union(*(objects(n, ATTACHED) for n in b)) for b in self.branches}
        self.values = {
            branch: {
                (facet, value)
                for facet, (level, properties) in FACETS.items()
                for value in objects(branch[level], properties)
            }
            for branch in self.branches
        }

    def rows(self, words, display):
        """Each unit with each of its matching branches; with None if it lies on no branch."""
        if display == "entity":
            return [
                (entity, branch)
                for entity, own in self.words.items()
                if own >= set(words)
                for branch in [b for b in self.branches if entity in self.members[b]] or [None]
            ]
        return [
            (branch[LEVELS[display]], branch)
            for branch in self.branches
            if set().union(*(self.words[member] for member in self.members[branch])) >= set(words)
        ]

    def passing(self, rows, filters, logic):
        filters = filters if logic == "and" else self._drilled_down(filters)
        return [row for row in rows if self._passes(self.values.get(row[1], set()), filters, logic)]

    def counts(self, rows, filters, logic):
        """``count`` and ``more`` of every value, the latter by really selecting it."""
        passing = self.passing(rows, filters, logic)
        results = {unit for unit, _ in passing}
        held = {(unit, value) for unit, branch in passing for value in self.values.get(branch, ())}
        count = Counter(value for _, value in held)
        counts = {}
        for value in set().union(*self.values.values()):
            after = {unit for unit, _ in self.passing(rows, [*filters, value], logic)}
            if value[0] == "topic" and value[1] not in self.tops:
                if value in filters and count[value]:
                    counts[value] = (count[value], 0)
            elif count[value] or after - results:
                counts[value] = (count[value], len(after - results))
        return counts

    def _drilled_down(self, filters):
        """A topic within one that is already selected takes the place of the topics before it."""
        kept = []
        for facet, value in filters:
            if facet == "topic" and any((value, v) in self.broader for f, v in kept if f == facet):
                kept = [one for one in kept if one[0] != facet]
            kept.append((facet, value))
        return kept

    @staticmethod
    def _passes(values, filters, logic):
        def has(facet, wanted):
            if ".." not in wanted:
                return (facet, wanted) in values
            low, high = wanted.split("..")
            return any(f == facet and low <= value <= high for f, value in values)

        def has_any(chosen):
            return not chosen or any(has(*one) for one in chosen)

        if logic == "and":
            return all(has(*one) for one in filters)
        if logic == "andor":
            return all(has_any([one for one in filters if one[0] == facet]) for facet in FACETS)
        collections = [one for one in filters if one[0] == "collection"]
        return has_any(collections) and has_any([f for f in filters if f not in collections])

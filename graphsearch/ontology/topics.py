"""Looks up classes of the default topic taxonomy (``topics.ttl``) by class number, form or word.

The taxonomy has broad subject *areas* at the top, and *classes* directly below them.
"""

import re
from collections import defaultdict
from itertools import pairwise

from graphsearch.ontology.reader import ONTOLOGY, expand
from graphsearch.ontology.terms import Iri

BROADER = Iri(expand("skos:broader"))
SEPARATOR = " – "
"""Precedes each subdivision in a topic's label."""

_NAMESPACE = "https://w3id.org/graphsearch/area/"
_MINTED = re.compile(r"/topic/[0-9a-f]{16}$")
_LCC = re.compile(r"([A-Z]+)\s*(\d*)")

CLASSES = {
    Iri(topic): ONTOLOGY.value(topic, "skos:prefLabel")
    for topic in ONTOLOGY.subjects_with("skos:prefLabel")
    if topic.startswith(_NAMESPACE)
}
"""The label of each class. An area counts as a class too, for works that fit none below it."""
AREA_OF = {topic: Iri(ONTOLOGY.value(topic, "skos:broader") or topic) for topic in CLASSES}
FORM_CLASSES = {topic for topic in CLASSES if ONTOLOGY.flag(topic, "gs:byForm")}  # not by subject


def _class_by_entry(name: str) -> dict[str, Iri]:
    """Map each space-separated entry in the classes' values of a property to its class."""
    return {entry: topic for topic in CLASSES for entry in ONTOLOGY.value(topic, name).split()}


def _lcc_ranges() -> dict[str, list[tuple[range, Iri]]]:
    """Return the LCC number ranges for each group of class letters, the narrowest first."""
    ranges = defaultdict(list)
    for entry, topic in _LCC_LETTERS.items():
        if match := re.fullmatch(r"([A-Z]+)(\d+)-(\d+)", entry):
            ranges[match[1]].append((range(int(match[2]), int(match[3]) + 1), topic))
    return {key: sorted(spans, key=lambda span: len(span[0])) for key, spans in ranges.items()}


_DEWEY, _LCC_LETTERS, _CUES = map(_class_by_entry, ("gs:deweyPrefix", "gs:lccPrefix", "gs:cues"))
_LCC_RANGES = _lcc_ranges()
_FORMS = {form: topic for topic in CLASSES for form in ONTOLOGY.values(topic, "gs:forms")}
_BY_LABEL = {label.lower(): topic for topic, label in CLASSES.items()}


def dewey_class(number: str) -> Iri | None:
    """Return the class with the longest prefix of a Dewey number."""
    return _by_prefix(_DEWEY, number.replace(".", "")[:8])


def lcc_class(number: str) -> Iri | None:
    """Return the class for an LC call number: by its narrowest range, else by its letters."""
    if not (match := _LCC.match(number)):
        return None
    letters, class_number = match[1], int(match[2][:4] or 0)
    ranged = (topic for span, topic in _LCC_RANGES.get(letters, ()) if class_number in span)
    return next(ranged, None) or _by_prefix(_LCC_LETTERS, letters[:3])


def form_class(form: str) -> Iri | None:
    """Return the class for works of a form, such as "Poetry"."""
    return _FORMS.get(form)


def heading_class(heading: str) -> Iri | None:
    """Return the class whose name or form is the whole heading, as in "Fiction in English"."""
    form = re.sub(r" in [A-Z]\w+$", "", heading)
    return _FORMS.get(form.capitalize()) or _BY_LABEL.get(heading.lower())


def cue_classes(tokens: list[str]) -> list[Iri]:
    """Return the classes that these folded tokens suggest. Word pairs override single words."""
    pairs = [_CUES[pair] for pair in map("_".join, pairwise(tokens)) if pair in _CUES]
    return pairs or [_CUES[token] for token in tokens if token in _CUES]


def is_default(topic: str) -> bool:
    """Return whether a topic is from ``topics.ttl`` or generated from a subject heading."""
    return topic.startswith(_NAMESPACE) or bool(_MINTED.search(topic))


def is_below_area(topic: str) -> bool:
    """Return whether a topic is a default one (see ``is_default``) below the top level."""
    return is_default(topic) and AREA_OF.get(Iri(topic)) != topic


def _by_prefix(table: dict[str, Iri], text: str) -> Iri | None:
    return next((table[text[:n]] for n in range(len(text), 0, -1) if text[:n] in table), None)

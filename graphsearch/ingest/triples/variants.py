"""The statements that authority records add to subjects and works: their see-references."""

import re
from collections.abc import Iterator

from graphsearch.analysis.tokenizer import normalize
from graphsearch.grouping.authorities import AuthorityFile
from graphsearch.loaders.description import Attribute, Description
from graphsearch.loaders.marc21.authorities import Authority
from graphsearch.ontology.terms import GS

_DASHES = re.compile(r"\s*--\s*")


def other_forms(authority: Authority | None, own: str) -> list[str]:
    """Return the wordings of a title or subject, without ``own`` and without near repeats."""
    texts = {normalize(own): own}
    for form in authority.forms if authority else ():
        text = " -- ".join(form.texts)
        texts.setdefault(normalize(text), text)
    return list(texts.values())[1:]


def heading_variants(records: list[Description], authorities: AuthorityFile) -> list[Attribute]:
    """Return the other wordings of the genres and subdivided headings in a work's records."""
    texts = (
        variant
        for predicate, value in dict.fromkeys(a for r in records for a in r.work_attributes)
        if predicate in (GS.heading, GS.genre)
        for parts in _beginnings(str(value))
        for variant in other_forms(authorities.of_heading(parts), " -- ".join(parts))
    )
    return [(GS.heading_variant, text) for text in dict.fromkeys(texts)]


def _beginnings(heading: str) -> Iterator[tuple[str, ...]]:
    """Yield "A -- B" and "A -- B -- C" for the latter. A alone is a subject with its own IRI."""
    parts = tuple(_DASHES.split(heading))
    return (parts[:length] for length in range(min(2, len(parts)), len(parts) + 1))

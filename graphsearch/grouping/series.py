"""One series for the headings that have the same creator and title."""

from collections.abc import Iterable

from graphsearch.grouping.agents import surname
from graphsearch.grouping.model import Agent, Work
from graphsearch.grouping.titles import analyse, is_common, names_a_work
from graphsearch.index.triple_batch import NO_RECORD
from graphsearch.loaders.description import Citation, Name, Series
from graphsearch.ontology.terms import Kind


def named_in(citations: list[Citation], record: str) -> tuple[Series, ...]:
    found = []
    for cited in citations:
        if cited.relation == "series" and names_a_work(cited.title):
            title, subtitle = analyse(cited.title, surname(cited.creator))
            is_anybodys = not cited.creator and is_common(title.main + title.part + subtitle)
            found.append(Series(cited.title, cited.creator, record * is_anybodys))
    return tuple(found)


def identify(headings: Iterable[Series], agents: dict[Name, Agent]) -> dict[Series, Work]:
    """Of the spellings of one, the first that is given becomes its title."""
    by_key: dict[str, Work] = {}
    found = {}
    for heading in headings:
        creator = agents[heading.creator] if heading.creator else None
        title, subtitle = analyse(heading.title, surname(heading.creator))
        key = f"{creator.keys[0] if creator else ''}/series/{title}{' '.join(subtitle)}"
        key += heading.record
        work = Work(heading.title, creator, [key], NO_RECORD, Kind.SERIES)
        found[heading] = by_key.setdefault(key, work)
    return found

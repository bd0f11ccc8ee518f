"""The part of grouping that needs one record only, and so can be done anywhere and kept."""

from graphsearch.grouping import series
from graphsearch.grouping.agents import surname
from graphsearch.grouping.originals import interpret
from graphsearch.grouping.titles import TitleKey, Words, analyse, unqualified
from graphsearch.grouping.work_types import FILM, TEXT, genus_of, guise_of, says_based_on
from graphsearch.loaders.description import Citation, Description, Name, Original, Value


class Analysis(Value, frozen=True):
    """``Claim`` says what each of these means."""

    creator: Name | None
    genus: str
    own: TitleKey
    subtitle: Words
    stated: Original | None
    original: TitleKey | None
    qualifier: str
    guise: str
    adapter: str
    is_based: bool


def analysis_of(description: Description) -> Analysis:
    """Also settles the relations of the description's citations, and its series."""
    genus = genus_of(description)
    # A film's main entry may be its director, its star or the novelist: none identifies it.
    creator = description.creator if genus != FILM else None
    own, subtitle = analyse(description.title, surname(creator))
    guise, adapter = guise_of(description) if genus == TEXT else ("", "")
    stated, citations = interpret(description, own, genus != TEXT or bool(guise))

    original, qualifier = None, ""
    if stated:
        title, qualifier = (stated.title, "") if creator else unqualified(stated.title)
        original, distinction = analyse(title, surname(creator))
        if distinction and stated.source == "uniform title" and not surname(creator):
            original = original._replace(part=original.part + distinction)
    if adapter and creator:
        citations.append(Citation("adaptation_of", (stated or description).title, creator))
        # Another library will have entered the same book under its adapter.
        credited = (c.agent for c in description.credits if surname(c.agent) == adapter)
        if maker := next(credited, None):
            creator, adapter, stated, original = maker, "", None, None
    description.citations = tuple(c for c in citations if c.relation != "series")
    description.series = series.named_in(citations, description.key.number)
    is_based = says_based_on(description)
    return Analysis(
        creator, genus, own, subtitle, stated, original, qualifier, guise, adapter, is_based
    )

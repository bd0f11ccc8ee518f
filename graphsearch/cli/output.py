"""Results as lines for a terminal."""

import re
from collections.abc import Iterator

from graphsearch.model import Info, SearchResult, Unit
from graphsearch.model.request import SearchRequest

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f]")
_TERMS_LISTED = 24


def plain(text: str) -> str:
    """A record's text must not move the cursor or break a column."""
    return _CONTROLS.sub(" ", text)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def holdings(info: Info) -> str:
    works = counted(info["works"], "work")
    expressions = counted(info["expressions"], "expression")
    manifestations = counted(info["manifestations"], "manifestation")
    agents = counted(info["agents"], "agent")
    return f"The catalogue holds {works}, {expressions}, {manifestations} and {agents}."


def search_result(result: SearchResult, request: SearchRequest) -> Iterator[str]:
    total, well = result["total"], result["well_matched"]
    tally = ("" if result["exact"] else "At least ") + counted(total, "result")
    yield tally + (f", {well:,} matching well" if total and well is not None else "")
    yield from map(plain, _reading(result, request))
    if not result["results"] and request.limit and (way_on := _way_on(result, request)):
        yield way_on
    for number, unit in enumerate(result["results"], request.offset + 1):
        if well and request.sort == "relevance" and number == max(well, request.offset) + 1:
            yield "\nThe rest match less well."
        yield ""
        for place, line in enumerate(_unit(unit)):
            yield plain(f"{'' if place else f'{number}.':>4} {line}")


def _reading(result: SearchResult, request: SearchRequest) -> Iterator[str]:
    """How the words were read."""
    searched = [term for term in result["terms"] if not term["ignored"]]
    if result["corrected"]:
        yield f"Corrected to: {result['corrected']} (--match best searches the words as typed)"
    for term in searched:
        if not term["count"] and not term["correction"]:
            others = ", ".join(term["suggestions"])
            yield f"Not found: {term['text']}" + (others and f" (try {others})")
    counts = [f"{term['text']} ({term['count']:,})" for term in searched if term["count"]]
    if counts and (len(searched) > 1 or request.chosen):
        unlisted = f" and {n} more" if (n := len(counts[_TERMS_LISTED:])) else ""
        lead = "Words used" if request.chosen else "Words"
        yield f"{lead}: {', '.join(counts[:_TERMS_LISTED])}{unlisted}"
    if ignored := [term["text"] for term in result["terms"] if term["ignored"]]:
        yield f"Too common to search for: {', '.join(ignored)}"
    if result["total"] and request.match == "auto" and not request.chosen:
        if result["strategy"] == "connected":
            yield "No one edition has all the words; these are linked to them."
        elif result["strategy"] == "best":
            yield "Nothing has all the words; these are the best matches."


def _way_on(result: SearchResult, request: SearchRequest) -> str:
    """Why nothing is listed, where the words do not say it."""
    if result["total"]:
        return "The offset lies beyond the last of them."
    if not any(term["count"] for term in result["terms"]):
        if request.chosen:
            return "Nothing else shares a title word, a subject or a class number with the chosen."
        if result["terms"] and not result["corrected"]:
            return ""
    if request.filter or request.rejected:
        return f"Try without --{'filter' if request.filter else 'rejected'}."
    return "" if request.match == "auto" else "--match auto takes as many words as possible."


def _unit(unit: Unit) -> Iterator[str]:
    makers = "; ".join(dict.fromkeys(agent["name"] for agent in unit["agents"][:3]))
    about = ", ".join(str(part) for part in (unit["type"], unit["year"]) if part)
    yield f"{unit['title']}{makers and ' / '}{makers} ({about})"
    for expression in unit["expressions"][:5]:
        agents = [f"{agent['role']} {agent['name']}" for agent in expression["agents"][:2]]
        parts = [expression["language"], expression["content"], expression["version"], *agents]
        editions = counted(expression["manifestation_count"], "edition")
        yield f"  {', '.join(filter(None, parts))}: {editions}"
    if unit["expressions"] and unit["expression_count"] > 5:
        yield f"  and {counted(unit['expression_count'] - 5, 'more version')}"
    yield f"  {unit['id']}"

"""Matches the headings on the lines of ``corrections.txt`` that merge or part agents."""

from collections.abc import Iterable
from itertools import combinations, pairwise, product
from typing import NamedTuple

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.errors import SourceError
from graphsearch.grouping.agents import NamePair
from graphsearch.grouping.agents.name_forms import NameForm, Words, parse_name
from graphsearch.grouping.corrections import Correction
from graphsearch.grouping.union_find import UnionFind, group_by
from graphsearch.loaders.description import Name
from graphsearch.ontology.name_words import HONORIFICS


class AgentCorrections(NamedTuple):
    """The pairs of headings that the cataloguer has joined and parted."""

    must_link: list[NamePair]
    cannot_link: list[NamePair]
    warnings: list[str]


def match_corrections(corrections: Iterable[Correction], names: Iterable[Name]) -> AgentCorrections:
    """Find the headings that the lines about agents name. Raises ``SourceError`` if lines clash."""
    lines = [correction for correction in corrections if correction.kind == "agents"]
    found = (
        _find_headings({text for line in lines for text in line.records}, names) if lines else {}
    )
    result = AgentCorrections([], [], [])
    merged: UnionFind[NameForm] = UnionFind()
    for line in sorted(lines, key=lambda line: not line.is_merge):
        result.warnings.extend(
            f"{line.location}: there is no heading “{text}”; ignored"
            for text in line.records
            if not found[text]
        )
        headings = [found[text] for text in line.records]
        if line.is_merge:
            for one, other in pairwise(name for matches in headings for name in matches):
                merged.union(parse_name(one), parse_name(other))
                result.must_link.append((one, other))
            continue
        for one, other in (pair for two in combinations(headings, 2) for pair in product(*two)):
            a, b = parse_name(one), parse_name(other)
            if a == b:
                warning = f"{line.location}: “{one.label}” and “{other.label}” are one heading"
                result.warnings.append(f"{warning}; ignored")
            elif merged.find(a) == merged.find(b):
                raise SourceError(f"{line.location}: it keeps apart agents that are also merged")
            else:
                result.cannot_link.append((one, other))
    return result._replace(warnings=list(dict.fromkeys(result.warnings)))


def _find_headings(texts: set[str], names: Iterable[Name]) -> dict[str, list[Name]]:
    """Return the headings that each text spells out, else those that only add a fuller form."""
    first_words = {_key(text)[:1] for text in texts}
    possible = [name for name in names if tuple(folded_tokens(name.name)[:1]) in first_words]
    in_full = group_by(possible, lambda n: _key(f"{n.label} {n.fuller_form} {n.dates}"))
    in_short = group_by(possible, lambda n: _key(f"{n.label} {n.dates}"))
    return {text: in_full.get(_key(text)) or in_short.get(_key(text), []) for text in texts}


def _key(heading: str) -> Words:
    """Return a heading's words without "Sir" and the like. Initials are kept."""
    words = folded_tokens(heading)
    # Libraries put the qualifier, the fuller form and the dates in different orders.
    return *words[:1], *sorted(w for w in words[1:] if len(w) == 1 or w not in HONORIFICS)

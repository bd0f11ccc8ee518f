"""Clusters name headings into agents: the persons and corporate bodies that they name.

The steps are those of record linkage. Headings are normalized (``name_forms``) and blocked
(``candidates``). Pairs are compared (``comparisons``) by what the headings say and by
the records that use them (``contexts``), then scored and clustered (``linkage``).
"""

from collections.abc import Iterable
from functools import lru_cache

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.agents.candidates import Pair, candidate_pairs, collect_candidates
from graphsearch.grouping.agents.comparisons import AgentCandidate
from graphsearch.grouping.agents.linkage import (
    ContextReader,
    cannot_be_same,
    compare_pairs,
    link_candidates,
)
from graphsearch.grouping.agents.name_forms import NameForm, forenames_agree, parse_name
from graphsearch.grouping.linkage.model import load_model
from graphsearch.grouping.model import Agent
from graphsearch.loaders.description import Name
from graphsearch.ontology.terms import Kind

NamePair = tuple[Name, Name]


def cluster_agents(
    uses: dict[Name, int],
    same_title: Iterable[list[Name]],
    read_context: ContextReader,
    must_link: Iterable[NamePair] = (),
    cannot_link: Iterable[NamePair] = (),
) -> dict[Name, Agent]:
    """Return the agent of each name.

    ``uses`` counts the uses of each name, most used first. Each list in ``same_title`` has persons
    who are the main entry of one title. ``must_link`` and ``cannot_link`` overrule the evidence.
    """
    candidates = collect_candidates(uses)
    position_of = {name: i for i, candidate in enumerate(candidates) for name in candidate.names}

    def positions(pairs: Iterable[NamePair]) -> list[Pair]:
        return [(position_of[one], position_of[other]) for one, other in pairs]

    compared = compare_pairs(candidates, candidate_pairs(candidates, same_title), read_context)
    clusters = link_candidates(
        candidates, compared, load_model("agent"), positions(must_link), positions(cannot_link)
    )
    agents = {}
    for members, keys in zip(clusters, _keys(clusters), strict=True):
        names = [name for member in members for name in member.names]
        names.sort(key=lambda name: -uses[name])
        agents.update(dict.fromkeys(names, Agent(names, keys)))
    return agents


def _keys(clusters: list[list[AgentCandidate]]) -> list[list[str]]:
    """Return the keys of each cluster, on which IRIs are anchored. No two have the same first key.

    A *plain* key is a name and any year of birth. Of namesakes that have the same one, it goes to
    the one without a suffix, qualifier or other distinction, else to the most used.
    """
    owners: dict[str, int] = {}
    claims = [(index, member) for index, members in enumerate(clusters) for member in members]
    for index, member in sorted(claims, key=lambda claim: bool(_distinction(claim[1]))):
        owners.setdefault(f"{member.form.key} {member.form.born}", index)

    all_keys = []
    for index, members in enumerate(clusters):
        born = next((member.form.born for member in members if member.form.born), "")
        plain = [f"{m.form.key} {year}" for m in members for year in (born, m.form.born)]
        keys = [key for key in dict.fromkeys(plain) if owners.setdefault(key, index) == index]
        distinct = [f"{m.form.key} ({words})" for m in members if (words := _distinction(m))]
        # Each counts twice as an anchor, so an agent keeps its IRI when a plain key changes hands.
        all_keys.append(keys + distinct * 2 or [_whole_key(members[0].form)])
    return all_keys


def _whole_key(form: NameForm) -> str:
    return f"{form.key} ({' '.join(form.forenames)} {form.born}-{form.died})"


def _distinction(candidate: AgentCandidate) -> str:
    """Return what tells a heading from others with its name and year of birth."""
    form = candidate.form
    identifiers = candidate.identifiers if candidate.is_divided else ()
    died = "" if form.born else form.died
    if not (form.numeration or form.qualifier or died or identifiers):
        return ""
    return " ".join(filter(None, (form.born, died, form.numeration, *form.qualifier, *identifiers)))


@lru_cache(maxsize=1 << 14)
def surname(name: Name | None) -> str:
    """Return the last word of a person's surname, folded. It is empty for a corporate body."""
    if name is None or name.kind != Kind.PERSON:
        return ""
    return "".join(folded_tokens(name.name.partition(",")[0])[-1:])


def is_same_agent(one: Name, other: Name) -> bool:
    """Return whether two headings in one record name the same agent."""
    if one == other or not set(one.identifiers).isdisjoint(other.identifiers):
        return True
    a, b = parse_name(one), parse_name(other)
    return a.surname == b.surname and forenames_agree(a, b) and not cannot_be_same(a, b)


def are_told_apart(one: Agent | None, other: Agent | None) -> bool:
    """Return whether two persons' headings say that they are namesakes: Jr. and Sr., II and III.

    Years of birth do not count, since libraries often disagree on those of one author.
    """
    if one is None or other is None:
        return False
    a, b = parse_name(one.names[0]), parse_name(other.names[0])
    if a.numeration and b.numeration:
        return a.numeration != b.numeration
    return bool(a.qualifier and b.qualifier) and set(a.qualifier).isdisjoint(b.qualifier)

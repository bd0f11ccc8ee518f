"""Deciding at which level each of a record's agents belongs."""

from collections import Counter
from typing import NamedTuple

from graphsearch.ingest.triples.batches import Party
from graphsearch.loaders.description import Description, Heading
from graphsearch.ontology.roles import ROLES, Role
from graphsearch.ontology.terms import Kind

Parties = dict[Heading, Party]


class Link(NamedTuple):
    role: Role
    agent: Party


def of_work(own: list[Description], creator: Party | None, agents: Parties) -> list[Link]:
    """Those whom enough of the records credit: one edition's adapter did not write the novel."""
    if not own:
        return [Link(ROLES["aut"], creator)] if creator else []
    votes = Counter(
        credit
        for d in own
        for credit in dict.fromkeys((c.role, agents[c.agent]) for c in d.credits)
    )
    with_role = {agent for role, agent in votes if role}
    links = []
    for (code, agent), count in votes.items():
        if not code:
            if agent not in with_role and 2 * count > len(own):
                links.append(Link(ROLES["ctb"], agent))
        elif ROLES[code].level == Kind.WORK:
            if 4 * count >= len(own):
                links.append(Link(ROLES[code], agent))
        elif code == "edt" and creator is None and 2 * count > len(own):
            links.append(Link(ROLES[code], agent))  # the only name that such a work goes by
    return links


def of_expression(descriptions: list[Description], agents: Parties) -> list[Link]:
    return [
        Link(ROLES[credit.role], agents[credit.agent])
        for description in descriptions
        for credit in description.credits
        if credit.role and ROLES[credit.role].level == Kind.EXPRESSION
    ]


def of_manifestation(description: Description, on_work: list[Link], agents: Parties) -> list[Link]:
    """Those of this edition, and all who found no place above it."""
    placed = {link.agent for link in on_work}
    links = [
        Link(ROLES[credit.role or "asn"], agents[credit.agent]) for credit in description.credits
    ]
    return [
        link
        for link in links
        if (link.role.level == Kind.MANIFESTATION and link.role.code != "asn")
        or (link.role.level != Kind.EXPRESSION and link.agent not in placed)
    ]

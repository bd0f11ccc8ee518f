"""Divides the records of each work into expressions: its texts, translations and performances."""

from collections.abc import Hashable
from functools import lru_cache

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.agents import surname
from graphsearch.grouping.model import Agent, Expression, ExpressionKey, Manifestation, Member, Work
from graphsearch.grouping.union_find import group_by
from graphsearch.loaders.description import GroupingFields, Name
from graphsearch.loaders.record import RecordKey

_EXPRESSION_ROLES = ("trl", "nrt", "abr", "cnd")  # translator, narrator, abridger, conductor
_PERFORMER_ROLES = ("prf", "mus", "sng")  # performer, musician, singer


def add_expressions(
    works: list[Work], manifestations: dict[RecordKey, Manifestation], agents: dict[Name, Agent]
) -> None:
    """Give each work its expressions, and each member the manifestation that it shares."""
    for work in works:
        for position, member in enumerate(work.members):
            if shared := manifestations.get(member.description.key):
                work.members[position] = member._replace(shared=shared)
        by_key = _by_key(work.members, agents)
        work.expressions = [Expression(key, members) for key, members in by_key.items()]
    _interned_key.cache_clear()  # it would keep much of grouping's memory from being freed


def _by_key(members: list[Member], agents: dict[Name, Agent]) -> dict[ExpressionKey, list[Member]]:
    """Group a work's members by expression. The records of one manifestation stay together."""
    editions = {member.manifestation_key: member.records for member in members}
    keys = {edition: _key(records, agents) for edition, records in editions.items()}
    if len(keys) > 1 and any(key.contributors for key in keys.values()):
        preferred = _preferred_keys(set(keys.values()))
        for edition, key in keys.items():
            keys[edition] = preferred.get(key) or _mentioned(key, editions[edition], preferred)
    return group_by(members, lambda member: keys[member.manifestation_key])


def _preferred_keys(keys: set[ExpressionKey]) -> dict[ExpressionKey, ExpressionKey]:
    """Map the keys that name contributors to one key for each set of surnames and initials.

    Two translators of one work into one language who share those are hardly two persons.
    """

    def by_names(key: ExpressionKey) -> Hashable:
        names = (agent.names[0] for agent in key.contributors)
        initials = frozenset((surname(n), n.name.partition(", ")[2][:1]) for n in names)
        return _anonymous(key), initials

    named = [key for key in keys if key.contributors]
    named.sort(key=lambda key: sorted(agent.keys[0] for agent in key.contributors))
    return {key: alike[0] for alike in group_by(named, by_names).values() for key in alike}


def _mentioned(
    key: ExpressionKey, records: list[GroupingFields], preferred: dict[ExpressionKey, ExpressionKey]
) -> ExpressionKey:
    """Return the one expression whose contributors the records name without a role, or ``key``."""
    words = {word for record in records for word in folded_tokens(record.responsibility)}
    words |= {surname(c.agent) for record in records for c in record.credits if not c.role}
    words -= {surname(record.creator) for record in records}
    matches = {
        other
        for other in preferred.values()
        if _anonymous(other) == key
        and all(surname(a.names[0]) in words for a in other.contributors)
    }
    return matches.pop() if len(matches) == 1 else key


def _anonymous(key: ExpressionKey) -> ExpressionKey:
    return key._replace(contributors=frozenset())


def _key(records: list[GroupingFields], agents: dict[Name, Agent]) -> ExpressionKey:
    """Return the expression key of a manifestation, from the records that say the most."""
    languages = next((r.types.languages for r in records if r.types.languages), ())
    contributors = max((_contributors(record, agents) for record in records), key=len)
    is_abridged = any(record.is_abridged for record in records)
    return _interned_key(languages, records[0].types.contents, contributors, is_abridged)


def _contributors(record: GroupingFields, agents: dict[Name, Agent]) -> frozenset[Agent]:
    is_performed = record.types.contents[0] in ("performed music", "spoken word")
    roles = _EXPRESSION_ROLES + _PERFORMER_ROLES if is_performed else _EXPRESSION_ROLES
    return frozenset([agents[credit.agent] for credit in record.credits if credit.role in roles])


@lru_cache(maxsize=1024)
def _interned_key(
    languages: tuple[str, ...], contents: tuple[str, ...], agents: frozenset[Agent], abridged: bool
) -> ExpressionKey:
    """Return one shared object for equal keys, since very many are plain English text."""
    # An illustrated edition has the same text as a plain one.
    essential = [contents[0], *(content for content in contents[1:] if content != "still image")]
    version = "abridged" if abridged else ""
    return ExpressionKey(tuple(sorted(languages)), tuple(sorted(essential)), agents, version)

"""Divides the records of each work into expressions: its texts, translations and performances."""

from functools import lru_cache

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
    return group_by(members, lambda member: keys[member.manifestation_key])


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

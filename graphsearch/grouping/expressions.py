"""Dividing a work's records by language, content type, translator, narrator and abridgement."""

from functools import lru_cache

from graphsearch.grouping.model import Agent, Expression, ExpressionKey, Member
from graphsearch.grouping.union_find import grouped
from graphsearch.loaders.description import Evidence, Name

_MAKERS = ("trl", "nrt", "abr", "cnd")
_MUSICIANS = ("prf", "mus", "sng")


def divide(members: list[Member], agents: dict[Name, Agent]) -> list[Expression]:
    """A translation that names no translator stays apart: it may be anybody's."""
    groups = grouped(members, lambda member: _key(member.description, agents))
    return [Expression(key, group) for key, group in groups.items()]


def _key(description: Evidence, agents: dict[Name, Agent]) -> ExpressionKey:
    types = description.types
    is_performed = types.contents[0] in ("performed music", "spoken word")
    roles = _MAKERS + _MUSICIANS if is_performed else _MAKERS
    makers = frozenset([agents[c.agent] for c in description.credits if c.role in roles])
    return shared_key(types.languages, types.contents, makers, description.is_abridged)


@lru_cache(maxsize=1024)
def shared_key(
    languages: tuple[str, ...], contents: tuple[str, ...], makers: frozenset[Agent], abridged: bool
) -> ExpressionKey:
    """One object for the very many that are plain English text."""
    # An illustrated edition has the same text as a plain one.
    essential = [contents[0], *(content for content in contents[1:] if content != "still image")]
    version = "abridged" if abridged else ""
    return ExpressionKey(tuple(sorted(languages)), tuple(sorted(essential)), makers, version)

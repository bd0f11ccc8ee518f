"""The catalogue's terms in a reader's words: the templates' filters."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from itertools import accumulate
from typing import TypeVar

from graphsearch.model import Agent, Expression, Unit
from graphsearch.ontology import terms
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.values import value_label

Row = TypeVar("Row", bound=Mapping[str, object])

_WEB_ADDRESS = re.compile(r"https?://[^\s/\\]+(/\S*)?", re.IGNORECASE)
_LEVELS = {level.key for level in terms.LEVELS}
_KIND_LABELS = {kind.key: terms.label(kind.iri) for kind in terms.KINDS.values()}


def number(value: int) -> str:
    return f"{value:,}"


def counted(value: int, noun: str) -> str:
    return f"{value:,} {noun}{'s' * (value != 1)}"


def noun(display: str) -> str:
    """What one result is called."""
    return kind_label(display).lower() if display in _LEVELS else "result"


def sentence(text: str) -> str:
    """With a capital first, and the rest as it is."""
    return text[:1].upper() + text[1:]


def kind_label(key: str) -> str:
    return _KIND_LABELS.get(key, Kind.ENTITY.name.capitalize())


def plain(value: str | None, facet: str) -> str:
    return value_label(facet, value) if value else ""


def version_label(expression: Expression) -> str:
    """Such as "English text" or "French spoken word"."""
    language = plain(expression["language"], "language")
    content = plain(expression["content"], "content")
    return sentence(f"{language} {content.lower()}".strip()) or "Other"


def gathered(rows: Iterable[Row], key: str) -> list[tuple[object, list[Row]]]:
    """Like Jinja's ``groupby``, but in the order given, which is the ontology's."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return list(groups.items())


def leading(agents: list[Agent], room: int = 80) -> list[Agent]:
    """The first agent, and as many more as fit on a line."""
    lengths = accumulate(len(agent["role"]) + len(agent["name"]) for agent in agents)
    return agents[: max(1, sum(length <= room for length in lengths))]


def title_language(unit: Unit) -> str | None:
    """A work has no language, but one version alone may bear its title in a script of its own."""
    if unit["type"] == Kind.WORK.key and unit["title"].isascii():
        return None
    alike = {
        expression["language"]
        for expression in unit["expressions"]
        if unit["type"] != Kind.WORK.key or expression["title"] == unit["title"]
    }
    return alike.pop() if len(alike) == 1 else None


def host(address: str) -> str:
    return address.split("/")[2].rpartition("@")[2].removeprefix("www.")


def is_web_address(text: str) -> bool:
    """A record may give any address, ``javascript:`` too. Only these become links."""
    return bool(_WEB_ADDRESS.fullmatch(text))


FILTERS: dict[str, Callable[..., object]] = {
    function.__name__: function
    for function in (
        number,
        counted,
        noun,
        sentence,
        kind_label,
        plain,
        version_label,
        gathered,
        leading,
        title_language,
        host,
    )
}

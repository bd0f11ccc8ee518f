"""Puts the catalogue's data into a reader's words. Most of these are the templates' filters."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple, TypeVar

import regex
from babel.core import get_global
from markupsafe import Markup

from graphsearch.analysis import tokenizer
from graphsearch.keyword.query import parser
from graphsearch.model import Agent, Expression, Unit
from graphsearch.ontology import terms
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.values import language_tag, value_label

Row = TypeVar("Row", bound=Mapping[str, object])

UNIT_TYPES = {level.key for level in terms.LEVELS}  # work, expression, manifestation
_WEB_ADDRESS = re.compile(r"https?://[^\s/\\]+(/\S*)?", re.IGNORECASE)
_KIND_LABELS = {kind.key: terms.label(kind.iri) for kind in terms.KINDS.values()}
_NOT_LATIN = regex.compile(r"[\p{L}--\p{Latin}--\p{Common}]", regex.V1)


def pluralize(count: int, noun: str) -> str:
    """Return a count with its noun: "1 work", "1,200 works"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def result_noun(display: str) -> str:
    """Return what one result is called under a value of the ``display`` parameter."""
    return kind_label(display).lower() if display in UNIT_TYPES else "result"


def capfirst(text: str) -> str:
    """Capitalize the first letter, and leave the rest as it is."""
    return text[:1].upper() + text[1:]


def kind_label(key: str) -> str:
    """Return the ontology's label for a type of entity, such as ``corporate_body``."""
    return _KIND_LABELS.get(key, Kind.ENTITY.name.capitalize())


def facet_label(value: str | None, facet: str) -> str:
    """Return the label of a facet's value, such as "French" for ``fre``."""
    return value_label(facet, value) if value else ""


def format_label(edition: Mapping[str, Any]) -> str:
    """Name an edition's format, such as "Large print", or else its carrier."""
    return facet_label(edition.get("format"), "format") or facet_label(
        edition.get("carrier"), "carrier"
    )


def version_label(expression: Expression) -> str:
    """Describe an expression by language and content type: "French spoken word"."""
    language = facet_label(expression["language"], "language")
    content = facet_label(expression["content"], "content")
    return capfirst(f"{language} {content.lower()}".strip()) or "Other"


class VersionGroup(NamedTuple):
    """The expressions of a work that share a language and a content type."""

    label: str
    expressions: list[Expression]
    edition_count: int


def group_versions(expressions: list[Expression]) -> list[VersionGroup]:
    """Group expressions by their version label, the group with the most editions first."""
    by_label = defaultdict(list)
    for expression in expressions:
        by_label[version_label(expression)].append(expression)
    groups = [
        VersionGroup(label, members, sum(member["manifestation_count"] for member in members))
        for label, members in by_label.items()
    ]
    return sorted(groups, key=lambda group: -group.edition_count)


def group_in_order(rows: Iterable[Row], key: str) -> list[tuple[object, list[Row]]]:
    """Group like Jinja's ``groupby``, but keep the order given, which is the ontology's."""
    groups = defaultdict(list)
    for row in rows:
        groups[row[key]].append(row)
    return list(groups.items())


def leading_agents(agents: list[Agent], max_length: int = 80) -> list[Agent]:
    """Return the first agent, and as many more as fit on a line."""
    lengths = accumulate(len(agent["role"]) + len(agent["name"]) for agent in agents)
    return agents[: max(1, sum(length <= max_length for length in lengths))]


def title_language(unit: Unit) -> str | None:
    """Return the MARC code of the language of a result's title, if its expressions agree on one.

    A work has no language, but a non-ASCII title takes that of the expressions that bear it.
    """
    is_work = unit["type"] == Kind.WORK.key
    if is_work and unit["title"].isascii():
        return None
    codes = {
        e["language"] for e in unit["expressions"] if not is_work or e["title"] == unit["title"]
    }
    return codes.pop() if len(codes) == 1 else None


def lang_attribute(title: str, marc_code: str | None) -> Markup:
    """Return a title's ``lang`` attribute, by which glyphs and a screen reader's voice are chosen.

    A title in another script than its language's is romanized, or untranslated, and gets none.
    """
    tag, is_latin = _tag_and_script(marc_code or "und")
    if not tag or is_latin != (title.isascii() or not _NOT_LATIN.search(title)):
        return Markup()
    return Markup(' lang="%s"') % tag


@cache
def _tag_and_script(marc_code: str) -> tuple[str, bool]:
    """Return a language's BCP 47 tag (empty for English or none), and if its script is Latin."""
    tag = language_tag(marc_code)
    locale = get_global("likely_subtags").get(tag, "") if tag not in ("en", "und") else ""
    return tag if locale else "", "_Latn" in locale


def respell(query: str, typed: str, spelling: str) -> str:
    """Return the query with one term respelled, keeping its field prefixes and quotation marks."""
    parsed, words = parser.parse(query), tuple(tokenizer.tokenize(spelling))
    if all(term.text != typed for term in parsed):  # several terms were searched as one phrase
        return parser.format_query(parsed).replace(typed, spelling)
    return parser.format_query([replace(t, words=words) if t.text == typed else t for t in parsed])


def host(url: str) -> str:
    """Return a URL's host, without any user name or "www."."""
    return url.split("/")[2].rpartition("@")[2].removeprefix("www.")


def is_linkable(text: str) -> bool:
    """Return whether a text is a web or FTP address."""
    return is_web_address(re.sub("(?i)^ftp:", "http:", text))


def is_web_address(text: str) -> bool:
    """Return whether a text is safe to link to. A record may give ``javascript:`` addresses too."""
    return bool(_WEB_ADDRESS.fullmatch(text))

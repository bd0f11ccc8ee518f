"""Derives the comparable fields that depend on the catalogue's agents and its vote on titles."""

import re
from functools import lru_cache

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping.agents import surname
from graphsearch.grouping.model import Agent
from graphsearch.grouping.titles import (
    Tokens,
    content_words,
    is_generic,
    numbers_in,
    parse_title,
    title_tokens,
    without_creator,
)
from graphsearch.grouping.works import music
from graphsearch.grouping.works.candidates import WorkCandidate
from graphsearch.grouping.works.work_types import FILM
from graphsearch.loaders.description import Credit, Name, Title
from graphsearch.ontology import word_lists
from graphsearch.ontology.roles import ROLES
from graphsearch.ontology.terms import Kind
from graphsearch.ontology.word_lists import FORMS, SMALL_WORDS

_FORM_WORDS = FORMS | SMALL_WORDS | set(word_lists.NUMBERS)
_MAX_CONTRIBUTORS = 4
_MAX_NAME_WORDS = 4
_MAX_FILM_CONTRIBUTORS = 20
_OF_SOURCE = ("aut", "ant")  # in a film, these roles are those of the book that it is based on
_AND_OTHERS = re.compile(r"\b(?:and|&) other (\w+(?: \w+)?)", re.IGNORECASE)
_NEXT_TITLE = re.compile(r"(?<=[a-z]{3}) ?/ ?(\W?(?:A|[A-Z][a-z]+)\W+\w.*)")


def prepare(candidate: WorkCandidate, agents: dict[Name, Agent]) -> None:
    """Set the fields of a candidate that blocking and comparing read."""
    c, description = candidate, candidate.description
    c.title_keys = tuple(dict.fromkeys((c.title, c.own_key, c.original_key or c.title)))
    c.variant_keys = tuple(map(title_tokens, description.variant_titles))
    is_type_title = (
        c.music is not None and c.title.main[0] in music.FORMS and len(c.title.main) == 1
    )
    c.has_generic_title = is_type_title or is_generic(c.title.main + c.title.part)
    c.distinctive_subtitle = _distinctive_subtitle(c)
    c.further_titles = further_titles(description.title, surname(description.creator))
    if numbers := numbers_in(c.stated_whole):
        c.own_numbers = frozenset(numbers)
    if c.scope.creator:
        c.creator_tokens = _name_tokens(c.scope.creator.names[0])
    c.own_whole = c.stated_whole
    if c.by_person:
        whole = without_creator(c.stated_whole, surname(description.creator))
        c.own_whole = _without_author(whole, c.creator_tokens) if c.own_key.main[1:] else whole
    c.publisher = _publisher_tokens(description.publisher)
    _set_contributors(c, agents)
    # A number that begins with "()" names no agency, and so may be any library's.
    if own := [number for number in description.record_numbers if not number.startswith("()")]:
        c.numbers = frozenset(own)
    c.cites_source = c.says_based_on or bool(c.derivative_form in ("guide", "retelling"))
    for citation in description.citations:
        if citation.relation == "same_work":
            c.linked_numbers |= {n for n in citation.record_numbers if not n.startswith("()")}
        c.cites_source |= citation.relation in ("adaptation_of", "about")
        is_earlier = citation.relation in ("same_work", "related") and c.edition_number not in (
            "",
            "1",
        )
        if is_earlier and citation.creator and citation.is_certain and not c.revises:
            c.revises = parse_title(citation.title, surname(citation.creator))[0]
            c.cited_creators = (agents[citation.creator],)


def _without_author(title: Tokens, name: Tokens) -> Tokens:
    """Drop the author's name, however inflected, from a title's start: "M. Tullii Ciceronis"."""
    stems = tuple(word[: max(4, len(word) - 2)] for word in name if len(word) > 3)
    is_name = [word.startswith(stems) for word in title[:_MAX_NAME_WORDS]]
    if not any(word.startswith(stems[:1]) for word in title[:_MAX_NAME_WORDS]):
        return title
    end = len(is_name) - is_name[::-1].index(True)
    is_only_name = all(is_name[i] or len(title[i]) < 3 for i in range(end))
    return title[end:] if is_only_name and title[end:] else title


def further_titles(title: Title, creator: str) -> Tokens:
    """Return what a title adds after its first work: "Tides / Reefs", "and other tales"."""
    further = " ".join(title.other_titles)
    if not further and "/" in title.main and (match := _NEXT_TITLE.search(title.main)):
        further = "" if creator in folded_tokens(match[1]) else match[1]  # or it names the author
    if not further and (match := _AND_OTHERS.search(f"{title.main} {title.subtitle}")):
        further = "" if FORMS.isdisjoint(folded_tokens(match[1])) else "others"
    return content_words(title_tokens(further)) if further else ()


def _set_contributors(candidate: WorkCandidate, agents: dict[Name, Agent]) -> None:
    description = candidate.description
    credits = list(filter(_made_content, description.credits))
    if candidate.scope.work_type == FILM:
        makers = [c for c in credits if c.agent.kind == Kind.PERSON and c.role not in _OF_SOURCE]
        candidate.contributors = frozenset(agents[c.agent] for c in makers[:_MAX_FILM_CONTRIBUTORS])
        candidate.directors = frozenset(agents[c.agent] for c in makers if c.role == "drt")
        stated = int(candidate.qualifier) if re.fullmatch("[0-9]{4}", candidate.qualifier) else None
        candidate.release_year = stated or description.original_year
    elif others := [a for c in credits if (a := agents[c.agent]) is not candidate.scope.creator]:
        candidate.contributors = frozenset(others[:_MAX_CONTRIBUTORS])


def _made_content(credit: Credit) -> bool:
    return credit.role in ("", "edt") or ROLES[credit.role].level != Kind.MANIFESTATION


def _distinctive_subtitle(candidate: WorkCandidate) -> Tokens:
    """Return the subtitle's content words, unless it only names a form or an edition.

    A translation's subtitle says nothing either, since the original title is known.
    """
    subtitle, original = candidate.subtitle, candidate.original_key
    if candidate.title.main != candidate.own_key.main:
        return candidate.original_subtitle
    if not subtitle or _FORM_WORDS.issuperset(subtitle) or candidate.description.title.is_parallel:
        return ()
    is_uniform = original and not candidate.original_subtitle and not candidate.own_key.part
    if is_uniform and (candidate.by_person or candidate.description.is_translation):
        return ()
    if candidate.by_person:
        is_alternative = subtitle[0] in word_lists.ALTERNATIVES - SMALL_WORDS
        is_a_form = subtitle[0] in ("a", "an", "and") and not FORMS.isdisjoint(subtitle[:6])
        if is_alternative or is_a_form or not word_lists.EDITION_WORDS.isdisjoint(subtitle):
            return ()
    return content_words(title_tokens(" ".join(subtitle)))


@lru_cache(maxsize=1 << 14)
def _name_tokens(name: Name) -> Tokens:
    """Return a person's surname and forenames, or the content words of a body's name."""
    if name.kind != Kind.PERSON:
        return content_words(tuple(folded_tokens(name.name))) or (name.name,)
    family, _, given = name.name.partition(",")
    return ("".join(folded_tokens(family)) or family, *folded_tokens(given))


@lru_cache(maxsize=1 << 14)
def _publisher_tokens(publisher: str) -> frozenset[str]:
    words = frozenset(word for word in folded_tokens(publisher) if len(word) > 1)
    return words - word_lists.PUBLISHER_WORDS - SMALL_WORDS

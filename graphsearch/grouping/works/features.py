"""Extracts from one record the normalized fields that grouping compares.

This step needs no other record, so it runs in worker processes and is cached between loads.
"""

import re
from collections.abc import Iterator
from itertools import pairwise

from msgspec.structs import replace

from graphsearch.analysis.tokenizer import folded_tokens
from graphsearch.grouping import titles
from graphsearch.grouping.agents import is_same_agent, surname
from graphsearch.grouping.titles import TitleKey, Tokens, parse_title, split_qualifier
from graphsearch.grouping.union_find import group_by
from graphsearch.grouping.works import music, work_types
from graphsearch.grouping.works.music import MusicElements
from graphsearch.grouping.works.work_types import FILM, MUSIC, TEXT, classify_work, says_based_on
from graphsearch.loaders.description import (
    Citation,
    CompactStruct,
    Description,
    Name,
    OriginalTitle,
    Series,
    Title,
)
from graphsearch.ontology import word_lists

_MAX_LISTED_PARTS = 40
_MIN_PAGES = 10
_VOLUMES = re.compile(r"([2-9]|[1-9][0-9]) ?(?:v\b|vol|bd|b\.|t\b|tom)", re.IGNORECASE)
_DIGITS = re.compile(r"[0-9]{1,6}")
_ENGLISH_ARTICLES = {"the", "a", "an"}


class Features(CompactStruct, frozen=True):
    """The comparable fields of one record. ``WorkCandidate`` has them too, and explains each."""

    creator: Name | None
    work_type: str
    own_key: TitleKey
    subtitle: Tokens
    original: OriginalTitle | None
    original_key: TitleKey | None
    qualifier: str
    derivative_form: str
    adapter: str
    says_based_on: bool
    original_subtitle: Tokens
    stated_whole: Tokens
    false_article: str
    level: str
    edition_number: str
    printing: str
    volumes: int
    call_number: str
    music: MusicElements | None


def extract_features(description: Description) -> Features:
    """Return a record's features. Also rewrites ``description.citations`` and ``.series``."""
    work_type = classify_work(description)
    # A film's main entry may be its director, its star or the novelist: none identifies it.
    creator = description.creator if work_type != FILM else None
    own_key, subtitle = parse_title(description.title, surname(creator))
    form, adapter = work_types.detect_derivative(description) if work_type == TEXT else ("", "")
    is_derived = work_type != TEXT or bool(form)
    original, citations = _resolve_titles(description, own_key, work_type, is_derived)

    original_key, qualifier, original_subtitle = None, "", Tokens()
    if original:
        title, qualifier = (original.title, "") if creator else split_qualifier(original.title)
        original_key, original_subtitle = parse_title(title, surname(creator))
    if adapter and creator:
        citations.append(Citation("adaptation_of", (original or description).title, creator))
        # Another library will have entered the same book under its adapter.
        credited = (c.agent for c in description.credits if surname(c.agent) == adapter)
        if adapter_name := next(credited, None):
            creator, adapter, original, original_key = adapter_name, "", None, None
    elements = None
    if work_type == MUSIC:
        uniform = original.title if original else Title("")
        named = f"{uniform.main} {description.title.proper} {description.title.subtitle}"
        elements = music.read_elements(uniform.number, named)
        if len(type_title := music.without_elements(own_key.main + subtitle)) == 1:
            own_key = own_key._replace(main=type_title)
        if (
            not description.title.number
        ):  # "Lament (Book 6)" is in the book, and no part of a lament
            own_key = own_key._replace(number="")
        original_key = original_key and TitleKey(
            music.without_elements(original_key.main), "", original_key.part
        )
    description.citations = tuple(c for c in citations if c.relation != "series")
    description.series = tuple(_series(citations, description.key.number))
    keys, is_based = (own_key, subtitle, original, original_key), says_based_on(description)
    edition = folded_tokens(description.edition)
    return Features(
        creator,
        work_type,
        *keys,
        qualifier,
        form,
        adapter,
        is_based,
        original_subtitle=titles.content_words(original_subtitle),
        stated_whole=titles.whole_title(description.title),
        false_article=_false_article(description),
        level=" ".join(b for a, b in pairwise(edition) if a in word_lists.LEVEL_WORDS),
        edition_number=_edition_number(edition),
        printing=_printing(description),
        volumes=int(match[1]) if (match := _VOLUMES.match(description.extent)) else 0,
        call_number="".join(folded_tokens(description.lcc)) if " " in description.lcc else "",
        music=elements,
    )


def _false_article(description: Description) -> str:
    """Return a first word that is an article only in another language, as in "Die hard"."""
    if description.types.languages[:1] != ("eng",) or description.title.nonfiling:
        return ""
    first = "".join(folded_tokens(description.title.main)[:1])
    return (
        first
        if first in word_lists.ARTICLES - _ENGLISH_ARTICLES and not description.original_titles
        else ""
    )


def _edition_number(edition: list[str]) -> str:
    numbers = (_DIGITS.match(word_lists.NUMBERS.get(word, word)) for word in edition)
    return next((number[0] for number in numbers if number), "")


def _printing(description: Description) -> str:
    """Return the year and the number of pages, which two different books seldom share."""
    pages = max(map(int, _DIGITS.findall(description.extent)), default=0)
    return f"{description.year} {pages}" if description.year and pages >= _MIN_PAGES else ""


def _series(citations: list[Citation], control_number: str) -> Iterator[Series]:
    for cited in citations:
        if cited.relation == "series" and titles.names_a_work(cited.title):
            title, subtitle = parse_title(cited.title, surname(cited.creator))
            tokens = title.main + title.part + subtitle
            is_ambiguous = not cited.creator and titles.is_generic(tokens)
            yield Series(cited.title, cited.creator, control_number if is_ambiguous else "")


def _resolve_titles(
    description: Description, own_key: TitleKey, work_type: str, is_derived: bool
) -> tuple[OriginalTitle | None, list[Citation]]:
    """Return the record's one original title, and its citations with their relations decided.

    The same MARC field may name the work itself, a part of it, or the work that it was made from.
    """
    creator, is_film = description.creator, work_type == FILM
    originals, citations, by_creator = list(description.original_titles), [], []
    for citation in description.citations:
        is_ambiguous = citation.is_certain and citation.relation in ("contains", "related")
        author = citation.creator if is_ambiguous else None
        if author and creator and is_same_agent(author, creator):
            by_creator.append(citation)
            continue
        if author and (is_derived or creator) and _may_be_source(citation, description):
            is_same = parse_title(citation.title)[0].main == own_key.main
            if citation.relation == "related" or is_same or is_film or says_based_on(description):
                relation = work_types.infer_relation(description, is_derived or is_same)
                citation = _with_relation(citation, relation)
        citations.append(citation)

    if not by_creator and not originals and not description.is_collection:
        return None, citations
    own_keys = {own_key, *(parse_title(o.title, surname(creator))[0] for o in originals[:1])}
    by_key = group_by(by_creator, lambda citation: parse_title(citation.title, surname(creator))[0])
    others = [cited[0] for key, cited in by_key.items() if key not in own_keys]
    if is_film:
        citations += [_with_relation(cited[0], "adaptation_of") for cited in by_key.values()]
    elif len(by_key) == 1 and others and description.is_translation and not originals:
        originals.append(OriginalTitle(others[0].title, "original title (700)"))
    elif (
        len(others) == 1 and originals and _names_both(own_key, originals[0].title, others[0].title)
    ):
        first = Citation("contains", originals.pop(0).title, creator)
        citations += [first, _with_relation(others[0], "contains")]
    elif (
        len(others) == 1 and others[0].relation == "related" and not description.title.other_titles
    ):
        citations += others
    elif others:
        listed = [
            cited[0] for key, cited in by_key.items() if key not in own_keys or key == own_key
        ]
        citations += [_with_relation(citation, "contains") for citation in listed]
    return _choose_original(description, originals, citations), citations


def _names_both(own_key: TitleKey, first: Title, second: Title) -> bool:
    """Return whether a title names both works. Older records give only the first a 240."""
    mains = [parse_title(title)[0].main for title in (first, second)]
    return all(main[-1] in own_key.main for main in mains) and own_key.main not in mains


def _may_be_source(citation: Citation, description: Description) -> bool:
    """Whether the record may derive from the cited work, rather than merely contain it."""
    contained_authors = {
        c.creator for c in description.citations if c.relation == "contains" and c.is_certain
    }
    is_film = classify_work(description) == FILM
    return citation.relation == "related" or len(contained_authors) == 1 or is_film


def _choose_original(
    description: Description, originals: list[OriginalTitle], citations: list[Citation]
) -> OriginalTitle | None:
    """Return the work's original title, if it has one, and append its parts to ``citations``.

    Several original titles from the same kind of field are the parts of a collection.
    """
    creator, title = description.creator, description.title
    sources = [
        list({parse_title(original.title)[0]: original for original in group}.values())
        for group in group_by(originals, lambda original: original.source).values()
    ]
    part_titles = next((source for source in sources if len(source) > 1), [])
    listed = [c.title for c in citations if c.relation == "contains" and not c.is_certain]
    is_listed = description.is_collection and surname(creator) and len(listed) <= _MAX_LISTED_PARTS
    part_lists = [
        [original.title for original in part_titles],
        [Title(text) for text in (title.main, *title.other_titles)] if title.other_titles else [],
        listed if is_listed and work_types.is_literature(description) else [],
    ]
    parts = [c.title for c in citations if c.relation == "contains" and c.is_certain]
    # Only the best list makes new works: the others may be the same titles in another language.
    best = max([parts, *part_lists[:2]], key=len) or part_lists[2]
    for part_list in part_lists:
        certain = part_list is best and len(part_list) > 1
        citations += [Citation("contains", part, creator, is_certain=certain) for part in part_list]

    part_keys = {parse_title(part)[0] for part in best} if part_titles else set()
    single = (source[0] for source in sources if len(source) == 1 and not title.other_titles)
    return next((o for o in single if parse_title(o.title)[0] not in part_keys), None)


def _with_relation(citation: Citation, relation: str) -> Citation:
    return replace(citation, relation=relation, is_certain=True)

"""Chooses a work's title: the one by which most of its editions in the original language go."""

from collections import Counter
from collections.abc import Sequence
from math import fsum

from graphsearch.grouping.titles import TitleKey, is_generic, split_qualifier, title_tokens
from graphsearch.grouping.union_find import by_frequency, group_by
from graphsearch.grouping.works.candidates import Candidates, WorkCandidate
from graphsearch.grouping.works.work_types import MUSIC, is_literature
from graphsearch.loaders.description import GroupingFields, Title

_HALF_LIFE = 20  # years; an edition this much older than another counts half as much
_ANCIENT_LANGUAGES = frozenset(
    {"lat", "grc", "san", "pli", "syc", "ang", "enm", "non", "fro", "gmh"}
)
"""A work in one of these goes by its conventional title, whatever its editors call it."""


def choose_title(candidates: Candidates) -> Title:
    """Return the title of the work that these records embody."""
    if len(candidates) == 1 and not candidates[0].original_key:
        return _own_title(candidates[0])
    original = _original_key(candidates)
    stated = [c.original.title for c in candidates if c.original and c.original_key == original]
    qualified = [title for title in stated if split_qualifier(title)[0] != title]
    if qualified and candidates[0].scope.creator is None:  # only the qualifier tells it apart
        return by_frequency(qualified)[0]
    # A title page is preferred even to the same uniform title, which drops the article.
    current = _retitled(candidates, original) or [c for c in candidates if c.own_key == original]
    if current:
        return _own_title(_with_usual_spelling(current))
    if not stated:
        return _own_title(candidates[0])
    title = by_frequency(stated)[0]
    if original.number and not title.number:
        volume = next(c.description.title for c in candidates if c.original_key == original)
        return Title(title.main, volume.number or original.number, volume.part, "", title.nonfiling)
    return title


def replaced_title(chosen: Title, records: Sequence[GroupingFields]) -> str:
    """Return the original title that most records give, if the work goes by another."""
    stated = Counter(r.original_titles[0].title.proper for r in records if r.original_titles)
    if not stated:
        return ""
    original, count = stated.most_common(1)[0]
    is_replaced = title_tokens(original) != title_tokens(chosen.proper)
    return original if 2 * count >= len(records) and is_replaced else ""


def _original_key(candidates: Candidates) -> TitleKey:
    """Return the best-supported original title. A stated one counts twice a title page."""
    support: Counter[TitleKey] = Counter()
    for candidate in candidates:
        if candidate.original_key:
            support[candidate.original_key] += 2
        support[candidate.own_key] += not candidate.description.is_translation
    return support.most_common(1)[0][0]


def _retitled(candidates: Candidates, original: TitleKey) -> Candidates:
    """Return the records with a title that has replaced the original one, if there is such."""
    if candidates[0].scope.work_type == MUSIC or is_generic(original.main):
        return []
    editions = _in_original_language(candidates, original)
    if not editions or editions[0].language in _ANCIENT_LANGUAGES:
        return []
    years = [c.description.year for c in editions if c.description.year] or [0]
    first, last = min(years), max(years)

    def weight(records: Candidates) -> float:
        printings = {(c.description.year or first, c.publisher) for c in records}
        return fsum(0.5 ** ((last - year) / _HALF_LIFE) for year, _ in printings)

    by_title = group_by(editions, lambda c: c.own_key)
    key, leading = max(by_title.items(), key=lambda item: (weight(item[1]), item[0] == original))
    is_whole_work = key[1:] == original[1:] and not leading[0].further_titles
    is_distinctive = not is_generic(key.main) and not set(key.main) <= set(
        leading[0].creator_tokens
    )
    is_one_publishers = len(leading) == 1 and len(editions) > 2
    if key == original or is_one_publishers or not is_whole_work or not is_distinctive:
        return []
    return [] if leading[0].description.title.other_titles else leading


def _in_original_language(candidates: Candidates, original: TitleKey) -> Candidates:
    """Return the records in the work's original language, as far as that can be told."""
    translated_into = {c.language for c in candidates if c.description.is_translation}
    untranslated = [c for c in candidates if not c.description.is_translation]
    # Many records do not say that they are translations, so a title has to show the language.
    languages = [c.language for c in untranslated if c.own_key == original]
    if not languages:
        # In English-language cataloguing, a translation's uniform title always names the language.
        languages = [
            c.language
            for c in untranslated
            if c.language == "eng"
            and "eng" not in translated_into
            and c.original
            and "uniform" in c.original.source
            and is_literature(c.description)
        ]
    language = by_frequency(languages)[0] if languages else None
    return [c for c in untranslated if c.language == language]


def _with_usual_spelling(records: Candidates) -> WorkCandidate:
    """Return a record with the commonest wording and casing of a title."""
    wordings = group_by(records, lambda c: c.description.title.proper.lower())
    if any(is_literature(c.description) for c in records):  # on a tie, without ". A play"
        wordings = dict(sorted(wordings.items(), key=lambda item: len(title_tokens(item[0]))))
    usual = max(wordings.values(), key=len)
    casings = group_by(usual, lambda c: c.description.title.proper)
    return max(casings.values(), key=len)[0]


def _own_title(candidate: WorkCandidate) -> Title:
    """Return the title on the item, with its subtitle only if the work needs that."""
    title = candidate.description.title
    is_part = candidate.own_key.number or candidate.own_key.part
    subtitle_names_part = is_part and not (title.number or title.part)
    if title.subtitle and (candidate.needs_subtitle or subtitle_names_part):
        return Title(title.full, nonfiling=title.nonfiling)
    if title.part and not candidate.own_key.part:  # a part that goes by its own name
        return Title(title.part)
    return title

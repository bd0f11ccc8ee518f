"""Gives translations and retitled editions the key of their original title.

A record that has one title and names another as its original pairs the two titles. A title maps to
the original that most of its records name, if the evidence suffices, so records that name none
benefit too. Each title maps to at most one other: one wrong record can misplace itself, but it
cannot join two works.
"""

from collections import Counter

from graphsearch.grouping.agents import surname
from graphsearch.grouping.titles import TitleKey, Tokens, is_generic, parse_title, split_qualifier
from graphsearch.grouping.union_find import group_by
from graphsearch.grouping.works.candidates import Candidates, WorkCandidate
from graphsearch.grouping.works.normalization import further_titles
from graphsearch.grouping.works.work_types import is_literature
from graphsearch.ontology import word_lists


def assign_original_titles(candidates: Candidates) -> None:
    """Set the ``title`` and ``reason`` of the candidates (records) of one creator and work type."""
    for candidate in candidates:
        candidate.title = candidate.own_key
    if not any(c.original_key for c in candidates):
        return
    _keep_volumes_apart(candidates)
    pairs = _TitlePairs(candidates)
    for candidate in candidates:
        pairs.assign_title(candidate)
    for candidate in pairs.outliers:
        candidate.original_key = None
        candidate.subtitle = candidate.subtitle or _qualifier(candidate)


def _keep_volumes_apart(candidates: Candidates) -> None:
    """Where the original title is that of a whole set, add each volume's number and name to it."""
    with_original = (candidate for candidate in candidates if candidate.original_key)
    paired = group_by(with_original, lambda c: (c.own_key.main, c.original_key))
    for (main, original), group in paired.items():
        assert original
        if not original.number and not original.part:
            is_set = main == original.main or len({c.own_key.part for c in group}) > 1
            for candidate in group:
                if is_set or not candidate.own_key.part:
                    candidate.original_key = candidate.own_key._replace(main=original.main)
        elif len({c.own_key for c in group}) > 1 and not group[0].by_person:
            for candidate in group:
                candidate.original_key = candidate.own_key._replace(main=original.main)


class _TitlePairs:
    """The mapping from titles to their originals, as one creator's records vote on it."""

    def __init__(self, candidates: Candidates) -> None:
        self.outliers: Candidates = []
        """Records whose original title is ignored: no other record of their title gives it."""
        self._original_counts = Counter(c.original_key for c in candidates if c.original_key)
        self._untranslated = {
            (c.own_key, c.language) for c in candidates if c.original_key in (None, c.own_key)
        }
        self._pairings: dict[tuple[TitleKey, str], WorkCandidate] = {}
        """For a title in a language, a record that names the original which it maps to."""
        self._by_title: dict[TitleKey, WorkCandidate] = {}  # the same, in any language
        groups = group_by(candidates, lambda c: (c.own_key, c.language))
        for (title, language), group in sorted(groups.items(), key=lambda item: len(item[1])):
            if evidence := self._vote(title, group):
                self._pairings[title, language] = self._by_title[title] = evidence
        self._usual_language = {
            title: max(group_by(group, lambda c: c.language).values(), key=len)[0].language
            for title, group in group_by(candidates, lambda c: c.own_key).items()
        }

    def _vote(self, title: TitleKey, group: Candidates) -> WorkCandidate | None:
        """Return a record that names this title's original, if the records' vote is clear."""
        votes = group_by(group, lambda c: None if _names_two_works(c) else c.original_key)
        unpaired, self_votes = len(votes.pop(None, ())), len(votes.pop(title, ()))
        if not votes:
            return None
        original, voters = max(votes.items(), key=lambda item: len(item[1]))
        assert original
        if 2 * len(voters) <= sum(map(len, votes.values())) or _qualifier(voters[0]):
            return None
        if is_generic(title.main) and unpaired:
            return None  # "Poems" translates many things
        is_in_catalogue = (original, group[0].language) in self._untranslated
        is_translated = any(voter.description.is_translation for voter in voters)
        if not is_in_catalogue and (is_translated or unpaired <= 3 * len(voters)):
            return voters[0] if len(voters) > self_votes else None

        # Two titles in one language: a new title for the work, or a mistake.
        is_longer_form = _ends_with(title, original) or _ends_with(original, title)
        if len(voters) > 1:
            enough = len(voters) * (20 if is_longer_form else 6) >= unpaired + self_votes
            return voters[0] if enough and (is_longer_form or len(voters) > self_votes) else None
        is_from_note = voters[0].original is not None and "note" in voters[0].original.source
        if is_longer_form or (not is_in_catalogue and self._original_counts[original] == 1):
            return voters[0] if unpaired + self_votes <= 3 else None
        max_opposed = 1 if is_in_catalogue else 3
        return voters[0] if is_from_note and unpaired + self_votes <= max_opposed else None

    def assign_title(self, candidate: WorkCandidate) -> None:
        """Set a candidate's ``title``, and the reason for it."""
        title = candidate.original_key or candidate.own_key
        evidence = self._pairings.get((candidate.own_key, candidate.language))
        if candidate.original_key and candidate.original:
            candidate.reason = f"{candidate.original.source} “{candidate.original.title.proper}”"
            is_outlier = self._original_counts[title] == 1 and title not in self._usual_language
            is_untranslated = (candidate.own_key, candidate.language) in self._untranslated
            if is_outlier and (evidence or is_untranslated):
                title = candidate.own_key
                if not evidence:
                    self.outliers.append(candidate)
                    candidate.reason = ""
        if title == candidate.own_key:
            if evidence is None and (not candidate.language or title not in self._original_counts):
                evidence = self._by_title.get(title) if self._shares_pairing(candidate) else None
            if evidence and evidence.original_key and evidence.original:
                title = evidence.original_key
                if candidate.original_key != title:
                    number, paired = evidence.description.key.number, evidence.original.title.proper
                    candidate.reason = f"record {number} pairs its title with “{paired}”"
        candidate.title = self._follow_chain(title)

    def _shares_pairing(self, candidate: WorkCandidate) -> bool:
        """Return whether a pairing made in another language may apply to this record too."""
        evidence = self._by_title.get(candidate.own_key)
        if evidence is None or not candidate.language:
            return True
        are_close = {candidate.language, evidence.language} <= {"nor", "nob", "nno", "dan", ""}
        return are_close or candidate.description.is_translation or not evidence.language

    def _follow_chain(self, title: TitleKey) -> TitleKey:
        """Follow the mapping to its end: an original may be a translation or an older title."""
        seen = [title]
        while evidence := self._pairings.get((title, self._usual_language.get(title, ""))):
            assert evidence.original_key
            if self._original_counts[title] > self._original_counts[evidence.original_key]:
                break  # more records call this one the original
            title = evidence.original_key
            if title in seen:
                return min(seen[seen.index(title) :])
            seen.append(title)
        return title


def _names_two_works(candidate: WorkCandidate) -> bool:
    """Return whether a title reads "Tides / Reefs", so that its original may be the second's."""
    title = candidate.description.title
    return "/" in title.main and bool(further_titles(title, surname(candidate.description.creator)))


def _ends_with(title: TitleKey, end: TitleKey) -> bool:
    return title[1:] == end[1:] and title.main[-len(end.main) :] == end.main


def _qualifier(candidate: WorkCandidate) -> Tokens:
    """Return what a uniform title adds to the record's own, to distinguish it from namesakes."""
    if candidate.original is None or is_literature(candidate.description):
        return ()
    title, qualifier = split_qualifier(candidate.original.title)
    is_distinctive = not word_lists.FORMS.issuperset(qualifier.split())
    applies = is_distinctive and parse_title(title)[0].main == candidate.own_key.main
    return tuple(qualifier.split()) if applies else ()

"""Filing records under their original title, also those that do not give it themselves.

A record that bears one title and names another as its original pairs the two. A title follows
the original that most of its records name, if there is enough to go on. Each title follows at
most one other, so one record can misplace itself but cannot join two works.
"""

from collections import Counter

from graphsearch.grouping.candidates import WorkCandidate
from graphsearch.grouping.titles import TitleKey, Words, analyse, is_common, unqualified
from graphsearch.grouping.union_find import grouped
from graphsearch.grouping.work_types import is_literature
from graphsearch.ontology import word_lists


def file_under_originals(claims: list[WorkCandidate]) -> None:
    """Set the title and reason of one scope's claims."""
    for claim in claims:
        claim.title = claim.own
    if not any(claim.original for claim in claims):
        return
    _keep_volumes_apart(claims)
    pairs = _Pairs(claims)
    for claim in claims:
        pairs.file(claim)
    for claim in pairs.strays:
        claim.original = None
        claim.subtitle = claim.subtitle or _qualifier(claim)


def _keep_volumes_apart(claims: list[WorkCandidate]) -> None:
    """Where the original is that of the whole set, a volume's number and name go with it."""
    paired = grouped((c for c in claims if c.original), lambda c: (c.own.main, c.original))
    for (main, original), group in paired.items():
        assert original
        if not original.number and not original.part:
            is_set = main == original.main or len({claim.own.part for claim in group}) > 1
            for claim in group:
                if is_set or not claim.own.part:
                    claim.original = claim.own._replace(main=original.main)
        elif len({claim.own for claim in group}) > 1 and not group[0].by_person:
            for claim in group:
                claim.original = claim.own._replace(main=original.main)


class _Pairs:
    def __init__(self, claims: list[WorkCandidate]) -> None:
        self.strays: list[WorkCandidate] = []
        """Those whose original no other record knows, while others share their own title."""
        self._named = Counter(claim.original for claim in claims if claim.original)
        self._native = {(c.own, c.language) for c in claims if c.original in (None, c.own)}
        self._follows: dict[tuple[TitleKey, str], WorkCandidate] = {}
        """For a title in a language, a claim whose original it follows."""
        self._anywhere: dict[TitleKey, WorkCandidate] = {}
        groups = grouped(claims, lambda claim: (claim.own, claim.language))
        for (title, language), group in sorted(groups.items(), key=lambda item: len(item[1])):
            if witness := self._witness(title, group):
                self._follows[title, language] = self._anywhere[title] = witness
        self._usual = {
            title: max(grouped(group, lambda claim: claim.language).values(), key=len)[0].language
            for title, group in grouped(claims, lambda claim: claim.own).items()
        }

    def _witness(self, title: TitleKey, group: list[WorkCandidate]) -> WorkCandidate | None:
        votes = grouped(group, lambda claim: claim.original)
        unpaired, loyal = len(votes.pop(None, ())), len(votes.pop(title, ()))
        if not votes:
            return None
        original, voters = max(votes.items(), key=lambda item: len(item[1]))
        assert original
        if 2 * len(voters) <= sum(map(len, votes.values())):
            return None
        if _qualifier(voters[0]):
            return None
        if is_common(title.main) and unpaired:
            return None  # "Poems" translates many things
        if (original, group[0].language) not in self._native and _looks_translated(
            voters, unpaired
        ):
            return voters[0] if len(voters) > loyal else None

        # Two titles in one language: a new title for the work, or a mistake.
        is_longer_form = _ends_with(title, original) or _ends_with(original, title)
        if len(voters) > 1:
            enough = len(voters) * (20 if is_longer_form else 6) >= unpaired + loyal
            return voters[0] if enough and (is_longer_form or len(voters) > loyal) else None
        is_noted = voters[0].stated is not None and "note" in voters[0].stated.source
        is_held = (original, group[0].language) in self._native
        if is_longer_form or (not is_held and self._named[original] == 1):
            return voters[0] if unpaired + loyal <= 3 else None
        return voters[0] if is_noted and unpaired + loyal <= (1 if is_held else 3) else None

    def file(self, claim: WorkCandidate) -> None:
        title = claim.original or claim.own
        witness = self._follows.get((claim.own, claim.language))
        if claim.original and claim.stated:
            claim.reason = f"{claim.stated.source} “{claim.stated.title.proper}”"
            is_stray = self._named[title] == 1 and title not in self._usual
            if is_stray and (witness or (claim.own, claim.language) in self._native):
                title = claim.own
                if not witness:
                    self.strays.append(claim)
                    claim.reason = ""
        if title == claim.own:
            if witness is None and (not claim.language or title not in self._named):
                witness = self._anywhere.get(title) if self._is_foreign(claim) else None
            if witness and witness.original and witness.stated:
                title = witness.original
                if claim.original != title:
                    number = witness.description.key.number
                    claim.reason = (
                        f"record {number} pairs its title with “{witness.stated.title.proper}”"
                    )
        claim.title = self._last_of_chain(title)

    def _is_foreign(self, claim: WorkCandidate) -> bool:
        """Whether a pairing made in another language may hold for this record too."""
        witness = self._anywhere.get(claim.own)
        if witness is None or not claim.language:
            return True
        related = {claim.language, witness.language} <= {"nor", "nob", "nno", "dan", ""}
        return related or claim.description.is_translation or not witness.language

    def _last_of_chain(self, title: TitleKey) -> TitleKey:
        """An original may itself be a translation, or an older title."""
        seen = [title]
        while witness := self._follows.get((title, self._usual.get(title, ""))):
            assert witness.original
            if self._named[title] > self._named[witness.original]:
                break  # more records call this one the original
            title = witness.original
            if title in seen:
                return min(seen[seen.index(title) :])
            seen.append(title)
        return title


def _looks_translated(voters: list[WorkCandidate], unpaired: int) -> bool:
    return any(voter.description.is_translation for voter in voters) or unpaired <= 3 * len(voters)


def _ends_with(title: TitleKey, end: TitleKey) -> bool:
    return title[1:] == end[1:] and title.main[-len(end.main) :] == end.main


def _qualifier(claim: WorkCandidate) -> Words:
    """What a uniform title adds to the record's own, to set the work apart from its namesakes."""
    if claim.stated is None or is_literature(claim.description):
        return ()
    title, qualifier = unqualified(claim.stated.title)
    is_telling = not word_lists.FORMS.issuperset(qualifier.split())
    return (
        tuple(qualifier.split()) if is_telling and analyse(title)[0].main == claim.own.main else ()
    )

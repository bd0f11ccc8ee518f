"""Maps the variant spellings of a title to one key: spacing, typos, and ways of naming a part."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import combinations

from rapidfuzz.distance import OSA

from graphsearch.grouping.titles import TitleKey, Tokens, is_generic, is_misspelling, numbers_in
from graphsearch.grouping.union_find import UnionFind, group_by
from graphsearch.grouping.works.candidates import Scope
from graphsearch.ontology.terms import Kind

_MAX_VARIANTS = 3
"""If more titles than this differ in the same word, they are a series and not typos."""


class TitleSpellings:
    """The preferred key of each title, learned within its scope (creator and work type)."""

    def __init__(
        self, titles: Iterable[tuple[Scope, TitleKey]], is_rare: Callable[[str], bool]
    ) -> None:
        """``is_rare`` says whether a word occurs in only one title of the whole catalogue."""
        uses, self._is_rare = Counter(titles), is_rare
        self._main_titles: dict[tuple[Scope, str], Tokens] = {}
        self._parts: dict[tuple[Scope, TitleKey], TitleKey] = {}
        for scope, entries in group_by(uses.items(), lambda entry: entry[0][0]).items():
            counts: Counter[Tokens] = Counter()
            for (_, key), count in entries:
                counts[key.main] += count
            self._learn_main_titles(scope, counts)
            self._learn_parts(scope, {self.respell(scope, key): None for (_, key), _ in entries})

    def respell(self, scope: Scope, key: TitleKey) -> TitleKey:
        """Return the preferred spelling of a title key."""
        main = self._main_titles.get((scope, "".join(key.main)), key.main)
        key = key if main == key.main else key._replace(main=main)
        return self._parts.get((scope, key), key) if key.number or key.part else key

    def _learn_main_titles(self, scope: Scope, counts: Counter[Tokens]) -> None:
        """Map the titles that differ only in spacing or by a typo to one spelling."""
        sets: UnionFind[Tokens] = UnionFind()
        titles = [title for title, _ in counts.most_common()]
        for spaced in group_by(titles, "".join).values():
            for other in spaced[1:]:
                if numbers_in(other) == numbers_in(spaced[0]):
                    sets.union(spaced[0], other)
        if scope.creator and len(titles) > 1:
            # Block on each title with one word left out, to avoid comparing all pairs.
            blanked = ((title, i) for title in titles for i, w in enumerate(title) if len(w) > 2)
            blocks = group_by(blanked, lambda e: hash((e[0][: e[1]], e[0][e[1] + 1 :])))
            for block_key, block in blocks.items():
                is_one_word = block_key == hash(((), ()))
                if len(block) > 1 and (len(block) <= _MAX_VARIANTS or is_one_word):
                    for (usual, i), (other, _) in combinations(block[:200], 2):
                        if self._is_typo(usual[i], other[i], counts[usual], counts[other]):
                            sets.union(usual, other)
        for title in reversed(titles):
            self._main_titles[scope, "".join(title)] = sets.find(title)

    def _is_typo(self, usual: str, other: str, usual_count: int, other_count: int) -> bool:
        # Alien and Aliens are no typo. Nor are two words that other titles use too.
        is_inflection = usual[:-1] == other or other[:-1] == usual
        if is_inflection or numbers_in((usual, other)) or OSA.distance(usual, other) != 1:
            return False
        is_outnumbered = usual_count >= 4 * other_count or sorted(usual) == sorted(other)
        is_rare = self._is_rare(usual) or self._is_rare(other)
        return is_misspelling(usual, other) and (is_outnumbered or is_rare)

    def _learn_parts(self, scope: Scope, keys: dict[TitleKey, None]) -> None:
        """Give "Saga. Book 2, Tides", "Saga. Book 2", "Saga. Tides" and "Tides" one key."""
        complete = [key for key in keys if key.number and key.part]
        for shorter, fuller in (
            *group_by(complete, lambda key: key._replace(part=())).items(),
            *group_by(complete, lambda key: key._replace(number="")).items(),
        ):
            if len(fuller) == 1:
                self._parts[scope, shorter] = fuller[0]
        if scope.creator and scope.creator.names[0].kind == Kind.PERSON:
            for key in keys:
                part = self._parts.get((scope, key), key).part
                alone = self.respell(scope, TitleKey(part))
                if part and alone in keys and not is_generic(part):
                    self._parts[scope, key] = alone

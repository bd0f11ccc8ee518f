"""One key for the spellings of a title: spaces, slips of one letter, ways of naming a part."""

from collections import Counter
from collections.abc import Callable, Iterable
from itertools import combinations

from rapidfuzz.distance import OSA

from graphsearch.grouping.candidates import Scope
from graphsearch.grouping.titles import TitleKey, Words, is_common, numbers_in
from graphsearch.grouping.union_find import Partition, grouped
from graphsearch.ontology.terms import Kind

_SERIES = 3
"""More titles than this that differ in one word are a series, where every letter counts."""


class Spellings:
    """Learns from a creator's titles which spelling each should be filed under."""

    def __init__(
        self, titles: Iterable[tuple[Scope, TitleKey]], is_rare: Callable[[str], bool]
    ) -> None:
        """A rare word is in only one title of the whole catalogue."""
        uses, self._is_rare = Counter(titles), is_rare
        self._mains: dict[tuple[Scope, str], Words] = {}
        self._parts: dict[tuple[Scope, TitleKey], TitleKey] = {}
        for scope, entries in grouped(uses.items(), lambda entry: entry[0][0]).items():
            counts: Counter[Words] = Counter()
            for (_, key), count in entries:
                counts[key.main] += count
            self._learn_mains(scope, counts)
            self._learn_parts(scope, {self.respell(scope, key): None for (_, key), _ in entries})

    def respell(self, scope: Scope, key: TitleKey) -> TitleKey:
        main = self._mains.get((scope, "".join(key.main)), key.main)
        key = key if main == key.main else key._replace(main=main)
        return self._parts.get((scope, key), key) if key.number or key.part else key

    def _learn_mains(self, scope: Scope, counts: Counter[Words]) -> None:
        same: Partition[Words] = Partition()
        titles = [title for title, _ in counts.most_common()]
        for spaced in grouped(titles, "".join).values():
            for other in spaced[1:]:
                if numbers_in(other) == numbers_in(spaced[0]):
                    same.join(spaced[0], other)
        if scope.creator and len(titles) > 1:
            # Titles one word apart meet under the hash of what they share: no pairs are tried.
            blanked = (
                (title, at) for title in titles for at, word in enumerate(title) if len(word) > 2
            )
            shared = grouped(blanked, lambda e: hash((e[0][: e[1]], e[0][e[1] + 1 :])))
            for rest, near in shared.items():
                if len(near) > 1 and (len(near) <= _SERIES or rest == hash(((), ()))):
                    for (usual, at), (other, _) in combinations(near[:200], 2):
                        if self._is_slip(usual[at], other[at], counts[usual], counts[other]):
                            same.join(usual, other)
        for title in reversed(titles):
            self._mains[scope, "".join(title)] = same.find(title)

    def _is_slip(self, usual: str, other: str, usual_count: int, other_count: int) -> bool:
        length = max(len(usual), len(other))
        if length < 4 or numbers_in((usual, other)) or OSA.distance(usual, other) != 1:
            return False
        if usual_count >= 4 * other_count or sorted(usual) == sorted(other):
            return True
        # Iran and Iraq are no slip. Nor are two words that other titles use too.
        if length == 4 and len(usual) == len(other):
            return False
        return self._is_rare(usual) or self._is_rare(other)

    def _learn_parts(self, scope: Scope, keys: dict[TitleKey, None]) -> None:
        """One key for "Saga. Book 2, Tides", "Saga. Book 2", "Saga. Tides" and "Tides"."""
        full = [key for key in keys if key.number and key.part]
        for shorter, fuller in (
            *grouped(full, lambda key: key._replace(part=())).items(),
            *grouped(full, lambda key: key._replace(number="")).items(),
        ):
            if len(fuller) == 1:
                self._parts[scope, shorter] = fuller[0]
        if scope.creator and scope.creator.names[0].kind == Kind.PERSON:
            for key in keys:
                part = self._parts.get((scope, key), key).part
                alone = self.respell(scope, TitleKey(part))
                if part and alone in keys and not is_common(part):
                    self._parts[scope, key] = alone

"""The default taxonomy: the catalogue's own headings, hung in the classes of ``topics.ttl``."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, count

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.ingest.topics import classification
from graphsearch.ingest.topics.classification import CLASSES, NOWHERE, NUMBERS, Ints, Uses, Votes
from graphsearch.ingest.topics.evidence import Clues
from graphsearch.ontology import topics
from graphsearch.ontology.iris import path_for
from graphsearch.ontology.terms import GS, PREF_LABEL, TRUE, TYPE, Iri, Kind, Triple

Path = tuple[str, ...]
"""The keys of a heading and of its subdivisions."""

DEPTH = 3
"""A heading and two subdivisions."""
COMMON_SHARE, COMMON_LEAST = 0.15, 30
"""A subdivision on such a share of the works, and on so many, tells none apart."""
NARROWING = 0.9
"""A subdivision is a topic only if it has at most this share of its heading's works."""
SMALL = 10
"""Works."""

# Older records have this where newer ones have the bare name.
_CHARACTER = re.compile(r"\s*\(Fictitious character\)?\.?$", re.IGNORECASE)
_SECOND = 0xFFFFFFFF
_EMPTY = {"general"}
_WORDED = (Kind.CONCEPT, Kind.TOPIC, Kind.ENTITY, Kind.CORPORATE_BODY)


def triples(clues: Clues, base: str) -> Iterator[Triple]:
    return _Taxonomy(clues, base).triples()


class _Taxonomy:
    def __init__(self, clues: Clues, base: str) -> None:
        self._works, self._base = clues.works, base
        self._classes = np.array([NUMBERS.get(topic, NOWHERE) for topic in clues.classes], int)
        self._is_firm = self._classes != NOWHERE
        self._users, self._used = np.array(clues.users, int), np.array(clues.used, int)
        self._labels: dict[str, str] = {}
        self._cued: dict[str, list[Iri]] = {}
        paths = self._without_common(self._keyed(clues))
        paths, self._in_classes = self._with_classes_apart(paths)
        self._paths = self._without_scattered(paths)

    def _keyed(self, clues: Clues) -> list[Path]:
        """Headings that differ only in case, accents and punctuation become one."""

        @cache
        def keyed(part: str, has_cues: bool) -> str:
            label = _CHARACTER.sub("", part)
            key = tokenizer.normalize(label)
            self._labels[key] = min(label, self._labels.get(key, label), key=_preference)
            if has_cues and (cued := topics.suggested_by(tokenizer.folded_tokens(part))):
                self._cued[key] = cued
            return key

        # The name of a person or a place is no cue: Law, John; Salt Lake City.
        keys = (
            [keyed(main, subject.kind in _WORDED), *(keyed(part, True) for part in rest)]
            for subject, (main, *rest) in clues.spelled_out()
        )
        return [tuple(filter(None, path)) if path[0] else () for path in keys]

    def _without_common(self, paths: list[Path]) -> list[Path]:
        """Such as "United States" in that country's documents, or "Fiction" among novels."""
        uses: dict[str, int] = defaultdict(int)
        for path, times in zip(paths, np.bincount(self._used).tolist(), strict=True):
            for key in path[1:]:
                uses[key] += times
        limit = max(COMMON_LEAST, COMMON_SHARE * np.count_nonzero(np.bincount(self._users)))
        common = {key for key, times in uses.items() if times > limit} | _EMPTY
        return [(*path[:1], *(key for key in path[1:] if key not in common)) for path in paths]

    def _with_classes_apart(self, paths: list[Path]) -> tuple[list[Path], Ints]:
        """A heading that only names a class would repeat its parent: its works go in the class.

        Returns the other headings, and each pair of a work and a class that it is in.
        """
        named = {key: topics.class_named(label) or "" for key, label in self._labels.items()}
        classes = [NUMBERS.get(named[path[0]], NOWHERE) if path else NOWHERE for path in paths]
        offered = np.array(classes, int)[self._used]
        lacking = ~self._is_firm[self._users]
        np.maximum.at(self._classes, self._users[lacking], offered[lacking])
        own = _pairs(np.arange(len(self._classes)), self._classes)
        paths = [self._joined(path) if path and named[path[0]] else path for path in paths]
        return paths, _distinct(np.concatenate([own, _pairs(self._users, offered)]))

    def _without_scattered(self, paths: list[Path]) -> list[Path]:
        """A heading that occurs in all areas is no topic, but with a subdivision it may be one."""
        for may_join in (True, False):
            mains, uses = self._main_uses(paths)
            spread = uses.by_class_numbers().scattered.tolist()
            scattered = {m for m, is_so in zip(mains, spread, strict=True) if is_so}
            scattered -= self._cued.keys()
            paths = [
                self._joined(path * may_join) if path and path[0] in scattered else path
                for path in paths
            ]
        return [path[:DEPTH] for path in paths]

    def _joined(self, path: Path) -> Path:
        if len(path) < 2:
            return ()
        key = f"{path[0]}/{path[1]}"
        self._labels[key] = self._label(path[:2])
        if cued := self._cued.get(path[0]) or self._cued.get(path[1]):
            self._cued[key] = cued
        return key, *path[2:]

    def _main_uses(self, paths: list[Path]) -> tuple[list[str], Uses]:
        mains, works, headings = self._at_depth(paths, 1)
        return [main for (main,) in mains], Uses(
            works, headings, self._classes, self._is_firm, len(mains)
        )

    def _at_depth(self, paths: list[Path], depth: int) -> tuple[list[Path], Ints, Ints]:
        """The beginnings of that length, and each pair of a work and one of them, once."""
        numbers: dict[Path, int] = defaultdict(count().__next__)
        begun = [numbers[path[:depth]] if len(path) >= depth else NOWHERE for path in paths]
        used = np.array(begun, int)[self._used]
        pairs = _distinct(_pairs(self._users, used))
        return list(numbers), pairs >> 32, pairs & _SECOND

    def _cues(self, mains: list[str]) -> Votes:
        votes = [
            (number, NUMBERS[topic], classification.CUE / len(self._cued[main]))
            for number, main in enumerate(mains)
            for topic in self._cued.get(main, ())
        ]
        items, classes, weights = np.array(votes).reshape(-1, 3).T
        return Votes(items.astype(int), classes.astype(int), weights)

    def triples(self) -> Iterator[Triple]:
        mains, uses = self._main_uses(self._paths)
        places = uses.place(self._cues(mains))
        used = np.union1d(places, self._in_classes & _SECOND)
        yield from _class_triples(CLASSES[n] for n in used.tolist() if n != NOWHERE)

        # A work's class goes without saying if one of its headings hangs there.
        implied = _pairs(uses.works, places[uses.headings])
        for pair in self._in_classes[~np.isin(self._in_classes, implied)].tolist():
            yield self._works[pair >> 32], GS.in_topic, CLASSES[pair & _SECOND]

        paths, parents, pairs = self._topics()
        iris = [Iri(self._base + path_for("topic", *path)) for path in paths]
        above = [CLASSES[n] if n != NOWHERE else None for n in places.tolist()]
        above += map(iris.__getitem__, parents[len(mains) :])
        for path, iri, parent in zip(paths, iris, above, strict=True):
            yield from _concept(iri, self._label(path), parent)
        for pair in pairs.tolist():
            yield self._works[pair >> 32], GS.in_topic, iris[pair & _SECOND]

    def _topics(self) -> tuple[list[Path], list[int], Ints]:
        """Headings, then subdivisions; the parent of each; each work with its narrowest ones."""
        numbers: dict[Path, int] = {}
        sizes: list[int] = []
        parents: list[int] = []
        levels = []
        for depth in range(1, DEPTH + 1):
            paths, works, used = self._at_depth(self._paths, depth)
            for path, size in zip(paths, np.bincount(used).tolist(), strict=True):
                parent = numbers.get(path[:-1], NOWHERE)
                if depth == 1 or (parent != NOWHERE and _narrows(size, sizes[parent])):
                    numbers[path] = len(numbers)
                    sizes.append(size)
                    parents.append(parent)
            kept = np.array([numbers.get(path, NOWHERE) for path in paths], int)[used]
            levels.append(_pairs(works, kept))
        finer = np.concatenate(levels[1:])
        implied = _pairs(finer >> 32, np.array(parents, int)[finer & _SECOND])
        pairs = np.concatenate(levels)
        return list(numbers), parents, np.sort(pairs[~np.isin(pairs, implied)])

    def _label(self, path: Path) -> str:
        return topics.SEPARATOR.join(map(self._labels.__getitem__, path))


def _narrows(size: int, whole: int) -> bool:
    """Most subdivisions have one work. Under a large heading they would be lost among the rest."""
    return size <= NARROWING * whole and (size > 1 or whole <= SMALL)


def _preference(label: str) -> tuple[bool, bool, str]:
    """Of several spellings, one that is neither all capitals nor all small letters."""
    return label.isupper(), label.islower(), label


def _pairs(works: Ints, others: Ints) -> Ints:
    """Each as one number, with the work in its upper half."""
    pairs: Ints = (works << 32 | others)[others != NOWHERE]
    return pairs


def _distinct(values: Ints) -> Ints:
    ordered = np.sort(values)
    once: Ints = ordered[np.diff(ordered, prepend=-1) != 0]
    return once


def _class_triples(used: Iterable[Iri]) -> Iterator[Triple]:
    for topic in sorted(set(chain.from_iterable((c, topics.AREA_OF[c]) for c in used))):
        area = topics.AREA_OF[topic]
        yield from _concept(topic, topics.CLASSES[topic], area if area != topic else None)
        if area == topic:
            yield topic, GS.is_top, TRUE


def _concept(iri: Iri, label: str, parent: Iri | None) -> Iterator[Triple]:
    yield iri, TYPE, Kind.TOPIC.iri
    yield iri, PREF_LABEL, label
    if parent:
        yield iri, topics.BROADER, parent

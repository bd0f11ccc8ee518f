"""Builds the default taxonomy: the catalogue's own subject headings, under fixed classes.

The classes come from ``ontology/topics.ttl``. A main heading is a topic under its class, and its
subdivisions are topics under it. ``docs/site/topics.md`` says which headings are left out.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, count

import numpy as np

from graphsearch.analysis import tokenizer
from graphsearch.index.arrays import Ints, distinct
from graphsearch.ingest.topics import classification
from graphsearch.ingest.topics.classification import CLASS_IDS, CLASSES, NO_ID, HeadingUses, Votes
from graphsearch.ingest.topics.evidence import TopicEvidence
from graphsearch.ontology import topics
from graphsearch.ontology.iris import mint_path
from graphsearch.ontology.terms import GS, PREF_LABEL, TRUE, TYPE, Iri, Kind, Triple

HeadingPath = tuple[str, ...]
"""A normalized heading and its subdivisions, such as ``("water", "pollution")``."""

MAX_DEPTH = 3  # a heading and two subdivisions
COMMON_SHARE, COMMON_COUNT = 0.15, 30
"""A subdivision on more than this share and this number of the works distinguishes nothing."""
MAX_SUBDIVISION_SHARE = 0.9
"""A subdivision is a topic only if it has at most this share of its heading's works."""
SMALL_HEADING = 10  # under a heading of at most this many works, a subdivision may have one

# Older records have this where newer ones have the bare name.
_CHARACTER = re.compile(r"\s*\(Fictitious character\)?\.?$", re.IGNORECASE)
_LOW_BITS = 0xFFFFFFFF  # selects the second id of a pair that ``_pairs`` packed
_MEANINGLESS = {"general"}
_KINDS_WITH_CUES = (Kind.CONCEPT, Kind.TOPIC, Kind.ENTITY, Kind.CORPORATE_BODY)


class DefaultTaxonomy:
    """The topics made from a catalogue's headings. Lists of paths are indexed by heading id."""

    def __init__(self, evidence: TopicEvidence, base: str) -> None:
        self._works, self._base = evidence.works, base
        self._classes = np.array([CLASS_IDS.get(topic, NO_ID) for topic in evidence.classes], int)
        self._is_explicit = self._classes != NO_ID
        self._work_ids = np.array(evidence.work_ids, int)
        self._heading_ids = np.array(evidence.heading_ids, int)
        self._labels: dict[str, str] = {}
        self._cue_classes: dict[str, list[Iri]] = {}  # the classes that the words of a key suggest
        paths = self._drop_common(self._normalize(evidence))
        paths, self._class_pairs = self._extract_classes(paths)
        self._paths = self._drop_scattered(paths)

    def _normalize(self, evidence: TopicEvidence) -> list[HeadingPath]:
        """Return each heading's path, ignoring differences of case, accents and punctuation."""

        @cache
        def key_of(part: str, has_cues: bool) -> str:
            label = _CHARACTER.sub("", part)
            key = tokenizer.normalize(label)
            self._labels[key] = min(label, self._labels.get(key, label), key=_preference)
            if has_cues and (cued := topics.cue_classes(tokenizer.folded_tokens(part))):
                self._cue_classes[key] = cued
            return key

        # The name of a person or a place suggests no class: Law, John; Salt Lake City.
        keys = (
            [key_of(main, subject.kind in _KINDS_WITH_CUES), *(key_of(part, True) for part in rest)]
            for subject, (main, *rest) in evidence.expand_headings()
        )
        return [tuple(filter(None, path)) if path[0] else () for path in keys]

    def _drop_common(self, paths: list[HeadingPath]) -> list[HeadingPath]:
        """Drop subdivisions that are too common to be of use, such as "Fiction" among novels."""
        uses: dict[str, int] = defaultdict(int)
        for path, times in zip(paths, np.bincount(self._heading_ids).tolist(), strict=True):
            for key in path[1:]:
                uses[key] += times
        limit = max(COMMON_COUNT, COMMON_SHARE * np.count_nonzero(np.bincount(self._work_ids)))
        common = {key for key, times in uses.items() if times > limit} | _MEANINGLESS
        return [(*path[:1], *(key for key in path[1:] if key not in common)) for path in paths]

    def _extract_classes(self, paths: list[HeadingPath]) -> tuple[list[HeadingPath], Ints]:
        """Put works in a class if a heading only names it, as its topic would repeat the class.

        Return the remaining paths, and the pairs of a work and a class that it is in.
        """
        named = {key: topics.heading_class(label) or "" for key, label in self._labels.items()}
        classes = [CLASS_IDS.get(named[path[0]], NO_ID) if path else NO_ID for path in paths]
        named_classes = np.array(classes, int)[self._heading_ids]
        unclassified = ~self._is_explicit[self._work_ids]
        np.maximum.at(self._classes, self._work_ids[unclassified], named_classes[unclassified])
        own = _pairs(np.arange(len(self._classes)), self._classes)
        paths = [self._join_first(path) if path and named[path[0]] else path for path in paths]
        return paths, distinct(np.concatenate([own, _pairs(self._work_ids, named_classes)]))

    def _drop_scattered(self, paths: list[HeadingPath]) -> list[HeadingPath]:
        """Drop headings spread over many disciplines, unless a subdivision makes them specific."""
        for may_join in (True, False):
            mains, uses = self._main_uses(paths)
            spread = uses.by_class_numbers().scattered.tolist()
            scattered = {m for m, flag in zip(mains, spread, strict=True) if flag}
            scattered -= self._cue_classes.keys()
            paths = [
                self._join_first(path * may_join) if path and path[0] in scattered else path
                for path in paths
            ]
        return [path[:MAX_DEPTH] for path in paths]

    def _join_first(self, path: HeadingPath) -> HeadingPath:
        """Join a heading and its first subdivision into one main heading, or drop it if alone."""
        if len(path) < 2:
            return ()
        key = f"{path[0]}/{path[1]}"
        self._labels[key] = self._label(path[:2])
        if cued := self._cue_classes.get(path[0]) or self._cue_classes.get(path[1]):
            self._cue_classes[key] = cued
        return key, *path[2:]

    def _main_uses(self, paths: list[HeadingPath]) -> tuple[list[str], HeadingUses]:
        mains, works, headings = self._at_depth(paths, 1)
        uses = HeadingUses(works, headings, self._classes, self._is_explicit, len(mains))
        return [main for (main,) in mains], uses

    def _at_depth(
        self, paths: list[HeadingPath], depth: int
    ) -> tuple[list[HeadingPath], Ints, Ints]:
        """Return the path prefixes of this length, and the distinct (work, prefix) id pairs."""
        ids: dict[HeadingPath, int] = defaultdict(count().__next__)
        prefix_ids = [ids[path[:depth]] if len(path) >= depth else NO_ID for path in paths]
        used = np.array(prefix_ids, int)[self._heading_ids]
        pairs = distinct(_pairs(self._work_ids, used))
        return list(ids), pairs >> 32, pairs & _LOW_BITS

    def _cues(self, mains: list[str]) -> Votes:
        """Return the votes of cues: words in a heading that suggest a class."""
        votes = [
            (heading_id, CLASS_IDS[topic], classification.CUE_WEIGHT / len(self._cue_classes[main]))
            for heading_id, main in enumerate(mains)
            for topic in self._cue_classes.get(main, ())
        ]
        items, classes, weights = np.array(votes).reshape(-1, 3).T
        return Votes(items.astype(int), classes.astype(int), weights)

    def triples(self) -> Iterator[Triple]:
        """Yield the topics, their hierarchy, and the links from works to their narrowest topics."""
        mains, uses = self._main_uses(self._paths)
        classes = uses.classify(self._cues(mains))
        used = np.union1d(classes, self._class_pairs & _LOW_BITS)
        yield from _class_triples(CLASSES[n] for n in used.tolist() if n != NO_ID)

        # A work needs no link to its class if one of its headings is under that class.
        implied = _pairs(uses.works, classes[uses.headings])
        for pair in self._class_pairs[~np.isin(self._class_pairs, implied)].tolist():
            yield self._works[pair >> 32], GS.in_topic, CLASSES[pair & _LOW_BITS]

        paths, parents, pairs = self._topics()
        iris = [Iri(self._base + mint_path("topic", *path)) for path in paths]
        above = [CLASSES[n] if n != NO_ID else None for n in classes.tolist()]
        above += map(iris.__getitem__, parents[len(mains) :])
        for path, iri, parent in zip(paths, iris, above, strict=True):
            yield from _concept(iri, self._label(path), parent)
        for pair in pairs.tolist():
            yield self._works[pair >> 32], GS.in_topic, iris[pair & _LOW_BITS]

    def _topics(self) -> tuple[list[HeadingPath], list[int], Ints]:
        """Return the topics (main headings first), their parents, and works' narrowest topics."""
        ids: dict[HeadingPath, int] = {}
        sizes: list[int] = []
        parents: list[int] = []
        levels = []
        for depth in range(1, MAX_DEPTH + 1):
            paths, works, used = self._at_depth(self._paths, depth)
            for path, size in zip(paths, np.bincount(used).tolist(), strict=True):
                parent = ids.get(path[:-1], NO_ID)
                if depth == 1 or (parent != NO_ID and _is_narrower(size, sizes[parent])):
                    ids[path] = len(ids)
                    sizes.append(size)
                    parents.append(parent)
            kept = np.array([ids.get(path, NO_ID) for path in paths], int)[used]
            levels.append(_pairs(works, kept))
        finer = np.concatenate(levels[1:])
        implied = _pairs(finer >> 32, np.array(parents, int)[finer & _LOW_BITS])
        pairs = np.concatenate(levels)
        return list(ids), parents, np.sort(pairs[~np.isin(pairs, implied)])

    def _label(self, path: HeadingPath) -> str:
        return topics.SEPARATOR.join(map(self._labels.__getitem__, path))


def _is_narrower(size: int, total: int) -> bool:
    """Return whether a subdivision with ``size`` works is a topic. Singletons would be clutter."""
    return size <= MAX_SUBDIVISION_SHARE * total and (size > 1 or total <= SMALL_HEADING)


def _preference(label: str) -> tuple[bool, bool, str]:
    """Rank spellings, preferring one that is neither all capitals nor all small letters."""
    return label.isupper(), label.islower(), label


def _pairs(works: Ints, others: Ints) -> Ints:
    """Pack pairs of ids into one integer each, with the work id in the upper 32 bits."""
    pairs: Ints = (works << 32 | others)[others != NO_ID]
    return pairs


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

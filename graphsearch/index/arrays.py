"""Rows, strings and mappings as flat arrays, and the operations that build and read them."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from xxhash import xxh3_64_digest

from graphsearch.index.lazy_jit import LazyJit

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Mask = NDArray[np.bool_]

EMPTY: Ints = np.empty(0, np.int32)

COUNTED = 500_000
"""Numbers. So many are sorted sooner by counting, though Numba must be loaded for it."""
_SAMPLED = 64


def offsets_of(rows: Ints, row_count: int) -> Ints:
    """Where each row begins, and the last ends, once values are sorted by these rows."""
    offsets = np.zeros(row_count + 1, np.int64)
    np.cumsum(np.bincount(rows, minlength=row_count), out=offsets[1:])
    return offsets


def row_positions(offsets: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """The positions of all values in these rows, and how many each row has."""
    starts = offsets[rows]
    lengths = offsets[rows + 1] - starts
    return concat_ranges(starts, lengths), lengths


def concat_ranges(starts: Ints, lengths: Ints) -> Ints:
    """So many positions from each start, one stretch after another."""
    positions: Ints = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return positions + np.arange(len(positions))


def run_starts(values: Ints) -> Mask:
    """True wherever a run of equal values begins."""
    starts = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return starts


def distinct(values: Ints) -> Ints:
    """The values, sorted, once each. Several times faster than ``np.unique``, which hashes."""
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def stable_argsort(values: Ints) -> Ints:
    """Like a stable ``argsort`` of numbers below 2**31, and several times faster."""
    if (
        len(values) >= COUNTED
        and values.min() >= 0
        and (size := int(values.max()) + 1) < 8 * len(values)
    ):
        return _counting_order(values.astype(np.int32, copy=False), size)
    keys = values.astype(np.int64) << 32
    keys |= np.arange(len(values), dtype=np.int32)
    keys.sort()
    return keys.astype(np.int32)


@LazyJit
def _counting_order(values: Ints, size: int) -> Ints:
    places = np.zeros(size + 1, np.int32)
    for value in values:
        places[value + 1] += 1
    for value in range(size):
        places[value + 1] += places[value]
    order = np.empty(len(values), np.int32)
    for position, value in enumerate(values):
        order[places[value]] = position
        places[value] += 1
    return order


def distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Pairs of numbers that are not negative, sorted, once each."""
    pairs = first.astype(np.int64) << 32 | second
    if len(pairs) >= COUNTED:
        pairs = pairs.take(stable_argsort(first))
        pairs.sort(kind="stable")  # which is quick on what is nearly in order
    else:
        pairs.sort()
    pairs = pairs[run_starts(pairs)]
    return (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)


def contains(ordered: Ints, values: Ints) -> Mask:
    """Which of the values a sorted array holds."""
    if not len(ordered):
        return np.zeros(len(values), np.bool_)
    found: Mask = ordered.take(ordered.searchsorted(values), mode="clip") == values
    return found


def arg_smallest(keys: Ints | Floats, count: int) -> Ints:
    """The positions of the smallest keys, in order of key and then position."""
    if not count:
        return EMPTY
    if count >= len(keys):
        return np.argsort(keys, kind="stable")
    last = np.partition(keys, count - 1)[count - 1]
    candidates = concat([np.flatnonzero(keys < last), np.flatnonzero(keys == last)[:count]])
    return candidates[np.argsort(keys[candidates], kind="stable")[:count]]


def top_k_candidates(scores: Ints | Floats, count: int) -> Ints:
    """The positions of some scores, among them the ``count`` highest and all that equal those.

    None that is below so many of a sample can be one of those, which spares ordering a million.
    """
    sample = np.sort(scores[::_SAMPLED])
    if not 0 < count <= len(sample):
        return np.arange(len(scores))
    return np.flatnonzero(scores >= sample[-count])


def hashes_of(strings: Iterable[str]) -> Ints:
    """Of 64 bits: among ten million strings, the chance that any two have one is 3 in a million."""
    digests = b"".join(map(xxh3_64_digest, map(str.encode, strings)))
    return np.frombuffer(digests, np.int64)


def argsort_strings(strings: list[str]) -> Ints:
    """Like a stable ``argsort``."""
    return np.array(sorted(range(len(strings)), key=strings.__getitem__), np.int32)


def unique_strings(strings: list[str]) -> tuple[list[str], Ints]:
    """The strings, sorted, once each; and where each of those given is among them."""
    order = argsort_strings(strings)
    ordered = np.array(strings, object)[order]
    starts, ranks = run_starts(ordered), np.empty(len(order), np.int32)
    ranks[order] = np.cumsum(starts) - 1
    return ordered[starts].tolist(), ranks


def concat(parts: Iterable[Ints]) -> Ints:
    return np.concatenate([EMPTY, *parts])


@dataclass(frozen=True)
class Ragged:
    """Rows of integers of differing length."""

    offsets: Ints
    values: Ints

    @classmethod
    def from_pairs(cls, rows: Ints, values: Ints, row_count: int) -> Self:
        """Each row holds its values sorted, once each."""
        rows, values = distinct_pairs(rows, values)
        return cls(offsets_of(rows, row_count), values)

    def __getitem__(self, row: int) -> Ints:
        return self.values[self.offsets[row] : self.offsets[row + 1]]

    def lengths(self, rows: Ints) -> Ints:
        return self.offsets[rows + 1] - self.offsets[rows]

    def gather(self, rows: Ints) -> tuple[Ints, Ints]:
        """The values of these rows, one row after another, and how many each has."""
        positions, lengths = row_positions(self.offsets, rows)
        return self.values[positions], lengths


@dataclass(frozen=True)
class Strings:
    """A list of strings in one block of UTF-8."""

    offsets: Ints
    data: Ints

    @classmethod
    def of(cls, strings: Iterable[str]) -> Self:
        encoded = list(map(str.encode, strings))
        offsets = np.zeros(len(encoded) + 1, np.int64)
        np.cumsum(np.fromiter(map(len, encoded), np.int64, len(encoded)), out=offsets[1:])
        return cls(offsets, np.frombuffer(b"".join(encoded), np.uint8))

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __getitem__(self, position: int) -> str:
        offsets = self.offsets.data
        return str(self.data.data[offsets[position] : offsets[position + 1]], "utf-8")

    def __iter__(self) -> Iterator[str]:
        data = self.data.tobytes()
        return (data[start:end].decode() for start, end in pairwise(self.offsets.tolist()))

    def at(self, positions: Ints) -> list[str]:
        """Several times faster than one by one."""
        starts, ends = self.offsets[positions].tolist(), self.offsets[positions + 1].tolist()
        data = self.data.data
        return [str(data[start:end], "utf-8") for start, end in zip(starts, ends, strict=True)]

    def find(self, string: str, start: int = 0, stop: int | None = None) -> int | None:
        """The position of a string, within a stretch that is sorted."""
        stop = len(self) if stop is None else stop
        position = bisect_left(self, string, start, stop)
        return position if position < stop and self[position] == string else None


@dataclass(frozen=True)
class Lookup:
    """A mapping from strings to rows of integers."""

    keys: Strings
    rows: Ragged

    @classmethod
    def of(cls, keys: list[str], values: Iterable[int], places: Ints | None = None) -> Self:
        """From keys and values side by side, or with the place of each value's key."""
        ordered, rows = unique_strings(keys)
        column = values if isinstance(values, np.ndarray) else np.fromiter(values, np.int32)
        rows = rows if places is None else rows[places]
        return cls(Strings.of(ordered), Ragged.from_pairs(rows, column, len(ordered)))

    @classmethod
    def of_pairs(cls, pairs: list[tuple[str, int]]) -> Self:
        return cls.of([key for key, _ in pairs], (value for _, value in pairs))

    def __getitem__(self, key: str) -> Ints:
        row = self.keys.find(key)
        return EMPTY if row is None else self.rows[row]

"""Flat NumPy containers for rows, strings and mappings, and fast operations on integer arrays.

Rows are in compressed sparse row (CSR) form: row ``i`` is ``values[offsets[i]:offsets[i + 1]]``.
"""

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

COUNTING_SORT_MIN = 500_000
"""From this many values on, a counting sort is faster, even though it has to load Numba."""
_SAMPLE_STEP = 64


def csr_offsets(rows: Ints, row_count: int) -> Ints:
    """Return the CSR offsets for values that belong to these rows, once sorted by row."""
    offsets = np.zeros(row_count + 1, np.int64)
    np.cumsum(np.bincount(rows, minlength=row_count), out=offsets[1:])
    return offsets


def row_positions(offsets: Ints, rows: Ints) -> tuple[Ints, Ints]:
    """Return the positions of all the values in these CSR rows, and the length of each row."""
    starts = offsets[rows]
    lengths = offsets[rows + 1] - starts
    return concat_ranges(starts, lengths), lengths


def concat_ranges(starts: Ints, lengths: Ints) -> Ints:
    """Concatenate ranges: starts [2, 7] with lengths [2, 3] give [2, 3, 7, 8, 9]."""
    positions: Ints = np.repeat(starts - (np.cumsum(lengths) - lengths), lengths)
    return positions + np.arange(len(positions))


def run_starts(values: Ints) -> Mask:
    """Return a mask that is true wherever a run of equal values begins."""
    starts = np.ones(len(values), np.bool_)
    np.not_equal(values[1:], values[:-1], out=starts[1:])
    return starts


def distinct(values: Ints) -> Ints:
    """Return the sorted distinct values. Several times faster than ``np.unique``, which hashes."""
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def stable_argsort(values: Ints) -> Ints:
    """Return a stable ``argsort`` of integers below 2**31, several times faster than NumPy's."""
    is_large = len(values) >= COUNTING_SORT_MIN
    if is_large and values.min() >= 0 and (size := int(values.max()) + 1) < 8 * len(values):
        return _counting_argsort(values.astype(np.int32, copy=False), size)
    keys = values.astype(np.int64) << 32
    keys |= np.arange(len(values), dtype=np.int32)
    keys.sort()
    return keys.astype(np.int32)


@LazyJit
def _counting_argsort(values: Ints, size: int) -> Ints:
    next_slot = np.zeros(size + 1, np.int32)
    for value in values:
        next_slot[value + 1] += 1
    for value in range(size):
        next_slot[value + 1] += next_slot[value]
    order = np.empty(len(values), np.int32)
    for position, value in enumerate(values):
        order[next_slot[value]] = position
        next_slot[value] += 1
    return order


def distinct_pairs(first: Ints, second: Ints) -> tuple[Ints, Ints]:
    """Return the sorted distinct pairs of two columns of non-negative integers, as two columns."""
    pairs = first.astype(np.int64) << 32 | second
    if len(pairs) >= COUNTING_SORT_MIN:
        pairs = pairs.take(stable_argsort(first))
        pairs.sort(kind="stable")  # the stable sort is fast on nearly sorted input
    else:
        pairs.sort()
    pairs = pairs[run_starts(pairs)]
    return (pairs >> 32).astype(np.int32), (pairs & 0xFFFFFFFF).astype(np.int32)


def contains(sorted_values: Ints, values: Ints) -> Mask:
    """Return a mask of the ``values`` that occur in ``sorted_values``."""
    if not len(sorted_values):
        return np.zeros(len(values), np.bool_)
    mask: Mask = sorted_values.take(sorted_values.searchsorted(values), mode="clip") == values
    return mask


def arg_smallest(keys: Ints | Floats, count: int) -> Ints:
    """Return the positions of the ``count`` smallest keys, ordered by key and then position."""
    if not count:
        return EMPTY
    if count >= len(keys):
        return np.argsort(keys, kind="stable")
    cutoff = np.partition(keys, count - 1)[count - 1]
    candidates = concat([np.flatnonzero(keys < cutoff), np.flatnonzero(keys == cutoff)[:count]])
    return candidates[np.argsort(keys[candidates], kind="stable")[:count]]


def top_k_candidates(scores: Ints | Floats, count: int) -> Ints:
    """Return a superset of the positions of the ``count`` highest scores and their ties.

    A score below the ``count`` highest of a sample cannot qualify. This avoids sorting them all.
    """
    sample = np.sort(scores[::_SAMPLE_STEP])
    if not 0 < count <= len(sample):
        return np.arange(len(scores))
    return np.flatnonzero(scores >= sample[-count])


def hash_strings(strings: Iterable[str]) -> Ints:
    """Return 64-bit hashes. Among ten million strings, a collision has odds of 3 in a million."""
    digests = b"".join(map(xxh3_64_digest, map(str.encode, strings)))
    return np.frombuffer(digests, np.int64)


def argsort_strings(strings: list[str]) -> Ints:
    """Return a stable ``argsort`` of a list of strings."""
    return np.array(sorted(range(len(strings)), key=strings.__getitem__), np.int32)


def unique_strings(strings: list[str]) -> tuple[list[str], Ints]:
    """Return the sorted distinct strings, and the position of each input string among them."""
    order = argsort_strings(strings)
    ordered = np.array(strings, object)[order]
    starts, ranks = run_starts(ordered), np.empty(len(order), np.int32)
    ranks[order] = np.cumsum(starts) - 1
    return ordered[starts].tolist(), ranks


def concat(parts: Iterable[Ints]) -> Ints:
    """Concatenate integer arrays, of which there may be none."""
    return np.concatenate([EMPTY, *parts])


@dataclass(frozen=True)
class Ragged:
    """Rows of integers of different lengths, in CSR form."""

    offsets: Ints
    values: Ints

    @classmethod
    def from_pairs(cls, rows: Ints, values: Ints, row_count: int) -> Self:
        """Build the rows from (row, value) pairs. Each row gets its values sorted and distinct."""
        rows, values = distinct_pairs(rows, values)
        return cls(csr_offsets(rows, row_count), values)

    def __getitem__(self, row: int) -> Ints:
        return self.values[self.offsets[row] : self.offsets[row + 1]]

    def lengths(self, rows: Ints) -> Ints:
        """Return the number of values in each of these rows."""
        return self.offsets[rows + 1] - self.offsets[rows]

    def row_ids(self) -> Ints:
        """Return the row of each value, in the order of ``values``."""
        return np.repeat(np.arange(len(self.offsets) - 1, dtype=np.int32), np.diff(self.offsets))

    def gather(self, rows: Ints) -> tuple[Ints, Ints]:
        """Return the values of these rows concatenated, and the length of each row."""
        positions, lengths = row_positions(self.offsets, rows)
        return self.values[positions], lengths


@dataclass(frozen=True)
class StringArray:
    """An immutable list of strings, stored as one block of UTF-8 with CSR offsets."""

    offsets: Ints
    data: Ints

    @classmethod
    def of(cls, strings: Iterable[str]) -> Self:
        """Pack the strings, in the order given."""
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

    def take(self, positions: Ints) -> list[str]:
        """Return the strings at these positions, several times faster than one by one."""
        starts, ends = self.offsets[positions].tolist(), self.offsets[positions + 1].tolist()
        data = self.data.data
        return [str(data[start:end], "utf-8") for start, end in zip(starts, ends, strict=True)]

    def find(self, string: str, start: int = 0, stop: int | None = None) -> int | None:
        """Return the position of a string by binary search, or None. The range must be sorted."""
        stop = len(self) if stop is None else stop
        position = bisect_left(self, string, start, stop)
        return position if position < stop and self[position] == string else None


@dataclass(frozen=True)
class StringMultiMap:
    """An immutable mapping from sorted string keys to rows of integers."""

    keys: StringArray
    rows: Ragged

    @classmethod
    def of(cls, keys: list[str], values: Iterable[int], key_ids: Ints | None = None) -> Self:
        """Map ``keys[i]`` to ``values[i]``; with ``key_ids``, map ``keys[key_ids[i]]`` to it."""
        sorted_keys, rows = unique_strings(keys)
        rows = rows if key_ids is None else rows[key_ids]
        column = values if isinstance(values, np.ndarray) else np.fromiter(values, np.int32)
        return cls(StringArray.of(sorted_keys), Ragged.from_pairs(rows, column, len(sorted_keys)))

    @classmethod
    def from_pairs(cls, pairs: list[tuple[str, int]]) -> Self:
        """Build the mapping from (key, value) pairs."""
        return cls.of([key for key, _ in pairs], (value for _, value in pairs))

    def __getitem__(self, key: str) -> Ints:
        row = self.keys.find(key)
        return EMPTY if row is None else self.rows[row]

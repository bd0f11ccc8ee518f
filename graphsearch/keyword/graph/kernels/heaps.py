"""A priority queue of small integers with decrease-key, as arrays that outlast a kernel call."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import inlined

TOP = 1  # the index of the entry with the lowest key; index 0 is unused


class Heap(NamedTuple):
    """An indexed binary min-heap. Of two items with equal keys, the lower item comes first."""

    size: Ints
    """The number of entries, as a one-element array. They are stored from index ``TOP`` on."""
    keys: Floats
    items: Ints
    positions: Ints
    """For each item, its index in ``keys`` and ``items``; 0 if it is not in the heap."""

    @staticmethod
    def empty(items: int) -> "Heap":
        keys, entries = np.empty(items + TOP), np.empty(items + TOP, np.int64)
        return Heap(np.zeros(1, np.int64), keys, entries, np.zeros(items, np.int32))


@inlined
def push(heap: Heap, item: int, key: float) -> None:
    """Insert an item, or decrease its key. A key that is already lower is left alone."""
    position = heap.positions[item]
    if not position:
        position = heap.size[0] = heap.size[0] + 1
    elif heap.keys[position] <= key:
        return
    keys, items = heap.keys, heap.items
    while position > TOP and _precedes(key, item, keys[position >> 1], items[position >> 1]):
        _store(heap, position, items[position >> 1], keys[position >> 1])
        position >>= 1
    _store(heap, position, item, key)


@inlined
def pop(heap: Heap) -> int:
    """Remove and return the item with the lowest key."""
    keys, items = heap.keys, heap.items
    first: int = items[TOP]
    key, item = keys[heap.size[0]], items[heap.size[0]]
    size = heap.size[0] = heap.size[0] - 1
    position = TOP
    while 2 * position <= size:
        child = 2 * position
        if child < size and _precedes(keys[child + 1], items[child + 1], keys[child], items[child]):
            child += 1
        if _precedes(key, item, keys[child], items[child]):
            break
        _store(heap, position, items[child], keys[child])
        position = child
    _store(heap, position, item, key)
    heap.positions[first] = 0
    return first


@inlined
def _precedes(key: float, item: int, other_key: float, other_item: int) -> bool:
    return key < other_key or (key == other_key and item < other_item)


@inlined
def _store(heap: Heap, position: int, item: int, key: float) -> None:
    heap.keys[position], heap.items[position], heap.positions[item] = key, item, position

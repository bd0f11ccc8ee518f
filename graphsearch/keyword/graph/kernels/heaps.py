"""A binary heap of small integers, whose keys can be lowered. It lasts between kernel calls."""

from typing import NamedTuple

import numpy as np

from graphsearch.index.arrays import Floats, Ints
from graphsearch.keyword.graph.kernels import step

TOP = 1


class Heap(NamedTuple):
    """Of equal keys, the lower item comes first."""

    size: Ints
    """One number. The entries lie at ``TOP`` and after."""
    keys: Floats
    items: Ints
    places: Ints
    """For each item, where it lies; 0 if it is not in the heap."""

    @staticmethod
    def empty(items: int) -> "Heap":
        return Heap(
            size=np.zeros(1, np.int64),
            keys=np.empty(items + TOP),
            items=np.empty(items + TOP, np.int64),
            places=np.zeros(items, np.int32),
        )


@step
def push(heap: Heap, item: int, key: float) -> None:
    """An item that is there already keeps the lower of its two keys."""
    place = heap.places[item]
    if not place:
        place = heap.size[0] = heap.size[0] + 1
    elif heap.keys[place] <= key:
        return
    while place > TOP and _precedes(key, item, heap.keys[place >> 1], heap.items[place >> 1]):
        _put(heap, place, heap.items[place >> 1], heap.keys[place >> 1])
        place >>= 1
    _put(heap, place, item, key)


@step
def pop(heap: Heap) -> int:
    keys, items = heap.keys, heap.items
    first: int = items[TOP]
    key, item = keys[heap.size[0]], items[heap.size[0]]
    size = heap.size[0] = heap.size[0] - 1
    place = TOP
    while 2 * place <= size:
        child = 2 * place
        if child < size and _precedes(keys[child + 1], items[child + 1], keys[child], items[child]):
            child += 1
        if _precedes(key, item, keys[child], items[child]):
            break
        _put(heap, place, items[child], keys[child])
        place = child
    _put(heap, place, item, key)
    heap.places[first] = 0
    return first


@step
def _precedes(key: float, item: int, other_key: float, other_item: int) -> bool:
    return key < other_key or (key == other_key and item < other_item)


@step
def _put(heap: Heap, place: int, item: int, key: float) -> None:
    heap.keys[place], heap.items[place], heap.places[item] = key, item, place

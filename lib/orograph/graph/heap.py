"""A min-heap of the numbers below a bound, whose keys can be lowered. Ties pop smallest first."""

from typing import NamedTuple

import numpy as np

from orograph.graph.arrays import NONE, Floats, Ints, Longs
from orograph.graph.compiled import inner_kernel


class Heap(NamedTuple):
    key: Floats  # By slot.
    item: Ints  # By slot.
    slot: Ints  # By item.
    size: Longs  # One cell.


def new_heap(items: int) -> Heap:
    slot = np.full(items, NONE, np.int32)
    return Heap(np.empty(items), np.empty(items, np.int32), slot, np.zeros(1, np.int64))


@inner_kernel
def least_key(heap: Heap) -> float:
    return float(heap.key[0]) if heap.size[0] else np.inf


@inner_kernel
def _place(heap: Heap, slot: int, item: int, key: float) -> None:
    heap.key[slot] = key
    heap.item[slot] = item
    heap.slot[item] = slot


@inner_kernel
def _precedes(heap: Heap, slot: int, item: int, key: float) -> bool:
    """Return whether the entry in `slot` would pop before this item with this key."""
    return bool(heap.key[slot] < key or (heap.key[slot] == key and heap.item[slot] < item))


@inner_kernel
def push(heap: Heap, item: int, key: float) -> None:
    """Add an item, or lower its key."""
    slot = heap.slot[item]
    if slot == NONE:
        slot = heap.size[0]
        heap.size[0] += 1
    elif heap.key[slot] <= key:
        return
    while slot > 0:
        above = (slot - 1) >> 1
        if _precedes(heap, above, item, key):
            break
        _place(heap, slot, heap.item[above], heap.key[above])
        slot = above
    _place(heap, slot, item, key)


@inner_kernel
def pop(heap: Heap) -> int:
    """Remove and return the item with the least key."""
    first: int = heap.item[0]
    heap.size[0] -= 1
    size = heap.size[0]
    item, key = heap.item[size], heap.key[size]
    slot, below = 0, 1
    while below < size:
        if below + 1 < size and _precedes(heap, below + 1, heap.item[below], heap.key[below]):
            below += 1
        if not _precedes(heap, below, item, key):
            break
        _place(heap, slot, heap.item[below], heap.key[below])
        slot, below = below, 2 * below + 1
    _place(heap, slot, item, key)
    heap.slot[first] = NONE
    return first


@inner_kernel
def clear(heap: Heap) -> None:
    for slot in range(heap.size[0]):
        heap.slot[heap.item[slot]] = NONE
    heap.size[0] = 0

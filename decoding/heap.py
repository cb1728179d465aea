"""A binary max-heap for kernels, which can neither call `heapq` nor allocate.

The heap lies in two flat arrays, and the caller keeps its size. The top, which has the highest key, is at index 0. Of
equal keys the lower item comes first, so that every search breaks its ties in the same way on every run.

A kernel is a function that Numba compiles. An *item* is any number that the caller wants back, usually an index into an
array of its own.
"""

from typing import NamedTuple

import numpy as np

from ..arrays.jit import routine


class Heap(NamedTuple):
    """The storage of a heap: `keys[k]` (float64) is the priority of `items[k]` (int32)."""

    keys: np.ndarray
    items: np.ndarray


@routine
def push(heap: Heap, size: int, key: float, item: int) -> int:
    """Add an item to a heap that holds `size` items, and return the new size. The caller checks that there is room."""
    keys, items = heap
    hole = size
    while hole > 0:
        parent = (hole - 1) >> 1
        if keys[parent] > key or (keys[parent] == key and items[parent] < item):
            break
        keys[hole] = keys[parent]
        items[hole] = items[parent]
        hole = parent
    keys[hole] = key
    items[hole] = item
    return size + 1


@routine
def replace_top(heap: Heap, size: int, key: float, item: int) -> None:
    """Drop the top item and add another, which is quicker than a `pop` followed by a `push`."""
    keys, items = heap
    hole = 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        right = child + 1
        if right < size:
            is_right_first = keys[right] > keys[child] or (keys[right] == keys[child] and items[right] < items[child])
            child += is_right_first  # An addition needs no branch, and this one would be mispredicted half the time.
        if key > keys[child] or (key == keys[child] and item < items[child]):
            break
        keys[hole] = keys[child]
        items[hole] = items[child]
        hole = child
    keys[hole] = key
    items[hole] = item


@routine
def pop(heap: Heap, size: int) -> int:
    """Drop the top item, and return the new size. Read the top from index 0 before the call."""
    last = size - 1
    # The last item leaves its place, and sinks from the top of a heap that is one smaller.
    replace_top(heap, last, heap.keys[last], heap.items[last])
    return last

"""A max-heap over two flat arrays. Of equal keys, the lower item comes first."""

from typing import NamedTuple

import numpy as np

from ..arrays.jit import routine


class Heap(NamedTuple):
    keys: np.ndarray
    items: np.ndarray


@routine
def push(heap: Heap, size: int, key: float, item: int) -> int:
    """Returns the new size."""
    keys, items = heap
    at = size
    while at > 0:
        above = (at - 1) >> 1
        if keys[above] > key or (keys[above] == key and items[above] < item):
            break
        keys[at], items[at], at = keys[above], items[above], above
    keys[at], items[at] = key, item
    return size + 1


@routine
def replace_top(heap: Heap, size: int, key: float, item: int) -> None:
    keys, items = heap
    at = 0
    while 2 * at + 1 < size:
        below = 2 * at + 1
        if below + 1 < size:
            below += keys[below + 1] > keys[below] or (
                keys[below + 1] == keys[below] and items[below + 1] < items[below]
            )
        if key > keys[below] or (key == keys[below] and item < items[below]):
            break
        keys[at], items[at], at = keys[below], items[below], below
    keys[at], items[at] = key, item


@routine
def pop(heap: Heap, size: int) -> int:
    """Drop the top; returns the new size."""
    replace_top(heap, size - 1, heap.keys[size - 1], heap.items[size - 1])
    return size - 1

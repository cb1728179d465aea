"""Hash tables over flat arrays: numbering distinct keys, and maps from a pair of ids to two values."""

import numpy as np

from .jit import inline, kernel
from .prefetching import prefetch

_AHEAD = 12
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_HALF = np.uint64(32)


@inline
def mix(seed: int, value: int) -> int:
    """Fold `value` into a 64-bit hash."""
    x = (np.uint64(seed) ^ np.uint64(value + 1)) * _GOLDEN
    x = (x ^ (x >> _HALF)) * _GOLDEN
    return np.int64(x ^ (x >> _HALF))  # type: ignore[return-value]


@inline
def bucket(key: int, size: int) -> int:
    """The first of `size` slots to try for a 64-bit key."""
    return np.int64(((np.uint64(key) * _GOLDEN >> _HALF) * np.uint64(size)) >> _HALF)  # type: ignore[return-value]


@inline
def find(slots: np.ndarray, a: int, b: int) -> int:
    """The row of `slots` int32[n, 4] that starts with (a, b), or -1."""
    size = slots.shape[0]
    row = bucket((np.int64(b) << 29) + np.int64(a) * 0x2545F491, size)
    while slots[row, 0] >= 0:
        if slots[row, 0] == a and slots[row, 1] == b:
            return row
        row = row + 1 if row + 1 < size else 0
    return -1


@kernel
def _insert(a: np.ndarray, b: np.ndarray, x: np.ndarray, y: np.ndarray, slots: np.ndarray) -> None:
    size = slots.shape[0]
    for i in range(a.size):
        row = bucket((np.int64(b[i]) << 29) + np.int64(a[i]) * 0x2545F491, size)
        while slots[row, 0] >= 0:
            row = row + 1 if row + 1 < size else 0
        slots[row, 0], slots[row, 1], slots[row, 2], slots[row, 3] = a[i], b[i], x[i], y[i]


def pair_map(a: np.ndarray, b: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A table for `find`: int32[n, 4] rows (a, b, x, y), with a = -1 in free rows. Pairs are distinct."""
    slots = np.full((len(a) * 8 // 5 + 2, 4), -1, np.int32)
    _insert(*(np.ascontiguousarray(column, np.int32) for column in (a, b, x, y)), slots)
    return slots


@kernel
def _factorize(
    keys: np.ndarray, ids: np.ndarray, first: np.ndarray, slots: np.ndarray, seen: np.ndarray, known: int
) -> int:
    """Go on from the `known` keys that are `seen` and in `slots`. `first` is filled for the new ones."""
    count = known
    for i in range(keys.size):
        if i + 2 * _AHEAD < keys.size:
            prefetch(slots, slots.itemsize * bucket(keys[i + 2 * _AHEAD], slots.size))
            prefetch(seen, seen.itemsize * max(slots[bucket(keys[i + _AHEAD], slots.size)], 0))
        slot = bucket(keys[i], slots.size)
        while slots[slot] >= 0 and seen[slots[slot]] != keys[i]:
            slot = slot + 1 if slot + 1 < slots.size else 0
        if slots[slot] < 0:
            slots[slot], seen[count], first[count - known] = count, keys[i], i
            count += 1
        ids[i] = slots[slot]
    return count


def _free_slots(keys: int) -> np.ndarray:
    return np.full(keys * 3 // 2 + 1, -1, np.int32)


def factorize(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number distinct keys in order of first appearance: each key's id, and each id's first position."""
    keys = np.ascontiguousarray(keys, np.int64)
    ids = np.empty(len(keys), np.int32)
    first = np.empty(len(keys), np.int32)
    count = _factorize(keys, ids, first, _free_slots(len(keys)), np.empty(len(keys), np.int64), 0)
    return ids, first[:count].copy()


class Numbering:
    """As `factorize`, for keys that come in parts. It holds only the distinct ones."""

    def __init__(self) -> None:
        self._seen = np.zeros(0, np.int64)
        self._slots = _free_slots(0)
        self._count = 0

    @property
    def keys(self) -> np.ndarray:
        """The distinct keys so far, by id."""
        return self._seen[: self._count]

    def add(self, keys: np.ndarray) -> np.ndarray:
        """The id of each key."""
        if self._count + len(keys) > len(self._seen):
            known = self.keys
            room = 2 * self._count + len(keys)
            self._seen = np.empty(room, np.int64)
            self._slots = _free_slots(room)
            self._count = 0
            self.add(known)
        ids = np.empty(len(keys), np.int32)
        first = np.empty(len(keys), np.int32)
        self._count = _factorize(np.ascontiguousarray(keys, np.int64), ids, first, self._slots, self._seen, self._count)
        return ids


def lookup(known: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """The position of each of `keys` among the distinct `known` keys, or -1."""
    ids = factorize(np.concatenate([known, keys]))[0][len(known) :]
    return np.where(ids < len(known), ids, np.int32(-1))


def search_sorted(known: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """As `lookup`, for `known` keys that are sorted and many."""
    order = np.argsort(keys)
    places = np.empty(len(keys), np.int64)
    places[order] = np.minimum(np.searchsorted(known, keys[order]), len(known) - 1)
    return np.where(known[places] == keys, places, -1) if len(known) else places


def pack(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """One 64-bit key for two non-negative 32-bit ids."""
    keys = a.astype(np.int64)
    keys <<= 32
    keys |= b
    return keys


def unpack(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The two ids of each key made by `pack`."""
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)

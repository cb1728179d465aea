"""Hash tables in flat arrays: numbering distinct 64-bit keys, and maps from a pair of ids to two values.

All of them use linear probing. A key lies in its *bucket*, or else in the next free slot after it, and a negative
value marks a slot as free. A table always has free slots, so every probe ends.
"""

import numpy as np

from .jit import inline, kernel
from .prefetching import prefetch

_GOLDEN_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 divided by the golden ratio, as in Fibonacci hashing
_HALF_BITS = np.uint64(32)

# A pair (a, b) has the key `(b << _PAIR_SHIFT) + a * _PAIR_MULTIPLIER`. Saved models hold tables made with these.
_PAIR_SHIFT = 29
_PAIR_MULTIPLIER = 0x2545F491

_PREFETCH_DISTANCE = 12  # how many keys ahead of its use memory is asked for


@inline
def mix(seed: int, value: int) -> int:
    """Return a 64-bit hash that combines the hash `seed` with one more value."""
    # Without the 1, mixing a value of 0 into a seed of 0 would give 0 again, and leave no trace.
    bits = (np.uint64(seed) ^ np.uint64(value + 1)) * _GOLDEN_MULTIPLIER
    bits = (bits ^ (bits >> _HALF_BITS)) * _GOLDEN_MULTIPLIER
    return np.int64(bits ^ (bits >> _HALF_BITS))  # type: ignore[return-value]


@inline
def bucket(key: int, size: int) -> int:
    """Return the first of `size` slots to try for a 64-bit key."""
    hashed = (np.uint64(key) * _GOLDEN_MULTIPLIER) >> _HALF_BITS
    # Scaling the 32-bit hash to the size is quicker than taking a remainder.
    return np.int64((hashed * np.uint64(size)) >> _HALF_BITS)  # type: ignore[return-value]


@inline
def _pair_bucket(first_id: int, second_id: int, size: int) -> int:
    """Return the first of `size` slots to try for a pair of ids."""
    key = (np.int64(second_id) << _PAIR_SHIFT) + np.int64(first_id) * _PAIR_MULTIPLIER
    return bucket(key, size)


@inline
def find_pair(slots: np.ndarray, first_id: int, second_id: int) -> int:
    """Return the row of a table from `pair_map` that holds this pair of ids, or -1 if none does."""
    size = slots.shape[0]
    row = _pair_bucket(first_id, second_id, size)
    while slots[row, 0] >= 0:
        if slots[row, 0] == first_id and slots[row, 1] == second_id:
            return row
        row = row + 1 if row + 1 < size else 0
    return -1


@kernel
def _insert_pairs(
    first_ids: np.ndarray,
    second_ids: np.ndarray,
    first_values: np.ndarray,
    second_values: np.ndarray,
    slots: np.ndarray,
) -> None:
    """Put each pair of ids and its two values into a free row of `slots`."""
    size = slots.shape[0]
    for i in range(first_ids.size):
        row = _pair_bucket(first_ids[i], second_ids[i], size)
        while slots[row, 0] >= 0:
            row = row + 1 if row + 1 < size else 0
        slots[row, 0] = first_ids[i]
        slots[row, 1] = second_ids[i]
        slots[row, 2] = first_values[i]
        slots[row, 3] = second_values[i]


def pair_map(
    first_ids: np.ndarray, second_ids: np.ndarray, first_values: np.ndarray, second_values: np.ndarray
) -> np.ndarray:
    """Build a table that maps distinct pairs of ids to two values each, for `find_pair` to search.

    It is int32[slots, 4]. A row holds the two ids and then the two values, or -1 if it is free.
    """
    slot_count = len(first_ids) * 8 // 5 + 2  # At most 5 slots in 8 are used, and even an empty table has slots.
    slots = np.full((slot_count, 4), -1, np.int32)
    columns = [
        np.ascontiguousarray(column, np.int32) for column in (first_ids, second_ids, first_values, second_values)
    ]
    _insert_pairs(*columns, slots)
    return slots


@kernel
def _number_keys(
    keys: np.ndarray,
    ids: np.ndarray,
    first_positions: np.ndarray,
    slots: np.ndarray,
    distinct_keys: np.ndarray,
    known_count: int,
) -> int:
    """Fill `ids` with the id of each key, giving new keys the next ids. Return how many ids there then are.

    `distinct_keys` holds the key of each id, and the hash table `slots` holds ids. Both have `known_count` of them
    already, and room for all the keys. `first_positions[n]` is set to where the nth new key first occurs.
    """
    count = known_count
    for i in range(keys.size):
        # A lookup reads a slot and then the key of that slot's id, so the slot is asked for twice as early.
        if i + 2 * _PREFETCH_DISTANCE < keys.size:
            far_slot = bucket(keys[i + 2 * _PREFETCH_DISTANCE], slots.size)
            prefetch(slots, slots.itemsize * far_slot)
            near_id = slots[bucket(keys[i + _PREFETCH_DISTANCE], slots.size)]
            prefetch(distinct_keys, distinct_keys.itemsize * max(near_id, 0))
        slot = bucket(keys[i], slots.size)
        while slots[slot] >= 0 and distinct_keys[slots[slot]] != keys[i]:
            slot = slot + 1 if slot + 1 < slots.size else 0
        if slots[slot] < 0:
            slots[slot] = count
            distinct_keys[count] = keys[i]
            first_positions[count - known_count] = i
            count += 1
        ids[i] = slots[slot]
    return count


def _empty_slots(key_count: int) -> np.ndarray:
    """Allocate a hash table that `key_count` keys fill to two thirds."""
    return np.full(key_count * 3 // 2 + 1, -1, np.int32)


def factorize(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Number the distinct keys in order of first appearance. Return each key's id, and each id's first position.

    For the keys [7, 7, 3, 7] the ids are [0, 0, 1, 0] and the first positions [0, 2].
    """
    keys = np.ascontiguousarray(keys, np.int64)
    ids = np.empty(len(keys), np.int32)
    first_positions = np.empty(len(keys), np.int32)
    count = _number_keys(keys, ids, first_positions, _empty_slots(len(keys)), np.empty(len(keys), np.int64), 0)
    return ids, first_positions[:count].copy()  # The copy lets the unused part be freed.


class Numbering:
    """Numbers distinct keys as `factorize` does, for keys that come in batches. It keeps only the distinct ones."""

    def __init__(self) -> None:
        self._distinct_keys = np.zeros(0, np.int64)  # Only the first `_count` are in use.
        self._slots = _empty_slots(0)
        self._count = 0

    @property
    def keys(self) -> np.ndarray:
        """The distinct keys so far, in order of their ids."""
        return self._distinct_keys[: self._count]

    def add(self, keys: np.ndarray) -> np.ndarray:
        """Return the id of each key, giving new keys the next ids."""
        if self._count + len(keys) > len(self._distinct_keys):
            # There must be room even if every key is new. Doubling makes growing rare.
            self._grow(2 * self._count + len(keys))
        keys = np.ascontiguousarray(keys, np.int64)
        ids = np.empty(len(keys), np.int32)
        first_positions = np.empty(len(keys), np.int32)
        self._count = _number_keys(keys, ids, first_positions, self._slots, self._distinct_keys, self._count)
        return ids

    def _grow(self, capacity: int) -> None:
        """Move to a table for `capacity` keys. The known keys are added again in order, so they keep their ids."""
        known_keys = self.keys
        self._distinct_keys = np.empty(capacity, np.int64)
        self._slots = _empty_slots(capacity)
        self._count = 0
        self.add(known_keys)


def lookup(known: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Return the position of each of `keys` among the distinct `known` keys, or -1 if it is not among them."""
    # The known keys are numbered first, so their ids are their positions.
    all_ids = factorize(np.concatenate([known, keys]))[0]
    ids = all_ids[len(known) :]
    return np.where(ids < len(known), ids, np.int32(-1))


def search_sorted(known: np.ndarray, keys: np.ndarray) -> np.ndarray:
    """Return what `lookup` does, by binary search, for `known` keys that are sorted and too many to hash."""
    order = np.argsort(keys)  # Searching in order keeps to nearby memory.
    positions = np.empty(len(keys), np.int64)
    # A key beyond the last known one is compared with that last one, and so is not found.
    positions[order] = np.minimum(np.searchsorted(known, keys[order]), len(known) - 1)
    if len(known) == 0:
        return positions  # all -1
    return np.where(known[positions] == keys, positions, -1)


def pack(high_ids: np.ndarray, low_ids: np.ndarray) -> np.ndarray:
    """Join each two non-negative 32-bit ids into one 64-bit key. The keys sort as the pairs do."""
    keys = high_ids.astype(np.int64)
    keys <<= 32
    keys |= low_ids
    return keys


def unpack(keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Split keys that `pack` made into their high and their low ids."""
    return (keys >> 32).astype(np.int32), keys.astype(np.int32)

"""Counting n-grams: each shard builds a tree of its own, and the trees are merged order by order."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import BOS, EOS
from ..bitext import shard_bounds
from ..runtime.workers import Spillable, Workers


class Order(NamedTuple):
    """The distinct n-grams of one order. `parent` and `suffix` index the order below; unigrams go by token."""

    parent: np.ndarray
    token: np.ndarray
    suffix: np.ndarray
    count_: np.ndarray


def _unigrams(counts: np.ndarray) -> Order:
    zeros = np.zeros(len(counts), np.int32)
    return Order(zeros, np.arange(len(counts), dtype=np.int32), zeros, counts.astype(np.float32))


def count_events(tokens: np.ndarray, before: np.ndarray, weights: np.ndarray, order: int, size: int) -> list[Order]:
    """Count the n-grams that end at each event: a token, the event `before` it (or -1) and a weight."""
    orders = [_unigrams(np.bincount(tokens, weights, size))]
    ids = tokens.copy()
    active = np.flatnonzero(before >= 0).astype(np.int32)
    for _ in range(order - 1):
        keys = pack(ids[before[active]], tokens[active])
        found, first = factorize(keys)
        counts = np.bincount(found, weights[active], len(first)).astype(np.float32)
        orders.append(Order(*unpack(keys[first]), ids[active[first]], counts))
        ids = np.full(len(tokens), -1, np.int32)
        ids[active] = found
        active = active[ids[before[active]] >= 0]
    return orders


def with_ends(sentences: Ragged) -> Ragged:
    """Each sentence between `BOS` and `EOS`."""
    offsets = offsets_of(sentences.lengths + 2)
    tokens = np.empty(offsets[-1], np.int32)
    inside = np.ones(len(tokens), bool)
    inside[offsets[:-1]] = inside[offsets[1:] - 1] = False
    tokens[inside], tokens[offsets[:-1]], tokens[offsets[1:] - 1] = sentences.values, BOS, EOS
    return Ragged(tokens, offsets)


def _count_sentences(sentences: Ragged, order: int, size: int) -> list[Order]:
    tokens, offsets = with_ends(sentences)
    before = np.arange(-1, len(tokens) - 1, dtype=np.int32)
    before[offsets[:-1]] = -1
    return count_events(tokens, before, np.ones(len(tokens)), order, size)


def merge(shards: Sequence[Sequence[Spillable[Order]]]) -> list[Order]:
    """Add up the shards' trees. N-grams keep their order of first appearance."""
    if len(shards) == 1:
        return [held.get() for held in shards[0]]
    orders = [_unigrams(np.stack([shard[0].get().count_ for shard in shards], dtype=np.float64).sum(axis=0))]
    renumbered = [orders[0].token] * len(shards)
    for level in range(1, len(shards[0])):
        keys, suffixes, counts = [], [], []
        for shard, ids in zip(shards, renumbered, strict=True):
            part = shard[level].get()
            keys.append(pack(ids[part.parent], part.token))
            suffixes.append(ids[part.suffix])
            counts.append(part.count_)
        joined = np.concatenate(keys)
        del keys
        found, first = factorize(joined)
        total = np.bincount(found, np.concatenate(counts), len(first)).astype(np.float32)
        orders.append(Order(*unpack(joined[first]), np.concatenate(suffixes)[first], total))
        renumbered = np.split(found, np.cumsum([len(part) for part in counts[:-1]]))
    return orders


def count(sentences: Ragged, order: int, size: int, workers: Workers) -> list[Order]:
    """The n-grams of the sentences up to `order`, over tokens 0 to `size` - 1."""
    shards = (sentences.between(*bounds) for bounds in shard_bounds(sentences.lengths + 2, 600_000, 1_500_000))
    trees = workers.map(_count_sentences, shards, repeat(order), repeat(size))
    return merge([[workers.hold(level) for level in tree] for tree in trees])

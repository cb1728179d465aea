"""Counting n-grams for an automaton: each shard of the text builds a tree of them, and the trees are merged.

A tree is a list with a `NgramLevel` for each order, from unigrams up. Counts are floats, because they may be
expected counts.

A *shard* is a run of sentences that one task counts. `BOS` and `EOS` are the tokens for a sentence's start and end.
"""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import BOS, EOS
from ..bitext import shard_bounds
from ..runtime.spilling import Spillable
from ..runtime.workers import Workers

# The least and the most tokens in a shard.
_SHARD_TOKENS = (600_000, 1_500_000)


class NgramLevel(NamedTuple):
    """The distinct n-grams of one order, with an item in each array for each. Unigram t is that of token t."""

    parent: np.ndarray  # The index, in the level below, of the n-gram without its last token. 0 for a unigram.
    token: np.ndarray  # Its last token.
    suffix: np.ndarray  # The index, in the level below, of the n-gram without its first token. 0 for a unigram.
    counts: np.ndarray  # How often it occurs.


def count(sentences: Ragged, order: int, size: int, workers: Workers) -> list[NgramLevel]:
    """Count the n-grams up to `order` of sentences over the tokens 0 to `size` - 1, each between `BOS` and `EOS`."""
    bounds = shard_bounds(sentences.lengths + 2, *_SHARD_TOKENS)
    shards = (sentences.between(start, end) for start, end in bounds)
    trees = workers.map(_count_shard, shards, repeat(order), repeat(size))
    return merge([[workers.hold(level) for level in tree] for tree in trees])


def with_ends(sentences: Ragged) -> Ragged:
    """Return the sentences with `BOS` before each and `EOS` after it."""
    offsets = offsets_of(sentences.lengths + 2)
    first_places = offsets[:-1]
    last_places = offsets[1:] - 1
    is_word = np.ones(offsets[-1], bool)
    is_word[first_places] = False
    is_word[last_places] = False
    tokens = np.empty(offsets[-1], np.int32)
    tokens[is_word] = sentences.values
    tokens[first_places] = BOS
    tokens[last_places] = EOS
    return Ragged(tokens, offsets)


def _count_shard(sentences: Ragged, order: int, size: int) -> list[NgramLevel]:
    tokens, offsets = with_ends(sentences)
    # Each token follows the one before it, but a sentence's first follows none.
    previous = np.arange(-1, len(tokens) - 1, dtype=np.int32)
    previous[offsets[:-1]] = -1
    return count_events(tokens, previous, np.ones(len(tokens)), order, size)


def count_events(
    tokens: np.ndarray, previous: np.ndarray, weights: np.ndarray, order: int, size: int
) -> list[NgramLevel]:
    """Count the n-grams that end at each *event*, which is an occurrence of a token with a weight.

    `previous` has the index of the event before each, or -1. Several events may follow the same one, so they can
    form a tree of alternative strings as well as a plain sentence.
    """
    levels = [unigram_level(np.bincount(tokens, weights, size))]
    ngram_at = tokens.copy()  # By event: the n-gram of the last level that ends there, or -1.
    events = np.flatnonzero(previous >= 0).astype(np.int32)  # Those at which a longer n-gram ends.
    for _ in range(order - 1):
        keys = pack(ngram_at[previous[events]], tokens[events])
        ngram_ids, first = factorize(keys)
        parents, last_tokens = unpack(keys[first])
        counts = np.bincount(ngram_ids, weights[events], len(first)).astype(np.float32)
        levels.append(NgramLevel(parents, last_tokens, suffix=ngram_at[events[first]], counts=counts))
        ngram_at = np.full(len(tokens), -1, np.int32)
        ngram_at[events] = ngram_ids
        # An n-gram of the next order ends only where one of this order ends at the event before.
        events = events[ngram_at[previous[events]] >= 0]
    return levels


def unigram_level(counts: np.ndarray) -> NgramLevel:
    zeros = np.zeros(len(counts), np.int32)
    tokens = np.arange(len(counts), dtype=np.int32)
    return NgramLevel(parent=zeros, token=tokens, suffix=zeros, counts=counts.astype(np.float32))


def merge(trees: Sequence[Sequence[Spillable[NgramLevel]]]) -> list[NgramLevel]:
    """Add up the trees of the shards. N-grams keep their order of first appearance, however the text was cut."""
    if len(trees) == 1:
        return [level.get() for level in trees[0]]
    unigram_counts = np.stack([tree[0].get().counts for tree in trees], dtype=np.float64).sum(axis=0)
    levels = [unigram_level(unigram_counts)]
    # Unigram t has the index t in every shard, and in the merged tree too.
    merged_ids = [levels[0].token] * len(trees)
    for depth in range(1, len(trees[0])):
        level, merged_ids = _merge_level([tree[depth] for tree in trees], merged_ids)
        levels.append(level)
    return levels


def _merge_level(
    shard_levels: Sequence[Spillable[NgramLevel]], ids_below: Sequence[np.ndarray]
) -> tuple[NgramLevel, list[np.ndarray]]:
    """Add up the shards' n-grams of one order.

    `ids_below` gives, for each shard, the merged index of each of its n-grams of the order below. The same for this
    order is returned with the merged level.
    """
    shard_keys = []
    shard_suffixes = []
    shard_counts = []
    for held_level, ids in zip(shard_levels, ids_below, strict=True):
        level = held_level.get()
        shard_keys.append(pack(ids[level.parent], level.token))
        shard_suffixes.append(ids[level.suffix])
        shard_counts.append(level.counts)
    keys = np.concatenate(shard_keys)
    del shard_keys
    merged_ids, first = factorize(keys)
    counts = np.bincount(merged_ids, np.concatenate(shard_counts), len(first)).astype(np.float32)
    parents, tokens = unpack(keys[first])
    merged = NgramLevel(parents, tokens, np.concatenate(shard_suffixes)[first], counts)
    shard_ends = np.cumsum([len(part) for part in shard_counts[:-1]])
    return merged, np.split(merged_ids, shard_ends)

"""IBM Model 1 in both directions, by expectation maximisation."""

import numpy as np

from ...arrays.hashing import factorize, find, pair_map, unpack
from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...decoding.rescoring.model1 import NULL, Translations
from ..bitext import Bitext
from .word_pairs import word_pairs

ITERATIONS = 4
_LEAST = 1e-3


@kernel
def _expect(
    source: Ragged, target: Ragged, table: np.ndarray, odds: np.ndarray, grid: np.ndarray, counts: np.ndarray
) -> None:
    """Each sentence starts with `NULL`. The last row of `odds` is for pairs that are not in the table."""
    for row in range(source.offsets.size - 1):
        s = source.values[source.offsets[row] : source.offsets[row + 1]]
        t = target.values[target.offsets[row] : target.offsets[row + 1]]
        for i in range(s.size):
            for j in range(t.size):
                slot = find(table, s[i], t[j])
                grid[i, j] = table[slot, 2] if slot >= 0 else odds.shape[0] - 1
        for side in range(2):
            cells = grid[: s.size, : t.size]
            for explained in range(1, cells.shape[1 - side]):
                total = 1e-12
                for k in range(cells.shape[side]):
                    total += odds[cells[explained, k] if side else cells[k, explained], side]
                for k in range(cells.shape[side]):
                    pair = cells[explained, k] if side else cells[k, explained]
                    counts[pair, side] += odds[pair, side] / total


def _with_null(side: Ragged) -> Ragged:
    return Ragged(np.insert(side.values, side.offsets[:-1], NULL), side.offsets + np.arange(side.rows + 1))


def _met_pairs(bitext: Bitext) -> np.ndarray:
    known: list[np.ndarray] = []
    for shard in bitext.shards():
        keys = word_pairs(*map(_with_null, shard[:2]))
        known.append(keys[factorize(keys)[1]])
        if len(known) > 8:
            known = [(keys := np.concatenate(known))[factorize(keys)[1]]]
    return np.sort((keys := np.concatenate(known))[factorize(keys)[1]])


def train_model1(bitext: Bitext) -> Translations:
    """Pairs that become unlikely in both directions are dropped as it goes."""
    source, target = map(_with_null, bitext[:2])
    pairs = _met_pairs(bitext)
    grid = np.empty((source.lengths.max(), target.lengths.max()), np.int32)
    odds = np.ones((len(pairs), 2), np.float32)
    for iteration in range(ITERATIONS):
        words = unpack(pairs)
        rows = np.arange(len(pairs))
        counts = np.zeros((len(pairs) + 1, 2))
        _expect(source, target, pair_map(*words, rows, rows), np.pad(odds, ((0, 1), (0, 0))), grid, counts)
        for side, given in enumerate(words):
            odds[:, side] = counts[:-1, side] / (np.bincount(given, counts[:-1, side])[given] + 1e-12)
        kept = odds.max(axis=1) >= (_LEAST if iteration else _LEAST / 10)
        pairs, odds = pairs[kept], odds[kept]
    return Translations(pairs, odds)

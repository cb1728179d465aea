"""Counting phrase pairs by map and merge. Occurrences are dealt into parts by a hash of one side."""

import math
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, search_sorted
from ...arrays.ragged import offsets_of
from ..bitext import Bitext
from ..inference.smoothing import discount_of, kneser_ney_discounts
from ..runtime.workers import Spillable, Workers
from .extraction import OCCURRENCE, extract

_WORDS_A_PART = 300_000
_ODD = np.int64(0x2545F4914F6CDD1D)


class PhraseLimits(NamedTuple):
    """The most words a side, the most source words of a pair seen once, and the most pairs a source phrase.

    A pair seen once that reads several words may have at most `singleton_unlinked` words without a link.
    """

    length: int
    singleton_length: int
    translations: int
    singleton_unlinked: float = math.inf


class PhraseCounts(NamedTuple):
    """One element a phrase pair. `example` is an occurrence with the pair's most frequent links.

    `turns` counts orientations as in `PhraseTable`. `source` and `target` [pairs, 2] hold how often that
    side occurs, and in how many different pairs.
    """

    example: np.ndarray
    counts: np.ndarray
    turns: np.ndarray
    source: np.ndarray
    target: np.ndarray


def _deal(records: np.ndarray, keys: np.ndarray, parts: int) -> list[np.ndarray]:
    part = ((keys >> 40 & 0xFFFF) % parts).astype(np.uint16)
    dealt = records.take(np.argsort(part, kind="stable"), axis=0)
    return [piece.copy() for piece in np.split(dealt, np.cumsum(np.bincount(part, minlength=parts))[:-1])]


def _extract_shard(shard: Bitext, first_row: int, longest: int, parts: int) -> tuple[list[np.ndarray], ...]:
    found = extract(shard, longest)
    found["row"] += first_row
    sides = np.column_stack([found["target"], found["source"]])
    return _deal(found.view(np.int64).reshape(len(found), 4), found["source"], parts), _deal(
        sides, found["target"], parts
    )


def _marginals(side: np.ndarray, counts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """From one side's hash in each distinct pair: its id, each id's first pair, and (occurrences, pairs) by id."""
    ids, first = factorize(side)
    return ids, first, np.column_stack([np.bincount(ids, counts), np.bincount(ids)]).astype(np.float32)


def _merge_targets(pieces: list[Spillable[np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    """The hashes and marginals of the target phrases seen more than once."""
    target, source = np.concatenate([piece.get() for piece in pieces]).T
    ids, first = factorize(source * _ODD + target)
    _, first_pair, totals = _marginals(target[first], np.bincount(ids))
    return target[first[first_pair]][totals[:, 0] > 1], totals[totals[:, 0] > 1]


def best_of_each(groups: np.ndarray, merit: np.ndarray, most: int) -> np.ndarray:
    """The indices, in order, of the `most` items of highest merit in each group. Earlier items win ties."""
    crowded = np.bincount(groups)[groups] > most
    rivals = np.flatnonzero(crowded)
    rivals = rivals[np.lexsort((-merit[rivals], groups[rivals]))]
    rank = np.arange(len(rivals)) - np.searchsorted(groups[rivals], groups[rivals])
    crowded[rivals[rank < most]] = False
    return np.flatnonzero(~crowded)


def _merge_sources(pieces: list[Spillable[np.ndarray]], limits: PhraseLimits) -> tuple[PhraseCounts, np.ndarray]:
    """The pairs worth keeping, and how many pairs there are of each count up to 5 or more."""
    rows = np.concatenate([piece.get() for piece in pieces])
    found = rows.view(OCCURRENCE).reshape(-1)
    keys = found["source"] * _ODD + found["target"]
    pair, first = factorize(keys)
    counts = np.bincount(pair)
    shape, first_shape = factorize(keys * _ODD + found["links"])
    usual = first_shape[best_of_each(pair[first_shape], np.bincount(shape), 1)]
    first[pair[usual]] = usual
    source, _, totals = _marginals(found["source"][first], counts)
    kept = np.flatnonzero((counts > 1) | (found["read"][first] <= limits.singleton_length))
    kept = kept[best_of_each(source[kept], counts[kept] - found["written"][first[kept]] / 64, limits.translations)]
    turns = [np.bincount(pair * np.int64(4) + found[side], minlength=4 * len(counts)) for side in ("enter", "leave")]
    kept_turns = np.hstack([turn.reshape(-1, 4)[kept] for turn in turns]).astype(np.float32)
    example = rows[first[kept]].view(OCCURRENCE).reshape(-1)
    made = PhraseCounts(example, counts[kept].astype(np.float32), kept_turns, totals[source[kept]], np.zeros((0, 2)))
    return made, np.bincount(np.minimum(counts, 5), minlength=6)


class Smoother(NamedTuple):
    """Kneser-Ney smoothing of phrase probabilities (Foster et al. 2006); `pairs` counts the distinct pairs."""

    discounts: tuple[float, ...]
    pairs: int

    def logprob(self, counts: np.ndarray, given: np.ndarray, other: np.ndarray) -> np.ndarray:
        """log p(other side | given side), from the marginals of `PhraseCounts`."""
        spread = self.discounts[0] * given[:, 1] * other[:, 1] / max(self.pairs, 1)
        return np.log((np.maximum(counts - discount_of(counts, self.discounts), 0.01) + spread) / given[:, 0])


def count_phrases(
    bitext: Bitext, limits: PhraseLimits, workers: Workers
) -> tuple[list[Spillable[PhraseCounts]], Smoother]:
    """The phrase pairs in parts, each with all the pairs of its source phrases."""
    shards = bitext.shards()
    words = len(bitext.source.values)
    parts = max(-(-words // _WORDS_A_PART), min(4, len(shards)))
    first_rows = offsets_of(np.array([shard.rows for shard in shards])).tolist()
    dealt = workers.map(_extract_shard, shards, first_rows, repeat(limits.length), repeat(parts))
    held = [[list(map(workers.hold, pieces)) for pieces in sides] for sides in dealt]
    by_source, by_target = ([[shard[side][part] for shard in held] for part in range(parts)] for side in (0, 1))
    del held
    targets, totals = map(
        np.concatenate, zip(*workers.map(_merge_targets, (by_target.pop() for _ in range(parts))), strict=True)
    )
    order = np.argsort(targets)
    targets = targets[order]
    totals = np.vstack([totals[order], np.ones((1, 2), np.float32)])
    counted = []
    spectrum = np.zeros(6, np.int64)
    for part, seen in workers.map(_merge_sources, (by_source.pop() for _ in range(parts)), repeat(limits)):
        counted.append(workers.hold(part._replace(target=totals[search_sorted(targets, part.example["target"])])))
        spectrum += seen
    return counted, Smoother(kneser_ney_discounts(spectrum), int(spectrum.sum()))

"""Learning from every monotone segmentation that the links allow (González and Casacuberta, section 6).

A segmentation joins runs of a pair's minimal symbols. Its weight is the product of those of its joined
runs, which grow with how often a run recurs, and each n-gram is counted by its expected occurrences.
"""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...transducer import Symbols
from ...vocabulary import BOS, EOS
from ..bitext import Bitext
from ..inference.counting import Order, count_events, merge
from ..job import Job
from .alphabet import complete, distinct, gather
from .monotone import label_phrases

PHRASE_LENGTH = 3
# A joined run seen c times weighs _MAX_WEIGHT * (c / (c + _HALF_COUNT)) ** 2, and a minimal symbol 1.
_MAX_WEIGHT, _HALF_COUNT = 0.2, 3
_SHARD_WORDS = 50_000
_MIN_EXPECTED = 1e-3
THRESHOLDS = (0, 0.02, 0.1)


class Runs(NamedTuple):
    """The symbols of all segmentations, sorted by start: edges between the cuts of the minimal segmentation.

    Cuts are numbered through the shard, with one before each pair's `BOS` and one after its `EOS`. `tokens`
    is -1 but for those two; `symbols` has a row for each -1. `joined` marks runs of several minimal symbols.
    """

    start: np.ndarray
    end: np.ndarray
    tokens: np.ndarray
    symbols: Symbols

    @property
    def joined(self) -> np.ndarray:
        return self.end - self.start > 1


def runs_of(shard: Bitext, longest: int) -> Runs:
    """Every minimal symbol, and every run of them with at most `longest` source words."""
    minimal, offsets = label_phrases(shard)
    pair = np.repeat(np.arange(shard.rows), np.diff(offsets))
    firsts, lasts = [], []
    for extra in range(longest):
        first = np.flatnonzero(pair[: max(len(pair) - extra, 0)] == pair[extra:])
        fits = minimal.source.offsets[first + extra + 1] - minimal.source.offsets[first] <= longest
        firsts.append(first[fits | (extra == 0)])
        lasts.append(firsts[-1] + extra + 1)
    first = np.concatenate(firsts)
    last = np.concatenate(lasts)
    opening = offsets[:-1] + 3 * np.arange(shard.rows)
    closing = offsets[1:] + 3 * np.arange(shard.rows) + 1
    start = np.concatenate([first + 3 * pair[first] + 1, opening, closing])
    end = np.concatenate([last + 3 * pair[first] + 1, opening + 1, closing + 1])
    order = np.argsort(start, kind="stable")
    tokens = np.repeat(np.array([-1, BOS, EOS], np.int32), [len(first), shard.rows, shard.rows])[order]
    first, last = first[order[tokens < 0]], last[order[tokens < 0]]
    halves = (
        Ragged.cut(side.values, side.offsets[first], side.offsets[last] - side.offsets[first]) for side in minimal
    )
    return Runs(start[order], end[order], tokens, Symbols(*halves))


@kernel
def _sum_paths(start: np.ndarray, end: np.ndarray, logs: np.ndarray, before: np.ndarray, after: np.ndarray) -> None:
    """The log weight of the paths up to, and on from, each cut. Both come in as 0 at a pair's ends."""
    for k in range(start.size):
        before[end[k]] = np.logaddexp(before[end[k]], before[start[k]] + logs[k])
    for k in range(start.size - 1, -1, -1):
        after[start[k]] = np.logaddexp(after[start[k]], after[end[k]] + logs[k])


def _chances(runs: Runs, logs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The probability that a segmentation has each edge, and that one which reaches its start takes it."""
    start, end, tokens, _ = runs
    opening = start[tokens == BOS]
    before, after = np.full((2, end.max() + 1), -np.inf)
    before[opening] = after[end[tokens == EOS]] = 0
    _sum_paths(start, end, logs, before, after)
    total = after[opening][np.searchsorted(opening, start, "right") - 1]
    return np.exp(before[start] + logs + after[end] - total), np.exp(logs + after[end] - after[start])


def expected_counts(runs: Runs, ids: np.ndarray, weights: np.ndarray, order: int, size: int) -> list[Order]:
    """Unfold the edges into a tree of n-grams. Only the longest n-gram that ends at an edge is counted.

    `ids` are those of `runs.symbols`, and `weights` what each would weigh as a joined run.
    """
    tokens = runs.tokens.copy()
    logs = np.zeros(len(runs.tokens))
    tokens[runs.tokens < 0], logs[runs.tokens < 0] = ids, np.log(weights)
    enter, follow = _chances(runs, logs * runs.joined)
    leaving = offsets_of(np.bincount(runs.start, minlength=runs.end.max() + 1))
    edge = np.arange(len(tokens))
    chance = enter
    opened = tokens == BOS
    events = [(tokens, np.full(len(tokens), -1), chance * (opened | (order == 1)))]
    made = 0
    for length in range(2, order + 1):
        ways = np.diff(leaving)[runs.end[edge]]
        parent = np.repeat(np.arange(len(edge)), ways)
        following = leaving[runs.end[edge]][parent] + np.arange(len(parent)) - offsets_of(ways)[parent]
        likely = chance[parent] * follow[following] >= _MIN_EXPECTED
        parent, following, earlier = parent[likely], following[likely], made
        made += len(edge)
        edge, chance, opened = following, chance[parent] * follow[following], opened[parent]
        events.append((tokens[edge], parent + earlier, chance * (opened | (length == order))))
    seen, before, counts = map(np.concatenate, zip(*events, strict=True))
    return count_events(seen, before.astype(np.int32), counts, order, size)


def _alphabet_of(shard: Bitext, longest: int) -> tuple[Symbols, np.ndarray]:
    return distinct(runs_of(shard, longest).symbols)


def _count_shard(shard: Bitext, ids: np.ndarray, weights: np.ndarray, shape: tuple[int, int, int]) -> list[Order]:
    longest, order, size = shape
    return expected_counts(runs_of(shard, longest), ids, weights, order, size)


def count_all(job: Job, bitext: Bitext) -> tuple[Symbols, np.ndarray, list[Order]]:
    """The alphabet, the ids that the search may use, and the expected counts."""
    recipe = job.recipe
    workers = job.workers
    shards = bitext.shards(_SHARD_WORDS)
    longest = recipe.phrase_length or PHRASE_LENGTH
    alphabets = list(workers.map(_alphabet_of, shards, repeat(longest)))
    symbols, ids = gather(alphabets)
    seen = np.bincount(ids, minlength=symbols.source.rows)
    symbols, usable = complete(symbols, seen, bitext, job.sizes[0])
    parts = np.split(ids, np.cumsum([len(local) for _, local in alphabets])[:-1])
    weights = (_MAX_WEIGHT * (seen[part] / (seen[part] + _HALF_COUNT)) ** 2 for part in parts)
    trees = workers.map(_count_shard, shards, parts, weights, repeat((longest, recipe.order, symbols.source.rows)))
    return symbols, usable, merge([[workers.hold(level) for level in tree] for tree in trees])

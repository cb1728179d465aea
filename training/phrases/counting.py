"""Counting the phrase pairs of a corpus, by map and merge.

Each shard of the corpus lists its occurrences of phrase pairs, and *deals* them into *parts* by a hash of one side.
All the occurrences of a phrase then meet in one part, so each part can be counted by itself. They are dealt twice:
by source to count the pairs, and by target to count the target phrases.

The *marginals* of a phrase are two numbers: how often it occurs, and in how many different pairs. A *shard* is a run
of sentence pairs that one task works on.
"""

import math
from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple, TypeVar

import numpy as np

from ...arrays.hashing import factorize, search_sorted
from ...arrays.ragged import offsets_of
from ..bitext import Bitext
from ..inference.smoothing import discount_of, kneser_ney_discounts
from ..runtime.spilling import Spillable
from ..runtime.workers import Workers
from .extraction import OCCURRENCE, extract

T = TypeVar("T")
# The columns of an array of marginals.
OCCURRENCES, PARTNERS = range(2)
# The kinds of orientation: how a phrase lies against its neighbour in the translation.
ORIENTATION_KINDS = 4
# There is a part for about this many source words of the corpus.
_WORDS_A_PART = 300_000
# Even a small corpus has this many parts, if it has as many shards, so that threads can share the work.
_MIN_PARTS = 4
# Two hashes a and b are combined as a * _HASH_MULTIPLIER + b. It is odd, so that no bits of a are lost.
_HASH_MULTIPLIER = np.int64(0x2545F4914F6CDD1D)
# Counts of counts are taken up to this, which stands for all higher counts too. The discounts need those below it.
_TOP_COUNT = 5
# What each target word costs a pair when pairs are ranked by count. It is so small that it only breaks ties.
_LENGTH_PENALTY = 1 / 64
# The least that discounting leaves of a pair's count.
_MIN_DISCOUNTED_COUNT = 0.01


class PhraseLimits(NamedTuple):
    """Which phrase pairs are kept. A *singleton* is a pair that was seen once."""

    length: int  # The most words on either side.
    singleton_length: int  # The most source words of a singleton.
    translations: int  # The most pairs for one source phrase.
    singleton_unlinked: float = math.inf  # The most unlinked words in a singleton that has several source words.


class PhraseCounts(NamedTuple):
    """Some distinct phrase pairs, with an item in each array for each.

    examples          OCCURRENCE[pairs]  an occurrence that has the pair's most frequent links
    counts            [pairs]            how often the pair occurs
    orientations      [pairs, 8]         how often it has each kind, towards the phrase before and then the one after
    source_marginals  [pairs, 2]         the marginals of its source phrase
    target_marginals  [pairs, 2]         those of its target phrase
    """

    examples: np.ndarray
    counts: np.ndarray
    orientations: np.ndarray
    source_marginals: np.ndarray
    target_marginals: np.ndarray


class PhraseSmoother(NamedTuple):
    """Turns counts of phrase pairs into probabilities, by Kneser-Ney smoothing (Foster et al. 2006)."""

    discounts: tuple[float, ...]
    distinct_pairs: int

    def logprob(self, counts: np.ndarray, condition: np.ndarray, outcome: np.ndarray) -> np.ndarray:
        """Return log p(outcome | condition) for each pair, from its count and the marginals of those two sides."""
        discounted = np.maximum(counts - discount_of(counts, self.discounts), _MIN_DISCOUNTED_COUNT)
        # What was discounted from the condition's pairs is shared out by how many partners each outcome has.
        shared = self.discounts[0] * condition[:, PARTNERS] * outcome[:, PARTNERS] / max(self.distinct_pairs, 1)
        return np.log((discounted + shared) / condition[:, OCCURRENCES])


# For each part, what each shard dealt into it.
_Parts = list[list[Spillable[np.ndarray]]]


def count_phrases(
    bitext: Bitext, limits: PhraseLimits, workers: Workers
) -> tuple[list[Spillable[PhraseCounts]], PhraseSmoother]:
    """Count the phrase pairs of a corpus. Return them in parts, each of which has all the pairs of its sources."""
    parts_by_source, parts_by_target = _extract_and_deal(bitext, limits.length, workers)
    target_hashes, target_marginals = _count_targets(parts_by_target, workers)
    counted_parts = []
    counts_of_counts = np.zeros(_TOP_COUNT + 1, np.int64)
    for part, part_counts_of_counts in workers.map(_count_pairs, drain(parts_by_source), repeat(limits)):
        target_rows = search_sorted(target_hashes, part.examples["target_hash"])
        counted_parts.append(workers.hold(part._replace(target_marginals=target_marginals[target_rows])))
        counts_of_counts += part_counts_of_counts
    return counted_parts, PhraseSmoother(kneser_ney_discounts(counts_of_counts), int(counts_of_counts.sum()))


def drain(items: list[T]) -> Iterator[T]:
    """Yield the items of a list, last first, and remove each from it so that it is freed once it has been used."""
    while items:
        yield items.pop()


def best_of_each(groups: np.ndarray, merits: np.ndarray, limit: int) -> np.ndarray:
    """Return the indices, in order, of the `limit` items of highest merit in each group. Earlier items win ties."""
    is_kept = np.bincount(groups)[groups] <= limit
    # Only the items of the groups that are too large need sorting.
    rivals = np.flatnonzero(~is_kept)
    rivals = rivals[np.lexsort((-merits[rivals], groups[rivals]))]
    # The rivals are sorted by group, so searching for a rival's own group finds where that group starts.
    group_starts = np.searchsorted(groups[rivals], groups[rivals])
    ranks = np.arange(len(rivals)) - group_starts
    is_kept[rivals[ranks < limit]] = True
    return np.flatnonzero(is_kept)


def _extract_and_deal(bitext: Bitext, max_length: int, workers: Workers) -> tuple[_Parts, _Parts]:
    """List all the occurrences of phrase pairs, and return them dealt by source and dealt by target."""
    shards = bitext.shards()
    part_count = max(math.ceil(len(bitext.source.values) / _WORDS_A_PART), min(_MIN_PARTS, len(shards)))
    first_rows = offsets_of(np.array([shard.rows for shard in shards])).tolist()
    parts_by_source: _Parts = [[] for _ in range(part_count)]
    parts_by_target: _Parts = [[] for _ in range(part_count)]
    for by_source, by_target in workers.map(_deal_shard, shards, first_rows, repeat(max_length), repeat(part_count)):
        for part, share in zip(parts_by_source, by_source, strict=True):
            part.append(workers.hold(share))
        for part, share in zip(parts_by_target, by_target, strict=True):
            part.append(workers.hold(share))
    return parts_by_source, parts_by_target


def _deal_shard(
    shard: Bitext, first_row: int, max_length: int, part_count: int
) -> tuple[list[np.ndarray], list[np.ndarray]]:
    """Return one shard's share of each part: whole occurrences by source, and just their two hashes by target."""
    occurrences = extract(shard, max_length)
    occurrences["row"] += first_row
    # NumPy moves rows of plain integers much faster than records.
    records = occurrences.view(np.int64).reshape(len(occurrences), OCCURRENCE.itemsize // 8)
    hashes = np.column_stack([occurrences["target_hash"], occurrences["source_hash"]])
    by_source = _deal(records, occurrences["source_hash"], part_count)
    by_target = _deal(hashes, occurrences["target_hash"], part_count)
    return by_source, by_target


def _deal(records: np.ndarray, hashes: np.ndarray, part_count: int) -> list[np.ndarray]:
    """Split the records into parts by 16 bits of their hashes. Each part is a copy, so that it can be freed alone."""
    # NumPy sorts 16-bit numbers by radix, which is quick.
    parts = ((hashes >> 40 & 0xFFFF) % part_count).astype(np.uint16)
    sorted_records = records.take(np.argsort(parts, kind="stable"), axis=0)
    part_ends = np.cumsum(np.bincount(parts, minlength=part_count))
    return [share.copy() for share in np.split(sorted_records, part_ends[:-1])]


def _marginals(phrase_of_pair: np.ndarray, pair_counts: np.ndarray) -> np.ndarray:
    """Return the marginals of each phrase, from the phrase on one side of each distinct pair and that pair's count."""
    occurrences = np.bincount(phrase_of_pair, pair_counts)
    partners = np.bincount(phrase_of_pair)
    return np.column_stack([occurrences, partners]).astype(np.float32)


def _count_targets(parts: _Parts, workers: Workers) -> tuple[np.ndarray, np.ndarray]:
    """Return the sorted hashes of the target phrases that were seen more than once, and their marginals.

    The marginals have one more row, of ones. So the index -1 of a hash that is missing gives the right answer too.
    """
    hashes, marginals = map(np.concatenate, zip(*workers.map(_count_part_targets, drain(parts)), strict=True))
    order = np.argsort(hashes)
    return hashes[order], np.vstack([marginals[order], np.ones((1, 2), np.float32)])


def _count_part_targets(shares: list[Spillable[np.ndarray]]) -> tuple[np.ndarray, np.ndarray]:
    """Return the hashes and the marginals of those target phrases of one part that were seen more than once."""
    target_hashes, source_hashes = np.concatenate([share.get() for share in shares]).T
    pair_ids, first_of_pair = factorize(source_hashes * _HASH_MULTIPLIER + target_hashes)
    pair_targets = target_hashes[first_of_pair]
    target_of_pair, first_of_target = factorize(pair_targets)
    marginals = _marginals(target_of_pair, np.bincount(pair_ids))
    is_repeated = marginals[:, OCCURRENCES] > 1
    return pair_targets[first_of_target][is_repeated], marginals[is_repeated]


def _count_pairs(shares: list[Spillable[np.ndarray]], limits: PhraseLimits) -> tuple[PhraseCounts, np.ndarray]:
    """Count the pairs of one part. Return those within the limits, and the counts of counts of all of them.

    The `target_marginals` are left empty, since a target phrase may occur in other parts too.
    """
    records = np.concatenate([share.get() for share in shares])
    occurrences = records.view(OCCURRENCE).reshape(-1)
    pair_hashes = occurrences["source_hash"] * _HASH_MULTIPLIER + occurrences["target_hash"]
    pair_ids, example_of_pair = factorize(pair_hashes)
    counts = np.bincount(pair_ids)

    # A variant is a pair with one way of linking its words. The pair's example is of its most frequent variant.
    variant_ids, first_of_variant = factorize(pair_hashes * _HASH_MULTIPLIER + occurrences["links_hash"])
    usual_variants = first_of_variant[best_of_each(pair_ids[first_of_variant], np.bincount(variant_ids), 1)]
    example_of_pair[pair_ids[usual_variants]] = usual_variants

    source_of_pair, _ = factorize(occurrences["source_hash"][example_of_pair])
    is_short = occurrences["source_length"][example_of_pair] <= limits.singleton_length
    kept = np.flatnonzero((counts > 1) | is_short)
    merits = counts[kept] - occurrences["target_length"][example_of_pair[kept]] * _LENGTH_PENALTY
    kept = kept[best_of_each(source_of_pair[kept], merits, limits.translations)]

    entering = _count_orientations(pair_ids, occurrences["enter"], len(counts))[kept]
    leaving = _count_orientations(pair_ids, occurrences["leave"], len(counts))[kept]
    counted = PhraseCounts(
        examples=records[example_of_pair[kept]].view(OCCURRENCE).reshape(-1),
        counts=counts[kept].astype(np.float32),
        orientations=np.hstack([entering, leaving]).astype(np.float32),
        source_marginals=_marginals(source_of_pair, counts)[source_of_pair[kept]],
        target_marginals=np.zeros((0, 2)),
    )
    return counted, np.bincount(np.minimum(counts, _TOP_COUNT), minlength=_TOP_COUNT + 1)


def _count_orientations(pair_ids: np.ndarray, orientations: np.ndarray, pair_count: int) -> np.ndarray:
    """Return how many occurrences of each pair have each kind of orientation: [pairs, ORIENTATION_KINDS]."""
    cells = pair_ids * np.int64(ORIENTATION_KINDS) + orientations
    return np.bincount(cells, minlength=ORIENTATION_KINDS * pair_count).reshape(-1, ORIENTATION_KINDS)

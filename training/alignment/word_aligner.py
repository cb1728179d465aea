"""The word aligner: EM over shards, IBM Model 1 and then the HMM. Deterministic, and reusable on new text."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import Numbering, factorize, pack, unpack
from ...arrays.ragged import Ragged
from ...vocabulary import Vocabulary
from ..bitext import Bitext, shard_bounds
from ..runtime.workers import Spillable, Workers
from . import hmm
from .hmm import Parameters
from .symmetrization import symmetrize
from .translation_table import fill_probabilities, scatter_add, stems_of
from .word_pairs import word_pairs

MODEL1_ROUNDS = 2
HMM_ROUNDS = 3
_MIN_KEPT_COUNT = 0.02


class AlignerCounts(NamedTuple):
    """A trained aligner: the expected counts of its last round. `pairs` packs (source word, target word)."""

    pairs: np.ndarray
    pair_counts: np.ndarray
    null_target: np.ndarray
    null_source: np.ndarray
    jumps: np.ndarray


class _Shard(NamedTuple):
    """Sentence pairs, the word pair in each of their cells, and each such word pair's number in the corpus."""

    source: Ragged
    target: Ragged
    cells: Spillable[np.ndarray]
    pairs: Spillable[np.ndarray]


def _index_cells(shard: Bitext) -> tuple[np.ndarray, np.ndarray]:
    keys = word_pairs(shard.source, shard.target)
    cells, first = factorize(keys)
    return cells, keys[first]


def _index(bitext: Bitext, known: np.ndarray, workers: Workers) -> tuple[list[_Shard], tuple[np.ndarray, np.ndarray]]:
    """Cut the corpus into shards and number its word pairs, after the `known` ones. Gives each pair's two words."""
    sizes = bitext.source.lengths * bitext.target.lengths
    parts = [bitext.between(*bounds) for bounds in shard_bounds(sizes, 100_000, 5_000_000)]
    numbering = Numbering()
    numbering.add(known)
    shards = [
        _Shard(part.source, part.target, workers.hold(cells), workers.hold(numbering.add(keys)))
        for part, (cells, keys) in zip(parts, workers.map(_index_cells, parts), strict=True)
    ]
    keys = numbering.keys
    del numbering
    return shards, unpack(keys)


def _expect(shard: _Shard, model: Parameters, use_hmm: bool, method: str | None) -> Parameters | Ragged:
    """One shard's expected counts or, given a symmetrisation `method`, its links."""
    cells = shard.cells.get()
    counts = Parameters(np.zeros((len(model.pairs), 1), np.float32), *(np.zeros(p.shape) for p in model[1:]))
    posteriors = np.empty((len(cells) if method else 0, 2), np.float32)
    longest = int(max(shard.source.lengths.max(), shard.target.lengths.max()))
    work = hmm.trellis(longest), hmm.trellis(longest)
    hmm.expect(shard.source, shard.target, cells, model, use_hmm, counts, posteriors, *work)
    return symmetrize(shard.source, shard.target, posteriors, method) if method else counts


def _sweep(shards: list[_Shard], model: Parameters, use_hmm: bool, method: str | None, workers: Workers) -> Iterator:
    models = (model._replace(pairs=model.pairs.take(shard.pairs.get(), axis=0)) for shard in shards)
    return workers.map(_expect, shards, models, repeat(use_hmm), repeat(method))


def _maximise(counts: AlignerCounts, pairs: np.ndarray) -> Parameters:
    """The model of these counts, whose word `pairs` have their probabilities already."""
    near = 0.7 ** np.abs(np.arange(hmm.JUMPS) - hmm.REACH - 1)
    rest = (counts.null_target + 0.1, counts.null_source + 0.1, counts.jumps + near)
    return Parameters(pairs, *((part / part.sum(axis=-1, keepdims=True)).astype(np.float32) for part in rest))


def _padded(prior: AlignerCounts, pair_counts: np.ndarray, sizes: tuple[int, ...]) -> AlignerCounts:
    """A copy of the counts, with zeros for new word pairs and words. It reuses `pair_counts`, the largest."""
    pair_counts[: len(prior.pairs)], pair_counts[len(prior.pairs) :] = prior.pair_counts, 0
    target, source = (np.pad(part, (0, size - len(part))) for part, size in zip(prior[2:4], sizes[::-1], strict=True))
    return AlignerCounts(prior.pairs, pair_counts, target, source, prior.jumps.copy())


def align(
    bitext: Bitext,
    vocabularies: tuple[Vocabulary, Vocabulary],
    workers: Workers,
    *,
    method: str = "posterior",
    prior: AlignerCounts | None = None,
    adapt: bool = True,
) -> tuple[Ragged, AlignerCounts]:
    """Links for pairs with no empty side, and the aligner that made them.

    With a `prior` aligner, EM starts from its counts and adds to them; without `adapt` it is used as it is.
    """
    schedule = [False] * MODEL1_ROUNDS + [True] * HMM_ROUNDS if prior is None else [True] * 2 * adapt
    none = np.zeros(0)
    prior = prior or AlignerCounts(
        none.astype(np.int64), none.astype(np.float32), none, none, np.zeros((2, 3, hmm.JUMPS))
    )
    shards, words = _index(bitext, prior.pairs, workers)
    sizes = tuple(map(len, vocabularies))
    known = len(prior.pairs)
    seen = [
        np.bincount(side.values, minlength=size) * adapt + np.bincount(word[:known], prior.pair_counts, size)
        for side, word, size in zip(bitext[:2], words, sizes, strict=True)
    ]
    stems = stems_of(words, vocabularies, seen, workers)
    counts = _padded(prior, np.empty(len(stems.pair), np.float32), sizes)
    model = _maximise(counts, np.empty((len(stems.pair), 2), np.float32))
    if known:
        counts.pair_counts[known:] = 1e-3
        fill_probabilities(stems, counts.pair_counts, model.pairs, workers)
    else:
        model.pairs[:] = np.where(stems.cognate, np.uint8(5), np.uint8(1))[stems.pair, None]
        model.null_source[:] = model.null_target[:] = 1
    for use_hmm in workers.bar(schedule, "aligning"):
        counts = _padded(prior, counts.pair_counts, sizes)
        for shard, part in zip(shards, _sweep(shards, model, use_hmm, None, workers), strict=True):
            scatter_add(counts.pair_counts, shard.pairs.get(), part.pairs.ravel())
            for total, more in zip(counts[2:], part[1:], strict=True):
                total += more
        fill_probabilities(stems, counts.pair_counts, model.pairs, workers)
        model = _maximise(counts, model.pairs)
    links = Ragged.join(list(_sweep(shards, model, True, method, workers)))
    kept = np.flatnonzero(counts.pair_counts >= _MIN_KEPT_COUNT)
    return links, counts._replace(pairs=pack(words[0][kept], words[1][kept]), pair_counts=counts.pair_counts[kept])

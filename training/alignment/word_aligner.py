"""The word aligner: EM over shards, IBM Model 1 and then the HMM. Deterministic, and reusable on new text."""

from collections.abc import Iterator
from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, unpack
from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...vocabulary import Vocabulary
from ..bitext import Bitext, shard_bounds
from ..runtime.workers import Spillable, Workers
from . import hmm, translation_table
from .hmm import Parameters
from .symmetrization import symmetrize
from .word_pairs import word_pairs

MODEL1_ROUNDS = 2
HMM_ROUNDS = 3
_MIN_KEPT_COUNT = 0.02
_MERGE_KEYS = 8_000_000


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


def _index(bitext: Bitext, known: np.ndarray, workers: Workers) -> tuple[list[_Shard], np.ndarray]:
    """Cut the corpus into shards and number its word pairs, after the `known` ones."""
    sizes = bitext.source.lengths * bitext.target.lengths
    parts = [bitext.between(*bounds) for bounds in shard_bounds(sizes, 100_000, 5_000_000)]
    shards: list[_Shard] = []
    waiting: list[tuple[Bitext, Spillable, np.ndarray]] = []
    for part, (cells, keys) in zip(parts, workers.map(_index_cells, parts), strict=True):
        waiting.append((part, workers.hold(cells), keys))
        lengths = [len(known)] + [len(entry[2]) for entry in waiting]
        if sum(lengths[1:]) > max(_MERGE_KEYS, len(known)) or part is parts[-1]:
            joined = np.concatenate([known] + [entry[2] for entry in waiting])
            ids, first = factorize(joined)
            for (done, held, _), pairs in zip(waiting, np.split(ids, np.cumsum(lengths))[1:], strict=False):
                shards.append(_Shard(done.source, done.target, held, workers.hold(pairs.copy())))
            known, waiting = joined[first], []
    return shards, known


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


@kernel
def _scatter_add(total: np.ndarray, places: np.ndarray, values: np.ndarray) -> None:
    for k in range(places.size):
        total[places[k]] += values[k, 0]


def _maximise(counts: AlignerCounts, stems: translation_table.Stems) -> Parameters:
    near = 0.7 ** np.abs(np.arange(hmm.JUMPS) - hmm.REACH - 1)
    rest = (counts.null_target + 0.1, counts.null_source + 0.1, counts.jumps + near)
    normal = (part / part.sum(axis=-1, keepdims=True) for part in rest)
    return Parameters(
        translation_table.probabilities(stems, counts.pair_counts), *(p.astype(np.float32) for p in normal)
    )


def _padded(prior: AlignerCounts, pairs: np.ndarray, sizes: tuple[int, ...]) -> AlignerCounts:
    """A copy of the counts, with zeros for new word pairs and words."""
    lengths = (len(pairs), sizes[1], sizes[0])
    grown = (np.pad(part, (0, length - len(part))) for part, length in zip(prior[1:4], lengths, strict=True))
    return AlignerCounts(pairs, *grown, prior.jumps.copy())  # type: ignore[call-arg]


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
    shards, pairs = _index(bitext, prior.pairs, workers)
    sizes = tuple(map(len, vocabularies))
    counts, words = _padded(prior, pairs, sizes), unpack(pairs)
    seen = [
        np.bincount(side.values, minlength=size) * adapt + np.bincount(word, counts.pair_counts, size)
        for side, word, size in zip(bitext[:2], words, sizes, strict=True)
    ]
    stems = translation_table.stems_of(words, vocabularies, seen)
    if len(prior.pairs):
        counts.pair_counts[len(prior.pairs) :] = 1e-3
        model = _maximise(counts, stems)
    else:
        model = _maximise(counts, stems)
        model.pairs[:] = np.where(stems.cognate[stems.pair], 5, 1)[:, None]
        model.null_source[:] = model.null_target[:] = 1
    for use_hmm in workers.bar(schedule, "aligning"):
        counts = _padded(prior, pairs, sizes)
        for shard, part in zip(shards, _sweep(shards, model, use_hmm, None, workers), strict=True):
            _scatter_add(counts.pair_counts, shard.pairs.get(), part.pairs)
            for total, more in zip(counts[2:], part[1:], strict=True):
                total += more
        model = _maximise(counts, stems)
    links = Ragged.join(list(_sweep(shards, model, True, method, workers)))
    kept = counts.pair_counts >= _MIN_KEPT_COUNT
    return links, counts._replace(pairs=pairs[kept], pair_counts=counts.pair_counts[kept])

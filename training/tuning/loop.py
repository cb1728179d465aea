"""Tuning: decode the dev set, pool its n-best lists, optimise the weights, and repeat."""

import functools
import logging
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import offsets_of
from ...decoding.requests import Search
from ...decoding.results import Decoder
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from .objectives import KINDS, corpus_quality, statistics
from .optimizers import OPTIMIZERS, Pool

_log = logging.getLogger("giati")
ROUNDS = 5
NBEST = 60
_BATCH = 32
# A dev set of this many sentences moves the weights half as far from where they start as a large one would.
_STEADYING_SENTENCES = 20
_SETBACK = 0.004
_USUAL_SLOPE, _MAX_MOVE, _LENGTH_ATTEMPTS = 0.25, 0.4, 3


class _Found(NamedTuple):
    """Hypotheses, with the sentence that each belongs to."""

    sentence: np.ndarray
    features: np.ndarray
    statistics: np.ndarray


def _decode_batch(decoder: Decoder, dev: DevSet, metric: str, search: Search, nbest: int, start: int) -> _Found:
    lists = decoder.decode(dev.sources[start : start + _BATCH], search, nbest)
    hypotheses = [hypothesis for found in lists for hypothesis in found]
    owners = np.repeat(np.arange(len(lists)), list(map(len, lists)))
    references = dev.references[start : start + _BATCH]
    counted = statistics(metric, [hypothesis.words for hypothesis in hypotheses], references, owners)
    return _Found(owners + start, np.array([hypothesis.features for hypothesis in hypotheses], np.float32), counted)


def _merged(parts: Sequence[_Found]) -> _Found:
    """The hypotheses by sentence, without repeats."""
    found = _Found(*map(np.concatenate, zip(*parts, strict=True)))
    odd = np.random.default_rng(0).integers(1 << 62, size=found.features.shape[1]) | 1
    first = factorize(found.features.view(np.int32) @ odd + found.sentence)[1]
    first = first[np.argsort(found.sentence[first], kind="stable")]
    return _Found(*(part[first] for part in found))


def _pool(found: _Found, weights: np.ndarray, free: np.ndarray, metric: str) -> Pool:
    sizes = np.bincount(found.sentence)
    offsets = offsets_of(sizes[sizes > 0])
    centred = found.features - np.repeat(found.features[offsets[:-1]], np.diff(offsets), axis=0)
    fixed = (centred[:, ~free] * weights[~free]).sum(axis=1, dtype=float)
    return Pool(np.ascontiguousarray(centred[:, free]), fixed, found.statistics, offsets, KINDS[metric])


def _spread(pool: Pool, weights: np.ndarray) -> float:
    """The size of the weights, each in units of its feature. It is held steady, since beams are set in scores."""
    return float(np.abs(weights) @ pool.features.std(axis=0, dtype=float))


def tune(
    decoder: Decoder,
    dev: DevSet,
    workers: Workers,
    *,
    optimizer: str = "mira",
    metric: str = "bleu",
    seed: int = 0,
    fixed: Collection[str] = (),
    rounds: int | None = None,
    nbest: int | None = None,
) -> tuple[dict[str, float], float]:
    """Set the decoder's weights to those of the round that scored best on `dev`; return them and that score.

    The weights named in `fixed` stay, and so does that of any feature that never tells two hypotheses apart.
    """
    random, start, pooled = np.random.default_rng(seed), decoder.weights.copy(), list[_Found]()
    rounds, nbest = rounds or ROUNDS, nbest or NBEST
    trust = len(dev.sources) / (len(dev.sources) + _STEADYING_SENTENCES)
    best, best_quality, stride = start, -np.inf, 1.0
    for round_ in workers.bar(range(rounds + 1), "tuning"):
        decode = functools.partial(_decode_batch, decoder, dev, metric, Search(), nbest if round_ < rounds else 1)
        found = _Found(
            *map(np.concatenate, zip(*workers.local_map(decode, range(0, len(dev.sources), _BATCH)), strict=True))
        )
        reached = corpus_quality(
            KINDS[metric], found.statistics[np.flatnonzero(np.diff(found.sentence, prepend=-1))].sum(axis=0)
        )
        _log.debug("tuning round %d: %s %.2f", round_, metric, 100 * reached)
        if reached > best_quality:
            best, best_quality = decoder.weights, reached
        pooled = [_merged([*pooled, found])]
        same = pooled[0].sentence[1:] == pooled[0].sentence[:-1]
        varies = (np.abs(np.diff(pooled[0].features, axis=0))[same] > 1e-4).any(axis=0)
        free = varies & ~np.isin(decoder.names, list(fixed))
        if round_ == rounds or not free.any():
            break
        weights = decoder.weights.copy()
        pool = _pool(pooled[0], weights, free, metric)
        weights[free] = OPTIMIZERS[optimizer](pool, weights[free], random)
        # A fixed weight sets the scale, unless it only weighs the small scores of categories.
        anchored = np.any(varies & ~free & (weights != 0) & (np.array(decoder.names) != "input"))
        if not anchored and (spread := _spread(pool, weights[free])):
            weights[free] *= _spread(pool, start[free]) / spread
        weights = start + trust * (weights - start)
        # The pool says nothing of search errors. After a round that went badly, stay nearer the best weights.
        stride = stride / 2 if reached < best_quality - _SETBACK else stride
        decoder.weights = best + stride * (weights - best)
    decoder.weights = best
    score = 100 * (1 - best_quality if metric in ("ter", "wer") else best_quality)
    return dict(zip(decoder.names, best.tolist(), strict=True)), score


def fit_length(ratio: Callable[[float], float], weight: float, wanted: float) -> float:
    """The word weight at which output length over reference length is near `wanted`, by a few secant steps."""
    slope, reached = _USUAL_SLOPE, ratio(weight)
    for attempt in range(_LENGTH_ATTEMPTS, -1, -1):
        move = float(np.clip((wanted - reached) / slope, -_MAX_MOVE, _MAX_MOVE))
        weight += move
        if not attempt or abs(wanted - reached) < 0.005:
            break
        before, reached = reached, ratio(weight)
        slope = max((reached - before) / move, _USUAL_SLOPE / 10)
    return weight

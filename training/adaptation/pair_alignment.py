"""Aligning one pair of sentences, given the affinities of their words.

The aligner of training learns its probabilities from a corpus. Here its hidden Markov model is run once, with the
affinities in their place.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ..alignment import hmm
from ..alignment.symmetrization import symmetrize
from ..bitext import unpack_links
from .parameters import ALIGNMENT

# The weight of each jump between the links of neighbouring words. A step of one forward is the likeliest.
_JUMP_WIDTHS = np.arange(hmm.JUMPS) - hmm.REACH
_FREE_JUMPS = 0.6 ** np.abs(_JUMP_WIDTHS - 1) + 0.01
_MONOTONE_JUMPS = 0.2 ** np.abs(_JUMP_WIDTHS - 1) * np.where(_JUMP_WIDTHS < 0, 1e-3, 1)


class PairAlignment(NamedTuple):
    """For each source word, the target words that it `links` to, and the `trust` in the best of those, from 0 to 1."""

    links: list[list[int]]
    trust: list[float]


def align_pair(affinities: np.ndarray, *, monotone: bool) -> PairAlignment:
    """Align a pair by its affinities [source, target].

    If `monotone`, each target token gets one link, and none cross.
    """
    source_length, target_length = affinities.shape
    sides = Ragged.of([[0] * source_length]), Ragged.of([[0] * target_length])  # The HMM needs only their lengths.
    posteriors = _posteriors(affinities, sides, _MONOTONE_JUMPS if monotone else _FREE_JUMPS)
    source_to_target, target_to_source = posteriors.T.reshape(2, source_length, target_length)
    if monotone:
        best_sources = np.maximum.accumulate(source_to_target.argmax(axis=0)).tolist()
        pairs = [(i, j) for j, i in enumerate(best_sources)]
    else:
        (pairs,) = unpack_links(symmetrize(*sides, posteriors, "filled"))
    links = [[j for i, j in pairs if i == place] for place in range(source_length)]
    agreed = np.sqrt(source_to_target * target_to_source)
    trust = [round(float(agreed[i, linked].max(initial=0)), 2) for i, linked in enumerate(links)]
    return PairAlignment(links, trust)


def _posteriors(affinities: np.ndarray, sides: tuple[Ragged, Ragged], jumps: np.ndarray) -> np.ndarray:
    """Return the probability of each link in the HMM's two directions, as float32[source * target, 2]."""
    # Two words that nothing else explains probably translate each other.
    source_unexplained = 1 - np.sqrt(affinities.max(axis=1))
    target_unexplained = 1 - np.sqrt(affinities.max(axis=0))
    emissions = affinities + ALIGNMENT.left_over * np.outer(source_unexplained, target_unexplained) + ALIGNMENT.floor
    no_link = np.full(1, ALIGNMENT.no_link, np.float32)
    model = hmm.Parameters(
        pairs=np.repeat(emissions.reshape(-1, 1), 2, axis=1).astype(np.float32),
        null_target=no_link,
        null_source=no_link,
        jumps=np.tile(jumps, (2, 3, 1)).astype(np.float32),
    )
    cells = affinities.size
    unused_counts = hmm.Parameters(np.zeros((cells, 1), np.float32), *(np.zeros(part.shape) for part in model[1:]))
    posteriors = np.empty((cells, 2), np.float32)
    trellises = hmm.allocate_trellis(max(affinities.shape)), hmm.allocate_trellis(max(affinities.shape))
    hmm.add_expected_counts(
        *sides, np.arange(cells, dtype=np.int32), model, True, unused_counts, posteriors, *trellises
    )
    return posteriors

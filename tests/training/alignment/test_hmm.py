"""The word aligner's link posteriors, against a sum over every alignment."""

import itertools

import numpy as np
import pytest

from giati.arrays.ragged import Ragged
from giati.training.alignment import hmm

pytestmark = pytest.mark.kernels
NULL_PRIOR = float(hmm._NULL_PRIOR)


def enumerated_hmm_posteriors(emit, null, jumps):
    """Return the link posteriors [observed words, positions], by adding up the probability of every path.

    A path gives each word a position, and says whether null emits it. Such a word stays where the one before it was.
    """
    word_count, position_count = emit.shape
    positions = range(position_count)

    def jump_probabilities(kind, widths):
        weights = jumps[kind, hmm.REACH + np.array(widths)].astype(float)
        return weights / weights.sum()

    first = jump_probabilities(hmm.FIRST, [i + 1 for i in positions])
    last = jump_probabilities(hmm.LAST, [position_count - i for i in positions])
    inner = [jump_probabilities(hmm.INNER, [k - i for k in positions]) for i in positions]

    def path_probability(path):
        probability = 1.0
        previous = None
        for j, (i, is_null) in enumerate(path):
            if previous is None:
                probability *= first[i]
            elif not is_null:
                probability *= inner[previous][i]
            elif i != previous:
                return 0.0
            probability *= NULL_PRIOR * null[j] if is_null else (1 - NULL_PRIOR) * emit[j, i]
            previous = i
        return probability * last[previous]

    links = np.zeros((word_count, position_count))
    total = 0.0
    states = list(itertools.product(positions, (False, True)))
    for path in itertools.product(states, repeat=word_count):
        probability = path_probability(path)
        total += probability
        for j, (i, is_null) in enumerate(path):
            if not is_null:
                links[j, i] += probability
    return links / total


def model1_posteriors(emit, null, jumps):
    position_count = emit.shape[1]
    return emit / (emit.sum(axis=1) + NULL_PRIOR * position_count * null)[:, None]


@pytest.mark.parametrize(("n", "m"), [(1, 1), (1, 3), (3, 2), (4, 4)], ids=["1x1", "1x3", "3x2", "4x4"])
@pytest.mark.parametrize("use_hmm", [False, True], ids=["model 1", "hmm"])
def test_posteriors_equal_a_sum_over_every_alignment(n, m, use_hmm):
    """The one pair has n source and m target words, all different."""
    rng = np.random.default_rng(n + m)
    shapes = [(n * m, 2), m, n, (2, 3, hmm.JUMPS)]
    model = hmm.Parameters(*(rng.uniform(0.05, 1, shape).astype(np.float32) for shape in shapes))
    counts = hmm.Parameters(np.zeros((n * m, 1), np.float32), *map(np.zeros, shapes[1:]))
    posteriors = np.empty((n * m, 2), np.float32)
    cells = np.arange(n * m, dtype=np.int32)
    source = Ragged.of([range(n)])
    target = Ragged.of([range(m)])

    hmm.add_expected_counts(
        source, target, cells, model, use_hmm, counts, posteriors, hmm.allocate_trellis(4), hmm.allocate_trellis(4)
    )

    reference = enumerated_hmm_posteriors if use_hmm else model1_posteriors
    table = model.pairs.reshape(n, m, 2)
    grid = posteriors.reshape(n, m, 2)
    assert grid[..., 0].T == pytest.approx(reference(table[..., 0].T, model.null_target, model.jumps[0]), abs=1e-4)
    assert grid[..., 1] == pytest.approx(reference(table[..., 1], model.null_source, model.jumps[1]), abs=1e-4)
    assert counts.pairs[:, 0] == pytest.approx(posteriors.prod(axis=1), abs=1e-6)

"""Vectors that are rounded and packed stay near their values, in NumPy and in kernels."""

import numpy as np
import pytest

from giati.arrays.vector_table import VectorTable
from giati.decoding.networks.triggers import MAX_ODDS, MIN_ODDS, TriggerModel, score_inputs

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("width", [1, 7, 128], ids="width {}".format)
def test_rounded_vectors_stay_near_and_add_up_in_kernels(width):
    # Ten vectors each that round to zero, to nibbles, to bytes and to floats.
    scales = np.repeat([0.001, 0.1, 1.0, 100.0], 10)[:, None]
    matrix = (np.random.default_rng(width).uniform(-1, 1, (40, width)) * scales).astype(np.float32)
    vectors = VectorTable.of(matrix).rounded(1 / 32)
    assert np.abs(vectors.unpacked() - matrix).max() <= 1 / 64
    assert min(len(vectors.nibbles), len(vectors.bytes), len(vectors.floats)) > 5
    assert len(vectors.nibbles) + len(vectors.bytes) + len(vectors.floats) <= 30
    rows = np.arange(40, dtype=np.int32)
    odds = score_inputs(TriggerModel(rows, rows, vectors), np.arange(41), rows)
    assert odds[:, 1:] == pytest.approx(vectors.unpacked()[:, 1:].clip(MIN_ODDS, MAX_ODDS))

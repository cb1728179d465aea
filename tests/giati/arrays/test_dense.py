"""Layers of 16-bit integers against NumPy's products."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from giati.arrays.dense import Dense, DenseWork, allocate_outputs, apply
from giati.arrays.jit import kernel

pytestmark = pytest.mark.kernels


@kernel
def _apply(layer, inputs, out, work):
    apply(layer, inputs, out, work)


def applied(layer, inputs):
    """Return a layer's values for some rows of inputs. Python cannot call `apply`, so a kernel does."""
    out = allocate_outputs(len(inputs), len(layer.biases))
    _apply(layer, inputs.astype(np.float32), out, DenseWork.of(len(inputs)))
    return out[: len(inputs)]


@given(st.integers(1, 9), st.sampled_from([2, 30, 256]), st.integers(0, 99))
def test_a_row_is_near_its_product_and_the_same_in_any_batch(rows, size, seed):
    random = np.random.default_rng(seed)
    weights = random.normal(size=(size, 32))
    biases = random.normal(size=32)
    inputs = random.normal(size=(rows, size)) * 10.0 ** random.integers(-3, 4, (rows, 1))
    values = applied(Dense.of(weights, biases), inputs)
    bound = 1e-3 * np.abs(inputs).max(axis=1)[:, None] * size**0.5
    assert (np.abs(values - (inputs @ weights + biases)) < bound + 1e-6).all()
    assert np.array_equal(applied(Dense.of(weights, biases), inputs[-1:]), values[-1:])


def test_the_largest_sums_do_not_overflow_and_zeros_stay_zero():
    weights = np.ones((512, 16)) * np.arange(16)
    values = applied(Dense.of(weights), np.outer([3, -3, 0], np.ones(512)))
    assert values == pytest.approx(np.outer([3, -3, 0], weights.sum(axis=0)), rel=1e-3, abs=1e-9)

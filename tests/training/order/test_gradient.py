"""The gradient that trains the pre-ordering parser, against finite differences."""

import math

import numpy as np
import pytest
from preordering import random_layer

from giati.decoding.order.nodes import NodeLayer
from giati.training.order.gradient import gradient

pytestmark = pytest.mark.kernels
STEP = 1e-3


@pytest.mark.parametrize("array_name", NodeLayer._fields)
def test_the_gradient_is_the_slope_of_the_objective(array_name):
    layer = random_layer(1, 5)
    offsets = np.array([0, 5])
    target_places = np.array([3, 4, -1, 0, 1], np.float32)
    _, gradients = gradient(layer, offsets, target_places)
    weights = getattr(layer, array_name)
    slopes = getattr(gradients, array_name)
    steepest = np.unravel_index(np.abs(slopes).argmax(), weights.shape)

    weights[steepest] += STEP
    above, _ = gradient(layer, offsets, target_places)
    weights[steepest] -= 2 * STEP
    below, _ = gradient(layer, offsets, target_places)
    assert math.isclose((above - below) / (2 * STEP), slopes[steepest], rel_tol=0.03)

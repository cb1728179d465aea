"""The chart of orders, and the gradient that trains it, against a list of all trees."""

import itertools
import math

import numpy as np
import pytest

from giati.decoding.order.chart import best_orders, no_rules
from giati.decoding.order.nodes import SIZE_CLASSES, UNITS, WIDEST, NodeLayer
from giati.training.order.gradient import gradient

pytestmark = pytest.mark.kernels


def random_splits(seed, words):
    draw = np.random.default_rng(seed)
    shapes = (words + 1, 3 * UNITS), (SIZE_CLASSES**2, UNITS), (2, UNITS)
    return NodeLayer(*(draw.normal(0, 0.3, shape).astype(np.float32) for shape in shapes))


def trees(splits, start, end, forbidden=None):
    """The order and the score of each tree whose root is not of the `forbidden` kind."""
    if end - start == 1:
        yield (start,), 0.0
    for split, kind in itertools.product(range(start + 1, end), {0, 1} - {forbidden}):
        classes = np.searchsorted([1, 2, 3, 4, 6, 9, 14], [split - start, end - split])
        roles = (splits.gaps[gap].reshape(3, UNITS)[role] for role, gap in enumerate((start, split, end)))
        score = np.maximum(sum(roles) + splits.sizes[classes @ [SIZE_CLASSES, 1]], 0) @ splits.outputs[kind]
        for (left, a), (right, b) in itertools.product(trees(splits, start, split, kind), trees(splits, split, end)):
            yield (right + left if kind else left + right), a + b + float(score)


def found(splits, words, count, beam=1e9, walls=(), glued=()):
    rules = no_rules(offsets := np.array([0, words]))
    rules.wall_counts[list(walls)], rules.is_fixed[list(glued)] = 1, True
    orders = best_orders(splits, offsets, rules._replace(wall_counts=np.cumsum(rules.wall_counts)), count, beam)
    return dict(zip(map(tuple, orders.places.lists()), orders.scores.tolist(), strict=True))


def losses(scored, count=None):
    ranked = sorted(scored, key=lambda pair: -pair[1])[:count]
    return {order: score - ranked[0][1] for order, score in ranked}


@pytest.mark.parametrize(("words", "number"), list(enumerate([1, 2, 6, 22, 90, 394], 1)))
def test_each_order_comes_once_and_best_first(words, number):
    """There are as many as the Schröder numbers say."""
    splits = random_splits(words, words)
    every = list(trees(splits, 0, words))
    assert len(found(splits, words, 500)) == number
    for count in (1, 7, 500):
        ours, theirs = found(splits, words, count), losses(every, count)
        assert list(ours)[:7] == list(theirs)[:7]
        assert ours == pytest.approx(theirs, abs=1e-3)
    assert set(found(splits, words, 500, 1.0)) == {order for order, loss in losses(every).items() if loss > -1}


@pytest.mark.parametrize("seed", range(4))
def test_no_word_crosses_a_wall_or_leaves_a_fixed_span(seed):
    splits = random_splits(seed, 6)
    every = list(trees(splits, 0, 6))
    walled = [(order, score) for order, score in every if set(order[:2]) == {0, 1}]
    assert found(splits, 6, 500, walls=[2]) == pytest.approx(losses(walled), abs=1e-3)
    glued = [(order, score) for order, score in every if order.index(3) == order.index(2) + 1]
    assert found(splits, 6, 500, glued=[3]) == pytest.approx(losses(glued), abs=1e-3)


def test_a_long_sentence_moves_no_word_further_than_the_widest_span():
    (order,) = found(random_splits(0, 300), 300, 5)
    assert sorted(order) == list(range(300)) != list(order)
    assert max(abs(now - was) for now, was in enumerate(order)) < WIDEST


def test_the_gradient_is_the_slope_of_the_objective():
    splits, offsets, targets = random_splits(1, 5), np.array([0, 5]), np.array([3, 4, -1, 0, 1], np.float32)
    slopes = gradient(splits, offsets, targets)[1]
    for part, slope in zip(splits, slopes, strict=True):
        place, ends = np.unravel_index(np.abs(slope).argmax(), part.shape), []
        for step in (1e-3, -2e-3):
            part[place] += step
            ends.append(gradient(splits, offsets, targets)[0])
        part[place] += 1e-3
        assert math.isclose((ends[0] - ends[1]) / 2e-3, slope[place], rel_tol=0.03)

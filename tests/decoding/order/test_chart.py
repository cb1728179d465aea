"""The best orders that the chart gives, against a list of all the trees of a short sentence."""

import itertools

import numpy as np
import pytest
from preordering import random_layer

from giati.decoding.order.chart import best_orders, no_rules
from giati.decoding.order.nodes import INVERTED, SIZE_CLASSES, STRAIGHT, UNITS, WIDEST

pytestmark = pytest.mark.kernels
# The number of orders that trees can give a sentence, by its length: the Schröder numbers.
ORDER_COUNTS = {1: 1, 2: 2, 3: 6, 4: 22, 5: 90, 6: 394}
ALL = 500


def node_score(layer, start, split, end, kind):
    left_class, right_class = np.searchsorted([1, 2, 3, 4, 6, 9, 14], [split - start, end - split])
    from_gaps = sum(layer.gaps[gap].reshape(3, UNITS)[role] for role, gap in enumerate((start, split, end)))
    units = np.maximum(from_gaps + layer.sizes[left_class * SIZE_CLASSES + right_class], 0)
    return float(units @ layer.outputs[kind])


def all_trees(layer, start, end, forbidden=None):
    """Yield the order and the score of each tree over a span whose root is not of the `forbidden` kind."""
    if end - start == 1:
        yield (start,), 0.0
    for split, kind in itertools.product(range(start + 1, end), {STRAIGHT, INVERTED} - {forbidden}):
        score = node_score(layer, start, split, end, kind)
        halves = itertools.product(all_trees(layer, start, split, forbidden=kind), all_trees(layer, split, end))
        for (left, left_score), (right, right_score) in halves:
            order = right + left if kind == INVERTED else left + right
            yield order, left_score + right_score + score


def relative_scores(trees, count=None):
    """Return the `count` best orders of some trees, each with its score minus the best one's."""
    ranked = sorted(trees, key=lambda tree: -tree[1])[:count]
    _, best_score = ranked[0]
    return {order: score - best_score for order, score in ranked}


def parse(layer, word_count, count, beam=1e9, walls=(), fixed_gaps=()):
    """Return the chart's orders of one sentence, in the form of `relative_scores`."""
    offsets = np.array([0, word_count])
    rules = no_rules(offsets)
    for wall in walls:
        rules.wall_counts[wall:] += 1
    rules.is_fixed[list(fixed_gaps)] = True
    orders = best_orders(layer, offsets, rules, count, beam)
    return dict(zip(map(tuple, orders.places.lists()), orders.scores.tolist(), strict=True))


@pytest.mark.parametrize("word_count", ORDER_COUNTS, ids="{}-words".format)
def test_each_order_comes_once_and_best_first(word_count):
    layer = random_layer(word_count, word_count)
    trees = list(all_trees(layer, 0, word_count))
    assert len(parse(layer, word_count, ALL)) == ORDER_COUNTS[word_count]
    for count in (1, 7, ALL):
        parsed = parse(layer, word_count, count)
        expected = relative_scores(trees, count)
        assert list(parsed)[:7] == list(expected)[:7]
        assert parsed == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("word_count", ORDER_COUNTS, ids="{}-words".format)
def test_the_beam_keeps_just_the_orders_within_it(word_count):
    layer = random_layer(word_count, word_count)
    scores = relative_scores(all_trees(layer, 0, word_count))
    assert set(parse(layer, word_count, ALL, beam=1.0)) == {order for order, score in scores.items() if score > -1}


@pytest.mark.parametrize("seed", range(4), ids="seed-{}".format)
def test_no_word_crosses_a_wall(seed):
    layer = random_layer(seed, 6)
    allowed = [(order, score) for order, score in all_trees(layer, 0, 6) if set(order[:2]) == {0, 1}]
    assert parse(layer, 6, ALL, walls=[2]) == pytest.approx(relative_scores(allowed), abs=1e-3)


@pytest.mark.parametrize("seed", range(4), ids="seed-{}".format)
def test_no_word_leaves_a_fixed_span(seed):
    layer = random_layer(seed, 6)
    allowed = [(order, score) for order, score in all_trees(layer, 0, 6) if order.index(3) == order.index(2) + 1]
    assert parse(layer, 6, ALL, fixed_gaps=[3]) == pytest.approx(relative_scores(allowed), abs=1e-3)


def test_a_long_sentence_gets_one_order_that_moves_no_word_further_than_the_widest_span():
    (order,) = parse(random_layer(0, 300), 300, 5)
    assert sorted(order) == list(range(300))
    assert list(order) != list(range(300))
    assert max(abs(new_place - place) for new_place, place in enumerate(order)) < WIDEST

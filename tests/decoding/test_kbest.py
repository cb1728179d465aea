"""The best paths of a graph that spell different strings, against a list of all its paths."""

import math
import random

import numpy as np
import pytest

from giati.arrays.ragged import Ragged
from giati.decoding.kbest import arcs_of, best_paths

pytestmark = pytest.mark.kernels
FINAL = 6


def random_arcs(seed):
    """Return sorted rows (origin, destination, labels, score). Few labels, so that many paths spell the same."""
    draw = random.Random(seed)
    spans = [(node, node + 1) for node in range(FINAL)]
    spans += [sorted(draw.sample(range(FINAL + 1), 2)) for _ in range(14)]
    return sorted((start, end, draw.choices([1, 2], k=draw.randint(0, 2)), -draw.random()) for start, end in spans)


def best_score_of_each_string(arcs):
    best_at = [{} for _ in range(FINAL + 1)]
    best_at[0][()] = 0.0
    for origin, destination, labels, score in arcs:
        for string, total in best_at[origin].items():
            longer = (*string, *labels)
            best_at[destination][longer] = max(best_at[destination].get(longer, -math.inf), total + score)
    return best_at[FINAL]


@pytest.mark.parametrize("seed", range(4), ids="seed-{}".format)
@pytest.mark.parametrize("count", [1, 5, 1000], ids=["the-best", "a-few", "more-than-there-are"])
def test_each_string_comes_once_with_its_best_path_and_best_first(seed, count):
    arcs = random_arcs(seed)
    origins, destinations, labels, scores = zip(*arcs, strict=True)
    graph = arcs_of(FINAL, np.array(origins), np.array(destinations), np.arange(len(arcs)), Ragged.of(labels))
    paths = best_paths(graph, np.array(scores), count).lists()

    expected = sorted(best_score_of_each_string(arcs).items(), key=lambda item: -item[1])[:count]
    strings = [tuple(label for arc in path for label in labels[arc]) for path in paths]
    assert strings == [string for string, _ in expected]
    assert [sum(scores[arc] for arc in path) for path in paths] == pytest.approx([score for _, score in expected])

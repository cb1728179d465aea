"""MIRA and MERT, against a grid search and on a pool whose best weights are known."""

import random

import nltk
import numpy as np
import pytest
from tuning_samples import WORDS, damage

from giati.training.tuning.objectives import KINDS, corpus_objective, statistics
from giati.training.tuning.optimizers import OPTIMIZERS, Pool, line_search, pool_objective

pytestmark = pytest.mark.kernels

LIST_SIZE = 8
ONLY_THE_FIRST_FEATURE = np.array([1.0, 0.0, 0.0])


def planted_pool(metric, seed=0, sentences=40):
    """Return a pool whose first feature says how damaged a hypothesis is. The other two are noise."""
    generator = random.Random(seed)
    owners = np.repeat(np.arange(sentences), LIST_SIZE)
    references = [generator.choices(WORDS, k=8) for _ in range(sentences)]
    hypotheses = [damage(generator, references[owner], generator.random()) for owner in owners]
    features = [
        [-nltk.edit_distance(words, references[owner]), generator.gauss(0, 2), generator.gauss(0, 2)]
        for words, owner in zip(hypotheses, owners, strict=True)
    ]
    return Pool(
        features=np.array(features, np.float32),
        fixed_scores=np.zeros(len(owners)),
        statistics=statistics(metric, hypotheses, references, owners),
        offsets=np.arange(sentences + 1) * LIST_SIZE,
        kind=KINDS[metric],
    )


@pytest.mark.parametrize(
    ("seed", "metric", "along_axis"),
    [
        pytest.param(0, "bleu", True, id="bleu along an axis"),
        pytest.param(1, "wer", True, id="wer along an axis"),
        pytest.param(2, "bleu", False, id="bleu in a random direction"),
        pytest.param(3, "wer", False, id="wer in a random direction"),
        pytest.param(4, "bleu", False, id="bleu in another direction"),
        pytest.param(5, "wer", False, id="wer in another direction"),
    ],
)
def test_the_line_search_is_at_least_as_good_as_a_grid(seed, metric, along_axis):
    generator = np.random.default_rng(seed)
    pool = planted_pool(metric, seed, sentences=12)
    pool = pool._replace(fixed_scores=generator.normal(size=len(pool.fixed_scores)))
    weights = generator.normal(size=3)
    direction = ONLY_THE_FIRST_FEATURE if along_axis else generator.normal(size=3)

    def objective_at(step):
        scores = pool.features @ (weights + step * direction) + pool.fixed_scores
        best_rows = pool.offsets[:-1] + scores.reshape(-1, LIST_SIZE).argmax(axis=1)
        return corpus_objective(pool.kind, pool.statistics[best_rows].sum(axis=0))

    step, objective = line_search(pool, weights, direction)
    assert objective == pytest.approx(objective_at(step))
    assert objective >= max(map(objective_at, np.linspace(-20, 20, 1000))) - 1e-9


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("metric", KINDS)
def test_an_optimiser_finds_the_feature_that_matters_and_is_repeatable(optimizer, metric):
    pool = planted_pool(metric)
    start = np.array([0.0, 0.2, -0.2])
    optimise = OPTIMIZERS[optimizer]
    weights = optimise(pool, start, np.random.default_rng(1))
    assert np.array_equal(weights, optimise(pool, start, np.random.default_rng(1)))
    nearly_the_best = pool_objective(pool, ONLY_THE_FIRST_FEATURE) - 0.03
    assert nearly_the_best > pool_objective(pool, start) + 0.1
    assert pool_objective(pool, weights) > nearly_the_best

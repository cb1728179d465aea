"""The metrics of tuning, against sacreBLEU and NLTK."""

import random

import numpy as np
import pytest
from tuning_samples import WORDS, damage, quality_by_library

from giati.training.tuning.objectives import BLEU, KINDS, corpus_objective, corpus_quality, statistics

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("metric", KINDS)
@pytest.mark.parametrize("seed", range(4), ids="seed {}".format)
def test_the_quality_equals_that_of_the_libraries(metric, seed):
    generator = random.Random(seed)
    references = [generator.choices(WORDS, k=generator.randint(1, 12)) for _ in range(30)]
    unseen_words = ["new"] if seed % 2 else []
    hypotheses = [damage(generator, words, 0.3) + unseen_words for words in references[:-1]]
    hypotheses.append([])
    totals = statistics(metric, hypotheses, references, np.arange(30)).sum(axis=0)
    expected = quality_by_library(metric, hypotheses, references)
    assert corpus_quality(KINDS[metric], totals) == pytest.approx(expected, abs=1e-4)


def test_the_objective_prefers_a_little_short_where_bleu_is_indifferent():
    def totals_at(length):
        """Return totals in which each further word lowers the precisions by as much as it eases the brevity penalty."""
        precision = 0.5 * np.exp(1000 / length - 1)
        one_order = [length, 1000, precision * length]
        return np.array([length, 1000, length, 1000, *one_order * 4], float)

    short, even, long = map(totals_at, (980, 1000, 1020))
    assert corpus_quality(BLEU, short) == pytest.approx(corpus_quality(BLEU, even), abs=1e-4)
    assert corpus_objective(BLEU, short) > corpus_objective(BLEU, even)
    assert corpus_objective(BLEU, even) > corpus_objective(BLEU, long)

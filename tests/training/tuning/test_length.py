"""Tuning keeps translations near the length of their references, whatever the metric would prefer."""

import itertools
import random

import numpy as np
import pytest

from giati.decoding.results import Hypothesis
from giati.training.corpus.dev_sets import DevSet
from giati.training.runtime.workers import Workers
from giati.training.tuning.loop import tune
from giati.training.tuning.optimizers import OPTIMIZERS

SOURCE_LENGTH = 40
REFERENCE_LENGTH = 20


class PaddingDecoder:
    """A `Decoder` that copies the more words of the source, the higher its word weight is."""

    names = ["words", "square"]

    def __init__(self, word_weight):
        self.weights = np.array([word_weight, -0.05])

    def decode(self, sources, search, nbest=1):
        lengths = np.arange(1, SOURCE_LENGTH + 1)
        features = np.column_stack([lengths, lengths**2]).astype(float)
        best = np.argsort(-features @ self.weights)[: min(nbest, 5)]
        return [[Hypothesis(source[: lengths[k]], 0.0, features[k], list) for k in best] for source in sources]


@pytest.mark.parametrize("optimizer", OPTIMIZERS)
@pytest.mark.parametrize("metric", ["bleu", "chrf", "wer"])
@pytest.mark.parametrize("word_weight", [1.2, 2.8], ids=["starting short", "starting long"])
def test_no_metric_takes_the_length_far_from_the_references(optimizer, metric, word_weight):
    """Unguarded, chrF would write all 40 words here, and the error rate would write few."""
    generator = random.Random(0)
    words = ["".join(letters) for letters in itertools.product("abcdefgh", repeat=4)]
    sources = [generator.sample(words, SOURCE_LENGTH) for _ in range(100)]
    references = [generator.sample(source, REFERENCE_LENGTH) for source in sources]
    decoder = PaddingDecoder(word_weight)
    with Workers(threads=1) as workers:
        tune(decoder, DevSet(sources, references), workers, optimizer=optimizer, metric=metric, fixed=["square"])
    ((best,),) = decoder.decode(sources[:1], None)
    tolerance = 0.03 if metric == "bleu" else 0.15
    assert abs(len(best.words) - REFERENCE_LENGTH) / REFERENCE_LENGTH <= tolerance

"""Symbol networks that are small enough to train in a test."""

import contextlib
import functools

import pytest
from small_models import random_pairs

import giati
from giati.decoding.networks.symbol.search import score_strings
from giati.training.networks.symbol import ensemble
from giati.training.networks.symbol.plan import SymbolPlan

# How `untuned_neural_model` is trained.
UNTUNED_OPTIONS = {"recipe": "neural", "tune": False, "keep_counts": True}
# Its corpus, as text without links.
TEXT_PAIRS = [(" ".join(source), " ".join(target)) for source, target, _ in random_pairs(1, 60)]


@contextlib.contextmanager
def tiny_networks(epochs=4, count=2):
    """Make every model that is trained inside this block have `count` tiny networks."""
    plan = SymbolPlan(width=32, state=32, dropout=0.1, batch=60, epochs=epochs, rate=0.02, seconds=1000, networks=count)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ensemble, "plan_for", lambda *_: plan)
        yield


@functools.cache
def untuned_neural_model():
    with tiny_networks():
        return giati.train(random_pairs(1, 60), threads=1, **UNTUNED_OPTIONS)


def score_one_string(encoder, source, target_words, arcs):
    """Return the log probability of the words of a string of arcs, and that of its places."""
    (sentence,) = encoder.sentences([(source, target_words)])
    word_logs, place_logs = score_strings(encoder, sentence, [arcs])
    return word_logs[0], place_logs[0]

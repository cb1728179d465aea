"""Fitting the weights of a `g2p` model on words that are held out of its lexicon.

The scores of a word's candidates are log probabilities. So the weights are those that make the right candidates most
probable, while they stay near their defaults where the words are too few to tell.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import offsets_of
from ...decoding.recipes.g2p import Pronouncer
from ...decoding.requests import Search
from ...modelfile import Contents
from ..bitext import Bitext
from ..job import TrainingJob

# This share of the different words is held out, up to a limit.
_HELD_OUT_SHARE = 1 / 6
_MAX_HELD_OUT = 2000
# If that gives fewer words than this, none are.
_MIN_HELD_OUT = 100
# How many candidates of each word are compared.
_CANDIDATES = 64
# A Gaussian prior pulls each weight to its default. It weighs as much as this many words, whatever the feature's scale.
_PRIOR_WORDS = 50
# Its precision is at least this, so that a feature that never varies keeps its default.
_MIN_PRECISION = 1.0
# Newton's method takes this many steps, and halves one at most this many times to make it gain.
_STEPS = 12
_MAX_HALVINGS = 20


class _Candidates(NamedTuple):
    """The candidates of some words, end to end.

    features  [candidates, features]
    shares    [candidates]  the share of its word's right answers that it is, so a word's shares add up to 1
    offsets   [words + 1]   where each word's candidates start
    """

    features: np.ndarray
    shares: np.ndarray
    offsets: np.ndarray

    def word_sums(self, values: np.ndarray, add: np.ufunc = np.add) -> np.ndarray:
        """Return, for each candidate, the sum of `values` over all the candidates of its word."""
        return np.repeat(add.reduceat(values, self.offsets[:-1]), np.diff(self.offsets), axis=0)

    def logprobs(self, weights: np.ndarray) -> np.ndarray:
        scores = np.einsum("cf,f->c", self.features, weights)
        return scores - self.word_sums(scores, np.logaddexp)

    def derivatives(self, weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the gradient and the Hessian of minus the log probability of the right answers."""
        probabilities = np.exp(self.logprobs(weights))[:, None]
        centred = self.features - self.word_sums(self.features * probabilities)
        return -np.einsum("c,cf->f", self.shares, centred), np.einsum("cf,cg->fg", centred * probabilities, centred)


def hold_out_words(bitext: Bitext, seed: int) -> tuple[Bitext, Bitext] | None:
    """Return the rows to train on and all the rows of some other words, or None if the lexicon is too small."""
    word_of_row, first_rows = factorize(bitext.source.hashes())
    count = min(int(_HELD_OUT_SHARE * len(first_rows)), _MAX_HELD_OUT)
    if count < _MIN_HELD_OUT:
        return None
    is_held_out = np.random.default_rng(seed).permutation(len(first_rows))[word_of_row] < count
    return bitext.take(np.flatnonzero(~is_held_out)), bitext.take(np.flatnonzero(is_held_out))


def fit_weights(job: TrainingJob, model: Contents, held_out: Bitext) -> dict[str, float]:
    """Return new values for those weights of a model that are not fixed. It must not have seen the `held_out` words."""
    settings = model.settings
    names = [name for name in settings.weights if name not in settings.fixed_weights]
    candidates = _list_candidates(job, Pronouncer(model, *job.vocabularies), held_out, names)
    if candidates is None:
        return {}
    weights = _most_likely_weights(candidates, np.array([settings.weights[name] for name in names]))
    return dict(zip(names, weights.round(3).tolist(), strict=True))


def _list_candidates(
    job: TrainingJob, decoder: Pronouncer, held_out: Bitext, names: Sequence[str]
) -> _Candidates | None:
    """Return the candidates of the words that have a right one among them, or None if no word has."""
    answers = defaultdict(list)
    for word, form in zip(*job.as_words(held_out), strict=True):
        answers[tuple(word)].append(form)
    nbest_lists = decoder.decode(list(map(list, answers)), Search(), _CANDIDATES)
    columns = [decoder.names.index(name) for name in names]
    features = []
    shares = []
    for hypotheses, forms in zip(nbest_lists, answers.values(), strict=True):
        counts = np.array([forms.count(hypothesis.words) for hypothesis in hypotheses])
        if counts.any():
            features += [hypothesis.features[columns] for hypothesis in hypotheses]
            shares.append(counts / counts.sum())
    if not shares:
        return None
    return _Candidates(np.array(features), np.concatenate(shares), offsets_of(np.array(list(map(len, shares)))))


def _most_likely_weights(candidates: _Candidates, defaults: np.ndarray) -> np.ndarray:
    """Minimise the loss by Newton's method. It is convex, so there is one minimum."""
    _, hessian = candidates.derivatives(defaults)
    word_count = len(candidates.offsets) - 1
    precisions = _MIN_PRECISION + _PRIOR_WORDS * np.diag(hessian) / word_count

    def loss(weights: np.ndarray) -> float:
        surprise = -(candidates.shares * candidates.logprobs(weights)).sum()
        return float(surprise + (precisions * (weights - defaults) ** 2).sum() / 2)

    weights = defaults
    for _ in range(_STEPS):
        gradient, hessian = candidates.derivatives(weights)
        step = np.linalg.solve(hessian + np.diag(precisions), gradient + precisions * (weights - defaults))
        loss_before = loss(weights)
        trials = (weights - step / 2**halvings for halvings in range(_MAX_HALVINGS))
        weights = next((trial for trial in trials if loss(trial) < loss_before), weights)
    return weights

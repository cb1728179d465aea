"""Deciding whether trained symbol networks are worth keeping, and giving them their weights in a `g2p` model."""

from typing import NamedTuple

from ....decoding.decoders import open_decoder
from ....decoding.recipes.g2p_neural import NEURAL
from ....decoding.requests import Search
from ....modelfile import Contents
from ....settings import Settings
from ...corpus.dev_sets import DevSet
from ...job import TrainingJob

# The gain in points that counts as help. Tuning more weights on the same pairs gains about this much by itself.
_MIN_GAIN = 0.25
# The networks' share of a pronunciation's score, so that the weights still add up to about 1. Chosen on dev sets.
_NETWORKS_SHARE = 0.5
# How many pronunciations of a dev word are looked through for the right one.
_CANDIDATES = 16


def has_improved(settings: Settings, before: float, after: float) -> bool:
    """Return whether a score has improved enough, by the metric that the model was tuned for."""
    metric = (settings.tuning or {}).get("metric")
    is_error_rate = metric in ("ter", "wer")
    gain = before - after if is_error_rate else after - before
    return gain >= _MIN_GAIN


class _PronunciationResults(NamedTuple):
    """How well a model pronounces dev words.

    `log_likelihood` sums the log probabilities of the right pronunciations, where those are among the candidates.
    """

    words_right: int
    log_likelihood: float


def _evaluate_pronunciations(job: TrainingJob, contents: Contents, dev: DevSet) -> _PronunciationResults:
    nbest_lists = open_decoder(contents, job.vocabularies).decode(dev.sources, Search(), _CANDIDATES)
    words_right = 0
    log_likelihood = 0.0
    for hypotheses, reference in zip(nbest_lists, dev.references, strict=True):
        for rank, hypothesis in enumerate(hypotheses):
            if hypothesis.words == list(reference):
                log_likelihood += hypothesis.score
                if rank == 0:
                    words_right += 1
                break
    return _PronunciationResults(words_right, log_likelihood)


def _weights_with_networks(settings: Settings) -> dict[str, float]:
    """Return a `g2p` model's weights, with those that are not fixed scaled down to make room for the networks."""
    weights = {
        name: weight if name in settings.fixed_weights else (1 - _NETWORKS_SHARE) * weight
        for name, weight in settings.weights.items()
    }
    normaliser = weights.pop("normaliser")  # The `g2p` decoder takes the last feature to be this one.
    for name in NEURAL:
        weights[name] = _NETWORKS_SHARE / len(NEURAL)
    weights["normaliser"] = normaliser
    return weights


def weigh_g2p_networks(job: TrainingJob, contents: Contents, networks: Contents, dev: DevSet) -> Contents | None:
    """Return the `networks` with new weights for the whole `g2p` model, or None if they do not help on `dev`.

    A few hundred dev words are too few to tune on, so the weights are fixed shares. They are also too few for their
    errors alone to decide, so the networks stay if they improve either the errors or the likelihood.
    """
    weighted_networks = networks.but(weights=_weights_with_networks(contents.settings))
    if not dev.sources:
        return weighted_networks
    settings = contents.settings.but(weights=weighted_networks.settings.weights)
    after = _evaluate_pronunciations(job, Contents(settings, contents.arrays | weighted_networks.arrays), dev)
    before = _evaluate_pronunciations(job, contents, dev)
    if after.words_right > before.words_right or after.log_likelihood > before.log_likelihood:
        return weighted_networks
    return None

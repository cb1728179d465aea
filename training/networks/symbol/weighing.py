"""Whether the symbol networks help, and their weights among the features of g2p."""

import numpy as np

from ....decoding.decoders import open_decoder
from ....decoding.recipes.g2p_neural import NEURAL
from ....decoding.requests import Search
from ....modelfile import Contents
from ....settings import Settings
from ...corpus.dev_sets import DevSet
from ...job import Job

# Tuning more weights on the same pairs gains about this many points by itself.
_MIN_GAIN = 0.25
# The networks' share of a pronunciation's score, so that the weights still add up to about 1. Chosen on dev sets.
_LETTER_SHARE = 0.5
_CANDIDATES = 16


def helps(settings: Settings, before: float, after: float) -> bool:
    """Whether a score by the metric that the model was tuned for has improved."""
    metric = (settings.tuning or {}).get("metric")
    return (before - after if metric in ("ter", "wer") else after - before) >= _MIN_GAIN


def _merits(job: Job, contents: Contents, dev: DevSet) -> np.ndarray:
    """How many words a pronouncer gets right, and the log of the probability that it gives the right answers."""
    lists = open_decoder(contents, job.vocabularies).decode(dev.sources, Search(), _CANDIDATES)
    total = np.zeros(2)
    for found, reference in zip(lists, dev.references, strict=True):
        total += next(([not rank, h.score] for rank, h in enumerate(found) if h.words == list(reference)), 0)
    return total


def weighed_for_letters(job: Job, contents: Contents, networks: Contents, dev: DevSet) -> Contents | None:
    """The networks with the pronouncer's new weights, unless it does worse on `dev` by both measures.

    A few hundred words are too few to tune on, or for their errors alone to decide.
    """
    old, fixed = contents.settings.weights, contents.settings.fixed_weights
    weights = {name: w if name in fixed else (1 - _LETTER_SHARE) * w for name, w in old.items()}
    last = {"normaliser": weights.pop("normaliser")}
    parts = networks.but(weights=weights | dict.fromkeys(NEURAL, _LETTER_SHARE / len(NEURAL)) | last)
    whole = Contents(contents.settings.but(weights=parts.settings.weights), contents.arrays | parts.arrays)
    if dev.sources and not any(_merits(job, whole, dev) > _merits(job, contents, dev)):
        return None
    return parts

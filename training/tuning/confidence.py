"""Fitting a model's confidence: ridge regression of each tuning pair's chrF on the figures of its search."""

from collections.abc import Sequence
from itertools import chain
from typing import cast

import numpy as np

from ...arrays.hashing import factorize
from ...decoding.confidence import Estimator
from ...decoding.decoders import open_decoder, tokenizers_of, vocabularies_of
from ...decoding.requests import Request, Search
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from .objectives import CHRF, corpus_quality, statistics

_MIN_PAIRS, _MAX_PAIRS, _BATCH = 30, 2000, 32
_MAX_EXAMPLE_WORDS = 1_000_000
_RIDGE = 10.0
# A term that hardly varies among the tuning pairs must not count for much where it does.
_MIN_SPREAD = 0.02


def put_examples(contents: Contents, bitext: Bitext) -> None:
    """Keep the pairs that the confidence of raw text compares a translation with; of a large corpus, a sample."""
    pairs = Symbols(bitext.source, bitext.target)
    rows = factorize(pairs.keys())[1]
    contents.put("examples", pairs.take(rows[:: len(bitext.source.values) // _MAX_EXAMPLE_WORDS + 1]).narrowed())


def fit_confidence(contents: Contents, dev: DevSet, workers: Workers) -> dict[str, float] | None:
    """The weight of each term; None for too few pairs, or for lattices."""
    if len(dev.sources) < _MIN_PAIRS or isinstance(dev.sources[0], Request):
        return None
    vocabularies = vocabularies_of(contents)
    decoder, join = open_decoder(contents, vocabularies), tokenizers_of(contents)[1].join
    step = len(dev.sources) // (_MAX_PAIRS + 1) + 1
    sources, references = cast(Sequence[list[str]], dev.sources[::step]), dev.references[::step]
    estimator = Estimator(contents, vocabularies, decoder.names)

    def rated(start: int) -> list[tuple[dict[str, float], list[str], list[str]]]:
        lists = decoder.decode(sources[start : start + _BATCH], Search())
        return [
            (estimator.terms(sources[k], best), join(best.words).split(), join(references[k]).split())
            for k, found in enumerate(lists, start)
            for best in found[:1]
        ]

    batches = workers.local_map(rated, range(0, len(sources), _BATCH))
    rows, written, wanted = zip(*chain.from_iterable(batches), strict=True)
    scores = np.array([corpus_quality(CHRF, row) for row in statistics("chrf", written, wanted, np.arange(len(rows)))])
    values = np.array([list(row.values()) for row in rows])
    means, spreads = values.mean(axis=0), np.maximum(values.std(axis=0), _MIN_SPREAD)
    scaled = (values - means) / spreads
    gram = np.einsum("ki,kj->ij", scaled, scaled) + _RIDGE * np.eye(len(means))
    weights = np.linalg.solve(gram, np.einsum("ki,k->i", scaled, scores)) / spreads
    fit = dict(zip(rows[0], weights.tolist(), strict=True)) | {"(one)": float(np.mean(scores) - weights @ means)}
    return {name: round(weight, 6) for name, weight in fit.items()}

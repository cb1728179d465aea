"""Fitting a model's confidence to the chrF of held-out pairs, by ridge regression of one broken line for each term.

Tuning pairs are like the rest of the corpus, and a user's text seldom is. So models of a small part of the corpus
translate pairs from its far end too, which are often from other files and have many words that are new to them.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import cast

import numpy as np

from ...arrays.hashing import factorize
from ...decoding.confidence import RIVALS, Estimator
from ...decoding.decoders import open_decoder, tokenizers_of, vocabularies_of
from ...decoding.requests import Request, Search
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from .objectives import CHRF, corpus_quality, statistics
from .weights import with_weights

_MIN_PAIRS, _MAX_PAIRS, _BATCH = 30, 2000, 32
_MAX_EXAMPLE_WORDS = 1_000_000
_RIDGE = 150.0  # for this many pairs, and less for fewer
_RIDGE_PAIRS = 2000
# The quantiles of a term at which its line has corners. Outside them it is level.
_CORNERS = (0.005, 1 / 3, 2 / 3, 0.995)
# Each lesser model learns from this share of the corpus, counted from its start or its end, and translates this many.
_LESSER = ((1 / 8, 1, 600), (1 / 8, -1, 600), (1 / 64, 1, 150))
_MAX_LESSER_WORDS, _MIN_LESSER_PAIRS = 240_000, 8
# A term that hardly varies among the tuning pairs must not count for much where it does.
_MIN_SPREAD = 0.02
Curves = dict[str, list[list[float]]]


def put_examples(contents: Contents, bitext: Bitext) -> None:
    """Keep the pairs that the confidence of raw text compares a translation with; of a large corpus, a sample."""
    pairs = Symbols(bitext.source, bitext.target)
    rows = factorize(pairs.keys())[1]
    contents.put("examples", pairs.take(rows[:: len(bitext.source.values) // _MAX_EXAMPLE_WORDS + 1]).narrowed())


def _rated(contents: Contents, dev: DevSet, workers: Workers) -> list[tuple[dict[str, float], float]]:
    """The terms and the chrF of the model's translation of each pair."""
    vocabularies = vocabularies_of(contents)
    decoder = open_decoder(contents, vocabularies)
    join = tokenizers_of(contents)[1].join
    step = len(dev.sources) // (_MAX_PAIRS + 1) + 1
    sources = cast(Sequence[list[str]], dev.sources[::step])
    references = dev.references[::step]
    estimator = Estimator(contents, vocabularies, decoder.names, decoder)

    def rated(start: int) -> list[tuple[dict[str, float], list[str], list[str]]]:
        lists = decoder.decode(sources[start : start + _BATCH], Search(), RIVALS)
        return [
            (estimator.terms(sources[k], best, found), join(best.words).split(), join(references[k]).split())
            for k, found in enumerate(lists, start)
            for best in found[:1]
        ]

    batches = workers.local_map(rated, range(0, len(sources), _BATCH))
    rows, written, wanted = zip(*chain.from_iterable(batches), strict=True)
    counts = statistics("chrf", written, wanted, np.arange(len(rows)))
    return [(row, corpus_quality(CHRF, own)) for row, own in zip(rows, counts, strict=True)]


def _lesser(contents: Contents, estimate: Callable[[Bitext], Contents]) -> Iterator[tuple[Contents, DevSet]]:
    """Models of less data, with this one's weights, each with pairs from the other half of the corpus."""
    pairs = Bitext.unaligned(*(side.widened() for side in contents.get("examples", Symbols)))
    scale = min(_MAX_LESSER_WORDS / len(pairs.source.values), 1)
    vocabularies = vocabularies_of(contents)
    for share, way, count in _LESSER:
        rows = np.arange(pairs.rows)[::way]
        if len(own := rows[: int(share * scale * pairs.rows)]) >= _MIN_LESSER_PAIRS:
            model = with_weights(estimate(part := pairs.take(own)), contents.settings.weights)
            put_examples(model, part)
            held = pairs.take(rows[pairs.rows // 2 :: pairs.rows // (2 * count) + 1])
            yield model, DevSet(*([v.spell(row) for row in held[k].lists()] for k, v in enumerate(vocabularies)))


def _curves(rows: Sequence[dict[str, float]], scores: np.ndarray) -> Curves:
    values = np.array([list(row.values()) for row in rows])
    corners = np.quantile(values, _CORNERS, axis=0)

    def hinges(points: np.ndarray) -> np.ndarray:
        """For points [n, terms], how far each lies beyond each corner but the last: [n, corners, terms]."""
        return np.maximum(np.minimum(points, corners[-1])[:, None] - corners[:-1], 0)

    bases = hinges(values).reshape(len(rows), -1)
    means = bases.mean(axis=0)
    spreads = np.maximum(bases.std(axis=0), _MIN_SPREAD)
    scaled = (bases - means) / spreads
    ridge = _RIDGE * min(len(rows) / _RIDGE_PAIRS, 1) ** 0.5
    gram = np.einsum("ki,kj->ij", scaled, scaled) + ridge * np.eye(len(means))
    slopes = np.linalg.solve(gram, np.einsum("ki,k->i", scaled, scores)) / spreads
    heights = np.einsum("nct,ct->tn", hinges(corners), slopes.reshape(-1, len(rows[0])))
    heights[list(rows[0]).index("(one)")] += np.mean(scores) - slopes @ means
    return dict(zip(rows[0], np.stack([corners.T, heights], axis=1).round(5).tolist(), strict=True))


def fit_confidence(
    contents: Contents, dev: DevSet, workers: Workers, estimate: Callable[[Bitext], Contents] | None
) -> Curves | None:
    """None for too few pairs, or for lattices. `estimate` makes a model of the same kind from unaligned pairs."""
    if len(dev.sources) < _MIN_PAIRS or isinstance(dev.sources[0], Request):
        return None
    lesser = _lesser(contents, estimate) if estimate and contents.has("examples") else ()
    rated = (row for model, pairs in chain([(contents, dev)], lesser) for row in _rated(model, pairs, workers))
    rows, scores = zip(*rated, strict=True)
    return _curves(rows, np.array(scores))

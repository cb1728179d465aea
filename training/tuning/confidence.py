"""Fitting a model's confidence to the chrF of its translations of held-out pairs.

Each term of `decoding/confidence/terms.py` gets a piecewise-linear curve, and ridge regression fits their sum.

Tuning pairs are like the rest of the corpus, and a user's text seldom is. So *small models*, each trained on a small
part of the corpus, also translate pairs from its other half. Those are often from other files, and have many new words.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple, cast

import numpy as np

from ...arrays.hashing import factorize
from ...decoding.confidence.estimate import Case, Estimator
from ...decoding.confidence.parameters import CONFIDENCE
from ...decoding.confidence.terms import CONSTANT, Terms
from ...decoding.decoders import open_decoder, tokenizers_of, vocabularies_of
from ...decoding.requests import Request, Search
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..runtime.workers import Workers
from .objectives import CHRF, corpus_quality, statistics
from .weights import with_weights

# For each term, the x and the y of its curve's corners.
Curves = dict[str, list[list[float]]]


class _SmallModel(NamedTuple):
    """It learns from a `share` of the corpus, at its start or `from_end`, and translates about `test_pairs` others."""

    share: float
    from_end: bool
    test_pairs: int


# The constants of the fit. All were set by hand, by how well confidence followed chrF in `benchmarks/unseen.py`.
_SMALL_MODELS = (_SmallModel(1 / 8, False, 600), _SmallModel(1 / 8, True, 600), _SmallModel(1 / 64, False, 150))
# The shares are of at most this many source words, which bounds the time.
_MAX_WORDS_FOR_SMALL_MODELS = 240_000
_MIN_SMALL_MODEL_PAIRS = 8
# With fewer held-out pairs a model gets no confidence, and of more only a sample is used.
_MIN_PAIRS = 30
_MAX_PAIRS = 2000
# The ridge penalty for `_MAX_PAIRS` or more rated translations. For fewer it falls with the square root.
_RIDGE = 150.0
# The quantiles of a term at which its curve has corners. Outside them it is level.
_CORNER_QUANTILES = (0.005, 1 / 3, 2 / 3, 0.995)
# A term that hardly varies among the tuning pairs must not count for much where it does, so it is scaled by no less.
_MIN_SPREAD = 0.02

# The most source words of the examples that a model keeps.
_MAX_EXAMPLE_WORDS = 1_000_000
_SENTENCES_A_BATCH = 64


def put_examples(contents: Contents, bitext: Bitext) -> None:
    """Keep the distinct pairs that confidence compares a translation with; of a large corpus, a sample."""
    pairs = Symbols(bitext.source, bitext.target)
    _, distinct_rows = factorize(pairs.keys())
    step = len(bitext.source.values) // _MAX_EXAMPLE_WORDS + 1
    contents.put("examples", pairs.take(distinct_rows[::step]).narrowed())


def fit_confidence(
    contents: Contents, dev: DevSet, workers: Workers, estimate: Callable[[Bitext], Contents] | None
) -> Curves | None:
    """Return the curves of a model's confidence, or None if the `dev` pairs are too few or are lattices.

    `estimate` makes a model of the same kind from unaligned pairs. Without it, no small models are used.
    """
    if len(dev.sources) < _MIN_PAIRS or isinstance(dev.sources[0], Request):
        return None
    rated = _rate_translations(contents, dev, workers)
    if estimate and contents.has("examples"):
        for model, pairs in _small_models(contents, estimate):
            rated += _rate_translations(model, pairs, workers)
    terms, scores = zip(*rated, strict=True)
    return fit_curves(terms, np.array(scores))


def _rate_translations(contents: Contents, dev: DevSet, workers: Workers) -> list[tuple[Terms, float]]:
    """Return the terms and the chrF of the model's translation of each pair."""
    vocabularies = vocabularies_of(contents)
    decoder = open_decoder(contents, vocabularies)
    join = tokenizers_of(contents)[1].join
    estimator = Estimator(contents, vocabularies, decoder.names, decoder)
    step = len(dev.sources) // (_MAX_PAIRS + 1) + 1
    sources = cast(Sequence[list[str]], dev.sources[::step])
    references = dev.references[::step]

    def translate_batch(start: int) -> list[tuple[Terms, list[str], list[str]]]:
        """Return the terms, the words and the reference's words of each translation."""
        lists = decoder.decode(sources[start : start + _SENTENCES_A_BATCH], Search(), CONFIDENCE.rivals)
        rivals_by_row = {row: rivals for row, rivals in enumerate(lists, start) if rivals}
        cases = [Case(sources[row], rivals[0]) for row, rivals in rivals_by_row.items()]
        all_terms = estimator.terms(cases, list(rivals_by_row.values()))
        return [
            (terms, join(case.translation.words).split(), join(references[row]).split())
            for row, case, terms in zip(rivals_by_row, cases, all_terms, strict=True)
        ]

    batches = workers.local_map(translate_batch, range(0, len(sources), _SENTENCES_A_BATCH))
    all_terms, translations, wanted = zip(*chain.from_iterable(batches), strict=True)
    counts = statistics("chrf", translations, wanted, np.arange(len(all_terms)))
    return [(terms, corpus_quality(CHRF, row)) for terms, row in zip(all_terms, counts, strict=True)]


def _small_models(contents: Contents, estimate: Callable[[Bitext], Contents]) -> Iterator[tuple[Contents, DevSet]]:
    """Yield each small model, with this model's weights, and pairs from the other half of the corpus to translate."""
    examples = contents.get("examples", Symbols)
    corpus = Bitext.unaligned(examples.source.widened(), examples.target.widened())
    scale = min(_MAX_WORDS_FOR_SMALL_MODELS / len(corpus.source.values), 1)
    source_vocabulary, target_vocabulary = vocabularies_of(contents)
    for share, from_end, test_pairs in _SMALL_MODELS:
        rows = np.arange(corpus.rows)[::-1] if from_end else np.arange(corpus.rows)
        training_rows = rows[: int(share * scale * corpus.rows)]
        if len(training_rows) < _MIN_SMALL_MODEL_PAIRS:
            continue
        part = corpus.take(training_rows)
        model = with_weights(estimate(part), contents.settings.weights)
        put_examples(model, part)
        step = corpus.rows // (2 * test_pairs) + 1
        test = corpus.take(rows[corpus.rows // 2 :: step])
        sources = list(map(source_vocabulary.spell, test.source.lists()))
        references = list(map(target_vocabulary.spell, test.target.lists()))
        yield model, DevSet(sources, references)


def fit_curves(rows: Sequence[Terms], scores: np.ndarray) -> Curves:
    """Fit one curve to each term, so that the curves' sum for a row is near its score.

    A curve is a sum of hinges, each of which is 0 up to a corner and then rises. So the fit is linear in their slopes.
    """
    names = list(rows[0])
    values = np.array([list(row.values()) for row in rows])  # [rows, terms]
    corners = np.quantile(values, _CORNER_QUANTILES, axis=0)  # [corners, terms]

    def hinges(points: np.ndarray) -> np.ndarray:
        """Return how far each of the points [n, terms] lies beyond each corner but the last: [n, corners, terms]."""
        return np.maximum(np.minimum(points, corners[-1])[:, None] - corners[:-1], 0)

    inputs = hinges(values).reshape(len(rows), -1)
    means = inputs.mean(axis=0)
    spreads = np.maximum(inputs.std(axis=0), _MIN_SPREAD)
    scaled = (inputs - means) / spreads
    ridge = _RIDGE * min(len(rows) / _MAX_PAIRS, 1) ** 0.5
    # Unlike a matrix product, einsum gives the same sums with any number of threads.
    gram = np.einsum("ki,kj->ij", scaled, scaled) + ridge * np.eye(len(means))
    slopes = np.linalg.solve(gram, np.einsum("ki,k->i", scaled, scores)) / spreads
    heights = np.einsum("nct,ct->tn", hinges(corners), slopes.reshape(-1, len(names)))  # [terms, corners]
    heights[names.index(CONSTANT)] += np.mean(scores) - slopes @ means
    curves = np.stack([corners.T, heights], axis=1).round(5).tolist()
    return dict(zip(names, curves, strict=True))

"""Training the tag guesser (`decoding/edits/tag_guesser.py`) by stochastic gradient descent."""

from collections.abc import Sequence

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged
from ...decoding.edits.tag_guesser import TagGuesser, known_ngrams, ngram_hashes
from .networks import Example

# It knows the commonest n-grams only, up to this many.
_MAX_NGRAMS = 20_000
# It learns from this many examples at most.
_MAX_EXAMPLES = 30_000
_EPOCHS = 20
_RATE = 0.05


def train_tag_guesser(examples: Sequence[Example], tag_count: int, seed: int) -> TagGuesser:
    """Return a guesser of the examples' tags from their edits."""
    random = np.random.default_rng(seed)
    sample = [examples[k] for k in random.permutation(len(examples))[:_MAX_EXAMPLES]]
    hashes = ngram_hashes([example.edits for example in sample])
    different, counts = np.unique(hashes.values, return_counts=True)
    commonest = np.argsort(-counts, kind="stable")[:_MAX_NGRAMS]
    known = different[commonest[counts[commonest] > 1]]
    ngrams = known_ngrams(known, hashes)

    has_tag = np.zeros((len(sample), tag_count), np.float32)
    for row, example in enumerate(sample):
        has_tag[row, example.word.tags] = 1
    weights = np.zeros((len(known), tag_count), np.float32)
    errors = np.zeros(tag_count, np.float32)
    for epoch in range(_EPOCHS):
        rate = _RATE * (1 - epoch / _EPOCHS)
        _learn(weights, ngrams, has_tag, random.permutation(len(sample)), rate, errors)
    return TagGuesser(known, weights.astype(np.float16))


@kernel
def _learn(
    weights: np.ndarray, ngrams: Ragged, has_tag: np.ndarray, order: np.ndarray, rate: float, errors: np.ndarray
) -> None:
    """Take one step for each example in `order`. `errors` is a work array with a value for each tag."""
    for row in order:
        own_ngrams = ngrams.values[ngrams.offsets[row] : ngrams.offsets[row + 1]]
        errors[:] = 0
        for ngram in own_ngrams:
            for tag in range(errors.size):
                errors[tag] += weights[ngram, tag]
        for tag in range(errors.size):
            probability = 1 / (1 + np.exp(-errors[tag]))
            errors[tag] = rate * (probability - has_tag[row, tag])
        for ngram in own_ngrams:
            for tag in range(errors.size):
                weights[ngram, tag] -= errors[tag]

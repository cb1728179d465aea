"""Counting every n-gram of a large text into the trie of sorted arrays that a second pass reads.

A second pass ranks the best translations of a search again. A *place* is an index into the text.

Counting works as a suffix sort does, with one 64-bit *key* for each place. A key holds the place in its lower
32 bits, and in its upper 32 the word that it is being sorted by. The keys are sorted by their first word, then by
their second within each *run* that agrees on the first, and so on. Each run is one n-gram, and its length is the count.
"""

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.rescoring.histories import ORDER
from ...decoding.rescoring.text_models import NgramCountTrie
from ...errors import InputError
from ...vocabulary import BOS, EOS

# A longer text could have more n-grams than 32 bits can number.
MAX_TOKENS = 1_000_000_000
# Takes the place out of a key.
_PLACE_MASK = (1 << 32) - 1
# Runs up to this length are sorted by a kernel, since a call of NumPy for each would cost more than the sorting.
_MAX_SHORT_RUN = 64


def count_ngrams(sentences: Ragged, size: int) -> NgramCountTrie:
    """Count the n-grams, up to `ORDER` words long, of sentences over a vocabulary of this size."""
    if len(sentences.values) + 2 * sentences.rows > MAX_TOKENS:
        raise InputError(f"The text for rescoring has more than {MAX_TOKENS:,} tokens. Give a part of it.")
    # Each boundary between sentences comes twice: for the `EOS` that ends one, and the `BOS` that starts the next.
    starts_and_ends = np.repeat(sentences.offsets, 2)[1:-1]
    text = np.insert(sentences.values, starts_and_ends, np.tile([BOS, EOS], sentences.rows))
    keys = np.sort(text.astype(np.int64) << 32 | np.arange(len(text)))

    # Each list has an array for each order, with an item for each n-gram.
    last_words = [np.arange(size, dtype=np.int32)]
    counts = [np.bincount(text, minlength=size)]
    child_counts = []  # How many n-grams of the next order extend it.
    for depth in range(1, ORDER):
        # Nothing extends an n-gram that ends a sentence, so its run becomes empty.
        keys = keys[keys >> 32 != EOS]
        run_bounds = offsets_of(np.where(last_words[-1] == EOS, 0, counts[-1]))
        _set_sort_words(text, keys, depth)
        _sort_runs(keys, run_bounds)
        next_words = (keys >> 32).astype(np.int32)
        # A run of the longer n-grams starts where the next word changes, or where an old run started. One more mark
        # closes the last run.
        starts_new_run = np.ones(len(keys) + 1, bool)
        starts_new_run[1:-1] = next_words[1:] != next_words[:-1]
        starts_new_run[run_bounds] = True
        new_bounds = np.flatnonzero(starts_new_run)
        # The children of an old run are the new runs that start inside it.
        child_counts.append(np.diff(offsets_of(starts_new_run)[run_bounds]).astype(np.int32))
        last_words.append(next_words[new_bounds[:-1]])
        counts.append(np.diff(new_bounds).astype(np.int32))

    # A word that the text lacks counts as seen once, so that its log is finite.
    codes, distinct_counts = _encode_counts(np.maximum(np.concatenate(counts, dtype=np.int32), 1))
    # The n-grams are numbered order after order, so the first child comes after the `size` unigrams.
    first_children = (size + offsets_of(np.concatenate(child_counts))).astype(np.uint32)
    predicted_tokens = max(len(text) - sentences.rows, 1)  # All but `BOS`.
    log_counts = np.log(np.append(distinct_counts, predicted_tokens))
    return NgramCountTrie(words=np.concatenate(last_words), first=first_children, codes=codes, logs=log_counts)


def _encode_counts(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return each count's index among the distinct counts, and those in order. An index mostly fits in 16 bits."""
    distinct_counts = np.flatnonzero(np.bincount(counts))
    code_type = np.uint16 if len(distinct_counts) <= 1 << 16 else np.uint32
    code_of_count = np.zeros(distinct_counts[-1] + 1, code_type)
    code_of_count[distinct_counts] = np.arange(len(distinct_counts))
    return code_of_count[counts], distinct_counts


@kernel
def _set_sort_words(text: np.ndarray, keys: np.ndarray, depth: int) -> None:
    """Put into the upper half of each key the word that stands `depth` words after its place."""
    for k in range(keys.size):
        place = keys[k] & _PLACE_MASK
        keys[k] = np.int64(text[place + depth]) << 32 | place


def _sort_runs(keys: np.ndarray, bounds: np.ndarray) -> None:
    """Sort, in place, the keys between each two neighbouring bounds."""
    _sort_short_runs(keys, bounds)
    for run in np.flatnonzero(np.diff(bounds) > _MAX_SHORT_RUN).tolist():
        keys[bounds[run] : bounds[run + 1]].sort()


@kernel
def _sort_short_runs(keys: np.ndarray, bounds: np.ndarray) -> None:
    """Sort each run of at most `_MAX_SHORT_RUN` keys, by insertion."""
    for run in range(bounds.size - 1):
        start = bounds[run]
        end = bounds[run + 1]
        if end - start > _MAX_SHORT_RUN:
            continue
        for k in range(start + 1, end):
            key = keys[k]
            gap = k
            while gap > start and keys[gap - 1] > key:
                keys[gap] = keys[gap - 1]
                gap -= 1
            keys[gap] = key

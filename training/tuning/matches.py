"""Counting n-gram matches and edits between many hypotheses and their references, fast enough for tuning.

Sentences are rows of token ids, which may stand for words or for letters. Hypothesis k is compared with the
reference `owners[k]`. `objectives.py` makes metrics of the counts.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import bucket
from ...arrays.jit import inline, kernel
from ...arrays.ragged import Ragged, offsets_of
from ...text.pretokenizer import GLUE, SPACE

# The key of a free slot of the hash table.
_FREE = -1
# The slot that stands for the empty n-gram, which is not in the table.
_ROOT = -1
# The table has this many slots for each n-gram of the reference.
_SLOTS_AN_NGRAM = 3


class _ReferenceNgrams(NamedTuple):
    """The n-grams of one reference, as a trie in a hash table. Each field has an element for each slot.

    keys               packs the slot of the n-gram without its last token, and that token
    reference_counts   how often the reference has the n-gram
    last_hypothesis    the latest hypothesis that had it, which spares clearing the next field for each
    hypothesis_counts  how often that hypothesis has had it so far
    """

    keys: np.ndarray
    reference_counts: np.ndarray
    last_hypothesis: np.ndarray
    hypothesis_counts: np.ndarray


@inline
def _find_slot(keys: np.ndarray, parent: int, token: int) -> tuple[int, int]:
    """Return the slot of the n-gram that extends the one in slot `parent` by `token`, or a free slot; and its key."""
    key = (parent + 1) << 32 | token  # The 1 makes `_ROOT` 0, so that no key is negative as `_FREE` is.
    slot = bucket(key, keys.size)
    while keys[slot] != key and keys[slot] != _FREE:
        slot = slot + 1 if slot + 1 < keys.size else 0
    return slot, key


@inline
def _index_reference(reference: np.ndarray, orders: int, keys: np.ndarray, ngrams: _ReferenceNgrams) -> None:
    """Fill the table with the n-grams of a reference. `keys` is the part of `ngrams.keys` to use."""
    keys[:] = _FREE
    for start in range(reference.size):
        slot = np.int64(_ROOT)
        for k in range(start, min(start + orders, reference.size)):
            slot, key = _find_slot(keys, slot, reference[k])
            if keys[slot] == _FREE:
                keys[slot] = key
                ngrams.reference_counts[slot] = 0
                ngrams.last_hypothesis[slot] = -1
            ngrams.reference_counts[slot] += 1


@kernel
def _count_matches(
    hypotheses: Ragged, references: Ragged, owners: np.ndarray, ngrams: _ReferenceNgrams, matches: np.ndarray
) -> None:
    """Add the clipped matches of each hypothesis to `matches` [hypotheses, orders].

    A reference is indexed once for each run of hypotheses that share it.
    """
    orders = matches.shape[1]
    for row in range(owners.size):
        owner = owners[row]
        reference = references.values[references.offsets[owner] : references.offsets[owner + 1]]
        # Only as much of the table is used as this reference needs, so that a short one is quick to clear.
        keys = ngrams.keys[: _SLOTS_AN_NGRAM * orders * reference.size + 1]
        if row == 0 or owner != owners[row - 1]:
            _index_reference(reference, orders, keys, ngrams)
        hypothesis = hypotheses.values[hypotheses.offsets[row] : hypotheses.offsets[row + 1]]
        for start in range(hypothesis.size):
            slot = np.int64(_ROOT)
            for n in range(min(orders, hypothesis.size - start)):
                slot, _ = _find_slot(keys, slot, hypothesis[start + n])
                if keys[slot] == _FREE:
                    break
                count = ngrams.hypothesis_counts[slot] + 1 if ngrams.last_hypothesis[slot] == row else 1
                ngrams.hypothesis_counts[slot] = count
                ngrams.last_hypothesis[slot] = row
                if count <= ngrams.reference_counts[slot]:
                    matches[row, n] += 1


def count_ngrams(hypotheses: Ragged, references: Ragged, owners: np.ndarray, orders: int) -> np.ndarray:
    """Return [hypotheses, 3 orders]: for each order, the n-grams of the hypothesis, of its reference, and of both."""
    slots = _SLOTS_AN_NGRAM * orders * int(references.lengths.max()) + 1
    ngrams = _ReferenceNgrams(*np.empty((4, slots), np.int64))
    matches = np.zeros((len(owners), orders), np.int64)
    _count_matches(hypotheses, references, owners, ngrams, matches)
    hypothesis_ngrams = np.maximum(hypotheses.lengths[:, None] - np.arange(orders), 0)
    reference_ngrams = np.maximum(references.lengths[owners][:, None] - np.arange(orders), 0)
    return np.stack([hypothesis_ngrams, reference_ngrams, matches], axis=2).reshape(len(owners), 3 * orders)


@kernel
def _fill_edit_distances(
    hypotheses: Ragged, references: Ragged, owners: np.ndarray, costs: np.ndarray, distances: np.ndarray
) -> None:
    """Fill in each Levenshtein distance. `costs` is a work array for one row of the usual table."""
    for row in range(owners.size):
        owner = owners[row]
        reference = references.values[references.offsets[owner] : references.offsets[owner + 1]]
        for j in range(reference.size + 1):
            costs[j] = j
        for token in hypotheses.values[hypotheses.offsets[row] : hypotheses.offsets[row + 1]]:
            diagonal = costs[0]
            costs[0] += 1
            for j in range(reference.size):
                by_substitution = diagonal if token == reference[j] else diagonal + 1
                diagonal = costs[j + 1]
                costs[j + 1] = min(costs[j + 1] + 1, costs[j] + 1, by_substitution)
        distances[row] = costs[reference.size]


def count_edits(hypotheses: Ragged, references: Ragged, owners: np.ndarray) -> np.ndarray:
    """Return the fewest insertions, deletions and substitutions that turn each hypothesis into its reference."""
    costs = np.empty(references.lengths.max() + 1, np.int64)
    distances = np.zeros(len(owners))
    _fill_edit_distances(hypotheses, references, owners, costs, distances)
    return distances


def letters_of(sentences: Sequence[Sequence[str]]) -> Ragged:
    """Return the code points of each sentence, without spaces or the tokeniser's marks, as chrF compares them.

    Those marks are `GLUE`, which joins a token to its neighbour, and `SPACE`, which stands for a space.
    """
    texts = ["".join(words).replace(GLUE, "").replace(SPACE, "") for words in sentences]
    code_points = np.frombuffer(bytearray("".join(texts), "utf-32-le", "surrogatepass"), "<i4")
    return Ragged(code_points, offsets_of(np.fromiter(map(len, texts), np.int64, len(texts))))

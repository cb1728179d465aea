"""The tag guesser, which judges a candidate by how well its edits show the tags that were asked for.

The networks may leave out an affix in a combination of tags that they never saw. The guesser works the other way round,
from the edits to the tags, and so notices that nothing in the candidate says "plural". It is one logistic regression
for each tag, on the n-grams of the edits.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import lookup
from ...arrays.ragged import Ragged, offsets_of
from .alphabet import FIRST_INSERT, STOP

# The longest n-gram of edits.
_ORDER = 5


class TagGuesser(NamedTuple):
    """The hash of each known n-gram, and the weights as [n-grams, tags]. The names are part of the model file."""

    hashes: np.ndarray
    weights: np.ndarray

    def logprobs(self, strings: Sequence[Sequence[int]], tags: Sequence[Sequence[int]]) -> np.ndarray:
        """Return for each string of edits the sum of the log probabilities of its tags."""
        ngrams = known_ngrams(self.hashes, ngram_hashes(strings))
        logprobs = np.zeros(len(strings))
        for row, (numbers, wanted) in enumerate(zip(ngrams.lists(), tags, strict=True)):
            log_odds = self.weights[numbers][:, wanted].sum(axis=0, dtype=float)
            logprobs[row] = -np.logaddexp(0, -log_odds).sum()
        return logprobs


def _outline(edits: Sequence[int]) -> tuple[int, ...]:
    """Return edits between two STOPs, with one copy or delete for each run of them, as a stem's length says nothing."""
    outline = [STOP]
    for edit in edits:
        if edit >= FIRST_INSERT or edit != outline[-1]:
            outline.append(edit)
    return (*outline, STOP)


def ngram_hashes(strings: Sequence[Sequence[int]]) -> Ragged:
    """Return a row for each string of edits, with the hashes of its different n-grams."""
    ngrams: list[tuple[int, ...]] = []
    counts = []
    for outline in map(_outline, strings):
        spans = ((start, start + n) for n in range(1, _ORDER + 1) for start in range(len(outline) - n + 1))
        different = dict.fromkeys(outline[start:end] for start, end in spans)
        ngrams += different
        counts.append(len(different))
    return Ragged(Ragged.of(ngrams).hashes(), offsets_of(np.array(counts, np.int64)))


def known_ngrams(known: np.ndarray, hashes: Ragged) -> Ragged:
    """Return rows of hashes as their places among the `known` ones, leaving out the others."""
    places = lookup(known, hashes.values)
    is_known = places >= 0
    counts = np.bincount(hashes.row_of_values()[is_known], minlength=hashes.rows)
    return Ragged(places[is_known], offsets_of(counts))

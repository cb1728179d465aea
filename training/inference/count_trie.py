"""Counting every n-gram of a text into the sorted arrays that the second pass reads."""

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.rescoring.histories import ORDER
from ...decoding.rescoring.text_models import Counts
from ...errors import InputError
from ...vocabulary import BOS, EOS

MAX_TOKENS = 1_000_000_000
_POSITION = (1 << 32) - 1


@kernel
def _next_words(text: np.ndarray, keys: np.ndarray, depth: int) -> None:
    """Each key is a place in the text, with the word `depth` further on put above it."""
    for k in range(keys.size):
        keys[k] = np.int64(text[(keys[k] & _POSITION) + depth]) << 32 | keys[k] & _POSITION


@kernel
def _sort_short(keys: np.ndarray, bounds: np.ndarray, longest: int) -> None:
    for run in range(bounds.size - 1):
        for k in range(bounds[run] + 1, bounds[run + 1] if bounds[run + 1] - bounds[run] <= longest else 0):
            key, at = keys[k], k
            while at > bounds[run] and keys[at - 1] > key:
                keys[at], at = keys[at - 1], at - 1
            keys[at] = key


def _sort_runs(keys: np.ndarray, bounds: np.ndarray, short: int = 64) -> None:
    _sort_short(keys, bounds, short)
    for run in np.flatnonzero(np.diff(bounds) > short).tolist():
        keys[bounds[run] : bounds[run + 1]].sort()


def count_ngrams(sentences: Ragged, size: int) -> Counts:
    """The places of the text are sorted by one more word at a time, within the runs that agree so far."""
    if len(sentences.values) + 2 * sentences.rows > MAX_TOKENS:
        raise InputError(f"The text for rescoring has more than {MAX_TOKENS:,} tokens. Give a part of it.")
    places = np.repeat(sentences.offsets, 2)[1:-1]
    marks = np.tile([BOS, EOS], sentences.rows)
    text = np.insert(sentences.values, places, marks)
    keys = np.sort(text.astype(np.int64) << 32 | np.arange(len(text)))
    words = [np.arange(size, dtype=np.int32)]
    counts = [np.bincount(text, minlength=size)]
    children = []
    for depth in range(1, ORDER):
        keys = keys[keys >> 32 != EOS]
        bounds = offsets_of(counts[-1] * (words[-1] != EOS))
        _next_words(text, keys, depth)
        _sort_runs(keys, bounds)
        following = (keys >> 32).astype(np.int32)
        begins = np.ones(len(keys) + 1, bool)
        begins[1:-1] = following[1:] != following[:-1]
        begins[bounds] = True
        starts = np.flatnonzero(begins)
        children.append(np.diff(offsets_of(begins)[bounds]).astype(np.int32))
        words.append(following[starts[:-1]])
        counts.append(np.diff(starts).astype(np.int32))
    seen = np.maximum(np.concatenate(counts, dtype=np.int32), 1)
    distinct = np.flatnonzero(np.bincount(seen))
    codes = np.zeros(distinct[-1] + 1, np.uint16 if len(distinct) <= 1 << 16 else np.uint32)
    codes[distinct] = np.arange(len(distinct))
    first = (size + offsets_of(np.concatenate(children))).astype(np.uint32)
    logs = np.log(np.append(distinct, max(len(text) - sentences.rows, 1)))
    return Counts(np.concatenate(words), first, codes[seen], logs)

"""How alike translations are, by the runs of letters that they share.

A *run* is a few letters in a row, across the boundaries of tokens. A shorter text counts as one run. A run that one
text has twice is shared twice only if the other has it twice too.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import mix
from ...arrays.jit import inline, kernel
from ...arrays.ragged import Ragged, offsets_of
from ..kbest import slot_of
from .parameters import CONFIDENCE

Tokens = Sequence[str]


class Agreement(NamedTuple):
    """How far a translation agrees with some other texts."""

    # For each of them, the Dice coefficient of the runs: 1 if those are equal, and 0 if they share nothing.
    with_each: list[float]
    # The share of its runs that any of them has.
    attested: float


class _RunTable(NamedTuple):
    """A hash table of the runs of one translation. A free slot has the key 0."""

    keys: np.ndarray
    counts: np.ndarray  # How often the translation has the run.
    matched: np.ndarray  # How many of those the other text has matched so far.
    most_matched: np.ndarray  # The most that any other text has matched.


def compare(translations: Sequence[Tokens], others: Sequence[Sequence[Tokens]]) -> list[Agreement]:
    """Return the agreement of each translation with its list of `others`."""
    own_letters = _as_letters(translations)
    other_letters = _as_letters([tokens for texts in others for tokens in texts])
    first_others = offsets_of(np.array(list(map(len, others)), np.int64))
    slots = 2 * int(own_letters.lengths.max(initial=0)) + 2
    table = _RunTable(*np.zeros((4, slots), np.int64))
    dice = np.empty(other_letters.rows)
    attested = np.empty(own_letters.rows)
    _compare(own_letters, other_letters, first_others, CONFIDENCE.ngram_letters, table, dice, attested)
    with_each = [dice[start:end].tolist() for start, end in pairwise(first_others.tolist())]
    return list(map(Agreement, with_each, attested.tolist()))


def _as_letters(texts: Sequence[Tokens]) -> Ragged:
    """Return a row of code points for each text."""
    joined = list(map("".join, texts))
    code_points = np.frombuffer("".join(joined).encode("utf-32-le", "surrogatepass"), np.int32).copy()
    return Ragged(code_points, offsets_of(np.array(list(map(len, joined)), np.int64)))


@inline
def _run_count(letters: Ragged, row: int, size: int) -> int:
    return max(letters.offsets[row + 1] - letters.offsets[row] - size + 1, 1)


@inline
def _run_key(letters: Ragged, row: int, run: int, size: int) -> int:
    """Return a hash of one run of a text, which is never 0."""
    start = letters.offsets[row] + run
    key = np.int64(1)
    for place in range(start, min(start + size, letters.offsets[row + 1])):
        key = mix(key, np.int64(letters.values[place]))  # type: ignore[assignment, arg-type]
    return key | 1  # type: ignore[return-value]


@kernel
def _compare(
    own: Ragged,
    others: Ragged,
    first_others: np.ndarray,
    size: int,
    table: _RunTable,
    dice: np.ndarray,
    attested: np.ndarray,
) -> None:
    """Fill `dice` for each row of `others`, and `attested` for each row of `own`. Runs have `size` letters.

    Row r of `own` is compared with the rows of `others` from `first_others[r]` up to `first_others[r + 1]`.
    """
    for row in range(attested.size):
        run_count = _run_count(own, row, size)
        keys = table.keys[: 2 * run_count]
        keys[:] = 0
        table.counts[: keys.size] = 0
        table.most_matched[: keys.size] = 0
        for run in range(run_count):
            key = _run_key(own, row, run, size)
            slot = slot_of(keys, key)
            keys[slot] = key
            table.counts[slot] += 1

        in_any = 0
        for other in range(first_others[row], first_others[row + 1]):
            table.matched[: keys.size] = 0
            shared = 0
            other_run_count = _run_count(others, other, size)
            for run in range(other_run_count):
                slot = slot_of(keys, _run_key(others, other, run, size))
                if table.matched[slot] < table.counts[slot]:
                    table.matched[slot] += 1
                    shared += 1
                    if table.matched[slot] > table.most_matched[slot]:
                        table.most_matched[slot] += 1
                        in_any += 1
            dice[other] = 2 * shared / (run_count + other_run_count)
        attested[row] = in_any / run_count

"""The copy aligner, which finds the letters of a word that its target keeps.

The fewest edits would not do. Turkish "yanmak" loses its ending "mak" in "yanar olacak", but the fewest edits keep the
"ak", and every word then gets edits of its own. So EM (expectation maximisation) learns which edits are usual, and each
pair takes those. The choice to copy, delete or insert depends on the choice before it, on the next letter, and on how
near that letter is to the word's end. An inserted letter depends on the one inserted before it.

Between two copies all the deletes come before the inserts, so that each alignment has only one string of edits.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ...vocabulary import BOS, EOS
from ..bitext import Bitext, pack_links

# The three moves. A word's first move counts as following a copy, and its end counts as one last copy.
_COPY = 0
_DELETE = 1
_INSERT = 2
_MOVES = 3
# So many distances from the end of a word are told apart.
_DISTANCES = 4
_ITERATIONS = 8
# A rare context follows the mean of all contexts, which counts as so many uses of it.
_PRIOR_USES = 3


class _MoveTables(NamedTuple):
    """Probabilities, or the counts that they are estimated from.

    moves    [contexts, previous move, move]   a context is a letter with its distance from the end
    inserts  [previous letter, letter]         the previous letter is `BOS` unless it was inserted too
    """

    moves: np.ndarray
    inserts: np.ndarray


class _Pair(NamedTuple):
    """One pair: the context of each source letter and of the end, each source letter's target id, and the target."""

    contexts: np.ndarray
    copies: np.ndarray
    target: np.ndarray


def align_copies(words: Bitext, copy_of: np.ndarray, target_size: int) -> Ragged:
    """Return links from the letters that are copied to their copies. `copy_of` gives a source letter's target id."""
    pairs = []
    for letters, target in zip(words.source.lists(), words.target.lists(), strict=True):
        distances = np.minimum(np.arange(len(letters), 0, -1), _DISTANCES) - 1
        contexts = np.append(np.array(letters, np.int64) * _DISTANCES + distances, EOS * _DISTANCES)
        pairs.append(_Pair(contexts, copy_of[letters].astype(np.int64), np.array(target, np.int64)))

    shape = (words.source.lengths.max() + 1, words.target.lengths.max() + 1, _MOVES)
    to_end = np.zeros(shape)
    from_start = np.zeros(shape)
    counts = _MoveTables(np.zeros((len(copy_of) * _DISTANCES, _MOVES, _MOVES)), np.zeros((target_size, target_size)))
    for _ in range(_ITERATIONS):
        model = _MoveTables(*map(_probabilities, counts))
        counts = _MoveTables(*map(np.zeros_like, counts))
        for pair in pairs:
            _count_moves(pair, model, to_end, from_start, counts)

    model = _MoveTables(*map(_probabilities, counts))
    links = []
    for pair in pairs:
        copied_to = np.full(len(pair.copies), -1)
        _find_copies(pair, model, to_end, copied_to)
        links.append([(i, j) for i, j in enumerate(copied_to.tolist()) if j >= 0])
    return pack_links(links)


def _probabilities(counts: np.ndarray) -> np.ndarray:
    """Turn counts into probabilities over their last axis. Those of each row lean towards the mean of all the rows."""
    overall = counts.sum(axis=0) + 0.1
    smoothed = counts + _PRIOR_USES * overall / overall.sum(axis=-1, keepdims=True)
    return smoothed / smoothed.sum(axis=-1, keepdims=True)


@inline
def _letter_before(pair: _Pair, j: int, previous: int) -> int:
    """Return the letter on which the insertion of target letter j depends."""
    return pair.target[j - 1] if previous == _INSERT and j > 0 else BOS


@routine
def _move_probability(pair: _Pair, model: _MoveTables, i: int, j: int, previous: int, move: int) -> float:
    """Return the probability of a move, once i letters are read and j written. It is 0 if the move is impossible."""
    can_read = i < pair.copies.size
    can_write = j < pair.target.size
    probability = model.moves[pair.contexts[i], previous, move]
    if move == _COPY and can_read and can_write and pair.copies[i] == pair.target[j]:
        return probability
    if move == _DELETE and can_read and previous != _INSERT:
        return probability
    if move == _INSERT and can_write:
        return probability * model.inserts[_letter_before(pair, j, previous), pair.target[j]]
    return 0.0


@inline
def _after(i: int, j: int, move: int) -> tuple[int, int]:
    """Return how many letters are read and written after a move."""
    return i + (move != _INSERT), j + (move != _DELETE)


@routine
def _ending_probability(
    pair: _Pair, model: _MoveTables, to_end: np.ndarray, i: int, j: int, previous: int, move: int
) -> float:
    """Return the probability of all the ways to finish the pair that begin with this move."""
    probability = _move_probability(pair, model, i, j, previous, move)
    if probability == 0:
        return 0.0
    next_i, next_j = _after(i, j, move)
    return probability * to_end[next_i, next_j, move]


@routine
def _sum_endings(pair: _Pair, model: _MoveTables, to_end: np.ndarray) -> None:
    """Fill `to_end` [letters read, letters written, previous move] with the probability of finishing from there."""
    for i in range(pair.copies.size, -1, -1):
        for j in range(pair.target.size, -1, -1):
            for previous in range(_MOVES):
                is_finished = i == pair.copies.size and j == pair.target.size
                total = model.moves[pair.contexts[i], previous, _COPY] if is_finished else 0.0
                for move in range(_MOVES):
                    total += _ending_probability(pair, model, to_end, i, j, previous, move)
                to_end[i, j, previous] = total


@kernel
def _count_moves(
    pair: _Pair, model: _MoveTables, to_end: np.ndarray, from_start: np.ndarray, counts: _MoveTables
) -> None:
    """Add to `counts` how often the pair is expected to make each move. `from_start` has the shape of `to_end`."""
    _sum_endings(pair, model, to_end)
    if to_end[0, 0, _COPY] < 1e-300:  # The pair is so long that its probability cannot be held.
        return
    source_length = pair.copies.size
    target_length = pair.target.size
    from_start[: source_length + 1, : target_length + 1] = 0
    from_start[0, 0, _COPY] = 1 / to_end[0, 0, _COPY]
    for i in range(source_length + 1):
        for j in range(target_length + 1):
            for previous in range(_MOVES):
                for move in range(_MOVES):
                    reaching = from_start[i, j, previous] * _move_probability(pair, model, i, j, previous, move)
                    if reaching == 0:
                        continue
                    next_i, next_j = _after(i, j, move)
                    from_start[next_i, next_j, move] += reaching
                    expected = reaching * to_end[next_i, next_j, move]
                    counts.moves[pair.contexts[i], previous, move] += expected
                    if move == _INSERT:
                        counts.inserts[_letter_before(pair, j, previous), pair.target[j]] += expected
    for previous in range(_MOVES):
        expected = from_start[source_length, target_length, previous] * to_end[source_length, target_length, previous]
        counts.moves[pair.contexts[source_length], previous, _COPY] += expected


@kernel
def _find_copies(pair: _Pair, model: _MoveTables, to_end: np.ndarray, copied_to: np.ndarray) -> None:
    """Take the likeliest move at each step, and put into `copied_to` the target position of each copied letter."""
    _sum_endings(pair, model, to_end)
    i = 0
    j = 0
    previous = _COPY
    while i < pair.copies.size and j < pair.target.size:
        best_move = _INSERT
        best = 0.0
        for move in range(_MOVES):
            probability = _ending_probability(pair, model, to_end, i, j, previous, move)
            if probability > best:
                best_move = move
                best = probability
        if best_move == _COPY:
            copied_to[i] = j
        i, j = _after(i, j, best_move)
        previous = best_move

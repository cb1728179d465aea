"""The E step of the word aligner: the expected links of IBM Model 1 or of the HMM, in both directions.

In each direction, every *observed* word of one sentence is emitted by a *position* of the other sentence, or by the
*null* word. Model 1 holds all positions equally likely. The HMM weighs the *jump* from one position to the next.
Direction 0 ("ahead") observes the target words, and direction 1 ("back") the source words.

The two are trained by agreement (Liang et al. 2006): both count a link by the product of their two posteriors.

In the kernels, n is the number of positions, which i runs over, and m that of observed words, which j runs over.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ...arrays.vectors import add_scaled, dot

# Jumps of this many positions or more, in one direction, share one weight.
REACH = 12
# The number of jump weights: one for each width from -REACH to REACH.
JUMPS = 2 * REACH + 1
# The kinds of jump, which have separate weights: from the sentence's start, between two words, and to its end.
FIRST, INNER, LAST = range(3)
# The probability that a word is emitted by null.
_NULL_PRIOR = np.float32(0.2)
# The spare columns at the end of each row of a work array.
_PADDING = 16
# No jumps are followed from a position that has less of the forward probability than this, which saves time.
_MIN_FORWARD = 1e-5
# A link with a smaller expected count is not counted.
_MIN_LINK_COUNT = 1e-7


class Parameters(NamedTuple):
    """The aligner's probabilities, or expected counts of the same shapes.

    pairs        [word pairs, 2]  p(target word | source word) and the reverse; counts have column 0 only
    null_target  [target words]   p(target word | null)
    null_source  [source words]   p(source word | null)
    jumps        [2, 3, JUMPS]    by direction, kind of jump, and width + REACH
    """

    pairs: np.ndarray
    null_target: np.ndarray
    null_source: np.ndarray
    jumps: np.ndarray


class Trellis(NamedTuple):
    """The work arrays of one direction, which are used again for each sentence pair.

    emit       [j, i]  the probability that the word at position i emits observed word j
    null       [j]     the probability that null emits it
    posterior  [j, i]  the result: the probability that word j is linked to position i
    forward    [j, i]  the forward probability of being at position i after word j, scaled to sum to 1
    scale      [j]     what that row was multiplied by
    move       [i, k]  the probability of a jump from position i to position k
    flow       [i, k]  the expected count of that jump, but for the factor `move[i, k]`
    vectors    [4, i]  room for the vectors of the forward and the backward pass
    """

    emit: np.ndarray
    null: np.ndarray
    posterior: np.ndarray
    forward: np.ndarray
    scale: np.ndarray
    move: np.ndarray
    flow: np.ndarray
    vectors: np.ndarray


def allocate_trellis(longest: int) -> Trellis:
    """Allocate the work arrays of one direction, for sentences of up to `longest` words."""
    size = longest + _PADDING
    return Trellis(
        emit=np.zeros((size, size), np.float32),
        null=np.zeros(size, np.float32),
        posterior=np.zeros((size, size), np.float32),
        forward=np.zeros((size, size), np.float32),
        scale=np.zeros(size, np.float32),
        move=np.zeros((size, size), np.float32),
        flow=np.zeros((size, size), np.float32),
        vectors=np.zeros((4, size), np.float32),
    )


@inline
def _jump_index(width: int) -> int:
    """Return the index of the weight for a jump of this signed width."""
    return min(max(width, -REACH), REACH) + REACH


@routine
def _fill_jump_probabilities(out: np.ndarray, weights: np.ndarray, origin: int, sign: int, n: int, mass: float) -> None:
    """Share `mass` among `out[:n]` by the weight of the jump from `origin` to each position.

    With a `sign` of -1 the jumps go to `origin` instead. Positions beyond `REACH` divide one weight between them.
    """
    # How many positions lie `REACH` or more before the origin, and how many as far after it.
    far_before = max(origin - REACH + 1, 1)
    far_after = max(n - origin - REACH, 1)
    total = np.float32(0)
    for i in range(n):
        width = i - origin
        sharers = 1
        if width <= -REACH:
            sharers = far_before
        elif width >= REACH:
            sharers = far_after
        out[i] = weights[_jump_index(sign * width)] / sharers
        total += out[i]
    for i in range(n):
        out[i] *= mass / total


@routine
def _model1_posteriors(work: Trellis, n: int, m: int) -> None:
    """Fill `work.posterior` by Model 1, in which a link depends on its two words alone."""
    for j in range(m):
        # Each position has a prior weight of 1, and null has `_NULL_PRIOR` times that of all n together.
        total = work.null[j] * n * _NULL_PRIOR
        for i in range(n):
            total += work.emit[j, i]
        for i in range(n):
            work.posterior[j, i] = work.emit[j, i] / total


@routine
def _forward(work: Trellis, jumps: np.ndarray, n: int, m: int) -> None:
    """Run the HMM's forward pass. A word that null emits stays at the position of the word before it.

    `work.forward` gets all the probability of each position, and `work.posterior` the part that is not null's.
    """
    start = work.vectors[0]
    arriving = work.vectors[1]
    # The first jump comes from position -1, before the sentence. Later ones share only what null leaves.
    _fill_jump_probabilities(start, jumps[FIRST], -1, 1, n, 1.0)
    for i in range(n):
        _fill_jump_probabilities(work.move[i], jumps[INNER], i, 1, n, 1.0 - _NULL_PRIOR)
    for j in range(m):
        if j == 0:
            previous = start
            for i in range(n):
                arriving[i] = start[i] * (1 - _NULL_PRIOR)
        else:
            previous = work.forward[j - 1]
            for i in range(n):
                arriving[i] = 0
            for i in range(n):
                if previous[i] > _MIN_FORWARD:
                    add_scaled(arriving, work.move[i], previous[i], n)
        staying = work.null[j] * _NULL_PRIOR
        work.scale[j] = 1 / (staying + dot(arriving, work.emit[j], n))
        for i in range(n):
            work.posterior[j, i] = arriving[i] * work.emit[j, i] * work.scale[j]
            work.forward[j, i] = work.posterior[j, i] + previous[i] * staying * work.scale[j]


@routine
def _backward(work: Trellis, jumps: np.ndarray, jump_counts: np.ndarray, n: int, m: int) -> None:
    """Run the backward pass, which completes `work.posterior`, and add the expected jumps to `jump_counts`."""
    backward = work.vectors[2]  # By position: the probability of the words after word j.
    onward = work.vectors[3]  # By position: that of word j too, if the position emits it.
    # The last jump goes to position n, after the sentence.
    _fill_jump_probabilities(backward, jumps[LAST], n, -1, n, 1.0)
    total = dot(backward, work.forward[m - 1], n)
    for i in range(n):
        backward[i] /= total
        jump_counts[LAST, _jump_index(n - i)] += backward[i] * work.forward[m - 1, i]
        work.flow[i, :n] = 0
    for j in range(m - 1, -1, -1):
        for i in range(n):
            work.posterior[j, i] *= backward[i]
            onward[i] = backward[i] * work.emit[j, i] * work.scale[j]
        if j == 0:
            break
        staying = work.null[j] * _NULL_PRIOR * work.scale[j]
        for i in range(n):
            if work.forward[j - 1, i] > _MIN_FORWARD:
                backward[i] = backward[i] * staying + dot(work.move[i], onward, n)
                add_scaled(work.flow[i], onward, work.forward[j - 1, i], n)
            else:
                backward[i] *= staying
    for i in range(n):
        jump_counts[FIRST, _jump_index(i + 1)] += work.posterior[0, i]  # From position -1 to i.
        for k in range(n):
            jump_counts[INNER, _jump_index(k - i)] += work.flow[i, k] * work.move[i, k]


@routine
def _count_nulls(work: Trellis, reverse: Trellis, words: np.ndarray, null_counts: np.ndarray, n: int) -> None:
    """Count each observed word for null by as much as the two directions fail to agree on a link for it."""
    for j in range(words.size):
        linked = np.float32(0)
        for i in range(n):
            linked += work.posterior[j, i] * reverse.posterior[i, j]
        null_counts[words[j]] += max(1 - linked, 0)


@kernel
def add_expected_counts(
    source: Ragged,
    target: Ragged,
    cells: np.ndarray,
    model: Parameters,
    use_hmm: bool,
    counts: Parameters,
    posteriors: np.ndarray,
    ahead: Trellis,
    back: Trellis,
) -> None:
    """Add the expected counts of some sentence pairs to `counts`, under the HMM or else under Model 1.

    A *cell* is a source position with a target position. The cells lie pair after pair, and within a pair by source
    and then target position. `cells` gives each one's row of `model.pairs`. Unless `posteriors` is empty, it gets
    each cell's probability of being a link, in both directions: [cells, 2].
    """
    cell = 0
    for row in range(source.offsets.size - 1):
        source_words = source.values[source.offsets[row] : source.offsets[row + 1]]
        target_words = target.values[target.offsets[row] : target.offsets[row + 1]]
        source_length = source_words.size
        target_length = target_words.size

        # Look up the probabilities of this pair's words.
        for i in range(source_length):
            back.null[i] = model.null_source[source_words[i]]
            for j in range(target_length):
                word_pair = cells[cell + i * target_length + j]
                ahead.emit[j, i] = model.pairs[word_pair, 0]
                back.emit[i, j] = model.pairs[word_pair, 1]
        for j in range(target_length):
            ahead.null[j] = model.null_target[target_words[j]]

        # Find each direction's posteriors.
        for direction in range(2):
            work = back if direction else ahead
            n = target_length if direction else source_length
            m = source_length if direction else target_length
            if use_hmm:
                _forward(work, model.jumps[direction], n, m)
                _backward(work, model.jumps[direction], counts.jumps[direction], n, m)
            else:
                _model1_posteriors(work, n, m)

        # Count what the two agree on.
        _count_nulls(ahead, back, target_words, counts.null_target, source_length)
        _count_nulls(back, ahead, source_words, counts.null_source, target_length)
        for i in range(source_length):
            for j in range(target_length):
                agreed = ahead.posterior[j, i] * back.posterior[i, j]
                if agreed > _MIN_LINK_COUNT:
                    counts.pairs[cells[cell], 0] += agreed
                if posteriors.size:
                    posteriors[cell, 0] = ahead.posterior[j, i]
                    posteriors[cell, 1] = back.posterior[i, j]
                cell += 1

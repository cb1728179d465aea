"""The E step of the word aligner: IBM Model 1 and the HMM, in both directions, trained by agreement.

Direction 0 explains the target words by source positions; direction 1 is the reverse. Following
Liang et al. (2006), both directions count a link by the product of their two posteriors.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ...arrays.vectors import add_scaled, dot

REACH = 12
JUMPS = 2 * REACH + 1
FIRST, INNER, LAST = 0, 1, 2
_NULL_PRIOR = np.float32(0.2)
_LANES = 16


class Parameters(NamedTuple):
    """Probabilities, or expected counts of the same shape.

    pairs        [word pairs, 2]  p(target word | source word) and the reverse; counts use column 0 only
    null_target  [target words]   p(target word | null)
    null_source  [source words]
    jumps        [2, 3, JUMPS]    by direction, FIRST/INNER/LAST and width + REACH; the ends take all wider jumps
    """

    pairs: np.ndarray
    null_target: np.ndarray
    null_source: np.ndarray
    jumps: np.ndarray


class Trellis(NamedTuple):
    """Work arrays of one direction: [observed words, positions], but `move` and `flow` [positions, positions]."""

    emit: np.ndarray
    null: np.ndarray
    posterior: np.ndarray
    forward: np.ndarray
    scale: np.ndarray
    move: np.ndarray
    flow: np.ndarray
    rows: np.ndarray


def trellis(longest: int) -> Trellis:
    size = longest + _LANES
    shapes = [(size, size), size, (size, size), (size, size), size, (size, size), (size, size), (5, size)]
    return Trellis(*(np.zeros(shape, np.float32) for shape in shapes))


@inline
def _bucket(width: int) -> int:
    return min(max(width, -REACH), REACH) + REACH


@routine
def _jump_row(out: np.ndarray, weights: np.ndarray, origin: int, sign: int, n: int, mass: float) -> None:
    """Spread `mass` over positions 0 to n - 1 by their distance from `origin`."""
    before = max(origin - REACH + 1, 1)
    after = max(n - origin - REACH, 1)
    total = np.float32(0)
    for i in range(n):
        width = i - origin
        out[i] = weights[_bucket(sign * width)] / (before if width <= -REACH else after if width >= REACH else 1)
        total += out[i]
    for i in range(n):
        out[i] *= mass / total


@routine
def _model1(t: Trellis, n: int, m: int) -> None:
    for j in range(m):
        total = t.null[j] * n * _NULL_PRIOR
        for i in range(n):
            total += t.emit[j, i]
        for i in range(n):
            t.posterior[j, i] = t.emit[j, i] / total


@routine
def _forward(t: Trellis, jumps: np.ndarray, n: int, m: int) -> None:
    """Scaled forward pass. A null word keeps the position of the word before it.

    `posterior` gets the mass in word states and `forward` the mass in word and null states.
    """
    start, arrive = t.rows[0], t.rows[1]
    _jump_row(start, jumps[FIRST], -1, 1, n, 1.0)
    for i in range(n):
        _jump_row(t.move[i], jumps[INNER], i, 1, n, 1.0 - _NULL_PRIOR)
    for j in range(m):
        previous = t.forward[j - 1] if j else start
        for i in range(n):
            arrive[i] = 0 if j else start[i] * (1 - _NULL_PRIOR)
        for i in range(n if j else 0):
            if previous[i] > 1e-5:
                add_scaled(arrive, t.move[i], previous[i], n)
        stay = t.null[j] * _NULL_PRIOR
        t.scale[j] = 1 / (stay + dot(arrive, t.emit[j], n))
        for i in range(n):
            t.posterior[j, i] = arrive[i] * t.emit[j, i] * t.scale[j]
            t.forward[j, i] = t.posterior[j, i] + previous[i] * stay * t.scale[j]


@routine
def _backward(t: Trellis, jumps: np.ndarray, counts: np.ndarray, n: int, m: int) -> None:
    """Turn `posterior` into link posteriors, and add the expected jumps to `counts`."""
    after, leave = t.rows[2], t.rows[3]
    _jump_row(after, jumps[LAST], n, -1, n, 1.0)
    total = dot(after, t.forward[m - 1], n)
    for i in range(n):
        after[i] /= total
        counts[LAST, _bucket(n - i)] += after[i] * t.forward[m - 1, i]
        t.flow[i, :n] = 0
    for j in range(m - 1, -1, -1):
        for i in range(n):
            t.posterior[j, i] *= after[i]
            leave[i] = after[i] * t.emit[j, i] * t.scale[j]
        stay = t.null[j] * _NULL_PRIOR * t.scale[j]
        for i in range(n if j else 0):
            if t.forward[j - 1, i] > 1e-5:
                after[i] = after[i] * stay + dot(t.move[i], leave, n)
                add_scaled(t.flow[i], leave, t.forward[j - 1, i], n)
            else:
                after[i] *= stay
    for i in range(n):
        counts[FIRST, _bucket(i + 1)] += t.posterior[0, i]
        for k in range(n):
            counts[INNER, _bucket(k - i)] += t.flow[i, k] * t.move[i, k]


@routine
def _count_nulls(t: Trellis, other: Trellis, words: np.ndarray, counts: np.ndarray, n: int) -> None:
    """A word counts for null by as much as the two directions fail to agree on a link for it."""
    for j in range(words.size):
        linked = np.float32(0)
        for i in range(n):
            linked += t.posterior[j, i] * other.posterior[i, j]
        counts[words[j]] += max(1 - linked, 0)


@kernel
def expect(
    source: Ragged,
    target: Ragged,
    cells: np.ndarray,
    model: Parameters,
    hmm: bool,
    counts: Parameters,
    posteriors: np.ndarray,
    ahead: Trellis,
    back: Trellis,
) -> None:
    """Add the shard's expected counts to `counts`, and fill `posteriors` [cells, 2] unless it is empty.

    `cells` holds the word pair of each (source position, target position), pair after pair, row by row.
    """
    at = 0
    for row in range(source.offsets.size - 1):
        s = source.values[source.offsets[row] : source.offsets[row + 1]]
        t = target.values[target.offsets[row] : target.offsets[row + 1]]
        n, m = s.size, t.size
        for i in range(n):
            back.null[i] = model.null_source[s[i]]
            for j in range(m):
                pair = cells[at + i * m + j]
                ahead.emit[j, i], back.emit[i, j] = model.pairs[pair, 0], model.pairs[pair, 1]
        for j in range(m):
            ahead.null[j] = model.null_target[t[j]]
        for direction in range(2):
            work, positions, observed = (back, m, n) if direction else (ahead, n, m)
            if hmm:
                _forward(work, model.jumps[direction], positions, observed)
                _backward(work, model.jumps[direction], counts.jumps[direction], positions, observed)
            else:
                _model1(work, positions, observed)
        _count_nulls(ahead, back, t, counts.null_target, n)
        _count_nulls(back, ahead, s, counts.null_source, m)
        for i in range(n):
            for j in range(m):
                agreed = ahead.posterior[j, i] * back.posterior[i, j]
                if agreed > 1e-7:
                    counts.pairs[cells[at], 0] += agreed
                if posteriors.size:
                    posteriors[at, 0], posteriors[at, 1] = ahead.posterior[j, i], back.posterior[i, j]
                at += 1

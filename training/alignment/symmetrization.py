"""From the link posteriors of the two directions to one set of links."""

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ..bitext import LINK_BITS
from ..settings import SYMMETRIZATIONS

METHODS = SYMMETRIZATIONS
_POSTERIOR, _FILLED, _INTERSECTION, _UNION, _REFINED, _GROW = range(len(METHODS))
_AHEAD, _BACK, _TAKEN = 1, 2, 4
THRESHOLD = 0.3


@routine
def _propose(posteriors: np.ndarray, grid: np.ndarray, n: int, m: int) -> None:
    """Mark each word's likeliest link, unless null is likelier. Ties go to the lowest position."""
    for direction in range(2):
        for word in range(n if direction else m):
            best, most, null = 0, 0.0, 1.0
            for other in range(m if direction else n):
                p = posteriors[word * m + other if direction else other * m + word, direction]
                null -= p
                if p > most:
                    best, most = other, p
            if most > null and direction:
                grid[word + 2, best + 2] |= _BACK
            elif most > null:
                grid[best + 2, word + 2] |= _AHEAD


@inline
def _corner(grid: np.ndarray, i: int, j: int) -> bool:
    """Whether (i, j) is a link with both a horizontal and a vertical neighbour."""
    return (grid[i, j] & (grid[i - 1, j] | grid[i + 1, j]) & (grid[i, j - 1] | grid[i, j + 1]) & _TAKEN) != 0


@routine
def _may_grow(grid: np.ndarray, i: int, j: int, free_words: int, method: int) -> bool:
    beside = grid[i - 1, j] | grid[i + 1, j] | grid[i, j - 1] | grid[i, j + 1]
    if method == _GROW:
        diagonal = grid[i - 1, j - 1] | grid[i - 1, j + 1] | grid[i + 1, j - 1] | grid[i + 1, j + 1]
        return free_words > 0 and ((beside | diagonal) & _TAKEN) != 0
    if free_words == 2 or not beside & _TAKEN:
        return free_words == 2
    grid[i, j] |= _TAKEN
    bent = _corner(grid, i, j)
    for d in (-1, 1):
        bent = bent or _corner(grid, i + d, j) or _corner(grid, i, j + d)
    grid[i, j] ^= _TAKEN
    return not bent


@routine
def _grow(grid: np.ndarray, linked: np.ndarray, n: int, m: int, method: int) -> None:
    """Add links of one direction until none fits; grow-diag-final-and then links words that are both free."""
    final = 0
    while final <= (_BACK if method == _GROW else 0):
        added = False
        for i in range(2, n + 2):
            for j in range(2, m + 2):
                if 0 < grid[i, j] < _TAKEN:
                    free = 2 - linked[0, i] - linked[1, j]
                    if (free == 2 and grid[i, j] == final) if final else _may_grow(grid, i, j, free, method):
                        grid[i, j] |= _TAKEN
                        linked[0, i] = linked[1, j] = added = True
        if final or not added:
            final += 1


@routine
def _fill(posteriors: np.ndarray, grid: np.ndarray, linked: np.ndarray, n: int, m: int) -> None:
    """Link two free words that go on from a link, or from a corner, along the diagonal; likelier ones first.

    Sure links leave many words free, and a plain transducer then learns to drop words.
    """
    grid[1, 1] = grid[n + 2, m + 2] = _TAKEN
    for least in (0.1, 0.01, 0.001, -1.0):
        added = True
        while added:
            added = False
            for i in range(2, n + 2):
                for j in range(2, 2 if linked[0, i] else m + 2):
                    cell = posteriors[(i - 2) * m + j - 2]
                    if (
                        not linked[1, j]
                        and (grid[i - 1, j - 1] | grid[i + 1, j + 1]) & _TAKEN
                        and cell[0] + cell[1] > least
                    ):
                        grid[i, j] |= _TAKEN
                        linked[0, i] = linked[1, j] = added = True
                        break


@kernel
def _symmetrize(
    source: Ragged, target: Ragged, posteriors: np.ndarray, method: int, threshold: float, work: tuple, out: Ragged
) -> None:
    grid, linked = work
    at = made = 0
    for row in range(source.offsets.size - 1):
        n, m = source.offsets[row + 1] - source.offsets[row], target.offsets[row + 1] - target.offsets[row]
        grid[: n + 4, : m + 4] = 0
        linked[:] = 0
        _propose(posteriors[at : at + n * m], grid, n, m)
        for i in range(2, n + 2):
            for j in range(2, m + 2):
                if method <= _FILLED:
                    taken = posteriors[at, 0] * posteriors[at, 1] > threshold * threshold
                else:
                    taken = grid[i, j] > 0 if method == _UNION else grid[i, j] == _AHEAD | _BACK
                if taken:
                    grid[i, j] |= _TAKEN
                    linked[0, i] = linked[1, j] = 1
                at += 1
        if method == _FILLED:
            _grow(grid, linked, n, m, np.int64(_GROW))
            _fill(posteriors[at - n * m : at], grid, linked, n, m)
        if method >= _REFINED:
            _grow(grid, linked, n, m, method)
        for i in range(n):
            for j in range(m):
                if grid[i + 2, j + 2] & _TAKEN:
                    out.values[made] = i << LINK_BITS | j
                    made += 1
        out.offsets[row + 1] = made


def symmetrize(source: Ragged, target: Ragged, posteriors: np.ndarray, method: str) -> Ragged:
    """Packed links from posteriors float32[cells, 2]. `posterior` keeps links by their geometric mean."""
    size = int(max(source.lengths.max(), target.lengths.max())) + 4
    work = np.zeros((size, size), np.uint8), np.zeros((2, size), np.uint8)
    out = Ragged(np.empty(len(posteriors), np.int32), np.zeros(source.rows + 1, np.int64))
    _symmetrize(source, target, posteriors, METHODS.index(method), THRESHOLD, work, out)
    return Ragged(out.values[: out.offsets[-1]].copy(), out.offsets)

"""Symmetrisation: turning the link posteriors of the aligner's two directions into one set of links.

Each direction *proposes* the likeliest link of each word that it explains. A word with no link yet is *free*.

posterior            the links whose two posteriors have a geometric mean above `THRESHOLD`
filled               those, grown as by grow-diag-final-and, and then continued along diagonals
intersection, union  the links that both directions propose, or that either does
refined              the intersection, grown as by Och and Ney (2003, section 4)
grow-diag-final-and  the intersection, grown to neighbouring proposals, and then to any between two free words

The kernels work on one pair of n source and m target words at a time. `grid` has the flags of the link (i, j) at
[i + _BORDER, j + _BORDER]. `linked` [2, positions] marks the source and the target words that have a link, and its
positions are shifted likewise.
"""

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ..bitext import LINK_BITS
from ..settings import SYMMETRIZATIONS

METHODS = SYMMETRIZATIONS
# The kernels know a method by its place in `METHODS`.
_POSTERIOR, _FILLED, _INTERSECTION, _UNION, _REFINED, _GROW_DIAG = range(len(METHODS))
# The flag of a link that is the likeliest of its target word.
_PROPOSED_AHEAD = 1
# The flag of a link that is the likeliest of its source word.
_PROPOSED_BACK = 2
# The flag of a link that is in the result.
_TAKEN = 4
# The empty cells on each side of the grid, so that a neighbour's neighbours can be read with no check of bounds.
_BORDER = 2
# The geometric mean of its two posteriors above which a link is sure.
THRESHOLD = 0.3
# Filling makes a pass for each of these bounds on the sum of a link's two posteriors. The last lets any through.
_FILL_THRESHOLDS = (0.1, 0.01, 0.001, -1.0)


def symmetrize(source: Ragged, target: Ragged, posteriors: np.ndarray, method: str) -> Ragged:
    """Return the packed links of some pairs, from the `posteriors` float32[cells, 2] that the aligner gives.

    A *cell* is a source position with a target position. They lie by pair, then source and then target position.
    Column 0 is the direction that explains the target words ("ahead"), and column 1 the other ("back").
    """
    size = int(max(source.lengths.max(), target.lengths.max())) + 2 * _BORDER
    grid = np.zeros((size, size), np.uint8)
    linked = np.zeros((2, size), np.uint8)
    links = Ragged(np.empty(len(posteriors), np.int32), np.zeros(source.rows + 1, np.int64))
    _symmetrize(source, target, posteriors, METHODS.index(method), THRESHOLD, grid, linked, links)
    return Ragged(links.values[: links.offsets[-1]].copy(), links.offsets)


@kernel
def _symmetrize(
    source: Ragged,
    target: Ragged,
    posteriors: np.ndarray,
    method: int,
    threshold: float,
    grid: np.ndarray,
    linked: np.ndarray,
    links: Ragged,
) -> None:
    """Fill `links` with those that the method takes in each pair."""
    first_cell = 0
    link_count = 0
    for row in range(source.offsets.size - 1):
        n = source.offsets[row + 1] - source.offsets[row]
        m = target.offsets[row + 1] - target.offsets[row]
        cells = posteriors[first_cell : first_cell + n * m]
        first_cell += n * m
        grid[: n + 2 * _BORDER, : m + 2 * _BORDER] = 0
        linked[:] = 0
        _propose(cells, grid, n, m)
        _take_first_links(cells, grid, linked, n, m, method, threshold)
        grows_diagonally = method == _FILLED or method == _GROW_DIAG
        if grows_diagonally or method == _REFINED:
            _grow(grid, linked, n, m, method == _REFINED)
        if grows_diagonally:
            _link_free_words(grid, linked, n, m)
        if method == _FILLED:
            _fill_diagonals(cells, grid, linked, n, m)
        for i in range(n):
            for j in range(m):
                if grid[i + _BORDER, j + _BORDER] & _TAKEN:
                    links.values[link_count] = i << LINK_BITS | j
                    link_count += 1
        links.offsets[row + 1] = link_count


@inline
def _take(grid: np.ndarray, linked: np.ndarray, i: int, j: int) -> None:
    """Put the link at grid cell (i, j) into the result."""
    grid[i, j] |= _TAKEN
    linked[0, i] = 1
    linked[1, j] = 1


@routine
def _propose(posteriors: np.ndarray, grid: np.ndarray, n: int, m: int) -> None:
    """Flag each word's likeliest link, unless it is as likely to have none. Ties go to the lowest position."""
    for j in range(m):
        # The cells of target word j start at j and lie m apart. Those of source word i lie side by side from i * m.
        best_source = _likeliest_partner(posteriors, 0, j, m, n)
        if best_source >= 0:
            grid[best_source + _BORDER, j + _BORDER] |= _PROPOSED_AHEAD
    for i in range(n):
        best_target = _likeliest_partner(posteriors, 1, i * m, 1, m)
        if best_target >= 0:
            grid[i + _BORDER, best_target + _BORDER] |= _PROPOSED_BACK


@inline
def _likeliest_partner(posteriors: np.ndarray, direction: int, first_cell: int, stride: int, count: int) -> int:
    """Return which of a word's `count` cells, `stride` apart, is likeliest, or -1 if having no link is as likely."""
    best = 0
    best_probability = 0.0
    null_probability = 1.0
    for k in range(count):
        probability = posteriors[first_cell + k * stride, direction]
        null_probability -= probability
        if probability > best_probability:
            best = k
            best_probability = probability
    return best if best_probability > null_probability else -1


@routine
def _take_first_links(
    posteriors: np.ndarray, grid: np.ndarray, linked: np.ndarray, n: int, m: int, method: int, threshold: float
) -> None:
    """Take the links that the method starts from: the sure ones, the union or the intersection."""
    cell = 0
    for i in range(_BORDER, n + _BORDER):
        for j in range(_BORDER, m + _BORDER):
            if method == _POSTERIOR or method == _FILLED:
                is_taken = posteriors[cell, 0] * posteriors[cell, 1] > threshold * threshold
            elif method == _UNION:
                is_taken = grid[i, j] > 0
            else:
                is_taken = grid[i, j] == _PROPOSED_AHEAD | _PROPOSED_BACK
            if is_taken:
                _take(grid, linked, i, j)
            cell += 1


@routine
def _grow(grid: np.ndarray, linked: np.ndarray, n: int, m: int, refined: bool) -> None:
    """Take proposed links until no more fit, by the rule of the refined method or else by that of grow-diag."""
    added = True
    while added:
        added = False
        for i in range(_BORDER, n + _BORDER):
            for j in range(_BORDER, m + _BORDER):
                is_candidate = 0 < grid[i, j] < _TAKEN  # Proposed, and not yet taken.
                if not is_candidate:
                    continue
                free_words = 2 - linked[0, i] - linked[1, j]
                if refined:
                    fits = free_words == 2 or _extends_straight(grid, i, j)
                else:
                    fits = free_words > 0 and _touches_link(grid, i, j)
                if fits:
                    _take(grid, linked, i, j)
                    added = True


@inline
def _touches_link(grid: np.ndarray, i: int, j: int) -> bool:
    """Return whether any of the eight cells round (i, j) is taken."""
    beside = grid[i - 1, j] | grid[i + 1, j] | grid[i, j - 1] | grid[i, j + 1]
    diagonal = grid[i - 1, j - 1] | grid[i - 1, j + 1] | grid[i + 1, j - 1] | grid[i + 1, j + 1]
    return ((beside | diagonal) & _TAKEN) != 0


@inline
def _is_corner(grid: np.ndarray, i: int, j: int) -> bool:
    """Return whether (i, j) is taken, and has both a vertical and a horizontal neighbour that are."""
    vertical = grid[i - 1, j] | grid[i + 1, j]
    horizontal = grid[i, j - 1] | grid[i, j + 1]
    return (grid[i, j] & vertical & horizontal & _TAKEN) != 0


@routine
def _extends_straight(grid: np.ndarray, i: int, j: int) -> bool:
    """Return whether (i, j) lies beside a taken link, and taking it would make no corner there or next to it."""
    beside = grid[i - 1, j] | grid[i + 1, j] | grid[i, j - 1] | grid[i, j + 1]
    if not beside & _TAKEN:
        return False
    grid[i, j] |= _TAKEN  # Only on trial.
    makes_corner = _is_corner(grid, i, j)
    for step in (-1, 1):
        makes_corner = makes_corner or _is_corner(grid, i + step, j) or _is_corner(grid, i, j + step)
    grid[i, j] ^= _TAKEN
    return not makes_corner


@routine
def _link_free_words(grid: np.ndarray, linked: np.ndarray, n: int, m: int) -> None:
    """Take each link that just one direction proposes, if both its words are free. This is the step "final-and"."""
    for proposal in (_PROPOSED_AHEAD, _PROPOSED_BACK):
        for i in range(_BORDER, n + _BORDER):
            for j in range(_BORDER, m + _BORDER):
                if grid[i, j] == proposal and not linked[0, i] and not linked[1, j]:
                    _take(grid, linked, i, j)


@routine
def _fill_diagonals(posteriors: np.ndarray, grid: np.ndarray, linked: np.ndarray, n: int, m: int) -> None:
    """Link two free words wherever that continues a link along the diagonal, likelier ones first.

    Sure links leave many words free, and a plain transducer would then learn to drop words.
    """
    # The starts of the two sentences count as linked to each other, and so do their ends.
    grid[_BORDER - 1, _BORDER - 1] = _TAKEN
    grid[n + _BORDER, m + _BORDER] = _TAKEN
    for threshold in _FILL_THRESHOLDS:
        added = True
        while added:
            added = False
            for i in range(_BORDER, n + _BORDER):
                if linked[0, i]:
                    continue
                for j in range(_BORDER, m + _BORDER):
                    cell = (i - _BORDER) * m + j - _BORDER
                    continues_link = (grid[i - 1, j - 1] | grid[i + 1, j + 1]) & _TAKEN
                    if continues_link and not linked[1, j] and posteriors[cell, 0] + posteriors[cell, 1] > threshold:
                        _take(grid, linked, i, j)
                        added = True
                        break

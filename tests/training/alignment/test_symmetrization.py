"""Each method of symmetrisation, against its definition over sets of links."""

from typing import NamedTuple

import numpy as np
import pytest

from giati.arrays.ragged import Ragged
from giati.training.alignment.symmetrization import THRESHOLD, symmetrize
from giati.training.bitext import unpack_links

pytestmark = pytest.mark.kernels


class RandomPair(NamedTuple):
    """Random posteriors for n source and m target words, with the links that each direction proposes."""

    n: int
    m: int
    posteriors: np.ndarray
    ahead: set
    back: set
    sure: set

    def links(self, method):
        packed = symmetrize(Ragged.of([range(self.n)]), Ragged.of([range(self.m)]), self.posteriors, method)
        return set(unpack_links(packed)[0])


def random_pairs():
    rng = np.random.default_rng(0)
    for n, m in rng.integers(1, 8, (150, 2)).tolist():
        # The last column of each is the probability of having no link.
        to_source = rng.dirichlet([0.3] * (n + 1), m)
        to_target = rng.dirichlet([0.3] * (m + 1), n)
        cells = np.stack([to_source[:, :n].T, to_target[:, :m]], axis=2).astype(np.float32)
        ahead = {(i, j) for j, i in enumerate(to_source.argmax(axis=1).tolist()) if i < n}
        back = {(i, j) for i, j in enumerate(to_target.argmax(axis=1).tolist()) if j < m}
        sure = set(map(tuple, np.argwhere(np.sqrt(cells.prod(axis=2)) > THRESHOLD).tolist()))
        yield RandomPair(n, m, cells.reshape(-1, 2), ahead, back, sure)


def free_words(link, links):
    """Return how many of a link's two words have none of `links`."""
    return sum(all(link[side] != other[side] for other in links) for side in (0, 1))


def fits_diagonally(link, links):
    has_neighbour = any(max(abs(link[0] - i), abs(link[1] - j)) == 1 for i, j in links)
    return free_words(link, links) > 0 and has_neighbour


def fits_refined(link, links):
    """Och and Ney (2003), section 4."""
    extended = links | {link}
    has_corner = any({(i - 1, j), (i + 1, j)} & extended and {(i, j - 1), (i, j + 1)} & extended for i, j in extended)
    is_beside = any(abs(link[0] - i) + abs(link[1] - j) == 1 for i, j in links)
    return free_words(link, links) == 2 or (is_beside and not has_corner)


def grow(pair, fits):
    """Grow the intersection by the proposed links that fit, and then by those between two free words."""
    links = pair.ahead & pair.back
    size = -1
    while size < len(links):
        size = len(links)
        for link in sorted((pair.ahead | pair.back) - links):
            if fits(link, links):
                links.add(link)
    for link in (*sorted(pair.ahead), *sorted(pair.back)):
        if free_words(link, links) == 2:
            links.add(link)
    return links


DEFINITIONS = {
    "posterior": lambda pair: pair.sure,
    "intersection": lambda pair: pair.ahead & pair.back,
    "union": lambda pair: pair.ahead | pair.back,
    "refined": lambda pair: grow(pair, fits_refined),
    "grow-diag-final-and": lambda pair: grow(pair, fits_diagonally),
}


@pytest.mark.parametrize("method", DEFINITIONS)
def test_a_method_gives_the_links_of_its_definition(method):
    for pair in random_pairs():
        assert pair.links(method) == DEFINITIONS[method](pair)


def test_filling_adds_to_the_sure_links_until_no_diagonal_neighbour_has_two_free_words():
    for pair in random_pairs():
        links = pair.links("filled")
        anchors = links | {(-1, -1), (pair.n, pair.m)}
        neighbours = {(i + step, j + step) for i, j in anchors for step in (-1, 1)}
        neighbours = {(i, j) for i, j in neighbours if 0 <= i < pair.n and 0 <= j < pair.m}
        assert pair.sure <= links
        assert links <= pair.sure | pair.ahead | pair.back | neighbours
        assert all(free_words(neighbour, links) < 2 for neighbour in neighbours)

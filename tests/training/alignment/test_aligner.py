"""The aligner's posteriors against enumeration, and symmetrisations against their definitions."""

import itertools

import numpy as np
import pytest

import giati
from giati.arrays.ragged import Ragged
from giati.training.alignment import hmm
from giati.training.alignment.symmetrization import METHODS, THRESHOLD, symmetrize
from giati.training.bitext import unpack_links

pytestmark = pytest.mark.kernels
NULL = float(hmm._NULL_PRIOR)


def enumerated(emit, null, jumps):
    """Link posteriors [observed, positions] over every path. A null word stays where the word before it was."""
    m, n = emit.shape

    def move(kind, widths):
        weights = jumps[kind, hmm.REACH + np.array(widths)].astype(float)
        return weights / weights.sum()

    first, last = move(hmm.FIRST, [i + 1 for i in range(n)]), move(hmm.LAST, [n - i for i in range(n)])
    inner = [move(hmm.INNER, [k - i for k in range(n)]) for i in range(n)]
    links, total = np.zeros((m, n)), 0.0
    for path in itertools.product(itertools.product(range(n), (False, True)), repeat=m):
        p = last[path[-1][0]]
        for j, (i, is_null) in enumerate(path):
            p *= first[i] if j == 0 else i == path[j - 1][0] if is_null else inner[path[j - 1][0]][i]
            p *= NULL * null[j] if is_null else (1 - NULL) * emit[j, i]
        total += p
        for j, (i, is_null) in enumerate(path):
            links[j, i] += p * (not is_null)
    return links / total


@pytest.mark.parametrize(("n", "m"), [(1, 1), (1, 3), (3, 2), (4, 4)])
@pytest.mark.parametrize("use_hmm", [False, True])
def test_posteriors_equal_a_sum_over_every_alignment(n, m, use_hmm):
    draw = np.random.default_rng(n + m)
    shapes = (n * m, 2), m, n, (2, 3, hmm.JUMPS)
    model = hmm.Parameters(*(draw.uniform(0.05, 1, shape).astype(np.float32) for shape in shapes))
    counts = hmm.Parameters(np.zeros((n * m, 1), np.float32), *map(np.zeros, shapes[1:]))
    posteriors, cells = np.empty((n * m, 2), np.float32), np.arange(n * m, dtype=np.int32)
    sides = Ragged.of([range(n)]), Ragged.of([range(m)])
    hmm.expect(*sides, cells, model, use_hmm, counts, posteriors, hmm.trellis(4), hmm.trellis(4))
    table, ours = model.pairs.reshape(n, m, 2), posteriors.reshape(n, m, 2)
    directions = (table[..., 0].T, model.null_target, ours[..., 0].T), (table[..., 1], model.null_source, ours[..., 1])
    for (emit, null, found), jumps in zip(directions, model.jumps, strict=True):
        model1 = emit / (emit.sum(axis=1) + NULL * emit.shape[1] * null)[:, None]
        assert found == pytest.approx(enumerated(emit, null, jumps) if use_hmm else model1, abs=1e-4)
    assert counts.pairs[:, 0] == pytest.approx(posteriors.prod(axis=1), abs=1e-6)


def free_words(link, links):
    return sum(all(link[side] != other[side] for other in links) for side in (0, 1))


def grown(start, union, fits):
    links, size = set(start), -1
    while size < len(links):
        size = len(links)
        for link in sorted(union - links):
            if fits(link, links):
                links.add(link)
    return links


def fits_diagonally(link, links):
    return free_words(link, links) and any(max(abs(link[0] - i), abs(link[1] - j)) == 1 for i, j in links)


def fits_refined(link, links):
    """Och and Ney (2003), section 4."""
    both = links | {link}
    bent = any({(i - 1, j), (i + 1, j)} & both and {(i, j - 1), (i, j + 1)} & both for i, j in both)
    beside = any(abs(link[0] - i) + abs(link[1] - j) == 1 for i, j in links)
    return free_words(link, links) == 2 or (beside and not bent)


def by_definition(method, ahead, back):
    if method in ("intersection", "union"):
        return getattr(ahead, method)(back)
    links = grown(ahead & back, ahead | back, fits_refined if method == "refined" else fits_diagonally)
    for link in (*sorted(ahead), *sorted(back)):
        if free_words(link, links) == 2:
            links.add(link)
    return links


@pytest.mark.parametrize("method", METHODS)
def test_symmetrisations(method):
    draw = np.random.default_rng(0)
    for n, m in draw.integers(1, 8, (150, 2)).tolist():
        to_source, to_target = draw.dirichlet([0.3] * (n + 1), m), draw.dirichlet([0.3] * (m + 1), n)
        cells = np.stack([to_source[:, :n].T, to_target[:, :m]], axis=2).astype(np.float32)
        ahead = {(i, j) for j, i in enumerate(to_source.argmax(axis=1).tolist()) if i < n}
        back = {(i, j) for i, j in enumerate(to_target.argmax(axis=1).tolist()) if j < m}
        sure = set(map(tuple, np.argwhere(np.sqrt(cells.prod(axis=2)) > THRESHOLD).tolist()))
        found = symmetrize(Ragged.of([range(n)]), Ragged.of([range(m)]), cells.reshape(-1, 2), method)
        links = set(unpack_links(found)[0])
        if method == "filled":
            corners = links | {(-1, -1), (n, m)}
            on_diagonal = {(i + d, j + d) for i, j in corners for d in (-1, 1) if 0 <= i + d < n and 0 <= j + d < m}
            assert sure <= links <= sure | ahead | back | on_diagonal
            assert all(any(i == a or j == b for a, b in links) for i, j in on_diagonal)
        else:
            assert links == (sure if method == "posterior" else by_definition(method, ahead, back))


def ciphered(seed, count):
    """Pairs whose links are known: each word has one translation, and some neighbours change places."""
    draw, pairs, links = np.random.default_rng(seed), [], []
    for _ in range(count):
        words = draw.permutation(25)[: draw.integers(3, 9)].tolist()
        order = np.argsort(np.arange(len(words)) + draw.uniform(0, 2, len(words))).tolist()
        pairs.append((" ".join(f"k{w}" for w in words), " ".join(f"v{words[i]}" for i in order)))
        links.append(sorted((i, j) for j, i in enumerate(order)))
    return pairs, links


def share_right(found, links):
    return np.mean([ours == true for ours, true in zip(found, links, strict=True)])


@pytest.mark.parametrize("method", METHODS)
def test_a_cipher_is_aligned_and_the_saved_aligner_does_new_text(tmp_path, method):
    (pairs, links), (new, new_links) = ciphered(0, 400), ciphered(1, 30)
    assert share_right(giati.align(pairs, symmetrization=method, save_aligner=tmp_path / "aligner"), links) > 0.9
    found = giati.align([*new, ("", "v1"), ("k1 new k2", "v1 neu v2")], aligner=tmp_path / "aligner")
    assert share_right(found[:-2], new_links) > 0.9 and found[-2] == []
    assert {(0, 0), (2, 2)} <= set(found[-1])
    assert giati.align(new[:1], aligner=tmp_path / "aligner") == found[:1]
    with pytest.raises(giati.ModelError, match="holds an aligner"):
        giati.load(tmp_path / "aligner")

"""The word aligner as a whole, on a cipher whose right links are known."""

import numpy as np
import pytest

import giati
from giati.training.alignment.symmetrization import METHODS

pytestmark = pytest.mark.kernels


def cipher(seed, count):
    """Return pairs and their links. Each word has one translation, and some neighbours change places."""
    rng = np.random.default_rng(seed)
    pairs = []
    links = []
    for _ in range(count):
        words = rng.permutation(25)[: rng.integers(3, 9)].tolist()
        order = np.argsort(np.arange(len(words)) + rng.uniform(0, 2, len(words))).tolist()
        pairs.append((" ".join(f"k{word}" for word in words), " ".join(f"v{words[i]}" for i in order)))
        links.append(sorted((i, j) for j, i in enumerate(order)))
    return pairs, links


def share_right(links, true_links):
    return np.mean([row == true_row for row, true_row in zip(links, true_links, strict=True)])


@pytest.mark.parametrize("method", METHODS)
def test_a_cipher_is_aligned_and_the_saved_aligner_does_new_text(tmp_path, method):
    aligner = tmp_path / "aligner"
    pairs, true_links = cipher(0, 400)
    assert share_right(giati.align(pairs, symmetrization=method, save_aligner=aligner), true_links) > 0.9

    new_pairs, true_new_links = cipher(1, 30)
    odd_pairs = [("", "v1"), ("k1 new k2", "v1 neu v2")]
    *new_links, empty_side_links, unknown_word_links = giati.align(new_pairs + odd_pairs, aligner=aligner)
    assert share_right(new_links, true_new_links) > 0.9
    assert empty_side_links == []
    assert {(0, 0), (2, 2)} <= set(unknown_word_links)
    assert giati.align(new_pairs[:1], aligner=aligner) == new_links[:1]
    with pytest.raises(giati.ModelError, match="holds an aligner"):
        giati.load(aligner)

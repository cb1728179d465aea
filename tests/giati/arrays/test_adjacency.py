"""The interpolation search finds a node's arcs. It is tested through the trie of a phrase table."""

import numpy as np
import pytest

from giati.arrays.ragged import Ragged
from giati.phrase_table import EntryRows, PhraseTable, index_phrases

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("count", [1, 2, 13, 300, 20_000], ids="{} arcs".format)
def test_every_arc_is_found_and_no_other(count):
    """Multiples of a Fibonacci number crowd together under the hash, so their first guesses are far out."""
    words = np.unique(np.append(np.random.default_rng(count).integers(3, 60_000, count), 4181 * np.arange(1, 14)))
    phrases = Ragged.of([[word] for word in words[:count].tolist()] + [[words[0], word] for word in words.tolist()])
    trie, numbers = index_phrases(phrases)
    table = PhraseTable.of(trie, numbers, EntryRows(phrases, phrases, [], np.zeros(0, np.float32)))
    links = {(shorter, word): longer for shorter, word, longer in zip(*trie, strict=True)}
    asked = np.arange(-5, 60_005)
    for phrase in (0, numbers[0], numbers[-1]):
        assert table.longer(np.full(len(asked), phrase), asked).tolist() == [links.get((phrase, w), -1) for w in asked]
    assert table.sources().lists() == table.target.unpacked().lists()

"""The steps that a search may take, found by their source phrase."""

from typing import NamedTuple

import numpy as np

from .arrays.hashing import factorize, pack, pair_map, unpack
from .arrays.ragged import Ragged, offsets_of


class PhraseTable(NamedTuple):
    """The steps a search may take, by source phrase. In a plain transducer each entry is one symbol.

    trie     int32[n, 4]            hash table of (phrase, next word, longer phrase, 0); phrase 0 is empty
    first    int64[phrases + 1]     the entries of phrase p are `first[p]` to `first[p + 1]`
    target   one row an entry       the words it writes
    symbols  one row an entry       the minimal symbols inside it, with their jumps
    choices  one row an entry       for each source word, its choice and order as the context model codes them
    values   int16[entries, n]      feature values, then each stream's log probability without context
    scales   float32[n]             what a column of `values` is multiplied by
    turns    uint8[entries, 8]      orientation costs in `ORIENTATION_UNIT`, towards the phrase before and after
    """

    trie: np.ndarray
    first: np.ndarray
    target: Ragged
    symbols: Ragged
    choices: Ragged
    values: np.ndarray
    scales: np.ndarray
    turns: np.ndarray

    def phrase_of_entries(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.first) - 1, dtype=np.int32), np.diff(self.first))

    def sources(self) -> Ragged:
        """The source words of each entry."""
        rows = self.trie[self.trie[:, 0] >= 0]
        shorter, last = np.zeros((2, len(self.first) - 1), np.int32)
        shorter[rows[:, 2]], last[rows[:, 2]] = rows[:, 0], rows[:, 1]
        lengths, rounds = np.zeros(self.target.rows, np.int64), []
        entries, phrase = np.arange(self.target.rows), self.phrase_of_entries()
        while len(entries):
            lengths[entries] += 1
            rounds.append((entries, last[phrase]))
            phrase = shorter[phrase]
            entries, phrase = entries[phrase > 0], phrase[phrase > 0]
        offsets = offsets_of(lengths)
        words = np.empty(offsets[-1], np.int32)
        for back, (entries, word) in enumerate(rounds, 1):
            words[offsets[entries + 1] - back] = word
        return Ragged(words, offsets)


ORIENTATION_UNIT = 1 / 16


def index_phrases(phrases: Ragged) -> tuple[np.ndarray, np.ndarray]:
    """The trie of non-empty source phrases, and each row's phrase number in it."""
    node = np.zeros(phrases.rows, np.int32)
    lengths, active = phrases.lengths, np.arange(phrases.rows)
    links, made = [np.zeros(0, np.int64)], 1
    while len(active):
        depth = len(links) - 1
        keys = pack(node[active], phrases.values[phrases.offsets[active] + depth])
        found, first = factorize(keys)
        node[active] = found + made
        links.append(keys[first])
        made += len(first)
        active = active[lengths[active] > depth + 1]
    return pair_map(*unpack(np.concatenate(links)), np.arange(1, made), np.zeros(made - 1)), node

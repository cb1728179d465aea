"""The transducer: an automaton over extended symbols, and what each symbol reads and writes."""

from typing import NamedTuple

import numpy as np

from .arrays.hashing import number, pack, pair_map, unpack
from .arrays.ragged import Ragged, offsets_of
from .automaton import UNIT, Automaton, masks_of

# Symbol ids after BOS, EOS and UNK. Only unfolded strings use them: a move over unread source words, and back.
FORWARD, BACK = 3, 4
FIRST_SYMBOL = 5


class Symbols(NamedTuple):
    """The source and target words of each extended symbol. The rows before `FIRST_SYMBOL` are empty."""

    source: Ragged
    target: Ragged

    def keys(self) -> np.ndarray:
        """A 64-bit hash that stands for each symbol."""
        return self.target.hashes(self.source.hashes())

    def take(self, rows: np.ndarray) -> "Symbols":
        return Symbols(self.source.take(rows), self.target.take(rows))

    @staticmethod
    def join(parts: "list[Symbols]") -> "Symbols":
        return Symbols(*map(Ragged.join, zip(*parts, strict=True)))


class PhraseTable(NamedTuple):
    """The steps a search may take, by source phrase. In a plain transducer each entry is one symbol.

    trie     int32[n, 4]            hash table of (phrase, next word, longer phrase, 0); phrase 0 is empty
    first    int64[phrases + 1]     the entries of phrase p are `first[p]` to `first[p + 1]`
    target   one row an entry       the words it writes
    symbols  one row an entry       the minimal symbols inside it, with their jumps
    choices  one row an entry       for each source word, its choice and order as the context model codes them
    values   int16[entries, n]      feature values, then each stream's log probability without context
    scales   float32[n]             what a column of `values` is multiplied by
    turns    uint8[entries, 8]      orientation costs in `TURN_UNIT`, towards the phrase before and after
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


TURN_UNIT = 1 / 16


def index_phrases(phrases: Ragged) -> tuple[np.ndarray, np.ndarray]:
    """The trie of non-empty source phrases, and each row's phrase number in it."""
    node = np.zeros(phrases.rows, np.int32)
    lengths, active = phrases.lengths, np.arange(phrases.rows)
    links, made = [np.zeros(0, np.int64)], 1
    while len(active):
        depth = len(links) - 1
        keys = pack(node[active], phrases.values[phrases.offsets[active] + depth])
        found, first = number(keys)
        node[active] = found + made
        links.append(keys[first])
        made += len(first)
        active = active[lengths[active] > depth + 1]
    return pair_map(*unpack(np.concatenate(links)), np.arange(1, made), np.zeros(made - 1)), node


class ArcIndex(NamedTuple):
    """A plain transducer's arcs by state, source phrase and then cost, so that a scan stops at the beam's edge.

    groups  int32[n, 4]     hash table of (state, phrase, first arc, end arc)
    arcs    int32[arcs, 3]  table entry, cost and next state
    masks   int32[states]   bit p % 32 is set where the state has a group for phrase p
    """

    groups: np.ndarray
    arcs: np.ndarray
    masks: np.ndarray


def index_arcs(automaton: Automaton, table: PhraseTable, word_bonus: float = 0, symbol_bonus: float = 0) -> ArcIndex:
    """Inverse labelling: each arc of a symbol in `table` now reads its source phrase and writes its target.

    The bonuses, for each word written and each symbol, are taken off the costs.
    """
    entry_of = np.full(len(automaton.root), -1, np.int32)
    entry_of[table.symbols.values] = np.arange(table.symbols.rows)
    arcs = automaton.arc_list()
    arcs[:, 1] = entry_of[arcs[:, 1]]
    arcs = arcs[arcs[:, 1] >= 0]
    bonus = (word_bonus * table.target.lengths + symbol_bonus)[arcs[:, 1]]
    arcs[:, 2] = np.clip(arcs[:, 2] - np.rint(bonus / UNIT), -(2**31) + 1, 2**31 - 1)
    keys = pack(arcs[:, 0], table.phrase_of_entries()[arcs[:, 1]])
    order = np.lexsort((arcs[:, 2], keys))
    keys = keys[order]
    starts = np.flatnonzero(np.diff(keys, prepend=-1))
    states, phrases = unpack(keys[starts])
    groups = pair_map(states, phrases, starts, np.append(starts[1:], len(keys)))
    return ArcIndex(groups, np.ascontiguousarray(arcs[order, 1:]), masks_of(states, phrases, len(automaton.states)))

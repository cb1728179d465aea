"""The steps that a search may take, found by their source phrase."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays.adjacency import find_arc, origins_of, pack_arcs
from .arrays.hashing import factorize, pack, unpack
from .arrays.jit import inline, kernel
from .arrays.packed import Packed, PackedRagged, field
from .arrays.ragged import Ragged, offsets_of

ORIENTATION_UNIT = 1 / 16
# The columns of `links`, the second of `phrases`, and the first ones of `entries`.
_WORD, _LONGER = range(2)
_FIRST_ENTRY = 1
CHOICE_ROW, TURN_ROW, VALUES = range(3)
NO_TURNS = 0


class Trie(NamedTuple):
    """Phrase `longer[k]` is phrase `shorter[k]` and then `word[k]`. Phrase 0 is empty."""

    shorter: np.ndarray
    word: np.ndarray
    longer: np.ndarray


class Rows(NamedTuple):
    """What a table's entries hold, before it is packed.

    target   one row an entry   the words it writes
    symbols  one row an entry   the minimal symbols inside it, with their jumps
    values   integer columns    feature values, then each stream's log probability without context
    scales   float32[columns]   what a column of `values` is multiplied by
    choices  one row an entry   for each source word, its choice and order as the context model codes them
    turns    uint8[entries, 8]  orientation costs in `ORIENTATION_UNIT`, towards the phrase before and after
    """

    target: Ragged
    symbols: Ragged
    values: Sequence[np.ndarray]
    scales: np.ndarray
    choices: Ragged | None = None
    turns: np.ndarray | None = None


class PhraseTable(NamedTuple):
    """`Rows`, packed and sorted by source phrase. In a plain transducer each entry is one symbol.

    phrases      packed       first link and first entry of each phrase; a last row ends both
    links        packed       word and longer phrase: the trie, laid out for `find_arc`
    entries      packed       a row of `choice_rows`, one of `turn_rows`, and from `VALUES` on the values
    choice_rows  packed       the distinct choices, which are few
    turn_rows    uint8[n, 8]  zeros, and then the distinct turns
    """

    phrases: Packed
    links: Packed
    target: PackedRagged
    symbols: PackedRagged
    entries: Packed
    scales: np.ndarray
    choice_rows: PackedRagged
    turn_rows: np.ndarray

    @staticmethod
    def of(trie: Trie, phrase: np.ndarray, rows: Rows) -> "PhraseTable":
        """The table in which row k translates `phrase[k]`. The rows of a phrase keep their order."""
        order = np.argsort(phrase, kind="stable")
        none = np.zeros(len(phrase), np.int32)
        first = offsets_of(np.bincount(phrase, minlength=len(trie.word) + 1))
        choice = none
        choice_rows = Ragged.of([[]])
        turn = none
        turn_rows = np.zeros((1, 8), np.uint8)
        if rows.choices is not None:
            choice, distinct = factorize(rows.choices.hashes())
            choice_rows = rows.choices.take(distinct)
        if rows.turns is not None:
            turn, distinct = factorize(np.ascontiguousarray(rows.turns).view(np.int64)[:, 0])
            turn = turn + 1
            turn_rows = np.vstack([turn_rows, rows.turns[distinct]])
        return PhraseTable(
            *pack_arcs(trie.shorter, trie[1:], [first]),
            PackedRagged.of(rows.target.take(order)),
            PackedRagged.of(rows.symbols.take(order)),
            Packed.of(column[order] for column in (choice, turn, *rows.values)),
            rows.scales,
            PackedRagged.of(choice_rows),
            turn_rows,
        )

    def rows_of(self, entries: np.ndarray) -> Rows:
        return Rows(
            self.target.take(entries),
            self.symbols.take(entries),
            [self.entries.take(entries, VALUES + k) for k in range(len(self.scales))],
            self.scales,
            self.choice_rows.take(self.entries.take(entries, CHOICE_ROW)),
            self.turns_of(entries) if self.has_turns else None,
        )

    def values_of(self, entries: np.ndarray) -> np.ndarray:
        """float32[entries, columns], scaled."""
        values = np.empty((len(entries), len(self.scales)), np.float32)
        for k, scale in enumerate(self.scales):
            values[:, k] = self.entries.take(entries, VALUES + k) * scale
        return values

    @property
    def has_turns(self) -> bool:
        return len(self.turn_rows) > 1

    def turns_of(self, entries: np.ndarray) -> np.ndarray:
        return self.turn_rows[self.entries.take(entries, TURN_ROW)]

    def longer(self, phrases: np.ndarray, words: np.ndarray) -> np.ndarray:
        """The phrase that each word makes of the phrase beside it, or -1."""
        found = phrases.astype(np.int64)
        _extend(self, found, words.astype(np.int64))
        return found

    def entries_of(self, phrases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The first entry of each phrase, and the one after its last."""
        first, end = (self.phrases.take(rows, _FIRST_ENTRY).astype(np.int64) for rows in (phrases, phrases + 1))
        return first, end

    def phrase_of_entries(self) -> np.ndarray:
        return np.repeat(np.arange(self.phrases.rows - 1, dtype=np.int32), np.diff(self.phrases.column(_FIRST_ENTRY)))

    def sources(self) -> Ragged:
        """The source words of each entry."""
        shorter, last = np.zeros((2, self.phrases.rows - 1), np.int32)
        longer = self.links.column(_LONGER)
        shorter[longer], last[longer] = origins_of(self.phrases), self.links.column(_WORD)
        lengths = np.zeros(self.target.rows, np.int64)
        rounds = []
        entries = np.arange(self.target.rows)
        phrase = self.phrase_of_entries()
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


@inline
def longer_phrase(table: PhraseTable, phrase: int, word: int) -> int:
    """The phrase that a word makes of another, or -1."""
    link = find_arc(table.phrases, table.links, phrase, word)
    return field(table.links, link, _LONGER) if link >= 0 else -1


@inline
def entry_range(table: PhraseTable, phrase: int) -> tuple[int, int]:
    return field(table.phrases, phrase, _FIRST_ENTRY), field(table.phrases, phrase + 1, _FIRST_ENTRY)


@inline
def has_entries(table: PhraseTable, phrase: int) -> bool:
    first, end = entry_range(table, phrase)
    return first < end


@kernel
def _extend(table: PhraseTable, phrases: np.ndarray, words: np.ndarray) -> None:
    for k in range(phrases.size):
        phrases[k] = longer_phrase(table, phrases[k], words[k]) if phrases[k] >= 0 else -1


def index_phrases(phrases: Ragged) -> tuple[Trie, np.ndarray]:
    """The trie of non-empty source phrases, and each row's phrase number in it."""
    node = np.zeros(phrases.rows, np.int32)
    lengths = phrases.lengths
    active = np.arange(phrases.rows)
    links = [np.zeros(0, np.int64)]
    made = 1
    while len(active):
        depth = len(links) - 1
        keys = pack(node[active], phrases.values[phrases.offsets[active] + depth])
        found, first = factorize(keys)
        node[active] = found + made
        links.append(keys[first])
        made += len(first)
        active = active[lengths[active] > depth + 1]
    return Trie(*unpack(np.concatenate(links)), np.arange(1, made, dtype=np.int32)), node

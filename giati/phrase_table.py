"""The phrase table: the steps that a search may take, found by the source words that they read.

A *phrase* is a sequence of source words. Phrases are numbered as the nodes of a trie, so a search extends one word by
word. An *entry* is one translation of a phrase, with its feature values. Two optional things go with an entry:

- *Choices* say what it makes of each of its source words, as the context network codes that.
- *Turns* are the costs of lexicalised reordering: how likely the entry is to be taken in each of four orientations
  (monotone, swap, skip, return) towards the phrase before it, and then towards the one after.

An *extended symbol* is a pair of some source words and the target words that translate them. A *stream* is one of the
n-gram automata that score a translation. The context network predicts how a source word is translated from the words
around it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .arrays.adjacency import find_arc, origins_of, pack_arcs
from .arrays.hashing import factorize, pack, unpack
from .arrays.jit import inline, kernel
from .arrays.packed import Packed, PackedRagged, field
from .arrays.ragged import Ragged, offsets_of

ORIENTATION_UNIT = 1 / 16  # the cost that a 1 among the turns stands for
NO_TURNS = 0  # the row of `turn_rows` that is all zeros
_TURNS_PER_ENTRY = 8  # four orientations, on two sides

# The columns of `links`.
_WORD = 0
_LONGER_PHRASE = 1
# The column of `phrases` after that of the first link.
_FIRST_ENTRY = 1
# The columns of `entries`. The feature values take those from `VALUES` on.
CHOICE_ROW = 0
TURN_ROW = 1
VALUES = 2


class Trie(NamedTuple):
    """The links of a trie: phrase `longer[k]` is phrase `shorter[k]` followed by `word[k]`. Phrase 0 is empty."""

    shorter: np.ndarray
    word: np.ndarray
    longer: np.ndarray


class EntryRows(NamedTuple):
    """What a table's entries hold, before it is packed.

    target   one row an entry   the words that it writes
    symbols  one row an entry   the minimal extended symbols inside it, with the jumps between them
    values   integer columns    feature values, and then each stream's log probability without context
    scales   float32[columns]   what a column of `values` is multiplied by
    choices  one row an entry   for each source word, its choice and order as the context network codes them
    turns    uint8[entries, 8]  orientation costs in `ORIENTATION_UNIT`, towards the phrase before and after
    """

    target: Ragged
    symbols: Ragged
    values: Sequence[np.ndarray]
    scales: np.ndarray
    choices: Ragged | None = None
    turns: np.ndarray | None = None


class PhraseTable(NamedTuple):
    """`EntryRows`, packed and sorted by source phrase. In a plain transducer each entry is one extended symbol.

    phrases      packed       the first link and the first entry of each phrase; a last row ends both
    links        packed       a word and the longer phrase that it makes: the trie, laid out for `find_arc`
    target       packed       as in `EntryRows`, and so are `symbols` and `scales`
    entries      packed       each entry's row of `choice_rows`, its row of `turn_rows`, and its values
    choice_rows  packed       the distinct choices, which are few
    turn_rows    uint8[n, 8]  a row of zeros, and then the distinct turns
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
    def of(trie: Trie, phrase: np.ndarray, rows: EntryRows) -> "PhraseTable":
        """Build the table in which row k of `rows` translates `phrase[k]`. The rows of a phrase keep their order."""
        order = np.argsort(phrase, kind="stable")
        phrase_count = len(trie.word) + 1  # Each link makes a phrase, and there is the empty one.
        first_entries = offsets_of(np.bincount(phrase, minlength=phrase_count))
        choice_numbers, choice_rows = _share_choices(rows.choices, len(phrase))
        turn_numbers, turn_rows = _share_turns(rows.turns, len(phrase))
        phrases, links = pack_arcs(trie.shorter, [trie.word, trie.longer], [first_entries])
        return PhraseTable(
            phrases=phrases,
            links=links,
            target=PackedRagged.of(rows.target.take(order)),
            symbols=PackedRagged.of(rows.symbols.take(order)),
            entries=Packed.of(column[order] for column in (choice_numbers, turn_numbers, *rows.values)),
            scales=rows.scales,
            choice_rows=PackedRagged.of(choice_rows),
            turn_rows=turn_rows,
        )

    def rows_of(self, entries: np.ndarray) -> EntryRows:
        """Return these entries, unpacked."""
        return EntryRows(
            target=self.target.take(entries),
            symbols=self.symbols.take(entries),
            values=[self.entries.take(entries, VALUES + k) for k in range(len(self.scales))],
            scales=self.scales,
            choices=self.choice_rows.take(self.entries.take(entries, CHOICE_ROW)),
            turns=self.turns_of(entries) if self.has_turns else None,
        )

    def values_of(self, entries: np.ndarray) -> np.ndarray:
        """Return the feature values of these entries, multiplied by their scales: float32[entries, columns]."""
        values = np.empty((len(entries), len(self.scales)), np.float32)
        for k, scale in enumerate(self.scales):
            values[:, k] = self.entries.take(entries, VALUES + k) * scale
        return values

    @property
    def has_turns(self) -> bool:
        """Whether the table was built with orientation costs."""
        return len(self.turn_rows) > 1

    def turns_of(self, entries: np.ndarray) -> np.ndarray:
        """Return the orientation costs of these entries: uint8[entries, 8]."""
        return self.turn_rows[self.entries.take(entries, TURN_ROW)]

    def longer(self, phrases: np.ndarray, words: np.ndarray) -> np.ndarray:
        """Return, for each k, the phrase that is `phrases[k]` followed by `words[k]`, or -1 if the trie lacks it."""
        extended = phrases.astype(np.int64)  # a copy, which the kernel overwrites
        _extend_phrases(self, extended, words.astype(np.int64))
        return extended

    def entries_of(self, phrases: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Return the first entry of each phrase, and the one after its last."""
        starts = self.phrases.take(phrases, _FIRST_ENTRY).astype(np.int64)
        ends = self.phrases.take(phrases + 1, _FIRST_ENTRY).astype(np.int64)
        return starts, ends

    def phrase_of_entries(self) -> np.ndarray:
        """Return the phrase that each entry translates."""
        entry_counts = np.diff(self.phrases.column(_FIRST_ENTRY))
        return np.repeat(np.arange(self.phrases.rows - 1, dtype=np.int32), entry_counts)

    def sources(self) -> Ragged:
        """Return the source words of each entry.

        The table does not store them. They are read off the trie, by climbing from each entry's phrase to the root.
        """
        phrase_count = self.phrases.rows - 1
        linked_phrases = self.links.column(_LONGER_PHRASE)
        # Every phrase but the empty one is the end of exactly one link, which gives its last word and the phrase
        # before.
        shorter_phrase = np.zeros(phrase_count, np.int32)
        shorter_phrase[linked_phrases] = origins_of(self.phrases)
        last_word = np.zeros(phrase_count, np.int32)
        last_word[linked_phrases] = self.links.column(_WORD)

        # Round n finds the nth word from the end, for all the entries that have so many.
        lengths = np.zeros(self.target.rows, np.int64)
        rounds = []
        entries = np.arange(self.target.rows)
        phrases = self.phrase_of_entries()
        while len(entries):
            lengths[entries] += 1
            rounds.append((entries, last_word[phrases]))
            phrases = shorter_phrase[phrases]
            has_more_words = phrases > 0
            entries = entries[has_more_words]
            phrases = phrases[has_more_words]

        offsets = offsets_of(lengths)
        source_words = np.empty(offsets[-1], np.int32)
        # `offsets[entries + 1]` is where each entry's words end, so the rounds fill them in from the back.
        for distance_from_end, (entries, words) in enumerate(rounds, 1):
            source_words[offsets[entries + 1] - distance_from_end] = words
        return Ragged(source_words, offsets)


def _share_choices(choices: Ragged | None, entry_count: int) -> tuple[np.ndarray, Ragged]:
    """Return each entry's number among the distinct rows of choices, and those rows."""
    if choices is None:
        return np.zeros(entry_count, np.int32), Ragged.of([[]])
    numbers, first_entries = factorize(choices.hashes())
    return numbers, choices.take(first_entries)


def _share_turns(turns: np.ndarray | None, entry_count: int) -> tuple[np.ndarray, np.ndarray]:
    """Return each entry's number among the distinct rows of turns, and those rows, after the row `NO_TURNS`."""
    no_turns = np.zeros((1, _TURNS_PER_ENTRY), np.uint8)
    if turns is None:
        return np.zeros(entry_count, np.int32), no_turns
    keys = np.ascontiguousarray(turns).view(np.int64)[:, 0]  # The eight bytes of a row are its key.
    numbers, first_entries = factorize(keys)
    # The numbers move up by one, past the row of zeros.
    return numbers + 1, np.vstack([no_turns, turns[first_entries]])


@inline
def longer_phrase(table: PhraseTable, phrase: int, word: int) -> int:
    """Return the phrase that is `phrase` followed by `word`, or -1 if the trie lacks it."""
    link = find_arc(table.phrases, table.links, phrase, word)
    return field(table.links, link, _LONGER_PHRASE) if link >= 0 else -1


@inline
def entry_range(table: PhraseTable, phrase: int) -> tuple[int, int]:
    """Return a phrase's first entry, and the one after its last."""
    return field(table.phrases, phrase, _FIRST_ENTRY), field(table.phrases, phrase + 1, _FIRST_ENTRY)


@inline
def has_entries(table: PhraseTable, phrase: int) -> bool:
    """Return whether a phrase has a translation. One that has none is in the trie as the start of longer ones."""
    first, end = entry_range(table, phrase)
    return first < end


@kernel
def _extend_phrases(table: PhraseTable, phrases: np.ndarray, words: np.ndarray) -> None:
    """Replace each of `phrases` with its `longer_phrase`. A -1 stays as it is."""
    for k in range(phrases.size):
        phrases[k] = longer_phrase(table, phrases[k], words[k]) if phrases[k] >= 0 else -1


def index_phrases(phrases: Ragged) -> tuple[Trie, np.ndarray]:
    """Build the trie of some source phrases, none of them empty. Return it, and each row's phrase number in it.

    It is built a level at a time, so shorter phrases have lower numbers.
    """
    lengths = phrases.lengths
    prefix_of_row = np.zeros(phrases.rows, np.int32)  # the number of the row's first `depth` words
    unfinished_rows = np.arange(phrases.rows)
    links_by_level = [np.zeros(0, np.int64)]  # packed keys (shorter phrase, word)
    phrase_count = 1
    depth = 0
    while len(unfinished_rows):
        next_words = phrases.values[phrases.offsets[unfinished_rows] + depth]
        links = pack(prefix_of_row[unfinished_rows], next_words)
        # Rows that share a prefix and the next word share a link. Each distinct link makes the next new phrase.
        link_numbers, first_positions = factorize(links)
        prefix_of_row[unfinished_rows] = link_numbers + phrase_count
        links_by_level.append(links[first_positions])
        phrase_count += len(first_positions)
        depth += 1
        unfinished_rows = unfinished_rows[lengths[unfinished_rows] > depth]
    shorter, word = unpack(np.concatenate(links_by_level))
    return Trie(shorter, word, longer=np.arange(1, phrase_count, dtype=np.int32)), prefix_of_row

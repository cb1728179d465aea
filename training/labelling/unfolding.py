"""The labelling that *unfolds* the source into target order, so that symbols stay small where words are reordered.

An *extended symbol* reads some source words and writes some target words. Here it is a *group* of words that are
connected by links, and it takes the place of its first target word. Target words that are unlinked, or cut off from
the rest of their group, make symbols that read nothing. An unlinked source word is a symbol that writes nothing,
and follows the source word before it.

A *jump* token records the reordering: `FORWARD` goes before a symbol that skips unread source words, and `BACK`
before one that returns to them. For "una habitación doble" and "a double room":

    una:a   FORWARD   doble:double   BACK   habitación:room

A *link* (i, j) joins two words that translate each other, and is stored as `i << LINK_BITS | j`. A *shard* is a run
of pairs that one task works on.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from ...transducer import BACK, FORWARD, Symbols
from ..bitext import LINK_BITS, LINK_MASK, Bitext
from ..job import TrainingJob
from .alphabet import distinct_symbols, merge_alphabets

# The jump of a symbol that goes on at the next unread word.
_NO_JUMP = 0
# The distortion limit is wide enough for this share of the corpus's words.
_COVERED_SHARE = 0.97
# A narrow limit costs little time, so up to `_CHEAP_LIMIT` it is wide enough for this share.
_CHEAPLY_COVERED_SHARE = 0.999
_CHEAP_LIMIT = 6
# The bounds of the distortion limit, in words.
_MIN_LIMIT = 3
_MAX_LIMIT = 16


class Unfolded(NamedTuple):
    """Some pairs, unfolded."""

    symbols: Symbols  # The symbols of all the pairs in turn.
    offsets: np.ndarray  # Those of pair r are `offsets[r]` to `offsets[r + 1]`.
    jumps: np.ndarray  # By symbol: `FORWARD`, `BACK` or 0.
    places: np.ndarray  # The index of each source word in the bitext's `source.values`, in the order of reading.


class UnfoldedCorpus(NamedTuple):
    """A whole corpus, unfolded and with its symbols numbered."""

    alphabet: Symbols  # Row k is the symbol with id k.
    strings: Ragged  # Each pair as a string of ids and jumps.
    symbols: np.ndarray  # By source word of the corpus: the id of the symbol that reads it.
    places: np.ndarray  # As in `Unfolded`.


class _UnfoldedShard(NamedTuple):
    """What a task returns of its shard. Indices count from the shard's start."""

    distinct_symbols: tuple[Symbols, np.ndarray]  # What that function makes of its symbols.
    string_lengths: np.ndarray  # By pair: the number of its symbols.
    jumps: np.ndarray  # By symbol.
    symbol_of_word: np.ndarray  # By source word: the index of the symbol that reads it.
    places: np.ndarray  # As in `Unfolded`.


def unfold(bitext: Bitext) -> Unfolded:
    """Cut each pair into its groups of linked words, in target order."""
    source, target = bitext.sides
    longest = max(source.lengths.max(initial=0), target.lengths.max(initial=0))
    work = np.empty((3, longest), np.int32)
    descriptions = np.empty((3, len(source.values) + len(target.values)), np.int32)
    places = np.empty(len(source.values), np.int64)
    offsets = np.zeros(bitext.rows + 1, np.int64)
    _unfold(bitext, work, descriptions, places, offsets)
    source_lengths, target_lengths, jumps = descriptions[:, : offsets[-1]]
    source_halves = Ragged(source.values[places], offsets_of(source_lengths))
    target_halves = Ragged(target.values, offsets_of(target_lengths))
    # The jumps are copied, since a view would keep all of `descriptions` in memory.
    return Unfolded(Symbols(source_halves, target_halves), offsets, jumps.copy(), places)


@kernel
def _unfold(
    bitext: Bitext, work: np.ndarray, descriptions: np.ndarray, places: np.ndarray, offsets: np.ndarray
) -> None:
    """Fill `descriptions` [3, symbols] with each symbol's source length, target length and jump.

    `places` and `offsets` are filled as in `Unfolded`. `work` has three rows as long as the longest sentence.
    """
    source, target, links = bitext
    symbol = 0
    words_read = 0
    for row in range(offsets.size - 1):
        source_start = source.offsets[row]
        source_length = source.offsets[row + 1] - source_start
        target_length = target.offsets[row + 1] - target.offsets[row]
        source_groups = work[0, :source_length]
        target_groups = work[1, :target_length]
        is_read = work[2, :source_length]
        _find_groups(links.values[links.offsets[row] : links.offsets[row + 1]], source_groups, target_groups)
        is_read[:] = 0
        last_group = 0
        j = 0
        while True:
            # Read the unlinked source words that start the sentence, or that follow a word that has been read.
            for i in range(source_length):
                if source_groups[i] < 0 and not is_read[i] and (i == 0 or is_read[i - 1]):
                    places[words_read] = source_start + i
                    words_read += 1
                    is_read[i] = 1
                    _describe(descriptions, symbol, 1, 0, _NO_JUMP)
                    symbol += 1
            if j == target_length:
                break

            # Write the next target word, with those right after it that are in its group.
            group = target_groups[j]
            target_start = j
            j += 1
            while j < target_length and group >= 0 and target_groups[j] == group:
                j += 1

            # Read the source words of that group, unless an earlier symbol has.
            read_before = words_read
            jump = _NO_JUMP
            if group >= 0 and not is_read[group]:
                jump = _jump_between(is_read, last_group, group)
                last_group = group
                for i in range(group, source_length):
                    if source_groups[i] == group:
                        places[words_read] = source_start + i
                        words_read += 1
                        is_read[i] = 1
            _describe(descriptions, symbol, words_read - read_before, j - target_start, jump)
            symbol += 1
        offsets[row + 1] = symbol


@inline
def _describe(descriptions: np.ndarray, symbol: int, source_length: int, target_length: int, jump: int) -> None:
    descriptions[0, symbol] = source_length
    descriptions[1, symbol] = target_length
    descriptions[2, symbol] = jump


@inline
def _jump_between(is_read: np.ndarray, start: int, end: int) -> int:
    """Return the jump for a move between two source positions. Passing over words that are read is no jump."""
    if end < start:
        return BACK
    for i in range(start, end):
        if not is_read[i]:
            return FORWARD
    return _NO_JUMP


@routine
def _find_groups(links: np.ndarray, source_groups: np.ndarray, target_groups: np.ndarray) -> None:
    """Give each linked word its group, which is known by its first source position. An unlinked word gets -1."""
    source_groups[:] = -1
    target_groups[:] = -1
    for link in links:
        i = link >> LINK_BITS
        source_groups[i] = i
        target_groups[link & LINK_MASK] = i
    # Spread the lowest position along the links, until both ends of each agree.
    changed = True
    while changed:
        changed = False
        for link in links:
            i = link >> LINK_BITS
            j = link & LINK_MASK
            if source_groups[i] != target_groups[j]:
                group = min(source_groups[i], target_groups[j])
                source_groups[i] = group
                target_groups[j] = group
                changed = True


def with_jumps(strings: Ragged, jumps: np.ndarray) -> Ragged:
    """Return strings of symbol ids with the jump of each symbol, if it has one, put before it."""
    # Put a jump before every symbol, and then drop the empty ones. No symbol has the id `_NO_JUMP`, which is reserved.
    interleaved = np.column_stack([jumps, strings.values]).ravel()
    tokens_per_symbol = np.where(jumps == _NO_JUMP, 1, 2)
    return Ragged(interleaved[interleaved != _NO_JUMP], offsets_of(tokens_per_symbol)[strings.offsets])


def symbol_of_words(unfolded: Unfolded, ids: np.ndarray) -> np.ndarray:
    """Return, for each source word in its original order, which of the symbols' `ids` reads it."""
    symbols = np.empty(len(unfolded.places), np.int32)
    # `np.repeat` gives each word's id in the order of reading, and `places` sends it back to where the word stands.
    symbols[unfolded.places] = np.repeat(ids, unfolded.symbols.source.lengths)
    return symbols


def unfold_corpus(job: TrainingJob, bitext: Bitext) -> UnfoldedCorpus:
    """Unfold a corpus shard by shard, and number its symbols."""
    shards = list(job.workers.map(_unfold_shard, bitext.shards()))
    alphabet, ids = merge_alphabets(shard.distinct_symbols for shard in shards)
    strings = Ragged(ids, offsets_of(np.concatenate([shard.string_lengths for shard in shards])))
    strings = with_jumps(strings, np.concatenate([shard.jumps for shard in shards]))
    symbol_counts = [len(shard.jumps) for shard in shards]
    word_symbols = ids[_join_indices([shard.symbol_of_word for shard in shards], symbol_counts)]
    word_counts = [len(shard.places) for shard in shards]
    places = _join_indices([shard.places for shard in shards], word_counts)
    return UnfoldedCorpus(alphabet, strings, word_symbols, places)


def _unfold_shard(shard: Bitext) -> _UnfoldedShard:
    unfolded = unfold(shard)
    return _UnfoldedShard(
        distinct_symbols=distinct_symbols(unfolded.symbols),
        string_lengths=np.diff(unfolded.offsets),
        jumps=unfolded.jumps,
        symbol_of_word=symbol_of_words(unfolded, np.arange(len(unfolded.jumps), dtype=np.int32)),
        places=unfolded.places.astype(np.int32),
    )


def _join_indices(shard_indices: Sequence[np.ndarray], shard_sizes: Sequence[int]) -> np.ndarray:
    """Turn indices into each shard's items into one array of indices into the items of all the shards."""
    starts = offsets_of(np.array(shard_sizes))[:-1].tolist()
    return np.concatenate([indices + start for indices, start in zip(shard_indices, starts, strict=True)])


def distortion_limit(places: np.ndarray, *, preordered: bool = False) -> int:
    """Return how far the search must be able to read ahead to allow most of the reordering in a corpus.

    `places` are its source words in the order of reading. A word's *window* reaches from the first unread word to
    itself. A `preordered` corpus gets a generous limit: a parser orders new text worse than it does the corpus,
    whose links it follows.
    """
    # When a word is read, the first unread one is the lowest place from there on: a running minimum from the end.
    first_unread = np.minimum.accumulate(places[::-1])[::-1]
    windows = places + 1 - first_unread
    usual_window, widest_window = np.quantile(windows, [_COVERED_SHARE, _CHEAPLY_COVERED_SHARE])
    min_limit = _CHEAP_LIMIT if preordered else np.clip(widest_window, _MIN_LIMIT, _CHEAP_LIMIT)
    return int(np.clip(usual_window, min_limit, _MAX_LIMIT))

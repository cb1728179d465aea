"""The extended alphabet: numbering the symbols that labelling makes, and choosing those that the search may use.

An *extended symbol* reads some source words and writes some target words. An *alphabet* is a `Symbols` whose row k is
the symbol with id k. Its rows before `FIRST_SYMBOL` are empty, since those ids are reserved.

*Labelling* cuts each pair into such symbols, by the *links* between words that translate each other. A *shard* is a run
of pairs that one task works on.
"""

from collections.abc import Callable, Iterable
from itertools import repeat

import numpy as np

from ...arrays.hashing import factorize, lookup, pack
from ...arrays.ragged import Ragged, offsets_of
from ...transducer import FIRST_SYMBOL, Symbols
from ..bitext import Bitext
from ..runtime.workers import Workers
from .monotone import Segmented

# For a source phrase seen more often than this, a symbol seen once may write only a little more than is usual.
_WELL_KNOWN_COUNT = 10
# For a source phrase seen this often, no symbol that was seen only once is used.
_VERY_WELL_KNOWN_COUNT = 200


def distinct_symbols(symbols: Symbols) -> tuple[Symbols, np.ndarray]:
    """Return the different symbols in order of first appearance, and each occurrence's index among them."""
    ids, first = factorize(symbols.keys())
    return symbols.take(first), ids


def merge_alphabets(shards: Iterable[tuple[Symbols, np.ndarray]]) -> tuple[Symbols, np.ndarray]:
    """Merge what `distinct_symbols` returned for each shard. Return one alphabet, and every occurrence's id in turn."""
    shard_symbols, shard_indices = zip(*shards, strict=True)
    symbols, merged_indices = distinct_symbols(Symbols.join(list(shard_symbols)))
    shard_starts = offsets_of(np.array([part.source.rows for part in shard_symbols]))[:-1]
    # A shard's indices count from its own first symbol, which is row `start` of the joined symbols.
    occurrences = np.concatenate(
        [merged_indices[start:][indices] for start, indices in zip(shard_starts, shard_indices, strict=True)]
    )
    reserved_rows = Ragged.of([()] * FIRST_SYMBOL)
    alphabet = Symbols.join([Symbols(reserved_rows, reserved_rows), symbols])
    return alphabet, occurrences + np.int32(FIRST_SYMBOL)


def label_corpus(bitext: Bitext, label: Callable[[Bitext], Segmented], workers: Workers) -> tuple[Symbols, Ragged]:
    """Run a labelling over the shards of a corpus. Return the alphabet, and each pair as a string of ids in it."""
    shard_alphabets, string_lengths = zip(*workers.map(_label_shard, repeat(label), bitext.shards()), strict=True)
    alphabet, ids = merge_alphabets(shard_alphabets)
    return alphabet, Ragged(ids, offsets_of(np.concatenate(string_lengths)))


def _label_shard(label: Callable[[Bitext], Segmented], shard: Bitext) -> tuple[tuple[Symbols, np.ndarray], np.ndarray]:
    """Return the `distinct_symbols` of a shard, and the number of symbols in each of its pairs."""
    segmented = label(shard)
    return distinct_symbols(segmented.symbols), np.diff(segmented.offsets)


def ids_in(alphabet: Symbols, symbols: Symbols) -> np.ndarray:
    """Return each symbol's id in the alphabet, or -1 if it is not there."""
    indices = lookup(alphabet.keys()[FIRST_SYMBOL:], symbols.keys())
    return np.where(indices < 0, indices, indices + np.int32(FIRST_SYMBOL))


def may_occur_in(phrases: Ragged, sentences: Ragged) -> np.ndarray:
    """Return whether the sentences have all the words and all the bigrams of each phrase.

    That is quick to check, and true of every phrase that does occur, but also of a few that do not.
    """
    # `_bigram_keys` packs a phrase's first word with itself, so every word of the sentences needs that key too.
    word_keys = pack(sentences.values, sentences.values)
    seen_keys = np.unique(np.append(_bigram_keys(sentences), word_keys))
    is_unseen = lookup(seen_keys, _bigram_keys(phrases)) < 0
    return np.bincount(phrases.row_of_values(), is_unseen, phrases.rows) == 0


def _bigram_keys(rows: Ragged) -> np.ndarray:
    """Pack each word with the word before it. The first word of a row is packed with itself."""
    previous_words = np.roll(rows.values, 1)
    starts = rows.offsets[:-1][rows.lengths > 0]
    previous_words[starts] = rows.values[starts]
    return pack(previous_words, rows.values)


def usual_translations(bitext: Bitext, is_wanted: np.ndarray) -> Symbols:
    """Return, for each wanted source word of the corpus, a symbol that writes the words it is most often linked to.

    The symbols are sorted by source word. One writes nothing only if its word is never linked.
    """
    # A place is a word's index in the whole of its side. The links are sorted by source place, so two binary searches
    # find those of each occurrence of a wanted word.
    source_places, target_places = bitext.link_positions()
    places = np.flatnonzero(is_wanted[bitext.source.values])
    first_links = np.searchsorted(source_places, places, "left")
    link_counts = np.searchsorted(source_places, places, "right") - first_links
    linked_words = Ragged.cut(bitext.target.values[target_places], first_links, link_counts)
    candidates, ids = distinct_symbols(Symbols(Ragged.singles(bitext.source.values[places]), linked_words))
    # Sort by word, then with those that write something first, then by falling count. Each word's first is its best.
    order = np.lexsort((-np.bincount(ids), candidates.target.lengths == 0, candidates.source.values))
    first_of_each_word = np.flatnonzero(np.diff(candidates.source.values[order], prepend=-1))
    return candidates.take(order[first_of_each_word])


def complete_alphabet(
    alphabet: Symbols, counts: np.ndarray, bitext: Bitext, vocabulary_size: int
) -> tuple[Symbols, np.ndarray]:
    """Return the alphabet with a symbol that reads each source word alone, and the ids that the search may use.

    Without those symbols, a word that was seen only inside longer phrases could not be translated anywhere else.
    `counts` says how often each symbol occurs in the labelling of `bitext`.
    """
    is_usable = _mark_trusted_symbols(alphabet, counts, bitext)
    one_word_starts = alphabet.source.offsets[:-1][is_usable & (alphabet.source.lengths == 1)]
    lacks_symbol = np.ones(vocabulary_size, bool)
    lacks_symbol[alphabet.source.values[one_word_starts]] = False

    needed = usual_translations(bitext, lacks_symbol)
    needed_ids = ids_in(alphabet, needed)
    is_usable[needed_ids[needed_ids >= 0]] = True
    added = needed.take(np.flatnonzero(needed_ids < 0))
    is_usable = np.append(is_usable, np.ones(added.source.rows, bool))
    return Symbols.join([alphabet, added]), np.flatnonzero(is_usable)


def _mark_trusted_symbols(alphabet: Symbols, counts: np.ndarray, bitext: Bitext) -> np.ndarray:
    """Mark the symbols that were seen and read something, but not those that look like the work of a bad alignment.

    A bad alignment delays half a sentence into one symbol, and any bonus for writing words would then pick it. So a
    symbol that was seen once may not write far more than it reads. The better its source phrase is known, the less
    it may write, and at last it is not used at all.
    """
    source_lengths = alphabet.source.lengths
    expected_lengths = source_lengths * (len(bitext.target.values) / len(bitext.source.values))
    source_phrases, _ = factorize(alphabet.source.hashes())
    # By symbol: how often its source phrase was seen, with any target.
    source_counts = np.bincount(source_phrases, counts)[source_phrases]
    strict_limit = 1 + 1.3 * expected_lengths
    loose_limit = 5 + 2 * expected_lengths
    max_lengths = np.where(source_counts > _WELL_KNOWN_COUNT, strict_limit, loose_limit)
    is_plausible = (alphabet.target.lengths <= max_lengths) & (source_counts < _VERY_WELL_KNOWN_COUNT)
    return (source_lengths > 0) & ((counts > 1) | ((counts > 0) & is_plausible))

"""The extended alphabet: numbering the symbols that labelling makes, and choosing those the search may use."""

from collections.abc import Callable, Iterable
from itertools import repeat

import numpy as np

from ...arrays.hashing import factorize, lookup, pack
from ...arrays.ragged import Ragged, offsets_of
from ...transducer import FIRST_SYMBOL, Symbols
from ..bitext import Bitext
from ..runtime.workers import Workers
from .monotone import Segmented

# How often a source phrase was seen.
_WELL_KNOWN, _VERY_WELL_KNOWN = 10, 200


def distinct(symbols: Symbols) -> tuple[Symbols, np.ndarray]:
    """The different symbols in order of appearance, and each occurrence's number among them."""
    ids, first = factorize(symbols.keys())
    return symbols.take(first), ids


def gather(shards: Iterable[tuple[Symbols, np.ndarray]]) -> tuple[Symbols, np.ndarray]:
    """Merge what `distinct` made of each shard: one alphabet, and every occurrence's id from `FIRST_SYMBOL` up."""
    alphabets, local_ids = zip(*shards, strict=True)
    symbols, ids = distinct(Symbols.join(list(alphabets)))
    starts = offsets_of(np.array([alphabet.source.rows for alphabet in alphabets]))
    reserved = Ragged.of([()] * FIRST_SYMBOL)
    occurrences = np.concatenate([ids[start:][local] for start, local in zip(starts, local_ids, strict=False)])
    return Symbols.join([Symbols(reserved, reserved), symbols]), occurrences + np.int32(FIRST_SYMBOL)


def _label_shard(label: Callable[[Bitext], Segmented], shard: Bitext) -> tuple[tuple[Symbols, np.ndarray], np.ndarray]:
    labelled = label(shard)
    return distinct(labelled.symbols), np.diff(labelled.offsets)


def label_corpus(bitext: Bitext, label: Callable[[Bitext], Segmented], workers: Workers) -> tuple[Symbols, Ragged]:
    """The alphabet, and each pair as a string over it."""
    shards, lengths = zip(*workers.map(_label_shard, repeat(label), bitext.shards()), strict=True)
    symbols, ids = gather(shards)
    return symbols, Ragged(ids, offsets_of(np.concatenate(lengths)))


def ids_in(alphabet: Symbols, symbols: Symbols) -> np.ndarray:
    """Each symbol's id in the alphabet, or -1."""
    ids = lookup(alphabet.keys()[FIRST_SYMBOL:], symbols.keys())
    return np.where(ids < 0, ids, ids + np.int32(FIRST_SYMBOL))


def occur_in(phrases: Ragged, sentences: Ragged) -> np.ndarray:
    """Whether each phrase may occur in the sentences: all its words do, and all its pairs of neighbours."""

    def bigrams(rows: Ragged) -> np.ndarray:
        """Each word with the one before it; with itself at the start of a row."""
        before = np.roll(rows.values, 1)
        starts = rows.offsets[:-1][rows.lengths > 0]
        before[starts] = rows.values[starts]
        return pack(before, rows.values)

    seen = np.unique(np.append(bigrams(sentences), pack(sentences.values, sentences.values)))
    return np.bincount(phrases.owners(), lookup(seen, bigrams(phrases)) < 0, phrases.rows) == 0


def own_symbols(bitext: Bitext, wanted: np.ndarray) -> Symbols:
    """For each source word marked in `wanted`, a symbol with the target words it is most often linked to."""
    source_places, target_places = bitext.link_positions()
    places = np.flatnonzero(wanted[bitext.source.values])
    starts, ends = (np.searchsorted(source_places, places, side) for side in ("left", "right"))
    linked = Ragged.cut(bitext.target.values[target_places], starts, ends - starts)
    symbols, ids = distinct(Symbols(Ragged.singles(bitext.source.values[places]), linked))
    order = np.lexsort((-np.bincount(ids), symbols.target.lengths == 0, symbols.source.values))
    return symbols.take(order[np.flatnonzero(np.diff(symbols.source.values[order], prepend=-1))])


def complete(symbols: Symbols, seen: np.ndarray, bitext: Bitext, words: int) -> tuple[Symbols, np.ndarray]:
    """The alphabet with a one-word symbol for every source word, and the ids that the search may use.

    A bad alignment delays half a sentence into one symbol, and any word bonus would then pick it. So a
    symbol seen once that writes far more than it reads is kept out of the search. The better
    its source phrase is known, the less such a symbol may write; at last it is not used at all.
    """
    read, written = symbols.source.lengths, symbols.target.lengths
    expected = read * (len(bitext.target.values) / len(bitext.source.values))
    phrase = factorize(symbols.source.hashes())[0]
    rivals = np.bincount(phrase, seen)[phrase]
    longest = np.where(rivals > _WELL_KNOWN, 1 + 1.3 * expected, 5 + 2 * expected)
    usable = (read > 0) & ((seen > 1) | ((seen > 0) & (written <= longest) & (rivals < _VERY_WELL_KNOWN)))
    alone = symbols.source.offsets[:-1][usable & (read == 1)]
    wanted = np.ones(words, bool)
    wanted[symbols.source.values[alone]] = False
    own = own_symbols(bitext, wanted)
    known = ids_in(symbols, own)
    usable[known[known >= 0]] = True
    added = own.take(np.flatnonzero(known < 0))
    return Symbols.join([symbols, added]), np.flatnonzero(np.append(usable, np.ones(added.source.rows, bool)))

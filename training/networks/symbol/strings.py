"""The symbol network's training data: pairs as chains of arcs, the pieces of their words, and batches."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ....arrays.ragged import Ragged, offsets_of
from ....decoding.networks.symbol.arcs import INSERTED, START, Speller, String, arcs_of_symbol, mirrored, pieces_of
from ....decoding.networks.symbol.forward import INSERTS, REACH, READ, READS, STAYS
from ....vocabulary import BOS, EOS, RESERVED, Vocabulary
from ...bitext import Bitext
from ...labelling.monotone import label_words
from ...labelling.unfolding import unfold

# How often a word must be seen, and in how many words another piece, to get a vector.
_MIN_SEEN, _MIN_SHARED = 3, 4
_MAX_WORDS, _MAX_PARTS = 12_000, 6_000
# Batches of few shapes let the library reuse the code it makes for each.
_ROWS_STEP = 8

# A source and its arcs.
Example = tuple[list[int], String]


class Strings(NamedTuple):
    """Sources, with the places and words of their arcs."""

    source: Ragged
    places: Ragged
    words: Ragged

    @staticmethod
    def of(strings: Sequence[Example]) -> "Strings":
        arcs = np.array([arc for _, own in strings for arc in own], np.int32).reshape(-1, 2)
        offsets = offsets_of(np.array([len(own) for _, own in strings], np.int64))
        return Strings(Ragged.of([source for source, _ in strings]), *(Ragged(side.copy(), offsets) for side in arcs.T))

    def string(self, row: int, backwards: bool) -> Example:
        source = self.source.row(row)
        arcs = list(zip(self.places.row(row), self.words.row(row), strict=True))
        return (source[::-1], mirrored(arcs, len(source))) if backwards else (source, arcs)


def _strings(shard: Bitext, monotone: bool) -> Strings:
    if monotone:
        symbols, offsets = label_words(shard)
        places = np.arange(len(shard.source.values))
    else:
        symbols, offsets, _, places = unfold(shard)
    places = (places + 1 - np.repeat(shard.source.offsets[:-1], shard.source.lengths)).astype(np.int32)
    chains = list(map(arcs_of_symbol, Ragged(places, symbols.source.offsets).lists(), symbols.target.lists()))
    arcs = ([arc for chain in chains[first:end] for arc in chain] for first, end in pairwise(offsets.tolist()))
    return Strings.of(list(zip(shard.source.lists(), arcs, strict=True)))


def strings_of(bitext: Bitext, *, monotone: bool) -> Strings:
    """Each pair as `full` labels it, in minimal symbols with jumps; if `monotone`, as `g2p` does."""
    parts = [_strings(shard, monotone) for shard in bitext.shards()] or [Strings.of([])]
    return Strings(*map(Ragged.join, zip(*parts, strict=True)))


class Words(NamedTuple):
    """One side of the corpus: the `pieces` with a vector, and for each word its `rows` among them and its count."""

    pieces: Vocabulary
    rows: np.ndarray
    counts: np.ndarray


def words_of(vocabulary: Vocabulary, text: np.ndarray) -> Words:
    """Words that are not in `text` have the count 0, and no say in the choice of pieces."""
    counts = np.bincount(text, minlength=len(vocabulary))
    seen = RESERVED + np.argsort(-counts[RESERVED:], kind="stable")[: np.count_nonzero(counts[RESERVED:])]
    spelled = list(map(pieces_of, vocabulary.spell(seen.tolist())))
    whole = [pieces[0] for pieces in spelled[: min(_MAX_WORDS, int(np.sum(counts[seen] >= _MIN_SEEN)))]]
    shared = Counter(part for pieces in spelled for part in pieces[1:]).most_common(_MAX_PARTS)
    pieces = Vocabulary(["no piece", "rare", *whole, *(part for part, count in shared if count >= _MIN_SHARED)])
    return Words(pieces, Speller(pieces).rows(vocabulary.words), counts)


class Batch(NamedTuple):
    """Strings padded to one size. Arc 0 writes `START` at the place of `BOS`, and the last arc reads `EOS`.

    source   [strings, places]            `padding` marks the places after the first `EOS`
    places, kinds, words  [strings, arcs] an arc that reads nothing has the place of the one before
    ranks    [strings, arcs - 1, places]  of each source word, once the arc is taken
    live     [strings, arcs - 1]          whether another arc follows
    """

    source: np.ndarray
    padding: np.ndarray
    places: np.ndarray
    kinds: np.ndarray
    words: np.ndarray
    ranks: np.ndarray
    live: np.ndarray


def batch_of(strings: Sequence[Example]) -> Batch:
    lengths, counts = (np.array([len(string[side]) + 2 for string in strings])[:, None] for side in range(2))
    source = np.full((len(strings), lengths.max()), EOS)
    arcs = np.zeros((len(strings), counts.max(), 2), np.int64)
    read_at = np.full(source.shape, -1)
    for row, (words, own) in enumerate(strings):
        source[row, : len(words) + 1] = BOS, *words
        arcs[row, : len(own) + 2] = (0, START), *own, (len(words) + 1, START)
        read_at[row, arcs[row, ::-1, 0]] = np.arange(counts.max())[::-1]
    steps = np.arange(counts.max())
    inserted = arcs[:, :, 0] == INSERTED
    places = np.take_along_axis(arcs[:, :, 0], np.maximum.accumulate(np.where(inserted, 0, steps), axis=1), axis=1)
    kinds = np.where(inserted, INSERTS, np.where(np.diff(places, prepend=0), READS, STAYS))
    kinds[:, 0] = READS
    unread = read_at[:, None] > steps[:-1, None]
    here = places[:, :-1, None]
    columns = np.arange(lengths.max())
    passed = unread.cumsum(axis=2)
    ranks = passed - np.take_along_axis(passed, here, axis=2) - (columns < here)
    ranks = READ + unread * np.clip(ranks, -REACH, REACH)
    return Batch(source, columns >= lengths, places, kinds, arcs[:, :, 1], ranks, steps[:-1] < counts - 1)


def batch_rows(strings: Strings, arcs: int, random: np.random.Generator) -> list[np.ndarray]:
    """All the rows, in shuffled batches of like lengths that have about so many `arcs` with their padding."""
    lengths = strings.places.lengths + 1
    order = np.lexsort((lengths + 3 * random.random(len(lengths)), strings.source.lengths))
    cuts, longest = [0], 0
    for end, length in enumerate(lengths[order[:-1]].tolist(), 1):
        longest = max(longest, length)
        rows = end - cuts[-1]
        if rows % _ROWS_STEP == 0 and rows * longest >= arcs:
            cuts.append(end)
            longest = 0
    batches = np.split(order, cuts[1:])
    return [batches[k] for k in random.permutation(len(batches))]


class SymbolPlan(NamedTuple):
    """Each network's sizes, arcs in a batch, passes over the corpus, top step size and CPU time; and their number."""

    width: int
    state: int
    dropout: float
    batch: int
    epochs: float
    rate: float
    seconds: float
    networks: int = 2


class Data(NamedTuple):
    """The strings to learn, those that measure the loss, and the words of the source and of the target."""

    train: Strings
    dev: Strings
    sides: tuple[Words, Words]

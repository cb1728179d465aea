"""The symbol network's training data: sentence pairs as strings of arcs, and words as their pieces.

A pair is first *labelled*: cut into *symbols*, each of which pairs some source words with some target words. A symbol
then becomes *arcs*, each of which stands at a *place* of the source, counted from 1, and writes one word. A word's
*pieces* are the word itself, its beginning and two endings (see `decoding/networks/symbol/arcs.py`).
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from ....arrays.ragged import Ragged, offsets_of
from ....decoding.networks.symbol.arcs import PLACE, WORD, ArcString, PieceFinder, arcs_of_symbol, mirrored, pieces_of
from ....vocabulary import RESERVED, Vocabulary
from ...bitext import Bitext
from ...labelling.monotone import label_words
from ...labelling.unfolding import unfold

# How often a word must be seen to get a vector of its own.
_MIN_WORD_COUNT = 3
# The most words that get one.
_MAX_WORDS = 12_000
# How many words must share a beginning or an ending for it to get a vector.
_MIN_WORDS_A_PART = 4
# The most beginnings and endings that get one.
_MAX_PARTS = 6_000

# The word ids of a source, and the arcs of its translation.
Example = tuple[list[int], ArcString]


class ArcStrings(NamedTuple):
    """Many examples in flat arrays. Each has a row of source words, of its arcs' places and of their words."""

    source: Ragged
    places: Ragged
    words: Ragged

    @staticmethod
    def of(examples: Sequence[Example]) -> "ArcStrings":
        all_arcs = np.array([arc for _, arcs in examples for arc in arcs], np.int32).reshape(-1, 2)
        offsets = offsets_of(np.array([len(arcs) for _, arcs in examples], np.int64))
        return ArcStrings(
            source=Ragged.of([source for source, _ in examples]),
            places=Ragged(all_arcs[:, PLACE].copy(), offsets),
            words=Ragged(all_arcs[:, WORD].copy(), offsets),
        )

    def example(self, row: int, backwards: bool) -> Example:
        """Return one example. With `backwards`, both its source and its arcs run from last to first."""
        source = self.source.row(row)
        arcs = list(zip(self.places.row(row), self.words.row(row), strict=True))
        if backwards:
            return source[::-1], mirrored(arcs, len(source))
        return source, arcs


def _label_shard(shard: Bitext, monotone: bool) -> ArcStrings:
    """Label the pairs of one shard as strings of symbols, and turn each symbol into its arcs."""
    # `reading_order` has the indices of the shard's source words, in the order in which the symbols read them.
    if monotone:
        symbols, pair_offsets = label_words(shard)
        reading_order = np.arange(len(shard.source.values))
    else:
        symbols, pair_offsets, _, reading_order = unfold(shard)
    sentence_starts = np.repeat(shard.source.offsets[:-1], shard.source.lengths)
    places = (reading_order + 1 - sentence_starts).astype(np.int32)  # From 1, within each word's own sentence.
    places_by_symbol = Ragged(places, symbols.source.offsets).lists()
    arcs_by_symbol = list(map(arcs_of_symbol, places_by_symbol, symbols.target.lists()))
    arcs_by_pair = [
        list(chain.from_iterable(arcs_by_symbol[first:end])) for first, end in pairwise(pair_offsets.tolist())
    ]
    return ArcStrings.of(list(zip(shard.source.lists(), arcs_by_pair, strict=True)))


def label_as_arcs(bitext: Bitext, *, monotone: bool) -> ArcStrings:
    """Turn aligned pairs into strings of arcs.

    They are labelled as the `full` recipe does it, in minimal symbols that may jump about the source. If `monotone`,
    they are labelled as `g2p` does it, with one symbol for each source token in turn.
    """
    parts = [_label_shard(shard, monotone) for shard in bitext.shards()]
    if not parts:
        return ArcStrings.of([])
    return ArcStrings(
        source=Ragged.join([part.source for part in parts]),
        places=Ragged.join([part.places for part in parts]),
        words=Ragged.join([part.words for part in parts]),
    )


class PiecedWords(NamedTuple):
    """The words of one language, cut into pieces.

    pieces      the pieces that get a vector
    piece_rows  [words, PIECES], the ids of each word's pieces
    counts      [words], how often each word is in the training text
    """

    pieces: Vocabulary
    piece_rows: np.ndarray
    counts: np.ndarray


def choose_pieces(vocabulary: Vocabulary, text: np.ndarray) -> PiecedWords:
    """Choose the pieces that get a vector: the frequent words of `text`, and the parts that its words share.

    Words of the vocabulary that are not in `text` have no say in the choice.
    """
    counts = np.bincount(text, minlength=len(vocabulary))
    by_frequency = RESERVED + np.argsort(-counts[RESERVED:], kind="stable")
    seen_words = by_frequency[: np.count_nonzero(counts[RESERVED:])]
    pieces_by_word = list(map(pieces_of, vocabulary.spell(seen_words.tolist())))

    frequent_count = min(_MAX_WORDS, int(np.sum(counts[seen_words] >= _MIN_WORD_COUNT)))
    whole_words = [pieces[0] for pieces in pieces_by_word[:frequent_count]]
    part_counts = Counter(part for pieces in pieces_by_word for part in pieces[1:])
    shared_parts = [part for part, count in part_counts.most_common(_MAX_PARTS) if count >= _MIN_WORDS_A_PART]

    # The first two entries take the ids NO_PIECE and RARE.
    pieces = Vocabulary(["no piece", "rare", *whole_words, *shared_parts])
    return PiecedWords(pieces, PieceFinder(pieces).rows(vocabulary.words), counts)


class SymbolCorpus(NamedTuple):
    """All that a network is trained on: the strings to learn, those that measure the loss, and the words of both."""

    train: ArcStrings
    dev: ArcStrings
    source_words: PiecedWords
    target_words: PiecedWords

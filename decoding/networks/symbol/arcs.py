"""The input of the symbol network: a translation as a string of arcs, and a word as its pieces.

An extended symbol pairs source words with target words. The network reads it as a chain of arcs, each of which stands
at one place of the source and writes one word. The places of the source words count from 1, and the order of the
places shows the reordering. With "por favor" at places 4 and 5:

    por favor / please    (4, JOINED), (5, please)
    por / for the         (4, for), (4, the)
    por / no words        (4, NOTHING)
    no words / do         (INSERTED, do)
"""

import functools
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....arrays.vector_table import VectorTable
from ....vocabulary import BOS, EOS, RESERVED, UNK, Vocabulary

# The place of an arc that reads no source word.
INSERTED = 0

# Three special target words take the reserved ids of a vocabulary. On the source side those keep their meaning.
# This is written by the arcs that start and end a string.
START = BOS
# This is written at each source word of a symbol but the last.
JOINED = EOS
# This is written by a symbol that has no target words.
NOTHING = UNK

# How many pieces `pieces_of` cuts from a word.
PIECES = 4
# The row of `WordPieces.vectors` for a beginning or an ending that has no vector. It holds zeros.
NO_PIECE = RESERVED
# The row for a whole word that is too rare to have a vector.
RARE = RESERVED + 1
# The rows of the reserved words, one word after another. Each has a single piece, in the row of its own id.
_RESERVED_ROWS = [piece for row in range(RESERVED) for piece in (row, *[NO_PIECE] * (PIECES - 1))]
# How many words a `PieceFinder` remembers the rows of.
_CACHED_WORDS = 50_000

# A string of arcs, each a (place, word).
ArcString = list[tuple[int, int]]
# The columns of an array that holds one arc in each row.
PLACE = 0
WORD = 1


def arcs_of_symbol(places: Sequence[int], words: Sequence[int]) -> ArcString:
    """Return the arcs of the symbol that reads `places` and writes `words`."""
    last_place = places[-1] if places else INSERTED
    reading_arcs = [(place, JOINED) for place in places[:-1]]
    writing_arcs = [(last_place, word) for word in words or (NOTHING,)]
    return reading_arcs + writing_arcs


def mirrored(arcs: ArcString, length: int) -> ArcString:
    """Return the arcs from last to first, with their places counted from the end of a source of `length` words."""
    return [(INSERTED if place == INSERTED else length + 1 - place, word) for place, word in reversed(arcs)]


def pieces_of(word: str) -> tuple[str, str, str, str]:
    """Return the word itself, its beginning and two of its endings. A first character marks the kind of each."""
    return "=" + word, "<" + word[:4], ">" + word[-3:], "}" + word[-6:]


class WordPieces(NamedTuple):
    """The word vectors of one language. The names of the fields are part of the model file.

    A word's vector is the sum of those of its pieces, so even an unknown word has one.

    pieces   uint8                   a `Vocabulary`, whose first two words stand for `NO_PIECE` and `RARE`
    vectors  [pieces, width]
    priors   float32[pieces]         for a piece that is a whole word, the log of its share of the corpus
    """

    pieces: np.ndarray
    vectors: VectorTable
    priors: np.ndarray


class PieceFinder:
    """Finds the rows of `WordPieces.vectors` that add up to each word."""

    def __init__(self, pieces: Vocabulary) -> None:
        self._piece_ids = pieces.ids
        self._cached_rows_of_word = functools.lru_cache(_CACHED_WORDS)(self._rows_of_word)

    def _rows_of_word(self, word: str) -> list[int]:
        whole_word, *parts = pieces_of(word)
        part_rows = [self._piece_ids.get(part, NO_PIECE) for part in parts]
        return [self._piece_ids.get(whole_word, RARE), *part_rows]

    def rows(self, words: Sequence[str]) -> np.ndarray:
        """Return the rows of each word's pieces, as int64[words, PIECES]. Column 0 is for the whole word.

        The words come as a `Vocabulary` lists them, with the reserved ones first.
        """
        ordinary_rows = chain.from_iterable(map(self._cached_rows_of_word, words[RESERVED:]))
        rows = np.fromiter(chain(_RESERVED_ROWS, ordinary_rows), np.int64, PIECES * len(words))
        return rows.reshape(-1, PIECES)

"""What the symbol network reads: a string of extended symbols as a chain of arcs, and a word as its pieces.

An arc stands at one place of the source and writes one word. A symbol of several source words has an arc
that writes `JOINED` at each but the last, and one without target words writes `NOTHING`. An arc at
place `INSERTED` reads nothing. The places of the words count from 1, and the order of the places shows the jumps.
"""

import functools
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....arrays.vector_table import VectorTable
from ....vocabulary import BOS, EOS, RESERVED, UNK, Vocabulary

INSERTED = 0
# The reserved ids of a vocabulary, as target words. On the source side, BOS and EOS keep their meaning.
START, JOINED, NOTHING = BOS, EOS, UNK
PIECES = 4
# The rows of a lexicon's vectors for a piece that is left out, and for a word too rare for a row of its own.
NO_PIECE, RARE = RESERVED, RESERVED + 1
_RESERVED_ROWS = [piece for row in range(RESERVED) for piece in (row, *[NO_PIECE] * (PIECES - 1))]
_CACHED_WORDS = 50_000

# The (place, word) of each arc.
String = list[tuple[int, int]]


def arcs_of_symbol(places: Sequence[int], words: Sequence[int]) -> String:
    """The arcs of the symbol that reads `places` and writes `words`."""
    last = places[-1] if places else INSERTED
    return [(place, JOINED) for place in places[:-1]] + [(last, word) for word in words or (NOTHING,)]


def mirrored(arcs: String, length: int) -> String:
    """The arcs from last to first, over the source of `length` words read from its end."""
    return [(place and length + 1 - place, word) for place, word in reversed(arcs)]


def pieces_of(word: str) -> tuple[str, str, str, str]:
    """The word itself, its beginning and two of its endings, each marked with its kind."""
    return "=" + word, "<" + word[:4], ">" + word[-3:], "}" + word[-6:]


class WordPieces(NamedTuple):
    """The words of one side. A word's vector is the sum of those of its pieces, so every word has one.

    pieces   uint8                   a `Vocabulary`, whose first two words stand for `NO_PIECE` and `RARE`
    vectors  [pieces, width]
    priors   float32[pieces]         for the piece that is a whole word, the log of its share of the corpus
    """

    pieces: np.ndarray
    vectors: VectorTable
    priors: np.ndarray


class Speller:
    """Finds the rows of words' pieces. The words come as a `Vocabulary` lists them, with the reserved ones first."""

    def __init__(self, pieces: Vocabulary) -> None:
        self._ids = pieces.ids
        self._cached = functools.lru_cache(_CACHED_WORDS)(self._rows)

    def _rows(self, word: str) -> list[int]:
        whole, *parts = pieces_of(word)
        return [self._ids.get(whole, RARE), *(self._ids.get(part, NO_PIECE) for part in parts)]

    def rows(self, words: Sequence[str]) -> np.ndarray:
        """int64[words, PIECES]"""
        rows = chain(_RESERVED_ROWS, chain.from_iterable(map(self._cached, words[RESERVED:])))
        return np.fromiter(rows, np.int64, PIECES * len(words)).reshape(-1, PIECES)

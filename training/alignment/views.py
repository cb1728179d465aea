"""Aligning a corpus by way of the parts of its words, in one way of cutting them or by a vote of several.

A *view* is a corpus with its words cut into parts. On a small corpus, an aligner lets rare words collect the links of
their neighbours. But which links go wrong depends on the view, so the mean of several has fewer errors than any one.

A *link* (i, j) joins two words that translate each other. A *cell* is a source position with a target position of the
same pair. Cells lie by pair, then by source and then by target position.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import pack, unpack
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import Vocabulary
from ..bitext import LINK_BITS, Bitext
from ..runtime.workers import Workers
from ..word_pairs import word_pairs
from .symmetrization import THRESHOLD
from .word_aligner import align, link_strengths

# Cuts a word into one or more parts.
Cutter = Callable[[str], Sequence[str]]


class CutSide(NamedTuple):
    """One side of a corpus as ids of `parts`, with the `word_positions` that `expand_words` gives."""

    parts: Vocabulary
    text: Ragged
    word_positions: np.ndarray


class View(NamedTuple):
    """A corpus with the words of both sides cut into parts."""

    source: CutSide
    target: CutSide

    @property
    def pairs(self) -> Bitext:
        return Bitext.unaligned(self.source.text, self.target.text)

    @property
    def vocabularies(self) -> tuple[Vocabulary, Vocabulary]:
        return self.source.parts, self.target.parts


def expand_words(text: Ragged, parts_of_words: Ragged) -> tuple[Ragged, np.ndarray]:
    """Replace each word w of a text by row w of `parts_of_words`.

    Return the new text and, for each of its parts, the position in its sentence of the word that it came from.
    """
    parts = parts_of_words.take(text.values)
    word_positions = np.arange(len(text.values)) - text.offsets[text.row_of_values()]
    return Ragged(parts.values, parts.offsets[text.offsets]), word_positions[parts.row_of_values()]


def cut_side(text: Ragged, words: Vocabulary, cut: Cutter) -> CutSide:
    """Cut each word of a text into parts."""
    parts = Vocabulary()
    parts_of_words = parts.add([cut(word) for word in words.words])
    return CutSide(parts, *expand_words(text, parts_of_words))


def link_by_view(view: View, workers: Workers, method: str) -> Ragged:
    """Align the parts, symmetrise by `method`, and return the packed links of the words whose parts are linked."""
    part_links, _ = align(view.pairs, view.vocabularies, workers, method=method)
    source_places, target_places = view.pairs._replace(links=part_links).link_positions()
    word_links = view.source.word_positions[source_places] << LINK_BITS | view.target.word_positions[target_places]
    # Two words may be linked by several of their parts.
    rows, distinct_links = unpack(np.unique(pack(part_links.row_of_values(), word_links)))
    return Ragged(distinct_links, offsets_of(np.bincount(rows, minlength=part_links.rows)))


def link_by_vote(bitext: Bitext, views: Sequence[View], workers: Workers) -> Ragged:
    """Align each view of a corpus, and return the packed links of words that are sure on average."""
    strengths = np.mean([_strengths_of_words(bitext, view, workers) for view in views], axis=0)
    cells = np.flatnonzero(strengths > THRESHOLD)
    first_cells = _first_cells(bitext)
    rows = np.searchsorted(first_cells, cells, "right") - 1
    source_positions, target_positions = np.divmod(cells - first_cells[rows], bitext.target.lengths[rows])
    links = source_positions << LINK_BITS | target_positions
    return Ragged(links.astype(np.int32), offsets_of(np.bincount(rows, minlength=bitext.rows)))


def _first_cells(bitext: Bitext) -> np.ndarray:
    """Return the first cell of each pair, and then the number of all cells."""
    return offsets_of(bitext.source.lengths * bitext.target.lengths)


def _strengths_of_words(bitext: Bitext, view: View, workers: Workers) -> np.ndarray:
    """Return, for each cell of the corpus, the strength of the surest link between the parts of its two words."""
    rows, source_positions, target_positions = words_of_cells(view)
    first_cells = _first_cells(bitext)
    cells = first_cells[rows] + source_positions * bitext.target.lengths[rows] + target_positions
    strengths = np.zeros(first_cells[-1], np.float32)
    np.maximum.at(strengths, cells, link_strengths(view.pairs, view.vocabularies, workers))
    return strengths


def words_of_cells(view: View) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return, for each cell of parts, its pair and the positions of the source and the target word of the parts."""
    rows = np.repeat(np.arange(view.source.text.rows), np.diff(_first_cells(view.pairs)))
    positions = [Ragged(side.word_positions.astype(np.int32), side.text.offsets) for side in view]
    source_positions, target_positions = unpack(word_pairs(*positions))
    return rows, source_positions, target_positions

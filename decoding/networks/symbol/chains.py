"""Cutting the steps of a translation lattice into the arcs that the symbol network reads (see `arcs.py`).

An arc stands at one *place* of the source, counted from 1, and writes one word. A *symbol* pairs some source words with
some target words. A step of the first pass translates a whole phrase, but the network learnt from the smallest symbols
that the word links allow. So each step becomes the chain of arcs that training would have made of that phrase.
"""

from typing import NamedTuple

import numpy as np

from ....arrays.jit import inline, kernel
from ....arrays.ragged import Ragged
from ....transducer import BACK, FIRST_SYMBOL, Symbols
from ....vocabulary import EOS
from .arcs import INSERTED, JOINED, NOTHING, PLACE, START, WORD

# Takes the place of a source word that has been read. No word has this id.
_ALREADY_READ = -1


class _LatticeSteps(NamedTuple):
    """The steps of a lattice, as `chains_of` describes them."""

    spans: np.ndarray
    symbols: Ragged
    phrases: Ragged


@inline
def _write_target_words(words: np.ndarray, arcs: np.ndarray, first_arc: int, arc_count: int) -> int:
    """Finish a symbol with the arcs that write its `words`, and return the new number of arcs.

    The arcs from `first_arc` to `arc_count` already read its source words. The last of them is overwritten, since
    the target words stand at its place. The outcome is that of `arcs_of_symbol`.
    """
    place = np.int32(INSERTED)
    if arc_count > first_arc:
        arc_count -= 1
        place = arcs[arc_count, PLACE]
    new_arcs = max(words.size, 1)
    for k in range(new_arcs):
        arcs[arc_count + k, PLACE] = place
        arcs[arc_count + k, WORD] = words[k] if words.size else NOTHING
    return arc_count + new_arcs


@inline
def _find_unread(unread: np.ndarray, word: int, position: int) -> int:
    """Return the index of `word` in `unread`, looking from `position` on and wrapping round, or -1."""
    for distance in range(unread.size):
        index = (position + distance) % unread.size
        if unread[index] == word:
            return index
    return -1


@inline
def _cut_by_symbols(
    alphabet: Symbols, symbols: np.ndarray, unread: np.ndarray, start: int, words: np.ndarray, arcs: np.ndarray
) -> int:
    """Write the arcs of a phrase's `symbols`, and return how many; or 0 if the symbols do not spell the phrase.

    The phrase reads the source words `unread`, which follow `start` others, and writes `words`.
    """
    source, target = alphabet
    arc_count = np.int64(0)
    position = np.int64(0)
    words_read = np.int64(0)
    words_written = np.int64(0)
    for symbol in symbols:
        if symbol == BACK:  # The symbol that jumps back to the words that were skipped.
            position = np.int64(0)
        if symbol < FIRST_SYMBOL:
            continue
        first_arc = arc_count
        for word in source.values[source.offsets[symbol] : source.offsets[symbol + 1]]:
            position = _find_unread(unread, word, position)
            if position < 0:
                return 0
            unread[position] = _ALREADY_READ
            arcs[arc_count, PLACE] = start + 1 + position
            arcs[arc_count, WORD] = JOINED
            arc_count += 1
            words_read += 1
        target_length = target.offsets[symbol + 1] - target.offsets[symbol]
        target_words = words[words_written : words_written + target_length]
        arc_count = _write_target_words(target_words, arcs, first_arc, arc_count)
        words_written += target_length
    if words_read != unread.size or words_written != words.size:
        return 0
    return arc_count  # type: ignore[return-value]


@kernel
def _cut_steps(
    alphabet: Symbols,
    source: np.ndarray,
    steps: _LatticeSteps,
    unread: np.ndarray,
    offsets: np.ndarray,
    arcs: np.ndarray,
) -> None:
    """Fill `offsets` and `arcs`, as `chains_of` returns them. `unread` is a work array as long as the source."""
    spans, symbols, phrases = steps
    offsets[0] = 0
    for step in range(spans.shape[0]):
        start, end = spans[step]
        step_arcs = arcs[offsets[step] :]
        words = phrases.values[phrases.offsets[step] : phrases.offsets[step + 1]]
        if words.size and words[-1] == EOS:  # The end of the sentence is one arc, at the place after the last word.
            step_arcs[0, PLACE] = source.size + 1
            step_arcs[0, WORD] = START
            offsets[step + 1] = offsets[step] + 1
            continue
        for k in range(end - start):
            unread[k] = source[start + k]
        step_symbols = symbols.values[symbols.offsets[step] : symbols.offsets[step + 1]]
        arc_count = _cut_by_symbols(alphabet, step_symbols, unread[: end - start], start, words, step_arcs)
        if arc_count == 0:  # The whole step is taken as one symbol.
            for k in range(end - start):
                step_arcs[k, PLACE] = start + 1 + k
                step_arcs[k, WORD] = JOINED
            arc_count = _write_target_words(words, step_arcs, np.int64(0), np.int64(end - start))
        offsets[step + 1] = offsets[step] + arc_count


def chains_of(
    alphabet: Symbols, source: np.ndarray, spans: np.ndarray, symbols: Ragged, phrases: Ragged
) -> tuple[np.ndarray, np.ndarray]:
    """Cut each step into arcs. Return the offsets at which the steps' arcs start, and the arcs as int32[n, 2].

    Step k reads the words of `source` from `spans[k, 0]` to `spans[k, 1]`, by row k of `symbols`, and writes row k of
    `phrases`. The step that ends the sentence writes `EOS`. A step that its symbols do not spell, such as an unknown
    word or a term of a glossary, is taken as one symbol.
    """
    words_read = int((spans[:, 1] - spans[:, 0]).sum())
    # At most, each word read or written has an arc, as has each symbol or step that writes nothing.
    most_arcs = words_read + len(symbols.values) + len(phrases.values) + len(spans)
    offsets = np.empty(len(spans) + 1, np.int64)
    arcs = np.empty((most_arcs, 2), np.int32)
    _cut_steps(alphabet, source, _LatticeSteps(spans, symbols, phrases), np.empty_like(source), offsets, arcs)
    return offsets, arcs

"""Step 1 of the method, labelling: each aligned pair becomes a string of extended symbols.

An *extended symbol* reads some source words and writes some target words. The labellings here are *monotone*: in
order, the symbols' source halves spell the source, and their target halves the target. So a string is known by the
lengths of its halves. Where links cross, a target word is delayed until the source words that it needs are read
(González and Casacuberta, section 3). For "una habitación doble" and "a double room":

    by words      una:a   habitación:   doble:double room
    by phrases    una:a   habitación doble:double room

A *link* (i, j) says that source word i translates as target word j. It is stored as `i << LINK_BITS | j`, and a pair's
links are sorted. Two links *cross* if their words come in opposite orders on the two sides.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...errors import InputError
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..bitext import LINK_BITS, LINK_MASK, Bitext, unpack_links

# An extended symbol as a user writes it: its source words and its target words, each a list or a string with blanks.
SymbolWords = tuple[Sequence[str], Sequence[str]]


class Labelling(Protocol):
    """A user's labelling. For example, `lambda source, target, links: [(source, target)]` makes each pair a symbol."""

    def __call__(self, source: list[str], target: list[str], links: list[tuple[int, int]], /) -> Iterable[SymbolWords]:
        """Return the pair's extended symbols. In order, their halves must spell the source and the target."""


class Segmented(NamedTuple):
    """Pairs cut into symbols. The symbols of pair r are rows `offsets[r]` to `offsets[r + 1]` of `symbols`."""

    symbols: Symbols
    offsets: np.ndarray


def label_words(bitext: Bitext) -> Segmented:
    """Make a symbol of each source word. An unlinked target word goes with the target word before it."""
    return _label(bitext, by_phrases=False)


def label_phrases(bitext: Bitext) -> Segmented:
    """Cut each pair wherever no link crosses. An unlinked target word goes with the target word after it."""
    return _label(bitext, by_phrases=True)


def from_lengths(bitext: Bitext, lengths: np.ndarray, offsets: np.ndarray) -> Segmented:
    """Cut the pairs into symbols whose source and target lengths are the two rows of `lengths`, [2, symbols]."""
    source_lengths, target_lengths = lengths
    source_halves = Ragged(bitext.source.values, offsets_of(source_lengths))
    target_halves = Ragged(bitext.target.values, offsets_of(target_lengths))
    return Segmented(Symbols(source_halves, target_halves), offsets)


def _label(bitext: Bitext, *, by_phrases: bool) -> Segmented:
    last_source = np.empty(bitext.target.lengths.max(initial=0), np.int32)
    lengths = np.empty((2, len(bitext.source.values)), np.int32)  # Every symbol reads a word, so this is room enough.
    offsets = np.zeros(bitext.rows + 1, np.int64)
    _find_symbol_lengths(bitext, by_phrases, last_source, lengths, offsets)
    return from_lengths(bitext, lengths[:, : offsets[-1]], offsets)


@kernel
def _find_symbol_lengths(
    bitext: Bitext, by_phrases: bool, last_source: np.ndarray, lengths: np.ndarray, offsets: np.ndarray
) -> None:
    """Fill `lengths` [2, symbols] with each symbol's source and target length, and `offsets` as in `Segmented`.

    `last_source` is a work array for the last source position that each target word is linked to, or -1.
    """
    source, target, links = bitext
    symbol = 0
    for row in range(offsets.size - 1):
        source_length = source.offsets[row + 1] - source.offsets[row]
        target_length = target.offsets[row + 1] - target.offsets[row]
        link = links.offsets[row]
        links_end = links.offsets[row + 1]
        last_source[:target_length] = -1
        for k in range(link, links_end):
            last_source[links.values[k] & LINK_MASK] = links.values[k] >> LINK_BITS

        read = 0  # The source words in the symbols so far.
        written = 0  # The target words in them.
        needed = 0  # The target words up to the last one that is linked to source word i or an earlier one.
        ready = 0  # The target words before the first one that is linked to a later source word.
        for i in range(source_length):
            while link < links_end and links.values[link] >> LINK_BITS == i:
                needed = max(needed, (links.values[link] & LINK_MASK) + 1)
                link += 1
            while ready < target_length and last_source[ready] <= i:
                ready += 1
            if by_phrases and ready < needed:  # A link crosses here, so the phrase goes on.
                continue
            if i == source_length - 1:  # The last symbol writes all that is left.
                target_end = target_length
            elif by_phrases:
                target_end = needed
            else:
                target_end = ready
            lengths[0, symbol] = i + 1 - read
            lengths[1, symbol] = target_end - written
            symbol += 1
            read = i + 1
            written = target_end
        offsets[row + 1] = symbol


def label_with(labelling: Labelling, vocabularies: Sequence[Vocabulary], bitext: Bitext) -> Segmented:
    """Run a user's labelling on each pair, and check what it returns."""
    lengths: list[tuple[int, int]] = []
    offsets = [0]
    pairs = zip(bitext.source.lists(), bitext.target.lists(), unpack_links(bitext.links), strict=True)
    for source_ids, target_ids, links in pairs:
        source = vocabularies[0].spell(source_ids)
        target = vocabularies[1].spell(target_ids)
        # The labelling gets copies, since the words are needed for the check even if it changes its lists.
        symbols = _as_word_lists(list(labelling(list(source), list(target), links)))
        _check_spelling([source_half for source_half, _ in symbols], source)
        _check_spelling([target_half for _, target_half in symbols], target)
        lengths += _symbol_lengths(symbols)
        offsets.append(len(lengths))
    return from_lengths(bitext, np.array(lengths).reshape(-1, 2).T, np.array(offsets, np.int64))


def _as_word_lists(symbols: Iterable[SymbolWords]) -> list[tuple[list[str], list[str]]]:
    """Return a user's symbols with each half as a list of words."""

    def words_of(half: Sequence[str]) -> list[str]:
        words = half.split(" ") if isinstance(half, str) else half
        return [word for word in words if word]

    try:
        return [(words_of(source_half), words_of(target_half)) for source_half, target_half in symbols]
    except (TypeError, ValueError):
        raise InputError("a labelling must return (source words, target words) pairs") from None


def _check_spelling(halves: list[list[str]], sentence: list[str]) -> None:
    """Raise an InputError unless the halves, one after another, are the sentence."""
    spelled = [word for half in halves for word in half]
    if spelled != sentence:
        raise InputError(f"the labelling's symbols spell {' '.join(spelled)!r}, not {' '.join(sentence)!r}")


def _symbol_lengths(symbols: list[tuple[list[str], list[str]]]) -> list[tuple[int, int]]:
    """Return the source and the target length of each symbol.

    The search cannot take a symbol that reads nothing. So that joins the symbol before it, or at the start the next.
    """
    lengths: list[tuple[int, int]] = []
    for source_half, target_half in symbols:
        read = len(source_half)
        written = len(target_half)
        if lengths:
            previous_read, previous_written = lengths[-1]
            if read == 0 or previous_read == 0:
                lengths[-1] = (previous_read + read, previous_written + written)
                continue
        lengths.append((read, written))
    return lengths

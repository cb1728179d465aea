"""Finding the phrase pairs that are consistent with a corpus's links (Och, Tillmann and Ney 1999, section 3.3).

A source phrase and a target phrase are *consistent* if some link joins them, and no link joins a word inside either
to a word outside the other. In the kernels, the source phrase is words i1 up to i2 and the target phrase words j1 up
to j2, without the last in each case.

A pair's *orientation* says how the reading of the source moves between it and its neighbour in the target: on or
back, and with or without passing over words that are still to be translated. `MONOTONE` goes on and `SWAP` goes back
without passing any. `SKIP` goes on and `RETURN` goes back over some.

A *link* (i, j) joins two words that translate each other, and is stored as `i << LINK_BITS | j`.
"""

import numpy as np

from ...arrays.hashing import mix
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ...decoding.stack.features import MONOTONE, RETURN, SKIP, SWAP
from ..bitext import LINK_BITS, LINK_MASK, Bitext

# The record of one occurrence of a phrase pair. It takes 32 bytes.
OCCURRENCE = np.dtype(
    [
        ("source_hash", np.int64),
        ("target_hash", np.int64),
        ("links_hash", np.int32),  # Of the links inside the pair.
        ("row", np.int32),  # The sentence pair that it is in.
        ("source_start", np.int16),
        ("target_start", np.int16),
        ("source_length", np.uint8),
        ("target_length", np.uint8),
        ("enter", np.uint8),  # Its orientation towards the phrase before it.
        ("leave", np.uint8),  # Its orientation towards the phrase after it.
    ],
    align=True,
)
# The rows of the work array `extents`. For each source word, the first two have the first and the last target
# position that it is linked to. For each target word, the other two have the same of the source.
_FIRST_TARGET, _LAST_TARGET, _FIRST_SOURCE, _LAST_SOURCE = range(4)
# The first position of an unlinked word, which is beyond any real one. Its last position is -1.
_NO_FIRST = 1 << 20


def extract(bitext: Bitext, max_length: int) -> np.ndarray:
    """Return an `OCCURRENCE` for each consistent phrase pair of at most `max_length` words a side, in corpus order.

    An unlinked source word also makes a pair, with an empty target.
    """
    longest_sentence = max(bitext.source.lengths.max(initial=0), bitext.target.lengths.max(initial=0))
    extents = np.empty((4, longest_sentence), np.int64)
    room = (len(bitext.source.values) + max_length + 1) * (max_length + 1)  # A guess, which is doubled until it fits.
    while True:
        occurrences = np.empty(room, OCCURRENCE)
        count = _extract(bitext, max_length, extents, occurrences)
        if count >= 0:
            return occurrences[:count]
        room *= 2


@kernel
def _extract(bitext: Bitext, max_length: int, extents: np.ndarray, out: np.ndarray) -> int:
    """Fill `out` with the occurrences, and return how many there are, or -1 if it is too small."""
    source, target, links = bitext
    count = 0
    for row in range(source.offsets.size - 1):
        source_words = source.values[source.offsets[row] : source.offsets[row + 1]]
        target_words = target.values[target.offsets[row] : target.offsets[row + 1]]
        row_links = links.values[links.offsets[row] : links.offsets[row + 1]]
        _fill_extents(extents, row_links, max(source_words.size, target_words.size))
        for i1 in range(source_words.size):
            # The source phrase grows a word at a time. Its links reach the target words `low` up to `high`.
            low = _NO_FIRST
            high = 0
            source_hash = np.int64(0)
            for i2 in range(i1 + 1, min(i1 + max_length, source_words.size) + 1):
                low = min(low, extents[_FIRST_TARGET, i2 - 1])
                high = max(high, extents[_LAST_TARGET, i2 - 1] + 1)
                source_hash = mix(source_hash, source_words[i2 - 1])
                # One source phrase has at most `max_length` starts of its target, times as many ends.
                if count + max_length * max_length + 1 > out.size:
                    return -1

                if high == 0:  # No word of it is linked.
                    if i2 == i1 + 1:  # Only a single word is paired with the empty target.
                        _set_phrases(out[count], target_words, extents, i1, i2, high, high)
                        _set_context(out[count], source_hash, row, MONOTONE, MONOTONE)
                        count += 1
                    continue
                if high - low > max_length or not _is_consistent(extents, i1, i2, low, high):
                    continue

                # The target phrase may take in unlinked words at either end.
                enter = _entering_orientation(extents, i1, i2, low)
                leave = _leaving_orientation(extents, i1, i2, high, target_words.size)
                j1 = low
                while j1 >= max(high - max_length, 0) and (j1 == low or _is_unlinked(extents, j1)):
                    j2 = high
                    while j2 <= min(j1 + max_length, target_words.size) and (
                        j2 == high or _is_unlinked(extents, j2 - 1)
                    ):
                        _set_phrases(out[count], target_words, extents, i1, i2, j1, j2)
                        _set_context(out[count], source_hash, row, enter, leave)
                        count += 1
                        j2 += 1
                    j1 -= 1
    return count


@inline
def _fill_extents(extents: np.ndarray, links: np.ndarray, length: int) -> None:
    """Note the first and the last position that each word of a pair is linked to. The `links` are sorted."""
    for k in range(length):
        extents[_FIRST_TARGET, k] = _NO_FIRST
        extents[_FIRST_SOURCE, k] = _NO_FIRST
        extents[_LAST_TARGET, k] = -1
        extents[_LAST_SOURCE, k] = -1
    for link in links:
        i = link >> LINK_BITS
        j = link & LINK_MASK
        extents[_FIRST_TARGET, i] = min(extents[_FIRST_TARGET, i], j)
        extents[_FIRST_SOURCE, j] = min(extents[_FIRST_SOURCE, j], i)
        extents[_LAST_TARGET, i] = j
        extents[_LAST_SOURCE, j] = i


@inline
def _is_unlinked(extents: np.ndarray, j: int) -> bool:
    """Return whether target word j has no link."""
    return extents[_LAST_SOURCE, j] < 0


@inline
def _is_consistent(extents: np.ndarray, i1: int, i2: int, j1: int, j2: int) -> bool:
    """Return whether all the links of the target phrase lead into the source phrase."""
    for j in range(j1, j2):
        if extents[_FIRST_SOURCE, j] < i1 or extents[_LAST_SOURCE, j] >= i2:
            return False
    return True


@routine
def _has_untranslated(extents: np.ndarray, start: int, end: int, written: int) -> bool:
    """Return whether a linked source word from `start` up to `end` is untranslated after `written` target words."""
    for i in range(start, end):
        if written <= extents[_FIRST_TARGET, i] < _NO_FIRST:
            return True
    return False


@inline
def _entering_orientation(extents: np.ndarray, i1: int, i2: int, j1: int) -> int:
    """Return the orientation of the move from the source of the last linked target word before j1 to the phrase."""
    j = j1 - 1
    while j >= 0 and _is_unlinked(extents, j):
        j -= 1
    previous = np.int64(extents[_LAST_SOURCE, j] if j >= 0 else -1)
    if previous < i1:
        return SKIP if _has_untranslated(extents, previous + 1, i1, j1) else MONOTONE
    return RETURN if _has_untranslated(extents, i2, previous, j1) else SWAP


@inline
def _leaving_orientation(extents: np.ndarray, i1: int, i2: int, j2: int, target_length: int) -> int:
    """Return the orientation of the move from the phrase to the source of the next linked target word from j2 on."""
    j = j2
    while j < target_length and _is_unlinked(extents, j):
        j += 1
    following = np.int64(extents[_FIRST_SOURCE, j] if j < target_length else i2)
    if following >= i2:
        return SKIP if _has_untranslated(extents, i2, following, j + 1) else MONOTONE
    return RETURN if _has_untranslated(extents, following + 1, i1, j + 1) else SWAP


@inline
def _set_phrases(
    occurrence: np.record, target_words: np.ndarray, extents: np.ndarray, i1: int, i2: int, j1: int, j2: int
) -> None:
    """Fill in where an occurrence's two phrases lie, and the hashes of its target and of its links."""
    target_hash = np.int64(0)
    links_hash = np.int64(0)
    for j in range(j1, j2):
        target_hash = mix(target_hash, target_words[j])
        link_code = -1
        if not _is_unlinked(extents, j):
            # Any number that tells the usual ways of linking apart will do. The 7 and the 31 only mix the hash.
            link_code = (extents[_LAST_SOURCE, j] - i1) + 7 * (extents[_FIRST_SOURCE, j] - i1)
        links_hash = links_hash * 31 + link_code
    occurrence.target_hash = target_hash
    occurrence.links_hash = links_hash
    occurrence.source_start = i1
    occurrence.target_start = j1
    occurrence.source_length = i2 - i1
    occurrence.target_length = j2 - j1


@inline
def _set_context(occurrence: np.record, source_hash: int, row: int, enter: int, leave: int) -> None:
    """Fill in what is the same for all the pairs of one occurrence of a source phrase."""
    occurrence.source_hash = source_hash
    occurrence.row = row
    occurrence.enter = enter
    occurrence.leave = leave


def cut_out(bitext: Bitext, occurrences: np.ndarray) -> Bitext:
    """Return the words and the links of each occurrence, as a small aligned pair of its own."""
    rows = occurrences["row"]
    source_lengths = occurrences["source_length"].astype(np.int64)
    target_lengths = occurrences["target_length"].astype(np.int64)
    source = Ragged.cut(bitext.source.values, bitext.source.offsets[rows] + occurrences["source_start"], source_lengths)
    target = Ragged.cut(bitext.target.values, bitext.target.offsets[rows] + occurrences["target_start"], target_lengths)
    max_links = int(source_lengths @ target_lengths)
    links = Ragged(np.empty(max_links, np.int32), np.zeros(len(occurrences) + 1, np.int64))
    _copy_inner_links(bitext.links, occurrences, links)
    return Bitext(source, target, Ragged(links.values[: links.offsets[-1]].copy(), links.offsets))


@kernel
def _copy_inner_links(links: Ragged, occurrences: np.ndarray, out: Ragged) -> None:
    """Fill `out` with the links inside each occurrence, with their positions counted from its start."""
    count = 0
    for k in range(occurrences.size):
        occurrence = occurrences[k]
        i1 = np.int64(occurrence.source_start)
        i2 = i1 + occurrence.source_length
        for link in links.values[links.offsets[occurrence.row] : links.offsets[occurrence.row + 1]]:
            if i1 <= link >> LINK_BITS < i2:
                # This subtracts the two starts from both halves of the stored link at once.
                out.values[count] = link - (i1 << LINK_BITS) - occurrence.target_start
                count += 1
        out.offsets[k + 1] = count

"""Grouping the symbol network's examples into batches, and padding a batch into the arrays that the network reads.

An example is a source and its translation as a *string* of *arcs*. An arc stands at a *place*, a position in the
source, and writes one word. Its *kind* says whether it moves to a new source word, stays at the last, or reads nothing.
A source word's *rank* counts the unread words from the current place to it (see `decoding/networks/symbol/forward.py`).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....decoding.networks.symbol.arcs import INSERTED, PLACE, START, WORD
from ....decoding.networks.symbol.forward import INSERTS, RANK_REACH, READ_RANK, READS, STAYS
from ....vocabulary import BOS, EOS
from .strings import ArcStrings, Example

# The number of strings in a batch is a multiple of this. With few shapes, PyTorch reuses the code it makes for each.
_BATCH_SIZE_STEP = 8
# Up to this much noise is added to the number of arcs that strings are sorted by, so that batches differ by pass.
_LENGTH_NOISE = 3


class PaddedBatch(NamedTuple):
    """Strings padded to one size. Each gains a first arc at the place of `BOS`, and a last at that of `EOS`.

    source      [strings, places]            the source words, between `BOS` and `EOS`
    is_padding  [strings, places]            marks the places after the first `EOS`
    places      [strings, arcs]              each arc's place; an arc that reads nothing has that of the one before
    kinds       [strings, arcs]              each arc's kind
    words       [strings, arcs]              the word that each arc writes
    ranks       [strings, arcs - 1, places]  the rank of each source word, once the arc is taken
    has_next    [strings, arcs - 1]          whether another arc of the string follows
    """

    source: np.ndarray
    is_padding: np.ndarray
    places: np.ndarray
    kinds: np.ndarray
    words: np.ndarray
    ranks: np.ndarray
    has_next: np.ndarray


def _rank_source_words(first_read_by: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Return `PaddedBatch.ranks`. `first_read_by` [strings, places] has the arc that reads each word, or -1."""
    steps = np.arange(places.shape[1] - 1)
    is_unread = first_read_by[:, None] > steps[:, None]  # [strings, arcs - 1, places]
    current_places = places[:, :-1, None]
    unread_so_far = is_unread.cumsum(axis=2)
    is_to_left = np.arange(first_read_by.shape[1]) < current_places
    # This is n for the n-th unread word to the right, and -n for the n-th to the left. A running count includes its
    # own word, so without `is_to_left` the nearest unread word on the left would get 0, like the words that were read.
    distances = unread_so_far - np.take_along_axis(unread_so_far, current_places, axis=2) - is_to_left
    return np.where(is_unread, READ_RANK + np.clip(distances, -RANK_REACH, RANK_REACH), READ_RANK)


def pad_batch(examples: Sequence[Example]) -> PaddedBatch:
    """Lay examples out as the arrays of one batch."""
    place_counts = np.array([len(source) + 2 for source, _ in examples])
    arc_counts = np.array([len(string) + 2 for _, string in examples])
    steps = np.arange(arc_counts.max())
    sources = np.full((len(examples), place_counts.max()), EOS)
    arcs = np.zeros((len(examples), len(steps), 2), np.int64)
    first_read_by = np.full(sources.shape, -1)
    for row, (source, string) in enumerate(examples):
        sources[row, : len(source) + 1] = [BOS, *source]
        arcs[row, : len(string) + 2] = [(0, START), *string, (len(source) + 1, START)]
        # Of several arcs at one place the last to be assigned wins, so they are assigned backwards.
        first_read_by[row, arcs[row, ::-1, PLACE]] = steps[::-1]

    is_inserted = arcs[:, :, PLACE] == INSERTED
    # An arc that reads nothing takes the place of the latest arc that did.
    latest_reading_arc = np.maximum.accumulate(np.where(is_inserted, 0, steps), axis=1)
    places = np.take_along_axis(arcs[:, :, PLACE], latest_reading_arc, axis=1)
    has_moved = np.diff(places, prepend=0) != 0
    kinds = np.where(has_moved, READS, STAYS)
    kinds[is_inserted] = INSERTS
    kinds[:, 0] = READS  # The place of BOS has the same number as INSERTED.
    return PaddedBatch(
        source=sources,
        is_padding=np.arange(place_counts.max()) >= place_counts[:, None],
        places=places,
        kinds=kinds,
        words=arcs[:, :, WORD],
        ranks=_rank_source_words(first_read_by, places),
        has_next=steps[:-1] < arc_counts[:, None] - 1,
    )


def shuffle_into_batches(strings: ArcStrings, arcs_a_batch: int, random: np.random.Generator) -> list[np.ndarray]:
    """Divide all the rows of `strings` into batches of like lengths, and return those in random order.

    A batch has about `arcs_a_batch` arcs, counting its padding.
    """
    lengths = strings.places.lengths + 1  # The network also takes a step for the arc that starts a string.
    noisy_lengths = lengths + _LENGTH_NOISE * random.random(len(lengths))
    order = np.lexsort((noisy_lengths, strings.source.lengths))
    batch_starts = [0]
    longest = 0
    for end, length in enumerate(lengths[order[:-1]].tolist(), 1):
        longest = max(longest, length)
        size = end - batch_starts[-1]
        if size % _BATCH_SIZE_STEP == 0 and size * longest >= arcs_a_batch:
            batch_starts.append(end)
            longest = 0
    batches = np.split(order, batch_starts[1:])
    return [batches[k] for k in random.permutation(len(batches))]

"""Step 1, labelling: each aligned pair becomes a string of extended symbols that gives the pair back."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...errors import InputError
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..bitext import LINK_BITS, LINK_MASK, Bitext, unpack_links

Symbol = tuple[Sequence[str], Sequence[str]]


class Labelling(Protocol):
    def __call__(self, source: list[str], target: list[str], links: list[tuple[int, int]], /) -> Iterable[Symbol]:
        """The pair's extended symbols. In order, their halves spell the source and the target."""


class Segmented(NamedTuple):
    """Symbol occurrences in reading order; those of pair r are `offsets[r]` to `offsets[r + 1]`."""

    symbols: Symbols
    offsets: np.ndarray


@kernel
def _cut(bitext: Bitext, phrases: bool, last: np.ndarray, lengths: np.ndarray, offsets: np.ndarray) -> None:
    """Fill `lengths` [2, symbols] with each symbol's source and target length.

    `last[j]` is the last source word linked to target word j, or -1. A target word is written once that
    word is read (González and Casacuberta, section 3). A phrase also waits for all that its words link to.
    """
    source, target, links = bitext
    made = 0
    for row in range(offsets.size - 1):
        n, m = source.offsets[row + 1] - source.offsets[row], target.offsets[row + 1] - target.offsets[row]
        link, end = links.offsets[row], links.offsets[row + 1]
        last[:m] = -1
        for k in range(link, end):
            last[links.values[k] & LINK_MASK] = links.values[k] >> LINK_BITS
        read = written = j = needed = 0
        for i in range(n):
            while link < end and links.values[link] >> LINK_BITS == i:
                needed = max(needed, (links.values[link] & LINK_MASK) + 1)
                link += 1
            while j < m and last[j] <= i:
                j += 1
            if not phrases or j >= needed:
                upto = m if i == n - 1 else needed if phrases else j
                lengths[0, made], lengths[1, made] = i + 1 - read, upto - written
                made, read, written = made + 1, i + 1, upto
        offsets[row + 1] = made


def from_lengths(bitext: Bitext, lengths: np.ndarray, offsets: np.ndarray) -> Segmented:
    """The monotone segmentation whose symbols have these source and target lengths [2, symbols]."""
    halves = (Ragged(side.values, offsets_of(cut)) for side, cut in zip(bitext[:2], lengths, strict=True))
    return Segmented(Symbols(*halves), offsets)


def _monotone(bitext: Bitext, phrases: bool) -> Segmented:
    lengths = np.empty((2, len(bitext.source.values)), np.int32)
    offsets = np.zeros(bitext.rows + 1, np.int64)
    _cut(bitext, phrases, np.empty(bitext.target.lengths.max(initial=0), np.int32), lengths, offsets)
    return from_lengths(bitext, lengths[:, : offsets[-1]], offsets)


def label_words(bitext: Bitext) -> Segmented:
    """One source word a symbol. An unlinked target word goes with the target word before it."""
    return _monotone(bitext, False)


def label_phrases(bitext: Bitext) -> Segmented:
    """The finest monotone segmentation that no link crosses. An unlinked target word goes with the next one."""
    return _monotone(bitext, True)


def _checked_lengths(symbols: Iterable[Symbol], source: list[str], target: list[str]) -> list[list[int]]:
    """The symbols' lengths, with a symbol that reads nothing joined to its neighbour."""
    try:
        halves = [tuple(half.split(" ") if isinstance(half, str) else half for half in symbol) for symbol in symbols]
        halves = [([word for word in left if word], [word for word in right if word]) for left, right in halves]
    except (TypeError, ValueError):
        raise InputError("a labelling must return (source words, target words) pairs") from None
    for side, words in enumerate((source, target)):
        if (spelled := [word for symbol in halves for word in symbol[side]]) != words:
            raise InputError(f"the labelling's symbols spell {' '.join(spelled)!r}, not {' '.join(words)!r}")
    lengths: list[list[int]] = []
    for left, right in halves:
        if lengths and not (left and lengths[-1][0]):
            lengths[-1] = [lengths[-1][0] + len(left), lengths[-1][1] + len(right)]
        else:
            lengths.append([len(left), len(right)])
    return lengths


def label_with(labelling: Labelling, vocabularies: Sequence[Vocabulary], bitext: Bitext) -> Segmented:
    """Run a labelling written in Python."""
    rows = []
    for s, t, links in zip(bitext.source.lists(), bitext.target.lists(), unpack_links(bitext.links), strict=True):
        source = vocabularies[0].spell(s)
        target = vocabularies[1].spell(t)
        rows.append(_checked_lengths(list(labelling(list(source), list(target), links)), source, target))
    lengths = np.array([length for row in rows for length in row]).reshape(-1, 2).T
    return from_lengths(bitext, lengths, offsets_of(np.array(list(map(len, rows)))))

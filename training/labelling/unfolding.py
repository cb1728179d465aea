"""The labelling that unfolds the source into target order, so that symbols stay minimal under reordering.

A symbol is a connected group of linked words, and takes the place of its first target word. Target
words that are unlinked, or cut off from the rest of their group, make symbols that read nothing. An
unlinked source word follows the source word before it. `FORWARD` precedes a symbol that skips unread
source words, and `BACK` one that returns to them.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from ...transducer import BACK, FORWARD, Symbols
from ..bitext import LINK_BITS, LINK_MASK, Bitext
from ..job import Job
from .alphabet import distinct, gather

_COVERED_JUMPS = 0.97
# A narrow window costs little, so up to `_CHEAP_WINDOW` words it covers nearly all.
_NEARLY_ALL, _MIN_WINDOW, _CHEAP_WINDOW, _MAX_WINDOW = 0.999, 3, 6, 16


class Unfolded(NamedTuple):
    """As `Segmented`, with the jump before each symbol (or 0) and the source `places` in reading order."""

    symbols: Symbols
    offsets: np.ndarray
    jumps: np.ndarray
    places: np.ndarray


@routine
def _group(links: np.ndarray, source_group: np.ndarray, target_group: np.ndarray) -> None:
    """Name each linked word's group by its first source word; -1 for unlinked words."""
    source_group[:], target_group[:] = -1, -1
    for link in links:
        source_group[link >> LINK_BITS] = target_group[link & LINK_MASK] = link >> LINK_BITS
    changed = True
    while changed:
        changed = False
        for link in links:
            i, j = link >> LINK_BITS, link & LINK_MASK
            if source_group[i] != target_group[j]:
                source_group[i] = target_group[j] = min(source_group[i], target_group[j])
                changed = True


@kernel
def _unfold(bitext: Bitext, work: np.ndarray, shape: np.ndarray, places: np.ndarray, offsets: np.ndarray) -> None:
    """Fill `shape` [3, symbols] with each symbol's source length, target length and jump."""
    source, target, links = bitext
    made = placed = 0
    for row in range(offsets.size - 1):
        base = source.offsets[row]
        n, m = source.offsets[row + 1] - base, target.offsets[row + 1] - target.offsets[row]
        source_group, target_group, read = work[0, :n], work[1, :m], work[2, :n]
        _group(links.values[links.offsets[row] : links.offsets[row + 1]], source_group, target_group)
        read[:] = 0
        at = j = 0
        while True:
            for i in range(n):
                if source_group[i] < 0 and not read[i] and (i == 0 or read[i - 1]):
                    shape[0, made], shape[1, made], shape[2, made] = 1, 0, 0
                    places[placed], read[i] = base + i, 1
                    made, placed = made + 1, placed + 1
            if j == m:
                break
            group, first = target_group[j], j
            j += 1
            while j < m and group >= 0 and target_group[j] == group:
                j += 1
            shape[0, made], shape[1, made], shape[2, made] = 0, j - first, 0
            if group >= 0 and not read[group]:
                while at < group and read[at]:
                    at += 1
                shape[2, made] = 0 if at == group else FORWARD if at < group else BACK
                at = group
                for i in range(group, n):
                    if source_group[i] == group:
                        places[placed], read[i] = base + i, 1
                        shape[0, made] += 1
                        placed += 1
            made += 1
        offsets[row + 1] = made


def unfold(bitext: Bitext) -> Unfolded:
    source, target, _ = bitext
    work = np.empty((3, max(source.lengths.max(initial=0), target.lengths.max(initial=0))), np.int32)
    shape = np.empty((3, len(source.values) + len(target.values)), np.int32)
    places = np.empty(len(source.values), np.int64)
    offsets = np.zeros(bitext.rows + 1, np.int64)
    _unfold(bitext, work, shape, places, offsets)
    read, written, jumps = shape[:, : offsets[-1]]
    symbols = Symbols(Ragged(source.values[places], offsets_of(read)), Ragged(target.values, offsets_of(written)))
    return Unfolded(symbols, offsets, jumps.copy(), places)


def with_jumps(strings: Ragged, jumps: np.ndarray) -> Ragged:
    """The strings of symbol ids, with each non-zero jump put before its symbol."""
    tokens = np.column_stack([jumps, strings.values]).ravel()
    return Ragged(tokens[tokens != 0], offsets_of(1 + (jumps != 0))[strings.offsets])


def symbol_of_words(unfolded: Unfolded, ids: np.ndarray) -> np.ndarray:
    """For each source word in corpus order, the id of the symbol that reads it."""
    symbols = np.empty(len(unfolded.places), np.int32)
    symbols[unfolded.places] = np.repeat(ids, unfolded.symbols.source.lengths)
    return symbols


class UnfoldedCorpus(NamedTuple):
    """The corpus over minimal symbols: strings with jumps, each word's symbol, and the words in reading order."""

    alphabet: Symbols
    strings: Ragged
    symbols: np.ndarray
    places: np.ndarray


def _unfold_shard(shard: Bitext) -> tuple:
    unfolded = unfold(shard)
    alphabet, ids = distinct(unfolded.symbols)
    reader = symbol_of_words(unfolded, np.arange(len(ids), dtype=np.int32))
    return ((alphabet, ids), np.diff(unfolded.offsets), unfolded.jumps, reader, unfolded.places.astype(np.int32))


def unfold_corpus(job: Job, bitext: Bitext) -> UnfoldedCorpus:
    shards, lengths, jumps, readers, places = zip(*job.workers.map(_unfold_shard, bitext.shards()), strict=True)
    alphabet, ids = gather(shards)
    strings = with_jumps(Ragged(ids, offsets_of(np.concatenate(lengths))), np.concatenate(jumps))

    def shifted(parts: tuple[np.ndarray, ...], sizes: tuple[np.ndarray, ...]) -> np.ndarray:
        starts = offsets_of(np.array(list(map(len, sizes)))).tolist()
        return np.concatenate([part + start for part, start in zip(parts, starts, strict=False)])

    return UnfoldedCorpus(alphabet, strings, ids[shifted(readers, jumps)], shifted(places, places))


def distortion_limit(places: np.ndarray, *, preordered: bool = False) -> int:
    """The window that holds most of the reordering in the links, from the words in reading order.

    A parser orders new text worse than it does the corpus, whose links it follows.
    """
    first_unread = np.minimum.accumulate(places[::-1])[::-1]
    windows = places + 1 - first_unread
    most, nearly_all = np.quantile(windows, [_COVERED_JUMPS, _NEARLY_ALL])
    least = _CHEAP_WINDOW if preordered else np.clip(nearly_all, _MIN_WINDOW, _CHEAP_WINDOW)
    return int(np.clip(most, least, _MAX_WINDOW))

"""What error-tolerant matching needs: an index of the translation memory, and the cost of each edit.

Costs are learnt from minimal pairs: entries whose sources differ in one word. The more often their translations
are the same, the cheaper it is to insert, delete or substitute that word.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, pair_map, unpack
from ...arrays.ragged import Ragged
from ...decoding.categories.grammar import Patterns
from ...decoding.categories.memory import COST_UNIT, MemoryIndex
from ...text.tokenization import MARK
from ...vocabulary import BOS, Vocabulary
from ..bitext import Bitext

# A key lists at most this many entries, the most frequent, so a look-up never scans the memory.
MAX_POSTINGS = 1000
_MIN_COST = 0.05
# How many of the entries that differ from it in one place each entry is compared with.
_NEIGHBOURS = 6
_ODD = 0x5851F42D4C957F2D


class _Holes(NamedTuple):
    """For each word of some sources, hashes of its source with a gap in its place and with the gap closed."""

    gapped: np.ndarray
    closed: np.ndarray
    wholes: np.ndarray

    @staticmethod
    def of(source: Ragged) -> "_Holes":
        owners = source.owners()
        codes = Ragged.singles(source.values).hashes()
        places = np.arange(len(codes)) - source.offsets[owners]
        powers = np.cumprod(np.full(source.lengths.max(initial=0) + 1, _ODD, np.int64))
        here, earlier = (np.append(0, np.cumsum(codes * powers[places + shift])) for shift in (1, 0))
        before, ends = here[:-1] - here[source.offsets[owners]], source.offsets[owners + 1]
        gapped, closed = before + here[ends] - here[1:], before + earlier[ends] - earlier[1:]
        return _Holes(gapped, closed, np.diff(here[source.offsets]))


def _share_changed(keys: np.ndarray, changed: np.ndarray, prior: np.ndarray) -> np.ndarray:
    counts = np.bincount(keys, minlength=len(prior))
    return np.maximum((np.bincount(keys, changed, len(prior)) + prior) / (counts + 1), _MIN_COST)


def _substitutions(words: np.ndarray, gapped: np.ndarray, meanings: np.ndarray) -> np.ndarray:
    order = np.argsort(gapped, kind="stable")
    pairs = []
    changed = []
    for distance in range(1, _NEIGHBOURS + 1):
        a, b = order[:-distance], order[distance:]
        a, b = a[gapped[a] == gapped[b]], b[gapped[a] == gapped[b]]
        pairs += [pack(words[a], words[b]), pack(words[b], words[a])]
        changed += [meanings[a] != meanings[b]] * 2
    keys, ids = np.unique(np.concatenate(pairs), return_inverse=True)
    costs = _share_changed(ids, np.concatenate(changed), np.ones(len(keys)))
    cheap = np.flatnonzero(costs < 1)
    return pair_map(*unpack(keys[cheap]), np.rint(costs[cheap] / COST_UNIT), np.zeros(len(cheap)))


def _edit_costs(entries: Patterns, prior: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The cost of inserting or deleting each word, and the table of cheap substitutions."""
    entries = entries.take(factorize(entries.source.hashes())[1])
    holes = _Holes.of(entries.source)
    words = entries.source.values
    meanings = Ragged(np.maximum(entries.target.values, -1), entries.target.offsets).hashes()
    own = meanings[entries.source.owners()]
    shorter = lookup(holes.wholes, holes.closed)
    costs = _share_changed(words[shorter >= 0], (own != meanings[shorter])[shorter >= 0], prior)
    return costs.astype(np.float32), _substitutions(words, holes.gapped, own)


def _prior_costs(bitext: Bitext, size: int) -> np.ndarray:
    """From a half, for a word that never has links, to 1."""
    words = bitext.source.values
    linked = np.bincount(words[np.unique(bitext.link_positions()[0])], minlength=size)
    return (1 + (linked + 2) / (np.bincount(words, minlength=size) + 2)) / 2


def index_memory(
    patterns: Patterns, counts: np.ndarray, bitext: Bitext, vocabulary: Vocabulary, skips: Mapping[str, float]
) -> MemoryIndex:
    """The index of the patterns with a count above 0. `skips` are the costs that the user gave."""
    rows = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    entries = patterns.take(rows)
    costs, substitutions = _edit_costs(entries, _prior_costs(bitext, len(vocabulary)))
    costs[vocabulary.encode([list(skips)]).values] = list(skips.values())
    costs[[word.startswith(MARK) for word in vocabulary.words]] = np.inf
    words = entries.source.values
    owners = entries.source.owners()
    inner = np.flatnonzero(owners[1:] == owners[:-1])
    keys = np.append(pack(np.full(len(words), BOS), words), pack(words[inner], words[inner + 1]))
    distinct, key = np.unique(keys, return_inverse=True)
    key, entry = unpack(np.unique(pack(key, np.append(owners, owners[inner]))))
    votes = np.log1p(len(rows) / np.bincount(key, minlength=len(distinct)))
    kept = np.arange(len(key)) - np.searchsorted(key, key) < MAX_POSTINGS
    key = key[kept]
    postings = rows[entry[kept]].astype(np.int32)
    first = np.searchsorted(key, np.arange(len(distinct) + 1))
    table = pair_map(*unpack(distinct), first[:-1], first[1:])
    by_row = np.zeros(len(table), np.float32)
    by_row[table[:, 0] >= 0] = votes[key[table[table[:, 0] >= 0, 2]]]
    totals = np.bincount(postings, votes[key], len(counts)).astype(np.float32)
    return MemoryIndex(table, postings, by_row, totals, costs, substitutions)

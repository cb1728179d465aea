"""Building the index by which the `cascade` recipe finds near matches in its translation memory.

It is an inverted index: from a *key*, which is a source symbol or a pair of neighbouring ones, to the entries that
have it. A symbol is a word or a *label*, which stands for any phrase of a category, such as DATE. The listing of one
entry under one key is a *posting*. Each key of an input *votes* for its entries, and those with most support are then
aligned with it (see `decoding/categories/memory.py`).
"""

from collections.abc import Mapping

import numpy as np

from ...arrays.hashing import pack, pair_map, unpack
from ...arrays.ragged import Ragged
from ...decoding.categories.grammar import Patterns
from ...decoding.categories.memory import FIRST_POSTING, MemoryIndex
from ...text.tokenization import CATEGORY_PREFIX
from ...vocabulary import BOS, Vocabulary
from ..bitext import Bitext
from .edit_costs import learn_edit_costs

# A key lists at most this many entries, the most frequent, so that a look-up never scans the whole memory.
_MAX_POSTINGS = 1000


def _find_keys(sources: Ragged) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the distinct keys of some entries, packed and sorted, and which entries have which.

    The latter are two arrays, of key numbers and of entry numbers, sorted by key and then by entry.
    """
    symbols = sources.values
    owners = sources.row_of_values()
    has_next = np.flatnonzero(owners[1:] == owners[:-1])
    single_keys = pack(np.full(len(symbols), BOS), symbols)  # No entry has `BOS`, so these clash with no pair.
    pair_keys = pack(symbols[has_next], symbols[has_next + 1])
    keys, key_numbers = np.unique(np.append(single_keys, pair_keys), return_inverse=True)
    entry_numbers = np.append(owners, owners[has_next])
    key_numbers, entry_numbers = unpack(np.unique(pack(key_numbers, entry_numbers)))
    return keys, key_numbers, entry_numbers


def index_memory(
    patterns: Patterns, counts: np.ndarray, bitext: Bitext, vocabulary: Vocabulary, skips: Mapping[str, float]
) -> MemoryIndex:
    """Index the entries of the memory, which are the patterns whose count in the corpus is above 0.

    `skips` are the user's own costs of inserting or deleting some words, which take the place of the learnt ones.
    """
    # The most frequent entries come first, so they are the ones that `_MAX_POSTINGS` keeps.
    entry_patterns = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
    entries = patterns.take(entry_patterns)
    costs, substitutions = learn_edit_costs(entries, bitext, len(vocabulary))
    costs[vocabulary.encode([list(skips)]).values] = list(skips.values())
    is_label = [word.startswith(CATEGORY_PREFIX) for word in vocabulary.words]
    costs[is_label] = np.inf  # A label must match, since the entry's target needs its translation.

    keys, posting_keys, posting_entries = _find_keys(entries.source)
    # A key's vote is its inverse document frequency.
    key_votes = np.log1p(len(entry_patterns) / np.bincount(posting_keys, minlength=len(keys)))
    rank_within_key = np.arange(len(posting_keys)) - np.searchsorted(posting_keys, posting_keys)
    is_kept = rank_within_key < _MAX_POSTINGS
    posting_keys = posting_keys[is_kept]
    postings = entry_patterns[posting_entries[is_kept]].astype(np.int32)
    posting_votes = key_votes[posting_keys]

    first_postings = np.searchsorted(posting_keys, np.arange(len(keys) + 1))
    table = pair_map(*unpack(keys), first_postings[:-1], first_postings[1:])
    # Decoding finds a key by its row of the hash table, so the votes are stored by row. A free row holds -1.
    is_row_used = table[:, 0] >= 0
    row_votes = np.zeros(len(table), np.float32)
    row_votes[is_row_used] = posting_votes[table[is_row_used, FIRST_POSTING]]
    totals = np.bincount(postings, posting_votes, len(counts)).astype(np.float32)
    return MemoryIndex(table, postings, row_votes, totals, costs, substitutions)

"""Learning what each edit costs when an entry of the translation memory matches with errors.

Costs are learnt from minimal pairs: entries whose sources differ in one word. The more often their translations are
the same, the cheaper it is to insert, delete or substitute that word. No edit costs more than 1.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, pair_map, unpack
from ...arrays.ragged import Ragged
from ...decoding.categories.grammar import Patterns
from ...decoding.categories.memory import COST_UNIT
from ..bitext import Bitext

# No edit costs less than this.
_MIN_COST = 0.05
# Of the entries that differ from it in one place, an entry is compared with this many on each side in sorted order.
_NEIGHBOURS = 6
# The base of the polynomial hash: a large odd number.
_HASH_BASE = 0x5851F42D4C957F2D


class _SourceHashes(NamedTuple):
    """Hashes by which minimal pairs are found without comparing all the sources with each other.

    whole         [sources]  of each source
    with_gap      [words]    of the source with a gap in place of this word; equal where a substitution tells two apart
    without_word  [words]    of the source with this word deleted; equal to the `whole` of that shorter source
    """

    whole: np.ndarray
    with_gap: np.ndarray
    without_word: np.ndarray


def _hash_sources(sources: Ragged) -> _SourceHashes:
    """Hash each source as the sum, over its words, of a word's code times a power of the base for its position.

    Any stretch of a source then has a hash that is a difference of two running sums.
    """
    owners = sources.row_of_values()
    starts = sources.offsets[owners]
    ends = sources.offsets[owners + 1]
    codes = Ragged.singles(sources.values).hashes()
    positions = np.arange(len(codes)) - starts
    powers = np.cumprod(np.full(sources.lengths.max(initial=0) + 1, _HASH_BASE, np.int64))
    sums = np.append(0, np.cumsum(codes * powers[positions + 1]))
    # Deleting a word moves those after it one position to the left, so their codes take the next lower power.
    sums_moved_left = np.append(0, np.cumsum(codes * powers[positions]))

    words_before = sums[:-1] - sums[starts]
    words_after = sums[ends] - sums[1:]
    words_after_moved_left = sums_moved_left[ends] - sums_moved_left[1:]
    return _SourceHashes(
        whole=np.diff(sums[sources.offsets]),
        with_gap=words_before + words_after,
        without_word=words_before + words_after_moved_left,
    )


def _estimate_costs(edits: np.ndarray, changes_translation: np.ndarray, priors: np.ndarray) -> np.ndarray:
    """Return the cost of each edit: the share of its minimal pairs in which the translation changes.

    `edits` has the number of the edit in each pair. An edit's prior counts as one more pair.
    """
    pair_counts = np.bincount(edits, minlength=len(priors))
    change_counts = np.bincount(edits, changes_translation, len(priors))
    return np.maximum((change_counts + priors) / (pair_counts + 1), _MIN_COST)


def _cheap_substitutions(words: np.ndarray, gap_hashes: np.ndarray, translation_hashes: np.ndarray) -> np.ndarray:
    """Return `MemoryIndex.substitutions`, a hash table of the pairs of words that cost less than 1 to exchange.

    Each argument has an element for each word of each entry. Sorting by `gap_hashes` brings together the entries that
    differ only in that word. A substitution's prior is the full cost of 1.
    """
    order = np.argsort(gap_hashes, kind="stable")
    word_pairs = []
    changes_translation = []
    for distance in range(1, _NEIGHBOURS + 1):
        is_minimal_pair = gap_hashes[order[:-distance]] == gap_hashes[order[distance:]]
        first = order[:-distance][is_minimal_pair]
        second = order[distance:][is_minimal_pair]
        differs = translation_hashes[first] != translation_hashes[second]
        word_pairs += [pack(words[first], words[second]), pack(words[second], words[first])]
        changes_translation += [differs, differs]
    distinct_pairs, edits = np.unique(np.concatenate(word_pairs), return_inverse=True)
    costs = _estimate_costs(edits, np.concatenate(changes_translation), priors=np.ones(len(distinct_pairs)))
    cheap = np.flatnonzero(costs < 1)
    return pair_map(*unpack(distinct_pairs[cheap]), np.rint(costs[cheap] / COST_UNIT), np.zeros(len(cheap)))


def _prior_costs(bitext: Bitext, vocabulary_size: int) -> np.ndarray:
    """Return a first guess at each source word's cost: from a half, if it is never linked, to 1 if it always is."""
    words = bitext.source.values
    linked_positions = np.unique(bitext.link_positions()[0])
    linked_counts = np.bincount(words[linked_positions], minlength=vocabulary_size)
    # Each word is given two more occurrences with links, so a rare word stays near the full cost.
    linked_shares = (linked_counts + 2) / (np.bincount(words, minlength=vocabulary_size) + 2)
    return (1 + linked_shares) / 2


def learn_edit_costs(entries: Patterns, bitext: Bitext, vocabulary_size: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the cost of inserting or deleting each source word, and the table of cheap substitutions.

    Of entries with the same source, only the first is looked at.
    """
    _, first_of_each_source = factorize(entries.source.hashes())
    entries = entries.take(first_of_each_source)
    hashes = _hash_sources(entries.source)
    words = entries.source.values
    # A negative id in a target stands for the translation of a category, such as DATE, by its position in the source.
    # An edit may shift that position, so all such ids are made equal.
    targets = Ragged(np.maximum(entries.target.values, -1), entries.target.offsets)
    translation_hashes = targets.hashes()
    translation_by_word = translation_hashes[entries.source.row_of_values()]

    shorter_entries = lookup(hashes.whole, hashes.without_word)
    has_shorter = shorter_entries >= 0
    changes_translation = translation_by_word[has_shorter] != translation_hashes[shorter_entries[has_shorter]]
    costs = _estimate_costs(words[has_shorter], changes_translation, _prior_costs(bitext, vocabulary_size))
    return costs.astype(np.float32), _cheap_substitutions(words, hashes.with_gap, translation_by_word)

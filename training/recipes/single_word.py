"""The builder of the `single-word` recipe (Och, Tillmann and Ney 1999, section 2).

Each source word is aligned to one target *unit*: a word, or neighbouring words that are joined because they
translate the same source word (section 2.2). From one source word to the next, the alignment *jumps* by 0 (the same
unit again), by 1, or by 2 (it *skips* a unit that has no source word).

The model is stored as a phrase table, so that the phrase-based search can read it. An entry is one jump of 1 or 2
with the jumps of 0 that follow it. So it reads a *run* of source words, and writes their unit, perhaps after a
skipped one.

A *link* joins a source word to a target word that translates it. Units with the same words have the same *type*. A
word's *place* is its index among all the words of its side.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack
from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext, empty_rows
from ..job import TrainingJob
from ..phrases.building import put_entries
from ..phrases.counting import best_of_each
from ..phrases.table import Entries, join_entries
from .shared import start_model, translation_pairs

# The features' starting weights, in the groups that `--without` can leave out.
GROUPS = {
    "lm": {"lm": 0.7},
    "lexicon": {"lexicon": 0.8},
    "jump": {"jump": 0.05},
    "words": {"words": 0.0},
    "deletions": {"deletions": 0.0},
    "unknown": {"unknown": -1.0},
    "distortion": {"distortion": 0.35},
}
# The default of the recipe's setting of this name.
_DISTORTION_LIMIT = 4
# The most source words in a run.
_MAX_RUN_LENGTH = 4
# The most units that one run may be translated by.
_MAX_TRANSLATIONS = 30
# A run's translation is dropped if it is seen less than this share as often as the most frequent one.
_MIN_SHARE = 0.003
# The most kinds of unit that may be skipped before one kind of unit.
_MAX_SKIPS = 6


class _UnitAlignment(NamedTuple):
    """A corpus whose targets are cut into units, with each source word aligned to one of those."""

    units: Ragged  # The words of each unit of the corpus, in order.
    unit_types: np.ndarray  # By unit: a number that it shares with the units that have the same words.
    unit_sentences: np.ndarray  # By unit: the pair that it is in.
    unit_of_word: np.ndarray  # By source word of the corpus: its unit.
    is_linked: np.ndarray  # By source word: whether it has a link, rather than the unit of a neighbour.


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate the language model, and a phrase table that holds the lexicon and the probabilities of the jumps."""
    contents, streams = start_model(job, bitext, "beam", GROUPS, _DISTORTION_LIMIT)
    pairs = translation_pairs(job, bitext)
    pairs_with_links = pairs.take(np.flatnonzero(pairs.links.lengths))
    put_entries(job, contents, [_make_entries(pairs_with_links)], streams)
    return contents


def _make_entries(bitext: Bitext) -> Entries:
    """Return the table's entries for pairs that each have a link."""
    words = bitext.source.values
    alignment = _align_to_units(bitext)
    is_aligned = np.zeros(alignment.units.rows, bool)
    is_aligned[alignment.unit_of_word] = True
    jump_logprobs = _jump_logprobs(alignment, is_aligned)
    writing = _writing_entries(words, alignment, _frequent_skips(alignment, is_aligned), jump_logprobs)
    return join_entries([writing, _silent_entries(words, alignment, jump_logprobs)])


def _first_value_by_key(size: int, keys: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Return, for each key below `size`, the first of `values` that stands beside it in `keys`, or -1."""
    first_values = np.full(size, -1)
    _, first = factorize(keys.astype(np.int64))
    first_values[keys[first]] = values[first]
    return first_values


def _align_to_units(bitext: Bitext) -> _UnitAlignment:
    """Cut the targets into units, and give each source word one."""
    source, target = bitext.sides
    source_places, target_places = bitext.link_positions()

    # A target word's head is the first source word that it is linked to, or -1. Neighbours with one head are a unit.
    heads = _first_value_by_key(len(target.values), target_places, source_places)
    sentences = target.row_of_values()
    # The prepended values are no head and no sentence, so the first word starts a unit.
    starts_unit = (np.diff(heads, prepend=-2) != 0) | (np.diff(sentences, prepend=-1) != 0)
    units = Ragged(target.values, np.append(np.flatnonzero(starts_unit), len(starts_unit)))
    unit_of_target_word = np.cumsum(starts_unit) - 1

    # A linked source word takes the first unit that it is the head of, or else the first that it is linked to.
    # False sorts first, so this puts the links of heads before the others.
    link_order = np.argsort(heads[target_places] != source_places, kind="stable")
    link_units = unit_of_target_word[target_places[link_order]]
    linked_units = _first_value_by_key(len(source.values), source_places[link_order], link_units)
    is_linked = linked_units >= 0

    # An unlinked one takes the unit of the linked word before it or, at the start of a sentence, after it.
    last_linked = np.maximum.accumulate(np.where(is_linked, np.arange(len(is_linked)), 0))
    first_linked_of_sentence = source_places[bitext.links.offsets[:-1]][source.row_of_values()]
    # Before a sentence's first link, `last_linked` lies in an earlier sentence, and so the other is greater.
    nearest_linked = np.maximum(last_linked, first_linked_of_sentence)

    unit_types, _ = factorize(units.hashes())
    return _UnitAlignment(units, unit_types, sentences[starts_unit], linked_units[nearest_linked], is_linked)


def _jump_logprobs(alignment: _UnitAlignment, is_aligned: np.ndarray) -> np.ndarray:
    """Return the log probabilities of the jumps 0, 1 and 2, each counted once more than it was seen."""
    repeats = np.count_nonzero(np.diff(alignment.unit_of_word) == 0)
    skips = np.count_nonzero(~is_aligned)
    steps = max(len(alignment.unit_of_word) - repeats - skips, 0)
    counts = np.array([repeats, steps, skips]) + 1
    return np.log(counts / counts.sum())


def _frequent_skips(alignment: _UnitAlignment, is_aligned: np.ndarray) -> np.ndarray:
    """Return one example of each of the units that are most often skipped before each type of unit.

    They are sorted by the type of the unit that follows them.

    An example is the index of a skipped unit, so the unit that follows it has that index plus 1.
    """
    types = alignment.unit_types
    in_same_sentence = np.diff(alignment.unit_sentences) == 0
    skipped = np.flatnonzero(~is_aligned[:-1] & is_aligned[1:] & in_same_sentence)
    ids, first = factorize(pack(types[skipped], types[skipped + 1]))
    examples = skipped[first]
    examples = examples[best_of_each(types[examples + 1], np.bincount(ids), _MAX_SKIPS)]
    return examples[np.argsort(types[examples + 1], kind="stable")]


def _frequent_runs(words: np.ndarray, alignment: _UnitAlignment) -> tuple[np.ndarray, np.ndarray]:
    """Return the start and the length of one example of each run with each of its frequent units.

    A run is all the neighbouring source words that share a unit, or just one linked word among them.
    """
    starts = np.flatnonzero(np.diff(alignment.unit_of_word, prepend=-1))
    lengths = np.diff(starts, append=len(words))
    has_several_words = (lengths > 1) & (lengths <= _MAX_RUN_LENGTH)
    single_words = np.flatnonzero(alignment.is_linked)
    starts = np.append(single_words, starts[has_several_words])
    lengths = np.append(np.ones_like(single_words), lengths[has_several_words])

    source_hashes = Ragged.cut(words, starts, lengths).hashes()
    run_types = alignment.unit_types[alignment.unit_of_word[starts]]
    pair_ids, examples = factorize(Ragged.singles(run_types).hashes(source_hashes))
    counts = np.bincount(pair_ids)
    source_of_pair, _ = factorize(source_hashes[examples])

    # A stray link from a frequent word to a rare unit would make p(word | unit) look certain, so it is dropped.
    highest_counts = np.zeros(len(examples))
    np.maximum.at(highest_counts, source_of_pair, counts)
    is_frequent = counts >= _MIN_SHARE * highest_counts[source_of_pair]
    kept = best_of_each(source_of_pair, counts, _MAX_TRANSLATIONS)
    examples = examples[kept[is_frequent[kept]]]
    return starts[examples], lengths[examples]


def _lexicon_logprobs(
    words: np.ndarray, alignment: _UnitAlignment, starts: np.ndarray, lengths: np.ndarray
) -> np.ndarray:
    """Return, for each run, the sum of log p(word | unit) over its words, by relative frequency."""
    types = alignment.unit_types[alignment.unit_of_word]
    pair_ids, _ = factorize(pack(words, types))
    word_logprobs = np.log(np.bincount(pair_ids)[pair_ids] / np.bincount(types)[types])
    # The sum over a run is the difference of two running sums.
    cumulative = np.append(0, np.cumsum(word_logprobs))
    return cumulative[starts + lengths] - cumulative[starts]


def _writing_entries(
    words: np.ndarray, alignment: _UnitAlignment, skips: np.ndarray, jump_logprobs: np.ndarray
) -> Entries:
    """Return an entry for each run that writes its unit, and then one for each unit that may be skipped before that."""
    starts, lengths = _frequent_runs(words, alignment)
    run_units = alignment.unit_of_word[starts]
    run_types = alignment.unit_types[run_units]
    types_after_skips = alignment.unit_types[skips + 1]
    # The skips are sorted by the type that follows them, so two binary searches find those that can go before a run.
    first_skips = np.searchsorted(types_after_skips, run_types, "left")
    skip_counts = np.searchsorted(types_after_skips, run_types, "right") - first_skips
    skips_of_run = Ragged.cut(skips, first_skips, skip_counts)

    # By entry: its run, the first unit that it writes, and its jump, which is also how many units it writes.
    runs = np.append(np.arange(len(starts)), skips_of_run.row_of_values())
    first_units = np.append(run_units, skips_of_run.values)
    jumps = np.where(np.arange(len(runs)) < len(starts), 1, 2)

    target_starts = alignment.units.offsets[first_units]
    target_ends = alignment.units.offsets[first_units + jumps]
    sources = Ragged.cut(words, starts[runs], lengths[runs])
    targets = Ragged.cut(alignment.units.values, target_starts, target_ends - target_starts)
    columns = {
        "lexicon": _lexicon_logprobs(words, alignment, starts, lengths)[runs],
        "jump": jump_logprobs[jumps] + (lengths[runs] - 1) * jump_logprobs[0],
        "deletions": np.zeros(len(runs)),
    }
    return Entries(Symbols(sources, targets), empty_rows(len(runs)), columns)


def _silent_entries(words: np.ndarray, alignment: _UnitAlignment, jump_logprobs: np.ndarray) -> Entries:
    """Return an entry that writes nothing for each word that was ever unlinked.

    It is a jump of 0 after a unit that the word was never seen with, and scores by how often the word is unlinked.
    """
    unlinked_words, counts = np.unique(words[~alignment.is_linked], return_counts=True)
    entry_count = len(unlinked_words)
    columns = {
        "lexicon": np.log(counts / len(words)),
        "jump": np.full(entry_count, jump_logprobs[0]),
        "deletions": np.ones(entry_count),
    }
    return Entries(Symbols(Ragged.singles(unlinked_words), empty_rows(entry_count)), empty_rows(entry_count), columns)

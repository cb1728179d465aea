"""Two features of a phrase pair that count letters: how many it writes, and how many of those are likely to be right.

Where words have many forms, each form is rare and a phrase pair's probability says little. But the forms that
translate a word share letters, and the form with most of those is the safest to write. Words are compared by their
*grams*: the runs of a few letters in them, with a blank counted before and after each word.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays.hashing import factorize, lookup, pack, unpack
from ...decoding.forms.guesses import LETTERS_PER_WORD
from ...decoding.forms.relatives import fold
from ...text.pretokenizer import without_glue
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..bitext import Bitext
from ..job import TrainingJob
from ..sizes import MEDIUM_TEXT
from .table import Entries

# The two features, with the weights that they start from.
WEIGHTS = {"letters": 0.0, "shared_letters": 0.5}
# The letters in a gram.
_GRAM_LETTERS = 4
# A source word's stem is this many letters at its start.
_STEM_LETTERS = 5
# What is taken off each count of a source word or stem with a gram.
_DISCOUNT = 0.5
# The estimate from a word's stem weighs as much as this many occurrences of the word itself.
_STEM_WEIGHT = 2.0
# The features are rounded to this many steps for each whole word, so that they pack in a few bits.
_STEPS_A_WORD = 16


def add_columns(job: TrainingJob, bitext: Bitext, parts: Sequence[Entries], weights: dict[str, float]) -> None:
    """Add the two features to the columns of each part of the phrase table, if `weights` has them.

    A large corpus does without them, so then they are removed from `weights` instead.
    """
    if len(bitext.source.values) >= MEDIUM_TEXT:
        for name in WEIGHTS:
            weights.pop(name, None)
    elif "letters" in weights:
        model = LetterOverlap(job, bitext)
        part_columns = job.workers.local_map(model.columns, [part.pairs for part in parts])
        for part, columns in zip(parts, part_columns, strict=True):
            part.columns.update(columns)


def _distinct_grams(word: str) -> list[str]:
    """Return the different grams of a word. One that is too short for any is its own gram."""
    padded = f" {word} "
    gram_count = max(len(padded) - _GRAM_LETTERS + 1, 1)
    return list(dict.fromkeys(padded[k : k + _GRAM_LETTERS] for k in range(gram_count)))


class _GramCounts:
    """How often each group of source words occurs, and how often it is linked to a target word that has each gram.

    Args:
        groups: The group of each source word: the word itself, or its stem.
        source_text: All the source words of the corpus.
        words, grams: For each gram of the target word of each link, the link's source word and that gram.
    """

    def __init__(self, groups: np.ndarray, source_text: np.ndarray, words: np.ndarray, grams: np.ndarray) -> None:
        keys = pack(groups[words], grams)
        ids, first = factorize(keys)
        self._groups = groups
        self._keys = keys[first]
        self._counts = np.append(np.bincount(ids) - _DISCOUNT, 0)  # The last is for the index -1 of an unseen key.
        # By source word: how often its group occurs.
        self.totals = np.bincount(groups[source_text], minlength=groups.max() + 1)[groups]

    def discounted(self, words: np.ndarray, grams: np.ndarray) -> np.ndarray:
        """Return the discounted count of each source word's group with the gram beside it."""
        return self._counts[lookup(self._keys, pack(self._groups[words], grams))]


class LetterOverlap:
    """A model of which grams the translation of each source word has, learnt from a corpus's links."""

    def __init__(self, job: TrainingJob, bitext: Bitext) -> None:
        source_vocabulary, target_vocabulary = job.vocabularies
        # Glue is the tokenizer's mark that no space stands beside a token, and must not count as a letter.
        target_words = [without_glue(word) for word in target_vocabulary.words]
        self._word_lengths = np.array([len(word) for word in target_words]) / LETTERS_PER_WORD
        self._grams_of_word = Vocabulary().add([_distinct_grams(word) for word in target_words])
        # By source word: the id of its stem, in lower case and without accents.
        stems = Vocabulary().add([[fold(word)[:_STEM_LETTERS] for word in source_vocabulary.words]]).values

        source_places, target_places = bitext.link_positions()
        grams = self._grams_of_word.take(bitext.target.values[target_places])
        linked_words = bitext.source.values[source_places][grams.row_of_values()]
        self._by_word = _GramCounts(np.arange(len(stems)), bitext.source.values, linked_words, grams.values)
        self._by_stem = _GramCounts(stems, bitext.source.values, linked_words, grams.values)

    def columns(self, pairs: Symbols) -> dict[str, np.ndarray]:
        """Return both features of each phrase pair, measured in words of usual length.

        Each target word is judged by the source word of its pair that explains it best.
        """
        pair_of_word = pairs.target.row_of_values()
        candidates = pairs.source.take(pair_of_word)  # For each target word, the source words of its pair.
        word_pairs = pack(candidates.values, np.repeat(pairs.target.values, candidates.lengths))
        ids, first = factorize(word_pairs)
        shares = self._likely_share(*unpack(word_pairs[first]))[ids]
        # The highest share within each target word's row of candidates.
        best_shares = np.maximum.reduceat(shares, candidates.offsets[:-1])

        lengths = self._word_lengths[pairs.target.values]
        letters = np.bincount(pair_of_word, lengths, pairs.target.rows)
        shared_letters = np.bincount(pair_of_word, best_shares * lengths, pairs.target.rows)
        return {"letters": _round(letters), "shared_letters": _round(shared_letters)}

    def _likely_share(self, source_words: np.ndarray, target_words: np.ndarray) -> np.ndarray:
        """Return the mean probability of each target word's grams, given the source word beside it or its stem."""
        grams = self._grams_of_word.take(target_words)
        words = source_words[grams.row_of_values()]
        # The + 1 makes the estimate of a rare stem smaller, and keeps an unseen one from dividing by 0.
        by_stem = self._by_stem.discounted(words, grams.values) / (self._by_stem.totals[words] + 1)
        smoothed_counts = self._by_word.discounted(words, grams.values) + _STEM_WEIGHT * by_stem
        probabilities = smoothed_counts / (self._by_word.totals[words] + _STEM_WEIGHT)
        return np.bincount(grams.row_of_values(), np.minimum(probabilities, 1), grams.rows) / grams.lengths


def _round(column: np.ndarray) -> np.ndarray:
    return (np.rint(_STEPS_A_WORD * column) / _STEPS_A_WORD).astype(np.float32)

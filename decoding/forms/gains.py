"""Estimating how much better a guess at an unknown word is than a copy of it, from trials on the training corpus.

Training treats rare words as if they were unknown, and guesses at them (`training/forms/building.py`). The *gain* of a
guess is its `plausibility.likeness` to the word's real translation, minus that of the word itself. A model keeps the
summed gain and the number of trials under these keys, where a shape is one of `SHAPES`:

    "<shape> <group>"   the readings of one `Relation.group`
    "<rule>"            the readings of one `Relation.rule`; this sums only what they gained beyond their groups
    "<shape> copy"      the likeness of a copy itself

A *reading* (`Relation`) takes the word for known words, or for a name to transliterate. Its *group* holds the readings
of like kind and lengths, and its *rule* names the very letters that differ. *Likeness* is how alike two phrases are
spelled, from 0 to 1.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...vocabulary import Vocabulary
from .relatives import Relation

# Words in lower case and words with a capital are measured apart.
SHAPES = ("word", "name")
# The least gain for which a word is read as known words.
MIN_GAIN = 0.08
# The least gain for which it is transliterated. A wrong word misleads, where a wrong spelling only looks odd.
MIN_SPELLING_GAIN = 0.03
# Transliterations are grouped into grades by their cost for each letter, with this many grades to a natural log.
_GRADES_PER_LOG = 1.5
# The last grade, which takes all that cost more.
_WORST_GRADE = 5
# A prior counts for as much as this many trials.
_PRIOR_TRIALS = 4
# To keep the log odds of a likeness finite, it is measured between these two bounds, which lie just outside 0 and 1.
_LIKENESS_FLOOR = -0.05
_LIKENESS_CEILING = 1.02


class TrialRecord(NamedTuple):
    """The results of the trials. Saved models hold these fields by name."""

    keys: np.ndarray  # a `Vocabulary`, as an array
    sums: np.ndarray  # float32[keys, 2]: the summed gain, and the number of trials

    @staticmethod
    def of(trials: Mapping[str, Sequence[float]]) -> "TrialRecord":
        return TrialRecord(Vocabulary(trials).to_array(), np.array(list(trials.values()), np.float32))

    def by_key(self) -> dict[str, list[float]]:
        return dict(zip(Vocabulary.from_array(self.keys).ids, self.sums.tolist(), strict=True))


def shape_of(word: str) -> str:
    """Return "name" if a word has a capital letter, and else "word"."""
    has_capital = not word.islower() and word != word.lower()  # The second test is for scripts that have no case.
    return "name" if has_capital else "word"


def spelling_relation(word: str, score: float) -> Relation:
    """Return the reading of a word as a transliteration whose log probability is `score`."""
    cost_per_letter = -score / (len(word) + 1)  # The end of the word counts as a letter.
    grade = min(int(cost_per_letter * _GRADES_PER_LOG), _WORST_GRADE)
    return Relation("transliterated", (word,), f"letters {grade}")


class GainEstimator:
    """Predicts the gain of a reading from `trials`, which has a summed gain and a number of trials for each key."""

    def __init__(self, trials: Mapping[str, Sequence[float]]) -> None:
        self._trials = trials

    def _mean(self, key: str, prior: float) -> float:
        """Return the mean gain under a key, drawn towards `prior` where the trials are few."""
        total, count = self._trials.get(key, (0, 0))
        return (total + _PRIOR_TRIALS * prior) / (count + _PRIOR_TRIALS)

    def group_gain(self, shape: str, relation: Relation) -> float:
        """Return the expected gain of the readings in a relation's group, for a word of this shape."""
        # A name that looks like a known word is seldom that word, unless only its case or its accents differ.
        has_prior = shape == "word" or relation.group in ("case", "accents")
        return self._mean(f"{shape} {relation.group}", relation.prior if has_prior else 0.0)

    def gain(self, shape: str, relation: Relation) -> float:
        """Return the expected gain of a reading: that of its group, corrected by that of its rule."""
        return self.group_gain(shape, relation) + self._mean(relation.rule, 0.0)  # An untried rule corrects nothing.

    def best_spelling_gain(self, shape: str) -> float:
        """Return the most that a transliteration of any grade is expected to gain, for a word of this shape."""
        return max(self._mean(f"{shape} letters {grade}", 0.0) for grade in range(_WORST_GRADE + 1))

    def log_odds(self, shape: str, gain: float) -> float:
        """Return a gain as a difference of log odds, in which going from 0.9 to 0.95 beats going from 0.4 to 0.45.

        It is the log odds of the guess's expected likeness, which is a copy's plus the gain, minus the log odds of a
        copy's.
        """
        copy_likeness = self._mean(f"{shape} copy", 0.0)
        guess = min(max(copy_likeness + gain, 0), 1)
        copy = min(max(copy_likeness, 0), 1)
        guess_odds = (guess - _LIKENESS_FLOOR) / (_LIKENESS_CEILING - guess)
        return math.log(guess_odds * (_LIKENESS_CEILING - copy) / (copy - _LIKENESS_FLOOR))

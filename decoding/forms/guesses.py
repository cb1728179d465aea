"""What an unknown word may mean: the translations of its relatives, and its spellings by the letter transducer."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...text.units import is_spelt
from ...vocabulary import Vocabulary
from .caution import Caution, is_recognisable
from .relatives import Relation, Relatives
from .speller import Spelling, speller_of

# The features of a guess, with their starting weights. Copying the word has 0 for each, so they weigh against that.
# They are its kind, the log odds that it beats a copy, the log probabilities of the known word's translation,
# and whether the word has a capital.
WEIGHTS = {
    "respelled": -0.7,
    "stem": -0.7,
    "compound": -0.7,
    "transliterated": -0.7,
    "guess_odds": 0.8,
    "guess_ahead": 0.4,
    "guess_back": 0.1,
    "guess_name": 0.0,
}
LETTERS_A_WORD = 5
SHAPES = ("word", "name")
SPELLING_GRADES = 5
# What a prior counts for, in held-out words.
PRIOR_WEIGHT = 4
# The least gain in likeness over a copy. A wrong word misleads, where a wrong spelling only looks odd.
MIN_GAIN, MIN_SPELLING_GAIN = 0.08, 0.03
# A reading is left out if its log odds are this far behind the best one's.
_BEAM = 1.5
_READINGS, _TRANSLATIONS, _SPELLINGS = 4, 5, 4
_MAX_LEAD = 3.0
_MAX_LETTERS = 50


class Lexicon(NamedTuple):
    """The best translations of source word w are rows `first[w]` to `first[w + 1]` of `target` and `logs`.

    counts   uint8[words]                 how often it occurs, up to 255
    logs     float16[translations, 2]     log p(translation | word) and log p(word | translation)
    """

    counts: np.ndarray
    first: np.ndarray
    target: Ragged
    logs: np.ndarray

    def words(self, source: Vocabulary) -> list[str]:
        """The words that have a translation, the most frequent last."""
        rows = np.flatnonzero(np.diff(self.first))
        return source.spell(rows[np.argsort(self.counts[rows], kind="stable")].tolist())


class Record(NamedTuple):
    """How readings did on words held out from the corpus: for each key, a row of summed gain and number of trials."""

    keys: np.ndarray
    sums: np.ndarray


class Guess(NamedTuple):
    target: tuple[str, ...]
    features: dict[str, float]
    relation: Relation


def has_guesses(token: str) -> bool:
    return 1 < len(token) <= _MAX_LETTERS and is_spelt(token)


def shape_of(word: str) -> str:
    return SHAPES[not word.islower() and word != word.lower()]


def spelling_relation(word: str, score: float) -> Relation:
    """Spellings are grouped by their cost a letter."""
    return Relation("transliterated", (word,), f"letters {min(int(-score / (len(word) + 1) * 1.5), SPELLING_GRADES)}")


class Trust:
    """What a reading is expected to gain over a copy, in likeness to the right translation, from 0 to 1."""

    def __init__(self, sums: Mapping[str, Sequence[float]]) -> None:
        self._sums = sums

    def _mean(self, key: str, prior: float) -> float:
        total, trials = self._sums.get(key, (0, 0))
        return (total + PRIOR_WEIGHT * prior) / (trials + PRIOR_WEIGHT)

    def of_group(self, shape: str, relation: Relation) -> float:
        """A name that is like a known word is seldom that word."""
        prior = relation.prior if shape == "word" or relation.group in ("case", "accents") else 0.0
        return self._mean(f"{shape} {relation.group}", prior)

    def gain(self, shape: str, relation: Relation) -> float:
        """A rule's record holds what its readings gained beyond their groups'."""
        return self.of_group(shape, relation) + self._mean(relation.rule, 0.0)

    def best_spelling_gain(self, shape: str) -> float:
        return max(self._mean(f"{shape} letters {grade}", 0.0) for grade in range(SPELLING_GRADES + 1))

    def odds(self, shape: str, gain: float) -> float:
        """The gain in log odds: from 0.9 to 0.95 it is worth more than from 0.4 to 0.45."""
        copy = self._mean(f"{shape} copy", 0.0)
        better, worse = (min(max(likeness, 0), 1) for likeness in (copy + gain, copy))
        return math.log((better + 0.05) / (1.02 - better) * (1.02 - worse) / (worse + 0.05))


class Guesser:
    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self._source = source
        self._target = target
        self._lexicon = contents.get("forms/lexicon", Lexicon)
        self._relatives = Relatives(self._lexicon.words(source))
        self._speller = speller_of(contents)
        keys, sums = contents.get("forms/record", Record)
        record = dict(zip(Vocabulary.from_array(keys).ids, sums.tolist(), strict=True))
        self._trust = Trust(record)
        self._caution = Caution(self._relatives, self._translations, record)
        self._spelling_gains = {shape: self._trust.best_spelling_gain(shape) for shape in SHAPES}

    def guess(self, words: Sequence[str]) -> list[list[Guess]]:
        """The guesses for each word, with different targets, none of which is the word itself."""
        readings = list(map(self._readings, words))
        spelt = [word for word, found in zip(words, readings, strict=True) if self._worth_spelling(word, found)]
        spellings = dict(zip(spelt, self._speller.spell(spelt, _SPELLINGS), strict=True)) if self._speller else {}
        return [
            self._guesses(word, found, spellings.get(word, [])) for word, found in zip(words, readings, strict=True)
        ]

    def _translations(self, word: str) -> list[list[str]]:
        first, target, row = self._lexicon.first, self._lexicon.target, self._source.ids[word]
        return [self._target.spell(target.row(own)) for own in range(first[row], first[row + 1])]

    def _readings(self, word: str) -> list[tuple[float, Relation]]:
        """The best readings as known words, with their log odds."""
        shape = shape_of(word)
        best = dict[tuple[str, ...], tuple[float, Relation]]()
        for gain, relation in sorted(((self._trust.gain(shape, r), r) for r in self._relatives.of(word)), reverse=True):
            if gain < MIN_GAIN or len(best) == _READINGS:
                break
            if relation.words not in best and self._caution.allows(word, relation):
                best[relation.words] = self._trust.odds(shape, gain), relation
        return list(best.values())

    def _worth_spelling(self, word: str, readings: Sequence[tuple[float, Relation]]) -> bool:
        gain = self._spelling_gains[shape := shape_of(word)]
        return gain >= MIN_SPELLING_GAIN and (not readings or self._trust.odds(shape, gain) > readings[0][0] - _BEAM)

    def _translated(self, odds: float, relation: Relation) -> Iterator[Guess]:
        first, target, logs = self._lexicon[1:]
        rows = [range(first[k], first[k + 1]) for k in self._source.encode([relation.words]).row(0)]
        for chosen in itertools.product(*(rows if len(rows) == 1 else [choices[:2] for choices in rows])):
            words = tuple(self._target.spell(word for row in chosen for word in target.row(row)))
            ahead, back = (sum(float(logs[row, k]) for row in chosen) for k in (0, 1))
            yield Guess(words, {"guess_odds": odds, "guess_ahead": ahead, "guess_back": back}, relation)

    def _spelt(self, word: str, spellings: Sequence[Spelling]) -> Iterator[Guess]:
        """A spelling scores by how far the transducer prefers it to a copy."""
        shape = shape_of(word)
        best = spellings[0][1]
        copy = max(dict(spellings).get((word,), spellings[-1][1] - 1), best - _MAX_LEAD)
        if (gain := self._trust.gain(shape, relation := spelling_relation(word, best))) >= MIN_SPELLING_GAIN:
            odds = self._trust.odds(shape, gain)
            for words, score in spellings:
                if is_recognisable(word, words, score - copy):
                    yield Guess(words, {"guess_odds": odds, "guess_ahead": score - copy}, relation)

    def _guesses(self, word: str, readings: Sequence[tuple[float, Relation]], spelt: Sequence[Spelling]) -> list[Guess]:
        translated = sorted(
            (guess for reading in readings for guess in self._translated(*reading)),
            key=lambda guess: -sum(WEIGHTS[name] * value for name, value in guess.features.items()),
        )
        found = [*(self._spelt(word, spelt) if spelt else ()), *translated[:_TRANSLATIONS]]
        least = max((guess.features["guess_odds"] for guess in found), default=0) - _BEAM
        kept = dict[tuple, Guess]()
        for guess in sorted(found, key=lambda guess: -guess.features["guess_odds"]):
            if guess.features["guess_odds"] >= least and guess.target not in ((), (word,), *kept):
                longer = (sum(map(len, guess.target)) - len(word)) / LETTERS_A_WORD
                guess.features.update(
                    {guess.relation.kind: 1, "guess_name": shape_of(word) == "name", "letters": longer}
                )
                kept[guess.target] = guess
        return list(kept.values())

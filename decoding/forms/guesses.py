"""Making the guesses at an unknown word: the translations of known words that it resembles, and its transliterations.

A *reading* takes the word for one or more known words (`relatives.py`). The readings that are expected to beat a copy
of the word (`gains.py`), and that are not likely to mislead (`plausibility.py`), are translated with a lexicon of
single words. Each guess has features, by which the search weighs it against the others and against the copy.

The *gain* of a guess is how much nearer to the real translation it is expected to be spelled than a copy is. Training
measures that apart for each *shape* of word: with a capital, and without.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...text.units import is_word_of_letters
from ...vocabulary import Vocabulary
from .gains import MIN_GAIN, MIN_SPELLING_GAIN, SHAPES, GainEstimator, TrialRecord, shape_of, spelling_relation
from .plausibility import PlausibilityCheck, is_recognisable
from .relatives import Relation, Relatives
from .transliteration import Transliteration, transliterator_of

# The features of a guess, with their weights before tuning. A copy of the word has 0 for each.
WEIGHTS = {
    "respelled": -0.7,  # One of the first four, the kind of the guess, is 1.
    "stem": -0.7,
    "compound": -0.7,
    "transliterated": -0.7,
    "guess_odds": 0.8,  # its expected gain over a copy, in log odds
    "guess_ahead": 0.4,  # log p(translation | known words), or a transliteration's lead over a copy
    "guess_back": 0.1,  # log p(known words | translation)
    "guess_name": 0.0,  # whether the word has a capital
}
# The feature "letters" counts in units of this many letters, about one word, to be on the scale of the others.
LETTERS_PER_WORD = 5
# No longer token is guessed at.
_MAX_LETTERS = 50
# The most readings of a word that are translated.
_MAX_READINGS = 4
# The most guesses that are kept from all of those.
_MAX_TRANSLATIONS = 5
# How many translations of each part of a compound are combined.
_TRANSLATIONS_PER_PART = 2
# The most transliterations of a word.
_MAX_SPELLINGS = 4
# A guess is left out if its log odds are this far behind the best one's.
_BEAM = 1.5
# The most by which a transliteration counts as leading a copy, in natural logs.
_MAX_LEAD = 3.0
# A copy that is not among the transliterations is taken to be this far behind the last of them.
_UNLISTED_COPY_GAP = 1
# A translation is a word's usual one from this log probability on.
_MIN_USUAL_LOGPROB = math.log(0.4)


class WordLexicon(NamedTuple):
    """The best translations of each source word by itself, best first. Saved models hold these fields by name.

    Those of word w are the rows from `first[w]` up to `first[w + 1]` of `target` and `logs`.
    """

    counts: np.ndarray  # uint8, by source word: how often it occurs, up to 255
    first: np.ndarray
    target: Ragged
    logs: np.ndarray  # float16[translations, 2]: log p(translation | word) and log p(word | translation)

    def rows_of(self, word: int) -> range:
        """Return the rows of the translations of a source word, given by its id."""
        return range(self.first[word], self.first[word + 1])

    def words(self, source: Vocabulary) -> list[str]:
        """Return the source words that have a translation, with the most frequent last."""
        ids = np.flatnonzero(np.diff(self.first))
        by_count = ids[np.argsort(self.counts[ids], kind="stable")]
        return source.spell(by_count.tolist())


class Guess(NamedTuple):
    """A translation to offer for an unknown word, with its features and the reading that it came from."""

    target: tuple[str, ...]
    features: dict[str, float]
    relation: Relation
    # Whether it is the usual translation of a known word, of which the unknown one is a regular inflection.
    is_inflection: bool = False


class _ScoredRelation(NamedTuple):
    """A reading of a word, with its expected gain over a copy in log odds."""

    log_odds: float
    relation: Relation


def is_guessable(token: str) -> bool:
    """Return whether a token is of a kind that is guessed at when it is unknown: a word of several letters."""
    return 1 < len(token) <= _MAX_LETTERS and is_word_of_letters(token)


def _untuned_score(guess: Guess) -> float:
    return sum(WEIGHTS[name] * value for name, value in guess.features.items())


def _best_guesses(word: str, guesses: Sequence[Guess]) -> list[Guess]:
    """Return the guesses within the beam, best first, and add their remaining features to them in place.

    Each target comes once. One that is empty, or is the word itself, is left out: the search has the copy anyway.
    """
    ranked = sorted(guesses, key=lambda guess: -guess.features["guess_odds"])
    kept = dict[tuple[str, ...], Guess]()
    for guess in ranked:
        if guess.features["guess_odds"] < ranked[0].features["guess_odds"] - _BEAM:
            break
        if not guess.target or guess.target == (word,) or guess.target in kept:
            continue
        guess.features[guess.relation.kind] = 1
        guess.features["guess_name"] = shape_of(word) == "name"
        # A copy has 0 for this feature too, so a guess counts only the letters that it has more.
        guess.features["letters"] = (sum(map(len, guess.target)) - len(word)) / LETTERS_PER_WORD
        kept[guess.target] = guess
    return list(kept.values())


class Guesser:
    """Guesses at the words that a model does not know."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self._source = source
        self._target = target
        self._lexicon = contents.get("forms/lexicon", WordLexicon)
        self._relatives = Relatives(self._lexicon.words(source))
        self._transliterator = transliterator_of(contents)
        trials = contents.get("forms/record", TrialRecord).by_key()
        self._gains = GainEstimator(trials)
        self._plausibility = PlausibilityCheck(self._relatives, self._translations, trials)
        self._best_spelling_gains = {shape: self._gains.best_spelling_gain(shape) for shape in SHAPES}

    def guess(self, words: Sequence[str]) -> list[list[Guess]]:
        """Return the guesses for each word, best first. Their targets differ from each other and from the word."""
        readings_by_word = [self._readings(word) for word in words]
        spellings = self._transliterate(words, readings_by_word)
        guesses_by_word = []
        for word, readings in zip(words, readings_by_word, strict=True):
            translated = [guess for reading in readings for guess in self._translate_reading(word, reading)]
            translated.sort(key=lambda guess: -_untuned_score(guess))
            transliterated = self._spelling_guesses(word, spellings.get(word, []))
            guesses_by_word.append(_best_guesses(word, transliterated + translated[:_MAX_TRANSLATIONS]))
        return guesses_by_word

    def _translations(self, word: str) -> list[list[str]]:
        """Return the translations that the lexicon has for a known word."""
        rows = self._lexicon.rows_of(self._source.ids[word])
        return [self._target.spell(self._lexicon.target.row(row)) for row in rows]

    def _readings(self, word: str) -> list[_ScoredRelation]:
        """Return the best plausible readings of a word as known words, best first, with the same words only once."""
        shape = shape_of(word)
        candidates = [(self._gains.gain(shape, relation), relation) for relation in self._relatives.of(word)]
        readings = dict[tuple[str, ...], _ScoredRelation]()
        for gain, relation in sorted(candidates, reverse=True):
            if gain < MIN_GAIN or len(readings) == _MAX_READINGS:
                break
            if relation.words not in readings and self._plausibility.allows(word, relation):
                readings[relation.words] = _ScoredRelation(self._gains.log_odds(shape, gain), relation)
        return list(readings.values())

    def _translate_reading(self, word: str, reading: _ScoredRelation) -> Iterator[Guess]:
        """Yield a guess for each translation of a reading's word, or for each combination of those of its words."""
        lexicon = self._lexicon
        rows_by_part = [lexicon.rows_of(known) for known in self._source.encode([reading.relation.words]).row(0)]
        is_regular = self._plausibility.is_regular_inflection(word, reading.relation)
        if len(rows_by_part) > 1:
            rows_by_part = [rows[:_TRANSLATIONS_PER_PART] for rows in rows_by_part]
        for rows in itertools.product(*rows_by_part):
            target = self._target.spell(token for row in rows for token in lexicon.target.row(row))
            features = {
                "guess_odds": reading.log_odds,
                "guess_ahead": sum(float(lexicon.logs[row, 0]) for row in rows),
                "guess_back": sum(float(lexicon.logs[row, 1]) for row in rows),
            }
            is_usual = len(target) == 1 and features["guess_ahead"] >= _MIN_USUAL_LOGPROB
            yield Guess(tuple(target), features, reading.relation, is_regular and is_usual)

    def _is_worth_transliterating(self, word: str, readings: Sequence[_ScoredRelation]) -> bool:
        """Return whether even the best transliteration of a word could be kept beside its readings."""
        shape = shape_of(word)
        gain = self._best_spelling_gains[shape]
        if gain < MIN_SPELLING_GAIN:
            return False
        return not readings or self._gains.log_odds(shape, gain) > readings[0].log_odds - _BEAM

    def _transliterate(
        self, words: Sequence[str], readings_by_word: Sequence[Sequence[_ScoredRelation]]
    ) -> dict[str, list[Transliteration]]:
        """Return the transliterations of those words for which the search of letters may pay."""
        if not self._transliterator:
            return {}
        pairs = zip(words, readings_by_word, strict=True)
        chosen = [word for word, readings in pairs if self._is_worth_transliterating(word, readings)]
        return dict(zip(chosen, self._transliterator.spell(chosen, _MAX_SPELLINGS), strict=True))

    def _spelling_guesses(self, word: str, spellings: Sequence[Transliteration]) -> list[Guess]:
        """Return guesses for a word's transliterations, each scored by how far the transducer prefers it to a copy.

        They all share the expected gain of the best one, which is the only one that training tries. There are none if
        that gain is too small, and a spelling in which a reader would not recognise the word is left out.
        """
        if not spellings:
            return []
        shape = shape_of(word)
        best_score = spellings[0].score
        relation = spelling_relation(word, best_score)
        gain = self._gains.gain(shape, relation)
        if gain < MIN_SPELLING_GAIN:
            return []
        log_odds = self._gains.log_odds(shape, gain)
        scores = {spelling.words: spelling.score for spelling in spellings}
        # The copy's score is that of the spelling which leaves the word as it is, if that is among them.
        copy_score = scores.get((word,), spellings[-1].score - _UNLISTED_COPY_GAP)
        copy_score = max(copy_score, best_score - _MAX_LEAD)
        guesses = []
        for spelling in spellings:
            lead = spelling.score - copy_score
            if is_recognisable(word, spelling.words, lead):
                guesses.append(Guess(spelling.words, {"guess_odds": log_odds, "guess_ahead": lead}, relation))
        return guesses

"""Finding the word pairs that are spellings of each other, in any two scripts, and inferring a transducer from them.

Such pairs, names above all, are called cognates here. All the pairs are aligned letter by letter, and those are kept
that the letters of the other pairs explain better than chance does (after Sajjad, Fraser and Schmid 2012). A *piece* is
the target letters that one source letter is aligned to, and a *symbol* is a source letter with its piece.
"""

from collections.abc import Sequence

import numpy as np

from ...decoding.forms.transliteration import letters_in
from ...modelfile import Contents
from ...vocabulary import Vocabulary
from ..alignment.letter_aligner import align_monotone
from ..bitext import Bitext
from ..job import TrainingJob
from ..labelling.alphabet import label_corpus
from ..labelling.monotone import label_words
from ..recipes import plain
from ..settings import recipe_named

# No transducer is made of fewer cognates than this.
MIN_PAIRS = 30
# How many times the pairs are aligned and filtered. Those that remain are then aligned once more.
_FILTER_ROUNDS = 2
# The iterations of expectation-maximisation in each round.
_ITERATIONS = 4
# Neither word of a cognate has more letters than twice those of the other, and this many more.
_LENGTH_SLACK = 4
# The prior of a piece is that of its letters by their frequency, less this many natural logs for each letter,
_NEW_LETTER_COST = 1.0
# and this many for the piece itself.
_NEW_PIECE_COST = 0.5
# Log odds are cut to this before they are turned into probabilities, so that nothing overflows.
_MAX_LOG_ODDS = 30
# The transducer is a 5-gram model of symbols that each read one letter.
_RECIPE = recipe_named("word", order=5, tune=False)


def _counts_elsewhere(ids: np.ndarray, weights: np.ndarray) -> np.ndarray:
    """Return, for each occurrence of an id, the summed weight of all the other occurrences of that id."""
    return np.maximum(np.bincount(ids, weights)[ids] - weights, 0)


def _cognate_log_odds(job: TrainingJob, pairs: Bitext, letter_logprobs: np.ndarray) -> np.ndarray:
    """Return the log odds that each aligned pair is a cognate. `letter_logprobs` is by target letter.

    As a cognate, each source letter writes its piece with the probability that it has in the other cognates. As an
    unrelated word, the target's letters are drawn by their frequency, whose logs are `letter_logprobs`. A pair counts
    by its probability of being a cognate, which is why this iterates.
    """
    alphabet, strings = label_corpus(pairs, label_words, job.workers)
    pair_of_symbol = strings.row_of_values()
    pieces = alphabet.target
    # A symbol's prior is the probability of making up its piece, letter by letter.
    letter_scores = letter_logprobs[pieces.values] - _NEW_LETTER_COST
    piece_priors = np.exp(np.bincount(pieces.row_of_values(), letter_scores, pieces.rows) - _NEW_PIECE_COST)
    priors = piece_priors[strings.values]
    unrelated_logprobs = np.bincount(pairs.target.row_of_values(), letter_logprobs[pairs.target.values])

    log_odds: np.ndarray = np.zeros(pairs.rows)  # At first every pair is as likely a cognate as not.
    for _ in range(_ITERATIONS):
        cognate_probabilities = 1 / (1 + np.exp(-np.clip(log_odds, -_MAX_LOG_ODDS, _MAX_LOG_ODDS)))
        weights = cognate_probabilities[pair_of_symbol]
        # An occurrence is left out of its own counts, or any pair would explain itself.
        symbol_counts = _counts_elsewhere(strings.values, weights)
        letter_counts = _counts_elsewhere(pairs.source.values, weights)
        # The prior counts as one more occurrence of the source letter. Each symbol reads one letter, so the symbols and
        # the source letters line up.
        symbol_logprobs = np.log((symbol_counts + priors) / (letter_counts + 1))
        log_odds = np.bincount(pair_of_symbol, symbol_logprobs) - unrelated_logprobs
    return log_odds


class Cognates:
    """Picks the cognates out of `pairs`, each a word with its translation. `rows` are their numbers among the pairs."""

    def __init__(self, job: TrainingJob, pairs: Sequence[tuple[str, Sequence[str]]]) -> None:
        source_letters = Vocabulary()
        target_letters = Vocabulary()
        source = source_letters.add([letters_in([word]) for word, _ in pairs])
        target = target_letters.add([letters_in(translation) for _, translation in pairs])
        self._job = TrainingJob(_RECIPE, (source_letters, target_letters), job.tokenizers, job.workers)
        target_fits = target.lengths <= 2 * source.lengths + _LENGTH_SLACK
        source_fits = source.lengths <= 2 * target.lengths + _LENGTH_SLACK
        self.rows = np.flatnonzero(target_fits & source_fits)

        # Adding 1 keeps the log finite for the ids that no letter has.
        letter_logprobs = np.log((np.bincount(target.values) + 1) / (len(target.values) + 1))
        for round_number in range(_FILTER_ROUNDS + 1):
            if len(self.rows) < MIN_PAIRS:
                break
            remaining = Bitext.unaligned(source, target).take(self.rows)
            self._aligned = remaining._replace(links=align_monotone(remaining, job.workers))
            if round_number < _FILTER_ROUNDS:
                self.rows = self.rows[_cognate_log_odds(job, self._aligned, letter_logprobs) > 0]

    def transducer(self, without: Sequence[int] = ()) -> Contents:
        """Infer a plain transducer over letters from the cognates, `without` the pairs that have these numbers.

        There must be at least `MIN_PAIRS` cognates.
        """
        kept = np.flatnonzero(~np.isin(self.rows, without))
        return plain.build(self._job, self._aligned.take(kept))

"""Finding the word pairs that are spellings of each other, in any two scripts, and inferring their transducer.

Pairs are aligned letter by letter, and those are kept that the letters of the others explain better than chance
does (after Sajjad, Fraser and Schmid 2012).
"""

from collections.abc import Sequence

import numpy as np

from ...decoding.forms.speller import letters_in
from ...modelfile import Contents
from ...vocabulary import Vocabulary
from ..alignment.letter_aligner import align_monotone
from ..bitext import Bitext
from ..job import Job
from ..labelling.alphabet import label_corpus
from ..labelling.monotone import label_words
from ..recipes import plain
from ..settings import recipe_named

MIN_PAIRS = 30
_ALIGNMENTS, _ROUNDS = 2, 4
_RECIPE = recipe_named("word", order=5, tune=False)
# In natural logs: what each letter of a piece that no other pair has costs beyond its frequency, and the piece itself.
_NEW_LETTER, _NEW_PIECE = 1.0, 0.5


def _log_odds(job: Job, pairs: Bitext, chance: np.ndarray) -> np.ndarray:
    """For each aligned pair, that it is a spelling. `chance` has the log frequency of each target letter."""
    alphabet, strings = label_corpus(pairs, label_words, job.workers)
    owners = strings.owners()
    symbols = strings.values
    letters = pairs.source.values
    pieces = alphabet.target
    new = np.exp(np.bincount(pieces.owners(), chance[pieces.values] - _NEW_LETTER, pieces.rows) - _NEW_PIECE)[symbols]
    unrelated = np.bincount(pairs.target.owners(), chance[pairs.target.values])
    odds: np.ndarray = np.zeros(pairs.rows)
    for _ in range(_ROUNDS):
        own = (1 / (1 + np.exp(-np.clip(odds, -30, 30))))[owners]
        others, total = (np.maximum(np.bincount(ids, own)[ids] - own, 0) for ids in (symbols, letters))
        odds = np.bincount(owners, np.log((others + new) / (total + 1))) - unrelated
    return odds


class Cognates:
    """Those of some word `pairs` that are spellings. `rows` are their places among them."""

    def __init__(self, job: Job, pairs: Sequence[tuple[str, Sequence[str]]]) -> None:
        letters = Vocabulary(), Vocabulary()
        source = letters[0].add([letters_in([s]) for s, _ in pairs])
        target = letters[1].add([letters_in(t) for _, t in pairs])
        self._job = Job(_RECIPE, letters, job.tokenizers, job.workers)
        self.rows = np.flatnonzero(
            (target.lengths <= 2 * source.lengths + 4) & (source.lengths <= 2 * target.lengths + 4)
        )
        chance = np.log((np.bincount(target.values) + 1) / (len(target.values) + 1))
        for round_ in range(_ALIGNMENTS + 1):
            if len(self.rows) < MIN_PAIRS:
                break
            kept = Bitext.unaligned(source, target).take(self.rows)
            self._aligned = kept._replace(links=align_monotone(kept, job.workers))
            if round_ < _ALIGNMENTS:
                self.rows = self.rows[_log_odds(job, self._aligned, chance) > 0]

    def transducer(self, without: Sequence[int] = ()) -> Contents:
        """GIATI over letters, from all but some of the pairs."""
        return plain.build(self._job, self._aligned.take(np.flatnonzero(~np.isin(self.rows, without))))

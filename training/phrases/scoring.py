"""Turning counted phrase pairs into table entries, with their probabilities, orientations and inner symbols.

In feature names, "ahead" is the direction p(target | source) and "back" the reverse.

An *entry* is a phrase pair with a value in each feature's *column*. Its *orientations* say how it is reordered against
the phrase before it and the one after. Its inner *symbols* are its smallest groups of linked words, *unfolded*: listed
in target order, with a *jump* token wherever the source is not read straight on. A phrase's *marginals* are how often
it occurs, and with how many partners.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged
from ...phrase_table import ORIENTATION_UNIT
from ...transducer import Symbols
from ...vocabulary import UNK
from ..bitext import Bitext, empty_rows
from ..labelling.alphabet import ids_in, usual_translations
from ..labelling.unfolding import symbol_of_words, unfold, with_jumps
from ..networks.context import SymbolChoices
from .counting import ORIENTATION_KINDS, PhraseCounts, PhraseSmoother, best_of_each
from .extraction import cut_out
from .lexical_weights import WordTable
from .table import Entries

# The most entries for one source phrase.
_MAX_TRANSLATIONS = 25
# The prior shares of the orientations monotone, swap, skip and return: towards the phrase before, and the one after.
_ORIENTATION_PRIOR = np.tile([0.75, 0.09, 0.12, 0.04], 2)
# The prior weighs as much as this many occurrences of a pair.
_ORIENTATION_PRIOR_WEIGHT = 1.0
# Orientation costs are rounded to multiples of this many units. Pairs then share their rows of costs in the table.
_ORIENTATION_STEP = 4


def orientation_costs(counts: np.ndarray) -> np.ndarray:
    """Return the costs uint8[pairs, 8] that a table stores, in `ORIENTATION_UNIT`, from counts of orientations."""
    # Each occurrence is counted once in each half of a row, so the first half gives the total.
    occurrences = counts[:, :ORIENTATION_KINDS].sum(axis=1, keepdims=True)
    shares = (counts + _ORIENTATION_PRIOR_WEIGHT * _ORIENTATION_PRIOR) / (occurrences + _ORIENTATION_PRIOR_WEIGHT)
    steps = np.rint(np.log(shares) / (-_ORIENTATION_STEP * ORIENTATION_UNIT))
    return np.minimum(steps * _ORIENTATION_STEP, 255).astype(np.uint8)


def unseen_orientations(pair_count: int) -> np.ndarray:
    """Return the counts of orientations for pairs that were never seen as phrases."""
    return np.zeros((pair_count, 2 * ORIENTATION_KINDS))


class ScoredPhrases(NamedTuple):
    """The same phrase pairs twice: with the links between their words, and as table entries."""

    phrases: Bitext
    entries: Entries


class PhraseScorer(NamedTuple):
    """Makes table entries of the phrase pairs of one corpus.

    Attributes:
        bitext: The corpus.
        smoother: Gives the pairs' probabilities.
        words: Gives their lexical weights.
        alphabet: The corpus's unfolded symbols. With it, each entry lists the symbols that it is made of, so that
            n-gram models of symbols can score it.
        choices: The codes for those symbols of the context network, which predicts a source word's symbol from the
            words round it. With it, each entry lists those codes too.
        singleton_unlinked: The most unlinked words in a pair that was seen once and has several source words.
    """

    bitext: Bitext
    smoother: PhraseSmoother
    words: WordTable
    alphabet: Symbols | None = None
    choices: SymbolChoices | None = None
    singleton_unlinked: float = math.inf

    def score(self, counted: PhraseCounts) -> ScoredPhrases:
        """Score some counted pairs, and return the best translations of each source phrase.

        A pair of several source words that was seen once is then dropped if it has more than `singleton_unlinked`
        unlinked words.
        """
        phrases = cut_out(self.bitext, counted.examples)
        columns = self._features(phrases, counted)
        lexical_weights = (columns["lexical_ahead"] + columns["lexical_back"]) / 2
        merits = 2 * columns["phrase_ahead"] + columns["phrase_back"] + lexical_weights
        source_ids, _ = factorize(counted.examples["source_hash"])
        kept = best_of_each(source_ids, merits, _MAX_TRANSLATIONS)

        is_loose = columns["unlinked_source"] + columns["unlinked_target"] > self.singleton_unlinked
        is_doubtful = is_loose & (counted.counts == 1) & (phrases.source.lengths > 1)
        kept = kept[~is_doubtful[kept]]

        phrases = phrases.take(kept)
        kept_columns = {name: column[kept] for name, column in columns.items()}
        return ScoredPhrases(phrases, self._entries(phrases, kept_columns, counted.orientations[kept]))

    def score_missing_words(self, parts: Sequence[Entries]) -> ScoredPhrases:
        """Return an entry for each source word that `parts` translate only inside longer phrases.

        It writes the words that the source word is most often linked to, and is scored as a pair that was seen once.
        """
        is_missing = np.ones(len(self.words.null_source), bool)
        for part in parts:
            source, target = part.pairs
            translates_one_word = (source.lengths == 1) & (target.lengths > 0)
            is_missing[source.values[source.offsets[:-1][translates_one_word]]] = False
        phrases = word_entries(self.bitext, is_missing)
        marginals = np.full((phrases.rows, 2), 2, np.float32)  # As if each side was seen twice, with two partners.
        counted = PhraseCounts(
            examples=np.zeros(0),
            counts=np.ones(phrases.rows, np.float32),
            orientations=unseen_orientations(phrases.rows),
            source_marginals=marginals,
            target_marginals=marginals,
        )
        return ScoredPhrases(phrases, self._entries(phrases, self._features(phrases, counted), counted.orientations))

    def _features(self, phrases: Bitext, counted: PhraseCounts) -> dict[str, np.ndarray]:
        """Return a column of values for each feature of the pairs, by name."""
        counts = counted.counts
        columns = {
            "phrase_ahead": self.smoother.logprob(counts, counted.source_marginals, counted.target_marginals),
            "phrase_back": self.smoother.logprob(counts, counted.target_marginals, counted.source_marginals),
            **self.words.lexical_features(phrases),
            "seen_once": counts == 1,
            "seen_twice": counts == 2,
            "seen_more": counts > 2,
            "deletions": phrases.target.lengths == 0,
        }
        return {name: column.astype(np.float32) for name, column in columns.items()}

    def _entries(self, phrases: Bitext, columns: dict[str, np.ndarray], orientations: np.ndarray) -> Entries:
        """Return the pairs as entries. If there is an alphabet, each is unfolded into its symbols."""
        pairs = Symbols(phrases.source, phrases.target)
        costs = orientation_costs(orientations)
        if self.alphabet is None:
            return Entries(pairs, empty_rows(phrases.rows), columns, turns=costs)
        unfolded = unfold(phrases)
        ids = ids_in(self.alphabet, unfolded.symbols)
        ids[ids < 0] = UNK  # A symbol that the alphabet lacks is scored as the unknown token.
        symbols = with_jumps(Ragged(ids, unfolded.offsets), unfolded.jumps)
        choices = None
        if self.choices is not None:
            choices = self.choices.code(phrases.source, symbol_of_words(unfolded, ids), unfolded.places)
        return Entries(pairs, symbols, columns, choices, costs)


def word_entries(bitext: Bitext, is_wanted: np.ndarray) -> Bitext:
    """Return a phrase pair for each wanted source word that is ever linked: the word, and its usual translation."""
    translations = usual_translations(bitext, is_wanted)
    source, target = translations.take(np.flatnonzero(translations.target.lengths))
    # Each target word is linked to the one source word, and the link (0, j) is stored as j.
    target_positions = np.arange(len(target.values)) - target.offsets[target.row_of_values()]
    return Bitext(source, target, Ragged(target_positions.astype(np.int32), target.offsets))

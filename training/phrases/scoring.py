"""From phrase counts to table entries: probabilities, counts, orientations and the symbols inside each pair."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged, offsets_of
from ...phrase_table import ORIENTATION_UNIT
from ...transducer import Symbols
from ...vocabulary import UNK
from ..bitext import Bitext
from ..labelling.alphabet import ids_in, own_symbols
from ..labelling.unfolding import symbol_of_words, unfold, with_jumps
from ..networks.context import Choices
from .counting import PhraseCounts, Smoother, best_of_each
from .extraction import cut_out
from .lexical_weights import WordTable
from .table import Entries

_ORIENTATION_PRIOR = 1.0
_USUAL_ORIENTATIONS = np.tile([0.75, 0.09, 0.12, 0.04], 2)
MAX_TRANSLATIONS = 25


def orientation_costs(turns: np.ndarray) -> np.ndarray:
    """The `turns` of a table's `Rows`, from counts of orientations."""
    shares = (turns + _ORIENTATION_PRIOR * _USUAL_ORIENTATIONS) / (
        turns[:, :4].sum(axis=1, keepdims=True) + _ORIENTATION_PRIOR
    )
    return np.minimum(np.rint(np.log(shares) / (-4 * ORIENTATION_UNIT)) * 4, 255).astype(np.uint8)


class PhraseScorer(NamedTuple):
    """What scoring a phrase pair draws on. Without an `alphabet`, entries have no symbols."""

    bitext: Bitext
    smoother: Smoother
    words: WordTable
    alphabet: Symbols | None = None
    choices: Choices | None = None
    singleton_unlinked: float = math.inf

    def score(self, counted: PhraseCounts) -> tuple[Bitext, Entries]:
        """The best translations of each source phrase, as aligned pairs and as entries."""
        phrases = cut_out(self.bitext, counted.example)
        columns = self._columns(phrases, counted)
        merit = (
            2 * columns["phrase_ahead"]
            + columns["phrase_back"]
            + (columns["lexical_ahead"] + columns["lexical_back"]) / 2
        )
        kept = best_of_each(factorize(counted.example["source"])[0], merit, MAX_TRANSLATIONS)
        loose = columns["unlinked_source"] + columns["unlinked_target"] > self.singleton_unlinked
        kept = kept[~(loose & (counted.counts == 1) & (phrases.source.lengths > 1))[kept]]
        phrases = phrases.take(kept)
        return phrases, self._entries(
            phrases, {name: column[kept] for name, column in columns.items()}, counted.turns[kept]
        )

    def rescue(self, parts: Sequence[Entries]) -> tuple[Bitext, Entries]:
        """An entry, counted as seen once, for each word that is only translated inside longer phrases."""
        wanted = np.ones(len(self.words.null_source), bool)
        for source, target in (part.pairs for part in parts):
            wanted[source.values[source.offsets[:-1][(source.lengths == 1) & (target.lengths > 0)]]] = False
        own = own_symbols(self.bitext, wanted)
        own = own.take(np.flatnonzero(own.target.lengths))
        places = np.arange(len(own.target.values)) - own.target.offsets[own.target.owners()]
        phrases = Bitext(*own, Ragged(places.astype(np.int32), own.target.offsets))
        twos = np.full((phrases.rows, 2), 2, np.float32)
        counted = PhraseCounts(np.zeros(0), twos[:, 0] / 2, np.zeros((phrases.rows, 8)), twos, twos)
        return phrases, self._entries(phrases, self._columns(phrases, counted), counted.turns)

    def _columns(self, phrases: Bitext, counted: PhraseCounts) -> dict[str, np.ndarray]:
        counts = counted.counts
        columns = {
            "phrase_ahead": self.smoother.logprob(counts, counted.source, counted.target),
            "phrase_back": self.smoother.logprob(counts, counted.target, counted.source),
            **self.words.weights(phrases),
            "seen_once": counts == 1,
            "seen_twice": counts == 2,
            "seen_more": counts > 2,
            "deletions": phrases.target.lengths == 0,
        }
        return {name: column.astype(np.float32) for name, column in columns.items()}

    def _entries(self, phrases: Bitext, columns: dict[str, np.ndarray], turns: np.ndarray) -> Entries:
        costs = orientation_costs(turns)
        pairs = Symbols(phrases.source, phrases.target)
        if self.alphabet is None:
            return Entries(
                pairs, Ragged(np.zeros(0, np.int32), offsets_of(np.zeros(phrases.rows, int))), columns, None, costs
            )
        unfolded = unfold(phrases)
        ids = ids_in(self.alphabet, unfolded.symbols)
        ids[ids < 0] = UNK
        choices = self.choices and self.choices.code(phrases.source, symbol_of_words(unfolded, ids), unfolded.places)
        return Entries(pairs, with_jumps(Ragged(ids, unfolded.offsets), unfolded.jumps), columns, choices, costs)


def join_entries(parts: list[Entries]) -> Entries:
    pairs, symbols, columns, choices, turns = zip(*parts, strict=True)
    return Entries(
        Symbols.join(list(pairs)),
        Ragged.join(symbols),
        {name: np.concatenate([part.pop(name) for part in columns]) for name in list(columns[0])},
        None if choices[0] is None else Ragged.join(choices),
        None if turns[0] is None else np.concatenate(turns),
    )

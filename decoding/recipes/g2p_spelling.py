"""The features with which a g2p model judges a candidate as a whole word of the target language.

They serve targets that are spellings, as in transliteration and normalisation. A *word model* is made from a list of
words: the part "target" from the lexicon's own targets, and the part "text" from the words of `--lm-text`.

| Feature | Is |
|---|---|
| `target_lm`, `text_lm` | The log probability of the candidate's letters, by long n-grams |
| `target_reverse`, `text_reverse` | The same, read from its end |
| `target_trigram`, `text_trigram` | The same by trigrams. Its weight is negative, so common letters gain nothing |
| `target_word`, `text_word` | 1 if the list has the candidate |
| `target_count`, `text_count` | The log of how often it has it |
| `joint_reverse` | The log probability of the candidate's symbols, by n-grams that read from its end |
| `pieces` | That of what each of its symbols writes, whatever letter it reads |
| `edits` | That of the symbols that do not copy their letter |
| `origins` | How well all its parts fit one kind of word: see `g2p_origins.py` |
| `deletions` | The number of letters that write nothing |
| `changes` | The number of letters that are not copied |
| `unchanged` | 1 if there is none |
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged, offsets_of
from ...automaton import BackoffAutomaton
from ...modelfile import Contents
from ...transducer import FIRST_SYMBOL, Symbols
from ...vocabulary import Vocabulary
from ..networks.letters import reverse_rows
from .g2p_origins import VIEWS, OriginModel, events_by_view

# The features that are n-gram models of symbols, with the order of each.
SYMBOL_NGRAMS = {"joint_reverse": 8, "pieces": 6, "edits": 4}


class WordModel(NamedTuple):
    """A list of words, and n-gram models of their letters. The names of the fields are part of the model file.

    letters  its own vocabulary, as an array
    hashes   of each word's ids in that vocabulary, in rising order
    counts   how often each of those words occurs
    """

    letters: np.ndarray
    hashes: np.ndarray
    counts: np.ndarray
    long_ngrams: BackoffAutomaton
    reverse_ngrams: BackoffAutomaton
    trigrams: BackoffAutomaton

    def counts_of(self, words: Ragged) -> np.ndarray:
        """Return how often the list has each word, given as a row of ids in `letters`."""
        keys = words.hashes()
        places = np.minimum(np.searchsorted(self.hashes, keys), len(self.hashes) - 1)
        return np.where(self.hashes[places] == keys, self.counts[places], 0)


class SymbolViews:
    """Ways to look at strings of `symbols`, each of which reads one letter."""

    def __init__(self, symbols: Symbols, source: Vocabulary, target: Vocabulary) -> None:
        halves = zip(symbols.source.lists(), symbols.target.lists(), strict=True)
        self._is_change = np.array([source.spell(read) != target.spell(written) for read, written in halves])
        self._is_deletion = (symbols.source.lengths > 0) & (symbols.target.lengths == 0)
        # Symbols that write the same all get the id of the first of them.
        pieces, first_symbols = factorize(symbols.target.hashes()[FIRST_SYMBOL:])
        self._pieces = np.append(np.arange(FIRST_SYMBOL), FIRST_SYMBOL + first_symbols[pieces]).astype(np.int32)

    def for_ngrams(self, strings: Ragged) -> dict[str, Ragged]:
        """Return the strings as each feature in `SYMBOL_NGRAMS` reads them."""
        changes = strings.values[self._is_change[strings.values]]
        return {
            "joint_reverse": reverse_rows(strings),
            "pieces": strings.mapped(self._pieces),
            "edits": Ragged(changes, offsets_of(self._count(strings, self._is_change))),
        }

    def counts(self, strings: Ragged) -> dict[str, np.ndarray]:
        """Return the features that count the symbols of some kind in each string."""
        changes = self._count(strings, self._is_change)
        return {"changes": changes, "unchanged": changes == 0, "deletions": self._count(strings, self._is_deletion)}

    @staticmethod
    def _count(strings: Ragged, is_counted: np.ndarray) -> np.ndarray:
        return np.bincount(strings.row_of_values()[is_counted[strings.values]], minlength=strings.rows)


class SpellingScorer:
    """Works out those of the features that a model has weights for. Its candidates are strings of `symbols`."""

    def __init__(self, contents: Contents, symbols: Symbols, source: Vocabulary, target: Vocabulary) -> None:
        weights = contents.settings.weights
        self._word_models = {}
        for name in ("target", "text"):
            if contents.has(name) and f"{name}_lm" in weights:
                model = contents.get(name, WordModel)
                self._word_models[name] = (model, Vocabulary.from_array(model.letters))
        self._automata = {}
        if "target" in self._word_models:
            self._automata = {name: contents.get(f"spelling/{name}", BackoffAutomaton) for name in SYMBOL_NGRAMS}
            self._views = SymbolViews(symbols, source, target)
        self._symbols = symbols
        self._origins = {}
        if contents.has("origins") and "origins" in weights:
            self._origins = {view: contents.get(f"origins/{view}", OriginModel) for view in VIEWS}

    def __bool__(self) -> bool:
        return bool(self._word_models)

    def features(self, words: Sequence[list[str]], strings: Ragged) -> dict[str, np.ndarray]:
        """Return each feature's value for each candidate, given its letters in `words` and its symbols in `strings`."""
        values = {}
        for name, (model, letters) in self._word_models.items():
            ids = letters.encode(words)
            counts = model.counts_of(ids)
            values[f"{name}_lm"] = model.long_ngrams.score(ids)
            values[f"{name}_reverse"] = model.reverse_ngrams.score(reverse_rows(ids))
            values[f"{name}_trigram"] = model.trigrams.score(ids)
            values[f"{name}_word"] = counts > 0
            values[f"{name}_count"] = np.log(np.maximum(counts, 1))
        if self._automata:
            values |= {name: self._automata[name].score(view) for name, view in self._views.for_ngrams(strings).items()}
            values |= self._views.counts(strings)
        if self._origins:
            events = events_by_view(strings, self._symbols)
            values["origins"] = np.sum([model.score(events[view]) for view, model in self._origins.items()], axis=0)
        return values

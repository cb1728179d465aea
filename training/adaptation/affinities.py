"""How well each target word of a new pair translates each source word, by what a finished model knows.

That measure, from 0 to 1, is their *affinity*. It comes from the model's phrase table and from the words' spelling.
"""

import functools
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.forms.relatives import fold, shared_length
from ...modelfile import Contents
from ...phrase_table import PhraseTable
from ...text.pretokenizer import without_glue
from ...text.stems import STEM_LETTERS
from ...vocabulary import Vocabulary
from .parameters import ALIGNMENT
from .whole_words import WordGrouper

# For a source word: each target word, folded, with the probability that the word's translation holds it.
KnownTranslations = Mapping[str, float]
_CACHED_WORDS = 20_000


def folded(token: str) -> str:
    """Return a token without its spacing marks, its case and its accents."""
    return fold(without_glue(token))


def likeness(translation: str, word: str) -> float:
    """Return how far a target word stands for a known translation, from 0 to 1. Both must be folded.

    This grades what `text/stems.py` calls the same word. A long word needs more than its stem in common, and a word
    that is just too short to have a stem counts with an ending too.
    """
    if translation == word:
        return 1.0
    shared = shared_length(translation, word)
    shorter, longer = sorted(map(len, (translation, word)))
    has_the_stem = shared >= STEM_LETTERS and 2 * shared > shorter
    has_an_ending = shared == shorter == STEM_LETTERS - 1 and longer <= shorter + ALIGNMENT.ending_letters
    if has_the_stem or has_an_ending:
        return ALIGNMENT.other_form
    without_ending = translation[: max(len(translation) - ALIGNMENT.ending_letters, STEM_LETTERS)]
    if len(translation) >= STEM_LETTERS and without_ending in word:
        return ALIGNMENT.in_compound
    return 0.0


def affinities(source: Sequence[str], target: Sequence[str], known: Sequence[KnownTranslations]) -> np.ndarray:
    """Return the affinity of each pair of words, as [source, target]. `known` has an entry for each source word."""
    target_words = list(map(folded, target))
    grid = np.zeros((len(source), len(target)))
    for i, (source_word, translations) in enumerate(zip(map(folded, source), known, strict=True)):
        # Two words that are at all alike have the first letters of the translation in common. Few pass this quick test.
        starts = [(word[: STEM_LETTERS - 1], word, share) for word, share in translations.items()]
        for j, target_word in enumerate(target_words):
            by_table = sum(
                [share * likeness(word, target_word) for start, word, share in starts if start in target_word]
            )
            grid[i, j] = max(_by_spelling(source_word, target_word), min(by_table, 1))
    return grid


def _by_spelling(source_word: str, target_word: str) -> float:
    """Return the affinity that spelling alone shows. A number, a mark or a stand-in surely translates itself."""
    if source_word == target_word and not source_word.isalpha():
        return 1.0
    return likeness(source_word, target_word) * ALIGNMENT.cognate


class TableLookup:
    """Looks single source words up in a model's phrase table. `grouper` makes words of the target's tokens."""

    def __init__(self, contents: Contents, vocabularies: Sequence[Vocabulary], grouper: WordGrouper) -> None:
        self._table = contents.get("table", PhraseTable)
        self._source_vocabulary, self._target_vocabulary = vocabularies
        self._grouper = grouper
        # The column that is nearest to log Pr(target | source) in this kind of model.
        columns = [*contents.settings.columns, *contents.settings.streams]
        self._column = next((columns.index(name) for name in ("phrase_ahead", "joint") if name in columns), 0)
        self.translations = functools.lru_cache(_CACHED_WORDS)(self._translations)

    def _translations(self, pieces: tuple[str, ...]) -> KnownTranslations:
        """Return the known translations of a word that is given as its tokens. There are none if it is unknown."""
        shares = Counter[str]()
        entries = self._entries(pieces)
        if not len(entries):
            return shares
        targets: Ragged = self._table.target.take(entries)
        weights = np.exp(self._table.values_of(entries)[:, self._column].astype(float))
        weights[targets.lengths == 0] *= ALIGNMENT.empty_translation
        for probability, ids in zip((weights / weights.sum()).tolist(), targets.lists(), strict=True):
            words = self._grouper.group(self._target_vocabulary.spell(ids)).words
            shares.update(dict.fromkeys(map(folded, words), probability))
        return shares

    def _entries(self, pieces: tuple[str, ...]) -> np.ndarray:
        """Return the rows of the table whose source is these tokens. The table's sources form a trie from node 0."""
        node = np.zeros(1)
        for token in self._source_vocabulary.encode([pieces]).values.reshape(-1, 1):
            node = self._table.longer(node, token)
            if node[0] < 0:
                return np.zeros(0, int)
        (start,), (end,) = self._table.entries_of(node)
        return np.arange(start, end)

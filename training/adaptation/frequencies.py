"""How frequent the source words of a model's corpus are, and so how hard they are for a learnt pair to change.

`decoding/adaptation/evidence.py` explains the *votes* that the corpus casts for a word's old translation.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged
from ...decoding.adaptation.parameters import EVIDENCE
from ...modelfile import Contents
from ...phrase_table import PhraseTable
from ...text.pretokenizer import UNSPACED
from ...vocabulary import Vocabulary

_PART = "frequent_words"  # of a model's file
# The corpus counts as having this many more pairs, or in a tiny one every word would be very frequent.
_MORE_PAIRS = 100
# The most tokens that are counted. A larger corpus is sampled.
_MAX_TOKENS = 500_000
# A character of a script without spaces says about as much as this many letters.
_LETTERS_IN_A_CHARACTER = 3


class FrequentWords(NamedTuple):
    """The `ids` of the source tokens that have a vote, and how often each occurs in an average pair."""

    ids: np.ndarray
    rates: np.ndarray


def put_frequent_words(contents: Contents, sources: Ragged) -> None:
    """Store in a model which words of its corpus's `sources` are frequent. A repeated sentence counts once."""
    sample = sources.take(np.arange(0, sources.rows, len(sources.values) // _MAX_TOKENS + 1))
    _, distinct_rows = factorize(sample.hashes())
    distinct = sample.take(distinct_rows)
    contents.put(_PART, _frequent_words(np.bincount(distinct.values), distinct.rows))


def _frequent_words(counts: np.ndarray, corpus_pairs: int) -> FrequentWords:
    """Return the frequent words, given how often each id occurs in a corpus of so many pairs."""
    rates = counts / (corpus_pairs + _MORE_PAIRS)
    ids = np.flatnonzero(rates * EVIDENCE.corpus_pairs >= 1)  # Less than one vote changes nothing.
    return FrequentWords(ids.astype(np.int32), rates[ids].astype(np.float32))


class WordFrequencies:
    """Looks up how frequent a source token is in a model's corpus."""

    def __init__(self, contents: Contents, vocabulary: Vocabulary) -> None:
        if contents.has(_PART):
            frequent = contents.get(_PART, FrequentWords)
        else:  # A model from before format version 4 has no counts, but a frequent word is in many of its phrases.
            size = contents.settings.corpus
            tokens = contents.get("table", PhraseTable).sources().values
            shares = np.bincount(tokens) / max(len(tokens), 1)
            frequent = _frequent_words(shares * size["source_words"], size["pairs"])
        self._rates: dict[str, float] = {}
        for token, rate in zip(vocabulary.spell(frequent.ids.tolist()), frequent.rates.tolist(), strict=True):
            # Learnt phrases are looked up in small letters, so all the spellings of a word count together.
            self._rates[token.lower()] = self._rates.get(token.lower(), 0) + rate

    def rate(self, tokens: Sequence[str]) -> float:
        """Return how often a word occurs in an average pair. One of several pieces is as rare as the rarest."""
        return min(self._rates.get(token.lower(), 0) for token in tokens)


def phrase_votes(rate: float) -> float:
    """Return the corpus's votes for the translation of a word that occurs at this `rate`."""
    return round(rate * EVIDENCE.corpus_pairs, 1)


def term_votes(rate: float, word: str, translation: str) -> float:
    """Return the corpus's votes against replacing a word's translation. A function word has as many as any phrase.

    giati has no tagger. But function words are short in both languages, so a word is taken for one the more, the fewer
    letters it and its `translation` have together.
    """
    letters = _count_letters(word) + _count_letters(translation)
    if letters <= EVIDENCE.function_word_letters:
        return phrase_votes(rate)
    if letters <= EVIDENCE.short_word_letters:
        return round(rate * EVIDENCE.corpus_pairs_for_short_term, 1)
    return round(rate * EVIDENCE.corpus_pairs_for_term, 1)


def _count_letters(word: str) -> int:
    return sum(_LETTERS_IN_A_CHARACTER if UNSPACED.match(letter) else 1 for letter in filter(str.isalpha, word))

"""Choosing the pairs of a tryout, and writing them as the text that a user would give the model.

A sample depends only on its corpus. It is evenly spaced, and grows with the corpus, so that translating it stays a
small part of the run.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.translator import Translator
from ...phrase_table import PhraseTable
from ...text.tokenization import CATEGORY_PREFIX
from ...text.units import whole_words
from ...transducer import Symbols
from ..corpus.dev_sets import DevSet

# A sample has one pair for this many of the corpus.
_CORPUS_PAIRS_PER_PAIR = 100
# The score of fewer pairs than this says too little, so a corpus that gives fewer is not tried.
MIN_PAIRS = 10
# More pairs than this would tell no more.
MAX_PAIRS = 100
# A source is shortened only if it has this many words, so that most of its translation should stay.
_MIN_WORDS_TO_SHORTEN = 8
# A made-up source joins this many phrases of a model's table.
_PHRASES_PER_SOURCE = 4

Tokens = Sequence[str]


class Sample(NamedTuple):
    """The pairs of a tryout, as text."""

    sources: list[str]
    references: list[str]


def sample_size(corpus_pairs: int) -> int:
    """Return how many pairs a model of so large a corpus is tried on. For a toy corpus it is 0."""
    size = min(corpus_pairs // _CORPUS_PAIRS_PER_PAIR, MAX_PAIRS)
    return size if size >= MIN_PAIRS else 0


def spaced_rows(row_count: int, size: int) -> np.ndarray:
    """Return `size` evenly spaced rows of so many, or all if they are fewer."""
    size = min(size, row_count)
    return np.arange(size) * row_count // max(size, 1)


def as_sample(translator: Translator, sources: Sequence[Tokens], references: Sequence[Tokens]) -> Sample:
    """Join the tokens of some pairs into text."""
    source_tokenizer, target_tokenizer = translator.tokenizers
    source_texts = [source_tokenizer.join(tokens) for tokens in sources]
    pairs = zip(references, source_texts, strict=True)
    return Sample(source_texts, [target_tokenizer.join(tokens, source) for tokens, source in pairs])


def corpus_sample(translator: Translator, sides: Sequence[Ragged], size: int, *, shortened: bool = False) -> Sample:
    """Return a sample of a corpus, whose `sides` are its sources and its targets as the model's ids.

    If it is `shortened`, each long source lacks its middle word. A model that has only learnt its sentences by heart
    then fails, while a sound one loses little more than that word.
    """
    rows = spaced_rows(sides[0].rows, size)
    sources = _spell(translator, 0, sides[0], rows)
    references = _spell(translator, 1, sides[1], rows)
    if shortened:
        sources = [_without_middle_word(source) for source in sources]
    return as_sample(translator, sources, references)


def held_out_sample(translator: Translator, dev: DevSet, learnt_sources: Ragged, size: int) -> Sample | None:
    """Return a sample of the dev pairs whose sources were not learnt, or None if there are too few or only lattices."""
    word_ids = translator.vocabularies[0].ids
    # Only the learnt sources that have the same sum of ids need to be compared with a source. The sums may overflow.
    learnt_sums = np.add.reduceat(learnt_sources.values, learnt_sources.offsets[:-1], dtype=np.int32)
    sources = []
    references = []
    for row in spaced_rows(len(dev.sources), 2 * size).tolist():  # Some are spare, in case others were learnt.
        source = dev.sources[row]
        if not isinstance(source, list):
            return None
        ids = np.array([word_ids.get(word, -1) for word in source], np.int32)
        candidates = np.flatnonzero(learnt_sums == ids.sum(dtype=np.int32)).tolist()
        if not any(np.array_equal(learnt_sources.row(candidate), ids) for candidate in candidates):
            sources.append(source)
            references.append(dev.references[row])
    if len(sources) < MIN_PAIRS:
        return None
    rows = spaced_rows(len(sources), size).tolist()
    return as_sample(translator, [sources[row] for row in rows], [references[row] for row in rows])


def stored_sample(translator: Translator, size: int) -> Sample | None:
    """Return a sample of the training pairs that a model keeps, or None if it keeps none."""
    for part in ("kept", "examples"):
        if translator.contents.has(part):
            return corpus_sample(translator, translator.contents.get(part, Symbols), size)
    return None


def made_up_sources(translator: Translator, size: int) -> list[str]:
    """Return sources that are made of the phrases of a model's table, for a model that keeps no pairs.

    The phrases are those with the most translations, since they are the ones that text often has.
    """
    table = translator.contents.get("table", PhraseTable)
    phrase_of_entries = table.phrase_of_entries()
    commonest = np.argsort(-np.bincount(phrase_of_entries), kind="stable")[: size * _PHRASES_PER_SOURCE]
    first_entries = np.searchsorted(phrase_of_entries, commonest[np.isin(commonest, phrase_of_entries)])
    phrases = _spell(translator, 0, table.sources(), first_entries)
    sources = []
    for first in range(min(size, len(phrases))):
        words = [word for phrase in phrases[first::size] for word in phrase if not word.startswith(CATEGORY_PREFIX)]
        sources.append(translator.tokenizers[0].join(words))
    return sources


def _spell(translator: Translator, side: int, ids: Ragged, rows: np.ndarray) -> list[Tokens]:
    """Return the tokens of some rows of ids. The `side` is 0 for the source and 1 for the target."""
    return [translator.vocabularies[side].spell(ids.row(row)) for row in rows.tolist()]


def _without_middle_word(tokens: Tokens) -> Tokens:
    words = whole_words(tokens)
    if len(words) < _MIN_WORDS_TO_SHORTEN:
        return tokens
    middle = len(words) // 2
    return [*words[:middle], *words[middle + 1 :]]

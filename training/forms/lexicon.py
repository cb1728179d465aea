"""Collecting the best translations of each source word by itself, from a corpus's word links.

An unknown word that resembles a known one borrows that word's translations from this lexicon.

A *link* joins a source word to a target word that translates it. A *shard* is a part of the corpus, and `Symbols` is a
list of pairs of source and target words.
"""

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.forms.guesses import WordLexicon, is_guessable
from ...text.units import JOIN
from ...transducer import Symbols
from ..bitext import Bitext
from ..job import TrainingJob
from ..labelling.alphabet import distinct_symbols

# The most translations that are kept for a word.
_MAX_TRANSLATIONS = 3
# The most target tokens in a translation.
_MAX_TARGET_TOKENS = 4
# Added to the denominator of each relative frequency, so that a pair that is seen once is not taken as certain.
_SMOOTHING = 0.5
# The lexicon keeps each word's count in one byte.
_MAX_COUNT = 255


def _count_shard(shard: Bitext) -> tuple[Symbols, np.ndarray]:
    """Return each distinct pair of a source word and all the target words that it is linked to, and its count."""
    source_positions, target_positions = shard.link_positions()
    link_counts = np.bincount(source_positions, minlength=len(shard.source.values))
    # The links are sorted by source word, so their target words form one row for each source word.
    linked_words = Ragged(shard.target.values[target_positions], offsets_of(link_counts))
    usable = np.flatnonzero((link_counts > 0) & (link_counts <= _MAX_TARGET_TOKENS))
    pairs, ids = distinct_symbols(Symbols(Ragged.singles(shard.source.values), linked_words).take(usable))
    return pairs, np.bincount(ids)


def _count_pairs(job: TrainingJob, bitext: Bitext) -> tuple[Symbols, np.ndarray]:
    """Do as `_count_shard` for a whole corpus, by counting its shards in parallel and merging the counts."""
    shard_pairs, shard_counts = zip(*job.workers.map(_count_shard, bitext.shards()), strict=True)
    pairs, ids = distinct_symbols(Symbols.join(list(shard_pairs)))
    return pairs, np.bincount(ids, np.concatenate(shard_counts))


def _is_usable(job: TrainingJob, pairs: Symbols) -> np.ndarray:
    """Return whether each pair may be lent: its source is a word, and its target does not start inside a word."""
    source, target = job.vocabularies
    is_word = np.array(list(map(is_guessable, source.words)))
    # A model may cut its target words into pieces. A piece that is not a word's first begins with JOIN.
    continues_word = np.array([token.startswith(JOIN) for token in target.words])
    first_target_tokens = pairs.target.values[pairs.target.offsets[:-1]]
    return is_word[pairs.source.values] & ~continues_word[first_target_tokens]


def word_lexicon(job: TrainingJob, bitext: Bitext) -> WordLexicon:
    """Return the most frequent translations of each source word, with their probabilities in both directions."""
    pairs, pair_counts = _count_pairs(job, bitext)
    words = pairs.source.values
    word_counts = np.bincount(bitext.source.values, minlength=job.vocabulary_sizes[0])
    target_ids, _ = factorize(pairs.target.hashes())
    target_counts = np.bincount(target_ids, pair_counts)
    # Column 0 gives p(translation | word), and column 1 p(word | translation).
    totals = np.column_stack([word_counts[words], target_counts[target_ids]])
    logprobs = np.log(pair_counts[:, None] / (totals + _SMOOTHING))

    # Sort by word, then by count, and of equal counts put first the translation that points most to this word.
    ranked = np.lexsort((-logprobs[:, 1], -pair_counts, words))
    ranked = ranked[_is_usable(job, pairs)[ranked]]
    # A translation's rank is its distance from the first one of its word.
    ranks = np.arange(len(ranked)) - np.searchsorted(words[ranked], words[ranked])
    kept = ranked[ranks < _MAX_TRANSLATIONS]
    return WordLexicon(
        counts=np.minimum(word_counts, _MAX_COUNT).astype(np.uint8),
        first=offsets_of(np.bincount(words[kept], minlength=len(word_counts))).astype(np.int32),
        target=pairs.target.take(kept).narrowed(),
        logs=logprobs[kept].astype(np.float16),
    )

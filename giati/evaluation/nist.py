"""The NIST score (Doddington 2002), as NIST's own script mteval-v13a computes it.

Like BLEU, it counts the n-grams of a translation that a reference has too. But each counts by its *information*: how
surprising its last word is after the others, in the references as a whole.
"""

import math
import operator
from collections import Counter
from collections.abc import Sequence
from functools import reduce

# The longest n-grams that count.
ORDER = 5
# The steepness of the penalty for short output. With it, two thirds of the references' length halves the score.
_BETA = -math.log(0.5) / math.log(1.5) ** 2

Words = Sequence[str]
NgramCounter = Counter[tuple[str, ...]]


def _count_ngrams(words: Words) -> NgramCounter:
    return Counter(tuple(words[i : i + n]) for n in range(1, ORDER + 1) for i in range(len(words) - n + 1))


def nist(hypotheses: Sequence[Words], references: Sequence[Sequence[Words]]) -> float:
    """Return the NIST score of some hypotheses. `references` has the one or more references of each."""
    reference_counts = NgramCounter()
    match_counts = NgramCounter()
    reference_words = 0
    for hypothesis, sentence_references in zip(hypotheses, references, strict=True):
        counts_by_reference = list(map(_count_ngrams, sentence_references))
        for counts in counts_by_reference:
            reference_counts.update(counts)
        reference_words += sum(map(len, sentence_references))
        # An n-gram matches at most as often as any one reference has it. Of counters, | is the maximum and & the
        # minimum.
        max_counts = reduce(operator.or_, counts_by_reference)
        match_counts.update(_count_ngrams(hypothesis) & max_counts)
    if not match_counts:
        return 0.0
    reference_counts[()] = reference_words  # The history of every unigram.

    # By order, the number of n-grams in the hypotheses. Item 0 only lets the order be the index.
    hypothesis_totals = [sum(max(len(words) - n + 1, 0) for words in hypotheses) for n in range(ORDER + 1)]

    def information(ngram: tuple[str, ...]) -> float:
        return math.log2(reference_counts[ngram[:-1]] / reference_counts[ngram])

    score = sum(count * information(ngram) / hypothesis_totals[len(ngram)] for ngram, count in match_counts.items())
    # The output's length is compared with the mean length of the translators' texts.
    translators = len(references[0])
    length_ratio = hypothesis_totals[1] * translators / reference_words
    brevity_penalty = math.exp(-_BETA * math.log(min(length_ratio, 1)) ** 2)
    return score * brevity_penalty

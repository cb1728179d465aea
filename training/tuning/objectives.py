"""What tuning maximises: BLEU, chrF or an error rate, made from statistics that add up over sentences.

`statistics` gives a row of counts for each translation, and the sum of some rows is their `totals`. The *quality* of
totals is the metric as a score of at most 1, higher for better. The *objective* is what the optimisers maximise: the
quality, with penalties that keep the translations near the length of the references.
"""

from collections.abc import Sequence

import numpy as np

from ...arrays.jit import inline, kernel
from ...vocabulary import Vocabulary
from .matches import count_edits, count_ngrams, letters_of

# The kinds of metric, as kernels know them.
BLEU = 0
CHRF = 1
ERRORS = 2
KINDS = {"bleu": BLEU, "chrf": CHRF, "ter": ERRORS, "wer": ERRORS}
# The longest n-gram of words in BLEU, and of letters in chrF.
_BLEU_ORDERS = 4
_CHRF_ORDERS = 6

# Every row of statistics starts with the lengths of the hypothesis and of its reference.
HYPOTHESIS_WORDS = 0
REFERENCE_WORDS = 1
_HYPOTHESIS_LETTERS = 2
_REFERENCE_LETTERS = 3
# The metric's own columns start here. An error rate has one, the number of edits. BLEU and chrF have three for each
# order: the n-grams of the hypothesis, those of the reference, and their matches.
_METRIC_COLUMNS = 4

# chrF rewards padding, and error rates reward silence. So a length that is further than this from the references'
# is penalised. On nine small corpora the length on test text was within a tenth of that on dev text.
TOLERANCE = 0.11
# Where the words that could be added are mostly wrong, BLEU hardly changes with the length, and tuning would drift
# to output that is a tenth too short. So its count of words is held closer.
BLEU_TOLERANCE = 0.03
# The penalty is this times the square of how far the length is beyond its tolerance.
_LENGTH_PENALTY = 4.0
# Blocks of 1,000 training pairs differ by about 2% in how long their translations are, and BLEU loses several times
# more for output that is too long than too short. So tuning takes the brevity penalty's mean over such differences,
# with a logistic distribution of this scale.
_LENGTH_SPREAD = 0.011
# Is added to both terms of BLEU's precisions, so that an order without matches does not make every score 0.
_BLEU_SMOOTHING = 1e-3
# Takes the place of a length of 0 that is divided by.
_TINY_LENGTH = 1e-9


@inline
def _log_brevity_penalty(totals: np.ndarray, spread: float) -> float:
    """Return the log of BLEU's brevity penalty. A `spread` above 0 rounds off its corner (see `_LENGTH_SPREAD`)."""
    shortfall = totals[REFERENCE_WORDS] / max(totals[HYPOTHESIS_WORDS], _TINY_LENGTH) - 1
    # With this term, max(shortfall, 0) becomes the softplus function, in a form that cannot overflow.
    rounding = spread * np.log1p(np.exp(-abs(shortfall) / spread)) if spread else 0.0
    return -max(shortfall, 0.0) - rounding


@inline
def _bleu(totals: np.ndarray, spread: float) -> float:
    precision_product = 1.0
    for column in range(_METRIC_COLUMNS, totals.size, 3):
        hypothesis_ngrams = totals[column]
        matches = totals[column + 2]
        precision_product *= (matches + _BLEU_SMOOTHING) / (hypothesis_ngrams + _BLEU_SMOOTHING)
    geometric_mean = np.sqrt(np.sqrt(precision_product))  # Of four orders.
    return geometric_mean * np.exp(_log_brevity_penalty(totals, spread))


@inline
def _chrf(totals: np.ndarray) -> float:
    """Return the F-score with beta = 2 of the mean precision and recall, over the orders that both sides have."""
    precision_sum = 0.0
    recall_sum = 0.0
    orders = 0.0
    for column in range(_METRIC_COLUMNS, totals.size, 3):
        hypothesis_ngrams = totals[column]
        reference_ngrams = totals[column + 1]
        matches = totals[column + 2]
        if hypothesis_ngrams > 0 and reference_ngrams > 0:
            precision_sum += matches / hypothesis_ngrams
            recall_sum += matches / reference_ngrams
            orders += 1
    # This is 5 P R / (4 P + R), where P and R are the sums divided by `orders`.
    return 5 * precision_sum * recall_sum / max((4 * precision_sum + recall_sum) * orders, 1e-12)


@inline
def _quality(kind: int, totals: np.ndarray, spread: float) -> float:
    if kind == ERRORS:
        return 1 - totals[_METRIC_COLUMNS] / max(totals[REFERENCE_WORDS], _TINY_LENGTH)
    if kind == BLEU:
        return _bleu(totals, spread)
    return _chrf(totals)


@inline
def objective(kind: int, totals: np.ndarray) -> float:
    """Return the quality, less a penalty if the length in words or in letters is outside its tolerance."""
    word_error = abs(totals[HYPOTHESIS_WORDS] / max(totals[REFERENCE_WORDS], _TINY_LENGTH) - 1)
    letter_error = abs(totals[_HYPOTHESIS_LETTERS] / max(totals[_REFERENCE_LETTERS], _TINY_LENGTH) - 1)
    word_tolerance = BLEU_TOLERANCE if kind == BLEU else TOLERANCE
    excess = max(0.0, word_error - word_tolerance, letter_error - TOLERANCE)
    return _quality(kind, totals, _LENGTH_SPREAD) - _LENGTH_PENALTY * excess**2


@kernel
def corpus_quality(kind: int, totals: np.ndarray) -> float:
    """Return the metric of summed statistics, as a score of at most 1, higher for better."""
    return _quality(kind, totals, 0.0)


@kernel
def corpus_objective(kind: int, totals: np.ndarray) -> float:
    """Return `objective`, which only kernels can call, to Python."""
    return objective(kind, totals)


def in_points(kind: int, quality: float) -> float:
    """Return a quality as people report its metric: out of 100, and for an error rate lower for better."""
    return 100 * (1 - quality if kind == ERRORS else quality)


def length_ratios(totals: np.ndarray) -> np.ndarray:
    """Return the length of the hypotheses divided by that of the references: first in words, then in letters."""
    hypothesis_lengths = totals[[HYPOTHESIS_WORDS, _HYPOTHESIS_LETTERS]]
    reference_lengths = totals[[REFERENCE_WORDS, _REFERENCE_LETTERS]]
    return hypothesis_lengths / np.maximum(reference_lengths, 1)


def _count_ter_edits(
    hypotheses: Sequence[Sequence[str]], references: Sequence[Sequence[str]], owners: np.ndarray
) -> np.ndarray:
    """Return the number of edits that sacreBLEU's TER counts for each hypothesis, shifts of phrases included."""
    from sacrebleu.metrics import TER

    hypothesis_texts = [" ".join(words) for words in hypotheses]
    reference_texts = [" ".join(references[owner]) for owner in owners.tolist()]
    edits_and_lengths = TER(case_sensitive=True)._extract_corpus_statistics(hypothesis_texts, [reference_texts])
    return np.array(edits_and_lengths).reshape(-1, 2)[:, 0]


def _word_metric_columns(
    metric: str, hypotheses: Sequence[Sequence[str]], references: Sequence[Sequence[str]], owners: np.ndarray
) -> np.ndarray:
    """Return the own columns of a metric that compares words: BLEU, TER or WER."""
    if metric == "ter":
        return _count_ter_edits(hypotheses, references, owners)
    vocabulary = Vocabulary()
    reference_ids = vocabulary.add(references)
    hypothesis_ids = vocabulary.encode(hypotheses)
    if metric == "bleu":
        return count_ngrams(hypothesis_ids, reference_ids, owners, _BLEU_ORDERS)
    return count_edits(hypothesis_ids, reference_ids, owners)


def _word_counts(sentences: Sequence[Sequence[str]]) -> np.ndarray:
    return np.fromiter(map(len, sentences), np.int64, len(sentences))


def statistics(
    metric: str, hypotheses: Sequence[Sequence[str]], references: Sequence[Sequence[str]], owners: np.ndarray
) -> np.ndarray:
    """Return a row of statistics for each hypothesis. Hypothesis k is compared with reference `owners[k]`.

    Both are given as lists of words. The constants above describe the columns.
    """
    owners = owners.astype(np.int64)
    hypothesis_letters = letters_of(hypotheses)
    reference_letters = letters_of(references)
    if metric == "chrf":
        metric_columns = count_ngrams(hypothesis_letters, reference_letters, owners, _CHRF_ORDERS)
        # As in sacreBLEU, the hypothesis's n-grams are not counted for an order that the reference is too short for.
        hypothesis_ngrams = metric_columns[:, 0::3]
        reference_ngrams = metric_columns[:, 1::3]
        hypothesis_ngrams[reference_ngrams == 0] = 0
    else:
        metric_columns = _word_metric_columns(metric, hypotheses, references, owners)
    length_columns = [
        _word_counts(hypotheses),
        _word_counts(references)[owners],
        hypothesis_letters.lengths,
        reference_letters.lengths[owners],
    ]
    return np.column_stack([*length_columns, metric_columns]).astype(float)

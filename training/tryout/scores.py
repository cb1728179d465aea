"""Scoring the few translations of a tryout, from 0 to 100.

The metrics are counted in plain Python. Importing sacreBLEU, or compiling the kernels that tuning scores with, would
take longer than a quick recipe can spare.
"""

import math
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# The longest n-grams of characters that chrF counts, and of words that BLEU counts.
_CHRF_ORDER = 6
_BLEU_ORDER = 4
# chrF weighs recall this many times as much as precision: the square of its beta.
_RECALL_WEIGHT = 4

# A text as its characters, or as its words.
_Items = str | tuple[str, ...]


class _NgramTotals(NamedTuple):
    """How many n-grams of one order the translations have, how many the references have, and how many they share."""

    written: int
    wanted: int
    shared: int


def _ngrams(items: _Items, order: int) -> Counter[_Items]:
    return Counter([items[start : start + order] for start in range(len(items) - order + 1)])


def _count(translations: Sequence[_Items], references: Sequence[_Items], order: int) -> _NgramTotals:
    """Sum the n-grams of one order over all the pairs whose reference is long enough to have any."""
    written = 0
    wanted = 0
    shared = 0
    for translation, reference in zip(translations, references, strict=True):
        if len(reference) < order:
            continue
        written_ngrams = _ngrams(translation, order)
        wanted_ngrams = _ngrams(reference, order)
        written += written_ngrams.total()
        wanted += wanted_ngrams.total()
        common_ngrams = written_ngrams.keys() & wanted_ngrams.keys()
        shared += sum(min(written_ngrams[ngram], wanted_ngrams[ngram]) for ngram in common_ngrams)
    return _NgramTotals(written, wanted, shared)


def sample_chrf(translations: Sequence[str], references: Sequence[str]) -> float:
    """Return the chrF of some translations, as sacreBLEU defines it."""
    translations = ["".join(text.split()) for text in translations]
    references = ["".join(text.split()) for text in references]
    by_order = [_count(translations, references, order) for order in range(1, _CHRF_ORDER + 1)]
    by_order = [totals for totals in by_order if totals.written and totals.wanted]
    if not any(totals.shared for totals in by_order):
        return 0.0
    precision = sum(totals.shared / totals.written for totals in by_order) / len(by_order)
    recall = sum(totals.shared / totals.wanted for totals in by_order) / len(by_order)
    return 100 * (1 + _RECALL_WEIGHT) * precision * recall / (_RECALL_WEIGHT * precision + recall)


def sample_bleu(translations: Sequence[tuple[str, ...]], references: Sequence[tuple[str, ...]]) -> float:
    """Return the BLEU of translations that are cut into words. One is added to each count, as the sample is small."""
    by_order = [_count(translations, references, order) for order in range(1, _BLEU_ORDER + 1)]
    words = by_order[0]
    if not words.shared:
        return 0.0
    log_precisions = [math.log((totals.shared + 1) / (totals.written + 1)) for totals in by_order]
    log_brevity_penalty = min(0.0, 1 - words.wanted / words.written)
    return 100 * math.exp(sum(log_precisions) / _BLEU_ORDER + log_brevity_penalty)


def chance_chrf(translations: Sequence[str], references: Sequence[str]) -> float:
    """Return the chrF that translations get for merely being in the right language: against other pairs' references."""
    middle = len(references) // 2
    return sample_chrf(translations, [*references[middle:], *references[:middle]])

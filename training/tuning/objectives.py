"""What tuning maximises. Each metric has statistics that add up over sentences, and a score made from their sum."""

from collections.abc import Sequence

import numpy as np

from ...arrays.jit import inline, kernel
from ...arrays.ragged import Ragged
from ...vocabulary import Vocabulary

BLEU, CHRF, ERRORS = range(3)
KINDS = {"bleu": BLEU, "chrf": CHRF, "ter": ERRORS, "wer": ERRORS}
_ORDERS = 4


@inline
def quality(kind: int, totals: np.ndarray) -> float:
    """A score of at most 1, higher for better, from summed statistics.

    BLEU    hypothesis length, reference length, then matches and n-grams of each order
    CHRF    hypothesis, reference and matching n-grams of each order
    ERRORS  edits, reference length
    """
    if kind == ERRORS:
        return 1 - totals[0] / max(totals[1], 1e-9)
    if kind == BLEU:
        product = 1.0
        for n in range(_ORDERS):
            product *= (totals[2 + n] + 1e-3) / (totals[2 + _ORDERS + n] + 1e-3)
        return np.sqrt(np.sqrt(product)) * (
            1.0 if totals[0] >= totals[1] else np.exp(1 - totals[1] / max(totals[0], 1e-9))
        )
    precision = recall = orders = 0.0
    for n in range(0, totals.size, 3):
        if totals[n] > 0 and totals[n + 1] > 0:
            precision, recall, orders = (
                precision + totals[n + 2] / totals[n],
                recall + totals[n + 2] / totals[n + 1],
                orders + 1,
            )
    return 5 * precision * recall / max((4 * precision + recall) * orders, 1e-12)


@kernel
def corpus_quality(kind: int, totals: np.ndarray) -> float:
    return quality(kind, totals)


@kernel
def _bleu_statistics(
    hypotheses: Ragged, references: Ragged, owners: np.ndarray, taken: np.ndarray, out: np.ndarray
) -> None:
    """Each n-gram takes the first equal one of the reference that is still free; bit n of `taken` marks those."""
    for row in range(owners.size):
        h = hypotheses.values[hypotheses.offsets[row] : hypotheses.offsets[row + 1]]
        r = references.values[references.offsets[owners[row]] : references.offsets[owners[row] + 1]]
        taken[: r.size] = 0
        for i in range(h.size):
            matched = 0
            for j in range(r.size):
                n = 0
                while n < _ORDERS and i + n < h.size and j + n < r.size and h[i + n] == r[j + n]:
                    if not (taken[j] | matched) >> n & 1:
                        taken[j], matched = taken[j] | 1 << n, matched | 1 << n
                        out[row, 2 + n] += 1
                    n += 1
        out[row, 0], out[row, 1] = h.size, r.size
        for n in range(_ORDERS):
            out[row, 2 + _ORDERS + n] = max(h.size - n, 0)


@kernel
def _edit_statistics(
    hypotheses: Ragged, references: Ragged, owners: np.ndarray, costs: np.ndarray, out: np.ndarray
) -> None:
    for row in range(owners.size):
        r = references.values[references.offsets[owners[row]] : references.offsets[owners[row] + 1]]
        for j in range(r.size + 1):
            costs[j] = j
        for word in hypotheses.values[hypotheses.offsets[row] : hypotheses.offsets[row + 1]]:
            diagonal, costs[0] = costs[0], costs[0] + 1
            for j in range(r.size):
                diagonal, costs[j + 1] = (costs[j + 1], min(costs[j + 1] + 1, costs[j] + 1, diagonal + (word != r[j])))
        out[row, 0], out[row, 1] = costs[r.size], r.size


def statistics(
    metric: str, hypotheses: Sequence[Sequence[str]], references: Sequence[Sequence[str]], owners: np.ndarray
) -> np.ndarray:
    """One row of statistics for each hypothesis, against reference `owners[k]`."""
    if metric in ("chrf", "ter"):
        from sacrebleu.metrics import CHRF as ChrF
        from sacrebleu.metrics import TER

        scorer = ChrF() if metric == "chrf" else TER(case_sensitive=True)
        texts = [" ".join(references[owner]) for owner in owners.tolist()]
        return np.array(scorer._extract_corpus_statistics(list(map(" ".join, hypotheses)), [texts]), float)
    vocabulary = Vocabulary()
    wanted = vocabulary.add(references)
    count, columns = (_bleu_statistics, 2 + 2 * _ORDERS) if metric == "bleu" else (_edit_statistics, 2)
    out = np.zeros((len(hypotheses), columns))
    count(
        vocabulary.encode(hypotheses),
        wanted,
        owners.astype(np.int64),
        np.empty(wanted.lengths.max() + 1, np.int64),
        out,
    )
    return out

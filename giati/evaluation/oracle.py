"""The best BLEU that n-best lists can reach."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .metrics import TOKENIZERS, Scorer, reference_lists


def oracle_bleu(
    lists: Sequence[Sequence[str]],
    references: Iterable[str] | Iterable[Iterable[str]],
    *,
    tokenize: str = TOKENIZERS[0],
    lowercase: bool = False,
) -> dict[int, float]:
    """The BLEU reached by choosing from the first 1, 2, 5, 10... entries of each list.

    The choice climbs corpus BLEU one sentence at a time, so it is a lower bound on the true oracle.
    """
    scorer = Scorer(reference_lists(references, len(lists)), tokenize, lowercase)
    bleu, rows = scorer.sacrebleu["bleu"], []
    for texts, wanted in zip(lists, zip(*scorer.references, strict=True), strict=True):
        texts = list(texts) or [""]
        rows.append(bleu._extract_corpus_statistics(texts, [[text] * len(texts) for text in wanted]))
    longest = max(map(len, rows))
    chosen = [0] * len(rows)
    sizes = [size for power in range(7) for step in (1, 2, 5) if (size := step * 10**power) < longest]
    return {
        size: _climb([options[:size] for options in rows], chosen, bleu._compute_score_from_stats)
        for size in [*sizes, longest]
    }


def _climb(rows: list[list[list[int]]], chosen: list[int], compute: Callable[[list[int]], Any]) -> float:
    """Improve `chosen` in place until no single change helps. A tie goes to more matching n-grams."""

    def value(sums: list[int]) -> tuple[float, int]:
        return compute(sums).score, sum(sums[2:6])

    total = [sum(column) for column in zip(*(row[i] for row, i in zip(rows, chosen, strict=True)), strict=True)]
    best = value(total)
    improved = True
    while improved:
        improved = False
        for sentence, options in enumerate(rows):
            rest = [a - b for a, b in zip(total, options[chosen[sentence]], strict=True)]
            for index, option in enumerate(options):
                sums = [a + b for a, b in zip(rest, option, strict=True)]
                if (found := value(sums)) > best:
                    best, total, chosen[sentence], improved = found, sums, index, True
    return best[0]

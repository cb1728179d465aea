"""The oracle BLEU of n-best lists: the score that picking the best entry of each list would reach.

It shows how much a better ranking of the same translations could gain.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from .metrics import reference_lists
from .sentence_scores import TOKENIZERS, Scorer, composed

# sacreBLEU's statistics of a sentence: its length, its reference's, the matches of each order, and the totals of each.
Statistics = list[int]
# Where the matches are in those.
_MATCHES = slice(2, 6)
# The lengths of list that the score is given for, as far as there are lists so long: 1, 2, 5, 10, 20, 50 and so on.
_LIST_SIZES = [step * 10**power for power in range(7) for step in (1, 2, 5)]


def oracle_bleu(
    lists: Sequence[Sequence[str]],
    references: Iterable[str] | Iterable[Iterable[str]],
    *,
    tokenize: str = TOKENIZERS[0],
    lowercase: bool = False,
) -> dict[int, float]:
    """Return the BLEU reached by choosing from the first 1, 2, 5, 10... entries of each list, by that number.

    The choice is improved one sentence at a time, so each score is a lower bound on the true oracle. The other
    arguments are as for `giati.evaluate`.
    """
    scorer = Scorer(reference_lists(list(references), len(lists)), tokenize, lowercase)
    bleu = scorer.sacrebleu["bleu"]
    statistics = []
    for entries, sentence_references in zip(lists, zip(*scorer.references, strict=True), strict=True):
        entries = composed(entries) or [""]
        # Score a list as a small corpus in which every sentence has the same references.
        repeated_references = [[reference] * len(entries) for reference in sentence_references]
        statistics.append(bleu._extract_corpus_statistics(entries, repeated_references))

    longest = max(map(len, statistics))
    sizes = [size for size in _LIST_SIZES if size < longest]
    chosen = [0] * len(statistics)  # Each size goes on from the best choice for the size before.
    scores = {}
    for size in [*sizes, longest]:
        candidates = [entries[:size] for entries in statistics]
        scores[size] = _improve_choice(candidates, chosen, bleu._compute_score_from_stats)
    return scores


def _improve_choice(
    candidates: list[list[Statistics]], chosen: list[int], compute_bleu: Callable[[Statistics], Any]
) -> float:
    """Change the index `chosen` for each sentence, in place, until no single change helps. Return the BLEU reached."""

    def quality(sums: Statistics) -> tuple[float, int]:
        """Return BLEU and, to break ties, as when it is 0, the number of matching n-grams."""
        return compute_bleu(sums).score, sum(sums[_MATCHES])

    chosen_statistics = [entries[index] for entries, index in zip(candidates, chosen, strict=True)]
    best_sums = [sum(column) for column in zip(*chosen_statistics, strict=True)]
    best_quality = quality(best_sums)
    improved = True
    while improved:
        improved = False
        for sentence, entries in enumerate(candidates):
            # Take this sentence's entry out of the corpus's sums, and try each of its entries in that place.
            other_sums = list(map(operator.sub, best_sums, entries[chosen[sentence]]))
            for index, entry in enumerate(entries):
                sums = list(map(operator.add, other_sums, entry))
                new_quality = quality(sums)
                if new_quality > best_quality:
                    best_quality = new_quality
                    best_sums = sums
                    chosen[sentence] = index
                    improved = True
    best_bleu, _ = best_quality
    return best_bleu

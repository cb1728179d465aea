"""The NIST score (Doddington 2002), as NIST's own script mteval-v13a computes it."""

import math
import operator
from collections import Counter
from collections.abc import Sequence
from functools import reduce

ORDER = 5
_BETA = -math.log(0.5) / math.log(1.5) ** 2  # Two thirds of the references' length halves the score.

Words = Sequence[str]


def _ngrams(words: Words) -> Counter[tuple[str, ...]]:
    return Counter(tuple(words[i : i + n]) for n in range(1, ORDER + 1) for i in range(len(words) - n + 1))


def nist(hypotheses: Sequence[Words], references: Sequence[Sequence[Words]]) -> float:
    """`references` has those of each hypothesis. An n-gram counts as often as the reference richest in it has it."""
    seen = Counter[tuple[str, ...]]()
    matched = Counter[tuple[str, ...]]()
    for words, own in zip(hypotheses, references, strict=True):
        counts = list(map(_ngrams, own))
        for count in counts:
            seen.update(count)
        matched.update(_ngrams(words) & reduce(operator.or_, counts))
    seen[()] = sum(len(words) for own in references for words in own)
    if not matched:
        return 0.0
    written = [sum(max(len(words) - n + 1, 0) for words in hypotheses) for n in range(ORDER + 1)]
    score = sum(times * math.log2(seen[gram[:-1]] / seen[gram]) / written[len(gram)] for gram, times in matched.items())
    ratio = written[1] * len(references[0]) / seen[()]
    return score * math.exp(-_BETA * math.log(min(ratio, 1)) ** 2)

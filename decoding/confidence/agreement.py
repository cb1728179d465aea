"""How alike two translations are, by the runs of letters that they share."""

from collections import Counter
from collections.abc import Sequence

from .parameters import CONFIDENCE


def letter_ngrams(tokens: Sequence[str]) -> Counter[str]:
    """Count the runs of letters in the tokens, across their boundaries. A shorter text counts as one run."""
    text = "".join(tokens)
    size = CONFIDENCE.ngram_letters
    return Counter(text[start : start + size] for start in range(max(len(text) - size + 1, 1)))


def agreement(first: Counter[str], second: Counter[str]) -> float:
    """Return the Dice coefficient of two counts: 1 if they are equal, and 0 if they share nothing."""
    return 2 * (first & second).total() / (first.total() + second.total())

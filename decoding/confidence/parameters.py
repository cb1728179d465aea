"""The constants of confidence that are the same for every model.

All were set by hand. `benchmarks/fit_confidence.py` fits the first three to dev sets, and docs/benchmarks.md has its
result. The two bounds do not make the estimate more exact. They keep what is doubtful under a user's threshold.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ConfidenceParameters:
    """The confidence of what the fitted curves do not cover, and the sizes of the comparisons that the terms make."""

    # For a line that has no sentence, and is passed through.
    passed_through: float = 0.95
    # For what is passed through beside the sentences of a line, such as a placeholder or a bullet.
    beside_sentences: float = 0.88
    # The share of the doubt that goes when the translation is a person's. Another person may still write otherwise.
    remembered: float = 0.3
    # The most for a translation that has anything in `unmet`.
    most_if_unmet: float = 0.75
    # The most for such a translation if half or more of its source's letters are in unknown words.
    most_if_half_unknown: float = 0.4

    # The terms of saved models were fitted with the next four, so a change needs a new format version.
    # How many of the search's translations are compared with each other.
    rivals: int = 10
    # A sentence with more tokens than this is compared with none, since its list would take long.
    most_tokens_for_rivals: int = 200
    # How many of the most similar training pairs a translation is compared with.
    nearest_examples: int = 4
    # Two translations are compared by their runs of this many letters, as chrF does.
    ngram_letters: int = 4


CONFIDENCE = ConfidenceParameters()

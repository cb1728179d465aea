"""The data of an explanation, from which its text, its HTML and its JSON are made.

The names of all the fields here are public: `docs/explain.md` lists them, and they are the keys of the JSON.

A feature's *share* of a score is its weight times its value. The shares add up to the score.
"""

import dataclasses
from typing import NamedTuple


class TracedToken(NamedTuple):
    """One token that the n-gram model read, and how it was found there.

    kind            "symbol" for a pair of source and target words, "word" for a target word, "unknown", "forward" or
                    "back" for a jump, or "end" for the end of the sentence
    source, target  its words
    tried           the order of n-gram at which the search for it began
    order           the order at which it was found
    backoff         the sum of the log back-off weights that were paid on the way down
    logprob         its log probability, which includes `backoff`
    """

    kind: str
    source: tuple[str, ...]
    target: tuple[str, ...]
    tried: int
    order: int
    backoff: float
    logprob: float


class ExplainedStep(NamedTuple):
    """One step of the search. The last step of a sentence only ends it, and reads and writes nothing.

    source, target  the words that it reads and writes
    start, end      where in the source it reads
    score           its part of the translation's score
    shares          the shares of that which are not 0, the largest first
    symbols         the tokens that the n-gram model read for it
    unknown         whether it passes an unknown word on
    derivations     how any pattern or guess that it used was made
    """

    source: tuple[str, ...]
    target: tuple[str, ...]
    start: int
    end: int
    score: float
    shares: dict[str, float]
    symbols: list[TracedToken]
    unknown: bool
    derivations: list[str]


class Alternative(NamedTuple):
    """Another translation. `differences` are its shares less those of the chosen one, the largest first."""

    text: str
    score: float
    differences: dict[str, float]


@dataclasses.dataclass(frozen=True, repr=False)
class ExplanationFields:
    """Why a translation was chosen.

    text, score   the translation and its score
    features      the value of each feature
    weights       the weight of each
    shares        the share of each
    ngrams        the feature whose n-gram model the steps' `symbols` belong to, if there is one
    stored        whether the translation was looked up, and not searched for
    steps         its path, whose scores add up to `score`
    alternatives  the next best translations
    unmet         the ways in which it falls short, if any
    confidence    from 0 to 1, if the model estimates that
    reordered     the source in the order in which a pre-ordered model read it
    """

    text: str
    score: float
    features: dict[str, float]
    weights: dict[str, float]
    shares: dict[str, float]
    ngrams: str | None
    stored: bool
    steps: list[ExplainedStep]
    alternatives: list[Alternative]
    unmet: tuple[str, ...]
    confidence: float | None
    reordered: tuple[str, ...] = ()

"""The fields of an explanation, which its text and its HTML are made from."""

import dataclasses
from typing import NamedTuple

from .backoff import Symbol


class Move(NamedTuple):
    """A step of the path, with the `shares` of its score that are not zero. The last one ends the sentence."""

    source: tuple[str, ...]
    target: tuple[str, ...]
    start: int
    end: int
    score: float
    shares: dict[str, float]
    symbols: list[Symbol]
    unknown: bool
    derivations: list[str]


class Alternative(NamedTuple):
    """Another translation. `differences` are its shares less those of the chosen one, the largest first."""

    text: str
    score: float
    differences: dict[str, float]


@dataclasses.dataclass(frozen=True, repr=False)
class Account:
    """Why `text` was chosen. `shares` are `weights` times `features`, and add up to `score`, as do the `steps`.

    The steps' symbols belong to the feature `ngrams`. A `stored` translation was looked up, not searched for.
    """

    text: str
    score: float
    features: dict[str, float]
    weights: dict[str, float]
    shares: dict[str, float]
    ngrams: str | None
    stored: bool
    steps: list[Move]
    alternatives: list[Alternative]
    unmet: tuple[str, ...]
    confidence: float | None
    reordered: tuple[str, ...] = ()

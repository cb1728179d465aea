"""The data of a trellis, which `trellis.py` builds and `trellis_views.py` shows.

A *position* is the number of source words read. A *cost* is minus a score: a negative natural log, with the model's
bonuses taken off. A *history* is a state's last symbols, such as ("<s>", "(la, the)"), or None in an automaton that
is no n-gram model, and for the state of recovery.
"""

from dataclasses import dataclass
from typing import NamedTuple


class BackoffStep(NamedTuple):
    """A move down to a state with a shorter history, which reads nothing."""

    state: int
    history: tuple[str, ...] | None
    cost: float


class TrellisStep(NamedTuple):
    """A way from `state` at the position `start` to the state `next` at `end`. The sentence's end has no `next`."""

    start: int
    end: int
    state: int
    next: int | None
    backoffs: tuple[BackoffStep, ...]  # that come before the arc
    source: tuple[str, ...]
    target: tuple[str, ...]
    unknown: bool  # whether it copies a word that no symbol reads
    cost: float  # of the arc alone
    total: float  # of the whole path up to `end`


class TrellisNode(NamedTuple):
    """A state that the search reached at some position."""

    state: int
    history: tuple[str, ...] | None
    cost: float  # of its best path
    kept: bool  # False if the beam or the width cut it
    steps: tuple[TrellisStep, ...]  # the cheapest few ways into it; the first is that of its best path


@dataclass(frozen=True, repr=False)
class TrellisFields:
    """The attributes of a `Trellis`."""

    words: tuple[str, ...]  # the source tokens, in the order in which they were read
    text: str  # what the best path writes: the sentence without the tags and layout round its words
    score: float  # of that translation: `order_score`, less the total cost of the path
    order_score: float  # the weighted score of the order of `words` in a pre-ordered model, and else 0
    nodes: list[list[TrellisNode]]  # by position: the kept ones and then the others, each the cheapest first
    endings: list[TrellisStep]  # the step that ends the sentence from each last node that was kept, the best first
    path: list[TrellisStep]  # the best path, its ending included

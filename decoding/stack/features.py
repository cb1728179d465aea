"""The features of the log-linear model: their names, their places in a feature vector, and stream scoring.

A vector holds the features below, then one log probability for each stream, then the table's columns.
A hypothesis scores the weighted sum, and higher is better.
"""

import numpy as np

from ...arrays.hashing import bucket
from ...arrays.jit import inline
from ...arrays.packed import Packed
from ...automaton import UNIT, Automaton, step
from ...modelfile import Contents
from ...streams import Streams
from ...vocabulary import UNK

# How a phrase lies against the one written before it, counting source words already read as read through.
MONOTONE, SWAP, SKIP, RETURN = range(4)
ORIENTATIONS = ("monotone", "swap", "skip", "return")

BUILT_IN = (
    "words",
    "phrases",
    "unknown",
    "input",
    "distortion",
    "context",
    "context_order",
    "triggers",
    *(f"enter_{name}" for name in ORIENTATIONS),
    *(f"leave_{name}" for name in ORIENTATIONS),
)
WORDS, PHRASES, UNKNOWN, INPUT, DISTORTION, CONTEXT, CONTEXT_ORDER, TRIGGERS, ENTER = range(9)
LEAVE = ENTER + len(ORIENTATIONS)
STREAMS = len(BUILT_IN)


def layout(contents: Contents) -> list[str]:
    """The name of each place in the search's feature vectors. The model uses those it has a weight for."""
    settings = contents.settings  # Features that only offers have come last.
    return list(dict.fromkeys([*BUILT_IN, *settings.streams, *settings.columns, *settings.weights]))


@inline
def _transition(streams: Streams, k: int, state: int, token: int) -> tuple[int, int]:
    lo, hi = streams.bounds[k], streams.bounds[k + 1]
    automaton = Automaton(streams.root[lo[0] : hi[0]], Packed(streams.arcs[lo[1] :]), Packed(streams.states[lo[2] :]))
    return step(automaton, state, token)


@inline
def read_token(streams: Streams, recent: np.ndarray, k: int, state: int, token: int) -> tuple[float, int]:
    """The log probability of a word or symbol in stream k, and the next state.

    Hypotheses that differ only in coverage repeat each other's transitions, and a large automaton is
    far from the processor. So `recent`, int64[n, 2], keeps the last (key, cost and state) at each place.
    """
    first, end = streams.bounds[k, 3], streams.bounds[k + 1, 3]
    if end > first:
        token = streams.tokens[first + token] if 0 <= token < end - first else UNK
    key = (np.int64(state) * streams.reads.size + k) << 32 | (token & 0xFFFFFFFF)
    place = bucket(key, recent.shape[0])
    if recent[place, 0] != key:
        cost, reached = _transition(streams, k, np.int64(state), np.int64(token))
        recent[place, 0], recent[place, 1] = key, cost << 30 | reached
    return np.float64(recent[place, 1] >> 30) * -UNIT, recent[place, 1] & ((1 << 30) - 1)

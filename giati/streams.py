"""The n-gram automata that score a translation, and how a model stores them.

A *stream* is a feature that is an n-gram automaton, together with what it reads of a translation: its target words, or
its extended symbols. A stream may map each of those to a token first, such as a word to its class.
An *extended symbol* is a pair of some source words and the target words that translate them.

A kernel cannot take a list of automata, so a model's streams are laid end to end in one set of arrays.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .arrays.packed import Packed
from .arrays.ragged import offsets_of
from .automaton import BackoffAutomaton
from .modelfile import Contents

# What a stream reads.
WORDS = 0  # the target words
SYMBOLS = 1  # the extended symbols
UNFOLDED = 2  # the extended symbols, and the jumps over the source between them

# The `tokens` of a stream whose automaton reads the ids of words or symbols themselves.
IDENTITY = np.zeros(0, np.int32)

_ARRAYS_PER_STREAM = 4  # root, arcs, states and tokens


class Stream(NamedTuple):
    """An automaton, what it `reads`, and the token that stands for each word or symbol, unless that is `IDENTITY`."""

    automaton: BackoffAutomaton
    reads: int
    tokens: np.ndarray = IDENTITY

    def arrays(self) -> tuple[np.ndarray, ...]:
        """Return the stream's arrays, in the order in which `Streams` has them."""
        return self.automaton.root, self.automaton.arcs.words, self.automaton.states.words, self.tokens


class Streams(NamedTuple):
    """All of a model's streams, end to end, in the order of `Settings.streams`.

    root    int32[n, 2]            the `root` of each automaton
    arcs    int64[n]               the 64-bit words of each one's packed `arcs`
    states  int64[n]               the 64-bit words of each one's packed `states`
    tokens  int32[n]               the `tokens` of each stream
    bounds  int64[streams + 1, 4]  row k says where stream k starts in each of those four arrays
    reads   int32[streams]         `WORDS`, `SYMBOLS` or `UNFOLDED`
    """

    root: np.ndarray
    arcs: np.ndarray
    states: np.ndarray
    tokens: np.ndarray
    bounds: np.ndarray
    reads: np.ndarray

    def arrays_of(self, stream: int) -> list[np.ndarray]:
        """Return views of one stream's share of `root`, `arcs`, `states` and `tokens`."""
        joined_arrays = (self.root, self.arcs, self.states, self.tokens)
        ranges = zip(joined_arrays, self.bounds[stream], self.bounds[stream + 1], strict=True)
        return [array[start:end] for array, start, end in ranges]


def put_streams(contents: Contents, streams: Mapping[str, Stream]) -> None:
    """Store the streams, given by feature name, in a model's contents.

    It holds only one stream at a time, so the mapping may keep the others on disk. That is why it goes through them
    twice: to measure them, and then to copy them.
    """
    lengths = np.zeros((len(streams), _ARRAYS_PER_STREAM), np.int64)
    reads = np.zeros(len(streams), np.int32)
    for k, name in enumerate(streams):
        lengths[k], reads[k] = _measure(streams[name])
    # For each of the four arrays, the running total of the streams' lengths. The last row has the whole lengths.
    bounds = np.column_stack([offsets_of(column) for column in lengths.T])

    root_length, arcs_length, states_length, tokens_length = bounds[-1]
    joined = Streams(
        root=np.empty((root_length, 2), np.int32),
        arcs=np.empty(arcs_length, np.int64),
        states=np.empty(states_length, np.int64),
        tokens=np.empty(tokens_length, np.int32),
        bounds=bounds,
        reads=reads,
    )
    for k, name in enumerate(streams):
        for destination, array in zip(joined.arrays_of(k), streams[name].arrays(), strict=True):
            destination[:] = array
    contents.settings.streams = list(streams)
    contents.put("streams", joined)


def _measure(stream: Stream) -> tuple[list[int], int]:
    """Return the lengths of a stream's arrays, and what it reads."""
    return [len(array) for array in stream.arrays()], stream.reads


def get_streams(contents: Contents) -> dict[str, Stream]:
    """Return a model's streams by feature name, as views of its arrays."""
    if not contents.has("streams"):
        return {}
    joined = contents.get("streams", Streams)
    streams = {}
    for k, name in enumerate(contents.settings.streams):
        root, arcs, states, tokens = joined.arrays_of(k)
        automaton = BackoffAutomaton(root, Packed(arcs), Packed(states))
        streams[name] = Stream(automaton, int(joined.reads[k]), tokens)
    return streams

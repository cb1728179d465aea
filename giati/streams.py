"""The automata that score a hypothesis, each reading its own stream of tokens, laid end to end for the search."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .arrays.packed import Packed
from .arrays.ragged import offsets_of
from .automaton import Automaton
from .modelfile import Contents

# What a stream reads: target words, symbols, or symbols with the jumps between them.
WORDS, SYMBOLS, UNFOLDED = range(3)
IDENTITY = np.zeros(0, np.int32)


class Stream(NamedTuple):
    """An automaton, what it `reads`, and the token that stands for each word or symbol (none: the id itself)."""

    automaton: Automaton
    reads: int
    tokens: np.ndarray = IDENTITY

    def arrays(self) -> tuple[np.ndarray, ...]:
        root, arcs, states = self.automaton
        return root, arcs.words, states.words, self.tokens


class Streams(NamedTuple):
    """Rows `bounds[k]` to `bounds[k + 1]` of `root`, `arcs`, `states` and `tokens` belong to stream k.

    `arcs` and `states` hold the words of packed tables.
    """

    root: np.ndarray
    arcs: np.ndarray
    states: np.ndarray
    tokens: np.ndarray
    bounds: np.ndarray
    reads: np.ndarray


def put_streams(contents: Contents, streams: Mapping[str, Stream]) -> None:
    """Lay the streams end to end. It looks at one at a time, so the others may be on disk."""
    shapes = np.array([[*map(len, stream.arrays()), stream.reads] for stream in streams.values()], int).reshape(-1, 5)
    bounds = np.column_stack([offsets_of(lengths) for lengths in shapes.T[:4]])
    root = np.empty((bounds[-1, 0], 2), np.int32)
    tokens = np.empty(bounds[-1, 3], np.int32)
    arcs, states = (np.empty(words, np.int64) for words in bounds[-1, 1:3])
    for starts, name in zip(bounds, streams, strict=False):
        for whole, start, part in zip((root, arcs, states, tokens), starts, streams[name].arrays(), strict=True):
            whole[start : start + len(part)] = part
    contents.settings.streams = list(streams)
    contents.put("streams", Streams(root, arcs, states, tokens, bounds, shapes[:, 4].astype(np.int32)))


def get_streams(contents: Contents) -> dict[str, Stream]:
    """The model's streams by feature name, as views of its arrays."""
    if not contents.has("streams"):
        return {}
    joined = contents.get("streams", Streams)
    streams = {}
    for k, name in enumerate(contents.settings.streams):
        root, arcs, states, tokens = (p[a:b] for p, a, b in zip(joined, *joined.bounds[k : k + 2], strict=False))
        streams[name] = Stream(Automaton(root, Packed(arcs), Packed(states)), int(joined.reads[k]), tokens)
    return streams

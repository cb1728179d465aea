"""The automata that score a hypothesis, each reading its own stream of tokens, laid end to end for the search."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .automaton import Automaton
from .modelfile import Contents
from .ragged import offsets_of

# What a stream reads: target words, symbols, or symbols with the jumps between them.
WORDS, SYMBOLS, UNFOLDED = range(3)
IDENTITY = np.zeros(0, np.int32)


class Stream(NamedTuple):
    """An automaton, what it `reads`, and the token that stands for each word or symbol (none: the id itself)."""

    automaton: Automaton
    reads: int
    tokens: np.ndarray = IDENTITY


class Streams(NamedTuple):
    """Rows `bounds[k]` to `bounds[k + 1]` of `root`, `arcs`, `states` and `tokens` belong to stream k."""

    root: np.ndarray
    arcs: np.ndarray
    states: np.ndarray
    tokens: np.ndarray
    bounds: np.ndarray
    reads: np.ndarray


def _join(streams: Sequence[Stream]) -> Streams:
    empty = (np.zeros((0, 2), np.int32), np.zeros((0, 4), np.int32), np.zeros((0, 3), np.int32), IDENTITY)
    parts = list(zip(empty, *((*stream.automaton, stream.tokens) for stream in streams), strict=True))
    bounds = np.column_stack([offsets_of(np.array(list(map(len, part[1:])), np.int64)) for part in parts])
    joined = (np.concatenate(part, dtype=np.int32) for part in parts)
    return Streams(*joined, bounds, np.array([stream.reads for stream in streams], np.int32))  # type: ignore[call-arg]


def put_streams(contents: Contents, streams: dict[str, Stream]) -> None:
    contents.settings["streams"] = list(streams)
    contents.put("streams", _join(list(streams.values())))


def get_streams(contents: Contents) -> dict[str, Stream]:
    """The model's streams by feature name, as views of its arrays."""
    if not contents.has("streams"):
        return {}
    joined, streams = contents.get("streams", Streams), {}
    for k, name in enumerate(contents.settings["streams"]):
        *parts, tokens = (part[a:b] for part, a, b in zip(joined, joined.bounds[k], joined.bounds[k + 1], strict=False))
        streams[name] = Stream(Automaton(*parts), int(joined.reads[k]), tokens)
    return streams

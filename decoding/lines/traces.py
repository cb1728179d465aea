"""Words that must not go, and words that must not be invented, as training found them.

A trace is the beginning of a target word, so that its inflected forms count too.
"""

import functools
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ...modelfile import Contents
from ...text.pretokenizer import bare
from ...vocabulary import Vocabulary

STEM = 4  # letters


@functools.lru_cache(1 << 16)
def cause_of(token: str) -> str:
    """A token as a source word that may leave a trace; "" for a mark, a number or a stand-in."""
    return bare(token).casefold().replace("’", "'") if any(map(str.isalpha, token)) else ""


@functools.lru_cache(1 << 16)
def trace_of(token: str) -> str:
    return cause_of(token)[:STEM]


class Need(NamedTuple):
    """Source word `cause` nearly always leaves one of `traces`. The commonest is that of the target word `usual`."""

    cause: str
    usual: str
    traces: frozenset[str]


def put_traces(contents: Contents, needs: Sequence[Need], causes: Mapping[str, Sequence[str]]) -> None:
    """`causes` has the source words for each trace that nearly never comes without one. Both are kept as text."""
    lines = (" ".join([need.cause, need.usual, *sorted(need.traces)]) for need in needs)
    contents.put("traces/needs", Vocabulary(lines).to_array())
    contents.put("traces/causes", Vocabulary(" ".join([trace, *own]) for trace, own in causes.items()).to_array())


def by_cause(needs: Iterable[Need]) -> dict[str, list[Need]]:
    found: dict[str, list[Need]] = {}
    for need in needs:
        found.setdefault(need.cause, []).append(need)
    return found


def lost_traces(
    needs: Mapping[str, list[Need]], source: Sequence[str], target: Sequence[str]
) -> list[tuple[int, Need]]:
    """The place of each source word that lacks a trace. It may lie in a compound.

    One target word does not meet the first need of two source words.
    """
    left, waiting, lost = dict[str, int](), [], []
    for trace in map(trace_of, target):
        left[trace] = left.get(trace, 0) + 1
    for place, cause in enumerate(map(cause_of, source)):
        for k, need in enumerate(needs.get(cause, ())):
            if not k and left.get(usual := trace_of(need.usual)):
                left[usual] -= 1
            elif not k or left.keys().isdisjoint(need.traces):
                waiting.append((place, need))
    insides = " ".join(cause_of(word)[1:] for word in set(target)) if waiting else ""
    for place, need in waiting:
        if other := min(filter(left.get, need.traces), default=None):
            left[other] -= 1
        elif len(usual := trace_of(need.usual)) < STEM or usual not in insides:
            lost.append((place, need))
    return lost


class Traces:
    """A model that has none finds nothing lost or invented."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents

    def _lines(self, part: str) -> Iterator[list[str]]:
        lines = Vocabulary.from_array(self._contents.get(part, np.ndarray)).ids if self._contents.has(part) else ()
        return (line.split(" ") for line in lines)

    @functools.cached_property
    def needs(self) -> dict[str, list[Need]]:
        return by_cause(Need(cause, usual, frozenset(own)) for cause, usual, *own in self._lines("traces/needs"))

    @functools.cached_property
    def _causes(self) -> dict[str, frozenset[str]]:
        return {trace: frozenset(causes) for trace, *causes in self._lines("traces/causes")}

    def lost(self, source: Sequence[str], target: Sequence[str]) -> list[tuple[int, Need]]:
        return lost_traces(self.needs, source, target)

    def invented(self, source: Sequence[str], target: Sequence[str]) -> list[int]:
        """The places of the target words that lack a cause."""
        causes, read = self._causes, set(map(cause_of, source))
        idle = [
            k for k, trace in enumerate(map(trace_of, target)) if trace in causes and read.isdisjoint(causes[trace])
        ]
        return [k for k in idle if cause_of(target[k]) not in read]

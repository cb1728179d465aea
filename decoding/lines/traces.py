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
from ..overlay import Overlay

STEM = 4  # letters
_LEARNT_SHARE = 0.1  # of a word's latest occurrences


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


class Traces(NamedTuple):
    """A model that has none finds nothing lost or invented. Nor is a translation that its `overlay` has learnt."""

    needs: Mapping[str, list[Need]]
    causes: Mapping[str, frozenset[str]]
    overlay: Overlay = Overlay()

    def is_learnt(self, word: str, target: Sequence[str]) -> bool:
        """Whether the target has a word that the overlay links to this one."""
        linked = self.overlay.linked(word)
        return any(linked[own] >= _LEARNT_SHARE and cause_of(own) for own in target) if linked else False

    def lost(self, source: Sequence[str], target: Sequence[str]) -> list[tuple[int, Need]]:
        return [lost for lost in lost_traces(self.needs, source, target) if not self.is_learnt(source[lost[0]], target)]

    def invented(self, source: Sequence[str], target: Sequence[str]) -> list[int]:
        """The places of the target words that lack a cause."""
        causes, read = self.causes, set(map(cause_of, source))
        idle = [
            k for k, trace in enumerate(map(trace_of, target)) if trace in causes and read.isdisjoint(causes[trace])
        ]
        idle = [k for k in idle if cause_of(target[k]) not in read]
        return [k for k in idle if not any(self.is_learnt(word, [target[k]]) for word in source)]


def traces_of(contents: Contents) -> Traces:
    def lines(part: str) -> Iterator[list[str]]:
        found = Vocabulary.from_array(contents.get(part, np.ndarray)).ids if contents.has(part) else ()
        return (line.split(" ") for line in found)

    needs = by_cause(Need(cause, usual, frozenset(own)) for cause, usual, *own in lines("traces/needs"))
    return Traces(needs, {trace: frozenset(causes) for trace, *causes in lines("traces/causes")})

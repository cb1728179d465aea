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
from ..overlay import TERM, Overlay, Rewording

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
    left = dict[str, int]()
    waiting = []
    lost = []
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
    """Finds lost and invented traces. A model that has none finds nothing.

    A learnt pair adds to what is accepted only where the check would have faulted that pair itself.
    """

    needs: Mapping[str, list[Need]]
    causes: Mapping[str, frozenset[str]]
    overlay: Overlay = Overlay()

    def rewordings(self, word: str, target: Sequence[str]) -> list[Rewording]:
        """Return the learnt rewordings of `word` that the target follows."""
        return [one for one in self.overlay.rewordings(word) if one.new_words.issubset(target)]

    def _replaces(self, rewording: Rewording, need: Need) -> bool:
        """Tell whether the person wrote the new words in place of this trace."""
        lesson, place, new_words = rewording
        missing = [one for at, one in lost_traces(self.needs, lesson.source, lesson.target) if at == place]
        if lesson.kind == TERM:  # The rest of its sentence is gone, so only the replaced words are known to be missing.
            replaced = set(map(trace_of, lesson.replaced[place] or ()))
            missing = [one for one in missing if not replaced.isdisjoint(one.traces)]
        return need in missing and len(missing) <= len(new_words)

    def lost(self, source: Sequence[str], target: Sequence[str]) -> list[tuple[int, Need]]:
        return [
            (place, need)
            for place, need in lost_traces(self.needs, source, target)
            if not any(self._replaces(one, need) for one in self.rewordings(source[place], target))
        ]

    def _uncaused(self, source: Sequence[str], target: Sequence[str]) -> list[int]:
        causes = self.causes
        read = set(map(cause_of, source))
        idle = [
            k for k, trace in enumerate(map(trace_of, target)) if trace in causes and read.isdisjoint(causes[trace])
        ]
        return [k for k in idle if cause_of(target[k]) not in read]

    def _was_taught(self, token: str, source: Sequence[str], target: Sequence[str]) -> bool:
        """Tell whether a person gave a source word this token, in a pair that had no other cause for it."""
        rewordings = (one for word in source for one in self.rewordings(word, target))
        return any(token in one.new_words and self._uncaused(one.lesson.source, [token]) for one in rewordings)

    def invented(self, source: Sequence[str], target: Sequence[str]) -> list[int]:
        """The places of the target words that lack a cause."""
        return [k for k in self._uncaused(source, target) if not self._was_taught(target[k], source, target)]


def traces_of(contents: Contents) -> Traces:
    def lines(part: str) -> Iterator[list[str]]:
        found = Vocabulary.from_array(contents.get(part, np.ndarray)).ids if contents.has(part) else ()
        return (line.split(" ") for line in found)

    needs = by_cause(Need(cause, usual, frozenset(own)) for cause, usual, *own in lines("traces/needs"))
    return Traces(needs, {trace: frozenset(causes) for trace, *causes in lines("traces/causes")})

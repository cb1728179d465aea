"""Putting tags round the translation of the words that they held."""

import bisect
import itertools
from collections.abc import Callable, Iterator, Sequence

from ...layout.line import Enclosure
from ...text.pretokenizer import STAND_IN, bare
from ..results import Step

# The best translations of some source tokens by themselves.
Probe = Callable[[list[str]], list[list[str]]]
_STEM = 4


def _stem(token: str) -> str:
    return bare(token)[:_STEM].casefold()


def _matching(target: Sequence[str], words: list[str], probe: Probe) -> set[int]:
    """The places in a phrase's `target` that translate some of its source `words`."""
    for translation in [words] if all(map(STAND_IN.search, words)) else probe(words):
        stems = set(map(_stem, translation))
        if found := {k for k, token in enumerate(target) if _stem(token) in stems}:
            return found
    return set()


class Projection:
    """Which target tokens translate which source tokens. `places` are the latter's characters in their sentence."""

    def __init__(
        self, source: list[str], places: Sequence[tuple[int, int]], steps: Sequence[Step], probe: Probe
    ) -> None:
        self._source = source
        self._probe = probe
        self._starts, self._ends = zip(*places, strict=True)
        written = itertools.accumulate((len(step.target) for step in steps), initial=0)
        self._steps = list(zip(steps, written, strict=False))
        self.lost: list[int] = []
        self._readers = {place: k for k, step in enumerate(steps) for place in step.places}
        self._letters = [len(bare(token)) + 1 for step in steps for token in step.target]
        self._stand_ins = {at + k for step, at in self._steps for k, w in enumerate(step.target) if STAND_IN.search(w)}

    def tokens(self, pair: Enclosure) -> range:
        """The source tokens that it holds, wholly or in part."""
        first = 0 if pair.start is None else bisect.bisect_right(self._ends, pair.start)
        return range(first, len(self._source) if pair.end is None else bisect.bisect_left(self._starts, pair.end))

    def _translating(self, tokens: range) -> Iterator[int]:
        for step, written in map(self._steps.__getitem__, {self._readers[k] for k in tokens if k in self._readers}):
            own = set(range(len(step.target)))
            parts = list[list[str]]([[], [], []])
            for place in step.places:
                parts[(place >= tokens.start) + (place >= tokens.stop)].append(self._source[place])
            before, within, after = parts
            if before or after:
                rest = own.difference(*(_matching(step.target, side, self._probe) for side in (before, after)))
                own = _matching(step.target, within, self._probe) & rest or rest or own
            yield from (written + k for k in own)

    def _stretches(self, pairs: Sequence[Enclosure], within: range) -> list[range]:
        """For each pair, a stretch that holds most of its letters, none of another's and no stand-in from outside."""
        owners = {k: n for n in reversed(range(len(pairs))) for k in self._translating(self.tokens(pairs[n]))}
        marked = [(k, owners.get(k)) for k in within if k in owners or k in self._stand_ins]
        best = [(0, range(0))] * len(pairs)
        for owner, run in itertools.groupby(marked, key=lambda pair: pair[1]):
            own = [k for k, _ in run]
            if owner is not None and (letters := sum(self._letters[k] for k in own)) > best[owner][0]:
                start = within.start if pairs[owner].start is None else own[0]
                best[owner] = letters, range(start, within.stop if pairs[owner].end is None else own[-1] + 1)
        return [stretch for _, stretch in best]

    def edges(self, pairs: Sequence[Enclosure], within: range) -> Iterator[tuple[int, bool, str]]:
        """Each tag as (the target token that it touches, whether it closes, its pair), in order.

        Where a pair would be empty or overlap another, the source tokens that are to blame are noted in `lost`.
        """
        done = within.start
        for stretch, pair in sorted(zip(self._stretches(pairs, within), pairs, strict=True), key=lambda p: p[0].start):
            if not stretch or stretch.start < done:
                self.lost += [token for one in pairs for token in self.tokens(one)]
                return
            yield from [(stretch.start, False, pair.pair)] * (pair.start is not None)
            yield from self.edges(pair.inside, stretch)
            yield from [(stretch.stop - 1, True, pair.pair)] * (pair.end is not None)
            done = stretch.stop

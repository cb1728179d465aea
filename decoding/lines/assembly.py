"""One hypothesis for a whole line, from those of its sentences."""

import heapq
from collections.abc import Callable, Sequence

import numpy as np

from ..results import Hypothesis, Step


def best_choices(lists: Sequence[Sequence[float]], count: int) -> list[tuple[int, ...]]:
    """The `count` best ways to take one score from each list. The first takes each list's first."""
    if count == 1:
        return [(0,) * len(lists)]
    ways: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]
    for scores in lists:
        losses = [0.0, *(max(scores[0] - score, 1e-9) for score in scores[1:])]
        longer = (
            (loss + more, (*way, k))
            for n, (loss, way) in enumerate(ways, 1)
            for k, more in enumerate(losses[: count // n])
        )
        ways = heapq.nsmallest(count, longer)
    return [way for _, way in ways]


def joined(parts: Sequence[Hypothesis], spellers: Sequence[Callable[[str], str]], features: int) -> Hypothesis:
    """Places count on through the sentences, each of which keeps its last step. `spellers` write out the stand-ins."""

    def steps() -> list[Step]:
        made, read = list[Step](), 0
        for part, spell in zip(parts, spellers, strict=True):
            own = part.steps()
            for step in own:
                source, target = tuple(map(spell, step.source)), tuple(map(spell, step.target))
                made.append(step._replace(start=step.start + read, end=step.end + read, source=source, target=target))
            read += max(step.end for step in own)
        return made or [Step(0, 0, (), (), 0.0, np.zeros(features))]

    words = [word for part in parts for word in part.words]
    unmet = tuple(reason for part in parts for reason in part.unmet)
    return Hypothesis(
        words, sum(p.score for p in parts), sum((p.features for p in parts), np.zeros(features)), steps, unmet
    )

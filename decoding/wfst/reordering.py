"""The reordering transducer: it reads a sentence's phrases in source order, and writes them in target order."""

import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from .arrays import Machine, arcs_of
from .inventory import Span
from .language_model import TOO_LARGE

# A phrase keeps its place, is overtaken, or overtakes. Under MJ1 these are its offsets b.
STAYS, LATER, EARLIER = 0, 1, -1
_MAX_STATES = 1_000_000


class Moves(NamedTuple):
    """How phrases may move. A phrase that overtakes ends at most `limit` words after the first unwritten one.

    `held` is the most phrases that wait at once. `walls` are sorted nodes that no phrase moves across.
    """

    mj1: bool
    limit: int
    held: int
    walls: Sequence[int]


# An output label: a span, its offset, and how far it starts from the end of the span written before it.
_Move = tuple[int, int, int]
# The node up to which the input is read, the spans read but not yet written, the end of the last span written,
# and whether the last arc held a span back.
_State = tuple[int, tuple[int, ...], int, bool]


def _arcs(
    state: _State, spans: Sequence[Span], leaving: Sequence[int], moves: Moves
) -> Iterator[tuple[int, _Move | None, _State]]:
    """Each arc's input label, output and next state. A span is only held so that a later one can be written next."""
    node, waiting, end, just_held = state
    for k in () if just_held else waiting:
        rest = tuple(other for other in waiting if other != k)
        yield 0, (k, LATER, abs(spans[k].start - end)), (node, rest, node if moves.mj1 else spans[k].end, False)
    if moves.mj1 and waiting and not just_held:
        return
    gap = spans[waiting[0]].start if waiting else node
    wall = bisect.bisect_right(moves.walls, gap)
    horizon = min(gap + moves.limit, moves.walls[wall]) if wall < len(moves.walls) else gap
    for k in leaving:
        span = spans[k]
        if not waiting or (span.end <= horizon and not span.dropped):
            offset = EARLIER if waiting else STAYS
            yield k + 1, (k, offset, abs(span.start - end)), (span.end, waiting, span.end, False)
        if len(waiting) < moves.held and span.end < horizon and not span.dropped:
            yield k + 1, None, (span.end, (*waiting, k), end, True)


def reordering(spans: Sequence[Span], final: int, moves: Moves) -> tuple[Machine, np.ndarray]:
    """The unweighted transducer, and the (span, offset, jump) of each output label from 1 up, as rows.

    Under MJ1, the jump over a pair that has swapped is not counted, which keeps the states few.
    """
    leaving: list[list[int]] = [[] for _ in range(final + 1)]
    for k, span in enumerate(spans):
        leaving[span.start].append(k)
    states: list[_State] = [(0, (), 0, False)]
    labels = dict[_Move, int]()
    rows = []
    numbers = {states[0]: 0}
    for origin, state in enumerate(states):
        for read, move, reached in _arcs(state, spans, leaving[state[0]], moves):
            if (destination := numbers.setdefault(reached, len(states))) == len(states):
                states.append(reached)
            rows.append((origin, destination, read, labels.setdefault(move, len(labels) + 1) if move else 0))
        if len(states) > _MAX_STATES:
            raise InputError(TOO_LARGE)
    finals = [k for k, (node, waiting, *_) in enumerate(states) if node == final and not waiting]
    return Machine.of(arcs_of(*np.array(rows, int).reshape(-1, 4).T), finals), np.array(list(labels), int).reshape(
        -1, 3
    )

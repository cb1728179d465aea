"""The reordering transducer, which reads a sentence's phrases in source order and writes them in target order.

It reorders by *holding* a phrase: it reads the phrase without writing it, so that a later one can overtake it. What it
writes is a *move*: a span (a source phrase at its place) with the way it moved, which the next transducer scores.

Span k has the input label k + 1, since label 0 reads or writes nothing.
"""

import bisect
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from .arrays import Machine, make_arcs
from .inventory import SourceSpan
from .language_model import TOO_LARGE

# The offsets of a move. Under MJ1, where only neighbours swap, they are how many places the phrase has moved.
STAYS = 0  # The phrase keeps its place.
LATER = 1  # It is overtaken.
EARLIER = -1  # It overtakes.
# An input is refused if its transducer has more states than this.
_MAX_STATES = 1_000_000


class ReorderingRules(NamedTuple):
    """How the phrases of one input may move."""

    mj1: bool  # Only two neighbours may swap.
    limit: int  # A phrase that overtakes ends at most this many words after the first word that is not yet written.
    max_held: int  # the most phrases that are held at once
    walls: Sequence[int]  # sorted nodes that no phrase moves across, ending with the final one; none forbids all moves


class MoveTable(NamedTuple):
    """The moves that a reordering transducer writes. Move k has the label k + 1."""

    span: np.ndarray  # the number of the span that is written
    offset: np.ndarray  # STAYS, LATER or EARLIER
    jump: np.ndarray  # how many words lie between its start and the end of the span that was written before it


# One row of a `MoveTable`.
_Move = tuple[int, int, int]


class _ReorderingState(NamedTuple):
    """A state of the transducer."""

    node: int  # The input is read up to here.
    held: tuple[int, ...]  # the spans that are read but not yet written
    last_end: int  # the end of the last span that was written
    has_just_held: bool  # A span is only held so that a later one can be written next.


# An arc's input label, the move that it writes if any, and the state that it leads to.
_ReorderingArc = tuple[int, _Move | None, _ReorderingState]


def _horizon(first_unwritten: int, rules: ReorderingRules) -> int:
    """Return the last node at which a span may end if it is to overtake the word at `first_unwritten`."""
    next_wall = bisect.bisect_right(rules.walls, first_unwritten)
    if next_wall == len(rules.walls):
        return first_unwritten
    return min(first_unwritten + rules.limit, rules.walls[next_wall])


def _releasing_arcs(
    state: _ReorderingState, spans: Sequence[SourceSpan], rules: ReorderingRules
) -> Iterator[_ReorderingArc]:
    """Yield the arcs that read nothing, and write one of the held spans."""
    for k in state.held:
        still_held = tuple(other for other in state.held if other != k)
        move = (k, LATER, abs(spans[k].start - state.last_end))
        # Under MJ1 the next jump is measured from the end of the swapped pair. So the state after a swap is the same as
        # without one.
        new_end = state.node if rules.mj1 else spans[k].end
        yield 0, move, _ReorderingState(state.node, still_held, new_end, False)


def _arcs_from(
    state: _ReorderingState, spans: Sequence[SourceSpan], next_spans: Sequence[int], rules: ReorderingRules
) -> Iterator[_ReorderingArc]:
    """Yield all the arcs that leave a state. `next_spans` are the numbers of the spans that start at its node."""
    node, held, last_end, has_just_held = state
    if held and not has_just_held:
        yield from _releasing_arcs(state, spans, rules)
        if rules.mj1:  # A span that was overtaken must be written at once.
            return

    horizon = _horizon(spans[held[0]].start if held else node, rules)
    for k in next_spans:
        span = spans[k]
        # An inserted span is one that gets no translation. Nothing moves across it.
        may_move = span.end <= horizon and not span.is_inserted
        if may_move or not held:  # Read the span, and write it.
            move = (k, EARLIER if held else STAYS, abs(span.start - last_end))
            yield k + 1, move, _ReorderingState(span.end, held, span.end, False)
        # Or read it and hold it, if that leaves room before the horizon for a span to overtake it.
        if may_move and span.end < horizon and len(held) < rules.max_held:
            yield k + 1, None, _ReorderingState(span.end, (*held, k), last_end, True)


def reordering_machine(spans: Sequence[SourceSpan], final: int, rules: ReorderingRules) -> tuple[Machine, MoveTable]:
    """Build the unweighted transducer for an input with nodes 0 to `final`, and the table of the moves that it writes.

    Under MJ1, the jump forward over a pair that has swapped is not counted, which keeps the states few.
    """
    spans_starting_at: list[list[int]] = [[] for _ in range(final + 1)]
    for k, span in enumerate(spans):
        spans_starting_at[span.start].append(k)

    states = [_ReorderingState(node=0, held=(), last_end=0, has_just_held=False)]
    state_numbers = {states[0]: 0}
    move_labels = dict[_Move, int]()
    arcs = []
    for origin, state in enumerate(states):  # The list grows as new states are reached.
        for input_label, move, next_state in _arcs_from(state, spans, spans_starting_at[state.node], rules):
            destination = state_numbers.setdefault(next_state, len(states))
            if destination == len(states):
                states.append(next_state)
            output_label = move_labels.setdefault(move, len(move_labels) + 1) if move else 0
            arcs.append((origin, destination, input_label, output_label))
        if len(states) > _MAX_STATES:
            raise InputError(TOO_LARGE)

    finals = [k for k, state in enumerate(states) if state.node == final and not state.held]
    arc_columns = np.array(arcs, int).reshape(-1, 4).T
    move_columns = np.array(list(move_labels), int).reshape(-1, 3).T
    return Machine.of(make_arcs(*arc_columns), finals), MoveTable(*move_columns)

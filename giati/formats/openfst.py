"""Writes transducers, lattices of translations and symbol tables in OpenFst's text form.

An arc is a line with its origin, destination, input, output and cost. A final state is a line with its number and
perhaps a cost. The state on the first line is the start. *Epsilon* is the empty label.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .labels import EPSILON, word_label

# How many arcs are turned into text at a time, to bound the memory that it takes.
_ARCS_A_CHUNK = 1 << 16


class FstArcs(NamedTuple):
    """A table of arcs: each array has one element an arc. Label 0 is epsilon."""

    origin: np.ndarray
    destination: np.ndarray
    input: np.ndarray
    output: np.ndarray
    cost: np.ndarray

    @staticmethod
    def join(parts: Sequence["FstArcs"]) -> "FstArcs":
        """Return one table with the arcs of all the parts, in order."""
        return FstArcs(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: np.ndarray) -> "FstArcs":
        """Return the arcs that an array of indices, or a mask, selects."""
        return FstArcs(*(column[rows] for column in self))


class FstText(NamedTuple):
    """An automaton as `fstcompile` reads it, and the symbol table of both its sides."""

    text: str
    symbols: str


def symbol_lines(labels: Iterable[str]) -> Iterator[str]:
    """Yield the lines of a symbol table that numbers the labels from 0."""
    return (f"{label}\t{number}\n" for number, label in enumerate(labels))


def transducer_lines(
    arcs: FstArcs, start: int, finals: np.ndarray, inputs: Sequence[str], outputs: Sequence[str]
) -> Iterator[str]:
    """Yield the text of a transducer, many lines at a time: its arcs by state and input label, then its final states.

    Args:
        arcs: The arcs, in any order.
        start: The start state. It is written as state 0.
        finals: The final cost of each of the first states. Later states are not final.
        inputs, outputs: The text of each label on the two sides.
    """
    arcs, finals = renumbered(arcs, start, finals)
    order = np.lexsort((arcs.input, arcs.origin))
    for first in range(0, len(order), _ARCS_A_CHUNK):
        chunk = arcs.take(order[first : first + _ARCS_A_CHUNK])
        rows = zip(*(column.tolist() for column in chunk), strict=True)
        lines = [
            f"{origin}\t{destination}\t{inputs[read]}\t{outputs[written]}\t{cost:.7g}\n"
            for origin, destination, read, written, cost in rows
        ]
        yield "".join(lines)
    for state in np.flatnonzero(finals < np.inf).tolist():
        yield f"{state}\t{finals[state]:.7g}\n"


def renumbered(arcs: FstArcs, start: int, finals: np.ndarray) -> tuple[FstArcs, np.ndarray]:
    """Number the states without gaps, from 0 for the start. Return the arcs, and the final cost of every state."""
    new_numbers = _renumber_states(arcs, start, len(finals))
    new_finals = np.full(new_numbers.max() + 1, np.inf)
    new_finals[new_numbers[: len(finals)]] = finals
    return arcs._replace(origin=new_numbers[arcs.origin], destination=new_numbers[arcs.destination]), new_finals


def _renumber_states(arcs: FstArcs, start: int, final_count: int) -> np.ndarray:
    """Return a new number for each state, such that no number goes unused and the start state is 0."""
    highest = max(arcs.destination.max(initial=0), arcs.origin.max(initial=0), final_count)
    is_used = np.zeros(highest + 1, bool)
    is_used[arcs.origin] = True
    is_used[arcs.destination] = True
    is_used[:final_count] = True
    # A used state's number is the count of used states before it. Then the start swaps its number with state 0.
    numbers = np.cumsum(is_used, dtype=np.int32) - np.int32(1)
    numbers[[0, start]] = numbers[[start, 0]]
    return numbers


def lattice_text(final: int, arcs: Iterable[tuple[int, int, Sequence[str], float]]) -> FstText:
    """Return a lattice as an acceptor, whose input and output labels are the same.

    `arcs` are (origin, destination, words, score), sorted by origin, between states 0 and `final`. An arc of several
    words becomes a chain through new states, and its first arc has the cost.
    """
    lines = []
    labels = {EPSILON: None}  # a set that keeps its order
    highest_state = final
    for origin, destination, words, score in arcs:
        chain = list(map(word_label, words)) or [EPSILON]
        cost = 0.0 - score  # Unlike -score, this never gives -0.
        for position, label in enumerate(chain, 1):
            if position < len(chain):
                highest_state += 1
                reached = highest_state
            else:
                reached = destination
            lines.append(f"{origin}\t{reached}\t{label}\t{label}\t{cost:.7g}\n")
            labels[label] = None
            origin = reached
            cost = 0.0
    lines.append(f"{final}\n")
    return FstText("".join(lines), "".join(symbol_lines(labels)))

"""Writing OpenFst's text form: transducers, translation lattices and symbol tables. Weights are costs."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .labels import EPSILON, word_label

_CHUNK = 1 << 16


class Arcs(NamedTuple):
    """One element an arc. Label 0 is epsilon."""

    origin: np.ndarray
    destination: np.ndarray
    input: np.ndarray
    output: np.ndarray
    cost: np.ndarray

    @staticmethod
    def join(parts: Sequence["Arcs"]) -> "Arcs":
        return Arcs(*map(np.concatenate, zip(*parts, strict=True)))

    def take(self, rows: np.ndarray) -> "Arcs":
        return Arcs(*(column[rows] for column in self))


class FstText(NamedTuple):
    """An automaton as `fstcompile` reads it, and the symbol table of both its sides."""

    text: str
    symbols: str


def symbol_lines(labels: Iterable[str]) -> Iterator[str]:
    return (f"{label}\t{number}\n" for number, label in enumerate(labels))


def transducer_lines(
    arcs: Arcs, start: int, finals: np.ndarray, inputs: Sequence[str], outputs: Sequence[str]
) -> Iterator[str]:
    """Arcs by state and input label, then the first states with their `finals`. `start` is written as state 0."""
    used = np.zeros(max(arcs.destination.max(initial=0), arcs.origin.max(initial=0), len(finals)) + 1, bool)
    used[arcs.origin] = used[arcs.destination] = used[: len(finals)] = True
    numbers = np.cumsum(used, dtype=np.int32) - np.int32(1)
    numbers[[0, start]] = numbers[[start, 0]]
    arcs = arcs._replace(origin=numbers[arcs.origin], destination=numbers[arcs.destination])
    order = np.lexsort((arcs.input, arcs.origin))
    for first in range(0, len(order), _CHUNK):
        columns = (column.tolist() for column in arcs.take(order[first : first + _CHUNK]))
        rows = zip(*columns, strict=True)
        yield "".join([f"{a}\t{b}\t{inputs[i]}\t{outputs[o]}\t{cost:.7g}\n" for a, b, i, o, cost in rows])
    yield from (f"{state}\t{cost:.7g}\n" for state, cost in zip(numbers.tolist(), finals.tolist(), strict=False))


def lattice_text(final: int, arcs: Iterable[tuple[int, int, Sequence[str], float]]) -> FstText:
    """An acceptor from (origin, destination, words, score) arcs sorted by origin. A chain's first arc has its cost."""
    lines, labels, states = [], {EPSILON: None}, final
    for origin, destination, words, score in arcs:
        chain = list(map(word_label, words)) or [EPSILON]
        cost = 0.0 - score
        for place, label in enumerate(chain, 1):
            states += place < len(chain)
            reached = states if place < len(chain) else destination
            lines.append(f"{origin}\t{reached}\t{label}\t{label}\t{cost:.7g}\n")
            origin, cost, labels[label] = reached, 0.0, None
    return FstText("".join(lines) + f"{final}\n", "".join(symbol_lines(labels)))

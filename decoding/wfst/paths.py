"""Pruning a translation lattice and reading its best paths, with OpenFst's shortest-path algorithms."""

from typing import NamedTuple

import numpy as np

from .arrays import Fst, Machine, fst, make_arcs

# More than the relative error of a sum of costs in single precision, which is what OpenFst uses.
_ROUNDING = 1e-3


class FstPath(NamedTuple):
    """A path of a transducer: the (input, output) labels of its arcs, and its whole cost."""

    labels: list[tuple[int, int]]
    cost: float

    def inputs(self) -> list[int]:
        """Return the labels that the path reads, without the epsilons."""
        return [label for label, _ in self.labels if label]

    def outputs(self) -> list[int]:
        """Return the labels that the path writes, without the epsilons."""
        return [label for _, label in self.labels if label]


def pruned(lattice: Fst, beam: float) -> Fst:
    """Return the part of a lattice whose paths are within `beam` of the best."""
    if beam == np.inf:
        return lattice
    near_best = fst.prune(lattice, weight=beam).connect()
    # Rounding can put even the best path outside a narrow beam.
    return near_best if near_best.num_states() else fst.shortestpath(lattice)


def _list_paths(shortest_paths: Fst) -> list[FstPath]:
    """Return the paths of a result of `fst.shortestpath`, in which only the start state has more than one arc."""
    machine = Machine.read(shortest_paths)
    origins, destinations, inputs, outputs, costs = (column.tolist() for column in machine.arcs)
    finals = machine.finals.tolist()
    arc_leaving = {origin: arc for arc, origin in enumerate(origins)}
    paths = []
    # If the start state is final, the empty path is one of the paths.
    if finals[machine.start] < np.inf:
        paths.append(FstPath([], finals[machine.start]))
    for first_arc, origin in enumerate(origins):
        if origin != machine.start:
            continue
        arcs = [first_arc]
        while destinations[arcs[-1]] in arc_leaving:
            arcs.append(arc_leaving[destinations[arcs[-1]]])
        cost = sum(costs[arc] for arc in arcs) + finals[destinations[arcs[-1]]]
        paths.append(FstPath([(inputs[arc], outputs[arc]) for arc in arcs], cost))
    return paths


def _prefix_tree(paths: list[FstPath]) -> Machine:
    """Return an acceptor of what the paths write, in which each string ends in a state of its own."""
    child_of: dict[tuple[int, int], int] = {}  # by state and word
    finals = []
    for path in paths:
        state = 0
        for word in path.outputs():
            # A new state is numbered in turn, so the arc at index k of `child_of` leads to state k + 1.
            state = child_of.setdefault((state, word), len(child_of) + 1)
        finals.append(state)
    origins, words = np.array(list(child_of), int).reshape(-1, 2).T
    return Machine.of(make_arcs(origins, np.arange(len(words)) + 1, words, words), finals)


def _best_path_to_each_final(lattice: Fst) -> list[FstPath]:
    """Return the shortest path to each final state of a lattice, best first."""
    arcs, finals, start = Machine.read(lattice)
    distances = np.full(len(finals), np.inf)
    reported = list(map(float, fst.shortestdistance(lattice)))  # It may leave out the last states, if not reached.
    distances[: len(reported)] = reported

    # The arcs go into the dictionary from worst to best, so the best one into each state is what remains.
    worst_first = arcs.take(np.argsort(-(distances[arcs.origin] + arcs.cost), kind="stable"))
    rows = zip(worst_first.origin.tolist(), worst_first.input.tolist(), worst_first.output.tolist(), strict=True)
    best_arc_into = dict(zip(worst_first.destination.tolist(), rows, strict=True))

    totals = distances + finals
    final_count = np.count_nonzero(totals < np.inf)
    paths = []
    for final in np.argsort(totals, kind="stable")[:final_count].tolist():
        labels = []
        state = final
        while state != start:
            state, input_label, output_label = best_arc_into[state]
            labels.append((input_label, output_label))
        paths.append(FstPath(labels[::-1], float(totals[final])))
    return paths


def best_paths(lattice: Fst, count: int) -> list[FstPath]:
    """Return the best path of each of the `count` best output strings. A string may come again, with a worse path.

    OpenFst finds distinct strings only in an acceptor, which has lost the input labels. So the best strings are found
    first, and the lattice is then composed with them to get their paths back.
    """
    if count == 1 or not lattice.num_states():
        return _list_paths(fst.shortestpath(lattice))
    acceptor = lattice.copy().project("output").rmepsilon()
    strings = _list_paths(fst.shortestpath(acceptor, nshortest=count, unique=True))
    # No path that costs more than the worst of those strings is needed, so the lattice is pruned before composing.
    costs = [path.cost for path in strings]
    margin = _ROUNDING * (1 + max(map(abs, costs)))
    near_best = pruned(lattice, max(costs) - min(costs) + margin)
    return _best_path_to_each_final(fst.compose(near_best, _prefix_tree(strings).compile()))

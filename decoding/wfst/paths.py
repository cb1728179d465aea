"""Reading paths out of a lattice, with OpenFst's shortest-path algorithms."""

from typing import NamedTuple

import numpy as np

from .arrays import Fst, Machine, arcs_of, fst

# More than the relative error of a sum of costs in single precision.
_ROUNDING = 1e-3


class Path(NamedTuple):
    """The (input, output) labels of its arcs, and its whole cost."""

    labels: list[tuple[int, int]]
    cost: float


def pruned(lattice: Fst, beam: float) -> Fst:
    """The arcs on paths within `beam` of the best. Rounding can put even that path outside a narrow beam."""
    if beam == np.inf:
        return lattice
    near = fst.prune(lattice, weight=beam).connect()
    return near if near.num_states() else fst.shortestpath(lattice)


def _walk(machine: Machine) -> list[Path]:
    """The paths of what `shortestpath` made: they part at the start, and nowhere else."""
    arcs = list(zip(*(column.tolist() for column in machine.arcs), strict=True))
    onward = {arc[0]: arc for arc in arcs}
    finals = machine.finals.tolist()
    paths = [Path([], finals[machine.start])] if finals[machine.start] < np.inf else []
    for arc in (arc for arc in arcs if arc[0] == machine.start):
        taken = [arc]
        while taken[-1][1] in onward:
            taken.append(onward[taken[-1][1]])
        paths.append(Path([arc[2:4] for arc in taken], sum(arc[4] for arc in taken) + finals[taken[-1][1]]))
    return paths


def _tree(paths: list[Path]) -> Machine:
    """The acceptor of what the paths write, in which no two different strings end in one state."""
    links: dict[tuple[int, int], int] = {}
    finals = []
    for path in paths:
        state = 0
        for _, word in path.labels:
            state = links.setdefault((state, word), len(links) + 1) if word else state
        finals.append(state)
    origins, words = np.array(list(links), int).reshape(-1, 2).T
    return Machine.of(arcs_of(origins, np.arange(len(words)) + 1, words, words), finals)


def _best_into_finals(lattice: Fst) -> list[Path]:
    """The shortest path into each final state, best first."""
    arcs, finals, start = Machine.read(lattice)
    distance = np.full(len(finals), np.inf)
    known = list(map(float, fst.shortestdistance(lattice)))
    distance[: len(known)] = known
    order = np.argsort(-(distance[arcs.origin] + arcs.cost), kind="stable")
    rows = zip(*(column[order].tolist() for column in (arcs.origin, arcs.input, arcs.output)), strict=True)
    into = dict(zip(arcs.destination[order].tolist(), rows, strict=True))
    totals = distance + finals
    paths = []
    for final in np.argsort(totals, kind="stable")[: np.count_nonzero(totals < np.inf)].tolist():
        state, labels = final, []
        while state != start:
            state, read, written = into[state]
            labels.append((read, written))
        paths.append(Path(labels[::-1], float(totals[final])))
    return paths


def best_paths(lattice: Fst, count: int) -> list[Path]:
    """The best path of each of the `count` best output strings. A string may come again, with a worse path."""
    if count == 1 or not lattice.num_states():
        return _walk(Machine.read(fst.shortestpath(lattice)))
    strings = fst.shortestpath(lattice.copy().project("output").rmepsilon(), nshortest=count, unique=True)
    paths = _walk(Machine.read(strings))
    costs = [path.cost for path in paths]
    near = pruned(lattice, max(costs) - min(costs) + _ROUNDING * (1 + max(map(abs, costs))))
    return _best_into_finals(fst.compose(near, _tree(paths).compile()))

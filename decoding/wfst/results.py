"""A cascade's paths and lattice as hypotheses and a graph, with their features."""

import functools
from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...vocabulary import EOS
from ..results import Graph, Hypothesis, Step
from .arrays import Fst, Machine
from .composition import Composition
from .inventory import NO_ENTRY
from .language_model import tokens_of
from .paths import Path

_END = -1


def _step(made: Composition, choice: int, words: Sequence[int], features: np.ndarray) -> Step:
    inventory = made.inventory
    score = float(features @ made.weights)
    if choice == _END:
        return Step(inventory.request.lattice.final, inventory.request.lattice.final, (), (), score, features)
    template = made.choices.template[choice]
    span = inventory.spans[inventory.span[template]]
    source = inventory.source(span)
    target = tuple(map(inventory.words.word, words))
    unknown = bool(source) and inventory.entry[template] == NO_ENTRY
    return Step(span.start, span.end, source, target, score, features, (), span.edges[: len(source)], bool(unknown))


def _steps(made: Composition, path: Path, total: np.ndarray) -> list[Step]:
    """The last step has what the others leave of the `total` features: the end of the sentence."""
    choices = []
    rows = list[list[int]]()
    for choice, word in path.labels:
        if choice:
            choices.append(choice - 1)
        rows += [[] for _ in range(max(len(choices), 1) - len(rows))]
        rows[-1] += [word] * bool(word)
    features = made.choices.values[choices]
    words = Ragged.of(rows[: len(choices)])
    for name, stream in made.library.streams.items():
        state = np.array([stream.automaton.start])
        tokens = Ragged(tokens_of(stream, words.values), words.offsets)
        for k in range(words.rows):
            cost, state = stream.automaton.read(tokens.between(k, k + 1), state)
            features[k, made.library.place[name]] -= cost[0]
    steps = [_step(made, *parts) for parts in zip(choices, rows, features, strict=False)]
    return [*steps, _step(made, _END, (), total - features.sum(axis=0))]


def hypotheses(made: Composition, paths: Sequence[Path]) -> list[Hypothesis]:
    """Best first. The feature "replaced", if there is one, has the part of a path's score that no other explains."""
    choices, words = (Ragged.of([[arc[k] for arc in path.labels if arc[k]] for path in paths]) for k in (0, 1))
    features = np.zeros((len(paths), len(made.weights)))
    np.add.at(features, choices.owners(), made.choices.values[choices.values - 1])
    for name, stream in made.library.streams.items():
        made.library.add(features, name, stream.automaton.score(Ragged(tokens_of(stream, words.values), words.offsets)))
    made.library.add(features, "replaced", -np.array([path.cost for path in paths]) - features @ made.weights)
    spell = made.inventory.words.word
    found = [
        Hypothesis(list(map(spell, ids)), float(row @ made.weights), row, functools.partial(_steps, made, path, row))
        for path, ids, row in zip(paths, words.lists(), features, strict=True)
    ]
    return sorted(found, key=lambda hypothesis: -hypothesis.score)


def _choice_arcs(lattice: Fst) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The origin, destination and choice of arcs that each write a whole phrase, or end the sentence."""
    arcs, finals, _ = Machine.read(lattice.copy().topsort())
    onward = np.arange(len(finals))
    inner = arcs.input == 0
    onward[arcs.origin[inner]] = arcs.destination[inner]
    while not np.array_equal(onward, further := onward[onward]):
        onward = further
    ends = np.flatnonzero(finals < np.inf)
    origins = np.append(arcs.origin[~inner], ends)
    destinations = np.append(onward[arcs.destination[~inner]], np.full(len(ends), len(finals)))
    order = np.argsort(origins, kind="stable")
    nodes = np.unique(np.append(0, destinations))
    choices = np.append(arcs.input[~inner] - 1, np.full(len(ends), _END))
    return np.searchsorted(nodes, origins[order]), np.searchsorted(nodes, destinations[order]), choices[order]


def graph(made: Composition, lattice: Fst) -> Graph:
    origins, destinations, choices = _choice_arcs(lattice)
    final = int(destinations.max(initial=0))
    features = np.vstack([made.choices.values, np.zeros(len(made.weights))])[choices]
    targets = Ragged.join([made.targets, Ragged.of([[EOS]])]).take(choices % (made.targets.rows + 1))
    first_in = np.unique(destinations, return_index=True)[1]
    for name, stream in made.library.streams.items():
        tokens = Ragged(tokens_of(stream, targets.values), targets.offsets)
        states = np.full(final + 1, stream.automaton.start)
        entering = tokens.take(first_in)
        # All paths into a node share a history, so a few rounds along one arc into each node settle every state.
        while not np.array_equal(states[1:], reached := stream.automaton.read(entering, states[origins[first_in]])[1]):
            states[1:] = reached
        made.library.add(features, name, -stream.automaton.read(tokens, states[origins])[0])
    spelled = [*(tuple(map(made.inventory.words.word, row)) for row in made.targets.lists()), ()]
    return Graph(
        final,
        origins,
        destinations,
        [spelled[choice] for choice in choices.tolist()],
        features @ made.weights,
        features,
        lambda arc: _step(made, choices[arc], targets.row(arc), features[arc]),
    )

"""One input's cascade: its transducers, and their composition into a lattice.

    input          edges                    the sentence or lattice
    segmentation   edges -> phrases         Kumar and Byrne's equation 9, without its normalisers
    insertion      phrases -> spans         keeps a phrase, or marks it as inserted
    reordering     spans -> moves           MJ1, or permutations within the distortion limit (equation 13)
    translation    moves -> choices         a template (equations 14 to 17), and its orientation probability
    words          choices -> target words
    lm             target words             and each further language model

A label is a place in the list of its kind, plus one. A word's label is its id.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...errors import InputError
from ...formats.openfst import Arcs
from ...phrase_table import ORIENTATION_UNIT
from .arrays import Fst, Machine, arcs_of, chains, fst
from .inventory import NO_ENTRY, Inventory, Library
from .language_model import language_model
from .paths import pruned
from .reordering import EARLIER, LATER, STAYS, Moves, reordering

_USUAL_SWAP = 0.09
_MAX_SWAP = 0.95
_ENTER_SWAP, _LEAVE_SWAP = 1, 5

Replace = Callable[["Composition", str, Machine], Machine]


class Choices(NamedTuple):
    """A choice is a template under a row of `Composition.moves`. `values` are all its features but the streams'."""

    move: np.ndarray
    template: np.ndarray
    values: np.ndarray


def _loops(inputs: np.ndarray, outputs: np.ndarray, costs: np.ndarray) -> Machine:
    return Machine.of(arcs_of(0, 0, inputs + 1, outputs + 1, costs))


def _plus(machine: Machine, costs: np.ndarray) -> Machine:
    return machine._replace(arcs=machine.arcs._replace(cost=machine.arcs.cost + costs))


class Composition:
    """`machines` holds those used so far, by name. `replace` may put another in the place of each."""

    def __init__(
        self, library: Library, inventory: Inventory, weights: np.ndarray, moves: Moves, replace: Replace | None = None
    ) -> None:
        self.library, self.inventory, self.weights, self._replace = library, inventory, weights, replace
        self.machines: dict[str, Machine] = {}
        numbers: dict[tuple[int, ...], int] = {}
        self.phrase = np.array([numbers.setdefault(span.edges, len(numbers)) for span in inventory.spans], int)
        self.phrases = Ragged.of(list(numbers))
        self._order, self.moves = reordering(inventory.spans, inventory.request.lattice.final, moves)
        self._first = offsets_of(np.bincount(inventory.span, minlength=len(inventory.spans)))
        self.choices = self._choices()
        self.targets = inventory.target.take(self.choices.template)

    def _weight(self, name: str) -> float:
        return self.weights[self.library.place[name]] if name in self.library.place else 0.0

    def _choices(self) -> Choices:
        span, offset, jump = self.moves.T
        counts = np.diff(self._first)[span]
        move = np.repeat(np.arange(len(span)), counts)
        template = np.arange(len(move)) + (self._first[span] - offsets_of(counts)[:-1])[move]
        values, add, table = self.inventory.values[template], self.library.add, self.library.table
        add(values, "distortion", -jump[move])
        if table.has_turns:
            entry, offset = self.inventory.entry[template], offset[move]
            swaps = np.exp(-ORIENTATION_UNIT * table.turns_of(np.maximum(entry, 0))[:, [_ENTER_SWAP, _LEAVE_SWAP]])
            overtaken, overtaking = np.where(entry == NO_ENTRY, _USUAL_SWAP, np.minimum(swaps.T, _MAX_SWAP))
            add(values, "enter_monotone", (offset == STAYS) * np.log1p(-overtaken))
            add(values, "enter_swap", (offset == LATER) * np.log(overtaken))
            add(values, "leave_swap", (offset == EARLIER) * np.log(overtaking))
        return Choices(move, template, values)

    def _source_machines(self) -> dict[str, Machine]:
        """Each feature's cost is on the machine of its distribution; `translation` has all that remain."""
        inventory, choices, request = self.inventory, self.choices, self.inventory.request
        edges = [*((e.start, e.end, e.score) for e in request.lattice.edges), *((*o[:2], 0) for o in request.offers)]
        starts, ends, scores = np.array(edges, float).reshape(-1, 3).T
        labels = np.arange(len(edges)) + 1
        values = inventory.values[self._first[:-1]]
        read = -self._weight("input") * np.array([span.score for span in inventory.spans])
        cut = -values @ (self.weights * np.isin(self.library.names, ("segmentation", "phrases")))
        dropped = np.array([span.dropped for span in inventory.spans], bool)
        inserted = dropped * (-values @ self.weights - read - cut)
        moved = self._weight("distortion") * self.moves[:, 2]
        rest = -choices.values @ self.weights - ((read + cut + inserted)[self.moves[:, 0]] + moved)[choices.move]
        phrases, first = np.unique(self.phrase, return_index=True)
        spelling = chains(phrases + 1, self.phrases.mapped(labels), cut[first])
        return {
            "input": Machine.of(
                arcs_of(starts, ends, labels, labels, -self._weight("input") * scores), [request.lattice.final]
            ),
            "segmentation": Machine.of(spelling._replace(input=spelling.output, output=spelling.input)),
            "insertion": _loops(self.phrase, np.arange(len(self.phrase)), inserted),
            "reordering": _plus(self._order, np.append(0, moved)[self._order.arcs.output]),
            "translation": _loops(choices.move, np.arange(len(rest)), rest),
        }

    def _use(self, name: str, machine: Machine) -> Machine:
        self.machines[name] = self._replace(self, name, machine) if self._replace else machine
        return self.machines[name]

    def _compose(self, lattice: Fst, machine: Machine) -> Fst:
        composed = fst.compose(lattice, machine.compile())
        if self._replace and composed.properties(fst.CYCLIC, True) == fst.CYCLIC:
            raise InputError("A replaced machine has a loop that reads nothing, so the lattice would be endless.")
        return composed

    def _words(self) -> Machine:
        return Machine.of(chains(np.arange(self.targets.rows) + 1, self.targets, np.zeros(self.targets.rows)))

    def _prefixed(self, lattice: Fst, words: Machine) -> Fst:
        """The choices that write the request's prefix first."""
        prefix = self.inventory.words.encode([self.inventory.request.prefix]).values
        places = np.arange(len(prefix))
        free = np.unique(self.targets.values)
        arcs = [arcs_of(places, places + 1, prefix, prefix), arcs_of(len(prefix), len(prefix), free, free)]
        allowed = self._compose(self._compose(lattice, words), Machine.of(Arcs.join(arcs), [len(prefix)]))
        return allowed.project("input").rmepsilon()

    def translations(self, beam: float) -> Fst:
        """A transducer from choices to target words, with every cost but the language models'.

        Choices are pruned with what the language models expect of each. That is taken off again afterwards.
        """
        hope = np.append(0, self.inventory.hope[self.choices.template])
        lattice = None
        for name, machine in self._source_machines().items():
            machine = self._use(name, machine)
            if name == "translation":
                machine = _plus(machine, -hope[machine.arcs.output])
            lattice = (
                self._compose(lattice, machine).project("output").rmepsilon() if name != "input" else machine.compile()
            )
        words = self._use("words", self._words())
        if self.inventory.request.prefix:
            lattice = self._prefixed(lattice, self._words())
        return self._compose(pruned(lattice, beam), _plus(words, hope[words.arcs.input]))

    def lattice(self, beam: float) -> Fst:
        """The translation lattice (equation 22): a transducer from choices to target words."""
        lattice = self.translations(beam)
        for name, stream in self.library.streams.items():
            model = language_model(stream, self._weight(name), Machine.read(lattice))
            lattice = self._compose(lattice, self._use(name, model))
        return lattice

"""Building the transducers ("machines") of one input, and composing them into its translation lattice.

In the order of composition, with the equations of Kumar and Byrne (2003):

    machine        reads -> writes          what it does
    input          edges                    is the sentence or the lattice
    segmentation   edges -> phrases         cuts it into phrases (equation 9, without its normalisers)
    insertion      phrases -> spans         keeps a phrase, or marks it as inserted, to be left untranslated
    reordering     spans -> moves           swaps neighbours, or permutes within the distortion limit (equation 13)
    translation    moves -> choices         picks a template (equations 14 to 17), and scores its orientation
    words          choices -> target words  spells the template
    lm             target words             is the language model; any further ones follow it

A *span* is a phrase at its place in the input, a *move* is a span with the way it moved, and a *choice* is a move with
a template. The label of each is its number plus one, since 0 is epsilon. A word's label is its id. A cost is minus a
weighted score.

A *template* is one translation of a source phrase, and an *offer* is one that the caller adds to the model's. The
`Library` has all of a model's templates, and the `Inventory` those that match the input.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...errors import InputError
from ...formats.openfst import FstArcs
from ...phrase_table import ORIENTATION_UNIT
from .arrays import Fst, Machine, fst, make_arcs, spelling_loops
from .inventory import NO_ENTRY, Inventory, Library
from .language_model import language_model
from .paths import pruned
from .reordering import EARLIER, LATER, STAYS, ReorderingRules, reordering_machine

# The probability of a swap for a template that has no estimate of its own: an unknown word or an offer.
_DEFAULT_SWAP_PROBABILITY = 0.09
# The most that a template's own estimate may be, so that it can always keep its place too.
_MAX_SWAP_PROBABILITY = 0.95
# The columns of a template's orientation costs for a swap with the phrase written before it, and with the one after.
_ENTER_SWAP = 1
_LEAVE_SWAP = 5

# Given the composition, a machine's name and that machine, it returns the machine to use.
ReplaceMachine = Callable[["Composition", str, Machine], Machine]


class TemplateChoices(NamedTuple):
    """The choices of one input. Each field has an element or a row for each."""

    move: np.ndarray  # its number in `Composition.moves`
    template: np.ndarray  # its number in the inventory
    features: np.ndarray  # all its feature values but those of the language models


def _one_state_machine(inputs: np.ndarray, outputs: np.ndarray, costs: np.ndarray) -> Machine:
    """Return a machine that rewrites number `inputs[k]` as number `outputs[k]` at `costs[k]`, wherever it occurs.

    The numbers count from 0, so each label is one more.
    """
    return Machine.of(make_arcs(0, 0, inputs + 1, outputs + 1, costs))


def _with_added_costs(machine: Machine, costs: np.ndarray) -> Machine:
    """Return a machine with one of `costs` added to each arc."""
    return machine._replace(arcs=machine.arcs._replace(cost=machine.arcs.cost + costs))


class Composition:
    """The machines of one input, and the lists of what their labels stand for.

    `machines` holds those that have been composed so far, by name. `replace` may put another in the place of each.
    """

    def __init__(
        self,
        library: Library,
        inventory: Inventory,
        weights: np.ndarray,
        rules: ReorderingRules,
        replace: ReplaceMachine | None = None,
    ) -> None:
        self.library = library
        self.inventory = inventory
        self.weights = weights
        self._replace = replace
        self.machines: dict[str, Machine] = {}
        # A phrase is a path of edges. It has two spans if it may be both translated and inserted.
        phrase_numbers: dict[tuple[int, ...], int] = {}
        for span in inventory.spans:
            phrase_numbers.setdefault(span.edges, len(phrase_numbers))
        self._phrase_of_span = np.array([phrase_numbers[span.edges] for span in inventory.spans], int)
        self._phrase_edges = Ragged.of(list(phrase_numbers))
        self._first_template = offsets_of(np.bincount(inventory.span, minlength=len(inventory.spans)))
        self._reordering, self.moves = reordering_machine(inventory.spans, inventory.request.lattice.final, rules)
        self.choices = self._list_choices()
        self.targets = inventory.target.take(self.choices.template)  # by choice: the words that it writes

    def lattice(self, beam: float) -> Fst:
        """Return the translation lattice (equation 22), a transducer from choices to target words."""
        lattice = self.lattice_without_lm(beam)
        for name, stream in self.library.streams.items():
            acceptor = language_model(stream, self._weight(name), Machine.read(lattice))
            lattice = self._compose(lattice, self._register(name, acceptor))
        return lattice

    def lattice_without_lm(self, beam: float) -> Fst:
        """Return a transducer from choices to target words, with every cost but those of the language models.

        It is pruned to `beam`, since the language models multiply its size. So that the pruning is well informed,
        each choice has the language models' estimate on it until then.
        """
        # Label 0 is epsilon, and has no estimate.
        estimate_by_label = np.append(0, self.inventory.lm_estimates[self.choices.template])
        machines = self._source_machines()
        lattice = self._register("input", machines.pop("input")).compile()
        for name, machine in machines.items():
            machine = self._register(name, machine)
            if name == "translation":
                machine = _with_added_costs(machine, -estimate_by_label[machine.arcs.output])
            # Only what this machine writes matters to the next, so the lattice is cut down to an acceptor of that.
            lattice = self._compose(lattice, machine).project("output").rmepsilon()
        words = self._register("words", self._words_machine())
        if self.inventory.request.prefix:
            lattice = self._restrict_to_prefix(lattice)
        # The machine "words" takes the estimates off again, since the real language models follow it.
        return self._compose(pruned(lattice, beam), _with_added_costs(words, estimate_by_label[words.arcs.input]))

    def _weight(self, name: str) -> float:
        """Return the weight of a feature, or 0 if the model lacks it."""
        places = self.library.feature_places
        return self.weights[places[name]] if name in places else 0.0

    def _list_choices(self) -> TemplateChoices:
        """Pair each move with each template of its span, and add the features that depend on the move."""
        template_counts = np.diff(self._first_template)[self.moves.span]
        move = np.repeat(np.arange(len(self.moves.span)), template_counts)
        # A move's choices lie together, as its span's templates do. The shift leads from the first run to the second.
        shifts = self._first_template[self.moves.span] - offsets_of(template_counts)[:-1]
        template = np.arange(len(move)) + shifts[move]
        features = self.inventory.features[template]
        self.library.add_feature(features, "distortion", -self.moves.jump[move])
        if self.library.table.has_turns:
            self._add_orientation_features(features, self.inventory.entry[template], self.moves.offset[move])
        return TemplateChoices(move, template, features)

    def _add_orientation_features(self, features: np.ndarray, entries: np.ndarray, offsets: np.ndarray) -> None:
        """Add to each row of `features` the log probability that its table entry moves by its offset.

        An offset says whether the phrase STAYS in its place, is overtaken and so written LATER, or is written EARLIER.
        """
        # A template with no entry looks up entry 0, and what it finds there is replaced by the default below.
        swap_costs = self.library.table.turns_of(np.maximum(entries, 0))[:, [_ENTER_SWAP, _LEAVE_SWAP]]
        swap_probabilities = np.minimum(np.exp(-ORIENTATION_UNIT * swap_costs).T, _MAX_SWAP_PROBABILITY)
        overtaken, overtaking = np.where(entries == NO_ENTRY, _DEFAULT_SWAP_PROBABILITY, swap_probabilities)
        self.library.add_feature(features, "enter_monotone", (offsets == STAYS) * np.log1p(-overtaken))
        self.library.add_feature(features, "enter_swap", (offsets == LATER) * np.log(overtaken))
        self.library.add_feature(features, "leave_swap", (offsets == EARLIER) * np.log(overtaking))

    def _input_machine(self) -> Machine:
        """Return the input as an acceptor of its edges, with one more edge for each offer."""
        request = self.inventory.request
        edges = [(edge.start, edge.end, edge.score) for edge in request.lattice.edges]
        edges += [(offer.start, offer.end, 0) for offer in request.offers]
        starts, ends, scores = np.array(edges, float).reshape(-1, 3).T
        labels = np.arange(len(edges)) + 1
        arcs = make_arcs(starts, ends, labels, labels, -self._weight("input") * scores)
        return Machine.of(arcs, [request.lattice.final])

    def _segmentation_machine(self, span_costs: np.ndarray) -> Machine:
        """Return the machine that reads edges and writes phrases: the inverse of one that spells each phrase."""
        phrases, first_spans = np.unique(self._phrase_of_span, return_index=True)
        edge_labels = self._phrase_edges._replace(values=self._phrase_edges.values + 1)
        spelling = spelling_loops(phrases + 1, edge_labels, span_costs[first_spans])
        return Machine.of(spelling._replace(input=spelling.output, output=spelling.input))

    def _source_machines(self) -> dict[str, Machine]:
        """Return the machines from "input" to "translation", in the order of composition.

        Each feature's cost is put on the machine of its distribution in the paper, so that a user can replace one
        machine by itself. "translation" gets all that remains of a choice's cost.
        """
        spans = self.inventory.spans
        # The features that are used here are the same for all the templates of a span, so its first will do.
        span_features = self.inventory.features[self._first_template[:-1]]
        input_costs = -self._weight("input") * np.array([span.score for span in spans])
        segmentation_weights = self.weights * np.isin(self.library.names, ("segmentation", "phrases"))
        segmentation_costs = -span_features @ segmentation_weights
        is_inserted = np.array([span.is_inserted for span in spans], bool)
        insertion_costs = is_inserted * (-span_features @ self.weights - input_costs - segmentation_costs)
        jump_costs = self._weight("distortion") * self.moves.jump

        # A choice's features hold all its costs, so those that the earlier machines charge are taken off.
        span_costs = input_costs + segmentation_costs + insertion_costs
        move_costs = span_costs[self.moves.span] + jump_costs
        translation_costs = -self.choices.features @ self.weights - move_costs[self.choices.move]
        return {
            "input": self._input_machine(),
            "segmentation": self._segmentation_machine(segmentation_costs),
            "insertion": _one_state_machine(self._phrase_of_span, np.arange(len(spans)), insertion_costs),
            "reordering": _with_added_costs(self._reordering, np.append(0, jump_costs)[self._reordering.arcs.output]),
            "translation": _one_state_machine(self.choices.move, np.arange(len(translation_costs)), translation_costs),
        }

    def _words_machine(self) -> Machine:
        """Return the machine that reads choices and writes their target words, at no cost."""
        choice_count = self.targets.rows
        return Machine.of(spelling_loops(np.arange(choice_count) + 1, self.targets, np.zeros(choice_count)))

    def _register(self, name: str, machine: Machine) -> Machine:
        """Record and return the machine to use under `name`: the user's replacement, or else `machine` itself."""
        if self._replace:
            machine = self._replace(self, name, machine)
        self.machines[name] = machine
        return machine

    def _compose(self, lattice: Fst, machine: Machine) -> Fst:
        """Compose the lattice so far with the next machine. Raise `InputError` if a user's machine makes it endless."""
        composed = fst.compose(lattice, machine.compile())
        if self._replace and composed.properties(fst.CYCLIC, True) == fst.CYCLIC:
            raise InputError("A replaced machine has a loop that reads nothing, so the lattice would be endless.")
        return composed

    def _restrict_to_prefix(self, lattice: Fst) -> Fst:
        """Return the paths of an acceptor of choices whose words begin with the request's prefix."""
        prefix = self.inventory.words.encode([self.inventory.request.prefix]).values
        places = np.arange(len(prefix))
        any_word = np.unique(self.targets.values)
        prefix_arcs = make_arcs(places, places + 1, prefix, prefix)
        loops_after_prefix = make_arcs(len(prefix), len(prefix), any_word, any_word)
        prefix_acceptor = Machine.of(FstArcs.join([prefix_arcs, loops_after_prefix]), [len(prefix)])
        spelled = self._compose(lattice, self._words_machine())
        return self._compose(spelled, prefix_acceptor).project("input").rmepsilon()

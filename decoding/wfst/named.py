"""The transducers ("machines") of one input with readable names for their labels, for `giati.Transducers`.

Inside the decoder a label is a number that means something for only one input (see `composition.py`). Here each gets a
name, such as `una_habitación@1-3` for a phrase. So a machine can be handed to the user as a pynini object or as files,
and a machine that the user hands back can be matched to the others by those names.

The labels come in six alphabets. *Edges* are the input's words, and *phrases* are runs of edges. A *span* is a phrase
that is either to be translated or marked as inserted, a *move* is a span with the way it was reordered, and a *choice*
is a move with a translation (a *template*). *Words* are those of the target.
"""

import urllib.parse
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...formats import dot, openfst
from ...formats.labels import EPSILON, symbol_label, word_label
from .arrays import Fst, Machine, fst, pynini
from .composition import Composition

# The alphabets that each machine reads and writes. The language models, which are not listed, read and write words.
SIDES = {
    "input": ("edges", "edges"),
    "segmentation": ("edges", "phrases"),
    "insertion": ("phrases", "spans"),
    "reordering": ("spans", "moves"),
    "translation": ("moves", "choices"),
    "words": ("choices", "words"),
}
# Stands for the label of a name that this input does not have.
_NO_LABEL = -1

# The name of each label, in rising order of label.
_LabelNames = dict[int, str]


class NamedMachine(NamedTuple):
    """A machine whose labels are indexes into the lists of names `inputs` and `outputs`."""

    machine: Machine
    inputs: list[str]
    outputs: list[str]

    def to_pynini(self) -> Fst:
        """Return the machine as a `pynini.Fst` with symbol tables."""
        transducer = pynini.Fst.from_pywrapfst(self.machine.compile())
        transducer.set_input_symbols(_symbol_table(self.inputs))
        transducer.set_output_symbols(_symbol_table(self.outputs))
        return transducer

    def files(self, name: str) -> Iterator[tuple[str, Iterable[str]]]:
        """Yield the name and the lines of four files: OpenFst's text form, its two symbol tables, and a DOT drawing."""
        arcs, finals, start = self.machine
        yield f"{name}.fst.txt", openfst.transducer_lines(arcs, start, finals, self.inputs, self.outputs)
        yield f"{name}.input.syms", openfst.symbol_lines(self.inputs)
        yield f"{name}.output.syms", openfst.symbol_lines(self.outputs)
        drawn_arcs = []
        columns = [column.tolist() for column in arcs]
        for origin, destination, input_label, output_label, cost in zip(*columns, strict=True):
            cost += 0.0  # This turns -0.0 into 0.0.
            text = f"{self.inputs[input_label]} : {self.outputs[output_label]} / {cost:.2f}"
            drawn_arcs.append((origin, destination, text))
        yield f"{name}.dot", [dot.draw(start, finals.tolist(), drawn_arcs)]


def _symbol_table(names: list[str]) -> Any:
    """Return OpenFst's table in which each name has its index as its label."""
    table = fst.SymbolTable()
    for name in names:
        table.add_symbol(name)
    return table


def _sides(name: str) -> tuple[str, str]:
    """Return the alphabets that a machine reads and writes. "lattice" is the result of composing all the others."""
    if name == "lattice":
        return "choices", "words"
    return SIDES.get(name, ("words", "words"))


def _word_names(composition: Composition) -> _LabelNames:
    """Name the target words that an input's templates write, and any more that its replaced machines write."""
    written = [machine.arcs.output for name, machine in composition.machines.items() if _sides(name)[1] == "words"]
    word_ids = np.unique(np.concatenate([[0], composition.targets.values, *written])).tolist()
    spell = composition.inventory.words.word
    return {word_id: word_label(spell(word_id)) if word_id else EPSILON for word_id in word_ids}


def _alphabets(composition: Composition) -> dict[str, _LabelNames]:
    """Name all the labels of one input, by alphabet. The name of a choice is built up as in these examples.

    edge `doble@3`, phrase and span `doble@3-4`, move `doble@3-4/-1/1`, choice `doble@3-4/-1/1|double`
    """
    inventory = composition.inventory
    edges = [f"{word_label(edge.word)}@{edge.start}" for edge in inventory.request.lattice.edges]
    phrases = []
    spans = []
    for span in inventory.spans:
        # `symbol_label` writes `source|target`. Here it gives only the source, and below only `|target`.
        source = symbol_label(inventory.source_words(span), ()).removesuffix("|")
        phrase = f"{source}@{span.start}-{span.end}"
        phrases.append(phrase)
        spans.append(f"{phrase}/inserted" if span.is_inserted else phrase)
    move_rows = np.column_stack(composition.moves).tolist()
    moves = [f"{spans[span]}/{offset:+d}/{jump}" for span, offset, jump in move_rows]
    choices = [
        moves[move] + symbol_label((), map(inventory.words.word, target))
        for move, target in zip(composition.choices.move.tolist(), composition.targets.lists(), strict=True)
    ]
    names = {
        "edges": edges,
        "phrases": list(dict.fromkeys(phrases)),
        "spans": spans,
        "moves": moves,
        "choices": choices,
    }
    alphabets = {alphabet: dict(enumerate([EPSILON, *listed])) for alphabet, listed in names.items()}
    alphabets["words"] = _word_names(composition)
    return alphabets


def _with_names(machine: Machine, inputs: _LabelNames, outputs: _LabelNames) -> NamedMachine:
    """Return a machine in which each label is replaced by its index among the names.

    That changes only the labels of words. They are ids of the whole vocabulary, of which an input uses few.
    """
    arcs = machine.arcs._replace(
        input=np.searchsorted(list(inputs), machine.arcs.input),
        output=np.searchsorted(list(outputs), machine.arcs.output),
    )
    return NamedMachine(machine._replace(arcs=arcs), list(inputs.values()), list(outputs.values()))


def named_machines(composition: Composition, lattice: Fst) -> dict[str, NamedMachine]:
    """Return every machine of an input by name, in the order of composition, and last their result, "lattice"."""
    alphabets = _alphabets(composition)
    machines = composition.machines | {"lattice": Machine.read(lattice)}
    named = {}
    for name, machine in machines.items():
        reads, writes = _sides(name)
        named[name] = _with_names(machine, alphabets[reads], alphabets[writes])
    return named


def _user_transducer(name: str, replacement: Any, usual: NamedMachine) -> Fst:
    """Return the transducer that a user gave for `name`, or that the user's function makes of the usual one."""
    transducer = replacement if isinstance(replacement, fst.Fst) else replacement(usual.to_pynini())
    if not isinstance(transducer, fst.Fst) or transducer.arc_type() != "standard":
        raise InputError(f"The replacement for {name!r} must be a pynini.Fst in the tropical semiring.")
    return transducer


def _user_names(symbol_table: Any, usual_names: list[str]) -> _LabelNames:
    """Return the names of the labels on one side of a user's transducer. Without a table, they are the usual ones."""
    return dict(enumerate(usual_names) if symbol_table is None else symbol_table)


def _labels_by_name(names: _LabelNames) -> dict[str, int]:
    return {name: label for label, name in names.items()}


def _add_words(composition: Composition, names: _LabelNames) -> dict[str, int]:
    """Return the id of each word that a user's transducer may write, by name. New words join the input's vocabulary."""
    word_names = [name for label, name in names.items() if label]
    # A name is its word with some characters escaped, as in a URL.
    words = [urllib.parse.unquote(name) for name in word_names]
    return dict(zip(word_names, composition.inventory.words.encode([words]).row(0), strict=True))


def _to_decoder_labels(
    name: str, user_labels: np.ndarray, user_names: _LabelNames, decoder_labels: Mapping[str, int]
) -> np.ndarray:
    """Translate the labels on one side of the user's transducer for `name` into the decoder's, or `_NO_LABEL`."""
    used, places = np.unique(user_labels, return_inverse=True)
    translated = []
    for label in used.tolist():
        if label == 0:
            translated.append(0)
        elif label in user_names:
            translated.append(decoder_labels.get(user_names[label], _NO_LABEL))
        else:
            raise InputError(f"The replacement for {name!r} has the label {label}, which its symbol table lacks.")
    return np.array(translated, int)[places]


def replace_machine(replacements: Mapping[str, Any], composition: Composition, name: str, machine: Machine) -> Machine:
    """Return the user's replacement for the machine `name`, or `machine` itself if there is none.

    The replacement's labels are matched to the decoder's by their names. An arc with a name that this input does not
    have is left out, but any target word may be written. Raise `InputError` if the replacement cannot be used.
    """
    if name not in replacements:
        return machine
    alphabets = _alphabets(composition)
    reads, writes = _sides(name)
    usual = _with_names(machine, alphabets[reads], alphabets[writes])
    transducer = _user_transducer(name, replacements[name], usual)
    input_names = _user_names(transducer.input_symbols(), usual.inputs)
    output_names = _user_names(transducer.output_symbols(), usual.outputs)
    input_labels = _labels_by_name(alphabets[reads])
    output_labels = _add_words(composition, output_names) if writes == "words" else _labels_by_name(alphabets[writes])

    arcs, finals, start = Machine.read(transducer)
    costs = np.append(arcs.cost, finals)
    if np.isnan(costs).any() or (costs == -np.inf).any():
        raise InputError(f"The replacement for {name!r} has a cost that is not a number.")
    arcs = arcs._replace(
        input=_to_decoder_labels(name, arcs.input, input_names, input_labels),
        output=_to_decoder_labels(name, arcs.output, output_names, output_labels),
    )
    usable = np.flatnonzero((arcs.input != _NO_LABEL) & (arcs.output != _NO_LABEL) & (arcs.cost < np.inf))
    return Machine(arcs.take(usable), finals, start)

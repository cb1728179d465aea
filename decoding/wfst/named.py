"""A cascade's machines with names for their labels: as pynini objects, as files, and back from a user's hands."""

import urllib.parse
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...errors import InputError
from ...formats import dot, openfst
from ...formats.labels import EPSILON, symbol_label, word_label
from .arrays import Fst, Machine, fst, pynini
from .composition import Composition

# The alphabet that each machine reads and writes. Language models are acceptors of words.
SIDES = {
    "input": ("edges", "edges"),
    "segmentation": ("edges", "phrases"),
    "insertion": ("phrases", "spans"),
    "reordering": ("spans", "moves"),
    "translation": ("moves", "choices"),
    "words": ("choices", "words"),
}
_OTHERS = {"lattice": ("choices", "words")}


def _sides(name: str) -> tuple[str, str]:
    return (SIDES | _OTHERS).get(name, ("words", "words"))


def _alphabets(made: Composition) -> dict[str, dict[int, str]]:
    """The name of each label, in order of label."""
    inventory, word = made.inventory, made.inventory.words.word
    places = [f"{symbol_label(inventory.source(s), ())[:-1]}@{s.start}-{s.end}" for s in inventory.spans]
    spans = [place + "/inserted" * span.dropped for place, span in zip(places, inventory.spans, strict=True)]
    moves = [f"{spans[span]}/{offset:+d}/{jump}" for span, offset, jump in made.moves.tolist()]
    targets = (symbol_label((), map(word, row)) for row in made.targets.lists())
    listed = {
        "edges": [f"{word_label(edge.word)}@{edge.start}" for edge in inventory.request.lattice.edges],
        "phrases": list(dict.fromkeys(places)),
        "spans": spans,
        "moves": moves,
        "choices": [moves[move] + target for move, target in zip(made.choices.move.tolist(), targets, strict=True)],
    }
    written = [machine.arcs.output for name, machine in made.machines.items() if _sides(name)[1] == "words"]
    words = {
        k: word_label(word(k)) if k else EPSILON
        for k in np.unique(np.concatenate([[0], made.targets.values, *written])).tolist()
    }
    return {side: dict(enumerate([EPSILON, *names])) for side, names in listed.items()} | {"words": words}


def _table(names: list[str]) -> Any:
    table = fst.SymbolTable()
    for name in names:
        table.add_symbol(name)
    return table


class Named(NamedTuple):
    """A machine whose labels are places in `inputs` and `outputs`."""

    machine: Machine
    inputs: list[str]
    outputs: list[str]

    def to_pynini(self) -> Fst:
        made = pynini.Fst.from_pywrapfst(self.machine.compile())
        return made.set_input_symbols(_table(self.inputs)).set_output_symbols(_table(self.outputs))

    def files(self, name: str) -> Iterator[tuple[str, Iterable[str]]]:
        """OpenFst's text form with its symbol tables, and a drawing."""
        (arcs, finals, start), inputs, outputs = self
        yield f"{name}.fst.txt", openfst.transducer_lines(arcs, start, finals, inputs, outputs)
        yield f"{name}.input.syms", openfst.symbol_lines(inputs)
        yield f"{name}.output.syms", openfst.symbol_lines(outputs)
        rows = zip(*(column.tolist() for column in arcs), strict=True)
        drawn = [(a, b, f"{inputs[i]} : {outputs[o]} / {cost + 0.0:.2f}") for a, b, i, o, cost in rows]
        yield f"{name}.dot", [dot.draw(start, finals.tolist(), drawn, ())]


def _named(machine: Machine, inputs: dict[int, str], outputs: dict[int, str]) -> Named:
    arcs = machine.arcs
    arcs = arcs._replace(
        input=np.searchsorted(list(inputs), arcs.input), output=np.searchsorted(list(outputs), arcs.output)
    )
    return Named(machine._replace(arcs=arcs), list(inputs.values()), list(outputs.values()))


def named_machines(made: Composition, lattice: Fst) -> dict[str, Named]:
    """Every machine in the order of composition, and then their result."""
    alphabets = _alphabets(made)
    machines = made.machines | {"lattice": Machine.read(lattice)}
    return {name: _named(machine, *(alphabets[side] for side in _sides(name))) for name, machine in machines.items()}


def _relabelled(name: str, labels: np.ndarray, spelling: Mapping[int, str], ids: Mapping[str, int]) -> np.ndarray:
    """The cascade's label for each of a replacement's, or -1."""
    used, places = np.unique(labels, return_inverse=True)
    if missing := [label for label in used.tolist() if label and label not in spelling]:
        raise InputError(f"The replacement for {name!r} has the label {missing[0]}, which its symbol table lacks.")
    return np.array([ids.get(spelling[label], -1) if label else 0 for label in used.tolist()], int)[places]


def replaced(replacements: Mapping[str, Any], made: Composition, name: str, machine: Machine) -> Machine:
    """The user's machine for `name`, matched to the cascade by symbol. Arcs with other symbols are left out."""
    if name not in replacements:
        return machine
    alphabets = _alphabets(made)
    given = replacements[name]
    ours = [alphabets[side] for side in _sides(name)]
    default = _named(machine, *ours)
    given = given if isinstance(given, fst.Fst) else given(default.to_pynini())
    if not isinstance(given, fst.Fst) or given.arc_type() != "standard":
        raise InputError(f"The replacement for {name!r} must be a pynini.Fst in the tropical semiring.")
    tables = zip((given.input_symbols(), given.output_symbols()), default[1:], strict=True)
    spellings = [dict(enumerate(names) if table is None else table) for table, names in tables]
    ids = [{symbol: label for label, symbol in side.items()} for side in ours]
    if _sides(name)[1] == "words":
        symbols = [symbol for label, symbol in spellings[1].items() if label]
        words = made.inventory.words.encode([list(map(urllib.parse.unquote, symbols))]).row(0)
        ids[1] = dict(zip(symbols, words, strict=True))
    arcs, finals, start = Machine.read(given)
    if np.isnan(costs := np.append(arcs.cost, finals)).any() or (costs == -np.inf).any():
        raise InputError(f"The replacement for {name!r} has a cost that is not a number.")
    read, written = (_relabelled(name, *side) for side in zip((arcs.input, arcs.output), spellings, ids, strict=True))
    kept = np.flatnonzero((read >= 0) & (written >= 0) & (arcs.cost < np.inf))
    return Machine(arcs._replace(input=read, output=written).take(kept), finals, start)

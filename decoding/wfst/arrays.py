"""Moving transducers between NumPy arrays and OpenFst.

Adding or reading arcs one by one through pywrapfst would be slow, so a whole transducer crosses in one step, as
OpenFst's binary form of a "const" FST. A *machine* is a transducer in arrays. Label 0 is epsilon, which reads or writes
nothing. This is the only module that imports pynini, so that one message says how to install it.
"""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import missing_extra
from ...formats.openfst import FstArcs

try:
    import pynini
    import pywrapfst as fst
except ImportError:
    raise missing_extra("wfst", "The wfst recipe") from None

__all__ = ["Fst", "Machine", "fst", "make_arcs", "pynini", "spelling_loops"]

# A transducer of OpenFst's, for which there are no type stubs.
Fst = Any

# The binary form has a header in two parts, then a record for each state, and then one for each arc.
_MAGIC_NUMBER = 2125659606
# The first part: the magic number, and the names of the FST's type and of its arcs' type, each after its length.
_HEADER_TYPES = struct.pack("=ii5si8s", _MAGIC_NUMBER, 5, b"const", 8, b"standard")
# The second part: the version, flags, properties, the start state, and the numbers of states and of arcs.
_HEADER_NUMBERS = struct.Struct("=iiQqqq")
_VERSION = 2
_NO_FLAGS = 0
# Bits of the properties: all the states are listed, and each state's arcs are sorted by input label.
_EXPANDED = 0x1
_INPUT_SORTED = 0x10000000
_STATE = np.dtype(
    [("final_cost", "f4"), ("first_arc", "u4"), ("arcs", "u4"), ("input_epsilons", "u4"), ("output_epsilons", "u4")]
)
_ARC = np.dtype([("input", "i4"), ("output", "i4"), ("cost", "f4"), ("destination", "i4")])


def make_arcs(origin: Any, destination: Any, input: Any, output: Any, cost: Any = 0.0) -> FstArcs:
    """Return arcs from their columns. A single number stands for a whole column of that number."""
    origin, destination, input, output, cost = np.broadcast_arrays(origin, destination, input, output, cost)
    return FstArcs(
        origin=origin.astype(np.int64),
        destination=destination.astype(np.int64),
        input=input.astype(np.int64),
        output=output.astype(np.int64),
        cost=cost.astype(float),
    )


class Machine(NamedTuple):
    """A transducer in the tropical semiring, where a path's cost is the sum of its arcs' and the cheapest path wins.

    `finals` has the cost of ending in each state, which is infinite unless the state is final.
    """

    arcs: FstArcs
    finals: np.ndarray
    start: int = 0

    @staticmethod
    def of(arcs: FstArcs, finals: Sequence[int] = (0,)) -> "Machine":
        """Return the machine that starts in state 0, and may end in the states `finals` at no cost."""
        last_state = max(arcs.origin.max(initial=0), arcs.destination.max(initial=0), *finals, 0)
        costs = np.full(last_state + 1, np.inf)
        costs[list(finals)] = 0
        return Machine(arcs, costs)

    @staticmethod
    def read(transducer: Fst) -> "Machine":
        """Return a transducer of OpenFst's as a machine, with its arcs sorted by origin.

        One that has no states becomes a machine of one state, which accepts nothing.
        """
        if transducer.start() == fst.NO_STATE_ID:
            return Machine.of(make_arcs([], 0, 0, 0), ())  # no arcs, and no final state
        data = fst.convert(transducer, "const").write_to_string()
        *_, start, state_count, arc_count = _HEADER_NUMBERS.unpack_from(data, len(_HEADER_TYPES))
        # Symbol tables may follow the header, so the records are found from the end.
        arcs_offset = len(data) - arc_count * _ARC.itemsize
        states_offset = arcs_offset - state_count * _STATE.itemsize
        records = np.frombuffer(data, _ARC, arc_count, arcs_offset)
        states = np.frombuffer(data, _STATE, state_count, states_offset)
        origins = np.repeat(np.arange(state_count), states["arcs"])
        arcs = FstArcs(origins, records["destination"], records["input"], records["output"], records["cost"])
        return Machine(arcs, states["final_cost"], start)

    def compile(self) -> Fst:
        """Return OpenFst's form, with the arcs sorted by input label so that it can be a composition's right side."""
        origin = self.arcs.origin
        # One key sorts the arcs by origin, and then by input label.
        order = np.argsort((origin.astype(np.int64) << 32) | self.arcs.input, kind="stable")
        arcs = np.empty(len(order), _ARC)
        arcs["input"] = self.arcs.input[order]
        arcs["output"] = self.arcs.output[order]
        arcs["cost"] = self.arcs.cost[order]
        arcs["destination"] = self.arcs.destination[order]

        state_count = len(self.finals)
        states = np.empty(state_count, _STATE)
        states["final_cost"] = self.finals
        states["arcs"] = np.bincount(origin, minlength=state_count)
        states["first_arc"] = np.cumsum(states["arcs"]) - states["arcs"]
        states["input_epsilons"] = np.bincount(origin[self.arcs.input == 0], minlength=state_count)
        states["output_epsilons"] = np.bincount(origin[self.arcs.output == 0], minlength=state_count)

        properties = _EXPANDED | _INPUT_SORTED
        numbers = _HEADER_NUMBERS.pack(_VERSION, _NO_FLAGS, properties, self.start, state_count, len(arcs))
        return fst.Fst.read_from_string(b"".join([_HEADER_TYPES, numbers, states.tobytes(), arcs.tobytes()]))


def spelling_loops(labels: np.ndarray, rows: Ragged, costs: np.ndarray) -> FstArcs:
    """Return the arcs of a transducer that reads `labels[k]` and writes row k of `rows`, again and again.

    Each row is a loop from state 0 that writes one token an arc, and whose first arc reads the label and has the cost.
    Rows that end with the same tokens share the states that write those, so the loops are built from their ends.
    """
    lengths = rows.lengths
    row_ends = rows.offsets[1:]
    suffix_state = np.zeros(rows.rows, np.int64)  # by row: the state that writes the part of it that is built so far
    state_count = 1
    suffix_arcs = []
    for suffix_length in range(1, int(lengths.max(initial=0))):
        longer = np.flatnonzero(lengths > suffix_length)
        tokens = rows.values[row_ends[longer] - suffix_length]
        # Rows that write the same token and then go to the same state share one new state. A key packs those two.
        keys, key_of_row = np.unique((suffix_state[longer] << 32) | tokens, return_inverse=True)
        new_states = state_count + np.arange(len(keys))
        suffix_arcs.append(make_arcs(new_states, keys >> 32, 0, keys & 0xFFFFFFFF))
        suffix_state[longer] = state_count + key_of_row
        state_count += len(keys)
    # An empty row writes epsilon. The 0 is appended so that the offset of an empty last row is still a valid index.
    first_tokens = np.where(lengths > 0, np.append(rows.values, 0)[rows.offsets[:-1]], 0)
    return FstArcs.join([make_arcs(0, suffix_state, labels, first_tokens, costs), *suffix_arcs])

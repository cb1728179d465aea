"""Moving machines between NumPy and OpenFst in one step, through OpenFst's binary form. Label 0 is epsilon."""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import missing_extra
from ...formats.openfst import Arcs

try:
    import pynini
    import pywrapfst as fst
except ImportError:
    raise missing_extra("wfst", "The wfst recipe") from None

__all__ = ["Fst", "Machine", "arcs_of", "chains", "fst", "pynini"]

Fst = Any
# The magic number and the names of the types; then version, flags, properties, start, states and arcs.
_TYPES = struct.pack("=ii5si8s", 2125659606, 5, b"const", 8, b"standard")
_COUNTS = struct.Struct("=iiQqqq")
_VERSION, _EXPANDED, _INPUT_SORTED = 2, 0x1, 0x10000000
_STATE = np.dtype([("final", "f4"), ("first", "u4"), ("arcs", "u4"), ("no_input", "u4"), ("no_output", "u4")])
_ARC = np.dtype([("input", "i4"), ("output", "i4"), ("cost", "f4"), ("destination", "i4")])


def arcs_of(origin: Any, destination: Any, input: Any, output: Any, cost: Any = 0.0) -> Arcs:
    """Arcs from columns; a number stands for a whole column of it."""
    *ids, costs = np.broadcast_arrays(origin, destination, input, output, cost)
    return Arcs(*(column.astype(np.int64) for column in ids), costs.astype(float))  # type: ignore[call-arg]


class Machine(NamedTuple):
    """A transducer in the tropical semiring. `finals` has a cost for each state, infinite unless it is final."""

    arcs: Arcs
    finals: np.ndarray
    start: int = 0

    @staticmethod
    def of(arcs: Arcs, finals: Sequence[int] = (0,)) -> "Machine":
        """The machine in which these states are final at no cost."""
        costs = np.full(max(arcs.origin.max(initial=0), arcs.destination.max(initial=0), *finals, 0) + 1, np.inf)
        costs[list(finals)] = 0
        return Machine(arcs, costs)

    @staticmethod
    def read(machine: Fst) -> "Machine":
        """The arcs come in order of origin. A machine with no states gets one, which accepts nothing."""
        if machine.start() == fst.NO_STATE_ID:
            return Machine.of(arcs_of([], 0, 0, 0), ())
        data = fst.convert(machine, "const").write_to_string()
        *_, start, states, count = _COUNTS.unpack_from(data, len(_TYPES))
        arcs = np.frombuffer(data, _ARC, count, len(data) - count * _ARC.itemsize)
        rows = np.frombuffer(data, _STATE, states, len(data) - arcs.nbytes - states * _STATE.itemsize)
        origins = np.repeat(np.arange(states), rows["arcs"])
        return Machine(Arcs(origins, *(arcs[name] for name in Arcs._fields[1:])), rows["final"], start)

    def compile(self) -> Fst:
        """OpenFst's form, with arcs sorted by input label so that it can be the right side of a composition."""
        origin = self.arcs.origin
        size = len(self.finals)
        order = np.argsort(origin.astype(np.int64) << 32 | self.arcs.input, kind="stable")
        arcs = np.empty(len(order), _ARC)
        states = np.empty(size, _STATE)
        for name in Arcs._fields[1:]:
            arcs[name] = getattr(self.arcs, name)[order]
        states["final"], states["arcs"] = self.finals, np.bincount(origin, minlength=size)
        states["first"] = np.cumsum(states["arcs"]) - states["arcs"]
        states["no_input"] = np.bincount(origin[self.arcs.input == 0], minlength=size)
        states["no_output"] = np.bincount(origin[self.arcs.output == 0], minlength=size)
        counts = _COUNTS.pack(_VERSION, 0, _EXPANDED | _INPUT_SORTED, self.start, size, len(arcs))
        return fst.Fst.read_from_string(b"".join([_TYPES, counts, states.tobytes(), arcs.tobytes()]))


def chains(labels: np.ndarray, rows: Ragged, costs: np.ndarray) -> Arcs:
    """Loops at state 0. Each reads a label and has its cost on the first arc, and writes its row one token an arc.

    Rows that end alike share those states.
    """
    lengths, ends = rows.lengths, rows.offsets[1:]
    rest = np.zeros(rows.rows, np.int64)
    parts = []
    made = 1
    for back in range(1, int(lengths.max(initial=0))):
        longer = np.flatnonzero(lengths > back)
        keys, states = np.unique(rest[longer] << 32 | rows.values[ends[longer] - back], return_inverse=True)
        parts.append((made + np.arange(len(keys)), keys))
        rest[longer], made = made + states, made + len(keys)
    states, keys = (np.concatenate([rest[:0], *(part[k] for part in parts)]) for k in (0, 1))
    first = np.where(lengths > 0, np.append(rows.values, 0)[rows.offsets[:-1]], 0)
    return Arcs.join([arcs_of(0, rest, labels, first, costs), arcs_of(states, keys >> 32, 0, keys & 0xFFFFFFFF)])

"""Labelled arcs between numbered nodes, in two packed tables: the form of automata and of tries.

Column 0 of `nodes` is the row of `arcs` at which a node's arcs start, and a last row ends them. Column 0 of `arcs`
is the label. A node's arcs are sorted by a hash of their labels, so the hash says nearly where an arc lies.
"""

from collections.abc import Sequence

import numpy as np

from .jit import inline
from .packed import Packed, field, prefetch_row
from .ragged import offsets_of

_GOLDEN = 0x9E3779B1
_LOW_BITS = 0xFFFFFFFF
_SCANNED = 12


def pack_arcs(
    origins: np.ndarray, arc_columns: Sequence[np.ndarray], node_columns: Sequence[np.ndarray]
) -> tuple[Packed, Packed]:
    """The tables `nodes` and `arcs`.

    The first of `arc_columns` holds labels, which differ within a node. `node_columns` include the last row.
    """
    keys = origins.astype(np.int64)
    keys <<= 32
    keys |= arc_columns[0].astype(np.uint32) * np.uint32(_GOLDEN)
    order = np.argsort(keys)
    del keys
    starts = offsets_of(np.bincount(origins, minlength=len(node_columns[0]) - 1))
    return Packed.of([starts, *node_columns]), Packed.of(column[order] for column in arc_columns)


def origins_of(nodes: Packed) -> np.ndarray:
    """The node that each arc leaves."""
    return np.repeat(np.arange(nodes.rows - 1, dtype=np.int32), np.diff(nodes.column(0)))


@inline
def _hash_at(arcs: Packed, row: int) -> int:
    return field(arcs, row, 0) * _GOLDEN & _LOW_BITS


@inline
def prefetch_label(nodes: Packed, arcs: Packed, node: int, label: int) -> None:
    """Ask for the row at which `find_arc` will first look."""
    first = field(nodes, node, 0)
    end = field(nodes, node + 1, 0)
    prefetch_row(arcs, first + ((np.int64(label) * _GOLDEN & _LOW_BITS) * (end - first) >> 32))


@inline
def find_arc(nodes: Packed, arcs: Packed, node: int, label: int) -> int:
    """The row of the node's arc with this label, or -1: an interpolation search, as in KenLM's trie."""
    first = field(nodes, node, 0)
    last = field(nodes, node + 1, 0) - 1
    if last < first:
        return -1
    count = last - first + 1
    wanted = np.int64(label) * _GOLDEN & _LOW_BITS
    row = first + (wanted * count >> 32)
    found = _hash_at(arcs, row)
    if count > _SCANNED:
        for _ in range(2):
            row = min(max(row + ((wanted - found) * count + (1 << 31) >> 32), first), last)
            found = _hash_at(arcs, row)
    if found < wanted:
        while found < wanted and row < last:
            row += 1
            found = _hash_at(arcs, row)
    else:
        while found > wanted and row > first:
            row -= 1
            found = _hash_at(arcs, row)
    return row if found == wanted else -1

"""A graph with labelled arcs, stored in two packed tables. Automata and tries both have this form.

A *packed* table holds integers in as few bits as they need, and `field` reads one of them.

    nodes  One row a node. Column 0 is the row of `arcs` at which the node's arcs start.
           An extra last row says where the arcs of the last node end.
    arcs   One row an arc. Column 0 is its label, which no other arc of the same node has.

Further columns of either table belong to the caller. A node's arcs are sorted by a 32-bit hash of their labels.
Hashes are spread evenly, so the hash of a label says nearly where among them its arc lies.
"""

from collections.abc import Sequence

import numpy as np

from .jit import inline
from .packed import Packed, field, prefetch_row
from .ragged import offsets_of

_FIRST_ARC = 0  # the column of `nodes`
_LABEL = 0  # the column of `arcs`

# A prime near 2^32 divided by the golden ratio. It is odd, so different labels have different hashes.
_HASH_MULTIPLIER = 0x9E3779B1
_LOW_32_BITS = 0xFFFFFFFF
# Among this many arcs or fewer, the first guess is near enough to scan from.
_FEW_ARCS = 12
# How many times the guess is corrected among more arcs than that.
_CORRECTIONS = 2


def pack_arcs(
    origins: np.ndarray, arc_columns: Sequence[np.ndarray], node_columns: Sequence[np.ndarray]
) -> tuple[Packed, Packed]:
    """Build the tables `nodes` and `arcs` from arcs in any order.

    Args:
        origins: The node that each arc leaves.
        arc_columns: The columns of `arcs`, the labels first.
        node_columns: The columns of `nodes` after column 0. Each has a value for the extra last row too.
    """
    labels = arc_columns[_LABEL]
    # The key is the origin and then the hash. It is built in place, since there may be very many arcs.
    sort_keys = origins.astype(np.int64)
    sort_keys <<= 32
    sort_keys |= labels.astype(np.uint32) * np.uint32(_HASH_MULTIPLIER)
    order = np.argsort(sort_keys)
    del sort_keys

    node_count = len(node_columns[0]) - 1
    first_arcs = offsets_of(np.bincount(origins, minlength=node_count))
    nodes = Packed.of([first_arcs, *node_columns])
    arcs = Packed.of(column[order] for column in arc_columns)
    return nodes, arcs


def origins_of(nodes: Packed) -> np.ndarray:
    """Return the node that each arc leaves, in the order of the table `arcs`."""
    arc_counts = np.diff(nodes.column(_FIRST_ARC))
    return np.repeat(np.arange(nodes.rows - 1, dtype=np.int32), arc_counts)


@inline
def _hash_at(arcs: Packed, row: int) -> int:
    """Return the hash of the label in a row of `arcs`."""
    return (field(arcs, row, _LABEL) * _HASH_MULTIPLIER) & _LOW_32_BITS


@inline
def prefetch_label(nodes: Packed, arcs: Packed, node: int, label: int) -> None:
    """Start loading the row at which `find_arc` will first look for this label."""
    first = field(nodes, node, _FIRST_ARC)
    count = field(nodes, node + 1, _FIRST_ARC) - first
    label_hash = (np.int64(label) * _HASH_MULTIPLIER) & _LOW_32_BITS
    prefetch_row(arcs, first + ((label_hash * count) >> 32))


@inline
def find_arc(nodes: Packed, arcs: Packed, node: int, label: int) -> int:
    """Return the row of the node's arc with this label, or -1 if it has none.

    This is an interpolation search, as in KenLM's trie: a hash that is a third of 2^32 is expected a third of the
    way through the node's arcs.
    """
    first = field(nodes, node, _FIRST_ARC)
    last = field(nodes, node + 1, _FIRST_ARC) - 1
    if last < first:
        return -1
    count = last - first + 1
    label_hash = (np.int64(label) * _HASH_MULTIPLIER) & _LOW_32_BITS
    row = first + ((label_hash * count) >> 32)
    row_hash = _hash_at(arcs, row)

    if count > _FEW_ARCS:
        for _ in range(_CORRECTIONS):
            # Adding half of 2^32 rounds to the nearest row.
            rows_away = ((label_hash - row_hash) * count + (1 << 31)) >> 32
            row = min(max(row + rows_away, first), last)
            row_hash = _hash_at(arcs, row)

    # Scan from the guess towards the hash, until it is found or passed. Equal hashes mean equal labels.
    if row_hash < label_hash:
        while row_hash < label_hash and row < last:
            row += 1
            row_hash = _hash_at(arcs, row)
    else:
        while row_hash > label_hash and row > first:
            row -= 1
            row_hash = _hash_at(arcs, row)
    return row if row_hash == label_hash else -1

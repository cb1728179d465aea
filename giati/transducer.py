"""Step 3, inverse labelling: an automaton over extended symbols, read as a transducer for Pr(s, t)."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .arrays.adjacency import origins_of, pack_arcs
from .arrays.hashing import pack
from .arrays.jit import kernel
from .arrays.packed import Packed
from .arrays.ragged import Ragged
from .automaton import UNIT, Automaton
from .modelfile import Contents
from .phrase_table import PhraseTable
from .streams import get_streams

# Symbol ids after BOS, EOS and UNK. Only unfolded strings use them: a move over unread source words, and back.
FORWARD, BACK = 3, 4
FIRST_SYMBOL = 5
# The columns of an index's `groups` and of its `arcs`, and the second of its `states`.
_PHRASE, FIRST_ARC, ARC_COUNT = range(3)
ARC_ENTRY, ARC_COST, ARC_STATE = range(3)
PHRASE_MASK = 1
MASK_BITS = 16
_ON_DEMAND = "index/on_demand"


class Symbols(NamedTuple):
    """The source and target words of each extended symbol. The rows before `FIRST_SYMBOL` are empty."""

    source: Ragged
    target: Ragged

    def keys(self) -> np.ndarray:
        """A 64-bit hash that stands for each symbol."""
        return self.target.hashes(self.source.hashes())

    def take(self, rows: np.ndarray) -> "Symbols":
        return Symbols(self.source.take(rows), self.target.take(rows))

    def narrowed(self) -> "Symbols":
        return Symbols(self.source.narrowed(), self.target.narrowed())

    @staticmethod
    def join(parts: "list[Symbols]") -> "Symbols":
        return Symbols(*map(Ragged.join, zip(*parts, strict=True)))


@kernel
def _mark(states: np.ndarray, phrases: np.ndarray, masks: np.ndarray) -> None:
    for k in range(states.size):
        masks[states[k]] |= 1 << (phrases[k] & MASK_BITS - 1)


class ArcIndex(NamedTuple):
    """A plain transducer's arcs by state, source phrase and then cost, so that a scan stops at the beam's edge.

    states  packed  first group, and a mask with bit p % `MASK_BITS` set where the state has a group for phrase p
    groups  packed  phrase, first arc and number of arcs, laid out for `find_arc`
    arcs    packed  table entry, cost and next state
    """

    states: Packed
    groups: Packed
    arcs: Packed

    @staticmethod
    def of(groups: Sequence[np.ndarray], arcs: Iterable[np.ndarray], state_count: int) -> "ArcIndex":
        """From the columns (state, phrase, first arc, number of arcs) of the groups, and those of the arcs."""
        masks = np.zeros(state_count + 1, np.int32)
        _mark(*(np.ascontiguousarray(column, np.int32) for column in groups[:2]), masks)
        return ArcIndex(*pack_arcs(groups[0], groups[1:], [masks]), Packed.of(arcs))

    def arc_list(self) -> np.ndarray:
        """Every arc as a row (state, table entry, cost, next state)."""
        order = np.argsort(self.groups.column(FIRST_ARC))
        states = np.repeat(origins_of(self.states)[order], self.groups.take(order, ARC_COUNT))
        return np.column_stack([states, *map(self.arcs.column, (ARC_ENTRY, ARC_COST, ARC_STATE))])


class Transducer(NamedTuple):
    """An `automaton` over the ids of `symbols`. The `table` lists those that the search may take, by what they read."""

    automaton: Automaton
    symbols: Symbols
    table: PhraseTable
    index: ArcIndex  # type: ignore[assignment]


def inverse_label(
    automaton: Automaton, symbols: Symbols, table: PhraseTable, word_bonus: float = 0, symbol_bonus: float = 0
) -> Transducer:
    """Each arc of a symbol in `table` now reads its source phrase and writes its target.

    The bonuses, for each word written and each symbol, are taken off the costs.
    """
    entry_of = np.full(len(automaton.root), -1, np.int32)
    entry_of[table.symbols.unpacked().values] = np.arange(table.symbols.rows)
    state, token, cost, reached = automaton.arc_columns()
    entry = entry_of[token]
    usable = np.flatnonzero(entry >= 0)
    usable = usable[np.argsort(pack(state[usable], entry[usable]))]
    state, entry = state[usable], entry[usable]
    bonus = np.rint((word_bonus * table.target.lengths + symbol_bonus) / UNIT)
    cost = np.clip(cost[usable] - bonus[entry], -(2**31) + 1, 2**31 - 1)
    phrase = table.phrase_of_entries()[entry]
    opens = np.diff(pack(state, phrase), prepend=-1) != 0
    # Most groups have one arc, and a stable sort is quick on keys that are nearly in order.
    order = np.argsort((np.cumsum(opens) << 32) + cost.astype(np.int64), kind="stable")
    starts = np.flatnonzero(opens)
    groups = state[starts], phrase[starts], starts, np.diff(starts, append=len(order))
    index = ArcIndex.of(
        groups, (entry[order], cost[order].astype(np.int32), reached[usable[order]]), automaton.state_count
    )
    return Transducer(automaton, symbols, table, index)


def _inverse_labelled(contents: Contents) -> Transducer:
    """The model's joint automaton, with its word and phrase weights as the bonuses."""
    weights = contents.settings.weights
    return inverse_label(*_stored_parts(contents), weights["words"], weights["phrases"])


def _stored_parts(contents: Contents) -> tuple[Automaton, Symbols, PhraseTable]:
    return (
        get_streams(contents)["joint"].automaton,
        contents.get("symbols", Symbols),
        contents.get("table", PhraseTable),
    )


def is_transducer(contents: Contents) -> bool:
    """Whether a model's first pass is one transducer."""
    return contents.has("index")


def transducer_of(contents: Contents) -> Transducer | None:
    """A model's transducer; None if its first pass is more than one transducer."""
    if contents.has(_ON_DEMAND):
        return _inverse_labelled(contents)
    return Transducer(*_stored_parts(contents), contents.get("index", ArcIndex)) if is_transducer(contents) else None


def put_transducer(contents: Contents) -> None:
    """Inverse-label the model's joint automaton, and store the index unless that is made on demand."""
    if not contents.has(_ON_DEMAND):
        contents.put("index", _inverse_labelled(contents).index)


def index_on_demand(contents: Contents) -> None:
    """Store no index, in a model whose own search reads none."""
    contents.drop("index")
    contents.put(_ON_DEMAND, np.zeros(0, np.uint8))

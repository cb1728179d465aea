"""Step 3 of the method, inverse labelling: reading an automaton over extended symbols as a transducer.

An *extended symbol* is a pair of some source words and the target words that translate them. Step 1 turns each sentence
pair into a string of them, and step 2 learns an n-gram automaton of those strings, called the *joint* automaton. Here
each of its arcs is made to read its symbol's source words and write its target words, which gives Pr(source, target).

The automaton finds an arc by its symbol, but a search knows only the source words ahead. So the work of this step is
to build an `ArcIndex`, which finds a state's arcs by source phrase.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .arrays.adjacency import origins_of, pack_arcs
from .arrays.hashing import pack
from .arrays.jit import kernel
from .arrays.packed import Packed
from .arrays.ragged import Ragged
from .automaton import UNIT, BackoffAutomaton
from .modelfile import Contents
from .phrase_table import PhraseTable
from .streams import get_streams

# The symbol ids after BOS, EOS and UNK. The first two are jumps, which only strings in target order have.
FORWARD = 3  # over source words that are not read yet
BACK = 4  # to such words again
FIRST_SYMBOL = 5  # the first that is a pair of phrases

# The column of an index's `states` after that of the first group.
PHRASE_MASK = 1
MASK_BITS = 16  # of that mask; a power of two
# The columns of its `groups` after that of the phrase.
FIRST_ARC = 1
ARC_COUNT = 2
# The columns of its `arcs`.
ARC_ENTRY = 0
ARC_COST = 1
ARC_STATE = 2

_LARGEST_COST = 2**31 - 1  # that a packed table holds
# The name of an empty part that a model has in place of an index, if that is to be built whenever it is asked for.
_ON_DEMAND = "index/on_demand"


class Symbols(NamedTuple):
    """The source and target words of extended symbols, a row for each.

    In a model's list of all its symbols the row is the id, and the rows before `FIRST_SYMBOL` are empty.
    """

    source: Ragged
    target: Ragged

    def keys(self) -> np.ndarray:
        """Return a 64-bit hash of each symbol, by which equal symbols are recognised."""
        return self.target.hashes(self.source.hashes())

    def take(self, rows: np.ndarray) -> "Symbols":
        """Return the symbols in these rows."""
        return Symbols(self.source.take(rows), self.target.take(rows))

    def narrowed(self) -> "Symbols":
        """Return the symbols in the smallest types that hold them, to save room in a file."""
        return Symbols(self.source.narrowed(), self.target.narrowed())

    @staticmethod
    def join(parts: "list[Symbols]") -> "Symbols":
        """Return the symbols of all the parts, one part after another."""
        source = Ragged.join([part.source for part in parts])
        target = Ragged.join([part.target for part in parts])
        return Symbols(source, target)


@kernel
def _set_phrase_masks(states: np.ndarray, phrases: np.ndarray, masks: np.ndarray) -> None:
    """For each k, set the bit of `phrases[k]` in the mask of `states[k]`."""
    for k in range(states.size):
        bit = phrases[k] & (MASK_BITS - 1)
        masks[states[k]] |= 1 << bit


class ArcIndex(NamedTuple):
    """A transducer's arcs by state and source phrase.

    A *group* is the arcs that leave one state and read one phrase. They lie in order of cost, so that the search can
    stop at the first that falls outside its beam.

    states  packed  each state's first group, and a mask in which bit p % `MASK_BITS` is set if it has a group for
                    phrase p. A clear bit spares the search a lookup.
    groups  packed  each group's phrase, first arc and number of arcs, laid out for `find_arc`
    arcs    packed  each arc's entry in the phrase table, cost and next state
    """

    states: Packed
    groups: Packed
    arcs: Packed

    @staticmethod
    def of(groups: Sequence[np.ndarray], arcs: Iterable[np.ndarray], state_count: int) -> "ArcIndex":
        """Pack an index, from the columns of its `arcs` and the columns state, phrase, first arc and number of arcs."""
        states, phrases, first_arcs, arc_counts = groups
        # The table of states has an extra last row, which says where the groups end.
        masks = np.zeros(state_count + 1, np.int32)
        _set_phrase_masks(np.ascontiguousarray(states, np.int32), np.ascontiguousarray(phrases, np.int32), masks)
        packed_states, packed_groups = pack_arcs(states, [phrases, first_arcs, arc_counts], [masks])
        return ArcIndex(packed_states, packed_groups, Packed.of(arcs))

    def arc_list(self) -> np.ndarray:
        """Return every arc as a row (state, entry in the phrase table, cost, next state)."""
        # The groups lie in the order in which they are looked up, which is not that of their arcs.
        groups_in_arc_order = np.argsort(self.groups.column(FIRST_ARC))
        group_states = origins_of(self.states)[groups_in_arc_order]
        arc_states = np.repeat(group_states, self.groups.take(groups_in_arc_order, ARC_COUNT))
        arc_columns = [self.arcs.column(column) for column in (ARC_ENTRY, ARC_COST, ARC_STATE)]
        return np.column_stack([arc_states, *arc_columns])


class Transducer(NamedTuple):
    """A stochastic finite-state transducer.

    automaton  the joint automaton, whose tokens are the ids of `symbols`
    symbols    the words of every extended symbol
    table      the symbols that the search may take, by the phrase that they read
    index      the automaton's arcs of those symbols
    """

    automaton: BackoffAutomaton
    symbols: Symbols
    table: PhraseTable
    index: ArcIndex  # type: ignore[assignment]


def inverse_label(
    automaton: BackoffAutomaton, symbols: Symbols, table: PhraseTable, word_bonus: float = 0, symbol_bonus: float = 0
) -> Transducer:
    """Turn an automaton over extended symbols into a transducer, by indexing the arcs of the symbols in `table`.

    `word_bonus` is taken off an arc's cost for each word that it writes, and `symbol_bonus` once. They are built into
    the index so that its order of cost is the one that the search sees.
    """
    # Each entry of the table is one symbol. This is the map the other way, with -1 for a symbol that has no entry.
    entry_of_symbol = np.full(len(automaton.root), -1, np.int32)
    entry_of_symbol[table.symbols.unpacked().values] = np.arange(table.symbols.rows)

    # Keep the arcs whose symbol is in the table. Sorting by state and entry also sorts by phrase, as the table does.
    states, tokens, costs, next_states = automaton.arc_columns()
    entries = entry_of_symbol[tokens]
    kept_arcs = np.flatnonzero(entries >= 0)
    kept_arcs = kept_arcs[np.argsort(pack(states[kept_arcs], entries[kept_arcs]))]
    states = states[kept_arcs]
    entries = entries[kept_arcs]
    # Costs are integers, in multiples of `UNIT`.
    entry_bonuses = np.rint((word_bonus * table.target.lengths + symbol_bonus) / UNIT)
    costs = np.clip(costs[kept_arcs] - entry_bonuses[entries], -_LARGEST_COST, _LARGEST_COST)

    phrases = table.phrase_of_entries()[entries]
    # A group starts wherever the pair (state, phrase) changes. No pair packs to -1, so the first arc starts one.
    starts_group = np.diff(pack(states, phrases), prepend=-1) != 0
    order = _order_by_cost_in_groups(starts_group, costs)
    first_arcs = np.flatnonzero(starts_group)
    arc_counts = np.diff(first_arcs, append=len(order))
    index = ArcIndex.of(
        groups=(states[first_arcs], phrases[first_arcs], first_arcs, arc_counts),
        arcs=(entries[order], costs[order].astype(np.int32), next_states[kept_arcs[order]]),
        state_count=automaton.state_count,
    )
    return Transducer(automaton, symbols, table, index)


def _order_by_cost_in_groups(starts_group: np.ndarray, costs: np.ndarray) -> np.ndarray:
    """Return the order that sorts the arcs of each group by cost, and leaves the groups where they are."""
    # The group's number goes above the 32 bits of the cost, so that no arc can leave its group.
    sort_keys = (np.cumsum(starts_group) << 32) + costs.astype(np.int64)
    # Most groups have one arc, and a stable sort is quick on keys that are nearly in order.
    return np.argsort(sort_keys, kind="stable")


def _stored_parts(contents: Contents) -> tuple[BackoffAutomaton, Symbols, PhraseTable]:
    """Return the parts of a model's transducer other than its index."""
    joint_automaton = get_streams(contents)["joint"].automaton
    return joint_automaton, contents.get("symbols", Symbols), contents.get("table", PhraseTable)


def _build_transducer(contents: Contents) -> Transducer:
    """Inverse-label a model's joint automaton, with the weights of its word and phrase counts as the bonuses."""
    automaton, symbols, table = _stored_parts(contents)
    weights = contents.settings.weights
    return inverse_label(automaton, symbols, table, word_bonus=weights["words"], symbol_bonus=weights["phrases"])


def is_transducer(contents: Contents) -> bool:
    """Return whether a model's first pass is one transducer, rather than a combination of several features."""
    return contents.has("index")


def transducer_of(contents: Contents) -> Transducer | None:
    """Return a model's transducer, or None if its first pass is not one transducer."""
    if contents.has(_ON_DEMAND):
        return _build_transducer(contents)
    if not is_transducer(contents):
        return None
    automaton, symbols, table = _stored_parts(contents)
    return Transducer(automaton, symbols, table, contents.get("index", ArcIndex))


def put_transducer(contents: Contents) -> None:
    """Build a model's index and store it, unless it is built on demand. Call this again when the weights change."""
    if not contents.has(_ON_DEMAND):
        contents.put("index", _build_transducer(contents).index)


def index_on_demand(contents: Contents) -> None:
    """Drop the index of a model whose own search does not read it. `transducer_of` then builds one each time."""
    contents.drop("index")
    contents.put(_ON_DEMAND, np.zeros(0, np.uint8))

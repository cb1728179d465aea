"""Expands a transducer into ordinary arcs that read one word or none, for tools such as OpenFst.

Those tools lack two things that giati's transducers have:

- An arc takes a whole *symbol*, which is a source phrase with its translation. Here it becomes a *chain* of arcs.
- A state *backs off* to a lower one, of a shorter history, but only for the symbols that it lacks itself.
  `epsilon_form` ignores that condition, and `exact_form` keeps it at the price of more states.

The first states of the result are the automaton's own, and only they are final. State 0 is the lowest, and does not
back off. An *epsilon* is the empty label. Costs are negative natural logarithms.
"""

from typing import NamedTuple

import numpy as np

from ..arrays.hashing import factorize, pack, search_sorted
from ..arrays.ragged import Ragged, offsets_of
from ..automaton import UNIT, BackoffAutomaton
from ..errors import InputError
from ..transducer import Symbols, Transducer
from ..vocabulary import EOS, RESERVED, UNK
from .openfst import FstArcs

# The label of a word is its id less this, so that epsilon is 0 and the unknown word 1.
LABEL_SHIFT = UNK - 1


class SymbolArcs(NamedTuple):
    """The arcs that take a whole symbol. Each array has one element an arc, sorted by `state` and then by `entry`."""

    automaton: BackoffAutomaton
    # The source and the target words of each symbol.
    entries: Symbols
    # The state that the arc leaves.
    state: np.ndarray
    # Its symbol, as a row of `entries`.
    entry: np.ndarray
    cost: np.ndarray
    # The state that it leads to.
    reached: np.ndarray

    def finals(self) -> np.ndarray:
        """Return the cost of ending the sentence in each state."""
        states = np.arange(self.automaton.state_count)
        costs, _ = self.automaton.steps(states, np.full(len(states), EOS))
        return costs


def symbol_arcs(transducer: Transducer, source_words: int, unknown_bonus: float) -> SymbolArcs:
    """Return the arcs of a transducer, with more for the words that it would treat as unknown.

    Those are the words, among the ids below `source_words`, that no symbol reads alone. Each gets a symbol that writes
    `UNK`, and a copy of every arc of `UNK`, whose cost is lower by `unknown_bonus`.
    """
    sources = transducer.table.sources()
    # These are the words of the source phrases that have only one.
    read_alone = sources.values[sources.offsets[:-1][sources.lengths == 1]]
    unknown_words = np.append(UNK, np.setdiff1d(np.arange(RESERVED, source_words), read_alone))
    unknown_arcs = _arcs_for_unknown_words(transducer.automaton, len(unknown_words), first_entry=sources.rows)
    state, entry, cost, reached = np.concatenate([transducer.index.arc_list(), unknown_arcs]).T
    # Costs are stored as whole multiples of `UNIT`. The entries after the table's own are the unknown words'.
    cost = cost * UNIT - unknown_bonus * (entry >= sources.rows)

    known_symbols = Symbols(sources, transducer.table.target.unpacked())
    unknown_symbols = Symbols(Ragged.singles(unknown_words), Ragged.singles(np.full(len(unknown_words), UNK)))
    entries = Symbols.join([known_symbols, unknown_symbols])
    order = np.argsort(pack(state, entry))
    return SymbolArcs(transducer.automaton, entries, state[order], entry[order], cost[order], reached[order])


def _arcs_for_unknown_words(automaton: BackoffAutomaton, word_count: int, first_entry: int) -> np.ndarray:
    """Return rows (state, entry, cost, next state): each arc of `UNK`, once for each entry from `first_entry` on.

    An *entry* is a symbol's row. There are `word_count` new ones, and each takes the place of the token `UNK` in its
    copy.
    """
    token_column = 1
    arcs = automaton.arc_list()
    copies = np.repeat(arcs[arcs[:, token_column] == UNK], word_count, axis=0)
    copies[:, token_column] = first_entry + np.arange(len(copies)) % word_count
    return copies


def _epsilon_arcs(origin: np.ndarray, destination: np.ndarray, cost: np.ndarray | float = 0.0) -> FstArcs:
    """Return arcs that read and write nothing."""
    epsilons = np.zeros(len(origin), np.int32)
    costs = np.zeros(len(origin)) + cost
    return FstArcs(origin.astype(np.int32), destination.astype(np.int32), epsilons, epsilons, costs)


def _labels_at(phrases: Ragged, rows: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """Return the label of the word at each position of each row, or epsilon where the position is outside the row."""
    inside = (positions >= 0) & (positions < phrases.lengths[rows])
    labels = np.zeros(len(rows), np.int32)
    labels[inside] = phrases.values[(phrases.offsets[rows] + positions)[inside]] - LABEL_SHIFT
    return labels


def _expand_to_chains(symbols: SymbolArcs, first_free_state: int) -> tuple[FstArcs, FstArcs]:
    """Return the first arc of each symbol arc's chain, and all the other arcs of the chains.

    The cost is on the first arc, and the output starts on the arc of the last source word (González and Casacuberta,
    figure 5). Symbol arcs with the same symbol and destination share the rest of their chain.

    Arc k of all the chains leaves state `first_free_state + k`. A chain's first arc leaves the symbol arc's own state
    instead, so its number goes unused.
    """
    chain_of_symbol_arc, first_user = factorize(pack(symbols.entry, symbols.reached))
    source, target = symbols.entries
    # These have one element a chain.
    chain_entry = symbols.entry[first_user]
    words_read = source.lengths[chain_entry]
    # The first target word shares the arc of the last source word, and each further one needs its own.
    lengths = words_read + np.maximum(target.lengths[chain_entry] - 1, 0)
    starts = offsets_of(lengths)
    # These have one element for each arc of each chain.
    chain = np.repeat(np.arange(len(first_user)), lengths)
    origin = np.arange(len(chain), dtype=np.int32) + np.int32(first_free_state)
    entry = chain_entry[chain]
    position = np.arange(len(chain)) - starts[chain]
    is_last = position + 1 == lengths[chain]
    arcs = FstArcs(
        origin=origin,
        destination=np.where(is_last, symbols.reached[first_user][chain], origin + np.int32(1)),
        input=_labels_at(source, entry, position),
        output=_labels_at(target, entry, position - words_read[chain] + 1),
        cost=np.zeros(len(chain)),
    )
    first_arcs = arcs.take(starts[chain_of_symbol_arc])._replace(origin=symbols.state, cost=symbols.cost)
    return first_arcs, arcs.take(position > 0)


def epsilon_form(symbols: SymbolArcs) -> FstArcs:
    """Return the arcs with each back-off as one epsilon arc. A path may then back off even for a symbol that it has."""
    # A row is a state's lower state and the cost of backing off to it. State 0 has none.
    lower, cost_in_units = symbols.automaton.backoffs()[1:].T
    state_count = len(lower) + 1
    backoffs = _epsilon_arcs(np.arange(1, state_count), lower, cost_in_units * UNIT)
    return FstArcs.join([*_expand_to_chains(symbols, state_count), backoffs])


def exact_form(symbols: SymbolArcs) -> FstArcs:
    """Return arcs by which a path reaches each symbol only once, at the highest order that knows it.

    A state backs off to its *twin*. The twin leads to those arcs of the lower state whose symbols the state lacks, and
    on to the lower state's twin. Copying all those arcs would take too many. So the n arcs of each state are made the
    leaves of a binary tree, and a twin enters the few subtrees that cover the arcs that it needs.

    The states are numbered in four blocks: the automaton's own, their twins, the trees' nodes, and the chains' states.
    """
    state_count = symbols.automaton.state_count
    first_twin = state_count
    first_tree_state = 2 * state_count
    first_arcs, other_arcs = _expand_to_chains(symbols, first_tree_state + len(symbols.state))

    lower, cost_in_units = symbols.automaton.backoffs().T
    backoff_cost = cost_in_units * UNIT
    backing_off = np.arange(1, state_count)
    to_twins = _epsilon_arcs(backing_off, first_twin + backing_off, backoff_cost[1:])
    # State 0 does not back off, so a twin leads on to another only if its lower state is not 0.
    backing_off_twice = backing_off[lower[1:] > 0]
    middle = lower[backing_off_twice]
    between_twins = _epsilon_arcs(first_twin + backing_off_twice, first_twin + middle, backoff_cost[middle])

    trees = _ArcTrees(symbols, first_arcs, first_tree_state)
    upper, run_starts, run_ends = _runs_of_lacking_symbols(symbols, trees.offsets, lower)
    run, node = trees.cover(lower[upper], run_starts, run_ends)
    into_trees = trees.arcs_into(first_twin + upper[run], lower[upper[run]], node)
    return FstArcs.join([first_arcs, other_arcs, to_twins, between_twins, *into_trees])


def _runs_of_lacking_symbols(
    symbols: SymbolArcs, offsets: np.ndarray, lower: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Find, for each state, the runs of its lower state's arcs whose symbols it lacks.

    The k symbols of a state cut its lower state's arcs into k + 1 runs, some of which are empty. Return the state, the
    first arc and the end of each run. The arcs of state s are those from `offsets[s]` to `offsets[s + 1]`.
    """
    first_upper_arc = offsets[1]  # The arcs before it are those of state 0.
    # For each arc of a state above 0, this is the index of the lower state's arc that has the same symbol.
    same_symbol_below = search_sorted(
        pack(symbols.state, symbols.entry),
        pack(lower[symbols.state[first_upper_arc:]], symbols.entry[first_upper_arc:]),
    )
    if (same_symbol_below < 0).any():
        raise InputError(
            "The model's back-off cannot be exported exactly, since some n-grams lack their shorter forms. "
            "Use --backoff epsilon."
        )
    states = np.arange(1, len(lower))
    # A run starts after each shared symbol, and at the lower state's first arc.
    starts = np.insert(same_symbol_below + 1, offsets[1:-1] - first_upper_arc, offsets[lower[states]])
    # A run ends at each shared symbol, and after the lower state's last arc.
    ends = np.insert(same_symbol_below, offsets[2:] - first_upper_arc, offsets[lower[states] + 1])
    runs_of_state = np.diff(offsets)[1:] + 1
    return np.repeat(states, runs_of_state), starts, ends


class _ArcTrees:
    """A binary tree over the arcs of each state, which is the tree's *owner*.

    Node i is the parent of nodes 2i and 2i + 1, and the n arcs are the leaves n to 2n - 1. An inner node becomes a
    state, numbered `first_state + offsets[owner] + node`. A leaf is the `first_arcs` entry of its symbol arc.
    """

    def __init__(self, symbols: SymbolArcs, first_arcs: FstArcs, first_state: int) -> None:
        self._owner_of_arc = symbols.state
        self._first_arcs = first_arcs
        self._first_state = first_state
        self.offsets = offsets_of(np.bincount(symbols.state, minlength=symbols.automaton.state_count))
        self._sizes = np.diff(self.offsets)

    def cover(self, owner: np.ndarray, starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Cover runs of arcs with whole subtrees. Return the index of a run and a node, for each subtree."""
        # Adding this to the index of an arc gives the number of its leaf in its owner's tree.
        arc_to_leaf = (self._sizes - self.offsets[:-1])[owner]
        low = starts + arc_to_leaf
        high = ends + arc_to_leaf
        run = np.arange(len(low))
        # The empty arrays let the lists be joined even if every run is empty.
        runs = [run[:0]]
        nodes = [low[:0]]
        is_uncovered = low < high
        while is_uncovered.any():
            run = run[is_uncovered]
            low = low[is_uncovered]
            high = high[is_uncovered]
            # A node at an end of a run is taken if its sibling lies outside. The rest is left to their parents.
            takes_first = low % 2 == 1
            takes_last = high % 2 == 1
            runs += [run[takes_first], run[takes_last]]
            nodes += [low[takes_first], high[takes_last] - 1]
            low = (low + 1) // 2
            high = high // 2
            is_uncovered = low < high
        return np.concatenate(runs), np.concatenate(nodes)

    def arcs_into(self, origin: np.ndarray, owner: np.ndarray, node: np.ndarray) -> list[FstArcs]:
        """Return an arc from each `origin` to a `node` of its `owner`'s tree, and the arcs below those nodes.

        Only the nodes that are reached get arcs, and each gets them once. Each turn of the loop goes down one level.
        """
        parts = []
        is_expanded = np.zeros(len(self._owner_of_arc), bool)
        while len(node):
            is_leaf = node >= self._sizes[owner]
            # An inner node's slot is its number among the nodes of all trees, and is also the index of one of its
            # owner's arcs. A leaf's slot, less the size of its tree, is the index of its own arc.
            slot = self.offsets[owner] + node
            leaf_arcs = self._first_arcs.take((slot - self._sizes[owner])[is_leaf])
            parts.append(leaf_arcs._replace(origin=origin[is_leaf].astype(np.int32)))
            inner_slots = slot[~is_leaf]
            parts.append(_epsilon_arcs(origin[~is_leaf], self._first_state + inner_slots))

            new_slots = np.unique(inner_slots[~is_expanded[inner_slots]])
            is_expanded[new_slots] = True
            # Each inner node that is new is the origin of two arcs in the next turn, one to each child.
            origin = np.repeat(self._first_state + new_slots, 2)
            owner = np.repeat(self._owner_of_arc[new_slots], 2)
            parent = origin - self._first_state - self.offsets[owner]
            node = 2 * parent + np.arange(len(origin)) % 2
        return parts

"""A plain transducer as ordinary arcs that read one word or none, for tools that know nothing of back-off.

Its first states are the automaton's own, and only they are final. Costs are negative natural logs.
"""

from typing import NamedTuple

import numpy as np

from ..arrays.hashing import factorize, pack, search_sorted
from ..arrays.ragged import Ragged, offsets_of
from ..automaton import UNIT, Automaton
from ..errors import InputError
from ..transducer import Symbols, Transducer
from ..vocabulary import EOS, RESERVED, UNK
from .openfst import Arcs

# The label of a word is its id less this, so that epsilon is 0 and the unknown word 1.
LABEL_SHIFT = UNK - 1


class SymbolArcs(NamedTuple):
    """The arcs that take a whole symbol, sorted by `state` and then `entry`, which is a row of `entries`."""

    automaton: Automaton
    entries: Symbols
    state: np.ndarray
    entry: np.ndarray
    cost: np.ndarray
    reached: np.ndarray

    def finals(self) -> np.ndarray:
        states = np.arange(self.automaton.state_count)
        return self.automaton.steps(states, np.full(len(states), EOS))[0]


def symbol_arcs(transducer: Transducer, source_words: int, unknown_bonus: float) -> SymbolArcs:
    """The arcs of the transducer, and those of `UNK` for each word that no symbol reads alone."""
    automaton, _, table, index = transducer
    sources = table.sources()
    alone = sources.values[sources.offsets[:-1][sources.lengths == 1]]
    lost = np.append(UNK, np.setdiff1d(np.arange(RESERVED, source_words), alone))
    unknown = automaton.arc_list()
    unknown = np.repeat(unknown[unknown[:, 1] == UNK], len(lost), axis=0)
    unknown[:, 1] = sources.rows + np.arange(len(unknown)) % len(lost)
    state, entry, cost, reached = np.concatenate([index.arc_list(), unknown]).T
    cost = cost * UNIT - unknown_bonus * (entry >= sources.rows)
    copied = Symbols(Ragged.singles(lost), Ragged.singles(np.full(len(lost), UNK)))
    order = np.argsort(pack(state, entry))
    entries = Symbols.join([Symbols(sources, table.target.unpacked()), copied])
    return SymbolArcs(automaton, entries, state[order], entry[order], cost[order], reached[order])


def _epsilons(origin: np.ndarray, destination: np.ndarray, cost: np.ndarray | float = 0.0) -> Arcs:
    nothing = np.zeros(len(origin), np.int32)
    return Arcs(origin.astype(np.int32), destination.astype(np.int32), nothing, nothing, nothing + cost)


def _labels(words: Ragged, rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    """The label of the word at each place of each row; epsilon outside the row."""
    inside = (places >= 0) & (places < words.lengths[rows])
    labels = np.zeros(len(rows), np.int32)
    labels[inside] = words.values[(words.offsets[rows] + places)[inside]] - LABEL_SHIFT
    return labels


def _chains(symbols: SymbolArcs, free: int) -> tuple[Arcs, Arcs]:
    """Each symbol arc's first word arc, and the rest of the chains, whose states are numbered from `free`.

    The cost is on the first arc and the output starts on the arc of the last source word (González and
    Casacuberta, figure 5). Arcs with the same symbol and destination share their chain.
    """
    chain, first = factorize(pack(symbols.entry, symbols.reached))
    source, target = symbols.entries
    read, written = (side.lengths[symbols.entry[first]] for side in (source, target))
    lengths = read + np.maximum(written - 1, 0)
    starts = offsets_of(lengths)
    owner = np.repeat(np.arange(len(first)), lengths)
    states = np.arange(len(owner), dtype=np.int32) + np.int32(free)
    entry = symbols.entry[first][owner]
    place = np.arange(len(owner)) - starts[owner]
    arcs = Arcs(
        states,
        np.where(place + 1 == lengths[owner], symbols.reached[first][owner], states + np.int32(1)),
        _labels(source, entry, place),
        _labels(target, entry, place - read[owner] + 1),
        np.zeros(len(owner)),
    )
    return arcs.take(starts[chain])._replace(origin=symbols.state, cost=symbols.cost), arcs.take(place > 0)


def epsilon_form(symbols: SymbolArcs) -> Arcs:
    """Back-off as a free move, which may also reach a symbol that the state above knows."""
    lower, cost = symbols.automaton.backoffs()[1:].T
    backoff = _epsilons(np.arange(len(lower)) + 1, lower, cost * UNIT)
    return Arcs.join([*_chains(symbols, len(lower) + 1), backoff])


def _gaps(symbols: SymbolArcs, first: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each run of a back-off state's arcs whose symbols the state above lacks: that state, first arc, end arc."""
    lower = symbols.automaton.backoffs()[:, 0]
    above = symbols.state[first[1] :]
    found = search_sorted(pack(symbols.state, symbols.entry), pack(lower[above], symbols.entry[first[1] :]))
    if (found < 0).any():
        raise InputError("The model has n-grams without their suffixes, so no exact form. Use --backoff epsilon.")
    states = np.arange(1, len(lower))
    starts = np.insert(found + 1, first[1:-1] - first[1], first[lower[states]])
    ends = np.insert(found, first[2:] - first[1], first[lower[states] + 1])
    return np.repeat(states, np.diff(first)[1:] + 1), starts, ends


def _cover(low: np.ndarray, high: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cover each run of leaves with whole subtrees, where node i is over 2i and 2i + 1. Gives (run, node) pairs."""
    run = np.arange(len(low))
    runs, nodes = [run[:0]], [low[:0]]
    while (left := low < high).any():
        run, low, high = run[left], low[left], high[left]
        runs += [run[low % 2 == 1], run[high % 2 == 1]]
        nodes += [low[low % 2 == 1], high[high % 2 == 1] - 1]
        low, high = (low + 1) // 2, high // 2
    return np.concatenate(runs), np.concatenate(nodes)


def exact_form(symbols: SymbolArcs) -> Arcs:
    """Back-off that reaches each symbol once, at the highest order that knows it.

    The n arcs of a state are leaves n to 2n - 1 of a binary tree. A state backs off to a twin, which enters
    those subtrees of the state below that hold none of its own symbols, and goes on to that state's twin.
    """
    count = symbols.automaton.state_count
    twins, trees = count, 2 * count
    heads, tails = _chains(symbols, trees + len(symbols.state))
    first = offsets_of(np.bincount(symbols.state, minlength=count))
    sizes = np.diff(first)
    states = np.arange(1, count)
    lower, units = symbols.automaton.backoffs().T
    cost = units * UNIT
    higher = states[lower[1:] > 0]
    parts = [heads, tails, _epsilons(states, twins + states, cost[1:])]
    parts.append(_epsilons(twins + higher, twins + lower[higher], cost[lower[higher]]))
    above, starts, ends = _gaps(symbols, first)
    shift = (sizes - first[:-1])[lower[above]]
    run, node = _cover(starts + shift, ends + shift)
    origin = twins + above[run]
    owner = lower[above[run]]
    made = np.zeros(len(symbols.state), bool)
    while len(node):
        leaf, place = node >= sizes[owner], first[owner] + node
        parts.append(heads.take((place - sizes[owner])[leaf])._replace(origin=origin[leaf].astype(np.int32)))
        parts.append(_epsilons(origin[~leaf], trees + place[~leaf]))
        new = np.unique(place[~leaf][~made[place[~leaf]]])
        made[new] = True
        origin = np.repeat(trees + new, 2)
        owner = np.repeat(symbols.state[new], 2)
        node = 2 * (origin - trees - first[owner]) + np.arange(len(origin)) % 2
    return Arcs.join(parts)

"""Step 4, the search: beam Viterbi over a plain transducer, for sentences (González and Casacuberta, figure 6).

Costs are integers in the automaton's `UNIT`. Of two paths of equal cost, the one found first wins.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.adjacency import find_arc
from ...arrays.jit import inline, kernel
from ...arrays.packed import field
from ...arrays.ragged import Ragged
from ...automaton import UNIT, Automaton, back_off, step
from ...phrase_table import PhraseTable, has_entries, longer_phrase
from ...transducer import ARC_COST, ARC_COUNT, ARC_ENTRY, ARC_STATE, FIRST_ARC, MASK_BITS, PHRASE_MASK, Transducer
from ...vocabulary import BOS, EOS, UNK
from .label_edges import NO_LABELS, LabelEdges, match_labels
from .trellis import COST, FAR, NEXT, STATE, Paths, Work, allocate, beam_edge, best_first, reach, trace


@inline
def _match(table: PhraseTable, words: np.ndarray, position: int, phrases: np.ndarray) -> int:
    """List (phrase, end) for the source phrases that match the words ahead, shortest first."""
    count = phrase = 0
    for end in range(position + 1, words.size + 1):
        phrase = longer_phrase(table, phrase, words[end - 1])
        if phrase < 0:
            break
        if has_entries(table, phrase):
            phrases[count, 0], phrases[count, 1], phrases[count, 2], phrases[count, 3] = phrase, end, 0, -1
            count += 1
    return count


class _Pruning(NamedTuple):
    """`beam` is a cost and `width` a number of paths. With `failure`, back-off waits until nothing matches."""

    beam: int
    width: int
    failure: bool
    unknown_cost: int


@inline
def _extend(
    transducer: Transducer, pruning: _Pruning, work: Work, matches: int, at: int, base: int, used: int, level: int
) -> tuple[int, int]:
    """Extend path `at` by every matching symbol, each at the highest order that knows it.

    So it always backs off, and skips the symbols that `found_by` marks as found at a `level` above.
    Returns the paths used, or -1 without room, and the last level.
    """
    states, groups, arcs = transducer.index
    cost, state, top = work.paths[at, COST], work.paths[at, STATE], level + 1
    while True:
        matched = False
        level = level + 1
        mask = field(states, state, PHRASE_MASK)
        for match in range(matches):
            phrase, end = work.phrases[match, 0], work.phrases[match, 1]
            group = find_arc(states, groups, state, phrase) if mask >> (phrase & MASK_BITS - 1) & 1 else -1
            if group < 0:
                continue
            matched = True
            before = cost + work.phrases[match, 2]
            first = field(groups, group, FIRST_ARC)
            for arc in range(first, first + field(groups, group, ARC_COUNT)):
                entry = field(arcs, arc, ARC_ENTRY)
                total = before + field(arcs, arc, ARC_COST)
                if top <= work.found_by[entry] < level:
                    continue
                work.found_by[entry] = level
                if total <= min(work.best[end] + pruning.beam, work.ceiling[end]):
                    if arc - first >= pruning.width:  # The histogram will keep nothing worse.
                        work.ceiling[end] = total
                    if used == work.paths.shape[0]:
                        return -1, level
                    reached = field(arcs, arc, ARC_STATE)
                    used = reach(work, base, used, at, entry, end, reached, total, work.phrases[match, 3])
                elif state == 0:
                    break
        if state == 0 or (pruning.failure and matched):
            return used, level
        paid, state = back_off(transducer.automaton, state)
        cost += paid


@inline
def _best_final(automaton: Automaton, work: Work, end: int) -> tuple[int, int]:
    """The cost of the best path that has read everything, with its state's final cost, and that path."""
    least, winner, at = FAR, -1, work.newest[end]
    while at >= 0:
        total = work.paths[at, COST] + step(automaton, work.paths[at, STATE], EOS)[0]
        if total <= least:
            least, winner = total, at
        at = work.paths[at, NEXT]
    return least, winner


@kernel
def _viterbi(
    transducer: Transducer, batch: Ragged, labels: LabelEdges, pruning: _Pruning, work: Work, out: Paths
) -> bool:
    """False when `work` is too small. A word that no symbol reads alone may be read as the unknown symbol."""
    automaton, table, paths, room = transducer.automaton, transducer.table, work.paths, work.paths.shape[0]
    used = level = 0
    for row in range(batch.offsets.size - 1):
        words = batch.values[batch.offsets[row] : batch.offsets[row + 1]]
        if used > room // 2:
            used, work.slots[:] = 0, -1
        base = used
        spelled = np.int64(0)
        first = batch.offsets[row]
        work.newest[: words.size + 1], work.best[: words.size + 1], work.ceiling[: words.size + 1] = -1, FAR, FAR
        used = reach(work, base, used, -1, -1, 0, automaton.root[BOS, 1], 0, -1)
        for position in range(words.size):
            matches = _match(table, words, position, work.phrases)
            unknown = matches == 0 or work.phrases[0, 1] > position + 1
            if labels.ends.size and labels.first[first + position] < labels.first[first + words.size]:
                matches, spelled = match_labels(table, words, labels, first, position, work, matches, spelled)
                if matches < 0 or spelled + 2 >= work.matches.shape[0]:
                    return False
            best_first(work, position)
            edge = beam_edge(work, position, pruning.beam, pruning.width)
            at = work.newest[position]
            while at >= 0:
                if paths[at, COST] <= edge:
                    if used == room:
                        return False
                    if unknown:
                        cost, state = step(automaton, paths[at, STATE], UNK)
                        cost += paths[at, COST] + pruning.unknown_cost
                        used = reach(work, base, used, at, -1, position + 1, state, cost, -1)
                    used, level = _extend(transducer, pruning, work, matches, at, base, used, level)
                    if used < 0:
                        return False
                at = paths[at, NEXT]
        out.costs[row], winner = _best_final(automaton, work, words.size)
        trace(work, winner, labels.taken, out, row)
    return True


def best_paths(
    transducer: Transducer,
    batch: Ragged,
    beam: float,
    width: int,
    failure: bool,
    unknown_bonus: float,
    labels: LabelEdges = NO_LABELS,
) -> Paths:
    """The best path of each sentence. `beam` and the bonus for an unknown word are in natural logs."""
    positions = int(batch.lengths.max(initial=0)) + 1
    out = Paths(
        np.empty((len(batch.values), 3), np.int64), np.zeros(batch.rows + 1, np.int64), np.empty(batch.rows, np.int64)
    )
    pruning = _Pruning(int(min(beam, 1e9) / UNIT), width, failure, round(-unknown_bonus / UNIT))
    room = 128 * positions + 4096
    while not _viterbi(
        transducer, batch, labels, pruning, allocate(room, positions, transducer.table.target.rows), out
    ):
        room *= 4
    return out

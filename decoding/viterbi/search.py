"""Step 4 of GIATI, the search: beam Viterbi over a plain transducer (González and Casacuberta, figure 6).

The transducer is a back-off n-gram automaton over *symbols*, each a source phrase with its translation. The search goes
through a sentence from left to right, and keeps the cheapest path to each position and state (`trellis.py`). It takes
each symbol at the highest order that knows it, so it backs off even from a state where other symbols match.

A cost is a negative log probability, as an integer in the automaton's `UNIT`. Of two paths of equal cost, the one
found first wins.

An *entry* is a symbol's row in the phrase table. In a model with categories, such as dates, a *label edge* spans the
words of a match and reads them as the one token of the category (`label_edges.py`).
"""

from typing import NamedTuple

import numpy as np

from ...arrays.adjacency import find_arc
from ...arrays.jit import inline, kernel
from ...arrays.packed import field
from ...arrays.ragged import Ragged
from ...automaton import UNIT, BackoffAutomaton, back_off, step
from ...phrase_table import PhraseTable, has_entries, longer_phrase
from ...transducer import ARC_COST, ARC_COUNT, ARC_ENTRY, ARC_STATE, FIRST_ARC, MASK_BITS, PHRASE_MASK, Transducer
from ...vocabulary import BOS, EOS, UNK
from .label_edges import NO_LABELS, LabelEdges, match_labels
from .trellis import (
    INFINITE_COST,
    OUT_OF_ROOM,
    UNKNOWN_ENTRY,
    BestPaths,
    ViterbiWork,
    add_path,
    allocate,
    move_best_to_front,
    pruning_threshold,
    trace_back,
)

# The automaton's state of the empty history, which knows every symbol and does not back off.
_ROOT = 0
# An infinite beam is cut to this many natural logs, so that it can be an integer cost.
_MAX_BEAM = 1e9


class ViterbiOptions(NamedTuple):
    """The settings of one call of the kernel."""

    beam: int  # as a cost
    width: int  # about the most paths that are extended from one position
    failure_arcs: bool  # back off only from a state where no symbol matches
    unknown_cost: int  # added to the automaton's own cost of the unknown symbol


@inline
def match_phrases(table: PhraseTable, words: np.ndarray, position: int, phrases: np.ndarray) -> int:
    """Fill `phrases` with the source phrases that match the words from `position` on, shortest first. Count them."""
    count = 0
    phrase = 0  # the empty phrase, which is the root of the table's trie
    for end in range(position + 1, words.size + 1):
        phrase = longer_phrase(table, phrase, words[end - 1])
        if phrase < 0:
            break
        if has_entries(table, phrase):
            listed = phrases[count]
            listed.phrase = phrase
            listed.end = end
            listed.label_cost = 0
            listed.label_match = -1
            count += 1
    return count


@inline
def _extend(
    transducer: Transducer,
    options: ViterbiOptions,
    work: ViterbiWork,
    phrase_count: int,
    origin: int,
    sentence_start: int,
    path_count: int,
    visit: int,
) -> tuple[int, int]:
    """Extend path `origin` by every symbol that reads one of `work.phrases`, each at the highest order that knows it.

    It walks down the back-off chain of the path's state. `visit` counts the states visited in the whole batch, and a
    symbol is stamped with the visit that saw it. So a stamp from this walk shows that a higher order has the symbol,
    and no marks need clearing. Return the number of paths, or `OUT_OF_ROOM`, and the new `visit`.
    """
    states, groups, arcs = transducer.index
    cost = work.paths[origin].cost
    state = work.paths[origin].state
    first_visit = visit + 1
    while True:
        visit += 1
        has_matched = False
        phrase_mask = field(states, state, PHRASE_MASK)
        for k in range(phrase_count):
            match = work.phrases[k]
            phrase = match.phrase
            end = match.end
            # The state's mask rules out most phrases without a search of its groups of arcs.
            if not (phrase_mask >> (phrase & (MASK_BITS - 1))) & 1:
                continue
            group = find_arc(states, groups, state, phrase)
            if group < 0:
                continue
            has_matched = True
            cost_before_arc = cost + match.label_cost
            first_arc = field(groups, group, FIRST_ARC)
            for arc in range(first_arc, first_arc + field(groups, group, ARC_COUNT)):  # the cheapest first
                entry = field(arcs, arc, ARC_ENTRY)
                total = cost_before_arc + field(arcs, arc, ARC_COST)
                if first_visit <= work.last_visit[entry] < visit:
                    continue
                work.last_visit[entry] = visit
                if total <= min(work.best_cost[end] + options.beam, work.cost_ceiling[end]):
                    if arc - first_arc >= options.width:  # There are enough cheaper paths to prune any dearer one.
                        work.cost_ceiling[end] = total
                    if path_count == work.paths.size:
                        return OUT_OF_ROOM, visit
                    next_state = field(arcs, arc, ARC_STATE)
                    path_count = add_path(
                        work, sentence_start, path_count, origin, entry, end, next_state, total, match.label_match
                    )
                elif state == _ROOT:  # In any other state, the remaining symbols still have to be stamped.
                    break
        if state == _ROOT or (options.failure_arcs and has_matched):
            return path_count, visit
        backoff_cost, state = back_off(transducer.automaton, state)
        cost += backoff_cost


@inline
def _best_final_path(automaton: BackoffAutomaton, work: ViterbiWork, length: int) -> tuple[int, int]:
    """Return the cost and the number of the best path through all `length` words, counting the sentence's end."""
    best_cost = INFINITE_COST
    best_path = -1
    index = work.first_path[length]
    while index >= 0:
        path = work.paths[index]
        end_cost, _ = step(automaton, path.state, EOS)
        if path.cost + end_cost <= best_cost:  # The list has the newest first, so the oldest wins a tie.
            best_cost = path.cost + end_cost
            best_path = index
        index = path.next
    return best_cost, best_path


@kernel
def _viterbi(
    transducer: Transducer,
    batch: Ragged,
    labels: LabelEdges,
    options: ViterbiOptions,
    work: ViterbiWork,
    out: BestPaths,
) -> bool:
    """Write the best path of each sentence of `batch` to `out`. Return False if `work` is too small.

    A word that no symbol reads by itself may be read as the unknown symbol, so every sentence has a path.
    """
    automaton = transducer.automaton
    table = transducer.table
    room = work.paths.size
    path_count = 0
    visit = 0
    for row in range(batch.offsets.size - 1):
        first_word = batch.offsets[row]
        words = batch.values[first_word : batch.offsets[row + 1]]
        if path_count > room // 2:  # Only now are the paths of earlier sentences cleared away.
            path_count = 0
            work.slots[:] = -1
        sentence_start = path_count
        label_match_count = np.int64(0)
        work.first_path[: words.size + 1] = -1
        work.best_cost[: words.size + 1] = INFINITE_COST
        work.cost_ceiling[: words.size + 1] = INFINITE_COST
        # The empty path has no previous path, no symbol and no labels. It is at position 0, and costs nothing.
        start_state = automaton.root[BOS, 1]  # Column 1 has the next state.
        path_count = add_path(work, sentence_start, path_count, -1, UNKNOWN_ENTRY, 0, start_state, 0, -1)

        for position in range(words.size):
            phrase_count = match_phrases(table, words, position, work.phrases)
            # The shortest phrase comes first, so it shows whether any symbol reads this word by itself.
            is_unknown = phrase_count == 0 or work.phrases[0].end > position + 1
            # Labels are looked for only if a label edge starts here or later in the sentence.
            if labels.ends.size and labels.first[first_word + position] < labels.first[first_word + words.size]:
                phrase_count, label_match_count = match_labels(
                    table, words, labels, first_word, position, work, phrase_count, label_match_count
                )
                if phrase_count == OUT_OF_ROOM or label_match_count + 2 >= work.label_matches.size:
                    return False

            move_best_to_front(work, position)
            threshold = pruning_threshold(work, position, options.beam, options.width)
            index = work.first_path[position]
            while index >= 0:
                path = work.paths[index]
                if path.cost <= threshold:
                    if path_count == room:
                        return False
                    if is_unknown:
                        cost, state = step(automaton, path.state, UNK)
                        cost += path.cost + options.unknown_cost
                        path_count = add_path(
                            work, sentence_start, path_count, index, UNKNOWN_ENTRY, position + 1, state, cost, -1
                        )
                    path_count, visit = _extend(
                        transducer, options, work, phrase_count, index, sentence_start, path_count, visit
                    )
                    if path_count == OUT_OF_ROOM:
                        return False
                index = path.next

        out.costs[row], best_path = _best_final_path(automaton, work, words.size)
        trace_back(work, best_path, labels.taken, out, row)
    return True


def search_options(*, beam: float, width: int, failure_arcs: bool, unknown_bonus: float) -> ViterbiOptions:
    """Return the settings of a search.

    `beam`, and the bonus for each word that is read as unknown, are in natural logs. With `failure_arcs`, the search
    backs off only from a state where no symbol matches.
    """
    return ViterbiOptions(
        beam=int(min(beam, _MAX_BEAM) / UNIT),
        width=width,
        failure_arcs=failure_arcs,
        unknown_cost=round(-unknown_bonus / UNIT),
    )


def run_search(
    transducer: Transducer, batch: Ragged, options: ViterbiOptions, labels: LabelEdges = NO_LABELS
) -> tuple[BestPaths, ViterbiWork]:
    """Return the best path through the transducer for each sentence of `batch`, which holds source ids.

    `labels` are further edges beside the words. The working memory is returned too, with the last sentence's trellis.
    """
    out = BestPaths(
        steps=np.empty((len(batch.values), 3), np.int64),  # Each step reads at least one word.
        offsets=np.zeros(batch.rows + 1, np.int64),
        costs=np.empty(batch.rows, np.int64),
    )
    positions = int(batch.lengths.max(initial=0)) + 1
    entries = transducer.table.target.rows
    # How many paths the search needs is not known beforehand, so it is run again with more room until it fits.
    room = 128 * positions + 4096
    while True:
        work = allocate(room, positions, entries)
        if _viterbi(transducer, batch, labels, options, work, out):
            return out, work
        room *= 4

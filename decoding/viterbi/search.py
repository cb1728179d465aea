"""The fast path: beam Viterbi over a plain transducer, for sentences (González and Casacuberta, figure 6).

Costs are integers in the automaton's `UNIT`. Of two paths of equal cost, the one found first wins.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import find, home
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged
from ...automaton import UNIT, Automaton, step
from ...transducer import ArcIndex, PhraseTable
from ...vocabulary import BOS, EOS, UNK

_FAR = 1 << 60
_BINS = 64
# Columns of `Work.paths`.
_COST, _STATE, _BACK, _ENTRY, _END, _NEXT, _MATCH = range(7)
# Columns of `Work.matches`: a row of words and label edges that spells a phrase or the start of one.
_PHRASE, _UNTIL, _EXTRA, _LABEL, _BEFORE = range(5)


class LabelEdges(NamedTuple):
    """Edges beside the words. Those that start at word k of the batch are `first[k]` to `first[k + 1]`.

    `ends` count within a sentence, and `costs` are the weighted `scores`. The search marks what was `taken`.
    """

    first: np.ndarray
    ends: np.ndarray
    tokens: np.ndarray
    costs: np.ndarray
    scores: np.ndarray
    taken: np.ndarray

    def totals(self, bounds: np.ndarray) -> np.ndarray:
        """The scores of the edges taken between each two of these words."""
        if not len(self.ends):
            return np.zeros(len(bounds) - 1)
        first = self.first[bounds]
        under = slice(first[0], first[-1])
        return np.diff(np.append(0, np.cumsum(self.scores[under] * self.taken[under]))[first - first[0]])


NO_LABELS = LabelEdges(*(np.zeros(0, kind) for kind in (np.int64, np.int64, np.int32, np.int64, float, bool)))


class Work(NamedTuple):
    """paths int64[n, 7]; slots int32[2n] finds a path by (end, state); the rest are by position or entry.

    `phrases` lists (phrase, end, cost of label edges, row of `matches` or -1) for the position at hand.
    """

    paths: np.ndarray
    slots: np.ndarray
    newest: np.ndarray
    best: np.ndarray
    ceiling: np.ndarray
    phrases: np.ndarray
    matches: np.ndarray
    found_by: np.ndarray
    bins: np.ndarray


class Paths(NamedTuple):
    """Sentence r takes steps `offsets[r]` to `offsets[r + 1]`. A step is (end, entry or -1 if unknown, cost)."""

    steps: np.ndarray
    offsets: np.ndarray
    costs: np.ndarray


@inline
def _reach(work: Work, base: int, used: int, back: int, entry: int, end: int, state: int, cost: int, match: int) -> int:
    """Add a path, or improve the one at (end, state). Paths before `base` are stale. Returns the paths used."""
    paths, slots = work.paths, work.slots
    slot = home(np.int64(state) * 8191 + end, slots.size)
    while base <= slots[slot] < used and (paths[slots[slot], _STATE] != state or paths[slots[slot], _END] != end):
        slot = slot + 1 if slot + 1 < slots.size else 0
    at = slots[slot]
    if not base <= at < used:
        at = slots[slot] = used
        used += 1
        paths[at, _STATE], paths[at, _END], paths[at, _NEXT] = state, end, work.newest[end]
        work.newest[end] = at
    elif paths[at, _COST] <= cost:
        return used
    paths[at, _COST], paths[at, _BACK], paths[at, _ENTRY], paths[at, _MATCH] = cost, back, entry, match
    work.best[end] = min(work.best[end], cost)
    return used


@inline
def _best_first(work: Work, position: int) -> None:
    """Move a position's best path to the head of its list, so that it sets the beam for the others."""
    paths, before, at = work.paths, -1, work.newest[position]
    while at >= 0 and paths[at, _COST] > work.best[position]:
        before, at = at, paths[at, _NEXT]
    if at >= 0 and before >= 0:
        paths[before, _NEXT], paths[at, _NEXT], work.newest[position] = paths[at, _NEXT], work.newest[position], at


@routine
def _edge(work: Work, position: int, beam: int, width: int) -> int:
    """The highest cost that survives at a position: within `beam`, and by histogram about `width` paths."""
    paths, best = work.paths, work.best[position]
    alive, worst, at = 0, 0, work.newest[position]
    while at >= 0:
        if paths[at, _COST] <= best + beam:
            alive, worst = alive + 1, max(worst, paths[at, _COST] - best)
        at = paths[at, _NEXT]
    if alive <= width:
        return best + beam
    work.bins[:] = 0
    size, at = worst // _BINS + 1, work.newest[position]
    while at >= 0:
        if paths[at, _COST] <= best + worst:
            work.bins[(paths[at, _COST] - best) // size] += 1
        at = paths[at, _NEXT]
    kept = taken = 0
    while kept < width:
        kept, taken = kept + work.bins[taken], taken + 1
    return best + min(taken * size, beam)


@inline
def _match(table: PhraseTable, words: np.ndarray, position: int, phrases: np.ndarray) -> int:
    """List (phrase, end) for the source phrases that match the words ahead, shortest first."""
    count = phrase = 0
    for end in range(position + 1, words.size + 1):
        row = find(table.trie, phrase, words[end - 1])
        if row < 0:
            break
        phrase = table.trie[row, 2]
        if table.first[phrase + 1] > table.first[phrase]:
            phrases[count, 0], phrases[count, 1], phrases[count, 2], phrases[count, 3] = phrase, end, 0, -1
            count += 1
    return count


@inline
def _match_labels(
    table: PhraseTable, words: np.ndarray, labels: LabelEdges, base: int, position: int, work: Work, count: int, at: int
) -> tuple[int, int]:
    """List the phrases that read label edges too. `base` is the sentence's first word in the batch.

    Returns the phrases listed and the `matches` in use, from `count` and `at` on; -1 phrases without room.
    """
    matches, used = work.matches, at + 1
    matches[at, _PHRASE], matches[at, _UNTIL], matches[at, _EXTRA], matches[at, _BEFORE] = 0, position, 0, -1
    while at < used:
        node = matches[at, _UNTIL]
        first = labels.first[base + node]
        for edge in range(first - 1, labels.first[base + node + 1] if node < words.size else first - 1):
            row = find(table.trie, matches[at, _PHRASE], words[node] if edge < first else labels.tokens[edge])
            if row < 0:
                continue
            if used + 2 >= matches.shape[0] or count == work.phrases.shape[0]:
                return -1, used
            phrase, new, labelled = table.trie[row, 2], matches[used], edge >= first or matches[at, _BEFORE] >= 0
            new[_PHRASE], new[_UNTIL] = phrase, node + 1 if edge < first else labels.ends[edge]
            new[_EXTRA] = matches[at, _EXTRA] + (0 if edge < first else labels.costs[edge])
            new[_LABEL], new[_BEFORE] = -1 if edge < first else edge, at if labelled else -1
            if labelled and table.first[phrase + 1] > table.first[phrase]:
                listed, count = work.phrases[count], count + 1
                listed[0], listed[1], listed[2], listed[3] = phrase, new[_UNTIL], new[_EXTRA], used
            used += 1
        at += 1
    return count, used


@inline
def _trace(work: Work, at: int, labels: LabelEdges, out: Paths, row: int) -> None:
    paths, length, node = work.paths, 0, at
    while paths[node, _END] > 0:
        length, node = length + 1, paths[node, _BACK]
    out.offsets[row + 1] = out.offsets[row] + length
    for k in range(out.offsets[row + 1] - 1, out.offsets[row] - 1, -1):
        back, match = paths[at, _BACK], paths[at, _MATCH]
        while match >= 0 and work.matches[match, _BEFORE] >= 0:
            if work.matches[match, _LABEL] >= 0:
                labels.taken[work.matches[match, _LABEL]] = True
            match = work.matches[match, _BEFORE]
        out.steps[k, 0], out.steps[k, 1] = paths[at, _END], paths[at, _ENTRY]
        out.steps[k, 2], at = paths[at, _COST] - paths[back, _COST], back


@kernel
def _search(
    model: tuple[Automaton, PhraseTable, ArcIndex],
    batch: Ragged,
    labels: LabelEdges,
    settings: tuple,
    work: Work,
    out: Paths,
) -> bool:
    """False when `work` is too small. From each state, every matching symbol is taken at the highest order
    that knows it: the search always backs off, and skips the symbols that `found_by` marks as found above.
    With `failure`, it backs off only from states where nothing matches."""
    automaton, table, (groups, arcs, masks) = model
    beam, width, failure, unknown_cost = settings
    paths, room = work.paths, work.paths.shape[0]
    used = level = 0
    for row in range(batch.offsets.size - 1):
        words = batch.values[batch.offsets[row] : batch.offsets[row + 1]]
        if used > room // 2:
            used, work.slots[:] = 0, -1
        base, spelled, first = used, np.int64(0), batch.offsets[row]
        work.newest[: words.size + 1], work.best[: words.size + 1], work.ceiling[: words.size + 1] = -1, _FAR, _FAR
        used = _reach(work, base, used, -1, -1, 0, automaton.root[BOS, 1], 0, -1)
        for position in range(words.size):
            matches = _match(table, words, position, work.phrases)
            unknown = matches == 0 or work.phrases[0, 1] > position + 1
            if labels.ends.size and labels.first[first + position] < labels.first[first + words.size]:
                matches, spelled = _match_labels(table, words, labels, first, position, work, matches, spelled)
                if matches < 0 or spelled + 2 >= work.matches.shape[0]:
                    return False
            _best_first(work, position)
            edge, at = _edge(work, position, beam, width), work.newest[position]
            while at >= 0:
                cost, state = paths[at, _COST], paths[at, _STATE]
                if cost <= edge and unknown:
                    more, reached = step(automaton, state, UNK)
                    if used == room:
                        return False
                    used = _reach(work, base, used, at, -1, position + 1, reached, cost + more + unknown_cost, -1)
                top = level + 1
                while paths[at, _COST] <= edge:
                    matched, level = False, level + 1
                    for match in range(matches):
                        phrase, end = work.phrases[match, 0], work.phrases[match, 1]
                        group = find(groups, state, phrase) if masks[state] >> (phrase & 31) & 1 else -1
                        if group < 0:
                            continue
                        matched, before = True, cost + work.phrases[match, 2]
                        for arc in range(groups[group, 2], groups[group, 3]):
                            entry, total = arcs[arc, 0], before + arcs[arc, 1]
                            if top <= work.found_by[entry] < level:
                                continue
                            work.found_by[entry] = level
                            if total <= min(work.best[end] + beam, work.ceiling[end]):
                                if arc - groups[group, 2] >= width:  # The histogram will keep nothing worse.
                                    work.ceiling[end] = total
                                if used == room:
                                    return False
                                used = _reach(
                                    work, base, used, at, entry, end, arcs[arc, 2], total, work.phrases[match, 3]
                                )
                            elif state == 0:
                                break
                    if state == 0 or (failure and matched):
                        break
                    cost, state = cost + automaton.states[state, 1], automaton.states[state, 0]
                at = paths[at, _NEXT]
        out.costs[row], winner, at = _FAR, -1, work.newest[words.size]
        while at >= 0:
            total = paths[at, _COST] + step(automaton, paths[at, _STATE], EOS)[0]
            if total <= out.costs[row]:
                out.costs[row], winner = total, at
            at = paths[at, _NEXT]
        _trace(work, winner, labels, out, row)
    return True


def best_paths(
    model: tuple[Automaton, PhraseTable, ArcIndex],
    batch: Ragged,
    beam: float,
    width: int,
    failure: bool,
    unknown_bonus: float,
    labels: LabelEdges = NO_LABELS,
) -> Paths:
    """The best path of each sentence. `beam` and the bonus for an unknown word are in natural logs."""
    longest = int(batch.lengths.max(initial=0)) + 1
    out = Paths(
        np.empty((len(batch.values), 3), np.int64), np.zeros(batch.rows + 1, np.int64), np.empty(batch.rows, np.int64)
    )
    settings = int(min(beam, 1e9) / UNIT), width, failure, round(-unknown_bonus / UNIT)
    room = 128 * longest + 4096
    while True:
        work = Work(
            np.empty((room, 7), np.int64),
            np.full(2 * room, -1, np.int32),
            np.empty(longest, np.int64),
            np.empty(longest, np.int64),
            np.empty(longest, np.int64),
            np.empty((room // 16, 4), np.int64),
            np.empty((room // 2, 5), np.int64),
            np.zeros(model[1].target.rows, np.int64),
            np.empty(_BINS, np.int64),
        )
        if _search(model, batch, labels, settings, work, out):
            return out
        room *= 4

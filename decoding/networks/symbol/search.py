"""Beam search of a translation lattice under the symbol network.

All strings advance by one arc of the network at a time. A row of the network's states stands for one such
string, and so for all the paths of the lattice that spell it, however they cut it into phrases. Each of those paths
has a cursor. Rows are ranked by their best cursor, with the lattice's own score for the rest of the way.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....arrays.jit import inline, kernel, routine
from ....arrays.ragged import Ragged, offsets_of
from ...heap import Heap, pop, push
from .arcs import INSERTED, START, String
from .forward import INSERTS, READS, STAYS, Scratch, Sentence, States, Stepper, advance, place_log, place_logs, word_log
from .network import Encoder

# A path that has come to arc `at` of the network, inside `edge` of the lattice. `score` has all of that edge's own
# score, and of the arc only its place; `place_log` and `word_log` are the arc's. `sibling` is the row's next cursor.
_CURSOR = np.dtype(
    [("score", np.float64), ("place_log", np.float32), ("word_log", np.float32)]
    + [(name, np.int32) for name in ("edge", "at", "before", "sibling")]
)
# A row that may be kept: its best cursor's outlook, its first cursor, the row it goes on from, and its latest arc.
_ROW = np.dtype([("outlook", np.float64)] + [(name, np.int32) for name in ("cursor", "parent", "place", "word")])
_NEW, _OFFERED, _KEPT, _ENDED = range(4)
_PATHS_A_ROW = 4


class Chains(NamedTuple):
    """A lattice whose edges are chains of the network's arcs. Edges into the last node end the string.

    Node v leaves by edges `first[v]` to `first[v + 1]`, to higher nodes. Edge e has the arcs `starts[e]` to
    `ends[e]` of `arcs` int32[n, 2], each a place and a word.
    The search fills `futures` with each node's best score to the end.
    """

    first: np.ndarray
    destinations: np.ndarray
    scores: np.ndarray
    futures: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    arcs: np.ndarray


class Beam(NamedTuple):
    """The most rows, how far behind the best a cursor may be, and the weights of a place and of each word.

    `arc_cost` is what the network is expected to charge for an arc. The lattice's scores have paid it in advance.
    """

    width: int
    threshold: float
    place_weight: float
    word_weights: np.ndarray
    arc_cost: float = 0.0


class _Work(NamedTuple):
    """`kept` cursors stay, and `new` ones wait for their row, among the `offered`, to be chosen.

    For the row and word in hand, `row_at` has the offered row of each place, and `best_at` the best cursor into each
    node; both are -1 otherwise. `ended` lists the last cursors of whole paths. `used` counts the four.
    """

    new: np.ndarray
    offered: np.ndarray
    kept: np.ndarray
    ended: np.ndarray
    used: np.ndarray
    best: np.ndarray
    heads: np.ndarray
    heirs: np.ndarray
    row_at: np.ndarray
    best_at: np.ndarray
    heap: Heap


class Paths(NamedTuple):
    """Whole paths, best first, as the `edges` of their arcs. The other fields say of each arc whether it `starts` its
    edge, and give its word and the logs of its place and its word.
    """

    edges: Ragged
    starts: np.ndarray
    words: np.ndarray
    place_logs: np.ndarray
    word_logs: np.ndarray


@inline
def _look_ahead(chains: Chains) -> None:
    chains.futures[-1] = 0
    for node in range(chains.futures.size - 2, -1, -1):
        chains.futures[node] = -np.inf
        for edge in range(chains.first[node], chains.first[node + 1]):
            ahead = chains.scores[edge] + chains.futures[chains.destinations[edge]]
            chains.futures[node] = max(chains.futures[node], ahead)


@inline
def _kind(states: States, row: int, place: int) -> int:
    return INSERTS if place == INSERTED else STAYS if place == states.arcs[row, 0] else READS


@routine
def _offer(
    chains: Chains, beam: Beam, states: States, scratch: Scratch, work: _Work, way: tuple, edge: int, at: int
) -> None:
    """Take a cursor on to arc `at` of `edge`. `way` has its row, its word, its number and its score there."""
    row, word, before, score = way
    place, used = chains.arcs[at, 0], work.used
    log = place_log(states, row, place, _kind(states, row, place), scratch)
    score += beam.place_weight * log + beam.arc_cost
    outlook = score + chains.futures[chains.destinations[edge]]
    if outlook < work.best[0] - beam.threshold or outlook == -np.inf:
        return
    used[_NEW] += 1
    if used[_NEW] > work.new.size:
        return
    if work.row_at[place] < 0:
        work.row_at[place], offered = used[_OFFERED], work.offered[used[_OFFERED]]
        offered.outlook, offered.cursor, offered.parent, offered.place, offered.word = outlook, -1, row, place, word
        used[_OFFERED] += 1
    cursor, offered = work.new[used[_NEW] - 1], work.offered[work.row_at[place]]
    cursor.score, cursor.place_log, cursor.edge, cursor.at, cursor.before = score, log, edge, at, before
    cursor.sibling = offered.cursor
    offered.cursor = used[_NEW] - 1
    offered.outlook = max(offered.outlook, outlook)
    work.best[0] = max(work.best[0], outlook)


@routine
def _write(chains: Chains, beam: Beam, states: States, scratch: Scratch, work: _Work, row: int, first: int) -> None:
    """Take on the cursors of a row that write the same word as cursor `first`, which has the word's log."""
    word, log, rows = chains.arcs[work.kept[first].at, 1], work.kept[first].word_log, work.used[_OFFERED]
    gain = beam.word_weights[word] * log
    for leaving in (False, True):
        at = first
        while at >= 0:
            cursor = work.kept[at]
            node, way = chains.destinations[cursor.edge], (row, word, at, cursor.score + gain)
            if chains.arcs[cursor.at, 1] != word:
                pass
            elif leaving:
                for edge in range(chains.first[node], chains.first[node + 1] if work.best_at[node] == at else 0):
                    further = (row, word, at, way[3] + chains.scores[edge])
                    _offer(chains, beam, states, scratch, work, further, edge, np.int64(chains.starts[edge]))
                work.best_at[node] = -1 if work.best_at[node] == at else work.best_at[node]
            elif cursor.at + 1 < chains.ends[cursor.edge]:
                cursor.word_log = log
                _offer(chains, beam, states, scratch, work, way, np.int64(cursor.edge), cursor.at + 1)
            else:
                cursor.word_log = log
                if work.best_at[node] < 0 or cursor.score > work.kept[work.best_at[node]].score:
                    work.best_at[node] = at
            at = int(cursor.sibling)
    for offered in range(rows, work.used[_OFFERED]):
        work.row_at[work.offered[offered].place] = -1


@inline
def _keep(chains: Chains, work: _Work, offered: np.record, least: float) -> int:
    """Keep the cursors of an offered row that are not too far behind. Returns the first, or -1 when out of room."""
    at, head = offered.cursor, -1
    while at >= 0:
        if work.used[_KEPT] == work.kept.size:
            return -1
        if work.new[at].score + chains.futures[chains.destinations[work.new[at].edge]] >= least:
            work.kept[work.used[_KEPT]] = work.new[at]
            work.kept[work.used[_KEPT]].sibling, work.kept[work.used[_KEPT]].word_log = head, np.nan
            head, work.used[_KEPT] = work.used[_KEPT], work.used[_KEPT] + 1
        at = work.new[at].sibling
    return head


@inline
def _copy(values: np.ndarray, out: np.ndarray) -> None:
    for k in range(out.size):
        out[k] = values[k]


@inline
def _inherit(old: States, new: States, offered: np.record, row: int, heirs: np.ndarray) -> None:
    """`heirs` has each old row's place in `new.inherited`, or -1, and last the last place taken."""
    parent, place = offered.parent, offered.place
    if heirs[parent] < 0:
        heirs[parent] = heirs[-1] = heirs[-1] + 1
        _copy(old.hidden[parent], new.inherited[heirs[parent]])
    _copy(old.cells[parent], new.cells[row])
    _copy(old.read[parent], new.read[row])
    new.read[row, place], new.arcs[row, 0] = True, old.arcs[parent, 0] if place == INSERTED else place
    new.arcs[row, 1], new.arcs[row, 2], new.arcs[row, 3] = _kind(old, parent, place), offered.word, heirs[parent]


@routine
def _choose(chains: Chains, beam: Beam, old: States, new: States, work: _Work) -> int:
    """Make the best offered rows the new states. Returns how many, or -1 when out of room."""
    size = np.int64(0)
    count = 0
    least = work.best[0] - beam.threshold
    work.heirs[:] = -1
    for index in range(work.used[_OFFERED]):
        if work.offered[index].outlook >= least:
            size = push(work.heap, size, work.offered[index].outlook, index)
    while size:
        offered = work.offered[work.heap.items[0]]
        size = pop(work.heap, size)
        ends = offered.place == new.read.shape[1] - 1
        if not ends and count == beam.width:
            continue
        head = _keep(chains, work, offered, least)
        if head < 0:
            return -1
        if not ends:
            _inherit(old, new, offered, count, work.heirs)
            work.heads[count], count = head, count + 1
        while ends and head >= 0:
            work.ended[work.used[_ENDED]], work.kept[head].word_log = head, 0
            head, work.used[_ENDED] = work.kept[head].sibling, work.used[_ENDED] + 1
    return count


@kernel
def _search(
    stepper: Stepper,
    sentence: Sentence,
    chains: Chains,
    beam: Beam,
    old: States,
    new: States,
    scratch: Scratch,
    work: _Work,
) -> bool:
    """False when out of room."""
    first = np.int64(0)
    work.row_at[:], work.best_at[:], work.best[0] = -1, -1, -np.inf
    _look_ahead(chains)
    old.read[0, 0], old.arcs[0, 2] = True, sentence.priors.size
    advance(stepper, sentence, old, first + 1, scratch)
    place_logs(stepper, sentence, old, first, first + START, scratch)
    for edge in range(chains.first[1]):
        way = (first, np.int32(START), first - 1, chains.scores[edge])
        _offer(chains, beam, old, scratch, work, way, edge, np.int64(chains.starts[edge]))
    work.row_at[:] = -1
    while work.used[_NEW] <= work.new.size:
        count = _choose(chains, beam, old, new, work)
        if count <= 0:
            return count == 0
        old, new = new, old
        work.used[_NEW], work.used[_OFFERED], work.best[0] = 0, 0, -np.inf
        advance(stepper, sentence, old, count, scratch)
        for row in range(count):
            at = np.int64(work.heads[row])
            while at >= 0:
                cursor = work.kept[at]
                if np.isnan(cursor.word_log):
                    word = np.int64(chains.arcs[cursor.at, 1])
                    cursor.word_log = word_log(sentence, scratch, row, word)
                    place_logs(stepper, sentence, old, row, word, scratch)
                    _write(chains, beam, old, scratch, work, row, at)
                at = np.int64(cursor.sibling)
    return False


@kernel
def _trace(kept: np.ndarray, lasts: np.ndarray, lengths: np.ndarray, out: np.ndarray) -> None:
    """Fill in the `lengths` of the paths, and if `out` has room, their cursors."""
    end = 0
    for path in range(lasts.size):
        at, end, length = lasts[path], end + lengths[path], 0
        while at >= 0:
            length += 1
            if out.size:
                out[end - length] = at
            at = kept[at].before
        lengths[path] = length


def _work(chains: Chains, places: int, width: int, room: int) -> _Work:
    kept = np.empty(room * (places + 4) // 4, _CURSOR)
    heap = Heap(np.empty(room), np.empty(room, np.int32))
    lists = np.empty(room, _CURSOR), np.empty(room, _ROW), kept, np.empty(len(kept), np.int32)
    indexes = (np.empty(size, np.int32) for size in (width, width + 1, places, len(chains.futures)))
    return _Work._make([*lists, np.zeros(4, np.int64), np.empty(1), *indexes, heap])


def search(encoder: Encoder, sentence: Sentence, chains: Chains, beam: Beam) -> Paths:
    """The paths that the beam keeps to the end."""
    places = len(sentence.memory)
    room = 16 * beam.width + 512
    while True:
        work = _work(chains, places, beam.width, room)
        old, new, scratch = (kind.of(encoder.stepper, places, beam.width) for kind in (States, States, Scratch))
        if _search(encoder.stepper, sentence, chains, beam, old, new, scratch, work):
            break
        room *= 4
    lasts = work.ended[: work.used[_ENDED]]
    lasts = lasts[np.argsort(-work.kept["score"][lasts], kind="stable")[: _PATHS_A_ROW * beam.width]]
    lengths = np.zeros(len(lasts), np.int64)
    _trace(work.kept, lasts, lengths, lasts[:0])
    order = np.empty(lengths.sum(), np.int32)
    _trace(work.kept, lasts, lengths, order)
    path = work.kept[order]
    edges = Ragged(np.ascontiguousarray(path["edge"]), offsets_of(lengths))
    starts = path["at"] == chains.starts[edges.values]
    return Paths(edges, starts, chains.arcs[path["at"], 1], path["place_log"], path["word_log"])


def laid_out(strings: Sequence[String], chosen: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The last three fields of `Chains`, for edges that have the `chosen` strings."""
    offsets = offsets_of(np.fromiter(map(len, strings), np.int64, len(strings)))
    arcs = np.fromiter(chain.from_iterable(chain.from_iterable(strings)), np.int32, 2 * offsets[-1])
    return offsets[chosen], offsets[chosen + 1], arcs.reshape(-1, 2)


def score_strings(encoder: Encoder, sentence: Sentence, strings: Sequence[String]) -> tuple[np.ndarray, np.ndarray]:
    """For each string of one source, the log probability of its words and that of its places, up to the end."""
    count = len(strings)
    ended = [[*string, (len(sentence.memory) - 1, START)] for string in strings]
    graph = np.array([0, count, count]), np.ones(count, np.int32), np.zeros(count), np.zeros(2)
    beam = Beam(count, np.inf, 0.0, np.zeros(len(sentence.priors)))
    found = search(encoder, sentence, Chains(*graph, *laid_out(ended, np.arange(count))), beam)
    return np.bincount(found.edges.values, found.word_logs), np.bincount(found.edges.values, found.place_logs)

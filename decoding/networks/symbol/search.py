"""Beam search of a translation lattice under the symbol network.

Each edge of the lattice is a chain of the network's arcs (see `arcs.py`), and the search advances by one arc at a time.
An arc stands at a *place*, a position in the source, and writes one word.

A *row* of the network's states stands for one string of arcs. Many paths of the lattice may spell that string, each
cutting it into phrases in its own way, and the network runs once for them all. Each of those paths has a *cursor*,
which says where in the lattice it is. A cursor's *outlook* is its score so far plus the lattice's own best score for
the rest of the way. Rows are ranked by the outlook of their best cursor.

A step of the search extends every cursor by each arc that can follow. This makes *candidate* rows, of which the best
are kept as the rows of the next step.
"""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....arrays.jit import inline, kernel, routine
from ....arrays.ragged import Ragged, offsets_of
from ...heap import Heap, pop, push
from .arcs import INSERTED, PLACE, START, WORD, ArcString
from .encoder import Encoder
from .forward import (
    INSERTS,
    READS,
    STAYS,
    DecoderStates,
    EncodedSentence,
    StepLayers,
    StepWork,
    advance,
    place_log,
    score_next_places,
    word_log,
)

_CURSOR = np.dtype(
    [
        ("score", np.float64),  # Includes the whole of the edge's own score, but of the arc only its place.
        ("place_log", np.float32),  # The log probability of the arc's place.
        ("word_log", np.float32),  # That of its word, or NaN until the network has given it.
        ("edge", np.int32),  # The edge of the lattice that the path is in.
        ("arc", np.int32),  # The arc of that edge that it has come to.
        ("previous", np.int32),  # The kept cursor that this one extends, or -1.
        ("sibling", np.int32),  # The next cursor of the same row, or -1.
    ]
)
_CANDIDATE = np.dtype(
    [
        ("outlook", np.float64),  # That of its best cursor.
        ("first_cursor", np.int32),  # The start of its list of new cursors.
        ("parent", np.int32),  # The row that it extends.
        ("place", np.int32),  # The place of its new arc.
        ("word", np.int32),  # The word of the arc before.
    ]
)

# The indices of `_SearchWork.counts`.
_NEW = 0
_CANDIDATES = 1
_KEPT = 2
_ENDED = 3

# The result of a kernel whose work arrays are too small.
_OUT_OF_ROOM = -1
# The search returns at most this many paths for each row of the beam's width.
_PATHS_A_ROW = 4


class ChainLattice(NamedTuple):
    """A lattice whose edges are chains of the network's arcs. An edge into the last node ends the string.

    first         [nodes + 1]      node v is left by the edges `first[v]` to `first[v + 1]`
    destinations  [edges]          the node that each edge leads to, which is a higher one
    scores        [edges]          each edge's score, apart from the network's
    futures       [nodes]          is filled by the search with each node's best score to the end
    starts, ends  [edges]          edge e has the rows `starts[e]` to `ends[e]` of `arcs`
    arcs          int32[n, 2]      the place and the word of each arc
    """

    first: np.ndarray
    destinations: np.ndarray
    scores: np.ndarray
    futures: np.ndarray
    starts: np.ndarray
    ends: np.ndarray
    arcs: np.ndarray


class Beam(NamedTuple):
    """The limits of the search, and the weights of the network's scores.

    width         the most rows that a step keeps
    threshold     how far a cursor's outlook may be behind the best
    place_weight  the weight of the log probability of a place
    word_weights  for each word, the weight of its log probability
    arc_cost      what the network is expected to charge for an arc. The lattice's scores have paid this in advance,
                  and it is given back as each arc is taken.
    """

    width: int
    threshold: float
    place_weight: float
    word_weights: np.ndarray
    arc_cost: float = 0.0


class ScoredPaths(NamedTuple):
    """Whole paths through a lattice, best first, arc by arc.

    `edges` has one row for each path, with the edge that each of its arcs lies in. The other fields run parallel to
    `edges.values`: whether the arc is the first of its edge, its word, and the log probabilities of its place and word.
    """

    edges: Ragged
    starts_edge: np.ndarray
    words: np.ndarray
    place_logs: np.ndarray
    word_logs: np.ndarray


class _SearchWork(NamedTuple):
    """The work arrays of a search.

    new            the cursors of this step's candidates
    candidates     this step's candidate rows
    kept           the cursors of every row that was ever chosen, so that paths can be traced back
    ended          the indices in `kept` of the last cursors of whole paths
    counts         how much of each of those four is in use
    best_outlook   [1], the best outlook in this step
    first_cursors  for each row, the start of its list of kept cursors
    parent_slots   for each row of the last step, its row of `DecoderStates.parent_hidden`, or -1. The last element
                   is the highest of those in use.
    candidate_at   for the row and the word in hand, the candidate that goes on to each place, or -1
    best_into      for the row and the word in hand, the best cursor that has come to each node, or -1
    heap           ranks the candidates
    """

    new: np.ndarray
    candidates: np.ndarray
    kept: np.ndarray
    ended: np.ndarray
    counts: np.ndarray
    best_outlook: np.ndarray
    first_cursors: np.ndarray
    parent_slots: np.ndarray
    candidate_at: np.ndarray
    best_into: np.ndarray
    heap: Heap


class _Origin(NamedTuple):
    """What a new cursor goes on from: a kept cursor with its row, the word it has written, and the score so far."""

    cursor: int
    row: int
    word: int
    score: float


@inline
def _fill_futures(lattice: ChainLattice) -> None:
    """Fill in each node's best score to the end, by the lattice's own scores, from the last node back."""
    lattice.futures[-1] = 0
    for node in range(lattice.futures.size - 2, -1, -1):
        lattice.futures[node] = -np.inf
        for edge in range(lattice.first[node], lattice.first[node + 1]):
            by_edge = lattice.scores[edge] + lattice.futures[lattice.destinations[edge]]
            lattice.futures[node] = max(lattice.futures[node], by_edge)


@inline
def _kind_of_arc(states: DecoderStates, row: int, place: int) -> int:
    """Return the kind that an arc at `place` has, if it comes next in a row's string."""
    if place == INSERTED:
        return INSERTS
    return STAYS if place == states.places[row] else READS


@routine
def _add_cursor(
    lattice: ChainLattice,
    beam: Beam,
    states: DecoderStates,
    step_work: StepWork,
    work: _SearchWork,
    origin: _Origin,
    edge: int,
    arc: int,
) -> None:
    """Make a new cursor at an `arc` of an `edge`, unless it is too far behind, and add it to its candidate row.

    When there is no room the cursor is only counted, which is how the search finds that out.
    """
    place = lattice.arcs[arc, PLACE]
    log = place_log(states, origin.row, place, _kind_of_arc(states, origin.row, place), step_work)
    score = origin.score + (beam.place_weight * log + beam.arc_cost)
    outlook = score + lattice.futures[lattice.destinations[edge]]
    if outlook < work.best_outlook[0] - beam.threshold or outlook == -np.inf:
        return
    index = work.counts[_NEW]
    work.counts[_NEW] += 1
    if index >= work.new.size:
        return

    if work.candidate_at[place] < 0:
        work.candidate_at[place] = work.counts[_CANDIDATES]
        work.counts[_CANDIDATES] += 1
        candidate = work.candidates[work.candidate_at[place]]
        candidate.outlook = outlook
        candidate.first_cursor = -1
        candidate.parent = origin.row
        candidate.place = place
        candidate.word = origin.word
    candidate = work.candidates[work.candidate_at[place]]

    cursor = work.new[index]
    cursor.score = score
    cursor.place_log = log
    cursor.edge = edge
    cursor.arc = arc
    cursor.previous = origin.cursor
    cursor.sibling = candidate.first_cursor
    candidate.first_cursor = index
    candidate.outlook = max(candidate.outlook, outlook)
    work.best_outlook[0] = max(work.best_outlook[0], outlook)


@routine
def _extend_cursors(
    lattice: ChainLattice,
    beam: Beam,
    states: DecoderStates,
    step_work: StepWork,
    work: _SearchWork,
    row: int,
    first: int,
) -> None:
    """Extend the cursors of a row that write the same word as cursor `first`, whose `word_log` is set."""
    word = lattice.arcs[work.kept[first].arc, WORD]
    log = work.kept[first].word_log
    word_score = beam.word_weights[word] * log
    first_candidate = work.counts[_CANDIDATES]

    # A cursor inside an edge goes on along it. Of those that have come to the same node, only the best will go on.
    index = first
    while index >= 0:
        cursor = work.kept[index]
        if lattice.arcs[cursor.arc, WORD] == word:
            cursor.word_log = log
            node = lattice.destinations[cursor.edge]
            if cursor.arc + 1 < lattice.ends[cursor.edge]:
                origin = _Origin(index, row, word, cursor.score + word_score)
                _add_cursor(lattice, beam, states, step_work, work, origin, np.int64(cursor.edge), cursor.arc + 1)
            elif work.best_into[node] < 0 or cursor.score > work.kept[work.best_into[node]].score:
                work.best_into[node] = index
        index = int(cursor.sibling)

    # The best cursor at each node goes on into every edge that leaves it.
    index = first
    while index >= 0:
        cursor = work.kept[index]
        node = lattice.destinations[cursor.edge]
        if work.best_into[node] == index:
            work.best_into[node] = -1
            for edge in range(lattice.first[node], lattice.first[node + 1]):
                origin = _Origin(index, row, word, cursor.score + word_score + lattice.scores[edge])
                _add_cursor(lattice, beam, states, step_work, work, origin, edge, np.int64(lattice.starts[edge]))
        index = int(cursor.sibling)

    # Another word or row makes another string, which must not join these candidates.
    for candidate in range(first_candidate, work.counts[_CANDIDATES]):
        work.candidate_at[work.candidates[candidate].place] = -1


@inline
def _keep_cursors(lattice: ChainLattice, work: _SearchWork, candidate: np.record, least_outlook: float) -> int:
    """Move a candidate's cursors that are not too far behind to `work.kept`. Return the first, or `_OUT_OF_ROOM`."""
    first_kept = -1
    index = candidate.first_cursor
    while index >= 0:
        free = work.counts[_KEPT]
        if free == work.kept.size:
            return _OUT_OF_ROOM
        cursor = work.new[index]
        if cursor.score + lattice.futures[lattice.destinations[cursor.edge]] >= least_outlook:
            work.kept[free] = cursor
            work.kept[free].sibling = first_kept
            work.kept[free].word_log = np.nan
            first_kept = free
            work.counts[_KEPT] += 1
        index = cursor.sibling
    return first_kept


@inline
def _copy(values: np.ndarray, out: np.ndarray) -> None:
    """Do `out[:] = values`, which in Numba needs an allocation."""
    for k in range(out.size):
        out[k] = values[k]


@inline
def _start_row(
    old: DecoderStates, new: DecoderStates, candidate: np.record, row: int, parent_slots: np.ndarray
) -> None:
    """Make a `row` of the new states from a candidate: its parent's state, and the arc that extends it."""
    parent = candidate.parent
    place = candidate.place
    if parent_slots[parent] < 0:  # The parent's output is copied once, for all the rows that extend it.
        parent_slots[-1] += 1
        parent_slots[parent] = parent_slots[-1]
        _copy(old.hidden[parent], new.parent_hidden[parent_slots[parent]])
    _copy(old.cells[parent], new.cells[row])
    _copy(old.is_read[parent], new.is_read[row])
    new.is_read[row, place] = True
    new.places[row] = old.places[parent] if place == INSERTED else place
    new.kinds[row] = _kind_of_arc(old, parent, place)
    new.previous_words[row] = candidate.word
    new.parents[row] = parent_slots[parent]


@inline
def _record_ended(work: _SearchWork, first_cursor: int) -> None:
    """Record a list of kept cursors as the ends of whole paths. The word of a last arc has no score."""
    index = first_cursor
    while index >= 0:
        work.kept[index].word_log = 0
        work.ended[work.counts[_ENDED]] = index
        work.counts[_ENDED] += 1
        index = work.kept[index].sibling


@routine
def _choose_rows(lattice: ChainLattice, beam: Beam, old: DecoderStates, new: DecoderStates, work: _SearchWork) -> int:
    """Make the best candidates the rows of the `new` states. Return how many, or `_OUT_OF_ROOM`.

    A candidate that has come to the end of the sentence needs no row, and does not count against the beam's width.
    """
    least_outlook = work.best_outlook[0] - beam.threshold
    heap_size = np.int64(0)
    for index in range(work.counts[_CANDIDATES]):
        if work.candidates[index].outlook >= least_outlook:
            heap_size = push(work.heap, heap_size, work.candidates[index].outlook, index)

    last_place = new.is_read.shape[1] - 1
    work.parent_slots[:] = -1
    row_count = 0
    while heap_size:
        candidate = work.candidates[work.heap.items[0]]
        heap_size = pop(work.heap, heap_size)
        has_ended = candidate.place == last_place
        if not has_ended and row_count == beam.width:
            continue
        first_cursor = _keep_cursors(lattice, work, candidate, least_outlook)
        if first_cursor == _OUT_OF_ROOM:
            return _OUT_OF_ROOM
        if has_ended:
            _record_ended(work, first_cursor)
        else:
            _start_row(old, new, candidate, row_count, work.parent_slots)
            work.first_cursors[row_count] = first_cursor
            row_count += 1
    return row_count


@kernel
def _run_search(
    layers: StepLayers,
    sentence: EncodedSentence,
    lattice: ChainLattice,
    beam: Beam,
    states: DecoderStates,
    spare_states: DecoderStates,
    step_work: StepWork,
    work: _SearchWork,
) -> bool:
    """Search until no row is left, filling `work.kept` and `work.ended`. Return False if the work arrays are full.

    Numba compiles a routine again for each type of argument, and a literal is a type of its own. Hence the casts.
    """
    work.candidate_at[:] = -1
    work.best_into[:] = -1
    work.best_outlook[0] = -np.inf
    _fill_futures(lattice)

    # The search begins with one row, whose arc writes START at the place of BOS and follows no word.
    start_row = np.int64(0)
    states.is_read[start_row, 0] = True
    states.previous_words[start_row] = sentence.priors.size  # The row after the last word stands for no word.
    advance(layers, sentence, states, np.int64(1), step_work)
    score_next_places(layers, sentence, states, start_row, np.int64(START), step_work)
    for edge in range(lattice.first[1]):
        origin = _Origin(np.int64(-1), start_row, np.int32(START), lattice.scores[edge])  # type: ignore[arg-type]
        _add_cursor(lattice, beam, states, step_work, work, origin, edge, np.int64(lattice.starts[edge]))
    work.candidate_at[:] = -1

    while work.counts[_NEW] <= work.new.size:
        row_count = _choose_rows(lattice, beam, states, spare_states, work)
        if row_count == _OUT_OF_ROOM:
            return False
        if row_count == 0:
            return True
        states, spare_states = spare_states, states
        work.counts[_NEW] = 0
        work.counts[_CANDIDATES] = 0
        work.best_outlook[0] = -np.inf
        advance(layers, sentence, states, row_count, step_work)
        for row in range(row_count):
            index = np.int64(work.first_cursors[row])
            while index >= 0:
                cursor = work.kept[index]
                if np.isnan(cursor.word_log):  # No earlier cursor of the row writes the same word.
                    word = np.int64(lattice.arcs[cursor.arc, WORD])
                    cursor.word_log = word_log(sentence, step_work, row, word)
                    score_next_places(layers, sentence, states, row, word, step_work)
                    _extend_cursors(lattice, beam, states, step_work, work, row, index)
                index = np.int64(cursor.sibling)
    return False


@kernel
def _trace_back(kept: np.ndarray, last_cursors: np.ndarray, lengths: np.ndarray, cursors: np.ndarray) -> None:
    """Fill in the `lengths` of the paths that end in `last_cursors`.

    Once those are known, a second call with room in `cursors` fills that with the paths, one after another.
    """
    end = 0
    for path in range(last_cursors.size):
        end += lengths[path]
        length = 0
        index = last_cursors[path]
        while index >= 0:
            length += 1
            if cursors.size:
                cursors[end - length] = index
            index = kept[index].previous
        lengths[path] = length


def _allocate_work(lattice: ChainLattice, place_count: int, width: int, cursors_a_step: int) -> _SearchWork:
    """Return work arrays for a beam of some `width`, with room for so many new cursors in each step."""
    # A guess, which `search` raises if need be: there is a step for each place, and a quarter of its cursors are kept.
    most_kept = cursors_a_step * (place_count + 4) // 4
    return _SearchWork(
        new=np.empty(cursors_a_step, _CURSOR),
        candidates=np.empty(cursors_a_step, _CANDIDATE),
        kept=np.empty(most_kept, _CURSOR),
        ended=np.empty(most_kept, np.int32),
        counts=np.zeros(4, np.int64),
        best_outlook=np.empty(1),
        first_cursors=np.empty(width, np.int32),
        parent_slots=np.empty(width + 1, np.int32),
        candidate_at=np.empty(place_count, np.int32),
        best_into=np.empty(len(lattice.futures), np.int32),
        heap=Heap(np.empty(cursors_a_step), np.empty(cursors_a_step, np.int32)),
    )


def _best_paths(lattice: ChainLattice, work: _SearchWork, count: int) -> ScoredPaths:
    """Return the `count` best whole paths of a finished search."""
    ended = work.ended[: work.counts[_ENDED]]
    best_first = np.argsort(-work.kept["score"][ended], kind="stable")
    last_cursors = ended[best_first[:count]]
    lengths = np.zeros(len(last_cursors), np.int64)
    _trace_back(work.kept, last_cursors, lengths, np.empty(0, np.int32))
    indices = np.empty(lengths.sum(), np.int32)
    _trace_back(work.kept, last_cursors, lengths, indices)
    cursors = work.kept[indices]
    edges = Ragged(np.ascontiguousarray(cursors["edge"]), offsets_of(lengths))
    return ScoredPaths(
        edges=edges,
        starts_edge=cursors["arc"] == lattice.starts[edges.values],
        words=lattice.arcs[cursors["arc"], WORD],
        place_logs=cursors["place_log"],
        word_logs=cursors["word_log"],
    )


def search(encoder: Encoder, sentence: EncodedSentence, lattice: ChainLattice, beam: Beam) -> ScoredPaths:
    """Return the best paths of a lattice, among those that the beam keeps to the end.

    Kernels cannot allocate, so a search that outgrows its work arrays starts again with larger ones.
    """
    layers = encoder.step_layers
    place_count = len(sentence.memory)
    cursors_a_step = 16 * beam.width + 512
    while True:
        work = _allocate_work(lattice, place_count, beam.width, cursors_a_step)
        states = DecoderStates.allocate(layers, place_count, beam.width)
        spare_states = DecoderStates.allocate(layers, place_count, beam.width)
        step_work = StepWork.allocate(layers, place_count, beam.width)
        if _run_search(layers, sentence, lattice, beam, states, spare_states, step_work, work):
            return _best_paths(lattice, work, _PATHS_A_ROW * beam.width)
        cursors_a_step *= 4


def pack_strings(strings: Sequence[ArcString]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Return the `starts`, `ends` and `arcs` of a `ChainLattice` whose edges spell these strings."""
    offsets = offsets_of(np.fromiter(map(len, strings), np.int64, len(strings)))
    all_arcs = chain.from_iterable(strings)
    arcs = np.fromiter(chain.from_iterable(all_arcs), np.int32, 2 * offsets[-1])
    return offsets[:-1], offsets[1:], arcs.reshape(-1, 2)


def score_strings(
    encoder: Encoder, sentence: EncodedSentence, strings: Sequence[ArcString]
) -> tuple[np.ndarray, np.ndarray]:
    """Return, for each of several strings over one source, the log probability of its words and that of its places.

    The strings become the edges of a lattice of two nodes, which is searched without pruning. So the network runs
    only once for a beginning that they share.
    """
    count = len(strings)
    last_arc = (len(sentence.memory) - 1, START)
    starts, ends, arcs = pack_strings([[*string, last_arc] for string in strings])
    lattice = ChainLattice(
        first=np.array([0, count, count]),
        destinations=np.ones(count, np.int32),
        scores=np.zeros(count),
        futures=np.zeros(2),
        starts=starts,
        ends=ends,
        arcs=arcs,
    )
    # Nothing is pruned, so the weights do not matter. Edge k is string k, so the sums by edge are the strings' scores.
    beam = Beam(width=count, threshold=np.inf, place_weight=0.0, word_weights=np.zeros(len(sentence.priors)))
    paths = search(encoder, sentence, lattice, beam)
    return np.bincount(paths.edges.values, paths.word_logs), np.bincount(paths.edges.values, paths.place_logs)

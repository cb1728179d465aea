"""The data of the stack search: its input, its working memory and its output.

Kernels cannot allocate, so `allocate` makes every array beforehand, and records refer to each other by index. A kernel
that runs out of room says so, and is run again with larger arrays. These words are used throughout the folder:

    node        a place in the input; in a sentence, a gap between two words
    span        a stretch of the input that can be translated as one phrase
    option      one translation of a span: an entry of the phrase table, an offer, or the copy of an unknown word
    offer       a translation that the caller adds to those of the table (`requests.Offer`)
    stream      an n-gram automaton that scores the translation as it is written, such as a language model
    symbol      a minimal pair of source and target words; some streams read these in place of target words
    hypothesis  a partial translation, which stands for all those that the features cannot tell apart from here on
    candidate   a hypothesis with an option that may come next, not yet scored by the streams
    arc         a candidate that was scored: a step from one hypothesis to another
    stack       the hypotheses that have read the same number of source words, and so are pruned together
    orientation which way a span lies from the one that was read before it
"""

from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ..heap import Heap

# The score of what cannot be done. It is finite so that it can be subtracted again. Other scores get added to it, so a
# score counts as impossible if it is below half of this.
IMPOSSIBLE = -1e18
# How many candidates are taken off the heap at a time, so that the streams can score them together.
POPS_AT_ONCE = 64
# What a function that returns a count or an index gives when an array is too small.
OUT_OF_ROOM = -1
# How many transitions of the streams are cached.
_CACHED_TRANSITIONS = 1 << 12


def _record(**fields: type) -> np.dtype:
    """Return the type of an array of records, whose fields a kernel reads as attributes."""
    return np.dtype(list(fields.items()), align=True)


i32 = np.int32
i64 = np.int64
f32 = np.float32
f64 = np.float64

# A path of input edges that spells a source phrase of the table, or the beginning of one.
MATCH = _record(
    score=f64,  # the sum of the edges' scores
    node=i32,  # where it ends
    phrase=i32,  # its number in the table, or NO_PHRASE
    edge=i32,  # its last edge
    shorter=i32,  # the match without that edge
    length=i32,  # in edges
)
# The `phrase` of a match of one word that has no translation.
NO_PHRASE = -1

SPAN = _record(
    start=i32,  # its first node
    end=i32,  # its last node
    first_option=i32,  # Its options lie together in `StackWork.options`, the best first.
    options_end=i32,
    match=i32,  # the edges that it reads, or -1 for an offer
    order_bound=f32,  # the most that the order of its own words can score: see `word_order.py`
)

OPTION = _record(
    score=f64,  # the weighted features that do not depend on the rest of the translation
    estimate=f64,  # `score`, plus what the streams give the option without any history
    lift=f64,  # what `options._lift_relative_offers` added to the feature "input", to make an offer lead its rivals
    first_stream_estimate=f32,  # the first stream's part of `estimate`
    context=f32,  # its value of the feature "context"
    context_order=f32,  # its value of that feature, for the pairs of words inside it
    triggers=f32,  # its value of the feature "triggers"
    entry=i32,  # its entry in the table, UNKNOWN_WORD, or `FIRST_OFFER - k` for offer k
    orientation_row=i32,  # its row of the table's `turn_rows`, which has the costs of its orientations
    span=i32,
    words_start=i32,  # In `StackWork.tokens`, its target words are followed by its symbols.
    symbols_start=i32,
    tokens_end=i32,
)
# The values of `entry` for options that are not in the table.
UNKNOWN_WORD = -1
FIRST_OFFER = -2

HYPOTHESIS = _record(
    score=f64,  # of the best path to it
    future_score=f64,  # the estimate for the input that it has not read
    coverage=i64,  # Bit b says whether the word at `first_unread + b` is read.
    key=i64,  # a hash of all that later scores depend on; after the search, its number in a graph that is written out
    first_unread=i32,  # All the input before this node is read.
    last_end=i32,  # the node where its last phrase ended
    prefix_written=i32,  # how many words of the required prefix it has written
    orientation_row=i32,  # that of its last option
    best_arc=i32,  # the best arc into it
    newest_arc=i32,  # the head of the list of all the arcs into it, or -1
)

ARC = _record(
    score=f64,
    origin=i32,  # a hypothesis
    destination=i32,  # a hypothesis
    option=i32,  # or -1 for the end of the sentence
    sibling=i32,  # the next older arc into the same hypothesis, or -1
    orientation=i32,  # one of those in `features.py`
)

# One record stands for all the options of a span: when it is taken off the heap, it goes back with the next best.
CANDIDATE = _record(
    base_score=f64,  # the score of `origin`, plus that of moving to the span
    estimate=f64,  # of the whole translation; filled in when it is taken off the heap
    future_score=f64,  # the estimate for the input that is unread after the span
    origin=i32,  # the hypothesis that it extends
    option=i32,
    orientation=i32,
    next=i32,  # the next in its stack's waiting list, or in the list of free records
)

# The progress of one stream through the tokens of one candidate. It is finished when `position` is past `end`.
SCAN = _record(
    cost=i64,  # of the tokens so far, in the automaton's UNIT
    stream=i32,
    state=i32,
    token=i32,  # the next to be read; those of `StackWork.tokens` from `position` up to `end` follow it
    position=i32,
    end=i32,
)

# A transition of a stream that is being looked for, to go into the cache.
LOOKUP = _record(
    cost=i64,  # of backing off so far
    cache_row=i32,
    stream=i32,
    state=i32,
    token=i32,
)

# A path from some hypothesis to the end of the sentence, in the search for the n best.
TAIL = _record(
    score=f64,
    text_hash=i64,  # of the words that it writes
    hypothesis=i32,  # where it starts
    arc=i32,  # its first arc, or -1 if it is empty
    rest=i32,  # the tail that follows that arc
)

# An arc as it is written to the output.
STEP = _record(
    score=f64,
    origin=i32,  # Only when a whole graph is written do these two number its nodes.
    destination=i32,
    start=i32,  # the nodes of the input between which it reads
    end=i32,
    entry=i32,  # as in OPTION
    words=i32,  # Its items in the three arrays of `StackOutput` with these names end here, and the next step's start.
    symbols=i32,
    edges=i32,
)

# How much is in use of the arrays with these names, in `StackWork` and `StackOutput`.
USED = _record(candidates=i64, hypotheses=i64, arcs=i64, steps=i64, words=i64, symbols=i64, edges=i64, results=i64)

# The columns of `PackedOffers.spans`.
OFFER_START = 0
OFFER_END = 1
OFFER_IS_RELATIVE = 2


class PackedOffers(NamedTuple):
    """The `requests.Offer`s of a batch. Those of input r are `offsets[r]` up to `offsets[r + 1]`, by their start."""

    offsets: np.ndarray
    spans: np.ndarray  # int32[offers, 3], with the columns above
    target: Ragged
    symbols: Ragged
    features: np.ndarray  # float64[offers, features]


class InputBatch(NamedTuple):
    """The inputs of one call of the kernel, as lattices laid end to end.

    Input r has the nodes from `nodes[r]` up to `nodes[r + 1]`. The kernels number an input's nodes from 0, and call
    `nodes[r]` its `base`. Node v of the batch is left by the edges from `edges[v]` up to `edges[v + 1]`.
    """

    nodes: np.ndarray
    edges: np.ndarray
    ends: np.ndarray  # by edge: the node that it leads to, within its own input
    words: np.ndarray  # by edge: the id of its word
    scores: np.ndarray  # by edge: its log score
    context: np.ndarray  # float32[edges, n]: the context model's scores; no rows if the model has none
    triggers: np.ndarray  # float32[inputs, n]: the trigger model's log odds; no rows if the model has none
    trigger_columns: np.ndarray  # by target word: its column of `triggers`
    walls: np.ndarray  # by node: the next node that reordering may not cross, within its own input
    prefixes: Ragged  # by input: the words that its translation must start with
    offers: PackedOffers


class Limits(NamedTuple):
    """What one call of the kernel may prune and reorder, and what it is to write out.

    The first five fields are those of `requests.Effort`.
    """

    beam: float
    pop_threshold: float
    screen: float
    width: int
    options: int
    distortion: int  # the distortion limit; 0 reads from left to right
    neighbours_only: bool  # MJ1 reordering: a gap that is left must be filled by the very next phrase
    results: int  # the length of the n-best list, or WHOLE_GRAPH


WHOLE_GRAPH = 0


class StackWork(NamedTuple):
    """The working memory of the search, which is used again for each input of a batch."""

    # Filled by `options.py`.
    matches: np.ndarray  # MATCH
    spans: np.ndarray  # SPAN, sorted by start
    first_span: np.ndarray  # by node: the first span that starts there or later
    options: np.ndarray  # OPTION
    tokens: np.ndarray  # the options' target words and symbols
    # Filled by `future.py`.
    future: np.ndarray  # [node, n]: the best estimate for the next n nodes, up to the distortion limit
    future_to_end: np.ndarray  # by node: the best estimate for all the input after it
    inversions: np.ndarray  # by node: see `word_order.mark_inversions`
    # Filled by `search.py`.
    hypotheses: np.ndarray  # HYPOTHESIS, stack after stack
    states: np.ndarray  # [hypothesis, stream]
    arcs: np.ndarray  # ARC
    stream_scores: np.ndarray  # [arc, stream]: log probabilities
    candidates: np.ndarray  # CANDIDATE
    waiting: np.ndarray  # by stack: the head of its list of candidates, or -1
    best_estimate: np.ndarray  # by stack: that of its best candidate so far
    heap: Heap  # shared by all the phases
    recombination: np.ndarray  # a hash table of the hypotheses in the stack that is being filled, by `key`
    popped: np.ndarray  # CANDIDATE: those that are being scored together
    # Filled by `transitions.py`.
    scans: np.ndarray  # SCAN: that of stream k and popped candidate p is number `k * POPS_AT_ONCE + p`
    unfinished_scans: np.ndarray
    lookups: np.ndarray  # LOOKUP
    transition_cache: np.ndarray
    # Filled by `readout.py`.
    tails: np.ndarray  # TAIL
    seen_tails: np.ndarray  # a hash set of their texts and starts
    used: np.ndarray  # one USED


class StackOutput(NamedTuple):
    """The results of a batch. A result is a run of steps: one translation of an input, or its whole graph."""

    steps: np.ndarray  # STEP
    features: np.ndarray  # [step, feature]
    words: np.ndarray  # target ids; an unknown word is the complement (~) of its source id
    symbols: np.ndarray
    edges: np.ndarray  # the edges of the batch that the steps read
    results: np.ndarray  # [result, 2]: its input, and where its steps end


def allocate(
    batch: InputBatch, limits: Limits, streams: int, features: int, growth: int
) -> tuple[StackWork, StackOutput]:
    """Make the arrays for searching a batch with so many streams and features. `growth` multiplies their sizes.

    The sizes are guesses from the largest input. They are generous, since a page costs nothing until it is written to.
    """
    inputs = len(batch.nodes) - 1
    nodes = int(np.diff(batch.nodes).max())
    edges = int(np.diff(batch.edges[batch.nodes]).max()) + nodes
    offers = int(np.diff(batch.offers.offsets).max())
    # An exact search has no real limits, so the width here and the number of options below are capped. If that gives
    # too little room, `growth` makes up for it.
    width = min(limits.width, 200) + 2
    options = (edges * 6 * min(limits.options, 50) + offers + 64) * growth
    arcs = (nodes + 1) * width * 2 * growth
    candidates = (min(nodes, 64) * width * 64 + 1024) * growth
    tails = limits.results * nodes * 32 * growth if limits.results > 1 else 0
    heap = max(candidates, tails, options)
    work = StackWork(
        matches=np.empty(edges * 16 * growth, MATCH),
        spans=np.empty(options, SPAN),
        first_span=np.empty(nodes + 1, i32),
        options=np.empty(options, OPTION),
        tokens=np.empty(options * 8, i32),
        future=np.empty((nodes, limits.distortion + 1)),
        future_to_end=np.empty(nodes),
        inversions=np.empty(nodes, i32),
        hypotheses=np.empty(arcs, HYPOTHESIS),
        states=np.empty((arcs, streams), i32),
        arcs=np.empty(arcs, ARC),
        stream_scores=np.empty((arcs, streams)),
        candidates=np.empty(candidates, CANDIDATE),
        waiting=np.empty(nodes, i32),
        best_estimate=np.empty(nodes),
        heap=Heap(np.empty(heap), np.empty(heap, i32)),
        recombination=np.empty(4 * width * growth, i32),
        popped=np.empty(POPS_AT_ONCE, CANDIDATE),
        scans=np.empty(POPS_AT_ONCE * streams, SCAN),
        unfinished_scans=np.empty(POPS_AT_ONCE * streams, i32),
        lookups=np.empty(POPS_AT_ONCE * streams, LOOKUP),
        transition_cache=np.full((_CACHED_TRANSITIONS, 2), -1, i64),
        tails=np.empty(tails, TAIL),
        seen_tails=np.empty(tails // 4, i64),
        used=np.zeros(1, USED),
    )

    usual_steps = arcs * inputs if limits.results == WHOLE_GRAPH else limits.results * int(batch.nodes[-1])
    steps = usual_steps * growth + 64
    output = StackOutput(
        steps=np.empty(steps, STEP),
        features=np.empty((steps, features)),
        words=np.empty(steps * 4, i32),
        symbols=np.empty(steps * 4, i32),
        edges=np.empty(steps * 4, i32),
        results=np.empty((inputs * max(limits.results, 1), 2), i64),
    )
    return work, output

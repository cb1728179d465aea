"""The arrays of the general search: its input, its working memory and its output."""

from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ..heap import Heap

IMPOSSIBLE = -1e18
_RECENT_TRANSITIONS = 1 << 12
# How many candidates are popped before their streams are read.
POPS_AT_ONCE = 64


def _record(**fields: type) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


i32, i64, f32, f64 = np.int32, np.int64, np.float32, np.float64

# A path of input edges that spells a prefix of a source phrase.
MATCH = _record(score=f64, node=i32, phrase=i32, edge=i32, before=i32, length=i32)
# Options `first` to `last` read the input from `start` to `end`, along `match` (-1 for an offer).
SPAN = _record(start=i32, end=i32, first=i32, last=i32, match=i32, order_bound=f32)
# `entry` is a table entry, UNKNOWN_WORD, or `FIRST_OFFER - k` for offer k. `score` is known beforehand;
# `estimate` adds the streams' scores without history, of which `first_alone` is the first.
# Words and symbols are ranges of `Work.tokens`. `lift` is a part of the feature INPUT: see `Offers`.
# `turns`, here and in a hypothesis, is a row of the table's `turn_rows`.
OPTION = _record(
    score=f64,
    estimate=f64,
    lift=f64,
    first_alone=f32,
    context=f32,
    order=f32,
    triggers=f32,
    entry=i32,
    turns=i32,
    span=i32,
    words=i32,
    symbols=i32,
    end=i32,
)
UNKNOWN_WORD, FIRST_OFFER = -1, -2
# All source before `uncovered` is read, and bit b of `coverage` says whether `uncovered + b` is.
# `future_score` estimates the remainder.
HYPOTHESIS = _record(
    score=f64,
    future_score=f64,
    coverage=i64,
    key=i64,
    uncovered=i32,
    end=i32,
    written=i32,
    turns=i32,
    arc=i32,
    arcs=i32,
)
# One way into a hypothesis; `sibling` is the next way in. `option` is -1 for the end of the sentence.
ARC = _record(score=f64, origin=i32, destination=i32, option=i32, sibling=i32, orientation=i32)
# A hypothesis that may be extended by `option`, and then by the later options of the same span.
# `estimate` is filled in when it is popped.
CANDIDATE = _record(base=f64, estimate=f64, future_score=f64, origin=i32, option=i32, orientation=i32, next=i32)
# `token` and then `Work.tokens` from `at` to `end` are still to be read in a stream; none are once `at` is past `end`.
READING = _record(cost=i64, stream=i32, state=i32, token=i32, at=i32, end=i32)
# A transition that is being looked for, with the back-off `cost` so far, and its `place` in `Work.recent`.
LOOKUP = _record(cost=i64, place=i32, stream=i32, state=i32, token=i32)
# The end of a path, from `node` to the goal, in the search for the n best.
TAIL = _record(score=f64, text=i64, node=i32, arc=i32, after=i32)
# A step of the output: an arc with its option. `words`, `symbols` and `edges` are ends of ranges in `Output`.
# Only in a whole graph do `origin` and `destination` number its nodes.
STEP = _record(score=f64, origin=i32, destination=i32, start=i32, end=i32, entry=i32, words=i32, symbols=i32, edges=i32)
USED = _record(candidates=i64, hypotheses=i64, arcs=i64, steps=i64, words=i64, symbols=i64, edges=i64, results=i64)


class Offers(NamedTuple):
    """Options made outside the table. Those of input r are `offsets[r]` to `offsets[r + 1]`, by their start.

    A row of `spans` has the start, the end, and whether the offer is relative. Such a one is lifted until its estimate
    leads those of all other options for its stretch by its own INPUT, however the model's features score it.
    """

    offsets: np.ndarray
    spans: np.ndarray
    target: Ragged
    symbols: Ragged
    values: np.ndarray


class Batch(NamedTuple):
    """Lattices end to end. Input r has nodes `nodes[r]` to `nodes[r + 1]`; node v, edges `edges[v]` to `edges[v + 1]`.

    ends, words, scores  by edge          the end node within its own lattice, the source word, the log score
    context              float32[edges, n]  the context model's log probabilities, or no rows
    triggers             float32[inputs, n]  the trigger model's log odds by `trigger_columns`, or no rows
    walls                by node          the next node that reordering may not cross
    prefixes             one row an input  the words its translation must start with
    """

    nodes: np.ndarray
    edges: np.ndarray
    ends: np.ndarray
    words: np.ndarray
    scores: np.ndarray
    context: np.ndarray
    triggers: np.ndarray
    trigger_columns: np.ndarray
    walls: np.ndarray
    prefixes: Ragged
    offers: Offers


class Limits(NamedTuple):
    """An `Effort`, the reordering allowed, and in `results` the length of the n-best list, or 0 for the whole graph."""

    beam: float
    pop_threshold: float
    screen: float
    width: int
    options: int
    distortion: int
    neighbours_only: bool
    results: int


class Work(NamedTuple):
    """By node: `spans_at`, `suffix`, `inversions`, `future`, `waiting`, `estimate`.

    By hypothesis: `states`. By arc: `logs`. By `popped` candidate and then stream: `readings`.
    """

    matches: np.ndarray
    spans: np.ndarray
    spans_at: np.ndarray
    options: np.ndarray
    tokens: np.ndarray
    future: np.ndarray
    suffix: np.ndarray
    inversions: np.ndarray
    hypotheses: np.ndarray
    states: np.ndarray
    arcs: np.ndarray
    logs: np.ndarray
    candidates: np.ndarray
    waiting: np.ndarray
    estimate: np.ndarray
    heap: Heap
    slots: np.ndarray
    tails: np.ndarray
    seen: np.ndarray
    popped: np.ndarray
    readings: np.ndarray
    unfinished: np.ndarray
    lookups: np.ndarray
    recent: np.ndarray
    used: np.ndarray


class Output(NamedTuple):
    """Result k has the steps before `results[k, 1]`, and belongs to input `results[k, 0]`."""

    steps: np.ndarray
    features: np.ndarray
    words: np.ndarray
    symbols: np.ndarray
    edges: np.ndarray
    results: np.ndarray


def allocate(batch: Batch, limits: Limits, streams: int, features: int, growth: int) -> tuple[Work, Output]:
    """Memory for a batch. Pages are only touched when used, so the sizes are generous."""
    inputs = len(batch.nodes) - 1
    nodes = int(np.diff(batch.nodes).max())
    edges = int(np.diff(batch.edges[batch.nodes]).max()) + nodes
    width = min(limits.width, 200) + 2
    options = (edges * 6 * min(limits.options, 50) + int(np.diff(batch.offers.offsets).max()) + 64) * growth
    arcs = (nodes + 1) * width * 2 * growth
    candidates = (min(nodes, 64) * width * 64 + 1024) * growth
    tails = (limits.results * nodes * 32 * growth) if limits.results > 1 else 0
    steps = (limits.results * int(batch.nodes[-1]) or arcs * inputs) * growth + 64
    results = inputs * max(limits.results, 1)
    heap = max(candidates, tails, options)
    work = Work(
        np.empty(edges * 16 * growth, MATCH),
        np.empty(options, SPAN),
        np.empty(nodes + 1, i32),
        np.empty(options, OPTION),
        np.empty(options * 8, i32),
        np.empty((nodes, limits.distortion + 1)),
        np.empty(nodes),
        np.empty(nodes, i32),
        np.empty(arcs, HYPOTHESIS),
        np.empty((arcs, streams), i32),
        np.empty(arcs, ARC),
        np.empty((arcs, streams)),
        np.empty(candidates, CANDIDATE),
        np.empty(nodes, i32),
        np.empty(nodes),
        Heap(np.empty(heap), np.empty(heap, i32)),
        np.empty(4 * width * growth, i32),
        np.empty(tails, TAIL),
        np.empty(tails // 4, i64),
        np.empty(POPS_AT_ONCE, CANDIDATE),
        np.empty(POPS_AT_ONCE * streams, READING),
        np.empty(POPS_AT_ONCE * streams, i32),
        np.empty(POPS_AT_ONCE * streams, LOOKUP),
        np.full((_RECENT_TRANSITIONS, 2), -1, i64),
        np.zeros(1, USED),
    )
    lists = (np.empty(steps * 4, i32) for _ in range(3))
    return work, Output(np.empty(steps, STEP), np.empty((steps, features)), *lists, np.empty((results, 2), i64))  # type: ignore[call-arg]

"""Learning from every monotone segmentation that the links allow (González and Casacuberta, section 6).

The *minimal* symbols of a pair are its finest cut into source and target phrases that no link crosses. Any other
segmentation joins *runs* of neighbouring minimal symbols into one. So the segmentations of a pair are the paths of a
graph, whose nodes are the *cuts* between minimal symbols and whose edges are the runs. A path's weight is the product
of those of its runs, which grow with how often a run recurs. Each n-gram is counted by its expected occurrences.

A *link* joins two words that translate each other, and a *symbol* is a source phrase with its target phrase. The
*alphabet* lists the distinct symbols. A *shard* is the pairs that one task works on, and `BOS` and `EOS` are the tokens
for a pair's start and end.
"""

from itertools import repeat
from typing import NamedTuple

import numpy as np

from ...arrays.jit import kernel
from ...arrays.ragged import Ragged, offsets_of
from ...transducer import Symbols
from ...vocabulary import BOS, EOS
from ..bitext import Bitext
from ..inference.counting import NgramLevel, count_events, merge
from ..job import TrainingJob
from .alphabet import complete_alphabet, distinct_symbols, merge_alphabets
from .monotone import label_phrases

# By order, the expected count at or below which an n-gram is pruned, unless the user says otherwise.
COUNT_THRESHOLDS = (0, 0.02, 0.1)
# The most source words in a joined run, unless the user says otherwise.
_PHRASE_LENGTH = 3
# A minimal symbol weighs 1, and a joined run that was seen c times weighs _MAX_WEIGHT * (c / (c + _HALF_COUNT)) ** 2.
_MAX_WEIGHT = 0.2
_HALF_COUNT = 3
# The most source words in a shard. It is small, because each word has many n-grams here.
_SHARD_WORDS = 50_000
# A path of edges that is less likely than this is neither counted nor extended.
_MIN_PATH_PROBABILITY = 1e-3
# The token of an edge that is a run, until the runs have ids.
_RUN = -1
# A pair of k minimal symbols has k + 1 cuts round them, one more before its `BOS`, and one more after its `EOS`.
_EXTRA_CUTS = 3


class Runs(NamedTuple):
    """The edges of the graphs of all the pairs in a shard, sorted by start. Cuts are numbered through the shard."""

    start: np.ndarray  # By edge: the cut that it leaves.
    end: np.ndarray  # By edge: the cut that it reaches.
    tokens: np.ndarray  # By edge: `BOS`, `EOS` or `_RUN`.
    symbols: Symbols  # The words of each edge that is a run.


def count_all_segmentations(job: TrainingJob, bitext: Bitext) -> tuple[Symbols, np.ndarray, list[NgramLevel]]:
    """Return the alphabet of all runs, the ids in it that the search may use, and the expected n-gram counts.

    The runs are listed twice, to number them and then to count, since keeping them would take much memory.
    """
    workers = job.workers
    shards = bitext.shards(_SHARD_WORDS)
    max_length = job.recipe.phrase_length or _PHRASE_LENGTH
    shard_alphabets = list(workers.map(_distinct_runs, shards, repeat(max_length)))
    alphabet, ids = merge_alphabets(shard_alphabets)
    run_counts = np.bincount(ids, minlength=alphabet.source.rows)
    alphabet, usable = complete_alphabet(alphabet, run_counts, bitext, job.vocabulary_sizes[0])

    shard_ends = np.cumsum([len(local_ids) for _, local_ids in shard_alphabets])
    ids_by_shard = np.split(ids, shard_ends[:-1])
    weights = (_joined_weights(run_counts[shard_ids]) for shard_ids in ids_by_shard)
    order = job.recipe.order
    size = alphabet.source.rows
    trees = workers.map(_count_shard, shards, ids_by_shard, weights, repeat(max_length), repeat(order), repeat(size))
    return alphabet, usable, merge([[workers.hold(level) for level in tree] for tree in trees])


def _joined_weights(counts: np.ndarray) -> np.ndarray:
    return _MAX_WEIGHT * (counts / (counts + _HALF_COUNT)) ** 2


def _distinct_runs(shard: Bitext, max_length: int) -> tuple[Symbols, np.ndarray]:
    return distinct_symbols(list_runs(shard, max_length).symbols)


def _count_shard(
    shard: Bitext, ids: np.ndarray, weights: np.ndarray, max_length: int, order: int, size: int
) -> list[NgramLevel]:
    return expected_counts(list_runs(shard, max_length), ids, weights, order, size)


def list_runs(shard: Bitext, max_length: int) -> Runs:
    """Return an edge for each minimal symbol, each run of at most `max_length` source words, and each pair's ends."""
    minimal, offsets = label_phrases(shard)
    pair_of_symbol = np.repeat(np.arange(shard.rows), np.diff(offsets))
    run_starts, run_ends = _run_bounds(minimal, pair_of_symbol, max_length)

    # Minimal symbol s of the shard, if it is in pair p, starts at the cut s + first_cut_shifts[p].
    first_cut_shifts = _EXTRA_CUTS * np.arange(shard.rows) + 1
    run_shifts = first_cut_shifts[pair_of_symbol[run_starts]]
    bos_ends = offsets[:-1] + first_cut_shifts
    eos_starts = offsets[1:] + first_cut_shifts
    start = np.concatenate([run_starts + run_shifts, bos_ends - 1, eos_starts])
    end = np.concatenate([run_ends + run_shifts, bos_ends, eos_starts + 1])
    tokens = np.repeat(np.array([_RUN, BOS, EOS], np.int32), [len(run_starts), shard.rows, shard.rows])

    order = np.argsort(start, kind="stable")
    tokens = tokens[order]
    # The runs came first among the edges, so their old edge numbers index `run_starts` and `run_ends`.
    run_order = order[tokens == _RUN]
    run_starts = run_starts[run_order]
    run_ends = run_ends[run_order]
    symbols = Symbols(
        _join_rows(minimal.source, run_starts, run_ends), _join_rows(minimal.target, run_starts, run_ends)
    )
    return Runs(start[order], end[order], tokens, symbols)


def _run_bounds(minimal: Symbols, pair_of_symbol: np.ndarray, max_length: int) -> tuple[np.ndarray, np.ndarray]:
    """Return the first minimal symbol of each run, and the one after its last. A single symbol may have any length."""
    symbol_count = len(pair_of_symbol)
    all_starts = [np.arange(symbol_count)]
    all_ends = [np.arange(symbol_count) + 1]
    for joined in range(2, max_length + 1):
        # A run of `joined` symbols can start wherever its first and its last symbol are in the same pair.
        pair_of_last = pair_of_symbol[joined - 1 :]
        starts = np.flatnonzero(pair_of_symbol[: len(pair_of_last)] == pair_of_last)
        source_words = minimal.source.offsets[starts + joined] - minimal.source.offsets[starts]
        starts = starts[source_words <= max_length]
        all_starts.append(starts)
        all_ends.append(starts + joined)
    return np.concatenate(all_starts), np.concatenate(all_ends)


def _join_rows(rows: Ragged, starts: np.ndarray, ends: np.ndarray) -> Ragged:
    """Return one row for each start and end, which holds the values of all the rows between them."""
    return Ragged.cut(rows.values, rows.offsets[starts], rows.offsets[ends] - rows.offsets[starts])


def expected_counts(runs: Runs, ids: np.ndarray, weights: np.ndarray, order: int, size: int) -> list[NgramLevel]:
    """Count the n-grams of all the segmentations, each by the probability that it occurs.

    Every path of up to `order` edges becomes an event for `count_events`. That counts the shorter n-grams which end
    at an event too. So only a path that cannot be extended to the left has a weight: one of `order` edges, or one
    that starts at `BOS`. An *event* is the path's last token, with a pointer to the event of the path without it.

    Args:
        ids: The id of each of `runs.symbols`.
        weights: What each of those weighs if it joins several minimal symbols.
        size: The size of the alphabet.
    """
    is_run = runs.tokens == _RUN
    tokens = runs.tokens.copy()
    tokens[is_run] = ids
    log_weights = np.zeros(len(tokens))
    log_weights[is_run] = np.log(weights)
    # An edge between neighbouring cuts is a single minimal symbol, `BOS` or `EOS`, and weighs 1.
    log_weights[runs.end - runs.start == 1] = 0
    edge_probabilities, step_probabilities = _edge_probabilities(runs, log_weights)
    first_edge_of_cut = offsets_of(np.bincount(runs.start, minlength=runs.end.max() + 1))

    # These describe the paths of the current length.
    last_edges = np.arange(len(tokens))
    probabilities = edge_probabilities
    starts_at_bos = tokens == BOS
    first_event = 0

    event_tokens = [tokens]
    previous_events = [np.full(len(tokens), -1)]
    event_weights = [probabilities if order == 1 else np.where(starts_at_bos, probabilities, 0)]
    for length in range(2, order + 1):
        paths, next_edges = _extend_paths(runs.end[last_edges], first_edge_of_cut)
        probabilities = probabilities[paths] * step_probabilities[next_edges]
        is_likely = probabilities >= _MIN_PATH_PROBABILITY
        paths = paths[is_likely]
        previous_events.append(paths + first_event)
        first_event += len(last_edges)
        last_edges = next_edges[is_likely]
        probabilities = probabilities[is_likely]
        starts_at_bos = starts_at_bos[paths]
        event_tokens.append(tokens[last_edges])
        event_weights.append(probabilities if length == order else np.where(starts_at_bos, probabilities, 0))
    previous = np.concatenate(previous_events).astype(np.int32)
    return count_events(np.concatenate(event_tokens), previous, np.concatenate(event_weights), order, size)


def _extend_paths(path_ends: np.ndarray, first_edge_of_cut: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """List every way to add an edge to the paths that end at these cuts: the index of the path, and the edge."""
    ways = np.diff(first_edge_of_cut)[path_ends]
    paths = np.repeat(np.arange(len(path_ends)), ways)
    rank_within_path = np.arange(len(paths)) - offsets_of(ways)[paths]
    return paths, first_edge_of_cut[path_ends][paths] + rank_within_path


def _edge_probabilities(runs: Runs, log_weights: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the probability that a segmentation has each edge, and that it does if it reaches the edge's start."""
    pair_starts = runs.start[runs.tokens == BOS]
    pair_ends = runs.end[runs.tokens == EOS]
    forward = np.full(runs.end.max() + 1, -np.inf)
    backward = forward.copy()
    forward[pair_starts] = 0
    backward[pair_ends] = 0
    _sum_paths(runs.start, runs.end, log_weights, forward, backward)
    pair_of_edge = np.searchsorted(pair_starts, runs.start, "right") - 1
    pair_totals = backward[pair_starts][pair_of_edge]
    edge_probabilities = np.exp(forward[runs.start] + log_weights + backward[runs.end] - pair_totals)
    step_probabilities = np.exp(log_weights + backward[runs.end] - backward[runs.start])
    return edge_probabilities, step_probabilities


@kernel
def _sum_paths(
    start: np.ndarray, end: np.ndarray, log_weights: np.ndarray, forward: np.ndarray, backward: np.ndarray
) -> None:
    """Fill `forward` with the log weight of all the paths up to each cut, and `backward` with that of those from it.

    They come in as minus infinity, but for 0 at each pair's first cut in `forward` and at its last in `backward`.
    """
    # The edges are sorted by start. So a cut's forward sum is complete before an edge leaves it, and in reverse order
    # the same holds for its backward sum.
    for k in range(start.size):
        forward[end[k]] = np.logaddexp(forward[end[k]], forward[start[k]] + log_weights[k])
    for k in range(start.size - 1, -1, -1):
        backward[start[k]] = np.logaddexp(backward[start[k]], backward[end[k]] + log_weights[k])

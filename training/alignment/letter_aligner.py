"""Aligning the letters of words with their phones, by expectation maximisation (EM).

A pronunciation is cut into one *piece*, perhaps empty, for each letter. A silent letter has an empty piece, an "x"
has a piece of two phones, and a group such as "sh" is a sounded letter beside a silent one. A letter with its piece
is a *symbol*, and EM learns the probability of each. Every cut has as many pieces as letters, so EM has no reason
to prefer long pieces.

All the cuts of a pair form a lattice. With `width` one more than the number of phones, node `i * width + j` has
read i letters and written j phones. A *move* reads one letter, so it leads from a node to the node `width` plus its
piece's length further on.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, mix
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from ..bitext import LINK_BITS, Bitext, shard_bounds
from ..runtime.spilling import Spillable
from ..runtime.workers import Workers

# The rounds of EM.
ROUNDS = 10
# The most phones in a piece, unless a pair has more phones than letters.
_USUAL_LONGEST_PIECE = 3
# A piece's prior is multiplied by this for each phone that it has more, or fewer, than one.
_UNEVEN_PENALTY = 0.2
# The penalty is applied at most this many times, so that a very long piece stays possible.
_MAX_PENALTIES = 20
# Added to each symbol's count, so that none gets a probability of 0.
_MIN_COUNT = 1e-9
# Costs within this factor of each other are a tie.
_TIE_FACTOR = 1 + 1e-6
# The least and the most moves in a shard.
_SHARD_MOVES = (200_000, 2_000_000)


class _Moves(NamedTuple):
    """The moves in the lattices of some pairs."""

    origins: Ragged  # Row r has the nodes that pair r's moves start from, in rising order.
    lengths: np.ndarray  # By move: the number of phones in its piece.
    symbols: np.ndarray  # By move: its symbol, as a hash at first and then as a number within the shard.


class _LetterSymbols(NamedTuple):
    """A list of symbols: the hash, the letter and the piece's length of each."""

    hashes: np.ndarray
    letters: np.ndarray
    lengths: np.ndarray


class _LatticeShard(NamedTuple):
    """Some pairs with their lattices."""

    pairs: Bitext
    moves: Spillable[_Moves]
    symbol_ids: np.ndarray  # For each symbol of the shard, its number in the whole corpus.


def align_monotone(bitext: Bitext, workers: Workers) -> Ragged:
    """Link each target token to one source token, so that no links cross. No pair may have an empty side."""
    shards, symbols = _build_shards(bitext, workers)
    symbol_ids = np.concatenate([shard.symbol_ids for shard in shards])
    # By symbol: a prior that favours one phone for each letter.
    prior = _UNEVEN_PENALTY ** np.minimum(np.abs(symbols.lengths - 1.0), _MAX_PENALTIES)

    def run_on_shards(task: Callable[[_LatticeShard, np.ndarray], np.ndarray], weights: np.ndarray) -> np.ndarray:
        shard_weights = (weights[shard.symbol_ids] for shard in shards)
        return np.concatenate(list(workers.map(task, shards, shard_weights)))

    weights = prior
    for _ in workers.with_progress(range(ROUNDS), "aligning"):
        # Sum the shards' expected counts by symbol. The new weight is the prior times p(piece | letter).
        counts = np.bincount(symbol_ids, run_on_shards(_count_shard, weights)) + _MIN_COUNT
        letter_totals = np.bincount(symbols.letters, counts)
        weights = prior * counts / letter_totals[symbols.letters]
    # Each phone has exactly one link, so the links have the offsets of the phones.
    return Ragged(run_on_shards(_link_shard, weights), bitext.target.offsets)


def _build_shards(bitext: Bitext, workers: Workers) -> tuple[list[_LatticeShard], _LetterSymbols]:
    """Cut the corpus into shards and build their lattices. Return them with the distinct symbols of all."""
    parts = [bitext.between(start, end) for start, end in shard_bounds(_max_moves(bitext), *_SHARD_MOVES)]
    held_moves = []
    shard_symbols = []
    for moves, symbols in workers.map(_build_lattices, parts):
        held_moves.append(workers.hold(moves))
        shard_symbols.append(symbols)
    hashes, letters, lengths = map(np.concatenate, zip(*shard_symbols, strict=True))
    ids, first = factorize(hashes)
    shard_starts = offsets_of(np.array([len(symbols.hashes) for symbols in shard_symbols]))
    shard_ids = np.split(ids, shard_starts[1:-1])
    shards = list(map(_LatticeShard, parts, held_moves, shard_ids))
    return shards, _LetterSymbols(hashes[first], letters[first], lengths[first])


def _longest_pieces(pairs: Bitext) -> np.ndarray:
    """Return the most phones that a piece may have in each pair: always enough to fit them all, with one to spare."""
    letters = pairs.source.lengths
    phones = pairs.target.lengths
    needed = (phones + letters - 1) // letters
    usual = np.where(phones > letters, _USUAL_LONGEST_PIECE + 1, _USUAL_LONGEST_PIECE)
    return np.maximum(needed + 1, usual)


def _max_moves(pairs: Bitext) -> np.ndarray:
    """Return an upper bound on the number of moves in each pair's lattice."""
    return pairs.source.lengths * (pairs.target.lengths + 1) * (_longest_pieces(pairs) + 1)


def _build_lattices(pairs: Bitext) -> tuple[_Moves, _LetterSymbols]:
    """Return the moves of some pairs, and the distinct symbols that they use."""
    room = int(_max_moves(pairs).sum())
    origins = Ragged(np.empty(room, np.int32), np.zeros(pairs.rows + 1, np.int64))
    lengths = np.empty(room, np.int16)
    hashes = np.empty(room, np.int64)
    letters = np.empty(room, np.int32)
    _list_moves(pairs, _longest_pieces(pairs), _Moves(origins, lengths, hashes), letters)
    used = origins.offsets[-1]
    symbols, first = factorize(hashes[:used])
    moves = _Moves(Ragged(origins.values[:used].copy(), origins.offsets), lengths[:used].copy(), symbols)
    return moves, _LetterSymbols(hashes[first], letters[first], lengths[first])


@kernel
def _list_moves(pairs: Bitext, longest_pieces: np.ndarray, moves: _Moves, letters: np.ndarray) -> None:
    """Fill `moves` with the moves that lie on a path through a whole pair, and `letters` with the letter of each."""
    source = pairs.source
    target = pairs.target
    move = 0
    for row in range(longest_pieces.size):
        word = source.values[source.offsets[row] : source.offsets[row + 1]]
        phones = target.values[target.offsets[row] : target.offsets[row + 1]]
        longest = longest_pieces[row]
        for i in range(word.size):
            # The letters before i can have written only so many phones, and those from i on must write the rest.
            min_written = max(0, phones.size - (word.size - i) * longest)
            max_written = min(i * longest, phones.size)
            for j in range(min_written, max_written + 1):
                symbol_hash = mix(mix(0, -2), word[i])
                for length in range(min(longest, phones.size - j) + 1):
                    if length:
                        symbol_hash = mix(symbol_hash, phones[j + length - 1])
                    phones_left = phones.size - j - length
                    if phones_left <= (word.size - i - 1) * longest:
                        moves.origins.values[move] = i * (phones.size + 1) + j
                        moves.lengths[move] = length
                        moves.symbols[move] = symbol_hash
                        letters[move] = word[i]
                        move += 1
        moves.origins.offsets[row + 1] = move


def _allocate_nodes(pairs: Bitext) -> np.ndarray:
    """Return a work array with three numbers for each node of the largest lattice: [3, nodes]."""
    node_counts = (pairs.source.lengths + 1) * (pairs.target.lengths + 1)
    return np.zeros((3, node_counts.max()))


def _count_shard(shard: _LatticeShard, weights: np.ndarray) -> np.ndarray:
    """Return the expected count of each of the shard's symbols, when they have these weights."""
    counts = np.zeros(len(weights))
    _add_expected_counts(shard.pairs, shard.moves.get(), weights, _allocate_nodes(shard.pairs), counts)
    return counts


@kernel
def _add_expected_counts(
    pairs: Bitext, moves: _Moves, weights: np.ndarray, nodes: np.ndarray, counts: np.ndarray
) -> None:
    """Run the forward-backward algorithm on each pair. `nodes` is a work array."""
    for row in range(pairs.source.offsets.size - 1):
        letters = pairs.source.offsets[row + 1] - pairs.source.offsets[row]
        width = pairs.target.offsets[row + 1] - pairs.target.offsets[row] + 1
        nodes[:2, : (letters + 1) * width] = 0
        _forward_backward(moves, row, width, weights, nodes, counts)


@inline
def _forward_backward(
    moves: _Moves, row: int, width: int, weights: np.ndarray, nodes: np.ndarray, counts: np.ndarray
) -> None:
    """Add the probability of each move of one pair to its symbol's count. The first two rows of `nodes` must be 0.

    The forward sums are scaled to add up to 1 after each letter, or a long word would underflow.
    """
    forward = nodes[0]
    backward = nodes[1]
    scales = nodes[2]
    origins = moves.origins.values
    start = moves.origins.offsets[row]
    end = moves.origins.offsets[row + 1]
    forward[0] = 1
    next_layer = width  # The first node that has read the current letter.
    for k in range(start, end):
        reached = origins[k] + width + moves.lengths[k]
        forward[reached] += forward[origins[k]] * weights[moves.symbols[k]]
        is_last_of_letter = k + 1 == end or origins[k + 1] >= next_layer
        if is_last_of_letter:
            scale = 1 / max(forward[next_layer : next_layer + width].sum(), 1e-300)
            for node in range(next_layer, next_layer + width):
                forward[node] *= scale
                scales[node] = scale
            next_layer += width
    # The backward pass takes the moves last first, so that a node's sum is complete before a move into it is read. The
    # bounds 1e-300 and 1e300 keep the scales and these sums finite.
    final_node = next_layer - 1
    backward[final_node] = 1
    for k in range(end - 1, start - 1, -1):
        reached = origins[k] + width + moves.lengths[k]
        onward = min(backward[reached] * scales[reached] * weights[moves.symbols[k]], 1e300)
        backward[origins[k]] += onward
        counts[moves.symbols[k]] += forward[origins[k]] * onward


def _link_shard(shard: _LatticeShard, weights: np.ndarray) -> np.ndarray:
    """Return the packed link of each of the shard's phones, by the best cut of each pair."""
    links = np.zeros(len(shard.pairs.target.values), np.int32)
    _link_best_cuts(shard.pairs, shard.moves.get(), -np.log(weights), _allocate_nodes(shard.pairs), links)
    return links


@kernel
def _link_best_cuts(pairs: Bitext, moves: _Moves, costs: np.ndarray, nodes: np.ndarray, links: np.ndarray) -> None:
    """Find each pair's cheapest path, and follow it back to link each phone to its letter."""
    best_costs = nodes[0]
    best_lengths = nodes[1]
    for row in range(pairs.source.offsets.size - 1):
        letters = pairs.source.offsets[row + 1] - pairs.source.offsets[row]
        first_phone = pairs.target.offsets[row]
        phones = pairs.target.offsets[row + 1] - first_phone
        width = phones + 1
        best_costs[: (letters + 1) * width] = np.inf
        best_costs[0] = 0
        _viterbi(moves, row, width, costs, best_costs, best_lengths)
        piece_end = phones
        for i in range(letters - 1, -1, -1):
            piece_start = piece_end - int(best_lengths[(i + 1) * width + piece_end])
            for j in range(piece_start, piece_end):
                links[first_phone + j] = i << LINK_BITS | j
            piece_end = piece_start


@routine
def _viterbi(
    moves: _Moves, row: int, width: int, costs: np.ndarray, best_costs: np.ndarray, best_lengths: np.ndarray
) -> None:
    """Find the least cost of reaching each node of one pair, and the length of the last piece on the way there.

    On a tie the later move wins, so the earlier letter takes the phones.
    """
    for k in range(moves.origins.offsets[row], moves.origins.offsets[row + 1]):
        origin = moves.origins.values[k]
        reached = origin + width + moves.lengths[k]
        cost = best_costs[origin] + costs[moves.symbols[k]]
        if cost <= best_costs[reached] * _TIE_FACTOR:
            best_costs[reached] = cost
            best_lengths[reached] = moves.lengths[k]

"""The aligner for spellings: EM over every way to cut the target into one piece, perhaps empty, for each letter.

A silent letter is a deletion, a piece of several phones holds insertions, and a group such as "sh" is a sounded
letter beside a silent one. Every cut has as many pieces as letters, so EM has no reason to prefer long pieces.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, mix
from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from ..bitext import LINK_BITS, Bitext, shard_bounds
from ..runtime.workers import Spillable, Workers

ROUNDS = 10
_LONGEST_PIECE = 3
# The prior of each phone that a piece has more, or fewer, than one.
_UNEVEN = 0.2
_MIN_COUNT = 1e-9
_TIE = 1 + 1e-6


class _Moves(NamedTuple):
    """The lattices of some pairs. Node `i * (phones + 1) + j` has read i letters and written j phones.

    Row r of `origins` lists where pair r's moves start, in rising order; `lengths` and `symbols` lie beside it.
    """

    origins: Ragged
    lengths: np.ndarray
    symbols: np.ndarray


class _Shard(NamedTuple):
    """`symbols` gives the corpus's number for each of the shard's own."""

    pairs: Bitext
    moves: Spillable[_Moves]
    symbols: np.ndarray


@kernel
def _list_moves(pairs: Bitext, longest: np.ndarray, moves: _Moves, letters: np.ndarray) -> None:
    """List the moves that lie on a whole path, with a hash of the letter and its piece as their symbol."""
    source, target, at = pairs.source, pairs.target, 0
    for row in range(longest.size):
        word = source.values[source.offsets[row] : source.offsets[row + 1]]
        phones, most = target.values[target.offsets[row] : target.offsets[row + 1]], longest[row]
        for i in range(word.size):
            for j in range(max(0, phones.size - (word.size - i) * most), min(i * most, phones.size) + 1):
                key = mix(mix(0, -2), word[i])
                for length in range(min(most, phones.size - j) + 1):
                    key = mix(key, phones[j + length - 1]) if length else key
                    if phones.size - j - length <= (word.size - i - 1) * most:
                        moves.origins.values[at], moves.lengths[at] = i * (phones.size + 1) + j, length
                        moves.symbols[at], letters[at] = key, word[i]
                        at += 1
        moves.origins.offsets[row + 1] = at


def _longest_pieces(pairs: Bitext) -> np.ndarray:
    """Each pair's limit grows until its target fits with room to spare, so no pair is left out."""
    letters, phones = pairs.source.lengths, pairs.target.lengths
    return np.maximum(-(-phones // letters) + 1, _LONGEST_PIECE + (phones > letters))


def _most_moves(pairs: Bitext) -> np.ndarray:
    return pairs.source.lengths * (pairs.target.lengths + 1) * (_longest_pieces(pairs) + 1)


def _lattices(pairs: Bitext) -> tuple[_Moves, tuple[np.ndarray, ...]]:
    """The moves, and the hash, letter and piece length of each symbol that they use."""
    room = int(_most_moves(pairs).sum())
    origins = Ragged(np.empty(room, np.int32), np.zeros(pairs.rows + 1, np.int64))
    moves = _Moves(origins, np.empty(room, np.int16), np.empty(room, np.int64))
    letters = np.empty(room, np.int32)
    _list_moves(pairs, _longest_pieces(pairs), moves, letters)
    used = origins.offsets[-1]
    symbols, first = factorize(moves.symbols[:used])
    numbered = _Moves(Ragged(origins.values[:used].copy(), origins.offsets), moves.lengths[:used].copy(), symbols)
    return numbered, (moves.symbols[first], letters[first], moves.lengths[first])


@inline
def _add_counts(moves: _Moves, row: int, width: int, weights: np.ndarray, nodes: np.ndarray, out: np.ndarray) -> None:
    """Forward-backward. The forward sums `nodes[0]` are scaled to 1 after each letter, by `nodes[2, letter]`."""
    before, after, scales = nodes[0], nodes[1], nodes[2]
    origins, start, end, limit = moves.origins.values, moves.origins.offsets[row], moves.origins.offsets[row + 1], width
    for k in range(start, end):
        before[origins[k] + width + moves.lengths[k]] += before[origins[k]] * weights[moves.symbols[k]]
        if k + 1 == end or origins[k + 1] >= limit:
            scale = 1 / max(before[limit : limit + width].sum(), 1e-300)
            for node in range(limit, limit + width):
                before[node], scales[node] = before[node] * scale, scale
            limit += width
    after[limit - 1] = 1
    for k in range(end - 1, start - 1, -1):
        reached = origins[k] + width + moves.lengths[k]
        onward = min(after[reached] * scales[reached] * weights[moves.symbols[k]], 1e300)
        after[origins[k]] += onward
        out[moves.symbols[k]] += before[origins[k]] * onward


@kernel
def _expect(pairs: Bitext, moves: _Moves, weights: np.ndarray, nodes: np.ndarray, counts: np.ndarray) -> None:
    for row in range(pairs.source.offsets.size - 1):
        width = pairs.target.offsets[row + 1] - pairs.target.offsets[row] + 1
        nodes[:2, : (pairs.source.offsets[row + 1] - pairs.source.offsets[row] + 1) * width] = 0
        nodes[0, 0] = 1
        _add_counts(moves, row, width, weights, nodes, counts)


@routine
def _best_moves(moves: _Moves, row: int, width: int, costs: np.ndarray, nodes: np.ndarray) -> None:
    """Each node's least cost, and the piece that gives it. On a tie, the earlier letter takes the phones."""
    for k in range(moves.origins.offsets[row], moves.origins.offsets[row + 1]):
        origin = moves.origins.values[k]
        reached, cost = origin + width + moves.lengths[k], nodes[0, origin] + costs[moves.symbols[k]]
        if cost <= nodes[0, reached] * _TIE:
            nodes[0, reached], nodes[1, reached] = cost, moves.lengths[k]


@kernel
def _link(pairs: Bitext, moves: _Moves, costs: np.ndarray, nodes: np.ndarray, links: np.ndarray) -> None:
    for row in range(pairs.source.offsets.size - 1):
        letters, first = pairs.source.offsets[row + 1] - pairs.source.offsets[row], pairs.target.offsets[row]
        end = pairs.target.offsets[row + 1] - first
        width = end + 1
        nodes[0, : (letters + 1) * width] = np.inf
        nodes[0, 0] = 0
        _best_moves(moves, row, width, costs, nodes)
        for i in range(letters - 1, -1, -1):
            start = end - int(nodes[1, (i + 1) * width + end])
            for j in range(start, end):
                links[first + j] = i << LINK_BITS | j
            end = start


def _sweep(shard: _Shard, weights: np.ndarray, last: bool) -> np.ndarray:
    """The expected count of each of the shard's symbols or, in the `last` sweep, the link of each phone."""
    pairs = shard.pairs
    nodes = np.zeros((3, ((pairs.source.lengths + 1) * (pairs.target.lengths + 1)).max()))
    out = np.zeros(len(pairs.target.values), np.int32) if last else np.zeros(len(weights))
    (_link if last else _expect)(pairs, shard.moves.get(), -np.log(weights) if last else weights, nodes, out)
    return out


def align_monotone(bitext: Bitext, workers: Workers) -> Ragged:
    """Links that never cross, one for each target token, for pairs with no empty side."""
    parts = [bitext.between(*bounds) for bounds in shard_bounds(_most_moves(bitext), 200_000, 2_000_000)]
    held, found = zip(*((workers.hold(moves), own) for moves, own in workers.map(_lattices, parts)), strict=True)
    keys, letters, lengths = map(np.concatenate, zip(*found, strict=True))
    ids, first = factorize(keys)
    own_ids = np.split(ids, offsets_of(np.array([len(own[0]) for own in found]))[1:-1])
    shards = list(map(_Shard, parts, held, own_ids))
    letters = letters[first]
    weights = prior = _UNEVEN ** np.minimum(np.abs(lengths[first] - 1.0), 20)

    def sweep(last: bool) -> list[np.ndarray]:
        return list(workers.map(_sweep, shards, (weights[shard.symbols] for shard in shards), [last] * len(shards)))

    for _ in workers.bar(range(ROUNDS), "aligning"):
        counts = np.bincount(ids, np.concatenate(sweep(False))) + _MIN_COUNT
        weights = prior * counts / np.bincount(letters, counts)[letters]
    return Ragged(np.concatenate(sweep(True)), bitext.target.offsets)

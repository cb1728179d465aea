"""Finding the best orders of a sentence, by chart parsing with a bracketing transduction grammar (Wu 1997).

A tree's nodes each split a span of the sentence in two, and keep the halves straight or invert them (`nodes.py`). A
tree scores the sum of its nodes. A node's left child is never of the node's own kind, so each order has just one tree.

The chart holds the best score of each span. Trees are then read off from the top down, best first. Each is an earlier
tree up to some node, a *deviation* there, and the best way on from that. Of equal scores the leftmost split wins, and
then the straight node.

An *order* lists the places of a sentence's words in the sequence in which they are to be read. A *gap* is a place
between two words, or at either end, so a sentence has one more gap than words. A *wall* is a gap that no word may
cross.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.jit import inline, kernel, routine
from ...arrays.ragged import Ragged, offsets_of
from .nodes import EITHER, INVERTED, STRAIGHT, WIDEST, NodeLayer, count_crossings, crossings, node_scores

# The score of a node that the rules forbid.
_FORBIDDEN = -1e30
# A node's score is worked out twice, and the two results count as equal within this.
_ROUNDING = 1e-4
# The chart's column for a span of over WIDEST words. Such a span always reaches to the end of the sentence.
_WIDE = WIDEST + 1
# A sentence longer than this gets only its best order.
_MAX_WORDS_FOR_ALTERNATIVES = 2 * WIDEST

# A way to get a further tree. A *choice* at a node is twice the number of its split, from 0, plus its kind.
_DEVIATION = np.dtype(
    [
        ("tree", np.int64),  # the earlier tree that it follows at first
        ("node", np.int64),  # the number of the node, from the top down, at which it leaves that tree
        ("choice", np.int64),  # what it chooses there
    ]
)
# A span whose node is still to be chosen.
_OPEN_SPAN = np.dtype(
    [
        ("start", np.int64),
        ("end", np.int64),
        ("kind", np.int64),  # that its node must have, or EITHER
        ("place", np.int64),  # where its words go in the order
    ]
)


class OrderRules(NamedTuple):
    """What the orders of a batch of sentences must respect, and in training, what draws them towards the target's."""

    wall_counts: np.ndarray  # by gap: the number of walls up to it; no word moves across a wall
    is_fixed: np.ndarray  # by gap: whether it lies inside a span whose words must stay together and in order
    target_places: np.ndarray  # by word, if there is a `pull`: its place in the target, or -1
    pull: float  # A node loses this times the square root of the number of word pairs that it leaves out of that order.


def no_rules(offsets: np.ndarray) -> OrderRules:
    """Return rules that allow any order of some sentences. Sentence r has the words from `offsets[r]` on."""
    gaps = offsets[-1] + len(offsets) - 1
    return OrderRules(np.zeros(gaps, np.int64), np.zeros(gaps, bool), np.zeros(0, np.float32), 0.0)


class Orders(NamedTuple):
    """Orders of a batch of sentences, by sentence and then best first. Each field has a row or an element for each."""

    places: Ragged  # the places of the sentence's words, in the sequence in which they are to be read
    owners: np.ndarray  # the number of the sentence
    scores: np.ndarray  # its score minus that of the sentence's best order


class _ChartWork(NamedTuple):
    """The working memory of the parser, which is used again for each sentence."""

    best: np.ndarray  # the chart, [start, length, kind]: the best score of a tree over that span
    choice_scores: np.ndarray  # by choice: the best score through it, for the span that was scored last
    choices: np.ndarray  # [tree, node]: what each tree so far has chosen
    deviations: np.ndarray  # _DEVIATION: the best that are not yet followed, as many as there are orders wanted
    losses: np.ndarray  # by deviation: how far its tree is behind the best; the beam marks a free place
    open_spans: np.ndarray  # _OPEN_SPAN: a stack
    crossing_sums: np.ndarray  # see `count_crossings`


@routine
def _score_choices(layer: NodeLayer, rules: OrderRules, work: _ChartWork, base: int, start: int, end: int) -> int:
    """Fill `work.choice_scores` for a span, whose halves are in the chart, and return how many choices it has.

    `base` is the number in the batch of the sentence's first gap.

    A left half has at most `WIDEST` words, and a longer span is never inverted. So a long sentence is a chain of
    straight nodes over shorter spans, and takes time in proportion to its length.
    """
    best = work.best
    scores = work.choice_scores
    is_fixed = rules.is_fixed
    has_no_wall = rules.wall_counts[base + start] == rules.wall_counts[base + end - 1]
    cuts_no_fixed_span = not is_fixed[base + start] and not is_fixed[base + end]
    may_invert = end - start <= WIDEST and has_no_wall and cuts_no_fixed_span
    last_split = min(end - 1, start + WIDEST)
    for split in range(start + 1, last_split + 1):
        straight, inverted = node_scores(layer, base + start, base + split, base + end)
        best_right = best[split, min(end - split, _WIDE), EITHER]
        first_choice = 2 * (split - start - 1)
        # The left half must be of the other kind, and the right half may be of either.
        scores[first_choice + STRAIGHT] = straight + best[start, split - start, INVERTED] + best_right
        scores[first_choice + INVERTED] = inverted + best[start, split - start, STRAIGHT] + best_right
        if rules.pull:
            for kind in range(2):
                crossed = crossings(work.crossing_sums, start, split, end, kind)
                scores[first_choice + kind] -= rules.pull * np.sqrt(crossed)
        if not may_invert or is_fixed[base + split]:
            scores[first_choice + INVERTED] = _FORBIDDEN
    return 2 * (last_split - start)


@inline
def _fill_chart(layer: NodeLayer, rules: OrderRules, work: _ChartWork, base: int, word_count: int) -> None:
    """Fill `work.best` for a sentence, from its last word to its first and from short spans to long ones."""
    for start in range(word_count - 1, -1, -1):
        work.best[start, 1] = 0  # A single word has no node, and counts as a tree of any kind.
        for length in range(2, min(word_count - start, _WIDE) + 1):
            end = word_count if length == _WIDE else start + length
            choice_count = _score_choices(layer, rules, work, base, start, end)
            straight = _FORBIDDEN
            inverted = _FORBIDDEN
            for first_choice in range(0, choice_count, 2):
                straight = max(straight, work.choice_scores[first_choice + STRAIGHT])
                inverted = max(inverted, work.choice_scores[first_choice + INVERTED])
            work.best[start, length, STRAIGHT] = straight
            work.best[start, length, INVERTED] = inverted
            work.best[start, length, EITHER] = max(straight, inverted)


@inline
def _choose(work: _ChartWork, choice_count: int, kind: int, best: float, loss: float, tree: int, node: int) -> int:
    """Return the choice of this `kind` that has the `best` score in `work.choice_scores`.

    Each other choice is a deviation from `tree`, whose own `loss` is given. It is kept in place of a worse one.
    """
    chosen = -1
    worst = np.argmax(work.losses)
    first_choice = INVERTED if kind == INVERTED else STRAIGHT
    stride = 1 if kind == EITHER else 2  # Straight and inverted choices alternate.
    for choice in range(first_choice, choice_count, stride):
        deviation_loss = loss + best - work.choice_scores[choice]
        if chosen < 0 and work.choice_scores[choice] >= best - _ROUNDING:
            chosen = choice
        elif deviation_loss < work.losses[worst]:
            work.losses[worst] = deviation_loss
            deviation = work.deviations[worst]
            deviation.tree = tree
            deviation.node = node
            deviation.choice = choice
            worst = np.argmax(work.losses)
    return chosen


@inline
def _set_open_span(span: np.record, start: int, end: int, kind: int, place: int) -> None:
    span.start = start
    span.end = end
    span.kind = kind
    span.place = place


@inline
def _follow_deviation(
    layer: NodeLayer,
    rules: OrderRules,
    work: _ChartWork,
    base: int,
    tree: int,
    index: int,
    beam: float,
    order: np.ndarray,
) -> None:
    """Build tree number `tree` from deviation `index`, and write its words' places to `order`."""
    # The deviation is copied, since its place is now free for those that are found on the way.
    loss = work.losses[index]
    earlier_tree = work.deviations[index].tree
    deviating_node = work.deviations[index].node
    deviating_choice = work.deviations[index].choice
    work.losses[index] = beam

    spans = work.open_spans
    _set_open_span(spans[0], np.int64(0), order.size, np.int64(EITHER), np.int64(0))
    open_count = 1
    node = 0
    while open_count:
        open_count -= 1
        span = spans[open_count]
        start, end = span.start, span.end
        place = span.place
        if end - start < 2:
            order[place : place + end - start] = start  # one word, or none in an empty sentence
            continue

        if node < deviating_node:
            choice = work.choices[earlier_tree, node]
        elif node == deviating_node:
            choice = deviating_choice
        else:
            best = work.best[start, min(end - start, _WIDE), span.kind]
            choice_count = _score_choices(layer, rules, work, base, start, end)
            choice = _choose(work, choice_count, span.kind, best, loss, tree, node)
        work.choices[tree, node] = choice
        node += 1

        # A choice is twice the number of its split, plus its kind. Inverting puts the right half first in the order.
        split = start + 1 + (choice >> 1)
        if choice & 1 == INVERTED:
            left_kind = STRAIGHT
            left_place = place + (end - split)
            right_place = place
        else:
            left_kind = INVERTED
            left_place = place
            right_place = place + (split - start)
        _set_open_span(spans[open_count], split, end, np.int64(EITHER), right_place)
        _set_open_span(spans[open_count + 1], start, split, left_kind, left_place)
        open_count += 2


@kernel
def _parse(layer: NodeLayer, offsets: np.ndarray, rules: OrderRules, beam: float, work: _ChartWork, out: Orders) -> int:
    """Write the best orders of each sentence to `out`, with their places end to end, and return how many there are."""
    order_count = 0
    places_written = 0
    for row in range(offsets.size - 1):
        word_count = offsets[row + 1] - offsets[row]
        base = offsets[row] + row  # Each earlier sentence has one more gap than words.
        if rules.pull:
            count_crossings(rules.target_places[offsets[row] : offsets[row + 1]], work.crossing_sums)
        _fill_chart(layer, rules, work, base, word_count)

        # The best tree is the deviation that comes before the first node, and loses nothing.
        work.losses[:] = beam
        work.losses[0] = 0
        work.deviations[0].node = -1
        wanted = work.losses.size if word_count <= _MAX_WORDS_FOR_ALTERNATIVES else 1
        for tree in range(wanted):
            index = np.argmin(work.losses)
            if tree > 0 and work.losses[index] >= beam:
                break
            out.owners[order_count] = row
            out.scores[order_count] = -work.losses[index]
            order = out.places.values[places_written : places_written + word_count]
            _follow_deviation(layer, rules, work, base, tree, index, beam, order)
            order_count += 1
            places_written += word_count
    return order_count


def best_orders(layer: NodeLayer, offsets: np.ndarray, rules: OrderRules, count: int = 1, beam: float = 0.0) -> Orders:
    """Return the best order of each sentence, and up to `count` in all that are less than `beam` behind it.

    Sentence r of the batch has the words from `offsets[r]` up to `offsets[r + 1]`.
    """
    lengths = np.diff(offsets)
    gaps = int(lengths.max(initial=0)) + 1
    work = _ChartWork(
        best=np.empty((gaps, _WIDE + 1, 3)),
        choice_scores=np.empty(2 * _WIDE),
        choices=np.empty((count, gaps), np.int64),
        deviations=np.zeros(count, _DEVIATION),
        losses=np.zeros(count),
        open_spans=np.empty(gaps + 1, _OPEN_SPAN),
        crossing_sums=np.zeros((gaps, gaps, 2) if rules.pull else (0, 0, 2), np.int32),
    )
    most_orders = count * len(lengths)
    places = np.empty(count * offsets[-1], np.int32)
    # The kernel writes only the values of the places. Their true offsets are made below, once the owners are known.
    out = Orders(Ragged(places, offsets), np.empty(most_orders, np.int64), np.empty(most_orders))
    order_count = _parse(layer, offsets, rules, beam, work, out)

    owners = out.owners[:order_count]
    order_offsets = offsets_of(lengths[owners])
    scores = out.scores[:order_count] + 0.0  # Adding 0 turns -0.0 into 0.0.
    return Orders(Ragged(places[: order_offsets[-1]], order_offsets), owners, scores)

"""Putting the sources of a corpus into other orders, with their word links, and building a model from the result.

An order is a row that lists the places of a sentence's words in the sequence in which they are to be read.

A *link* joins a source word to a target word that translates it. It is stored as one number, with the source word's
place above the low `LINK_BITS` bits and the target word's place in them. An *orderer* gives a sentence's order, and is
either a trained parser or a user's function.
"""

from collections.abc import Callable

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.order.chart import no_rules
from ...decoding.order.decoder import ORDER
from ...decoding.order.parser import Orderer, Parser
from ...modelfile import Contents
from ...settings import OrderSettings
from ...transducer import is_transducer
from ..bitext import LINK_BITS, LINK_MASK, Bitext
from ..job import TrainingJob

# How strongly its links draw a training pair away from the parser's own order. Fewer links then cross, so a transducer
# learns short phrase pairs, in orders that are still among the parser's best. On the dev sets of the Tanaka corpus, 1
# to 2 gain up to a point of BLEU over 0.
PULL = 1.5
# A worker orders about this many words at a time.
_SHARD_WORDS = 20_000


def target_places(bitext: Bitext) -> np.ndarray:
    """Return, for each source word, the mean place of the target words that it is linked to, or -1 if it has none."""
    source_positions, _ = bitext.link_positions()
    word_count = len(bitext.source.values)
    link_counts = np.bincount(source_positions, minlength=word_count)
    place_sums = np.bincount(source_positions, bitext.links.values & LINK_MASK, word_count)
    return np.where(link_counts, place_sums / np.maximum(link_counts, 1), -1).astype(np.float32)


def orders_of(job: TrainingJob, orderer: Orderer, bitext: Bitext, pull: float = 0.0) -> Ragged:
    """Return the best order of each source. With a `pull`, a parser also heeds the order of the pair's links."""
    if isinstance(orderer, Parser):
        traits_by_word = orderer.traits(job.vocabularies[0].words)  # So the corpus need not be spelled out.

    def order_shard(shard: Bitext) -> Ragged:
        offsets = shard.source.offsets
        rules = no_rules(offsets)
        if isinstance(orderer, Parser):
            rules = rules._replace(target_places=target_places(shard), pull=pull)
            return orderer.parse(traits_by_word[shard.source.values], offsets, rules).places
        sentences = job.as_words([shard.source])[0]
        return orderer.orders(sentences, offsets, rules, count=1, beam=0.0).places

    return Ragged.join(list(job.workers.local_map(order_shard, bitext.shards(_SHARD_WORDS))))


def inverse(orders: Ragged) -> Ragged:
    """Return the orders that undo these. Each row then has, for each word as typed, its new place."""
    row_starts = np.repeat(orders.offsets[:-1], orders.lengths)
    new_places = np.empty_like(orders.values)
    # Each word's place in the order is written at the place that the word had as typed.
    new_places[row_starts + orders.values] = np.arange(len(row_starts)) - row_starts
    return Ragged(new_places, orders.offsets)


def reordered(bitext: Bitext, orders: Ragged) -> Bitext:
    """Return the pairs with each source in its row of `orders`, and with their links moved along and sorted again."""
    links = bitext.links
    new_source_places = inverse(orders).values[bitext.link_positions()[0]]
    moved = (new_source_places << LINK_BITS) | (links.values & LINK_MASK)
    moved = moved[np.lexsort((moved, links.row_of_values()))]
    return Bitext(bitext.source.permuted(orders), bitext.target, links._replace(values=moved))


def for_training(job: TrainingJob, bitext: Bitext) -> Bitext:
    """Return the pairs in the order in which the model is to learn them: reordered if the job has an `orderer`."""
    if not job.orderer or not bitext.rows:
        return bitext
    return reordered(bitext, orders_of(job, job.orderer, bitext, PULL))


def build_in_order(job: TrainingJob, bitext: Bitext, build: Callable[[TrainingJob, Bitext], Contents]) -> Contents:
    """Return the model that `build` makes. If the job has an `orderer`, it learns and later reads reordered text."""
    contents = build(job, for_training(job, bitext))
    if not job.orderer:
        return contents
    weights = dict(contents.settings.weights)
    if is_transducer(contents):  # It cannot reorder by itself, so it chooses among several of the parser's orders.
        weights[ORDER] = 1.0  # the weight of the parser's score in that choice
    # The decoder "preordered" is a wrapper. It orders each source and passes it to the model's own decoder, named here.
    preorder = OrderSettings(decoder=contents.settings.decoder)
    contents = contents.but(decoder="preordered", preorder=preorder, weights=weights)
    job.orderer.put(contents)
    return contents

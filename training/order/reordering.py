"""Putting a corpus and its links into another order of the source."""

from collections.abc import Callable

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.order.decoder import ORDER
from ...decoding.order.parser import Orderer, Parser, no_rules
from ...modelfile import Contents
from ...settings import OrderSettings
from ...transducer import is_transducer
from ..bitext import LINK_BITS, LINK_MASK, Bitext
from ..job import Job

# How strongly its links draw a training pair from the parser's own order. A transducer then has short symbols, in
# orders that are among the parser's best. On the dev sets of Tanaka, 1 to 2 gain up to a point of BLEU over 0.
PULL = 1.5
_SHARD = 20_000  # words


def target_places(bitext: Bitext) -> np.ndarray:
    """The mean place of each source word's links, or -1."""
    words = bitext.link_positions()[0]
    size = len(bitext.source.values)
    counts = np.bincount(words, minlength=size)
    sums = np.bincount(words, bitext.links.values & LINK_MASK, size)
    return np.where(counts, sums / np.maximum(counts, 1), -1).astype(np.float32)


def orders_of(job: Job, orderer: Orderer, bitext: Bitext, pull: float = 0.0) -> Ragged:
    """The best order of each source."""
    traits = orderer.traits(job.vocabularies[0].words) if isinstance(orderer, Parser) else None

    def ordered(shard: Bitext) -> Ragged:
        words, offsets = shard.source
        rules = no_rules(shard.source.offsets)
        if isinstance(orderer, Parser) and traits is not None:
            return orderer.parse(traits[words], offsets, rules._replace(targets=target_places(shard), pull=pull)).places
        return orderer.orders(job.spelled([shard.source])[0], offsets, rules, 1, 0.0).places

    return Ragged.join(list(job.workers.local_map(ordered, bitext.shards(_SHARD))))


def inverse(orders: Ragged) -> Ragged:
    """The orders that undo these."""
    starts = np.repeat(orders.offsets[:-1], orders.lengths)
    places = np.empty_like(orders.values)
    places[starts + orders.values] = np.arange(len(starts)) - starts
    return Ragged(places, orders.offsets)


def reordered(bitext: Bitext, orders: Ragged) -> Bitext:
    source, target, links = bitext
    moved = inverse(orders).values[bitext.link_positions()[0]] << LINK_BITS | links.values & LINK_MASK
    return Bitext(source.permuted(orders), target, links._replace(values=moved[np.lexsort((moved, links.owners()))]))


def for_training(job: Job, bitext: Bitext) -> Bitext:
    """The pairs as the model's search is to learn them."""
    return reordered(bitext, orders_of(job, job.orderer, bitext, PULL)) if job.orderer and bitext.rows else bitext


def build_in_order(job: Job, bitext: Bitext, build: Callable[[Job, Bitext], Contents]) -> Contents:
    """The model that `build` makes of the reordered pairs, with the stage that reorders its input."""
    contents = build(job, for_training(job, bitext))
    if job.orderer:
        weights = contents.settings.weights | ({ORDER: 1.0} if is_transducer(contents) else {})
        stage = OrderSettings(decoder=contents.settings.decoder)
        job.orderer.put(contents := contents.but(decoder="preordered", preorder=stage, weights=weights))
    return contents

"""Learning a parser and better links in turns, and deciding whether a model is to have them.

The aligner expects the next word to be near the last one, so it links reordered text better than the text as typed.
"""

import dataclasses
import logging
from collections.abc import Callable

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.order.chart import WIDEST
from ...decoding.order.parser import Orderer, OwnOrder, Parser
from ...modelfile import Contents
from ..bitext import Bitext
from ..job import Job
from ..runtime.checkpoints import Checkpoints
from .learning import Learner
from .reordering import inverse, orders_of, reordered, target_places

_log = logging.getLogger("giati")
Aligner = Callable[[Job, Bitext], Contents]
# The passes over the sample between alignments. A small one gets up to `_MORE` times as many.
_PASSES, _MORE = (1, 1, 1, 4), 3
# The cost of a pass is counted in words, of which one is worth this many nodes of a chart. The sample's is bounded.
_NODES_A_WORD, _MAX_COST, _SMALL_COST = 40, 1_000_000, 400_000
# Unasked, `full` tries a parser if the links of this share of word pairs cross, and keeps one that undoes this share.
_DISORDER, _UNDONE = 0.15, 0.4
_TEST_PAIRS, _MIN_TEST_PAIRS = 500, 100


def disorder(bitext: Bitext) -> float:
    """The share of the pairs of linked source words that the target has the other way round."""
    crossed = pairs = 0
    for places in np.split(target_places(bitext), bitext.source.offsets[1:-1]):
        steps = np.triu(places[places >= 0] - places[places >= 0, None])
        crossed = crossed + int(np.sum(steps < 0))
        pairs = pairs + int(np.sum(steps != 0))
    return crossed / max(pairs, 1)


def _realigned(job: Job, bitext: Bitext, orders: Ragged, align: Aligner) -> Bitext:
    ordered = reordered(bitext, orders)
    return reordered(ordered._replace(links=align(job, ordered).get("links", Ragged)), inverse(orders))


def _costs(bitext: Bitext) -> np.ndarray:
    lengths = bitext.source.lengths
    return lengths + lengths**3 / (6 * _NODES_A_WORD)


def _helps(job: Job, parser: Parser, test: Bitext) -> bool:
    before, after = map(disorder, (test, reordered(test, orders_of(job, parser, test))))
    helps = after <= (1 - _UNDONE) * before
    outcome = "pre-ordered (see --no-preorder)" if helps else "left as it is (see --preorder)"
    crossed = f"{before:.0%} of held-out word pairs cross, and {after:.0%} after a parser"
    _log.info("word order: %s, so the source is %s", crossed, outcome)
    return helps


def _learnt(job: Job, sample: Bitext, test: Bitext | None, align: Aligner | None) -> Parser | None:
    """None if, after its first pass, the parser undoes too little of the disorder of the `test` pairs."""
    learner = Learner(job, sample.source)
    more = np.clip((_SMALL_COST / _costs(sample).sum()) ** 0.5, 1, _MORE)
    for turn, passes in enumerate(_PASSES):
        if turn and align:
            sample = _realigned(job, sample, orders_of(job, learner.parser, sample), align)
        learner.learn(target_places(sample), passes * more)
        if test and not turn and not _helps(job, learner.parser, test):
            return None
    return learner.parser


def _parser(job: Job, bitext: Bitext, held: np.ndarray, align: Aligner | None) -> Contents:
    """The parts of one that has not seen the rows `held`; none if it was not asked for and would not help."""
    made = Contents()
    lengths = bitext.source.lengths
    test = None
    rows = np.setdiff1d(np.flatnonzero((lengths > 1) & (lengths <= WIDEST)), held)
    rows = np.random.default_rng(job.recipe.seed).permutation(rows)
    if not job.recipe.preorder:
        own, rows = np.split(rows, [min(_TEST_PAIRS, len(rows) // 10)])
        if len(own) < _MIN_TEST_PAIRS or disorder(test := bitext.take(own)) < _DISORDER:
            return made
    if not len(rows):
        _log.warning("warning: no source has 2 to %d tokens, so no word order is learnt", WIDEST)
    elif parser := _learnt(job, bitext.take(np.sort(rows[np.cumsum(_costs(bitext)[rows]) <= _MAX_COST])), test, align):
        parser.put(made)
    return made


def with_order(
    job: Job, bitext: Bitext, held: np.ndarray, align: Aligner | None, checkpoints: Checkpoints
) -> tuple[Job, Bitext]:
    """The job with what orders its sources, if anything does. With `align`, the pairs then get new links."""
    asked, system = job.recipe.preorder, job.recipe.system
    is_tried = asked is None and system.builder == "full" and job.recipe.tune and not (job.categories or job.segments)
    if callable(asked):
        orderer: Orderer = OwnOrder(asked)
    elif (asked or is_tried) and (
        parts := checkpoints.stage("ordered", lambda: _parser(job, bitext, held, align))
    ).arrays:
        orderer = Parser.of(parts)
    else:
        return job, bitext
    bitext = _realigned(job, bitext, orders_of(job, orderer, bitext), align) if align else bitext
    return dataclasses.replace(job, orderer=orderer), bitext

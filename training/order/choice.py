"""Deciding whether a model is to be pre-ordered, and if so, learning its parser and better word links in turns.

The parser learns from the links. The aligner expects each word to be linked near the last one, so it links reordered
text better than the text as typed, and its new links then teach the parser again.

A *pre-ordered* model puts the source words into the target's order before it translates them, and the *parser* is the
network that finds that order. A *link* joins a source word to a target word that translates it. Two links *cross* if
their words come in opposite orders in the two languages.
"""

import dataclasses
import logging
from collections.abc import Callable

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.order.nodes import WIDEST
from ...decoding.order.parser import FunctionOrder, Orderer, Parser
from ...modelfile import Contents
from ..bitext import Bitext
from ..job import TrainingJob
from ..runtime.checkpoints import Checkpoints
from .learning import ParserLearner
from .reordering import inverse, orders_of, reordered, target_places

_log = logging.getLogger("giati")
# It aligns a corpus, and gives the result as the part "links".
Aligner = Callable[[TrainingJob, Bitext], Contents]

# For each round of training, its passes over the sample. The sample is aligned again between rounds.
_PASSES = (1, 1, 1, 4)
# The time of a pass is counted in words. This many nodes of a sentence's chart take as long as one word.
_NODES_PER_WORD = 40
# The sample is cut so that a pass costs no more than this, unless the caller allows more.
_MAX_COST = 1_000_000
# A sample that costs less than this gets more passes,
_SMALL_COST = 400_000
# up to this many times as many.
_MAX_PASS_FACTOR = 3
# When the user has not said whether to pre-order, a parser is tried if the links of this share of word pairs cross,
_MIN_DISORDER = 0.15
# and it is kept if it undoes this share of those crossings.
_MIN_UNDONE = 0.4
# Both are measured on a tenth of the pairs, but on at most this many,
_MAX_TEST_PAIRS = 500
# and a corpus that has fewer than this many to spare is not pre-ordered.
_MIN_TEST_PAIRS = 100


def disorder(bitext: Bitext) -> float:
    """Return the share of the pairs of linked source words that the target has the other way round.

    Words that are linked to the same place of the target have no order, and do not count.
    """
    crossed = 0
    pairs = 0
    for places in np.split(target_places(bitext), bitext.source.offsets[1:-1]):
        linked = places[places >= 0]
        # For each word and each later word, how far after the first one's translation the second one's lies.
        distances = np.triu(linked - linked[:, None])
        crossed += int(np.sum(distances < 0))
        pairs += int(np.sum(distances != 0))
    return crossed / max(pairs, 1)


def realign(job: TrainingJob, bitext: Bitext, orderer: Orderer | None, align: Aligner) -> Bitext:
    """Return the pairs in their own order, with the links that the aligner finds when their sources are reordered."""
    if orderer is None:
        return bitext._replace(links=align(job, bitext).get("links", Ragged))
    orders = orders_of(job, orderer, bitext)
    ordered = reordered(bitext, orders)
    realigned = ordered._replace(links=align(job, ordered).get("links", Ragged))
    return reordered(realigned, inverse(orders))


def _training_costs(bitext: Bitext) -> np.ndarray:
    """Return the time that training takes for each pair, counted in words. A chart has about n³ / 6 nodes."""
    lengths = bitext.source.lengths
    return lengths + lengths**3 / (6 * _NODES_PER_WORD)


def _parser_helps(job: TrainingJob, parser: Parser, test: Bitext) -> bool:
    """Return whether a parser undoes enough of the disorder of held-out pairs, and log the outcome."""
    before = disorder(test)
    after = disorder(reordered(test, orders_of(job, parser, test)))
    helps = after <= (1 - _MIN_UNDONE) * before
    outcome = "pre-ordered (see --no-preorder)" if helps else "left as it is (see --preorder)"
    crossed = (
        f"{before:.0%} of held-out word pairs are in another order in the target, and {after:.0%} after pre-ordering"
    )
    _log.info("word order: %s, so the source is %s", crossed, outcome)
    return helps


def _train_parser(job: TrainingJob, sample: Bitext, test: Bitext | None, align: Aligner | None) -> Parser | None:
    """Train a parser on a sample. Give up and return None if after the first round it does not help on `test`."""
    learner = ParserLearner(job, sample.source)
    pass_factor = np.clip((_SMALL_COST / _training_costs(sample).sum()) ** 0.5, 1, _MAX_PASS_FACTOR)
    for round_number, passes in enumerate(_PASSES):
        if round_number > 0 and align:
            sample = realign(job, sample, learner.parser, align)
        learner.learn(target_places(sample), passes * pass_factor)
        if round_number == 0 and test is not None and not _parser_helps(job, learner.parser, test):
            return None
    return learner.parser


def _parser_parts(
    job: TrainingJob, bitext: Bitext, held_out: np.ndarray, align: Aligner | None, max_cost: int
) -> Contents:
    """Return the stored form of a parser that has not seen the rows `held_out`, as a checkpoint can keep it.

    It has no arrays if there is nothing to learn from, or if a parser was not asked for and would not help.
    """
    parts = Contents()
    lengths = bitext.source.lengths
    # One word has no order to learn, and the parser's training takes no sentence of over WIDEST words.
    rows = np.setdiff1d(np.flatnonzero((lengths > 1) & (lengths <= WIDEST)), held_out)
    rows = np.random.default_rng(job.recipe.seed).permutation(rows)
    test = None
    if not job.recipe.preorder:  # The user has not asked for a parser, so it has to prove itself on some pairs.
        test_rows, rows = np.split(rows, [min(_MAX_TEST_PAIRS, len(rows) // 10)])
        if len(test_rows) < _MIN_TEST_PAIRS:
            return parts
        test = bitext.take(test_rows)
        if disorder(test) < _MIN_DISORDER:
            return parts
    if not len(rows):
        _log.warning("warning: no source has 2 to %d tokens, so no word order is learnt", WIDEST)
        return parts
    is_affordable = np.cumsum(_training_costs(bitext)[rows]) <= max_cost
    parser = _train_parser(job, bitext.take(np.sort(rows[is_affordable])), test, align)
    if parser is not None:
        parser.put(parts)
    return parts


def _tries_parser_unasked(job: TrainingJob) -> bool:
    """Return whether to try a parser though the user has said nothing of it.

    Only a tuned model of the `full` builder does, and not if it has categories or its corpus came cut into segments.
    """
    recipe = job.recipe
    if recipe.preorder is not None or job.categories or job.segments:
        return False
    return recipe.system.builder == "full" and bool(recipe.tune)


def choose_orderer(
    job: TrainingJob,
    bitext: Bitext,
    held_out: np.ndarray,
    align: Aligner | None,
    checkpoints: Checkpoints,
    max_cost: int | None = None,
) -> Orderer | None:
    """Return what is to order the sources: the user's function, a parser that is trained now, or None.

    `max_cost` is the most time that a pass over the parser's sample may take, counted in words.
    """
    if callable(job.recipe.preorder):
        return FunctionOrder(job.recipe.preorder)
    if not job.recipe.preorder and not _tries_parser_unasked(job):
        return None
    parts = checkpoints.stage("ordered", lambda: _parser_parts(job, bitext, held_out, align, max_cost or _MAX_COST))
    return Parser.of(parts) if parts.arrays else None


def with_order(
    job: TrainingJob, bitext: Bitext, held_out: np.ndarray, align: Aligner | None, checkpoints: Checkpoints
) -> tuple[TrainingJob, Bitext]:
    """Return the job with its `orderer` set if the model is to be pre-ordered, and the corpus to go on with.

    The corpus keeps its order. If it is to be pre-ordered and `align` is given, it gets new links. A parser is not
    trained on the rows `held_out`.

    `align` is None if the corpus came with links of its own, which are then kept.
    """
    orderer = choose_orderer(job, bitext, held_out, align, checkpoints)
    if orderer is None:
        return job, bitext
    if align:
        bitext = realign(job, bitext, orderer, align)
    return dataclasses.replace(job, orderer=orderer), bitext

"""Training a recipe's symbol networks: how large and for how long, on what, and side by side."""

import dataclasses
import functools
import importlib.util
import logging

import numpy as np

from ....arrays.ragged import Ragged
from ....decoding.networks.symbol.arcs import START
from ....decoding.networks.symbol.forward import WINDOW
from ....decoding.networks.symbol.network import PART, Network
from ....errors import missing_extra
from ....modelfile import Contents
from ....vocabulary import BOS, EOS, RESERVED, Vocabulary
from ...alignment.links import link
from ...bitext import Bitext
from ...corpus.dev_sets import DevSet
from ...job import Job
from ...order.reordering import for_training
from ...runtime.checkpoints import Checkpoints
from ...settings import DEFAULT_TIME_BUDGET, Recipe
from .strings import Data, SymbolPlan, strings_of, words_of

_log = logging.getLogger("giati")
# The arcs that a network learns from, over all its passes, and the most passes.
_ENOUGH_ARCS = 4_500_000
_MAX_EPOCHS = 20
# A lexicon that gives under `_FEWEST_ARCS` in those passes gets more passes, more dropout and twice the networks.
# On held-out entries of 800-word lexicons, the passes and the networks each save about 0.4 points of word error.
_FEWEST_ARCS, _SMALL_LEXICON_EPOCHS = 400_000, 45
# What the values of the words' vectors are rounded to.
_VECTOR_STEP = 1 / 128
# The dev pairs that measure the loss, and the pairs that are aligned with them.
_DEV_PAIRS, _COMPANY = 500, 20_000


def require_library(recipe: Recipe) -> None:
    if importlib.util.find_spec("torch") is None:
        raise missing_extra("neural", f"--recipe {recipe.name}")


def plan_for(recipe: Recipe, arcs: int) -> SymbolPlan:
    """A corpus that is passed over many times gets more dropout, and a small one gets smaller batches."""
    epochs = min(_ENOUGH_ARCS / arcs, _MAX_EPOCHS)
    batch = int(np.clip(arcs / 100, 100, 700))
    small_lexicon = recipe.system.letters and arcs * _MAX_EPOCHS < _FEWEST_ARCS
    networks = 4 if small_lexicon else 2
    seconds = 60 * (recipe.time_budget or DEFAULT_TIME_BUDGET) / networks
    if not recipe.system.letters:
        return SymbolPlan(128, 256, float(np.clip(0.02 * epochs, 0.05, 0.3)), batch, epochs, 0.004, seconds, networks)
    if small_lexicon:
        epochs = min(_FEWEST_ARCS / arcs, _SMALL_LEXICON_EPOCHS)
    dropout = float(np.interp(epochs, [_MAX_EPOCHS, _SMALL_LEXICON_EPOCHS], [0.25, 0.4], left=0.1))
    return SymbolPlan(64, 128, dropout, batch, epochs, 0.008, seconds, networks)


def _fitting(bitext: Bitext, most: int, seed: int) -> Bitext:
    """A sample of the pairs that the network can see whole."""
    lengths = np.stack([bitext.source.lengths, bitext.target.lengths])
    rows = np.flatnonzero((lengths.min(axis=0) > 0) & (lengths.max(axis=0) < WINDOW))
    return bitext.take(np.sort(np.random.default_rng(seed).permutation(rows)[:most]))


def _aligned(job: Job, bitext: Bitext, dev: DevSet) -> Bitext:
    """Some of the dev pairs, aligned among pairs of the corpus. The job's vocabularies grow."""
    sentences = [(ours, theirs) for ours, theirs in zip(*dev, strict=True) if isinstance(ours, list)]
    sides = (vocabulary.add([pair[side] for pair in sentences]) for side, vocabulary in enumerate(job.vocabularies))
    pairs = _fitting(Bitext.unaligned(*sides), _DEV_PAIRS, job.recipe.seed)
    if not pairs.rows:
        return pairs
    links = link(job, Bitext.join([pairs, _fitting(bitext, _COMPANY, job.recipe.seed)])).get("links", Ragged)
    return pairs._replace(links=links.between(0, pairs.rows))


def data_of(job: Job, bitext: Bitext, dev: DevSet) -> Data:
    source, target = (Vocabulary(vocabulary.words[RESERVED:]) for vocabulary in job.vocabularies)
    job, letters = dataclasses.replace(job, vocabularies=(source, target)), job.recipe.system.letters
    held = strings_of(for_training(job, _aligned(job, bitext, dev)), monotone=letters)
    most = _ENOUGH_ARCS * bitext.rows // len(bitext.target.values) + 1
    train = strings_of(for_training(job, _fitting(bitext, most, job.recipe.seed)), monotone=letters)
    ends = np.repeat([BOS, EOS, START], train.source.rows).reshape(3, -1)
    texts = np.append(train.source.values, ends[:2]), np.append(train.words.values, ends[2])
    return Data(train, held, (words_of(source, texts[0]), words_of(target, texts[1])))


def _train(job: Job, data: Data, plan: SymbolPlan, checkpoints: Checkpoints, number: int) -> Network:
    from .descent import Descent

    name, stage = f"network {number + 1} of {plan.networks}", f"network{number}"
    descent = Descent(data, plan, number % 2 == 1, plan.networks * job.recipe.seed + number)
    if saved := checkpoints.kept(stage):
        descent.resume(saved)
        _log.info("resuming %s after step %d", name, descent.progress.step)
    for _ in job.workers.bar(descent.run(functools.partial(checkpoints.keep, stage)), name, 100):
        pass
    _log.info("%s: %s", name, descent.summary())
    source, target = (side._replace(vectors=side.vectors.rounded(_VECTOR_STEP)) for side in descent.best[:2])
    return Network(source, target, descent.best.layers)


def train_networks(job: Job, bitext: Bitext, dev: DevSet, checkpoints: Checkpoints) -> Contents:
    """The parts that `networks_of` reads; none if no pair is short enough. Each trains on one thread."""
    data = data_of(job, bitext, dev)
    parts = Contents()
    if not data.train.source.rows:
        return parts
    plan = plan_for(job.recipe, len(data.train.words.values))
    stages = [functools.partial(_train, job, data, plan, checkpoints, k) for k in range(plan.networks)]
    for number, network in enumerate(job.workers.together(stages)):
        parts.put(f"{PART}/{number}", network)
    return parts

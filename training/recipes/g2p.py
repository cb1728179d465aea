"""The builder of the g2p recipe: a transducer over one-letter symbols, and the networks that rescore its answers."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.networks.letters import alphabet_of, backwards
from ...decoding.recipes.g2p import EFFORTS, FIRST_PASS
from ...errors import check_choice
from ...modelfile import Contents
from ...transducer import FIRST_SYMBOL, Symbols, index_on_demand
from ..bitext import Bitext
from ..inference.word_classes import induce_classes
from ..job import Job
from ..labelling.alphabet import label_corpus
from ..labelling.monotone import label_words
from ..networks.letters import LetterPlan, train_network
from .plain import Inferred, unindexed

# Chosen on the dev sets of six lexicons. They add up to about 1, which keeps the posteriors calibrated.
JOINT_WEIGHT = 0.5
WEIGHTS = {"network": 0.25, "network_reverse": 0.25}
CLASSES = 6
_EPOCHS = 15
_MIN_EXAMPLES, _ENOUGH_EXAMPLES = 10_000, 3_000_000
_FEW_LETTERS, _MANY_LETTERS = 30_000, 200_000
# In natural logs: what the costs of a large lexicon are rounded to.
_COST_STEP = 2.0**-10


def plan_for(letters: int) -> tuple[LetterPlan, int]:
    """How to train the networks for a lexicon of so many letters, and how many to average in each direction.

    A small lexicon is soon learnt by heart, so it gets more dropout and a second network. A large one gets width.
    """
    examples = max(min(_EPOCHS * letters, _ENOUGH_EXAMPLES), 2 * letters, _MIN_EXAMPLES)
    scarcity = min(_FEW_LETTERS / letters, 1) ** 0.6
    small = 2 * examples <= _ENOUGH_EXAMPLES
    return LetterPlan(128 if small else 192, 64, examples, 0.005, 0.25 * scarcity, 0.3 * scarcity), 2 if small else 1


def _networks(job: Job, symbols: Symbols, strings: Ragged, classes: np.ndarray) -> dict[str, Callable[[], Any]]:
    """How to make each network, by its name in the model. A name starts with that of its feature."""
    plan, count = plan_for(len(strings.values))
    turned = backwards(strings)
    makers = dict[str, Callable[[], Any]]()
    for name, read in (("network", strings), ("network_reverse", turned)):
        alphabet = alphabet_of(symbols, classes, job.sizes[1], reverse=read is turned)
        for k in range(count):
            seed = job.recipe.seed + len(makers)
            makers[f"{name}/{k}"] = functools.partial(train_network, read, alphabet, plan, seed)
    return {name: make for name, make in makers.items() if name.split("/")[0] not in job.recipe.without}


def build(job: Job, bitext: Bitext) -> Contents:
    for name in job.recipe.without:
        check_choice("feature", name, tuple(WEIGHTS))
    symbols, strings = label_corpus(bitext, label_words, job.workers)
    classes = induce_classes(bitext.source, job.sizes[0], CLASSES)
    size = symbols.source.rows
    makers = _networks(job, symbols, strings, classes)
    *parts, automaton = job.workers.together([*makers.values(), lambda: job.infer(strings, size, job.recipe.order)])
    if len(strings.values) > _MANY_LETTERS:
        automaton = automaton.rounded(_COST_STEP)
    contents = unindexed(job, Inferred(symbols, np.arange(FIRST_SYMBOL, size), automaton))
    index_on_demand(contents)
    for name, part in zip(
        [*makers, "classes", "lexicon"], [*parts, classes, Symbols(*bitext[:2]).narrowed()], strict=True
    ):
        contents.put(name, part)
    kept = {name: weight for name, weight in WEIGHTS.items() if name not in job.recipe.without}
    scale = (JOINT_WEIGHT + sum(WEIGHTS.values())) / (JOINT_WEIGHT + sum(kept.values()))
    scaled = {name: round(scale * weight, 4) for name, weight in ({"joint": JOINT_WEIGHT} | kept).items()}
    networks = [name.split("/")[0] for name in makers]
    return contents.but(
        decoder="g2p",
        weights=FIRST_PASS | scaled | {"normaliser": 1.0},
        fixed_weights=["words", "phrases", "unknown", "input", "normaliser"],
        tuning_limits={"rounds": 1, "nbest": EFFORTS["default"][0]},  # The candidates do not follow the weights.
        networks={name: networks.count(name) for name in networks},
    )

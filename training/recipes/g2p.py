"""The builder of the `g2p` (grapheme to phoneme) recipe, which learns to pronounce or transliterate words.

Its corpus is a lexicon. Each word is cut into *symbols*, which read one letter and write its phones. A plain
transducer, which is an n-gram automaton over those symbols, proposes pronunciations. That is the *first pass*, and its
score is the feature "joint". Small networks then rescore them: some read a word forwards, some backwards.
"""

import functools
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.networks.letters import alphabet_of, reverse_rows
from ...decoding.recipes.g2p import EFFORTS, FIRST_PASS
from ...errors import check_choice
from ...modelfile import Contents
from ...transducer import FIRST_SYMBOL, Symbols, index_on_demand
from ..bitext import Bitext
from ..inference.word_classes import induce_classes
from ..job import TrainingJob
from ..labelling.alphabet import label_corpus
from ..labelling.monotone import label_words
from ..networks.letters import LetterPlan, train_network
from .plain import Inferred, unindexed_model

# The weights of the transducer and of the networks, chosen on the dev sets of six lexicons. Together they add up to
# 1, which keeps the probabilities of the answers calibrated.
_JOINT_WEIGHT = 0.5
_NETWORK_WEIGHTS = {"network": 0.25, "network_reverse": 0.25}
# The features that `--without` can leave out.
OPTIONAL_FEATURES = tuple(_NETWORK_WEIGHTS)
# The number of classes of letters, which the networks read beside the letters themselves.
_LETTER_CLASSES = 6
# A network sees each letter of the lexicon this many times, within the bounds on examples below.
_EPOCHS = 15
# It sees at least this many letters in all.
_MIN_EXAMPLES = 10_000
# It sees at most this many, but always the whole lexicon twice.
_MAX_EXAMPLES = 3_000_000
# A lexicon of up to this many letters gets the full dropout, and a larger one gets less.
_FEW_LETTERS = 30_000
# The transducer of a lexicon with more letters than this has its costs rounded, to make the file smaller.
_MANY_LETTERS = 200_000
# The step that they are rounded to, in natural logs.
_COST_STEP = 2.0**-10


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate the transducer and train the networks, and store them with the lexicon itself for looking words up."""
    for name in job.recipe.without:
        check_choice("feature", name, OPTIONAL_FEATURES)
    symbols, strings = label_corpus(bitext, label_words, job.workers)
    alphabet_size = symbols.source.rows
    letter_classes = induce_classes(bitext.source, job.vocabulary_sizes[0], _LETTER_CLASSES)
    trainers = _network_trainers(job, symbols, strings, letter_classes)
    infer_automaton = functools.partial(job.infer, strings, alphabet_size, job.recipe.order)
    *networks, automaton = job.workers.run_side_by_side([*trainers.values(), infer_automaton])
    if len(strings.values) > _MANY_LETTERS:
        automaton = automaton.rounded(_COST_STEP)

    # The search may use every symbol. The ids below `FIRST_SYMBOL` are reserved, and are no symbols.
    contents = unindexed_model(job, Inferred(symbols, np.arange(FIRST_SYMBOL, alphabet_size), automaton))
    index_on_demand(contents)
    for (feature, number), network in zip(trainers, networks, strict=True):
        contents.put(f"{feature}/{number}", network)
    contents.put("classes", letter_classes)
    contents.put("lexicon", Symbols(bitext.source, bitext.target).narrowed())
    rescored_candidates, _ = EFFORTS["default"]
    return contents.but(
        decoder="g2p",
        # "normaliser" turns the scores of a word's candidates into log probabilities that are conditional on it.
        weights=FIRST_PASS | _rescoring_weights(job.recipe.without) | {"normaliser": 1.0},
        fixed_weights=["words", "phrases", "unknown", "input", "normaliser"],
        # The candidates do not depend on the weights, so one round of tuning is enough.
        tuning_limits={"rounds": 1, "nbest": rescored_candidates},
        networks=dict(Counter(feature for feature, _ in trainers)),
    )


def plan_for(letters: int) -> tuple[LetterPlan, int]:
    """Return how to train the networks for a lexicon of so many letters, and how many to average in each direction.

    A small lexicon is soon learnt by heart, so it gets more dropout and a second network. A large one gets one wider
    network.
    """
    examples = max(min(_EPOCHS * letters, _MAX_EXAMPLES), 2 * letters, _MIN_EXAMPLES)
    has_time_for_two = 2 * examples <= _MAX_EXAMPLES
    network_count = 2 if has_time_for_two else 1
    first_width = 128 if has_time_for_two else 192
    second_width = 64
    learning_rate = 0.005
    # This is 1 up to `_FEW_LETTERS`, and falls towards 0 as the lexicon grows.
    scarcity = min(_FEW_LETTERS / letters, 1) ** 0.6
    feature_dropout = 0.25 * scarcity
    unit_dropout = 0.3 * scarcity
    return LetterPlan(first_width, second_width, examples, learning_rate, feature_dropout, unit_dropout), network_count


def _network_trainers(
    job: TrainingJob, symbols: Symbols, strings: Ragged, letter_classes: np.ndarray
) -> dict[tuple[str, int], Callable[[], Any]]:
    """Return a function that trains each network, by the name of its feature and its number among that feature's."""
    plan, network_count = plan_for(len(strings.values))
    trainers: dict[tuple[str, int], Callable[[], Any]] = {}
    for direction, feature in enumerate(_NETWORK_WEIGHTS):
        if feature in job.recipe.without:
            continue
        reverse = feature == "network_reverse"
        alphabet = alphabet_of(symbols, letter_classes, job.vocabulary_sizes[1], reverse=reverse)
        text = reverse_rows(strings) if reverse else strings
        for number in range(network_count):
            seed = job.recipe.seed + direction * network_count + number
            trainers[feature, number] = functools.partial(train_network, text, alphabet, plan, seed)
    return trainers


def _rescoring_weights(without: Sequence[str]) -> dict[str, float]:
    """Return the weights of the transducer and of the networks in use, scaled to the sum that all of them have."""
    networks = {name: weight for name, weight in _NETWORK_WEIGHTS.items() if name not in without}
    scale = (_JOINT_WEIGHT + sum(_NETWORK_WEIGHTS.values())) / (_JOINT_WEIGHT + sum(networks.values()))
    weights = {"joint": _JOINT_WEIGHT} | networks
    return {name: round(scale * weight, 4) for name, weight in weights.items()}

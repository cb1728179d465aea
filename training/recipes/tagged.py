"""The builder of the `g2p` and `g2p-neural` recipes for a word list with tags, such as a UniMorph file.

It is GIATI with two changes. The labelling's symbols are edits, so a letter that was never seen can be copied. And the
model of those symbols is a network that reads the tags, so a new combination of known tags works. The two recipes
differ only in how many networks they train, and for how long.
"""

import itertools
from collections import Counter
from typing import NamedTuple

import numpy as np

from ...decoding.edits.alphabet import EditAlphabet
from ...errors import InputError, check_choice
from ...modelfile import Contents
from ...transducer import Symbols
from ..bitext import Bitext, unpack_links
from ..edits.labelling import label_edits
from ..edits.networks import Example, train_network
from ..edits.tag_guesser import train_tag_guesser
from ..job import TrainingJob
from ..settings import Recipe

# The weights of the features that `decoding/edits/decoder.py` describes, chosen on the dev sets of six languages.
_WEIGHTS = {"network": 0.5, "network_reverse": 0.5, "tags": 0.2, "text_word": 2.0, "input": 1.0, "normaliser": 1.0}
_OPTIONAL_FEATURES = ("network_reverse", "tags")

# Work is counted in the edits that the networks see, so that a model does not depend on the speed of the machine.
_EDITS_A_MINUTE = 1_000_000
# The minutes of training for `g2p`, and by default for `g2p-neural`.
_QUICK_MINUTES = 1.3
_NEURAL_MINUTES = 3.5
# A network gains little from more epochs than these, so any further time goes to more networks.
_ENOUGH_EPOCHS = 60
_MAX_EPOCHS = 80
_MAX_NETWORKS_EACH_WAY = 4
# Unless the user gives a time budget, a large list is gone over this often, however long that takes.
_MIN_EPOCHS = 3


class TrainingPlan(NamedTuple):
    """How many networks read in each direction, and how often each goes over the examples."""

    networks: int
    epochs: int


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Label the pairs with edits, train the networks and the tag guesser, and store them with the word list itself."""
    _check_options(job.recipe)
    alphabet = EditAlphabet(*job.vocabularies)
    examples = _examples(job, bitext, alphabet)
    left_out = {*job.recipe.without, *(["text_word"] if job.text_words is None else [])}
    weights = {name: weight for name, weight in _WEIGHTS.items() if name not in left_out}
    contents = job.start_contents("edits", weights)

    by_direction = {"network": examples}
    if "network_reverse" in weights:
        by_direction["network_reverse"] = [example.mirrored() for example in examples]
    plan = plan_for(job.recipe, sum(len(example.edits) + 1 for example in examples))
    names = list(itertools.product(by_direction, range(plan.networks)))  # such as ("network_reverse", 0)
    lists = [by_direction[feature] for feature, _ in names]
    seeds = itertools.count(job.recipe.seed * len(names))
    trained = job.workers.map(train_network, lists, itertools.repeat(alphabet), itertools.repeat(plan.epochs), seeds)
    networks = job.workers.with_progress(trained, "training networks", len(names))
    for (feature, number), network in zip(names, networks, strict=True):
        contents.put(f"{feature}/{number}", network.as_type(np.float16))

    if "tags" in weights:
        contents.put("tag_guesser", train_tag_guesser(examples, len(alphabet.tag_numbers), job.recipe.seed))
    if job.text_words is not None:
        contents.put("text", job.text_words)
    contents.put("lexicon", Symbols(bitext.source, bitext.target).narrowed())
    return contents.but(
        fixed_weights=["input", "normaliser"],
        # The candidates do not depend on the weights, so one round of tuning is enough.
        tuning_limits={"rounds": 1, "nbest": 8},
        networks=dict(Counter(feature for feature, _ in names)),
    )


def plan_for(recipe: Recipe, edit_count: int) -> TrainingPlan:
    """Share the recipe's time among networks, for examples that have so many edits in all."""
    minutes = recipe.time_budget or (_NEURAL_MINUTES if recipe.system.neural else _QUICK_MINUTES)
    epochs_each_way = int(minutes * _EDITS_A_MINUTE / edit_count / 2)
    most_networks = _MAX_NETWORKS_EACH_WAY if recipe.system.neural else 1
    networks = min(max(epochs_each_way // _ENOUGH_EPOCHS, 1), most_networks)
    fewest_epochs = 1 if recipe.time_budget else _MIN_EPOCHS
    return TrainingPlan(networks, min(max(epochs_each_way // networks, fewest_epochs), _MAX_EPOCHS))


def _check_options(recipe: Recipe) -> None:
    for name in recipe.without:
        check_choice("feature", name, _OPTIONAL_FEATURES)
    if recipe.labelling != "word" or recipe.features:
        raise InputError(
            "A word list with tags is learnt as edits of letters. Leave out your own labelling and features."
        )


def _examples(job: TrainingJob, bitext: Bitext, alphabet: EditAlphabet) -> list[Example]:
    """Return each different pair as a word with its edits. A frequent word says no more about new ones than a rare."""
    examples = {}
    for source, target, links in zip(
        bitext.source.lists(), bitext.target.lists(), unpack_links(bitext.links), strict=True
    ):
        word = alphabet.word(job.vocabularies[0].spell(source))
        examples[tuple(source), tuple(target)] = Example(word, label_edits(word.copies, target, links))
    return list(examples.values())

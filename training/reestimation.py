"""Setting up the training of a saved model again, for a fold or to fit its confidence anew.

A *fold* estimates a model again from the corpus that it kept, with the pairs that it has learnt since. Its *confidence*
is its estimate of a translation's quality. A *stream* is one of its n-gram automata.
"""

import dataclasses
from collections.abc import Mapping

from ..arrays.ragged import Ragged
from ..decoding.decoders import tokenizers_of, vocabularies_of
from ..decoding.order.parser import orderer_of
from ..decoding.recipes.g2p_spelling import WordModel
from ..errors import InputError
from ..modelfile import Contents
from ..streams import get_streams
from ..vocabulary import Vocabulary
from .bitext import Bitext
from .categories.user_patterns import Categories
from .corpus.dev_sets import DevSet
from .job import TrainingJob
from .pipeline import estimator_for
from .recipes import full
from .runtime.workers import Workers
from .settings import SETTINGS, Recipe, recipe_named
from .tuning.confidence import fit_confidence

# These language models came from the user's own files, which the model does not hold, so they are taken over.
_USER_LANGUAGE_MODELS = ("text_lm", "arpa_lm")


def job_of(contents: Contents, vocabularies: tuple[Vocabulary, Vocabulary], workers: Workers) -> TrainingJob:
    """Return the job that would estimate this model again."""
    streams = get_streams(contents)
    job = TrainingJob(
        recipe=_without_newer_features(_recipe_of(contents), contents.settings.weights),
        vocabularies=vocabularies,
        tokenizers=tokenizers_of(contents),
        workers=workers,
        language_models={name: stream for name, stream in streams.items() if name in _USER_LANGUAGE_MODELS},
        orderer=orderer_of(contents),
    )
    if contents.has("kept/dictionary"):
        job.dictionary = contents.get("kept/dictionary", Bitext)
    if contents.has("kept/background"):
        job.background = contents.get("kept/background", Bitext)
    elif "main_lm" in streams:  # Its confidence is fitted again, with small models that need the same features.
        job.background = Bitext.unaligned(Ragged.of([]), Ragged.of([]))
    if contents.has("text"):
        job.text_words = contents.get("text", WordModel)
    if contents.has("categories"):
        job.categories = Categories.of(contents)
    return job


def _recipe_of(contents: Contents) -> Recipe:
    """Return the recipe that a model describes in its settings."""
    if contents.settings.lost_functions:
        raise InputError(
            "The model was trained with Python functions, which it does not hold. Train it again with all pairs."
        )
    described = contents.settings.recipe
    return recipe_named(described["name"], **{key: value for key, value in described.items() if key in SETTINGS})


def _without_newer_features(recipe: Recipe, weights: Mapping[str, float]) -> Recipe:
    """Leave out the features that the recipe has gained since the model was tuned, since it has no weights for them."""
    if recipe.system.letters:  # It keeps its weights, so none are fitted.
        lacks_spelling = "joint" in weights and "target_lm" not in weights  # A model with tags has neither.
        without = [*recipe.without, "spelling"] if lacks_spelling else [*recipe.without]
        return dataclasses.replace(recipe, without=without, tune=False)
    if recipe.system.builder != "full":
        return recipe
    newer = [group for group, features in full.GROUPS.items() if weights.keys().isdisjoint(features)]
    return dataclasses.replace(recipe, without=list(dict.fromkeys([*recipe.without, *newer])))


def with_new_confidence(contents: Contents, dev: DevSet, workers: Workers) -> Contents:
    """Return the model with its confidence fitted to these pairs, or as it is if they are too few."""
    can_be_estimated = contents.has("examples") and contents.has("streams") and not contents.settings.lost_functions
    estimate = estimator_for(job_of(contents, vocabularies_of(contents), workers)) if can_be_estimated else None
    curves = fit_confidence(contents, dev, workers, estimate)
    return contents.but(confidence=None, confidence_curves=curves) if curves else contents

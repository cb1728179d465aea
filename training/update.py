"""Estimating parts of a trained model again: for the pairs of its overlay, and for its confidence."""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence

import numpy as np

from ..arrays.ragged import Ragged
from ..decoding.decoders import tokenizers_of, vocabularies_of
from ..decoding.lines.memory import corrections_of, recall_of
from ..decoding.order.parser import orderer_of
from ..decoding.overlay import LINKED, PAIR, REPEATED, TERM, Lesson, overlay_of, put_overlay
from ..errors import InputError
from ..modelfile import Contents
from ..streams import get_streams
from ..transducer import Symbols
from ..vocabulary import Vocabulary
from .alignment.links import link
from .alignment.word_aligner import AlignerCounts
from .bitext import Bitext, pack_links
from .categories.given import Categories
from .corpus.dev_sets import DevSet
from .corpus.usage import put_meanings
from .job import Job
from .pipeline import build, estimator_for
from .recipes import full
from .runtime.workers import Workers
from .settings import SETTINGS, Recipe, recipe_named
from .tuning.confidence import fit_confidence
from .tuning.weights import with_weights

_FEW_WAITING, _MANY_WAITING, _MAX_TERMS = 100, 5000, 5000
_EXTRA_MODELS = ("text_lm", "arpa_lm")
_UNCHANGED = ("recipe", "effort", "tuning", "rescoring", "languages", "usage", "confidence", "confidence_curves")


def recipe_of(contents: Contents) -> Recipe:
    described = contents.settings.recipe
    if contents.settings.lost_functions:
        raise InputError(
            "The model was trained with Python functions, which it does not hold. Train it again with all pairs."
        )
    return recipe_named(described["name"], **{key: value for key, value in described.items() if key in SETTINGS})


def _with_own_features(recipe: Recipe, weights: Mapping[str, float]) -> Recipe:
    """A model keeps the features that it was tuned with, whatever its recipe has gained since."""
    groups = full.GROUPS if recipe.system.builder == "full" else {}
    lacking = [group for group, names in groups.items() if not names.keys() & weights.keys()]
    return dataclasses.replace(recipe, without=list(dict.fromkeys([*recipe.without, *lacking])))


def _job_of(contents: Contents, vocabularies: tuple[Vocabulary, Vocabulary], workers: Workers) -> Job:
    """The job that would estimate this model again."""
    extra = {name: stream for name, stream in get_streams(contents).items() if name in _EXTRA_MODELS}
    recipe = _with_own_features(recipe_of(contents), contents.settings.weights)
    job = Job(recipe, vocabularies, tokenizers_of(contents), workers, extra, orderer=orderer_of(contents))
    if contents.has("kept/dictionary"):
        job.dictionary = contents.get("kept/dictionary", Bitext)
    if contents.has("categories"):
        job.categories = Categories.of(contents)
    return job


def with_new_confidence(contents: Contents, dev: DevSet, workers: Workers) -> Contents:
    """The model with its confidence fitted again, if the pairs are enough."""
    is_whole = contents.has("examples") and contents.has("streams") and not contents.settings.lost_functions
    estimate = estimator_for(_job_of(contents, vocabularies_of(contents), workers)) if is_whole else None
    curves = fit_confidence(contents, dev, workers, estimate)
    return contents.but(confidence=None, confidence_curves=curves) if curves else contents


def _estimated(contents: Contents, job: Job, lessons: Sequence[Lesson]) -> Contents:
    """Align only the new pairs, and estimate again with the weights as they are."""
    old = contents.get("kept", Bitext)
    updated = contents.copy()
    given, new = (_bitext([one for one in lessons if one.kind == kind], job.vocabularies) for kind in (LINKED, PAIR))
    if new.rows:
        prior = contents.get("aligner", AlignerCounts) if contents.has("aligner") else None
        # Links that the user gave left no aligner behind, so one is first trained on all the text.
        linked = link(job, new if prior else Bitext.join([old, new]), prior)
        links = linked.get("links", Ragged)
        new = new._replace(links=links.between(links.rows - new.rows, links.rows))
        updated.arrays |= {name: array for name, array in linked.arrays.items() if name.startswith("aligner/")}
    bitext = Bitext.join([old, given, new])
    built = build(job, bitext)
    updated.arrays |= built.arrays
    updated.settings = built.settings.but(**{name: getattr(contents.settings, name) for name in _UNCHANGED})
    if contents.has("content_words"):
        put_meanings(updated, bitext, job.vocabularies)
    updated.put("kept", bitext)
    return with_weights(updated, contents.settings.weights)


def _bitext(lessons: Sequence[Lesson], vocabularies: Sequence[Vocabulary]) -> Bitext:
    """As they were typed. The vocabularies grow."""
    links = [
        [(i, j) for i, row in zip(one.order or itertools.count(), one.links, strict=False) for j in row]
        for one in lessons
    ]
    sources, targets = [one.typed for one in lessons], [one.target for one in lessons]
    return Bitext(vocabularies[0].add(sources), vocabularies[1].add(targets), pack_links(links))


def _latest(pairs: Symbols) -> Symbols:
    """The last pair for each source, in an order that does not depend on when it came."""
    hashes = pairs.source.hashes()
    return pairs.take(len(hashes) - 1 - np.unique(hashes[::-1], return_index=True)[1])


def can_fold(contents: Contents) -> bool:
    return contents.has("kept") and not contents.settings.lost_functions


def is_full(contents: Contents, waiting: int) -> bool:
    """Whether an overlay of so many pairs is better folded in, and can be."""
    pairs = contents.settings.corpus["pairs"]
    return waiting > min(max(pairs // 4, _MANY_WAITING), max(pairs, _FEW_WAITING)) and can_fold(contents)


def require_counts(contents: Contents, wish: str) -> None:
    if not contents.has("kept"):
        raise InputError(
            f"{wish} needs the model's counts. Train it with --keep-counts, and do not prune it, which drops them."
        )


def folded(contents: Contents, workers: Workers) -> Contents:
    """The model estimated again with the pairs of its overlay, which keeps only the terms that were corrected."""
    overlay = overlay_of(contents)
    vocabularies = vocabularies_of(contents)
    updated = contents.copy()
    lessons = [lesson for lesson in overlay.lessons if lesson.kind != TERM]
    if any(lesson.kind != REPEATED for lesson in lessons):
        updated = _estimated(contents, _job_of(contents, vocabularies, workers), lessons)
    if texts := {source: target for lesson in lessons for source, target in lesson.texts}:
        updated.put("recall", recall_of(contents).adding(texts))
    given = Symbols(*_bitext([lesson for lesson in lessons if lesson.source], vocabularies)[:2])
    updated.put("corrections", _latest(Symbols.join([corrections_of(contents), given])))
    put_overlay(updated, overlay.terms()[-_MAX_TERMS:])
    return updated

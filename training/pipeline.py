"""Training from start to end: read, align, estimate, tune."""

import dataclasses
import functools
import importlib
import logging
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..arrays.ragged import Ragged
from ..errors import InputError
from ..formats.corpora.corpus import Corpus
from ..formats.patterns import Pattern
from ..modelfile import Contents
from . import second_pass
from .alignment.links import link
from .bitext import Bitext
from .categories.pattern_files import encode_patterns
from .categories.relabelling import build_over_labels
from .corpus import language_models
from .corpus.dev_sets import DevSet, read_dev
from .corpus.dictionary import read_dictionary
from .corpus.preparation import Prepared, prepare, report, require_pairs
from .corpus.usage import put_usage
from .first_run import search_compiled_aside
from .forms.building import with_guesses
from .job import Job
from .order.choice import with_order
from .order.reordering import build_in_order
from .runtime.checkpoints import Checkpoints, work_folder
from .runtime.workers import Workers
from .second_pass import SecondPassPlan
from .settings import Recipe
from .tuning.confidence import fit_confidence, put_examples
from .tuning.weights import tuned_settings, with_tuning
from .units.choice import with_units
from .units.pieces import link_by_pieces, needs_pieces

_log = logging.getLogger("giati")
_HELD_OUT_PAIRS = 1000
_MIN_HELD_OUT = 50
_ENOUGH_DEV_PAIRS = 300


@dataclasses.dataclass(frozen=True)
class Materials:
    """What training is given beside the corpus and the recipe."""

    dev: Corpus | None = None
    lm_text: language_models.Text | None = None
    lm_arpa: Any = None
    second_pass: SecondPassPlan | None = None
    dictionary: Corpus | None = None
    categories: Sequence[list[Pattern]] = ()
    encoding: str | None = None
    languages: Sequence[str | None] = (None, None)
    keep_counts: bool = False
    work_dir: Any = None


def build(job: Job, bitext: Bitext) -> Contents:
    """Estimate the recipe's model: the module that its `builder` names has a function of this shape."""
    builder = importlib.import_module(f".recipes.{job.recipe.system.builder}", __package__).build
    if job.categories and not job.recipe.system.reads_patterns:
        builder = functools.partial(build_over_labels, categories=job.categories, build=builder)
    return build_in_order(job, bitext, functools.partial(with_guesses, build=builder)).but(corpus=bitext.size())


def estimator_for(job: Job) -> Callable[[Bitext], Contents] | None:
    """What makes a small model of some unaligned pairs, for a recipe that can do so quickly."""

    def estimate(pairs: Bitext) -> Contents:
        own = dataclasses.replace(job, segments=None)
        return build(own, pairs._replace(links=link(own, pairs).get("links", Ragged)))

    return estimate if job.recipe.system.builder == "full" and not job.recipe.has_functions else None


def _held_out_rows(job: Job, bitext: Bitext, dev_pairs: int, rescored: bool) -> np.ndarray:
    """Pairs to tune on, when the recipe needs tuning and the dev set is missing or small: a tenth at most."""
    recipe = job.recipe
    wanted = min(_HELD_OUT_PAIRS - dev_pairs, bitext.rows // 10)
    needed = recipe.tune and (rescored or recipe.system.tuned)
    # Decoded symbols come from a tuned teacher, and given segments belong to the whole corpus.
    fixed = recipe.segmentation == "decoded" or ("segmentation" in recipe.system.allows and job.segments is not None)
    if not needed or fixed or dev_pairs >= _ENOUGH_DEV_PAIRS:
        wanted = 0
    elif wanted < _MIN_HELD_OUT:
        wanted = 0
        if not dev_pairs:
            _log.info("too few pairs to hold some out for tuning; using the default weights")
    return np.sort(np.random.default_rng(recipe.seed).permutation(bitext.rows)[:wanted])


def _inputs(job: Job, bitext: Bitext) -> tuple[Any, ...]:
    """The text and the materials that a stage reads."""
    words = tuple(vocabulary.to_array() for vocabulary in job.vocabularies)
    streams = tuple(stream.arrays() for stream in job.language_models.values())
    return bitext, words, streams, job.segments, job.dictionary, job.categories


def _links(job: Job, bitext: Bitext, keep_counts: bool = False) -> Contents:
    return link_by_pieces(job, bitext, keep_counts) if needs_pieces(job, bitext) else link(job, bitext)


def _aligned(job: Job, bitext: Bitext, folder: Any, keep_counts: bool) -> Contents:
    """Recipes with the same aligner and symmetrisation share this stage."""
    pieces = needs_pieces(job, bitext)
    settings = [job.recipe.describe()["aligner"], job.recipe.symmetrization]
    checkpoints = Checkpoints(folder, _inputs(job, bitext), settings, pieces and [keep_counts])
    return checkpoints.stage("aligned", lambda: _links(job, bitext, keep_counts))


def _estimate_and_tune(
    job: Job, bitext: Bitext, held: np.ndarray, dev: DevSet, folder: Any, second: second_pass.Builder | None
) -> Contents:
    if len(held):
        source, target = job.spelled(bitext.take(held))
        dev = DevSet([*dev.sources, *source], [*dev.references, *target])
    rest = bitext.take(np.setdiff1d(np.arange(bitext.rows), held)) if len(held) else bitext
    inputs = *_inputs(job, bitext), job.recipe.describe(), [tokenizer.state() for tokenizer in job.tokenizers], held
    contents = Checkpoints(folder, inputs).stage("estimated", lambda: build(job, rest))
    checkpoints = Checkpoints(folder, inputs, dev)
    if not dev.sources or not job.recipe.tune:
        return second_pass.attach(contents, second.build(contents, rest, dev, checkpoints)) if second else contents
    settings = checkpoints.stage(
        "tuned", lambda: Contents(tuned_settings(contents, dev, job.recipe, job.workers))
    ).settings
    contents = with_tuning(contents, settings)
    if job.seen:
        put_examples(contents, rest)
    curves = fit_confidence(contents, dev, job.workers, estimator_for(job))
    parts = second.build(contents, rest, dev, checkpoints) if second else Contents()
    if len(held):
        contents = Contents()  # Free the first estimate before making the second.
        contents = checkpoints.stage("completed", lambda: build(job, bitext))
        if job.seen:
            put_examples(contents, bitext)
    return second_pass.attach(with_tuning(contents, settings), parts).but(confidence_curves=curves)


def _read(corpus: Corpus, recipe: Recipe, workers: Workers, languages: Sequence[str | None]) -> tuple[Job, Prepared]:
    prepared = prepare(
        corpus,
        workers,
        max_length=recipe.max_length,
        mode=recipe.tokenize,
        languages=languages,
        lexicon=recipe.system.letters,
        sentences=True,
    )
    require_pairs(prepared, corpus)
    job = Job(
        recipe, prepared.vocabularies, prepared.tokenizers, workers, segments=prepared.segments, seen=prepared.seen
    )
    return job, prepared


def finish(job: Job, bitext: Bitext, contents: Contents) -> Contents:
    """Add what the model knows of its corpus beside its search."""
    if job.seen:
        put_usage(contents, job.seen, bitext, job.vocabularies, job.tokenizers[0])
    return contents


def read_aligned(corpus: Corpus, recipe: Recipe, workers: Workers) -> tuple[Job, Bitext]:
    """What a builder starts from, when there are no other materials."""
    job, prepared = _read(corpus, recipe, workers, Materials.languages)
    report(prepared, corpus)
    bitext = prepared.bitext
    return job, bitext if corpus.aligned else bitext._replace(links=link(job, bitext).get("links", Ragged))


def _read_materials(job: Job, materials: Materials) -> None:
    if materials.dictionary is not None:
        if materials.categories and not job.recipe.system.reads_patterns:
            raise InputError("--dictionary and --categories do not go together here. Add the entries to the patterns.")
        job.dictionary = read_dictionary(job, materials.dictionary)
    if materials.categories:
        job.categories = encode_patterns(job, materials.categories)
    if materials.lm_text is not None or materials.lm_arpa is not None:
        job.recipe.require("language_models", "--lm-text or --lm-arpa")
    if materials.lm_text is not None:
        job.language_models["text_lm"] = language_models.from_text(job, materials.lm_text, materials.encoding)
    if materials.lm_arpa is not None:
        job.language_models["arpa_lm"] = language_models.from_arpa(job, materials.lm_arpa, materials.encoding)


def train(corpus: Corpus, recipe: Recipe, materials: Materials, workers: Workers) -> Contents:
    with search_compiled_aside(recipe):
        return _train(corpus, recipe, materials, workers)


def _train(corpus: Corpus, recipe: Recipe, materials: Materials, workers: Workers) -> Contents:
    if materials.work_dir is not None and recipe.has_functions:
        _log.warning("stages are not kept, because a change in a Python function could not be noticed")
    folder = None if recipe.has_functions or materials.work_dir is None else work_folder(materials.work_dir)
    job, prepared = _read(corpus, recipe, workers, materials.languages)
    if recipe.preorder and (materials.categories or job.segments is not None):
        given = "Patterns of --categories" if materials.categories else "Given segments"
        raise InputError(f"{given} follow the source as typed, which --preorder changes. Leave one of the two out.")
    bitext = prepared.bitext
    usage = prepared.seen.usage() if prepared.seen else None
    dev = DevSet([], []) if materials.dev is None else read_dev(materials.dev, job.tokenizers, usage)
    of_words = corpus.aligned or materials.lm_arpa is not None or bool(materials.categories)
    job, bitext, dev = with_units(job, bitext, dev, build, of_words=of_words)
    _read_materials(job, materials)
    second = materials.second_pass and second_pass.Builder(job, materials.second_pass, materials.encoding)
    linked = Contents()
    if not corpus.aligned:
        linked = _aligned(job, bitext, folder, materials.keep_counts)
        bitext = bitext._replace(links=linked.get("links", Ragged))
    held = _held_out_rows(job, bitext, len(dev.sources), second is not None and not recipe.system.letters)
    checkpoints = Checkpoints(folder, _inputs(job, bitext), recipe.describe(), held)
    job, bitext = with_order(job, bitext, held, None if corpus.aligned else _links, checkpoints)
    contents = finish(job, bitext, _estimate_and_tune(job, bitext, held, dev, folder, second))
    if materials.keep_counts:
        contents.put("kept", bitext)
        if job.dictionary:
            contents.put("kept/dictionary", job.dictionary)
        contents.arrays |= {name: array for name, array in linked.arrays.items() if name.startswith("aligner/")}
    report(prepared, corpus)
    return contents.but(languages=corpus.languages(*materials.languages))

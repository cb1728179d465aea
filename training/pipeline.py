"""Training from start to end: read the corpus, align it, estimate a model and tune its weights.

`train` is the entry point. What differs between recipes is the estimation, which `build` hands to a module of
`recipes/`. With a work folder, each long stage is saved there, so that a killed run can resume.

A *bitext* is the corpus as word ids, with the *links* between words that translate each other. The *units* are what
words are cut into, if anything: pieces or letters. To *pre-order* is to put the source into target order before
translating it. A *second pass* ranks the search's best translations again, by *rescorers*. A model's *usage* is how its
corpus is written beyond its words, such as its quotes, and its *confidence* is an estimate of a translation's quality.
"""

import dataclasses
import functools
import importlib
import logging
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..arrays.ragged import Ragged
from ..errors import InputError
from ..formats.corpora.corpus import Corpus
from ..formats.patterns import Pattern
from ..modelfile import Contents
from .adaptation.frequencies import put_frequent_words
from .alignment.links import link
from .background.conflicts import without_conflicts
from .bitext import Bitext
from .categories.pattern_files import encode_patterns
from .categories.relabelling import build_over_labels
from .corpus import language_models
from .corpus.dev_sets import DevSet, read_dev
from .corpus.dictionary import read_dictionary
from .corpus.preparation import Prepared, prepare, report, require_pairs
from .corpus.usage import put_usage
from .first_run import compile_in_background
from .forms.building import with_guesses
from .job import TrainingJob
from .order.choice import with_order
from .order.reordering import build_in_order
from .recipes.g2p_spelling import text_model
from .runtime.checkpoints import Checkpoints, make_work_folder
from .runtime.workers import Workers
from .second_pass import SecondPassBuilder, SecondPassPlan, with_second_pass
from .settings import NO_SMOOTHING, Recipe
from .tuning.confidence import fit_confidence, put_examples
from .tuning.weights import tune_first_pass, with_tuning
from .units.choice import with_units
from .units.pieces import link_by_pieces, needs_pieces

_log = logging.getLogger("giati")
# With a dev set of this many pairs, none are held out of the corpus for tuning.
_ENOUGH_DEV_PAIRS = 300
# Otherwise, pairs are held out until there are this many to tune on, but never more than a tenth of the corpus.
_WANTED_TUNING_PAIRS = 1000
# If fewer pairs than this could be held out, none are.
_MIN_HELD_OUT = 50


@dataclasses.dataclass(frozen=True)
class Materials:
    """What training is given beside the corpus and the recipe.

    Attributes:
        dev: Pairs to tune the weights on.
        background: Pairs of another kind, which teach what the corpus lacks.
        lm_text: Target-language text for an extra language model.
        lm_arpa: The path of an extra language model in ARPA format.
        second_pass: The rescorers to train, if any.
        dictionary: Pairs that add to the translations of words and phrases.
        categories: The patterns of each category file.
        encoding: The encoding of the files among these.
        languages: The source's and the target's language code, where the user gave them.
        keep_counts: Whether the model keeps its corpus and aligner, so that pairs can be folded in later.
        work_dir: The folder in which finished stages are saved.
        screens: Whether pairs that are no translations are left out.
    """

    dev: Corpus | None = None
    background: Corpus | None = None
    lm_text: language_models.Text | None = None
    lm_arpa: Any = None
    second_pass: SecondPassPlan | None = None
    dictionary: Corpus | None = None
    categories: Sequence[list[Pattern]] = ()
    encoding: str | None = None
    languages: Sequence[str | None] = (None, None)
    keep_counts: bool = False
    work_dir: Any = None
    screens: bool = True


class Trained(NamedTuple):
    """The contents of a model's file, with the pairs that it can be tried on: its corpus, and the user's dev set."""

    contents: Contents
    corpus: Bitext
    dev: DevSet
    dictionary: Bitext | None = None  # The user's, which a student of the model learns too.


def train(corpus: Corpus, recipe: Recipe, materials: Materials, workers: Workers) -> Trained:
    """Train a model."""
    with compile_in_background(recipe, workers.threads):
        return _train(corpus, recipe, materials, workers)


def _train(corpus: Corpus, recipe: Recipe, materials: Materials, workers: Workers) -> Trained:
    """Run the stages in order: read, choose the units, align, pre-order, estimate and tune."""
    folder = stage_folder(recipe, materials)

    # Read everything first, so that a bad file is found before the long stages.
    _check_background(corpus, recipe, materials)
    job, prepared = _read_corpus(corpus, recipe, workers, materials)
    _check_preordering(job, materials)
    usage = prepared.observations.usage() if prepared.observations else None
    dev = DevSet([], []) if materials.dev is None else read_dev(materials.dev, job.tokenizers, usage)
    # Given links, an ARPA model and patterns are all about whole words, so with any of them words are not cut.
    needs_words = corpus.aligned or materials.lm_arpa is not None or bool(materials.categories)
    needs_words |= job.background is not None
    job, bitext, dev = with_units(job, prepared.bitext, dev, build, needs_words=needs_words)
    _read_materials(job, materials)
    second_pass = None
    if materials.second_pass:
        second_pass = SecondPassBuilder(job, materials.second_pass, materials.encoding)

    alignment = Contents()
    if not corpus.aligned:
        pairs = job.with_background(bitext)
        alignment = _align_or_resume(job, pairs, folder, materials.keep_counts)
        pairs = pairs._replace(links=alignment.get("links", Ragged))
        bitext = job.main_part(pairs)
        if job.background is not None:
            job.background = without_conflicts(bitext, pairs.between(bitext.rows, pairs.rows), job.vocabularies)
        del pairs

    has_rescorers = materials.second_pass is not None and (
        bool(materials.second_pass.chain) or not recipe.system.letters
    )
    held_out_rows = _choose_held_out_rows(job, bitext, len(dev.sources), has_rescorers)
    checkpoints = Checkpoints(folder, _stage_inputs(job, bitext), recipe.describe(), held_out_rows)
    job, bitext = with_order(job, bitext, held_out_rows, None if corpus.aligned else align_pairs, checkpoints)

    contents = _estimate_and_tune(job, bitext, held_out_rows, dev, folder, second_pass)
    contents = add_usage(job, job.with_background(bitext), contents)
    if materials.keep_counts or job.has_tags:  # A model with tags holds its word list anyway.
        put_corpus_and_aligner(contents, job, bitext, alignment)
    report(prepared, corpus)
    return Trained(contents.but(languages=corpus.languages(*materials.languages)), bitext, dev, job.dictionary)


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate the recipe's model from an aligned corpus, with untuned weights.

    The recipe names a module of `recipes/`, whose `build` does the main work. Categories, guesses at unknown words
    and pre-ordering are wrapped round it, so that every recipe has them.
    """
    module = "tagged" if job.has_tags else job.recipe.system.builder
    builder = importlib.import_module(f".recipes.{module}", __package__).build
    if job.categories and not job.recipe.system.reads_patterns:
        builder = functools.partial(build_over_labels, categories=job.categories, build=builder)
    builder = functools.partial(with_guesses, build=builder)
    contents = build_in_order(job, job.with_background(bitext), builder).but(corpus=bitext.size())
    put_frequent_words(contents, bitext.source)
    return contents


def estimator_for(job: TrainingJob) -> Callable[[Bitext], Contents] | None:
    """Return a function that aligns a few pairs and makes a model of them, or None if the recipe has no quick way.

    Fitting the confidence uses it, to rate the translations of small models too.
    """
    if job.recipe.system.builder != "full" or job.recipe.has_functions:
        return None

    def estimate(pairs: Bitext) -> Contents:
        small_job = dataclasses.replace(job, segments=None)  # Given segments belong to the rows of the whole corpus.
        if job.background is not None:  # The small model needs the same features, but none of those pairs.
            small_job.background = job.background.between(0, 0)
        links = link(small_job, pairs).get("links", Ragged)
        return build(small_job, pairs._replace(links=links))

    return estimate


def read_aligned(corpus: Corpus, recipe: Recipe, workers: Workers) -> tuple[TrainingJob, Bitext]:
    """Read a corpus, align it unless it has links, and return what a builder starts from."""
    job, prepared = _read_corpus(corpus, recipe, workers, Materials(screens=False))
    report(prepared, corpus)
    if corpus.aligned:
        return job, prepared.bitext
    links = link(job, prepared.bitext).get("links", Ragged)
    return job, prepared.bitext._replace(links=links)


def add_usage(job: TrainingJob, bitext: Bitext, contents: Contents) -> Contents:
    """Add to a model of raw text what was observed of how its corpus is written, and return the model."""
    if job.observations:
        put_usage(contents, job.observations, bitext, job.vocabularies, job.tokenizers[0])
    return contents


def stage_folder(recipe: Recipe, materials: Materials) -> Path | None:
    """Return the folder in which to save finished stages, or None if they are not to be saved."""
    if materials.work_dir is None:
        return None
    if recipe.has_functions:
        _log.warning("--work-dir is not used, because giati could not tell if one of your Python functions had changed")
        return None
    return make_work_folder(materials.work_dir)


def _stage_inputs(job: TrainingJob, bitext: Bitext) -> tuple[Any, ...]:
    """Return the data that a stage depends on. A saved stage is used again only if these are the same."""
    words = tuple(vocabulary.to_array() for vocabulary in job.vocabularies)
    streams = tuple(stream.arrays() for stream in job.language_models.values())
    return bitext, words, streams, job.segments, job.dictionary, job.categories, job.background, job.text_words


def _read_corpus(
    corpus: Corpus, recipe: Recipe, workers: Workers, materials: Materials
) -> tuple[TrainingJob, Prepared]:
    """Tokenise and number the corpus, and start a job for it."""
    prepared = prepare(
        corpus,
        workers,
        max_length=recipe.max_length,
        mode=recipe.tokenize,
        languages=materials.languages,
        lexicon=recipe.system.letters,
        sentences=True,
        background=materials.background,
        screens=materials.screens,
    )
    require_pairs(prepared, corpus)
    if prepared.background is not None and not prepared.background.rows:
        _log.warning("warning: the background corpus has no pair to learn from. Check its languages.")
        prepared = prepared._replace(background=None)
    job = TrainingJob(
        dataclasses.replace(recipe, max_length=prepared.max_length),
        prepared.vocabularies,
        prepared.tokenizers,
        workers,
        segments=prepared.segments,
        observations=prepared.observations,
        background=prepared.background,
    )
    return job, prepared


def _check_background(corpus: Corpus, recipe: Recipe, materials: Materials) -> None:
    """Refuse a background corpus together with what it cannot go with."""
    if materials.background is None:
        return
    recipe.require("background", "--background")
    if corpus.aligned or materials.categories or recipe.preorder:
        raise InputError("--background does not go with given links, --categories or --preorder. Leave one out.")


def _check_preordering(job: TrainingJob, materials: Materials) -> None:
    """Refuse pre-ordering together with anything that depends on the order of the source's words."""
    if job.recipe.preorder and (materials.categories or job.segments is not None):
        subject = "Patterns of --categories" if materials.categories else "Given segments"
        raise InputError(f"{subject} follow the source as typed, which --preorder changes. Leave one of the two out.")


def _read_materials(job: TrainingJob, materials: Materials) -> None:
    """Read the dictionary, the categories and the extra language models into the job."""
    if materials.dictionary is not None:
        if materials.categories and not job.recipe.system.reads_patterns:
            raise InputError("--dictionary and --categories do not go together here. Add the entries to the patterns.")
        job.dictionary = read_dictionary(job, materials.dictionary)
    if materials.categories:
        if job.recipe.smoothing == NO_SMOOTHING:
            raise InputError("--categories needs back-off, which --smoothing none lacks. Leave one of the two out.")
        job.categories = encode_patterns(job, materials.categories)
    if materials.lm_text is not None or materials.lm_arpa is not None:
        job.recipe.require("language_models", "--lm-text or --lm-arpa")
    if job.recipe.system.letters and materials.lm_arpa is not None:
        raise InputError(f"The {job.recipe.name} recipe takes no --lm-arpa. Give the words themselves as --lm-text.")
    if job.recipe.system.letters and materials.lm_text is not None:
        job.text_words = text_model(job, language_models.lines_of(materials.lm_text, materials.encoding))
    elif materials.lm_text is not None:
        job.language_models["text_lm"] = language_models.from_text(job, materials.lm_text, materials.encoding)
    if materials.lm_arpa is not None:
        job.language_models["arpa_lm"] = language_models.from_arpa(job, materials.lm_arpa, materials.encoding)


def align_pairs(job: TrainingJob, bitext: Bitext, keep_counts: bool = False) -> Contents:
    """Link the words of each pair, by way of their pieces if many words are too rare to align whole."""
    if needs_pieces(job, bitext):
        return link_by_pieces(job, bitext, with_aligner=keep_counts)
    return link(job, bitext)


def _align_or_resume(job: TrainingJob, bitext: Bitext, folder: Path | None, keep_counts: bool) -> Contents:
    """Align the corpus, or load the alignment of an earlier run.

    The stage depends only on the settings of alignment, so recipes that agree in those share it.
    """
    settings = [job.recipe.describe()["aligner"], job.recipe.symmetrization]
    # Aligning by pieces gives an aligner of words only on request, so then the request is part of the input.
    piece_settings = [keep_counts] if needs_pieces(job, bitext) else False
    checkpoints = Checkpoints(folder, _stage_inputs(job, bitext), settings, piece_settings)
    return checkpoints.stage("aligned", lambda: align_pairs(job, bitext, keep_counts))


def _count_held_out(job: TrainingJob, corpus_pairs: int, dev_pairs: int, has_rescorers: bool) -> int:
    """Return how many pairs to hold out for tuning: none, unless weights need it and the dev set is small."""
    recipe = job.recipe
    needs_tuning = recipe.tune and (has_rescorers or recipe.system.tuned)
    if not needs_tuning or dev_pairs >= _ENOUGH_DEV_PAIRS:
        return 0
    if recipe.segmentation == "decoded":  # Its symbols come from a model that was tuned already.
        return 0
    if "segmentation" in recipe.system.allows and job.segments is not None:  # They belong to the whole corpus.
        return 0
    count = min(_WANTED_TUNING_PAIRS - dev_pairs, corpus_pairs // 10)
    if count >= _MIN_HELD_OUT:
        return count
    if not dev_pairs:
        _log.info("too few pairs to hold some out for tuning; using the default weights")
    return 0


def _choose_held_out_rows(job: TrainingJob, bitext: Bitext, dev_pairs: int, has_rescorers: bool) -> np.ndarray:
    """Draw the pairs of the corpus that join the dev set, and return their rows in order."""
    count = _count_held_out(job, bitext.rows, dev_pairs, has_rescorers)
    shuffled_rows = np.random.default_rng(job.recipe.seed).permutation(bitext.rows)
    return np.sort(shuffled_rows[:count])


def _estimate_and_tune(
    job: TrainingJob,
    bitext: Bitext,
    held_out_rows: np.ndarray,
    dev: DevSet,
    folder: Path | None,
    second_pass: SecondPassBuilder | None,
) -> Contents:
    """Estimate a model, tune its weights, fit its confidence and add its second pass.

    Weights must be tuned on pairs that the model has not seen. So if some are held out, a first model is estimated
    without them and tuned, and its weights then go to a model of the whole corpus.
    """
    training_pairs = bitext
    if len(held_out_rows):
        sources, references = job.as_words(bitext.take(held_out_rows))
        dev = DevSet([*dev.sources, *sources], [*dev.references, *references])
        training_pairs = bitext.take(np.setdiff1d(np.arange(bitext.rows), held_out_rows))
    tokenizer_states = [tokenizer.state() for tokenizer in job.tokenizers]
    inputs = (*_stage_inputs(job, bitext), job.recipe.describe(), tokenizer_states, held_out_rows)
    contents = Checkpoints(folder, inputs).stage("estimated", lambda: build(job, training_pairs))

    checkpoints = Checkpoints(folder, inputs, dev)
    if not dev.sources or not job.recipe.tune:
        if second_pass is None:
            return contents
        return with_second_pass(contents, second_pass.build(contents, training_pairs, dev, checkpoints))

    tuning = checkpoints.stage("tuned", lambda: Contents(tune_first_pass(contents, dev, job.recipe, job.workers)))
    contents = with_tuning(contents, tuning.settings)
    if job.observations:  # A model of raw text keeps some pairs, which its confidence compares a translation with.
        put_examples(contents, job.with_background(training_pairs))
    curves = fit_confidence(contents, dev, job.workers, estimator_for(job))
    second_pass_parts = second_pass.build(contents, training_pairs, dev, checkpoints) if second_pass else Contents()

    if len(held_out_rows):
        contents = Contents()  # Free the first estimate before making the second.
        contents = checkpoints.stage("completed", lambda: build(job, bitext))
        if job.observations:
            put_examples(contents, job.with_background(bitext))
    contents = with_tuning(contents, tuning.settings)
    return with_second_pass(contents, second_pass_parts).but(confidence_curves=curves)


def put_corpus_and_aligner(contents: Contents, job: TrainingJob, bitext: Bitext, alignment: Contents) -> None:
    """Store in the model what it needs to be estimated again with more pairs."""
    contents.put("kept", bitext)
    if job.background is not None:
        contents.put("kept/background", job.background)
    if job.dictionary:
        contents.put("kept/dictionary", job.dictionary)
    contents.arrays |= {name: array for name, array in alignment.arrays.items() if name.startswith("aligner/")}

"""The public functions that learn from a corpus: `train`, `distill` and `align`.

Each checks its arguments and hands the work to `training/`. The command line calls the same functions.
"""

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor
from typing import Any

from .decoding.requests import Search
from .decoding.rescoring.functions import RescoringFunction, functions_by_name
from .drawing.alignments import Alignments
from .errors import InputError
from .formats.corpora.corpus import as_corpus
from .model import Model
from .system.cluster import connect
from .system.files import atomic_output
from .system.guard import Guard
from .system.sizes import parse_size
from .training import pipeline, second_pass
from .training.alignment.links import align_corpus
from .training.categories.pattern_files import read_files
from .training.corpus.dictionary import as_dictionary
from .training.corpus.language_models import Text
from .training.distillation import student
from .training.distillation.recipe import train_distilled
from .training.distillation.teacher import Teacher
from .training.recipe_choice import choose_recipe
from .training.runtime.workers import Workers
from .training.settings import MAX_LENGTH, recipe_named
from .training.tryout.judging import try_distilled, try_trained

Path = str | os.PathLike


@contextlib.contextmanager
def _start_workers(
    *, scheduler: str | Executor | None, memory: int | str | None, threads: int | None, progress: bool
) -> Iterator[Workers]:
    """Give the block the workers that run its parallel steps: threads, a Dask cluster, or the user's executor."""
    with contextlib.ExitStack() as stack:
        executor = stack.enter_context(connect(scheduler)) if isinstance(scheduler, str) else scheduler
        if not isinstance(executor, Executor | None):
            raise InputError("scheduler must be the address of a Dask scheduler, or a concurrent.futures.Executor.")
        memory_bytes = None if memory is None else parse_size(memory, "--memory")
        with Workers(executor=executor, memory=memory_bytes, threads=threads, progress=progress) as workers:
            yield workers


def _write_listing(path: Path, rows: Iterable[Sequence[str]]) -> None:
    """Write each row on one line, with tabs between its fields."""
    with atomic_output(path) as file:
        for row in rows:
            print("\t".join(" ".join(field.split()) for field in row), file=file)


def train(
    pairs: Any,
    *,
    recipe: str | None = None,
    dev: Any = None,
    background: Any = None,
    lm_text: Text | None = None,
    lm_arpa: Path | None = None,
    rescore_text: Text | None = None,
    rescorers: Sequence[str | RescoringFunction] | None = None,
    dictionary: Any = None,
    categories: Path | Sequence[Path] | None = None,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    keep_counts: bool = False,
    screen: bool = True,
    skip_bad: bool = False,
    skipped: Path | None = None,
    tryout: bool = True,
    threads: int | None = None,
    memory: int | str | None = None,
    work_dir: Path | None = None,
    scheduler: str | Executor | None = None,
    progress: bool = False,
    **settings: Any,
) -> Model:
    """Learn a translator from pairs of sentences.

    Args:
        pairs: A corpus from `read_corpus`, NLTK's `AlignedSent`s, or items (source, target) or (source, target, links).
            A sentence is a string or a list of tokens. Links are pairs (i, j), or a string such as "0-0 1-2".
        recipe: The kind of system. "neural" translates best, "full" trains in seconds, "phrase" is the fastest and is
            a plain transducer, and "g2p" pronounces words. `giati train --help` lists them all. By default a word
            list gets "g2p", unless another argument needs "full", and any other corpus gets "full".
        dev: Pairs to tune the weights on. Without them, a recipe that needs tuning holds some of `pairs` out.
        background: More pairs, from other projects or another domain. They teach what `pairs` lack, while the terms and
            habits of `pairs` win.
        lm_text: Text in the target language, for a second language model: a path, or an iterable of sentences.
            For the g2p recipes, a list of target words does as well.
        lm_arpa: The path of a language model in ARPA format, from KenLM, SRILM or IRSTLM.
        rescore_text: Text in the target language, like `lm_text`. It turns on a second pass, which rescores the
            translations of the first.
        rescorers: The steps of the second pass, in order: names such as "kneser-ney", or your own functions.
        dictionary: A list of words and their translations: a path, a mapping, or pairs.
        categories: The path of a file of patterns for such things as dates and names, or several paths.
        source_lang: The code of the source language, such as "es", which the model records.
        target_lang: That of the target language.
        encoding: The encoding of those of the files above that are not Unicode, such as "cp1252".
        keep_counts: Keep the corpus in the model, so that `Model.update` can estimate it again with more pairs.
        screen: Leave out the pairs that are no translations, such as copies, or a stretch that is out of step.
        skip_bad: Leave out the rows of a file that cannot be parsed, where one would be an error.
        skipped: The path of a file to write what was left out to: its place, the reason and its texts, between tabs.
        tryout: Translate a sample with the new model, log its score, and warn if that is far too low.
        threads: How many threads to use; by default, one for each core. The model does not depend on it.
        memory: Spill to disk to stay near this much memory: bytes, or text such as "2G".
        work_dir: A folder in which finished stages are kept, so that a training that was cut short can resume.
        scheduler: The address of a Dask scheduler, or a `concurrent.futures.Executor`, to run the work on.
        progress: Show progress bars on standard error.
        **settings: Changes to the recipe's own settings, such as `order=4` or `labelling=my_function`.
            docs/api.md lists them.

    Returns:
        The trained model.

    Raises:
        InputError: The corpus, a file or an argument cannot be used.
        GiatiError: The recipe needs an extra that is not installed, or the cluster has stopped.

    Example:
        >>> pairs = [("una casa", "a house"), ("una mesa", "a table"), ("la casa", "the house")]
        >>> giati.train(pairs, recipe="phrase", order=2).translate("la mesa").text
        'the table'
    """
    listing: list[tuple[str, ...]] | None = None if skipped is None else []
    corpus = as_corpus(pairs).for_training(skips_bad_rows=skip_bad, listing=listing)
    pattern_files = categories if isinstance(categories, list | tuple) else [categories]
    inputs = (corpus, dev, background, lm_text, lm_arpa, rescore_text, dictionary, *pattern_files)
    if skipped is not None:
        Guard(*inputs).check_file(skipped)
    if recipe is None:
        texts = {"lm_text": lm_text, "lm_arpa": lm_arpa, "rescore_text": rescore_text}
        others = {"background": background, "rescorers": rescorers, "dictionary": dictionary, "categories": categories}
        recipe = choose_recipe(corpus, texts | others | settings)
    chosen_recipe = recipe_named(recipe, **settings)
    materials = pipeline.Materials(
        dev=None if dev is None else as_corpus(dev),
        background=None if background is None else as_corpus(background),
        lm_text=lm_text,
        lm_arpa=lm_arpa,
        second_pass=second_pass.plan_second_pass(chosen_recipe, rescorers, rescore_text),
        dictionary=None if dictionary is None else as_dictionary(dictionary, encoding),
        categories=() if categories is None else read_files(categories, chosen_recipe, encoding),
        encoding=encoding,
        languages=(source_lang, target_lang),
        keep_counts=keep_counts,
        work_dir=work_dir,
        screens=screen,
    )
    with _start_workers(scheduler=scheduler, memory=memory, threads=threads, progress=progress) as workers:
        run_training = train_distilled if chosen_recipe.name == "distilled" else pipeline.train
        trained = run_training(corpus, chosen_recipe, materials, workers)
    if skipped is not None:
        _write_listing(skipped, listing or ())
    # The contents hold only the names of the user's functions, so the model is handed the functions themselves.
    rescoring_functions = [rescorer for rescorer in rescorers or () if callable(rescorer)]
    model = Model(trained.contents, rescoring_functions)
    if tryout:
        try_trained(model._translator, chosen_recipe, trained.corpus, trained.dev)
    # The model notes the files that it learnt from, so that `save` can refuse to overwrite them.
    model._record_inputs(*inputs)
    return model


def distill(
    model: Model,
    text: Text,
    *,
    order: int | None = None,
    preorder: bool | Callable | None = None,
    search: str = "default",
    encoding: str | None = None,
    threads: int | None = None,
    scheduler: str | Executor | None = None,
    progress: bool = False,
) -> Model:
    """Learn a plain transducer, the *student*, that imitates a slower model, the *teacher*.

    The teacher translates `text`, and the student is inferred from how it did so.

    Args:
        model: The teacher.
        text: Text in the source language: a path, or an iterable of sentences.
        order: The order of the student's n-grams. By default it is 5, or a g2p teacher's own.
        preorder: Whether the student puts the source in the target's order first, or your own function that does.
            By default it does if the teacher does.
        search: How hard the teacher searches: "fast", "default", "wide" or "exact".
        encoding: The encoding of the file `text`, if that is not Unicode.
        threads, scheduler, progress: As for `train`.

    Returns:
        The student.

    Raises:
        InputError: `model` is not a model that can teach, or the text or an argument cannot be used.

    Example:
        >>> teacher = giati.train([("una casa", "a house"), ("una mesa", "a table"), ("la casa", "the house")])
        >>> giati.distill(teacher, ["la casa", "una mesa", "la mesa"]).translate("la casa").text
        'the house'
    """
    if not isinstance(model, Model):
        raise InputError(f"distill takes a model from giati.train or giati.load, not a {type(model).__name__}.")
    model._refuse_with_tags("be distilled")
    # Pairs that `update` added to the model are first estimated into its tables, if that can be done.
    teacher = Teacher(model._folded_model._contents, functions_by_name(model._rescorers))
    with _start_workers(scheduler=scheduler, memory=None, threads=threads, progress=progress) as workers:
        contents, corpus, held_out = student.distill(
            teacher, text, encoding, Search(effort=search), workers, order=order, preorder=preorder
        )
    distilled = Model(contents)
    try_distilled(distilled._translator, teacher.translator, corpus, held_out)
    distilled._record_inputs(text, model._file, *model._inputs)
    return distilled


def align(
    pairs: Any,
    *,
    symmetrization: str | None = None,
    tokenize: str | None = None,
    max_length: int = MAX_LENGTH,
    aligner: Path | None = None,
    save_aligner: Path | None = None,
    threads: int | None = None,
    memory: int | str | None = None,
    scheduler: str | Executor | None = None,
    progress: bool = False,
) -> list[list[tuple[int, int]]]:
    """Find which words of each sentence pair translate which.

    Args:
        pairs: The sentence pairs, as for `train`. The aligner learns from them, so more pairs give better links.
        symmetrization: How the links of the aligner's two directions are joined; by default "posterior".
        tokenize: How sentences are cut into words, as for `train`. By default, words lie between blanks.
        max_length: A pair with more tokens than this on a side is skipped, and gets no links.
        aligner: The path of a saved aligner, or of a `wfst` model, to apply without training.
        save_aligner: A path at which to keep the trained aligner.
        threads, memory, scheduler, progress: As for `train`.

    Returns:
        For each pair, a list of its links (source index, target index), counted from 0.

    Raises:
        InputError: The corpus or an argument cannot be used.
        ModelError: The file `aligner` is missing or damaged.
        GiatiError: `save_aligner` cannot be written.

    Example:
        >>> giati.align([("una casa", "a house"), ("una mesa", "a table"), ("la casa", "the house")])[0]
        [(0, 0), (1, 1)]
    """
    # No translator is built. The recipe only supplies the settings for reading and aligning the corpus.
    recipe = recipe_named("full", symmetrization=symmetrization, tokenize=tokenize, max_length=max_length)
    if save_aligner is not None:
        Guard(pairs, aligner).check_file(save_aligner)
    with _start_workers(scheduler=scheduler, memory=memory, threads=threads, progress=progress) as workers:
        return Alignments(align_corpus(as_corpus(pairs), recipe, workers, aligner, save_aligner))
